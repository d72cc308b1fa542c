"""Fitting what tells atrial fibrillation: a network of the intervals, and then the waves."""
