"""What all pictures share (colours, lettering, traces and spans), and those of `Beats.plot`."""
