"""All that knows NeuroKit2."""
