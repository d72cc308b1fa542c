"""Why a beat was or was not found: the detector's stages over a stretch, and their picture."""
