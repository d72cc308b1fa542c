"""Training for the network that marks the waves."""
