"""Trains the network that the Holter rules ask for a second opinion. See `docs/algorithm.md`."""
