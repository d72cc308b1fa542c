"""The parts of the commands that track speed from one revision to the next."""
