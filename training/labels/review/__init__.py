"""Training the network that gives the review its labels."""
