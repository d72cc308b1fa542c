"""From a file to beats, rhythm and stored results."""
