"""The units of time that the kernels share, all counted from the recording's first sample.

A *step* is one sample at the working rate, a *cell* is eight steps, and a *stretch* is 64 cells.
Because the grid is fixed, no result depends on how the recording was cut into chunks or shared
among threads.
"""

LANES = 8  # numbers in a vector
WIDE = 2 * LANES  # and in a wide one
CELL = LANES  # steps summarised together
STRETCH = 512  # steps that one lane filters before it starts again from rest
STEPS_AT_ONCE = LANES * STRETCH  # a stretch in each lane
STRETCH_CELLS = STRETCH // CELL

# Zeros kept on both sides of a block's arrays, so that a window may hang over either end.
STEP_MARGIN = 256
CELL_MARGIN = 128

# The rows of a block's `cells` array.
TOP = 0  # the square root of the integral's largest value in the cell
LOW = 1  # and of its smallest
BAND = 2  # the band-passed signal's largest magnitude
BAND_AT = 3  # the step within the cell where that lies
SLOPE = 4  # the derivative's largest magnitude
SUMMARY_ROWS = 5
BLOCKED = 5  # 1 where the input, with no filter delay, is in or beside a gap
BRIDGED = -1.0  # stands there for a dropout, which bars no beat
CELL_ROWS = 6

# Cells by which the integral's peak trails the input, roughly. Reading BLOCKED this far back puts
# gaps and peaks in their true order.
GAP_LAG = 3
