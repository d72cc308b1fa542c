"""The public functions on arrays. They check their arguments, and wrap the stages' results."""
