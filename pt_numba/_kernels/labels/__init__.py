"""Labelling beats: features that compare each with the patient's own, and a small network."""
