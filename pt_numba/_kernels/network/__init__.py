"""A small convolutional network, which gives a second opinion where the rules are in doubt."""
