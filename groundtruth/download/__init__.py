"""Download the annotated sets from PhysioNet, into the layout that PT_NUMBA_DATA needs."""
