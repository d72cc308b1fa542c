"""Accuracy and speed of pt_numba beside other detectors."""
