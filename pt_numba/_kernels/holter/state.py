"""What the Holter rules remember, and the block that they read."""

from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..shape import SEGMENT, WIDTH

# A peak of the integral that may be a beat.
CANDIDATE = np.dtype(
    [
        ("time", "i8"),  # the step of its band-passed peak
        ("parent", "i8"),  # the slot of the beat before it on its best path
        ("lag", "i8"),  # its alignment with the usual template; -1 if its shape was not needed
        ("support", "i8"),  # in a learning window, how many others have its shape
        ("cell", "i8"),  # there too, the index of its cell
        ("first_time", "i8"),  # and the step of the first wave of its size
        ("height", "f8"),  # the square root of the integral's peak
        ("body", "f8"),  # the distance that the signal travels: it favours wide waves
        ("shift", "f8"),  # the share of that distance that does not come back
        ("correlation", "f8"),  # its correlation with the usual template
        ("contrast", "f8"),  # its height over the floor round it
        ("evidence", "f8"),  # positive if, by itself, it looks more like a beat than not
        ("score", "f8"),  # of its best path
        ("thresholds", "f8", 2),  # filled in only when decisions are wanted
        ("segment", "f4", SEGMENT),
    ],
    align=True,
)

# The array of candidates: slot 0 is the last beat, then come the undecided, then the tallest
# waves of a learning window.
PENDING = 48
WAVES = 6
SLOTS = PENDING + WAVES + 1

STATE = np.dtype(
    [
        ("cell", "i8"),  # the next to be read
        ("count", "i8"),  # undecided candidates
        ("learned", "?"),
        ("proven", "?"),  # what was learned has been borne out by later beats
        ("linked", "?"),  # nothing unreadable lies between the last beat and now
        ("noisy", "?"),
        ("spk", "f8"),
        ("npk", "f8"),
        ("body", "f8"),  # as SPK, for the beats' bodies
        ("rr", "f8"),  # in steps; 0 until known
        ("spread", "f8"),  # the mean relative departure of intervals from `rr`
        ("clear", "i8"),  # beats that may yet pass without a look at their shape
        ("sure", "i8"),  # the step of the last candidate that was beyond doubt
        ("known", "i8"),  # and of the last that had the usual shape
        ("streak", "i8"),  # beats of the usual shape, less those of another
        ("next_relearning", "i8"),  # a cell
        ("doubt_began", "i8"),  # the cell of the first in the present series of learning windows
        ("noise_seen", "i8"),  # the step of the last relearning in noise, and what it saw
        ("noise_floor", "f8"),
        ("noise_peak", "f8"),
        ("resume", "i8"),  # the step by which, a learning window has shown, the noise is over
        ("dead_cells", "i8"),  # the length of the present run of cells without any signal
        ("barred", "i8"),  # no beat before this step
        ("beats", "i8"),  # emitted by this call
        ("spans", "i8"),
        ("decisions", "i8"),
        # See `quality`.
        ("too_fast", "i8"),
        ("intervals", "i8", 2),
        ("shortfall", "f8"),  # of recent beats from a clear and punctual one
        ("doubted_run", "i8"),
        ("doubted_steps", "i8"),
        ("first_doubted", "i8"),
        ("noise_steps", "i8"),
        ("template", "f4", WIDTH),
    ],
    align=True,
)


class Block(NamedTuple):
    """The front end's output. Cell `n` of the recording is `cells[:, n + shift]`."""

    steps: Array
    cells: Array
    shift: int
    first_step: int
    end: int  # the step at which the recording ends, if it does in this block
