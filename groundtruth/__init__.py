"""Recordings whose right answer is known, for the tests and the benchmarks alike."""
