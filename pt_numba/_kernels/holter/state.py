"""What the Holter rules remember, and the block that they read."""

from typing import NamedTuple

import numpy as np

from ..._data.arrays import Array
from ..grid import LANES
from ..network.running import MEMORY
from ..plan import WIDTH
from ..shape import CYCLE, LAGS, SEGMENT

TEMPLATES = 8
SLOTS = 128  # candidates in the ring: more than fit in the time that a path looks back over
RECENT_TILES = 16

# The wave in hand: a peak of the integral, or a beat that the network has found.
WAVE = np.dtype(
    [
        ("time", "i8"),  # in steps
        ("height", "f8"),  # the square root of the integral's peak
        ("steepest", "f8"),  # its largest step
        ("correlation", "f8"),  # with the usual beat
        ("lag", "i8"),  # its alignment with the template that it matched
        ("segment", "f4", SEGMENT),
        ("cycle", "f4", CYCLE),  # room for `repetition`
        ("around", "f4", CYCLE + LAGS),
    ],
    align=True,
)

# A shape of beat that the network has confirmed.
TEMPLATE = np.dtype(
    [
        ("shape", "f4", WIDTH),
        ("height", "f8"),
        ("steepest", "f8"),
        ("seen", "i8"),
        ("credit", "i8"),
    ],
    align=True,
)

# A peak of the network's answer, and the best path that ends in it.
CANDIDATE = np.dtype(
    [
        ("time", "i8"),
        ("odds", "f8"),  # the network's log-odds that it is a beat
        ("evidence", "f8"),  # the same, once its size and shape have been weighed
        ("score", "f8"),
        ("parent", "i8"),  # the number of the candidate before it on the path
        ("child", "i8"),  # and of the one after it, once that path is being followed
        ("rr", "f8"),  # the path's own RR average and spread
        ("spread", "f8"),
        ("reward", "f8"),  # for a next beat that is punctual
        ("strictness", "f8"),  # one over the steps by which it may be off
    ],
    align=True,
)

STATE = np.dtype(
    [
        ("network", MEMORY),
        ("templates", TEMPLATE, TEMPLATES),
        ("wave", WAVE),
        ("screening", "?"),  # the rules are at work; if not, the network is being asked
        ("due", "i8"),  # the cell that the next piece of work needs the signal up to
        ("horizon", "i8"),  # the step before which all is decided
        # Levels.
        ("last", "i8"),  # the last beat's step
        ("last_height", "f8"),
        ("next_height", "f8"),  # of the beat that seems to follow
        ("spk", "f8"),
        ("npk", "f8"),
        ("last_npk", "f8"),  # as it was at the last beat
        ("swing", "f8"),  # as SPK, for the beats' size from peak to peak
        ("p_wave", "f4", WIDTH + 3 * LANES),  # the mean steps before the usual beat, over that
        ("p_count", "i8"),  # the beats in the mean
        ("p_share", "f8"),  # its swing
        ("hum", "f8"),  # its mean amplitude before the usual beats
        ("last_hum", "f8"),  # and before the last beat, once a pause follows it
        ("rr", "f8"),  # in steps; 0 until known
        ("spread", "f8"),  # the mean relative departure of intervals from `rr`
        ("usual", "i8"),  # the template of most recent beats
        ("majority", "i8"),  # by how many
        # Screening.
        ("cell", "i8"),  # the next to be read
        ("clear", "i8"),  # beats that may yet pass without a look at their shape
        ("unexplained", "f8"),  # the tallest peak passed over since the last beat
        # Asking.
        ("tile", "i8"),  # the next to be read
        ("doubt", "i8"),  # the step up to which the rules want an answer
        ("odds", "f8", 2),  # of a beat in the last two frames
        ("absent", "f8", RECENT_TILES),
        ("ventricular", "f8", RECENT_TILES),
        ("count", "i8"),  # candidates so far. The first is the last beat
        ("best", "i8"),  # the number of the one that ends the best path
        ("edge", "i8"),  # the step of the last beat or the end of the last gap or flutter
        ("disturbed", "?"),  # the baseline has not been quiet and alive ever since the last beat
        ("fluttered", "i8"),  # the steps of flutter since then
        ("alive", "i8"),  # the step up to which the line was last seen not to be dead
        ("noise_tiles", "i8"),  # in a row, in which the network has heard no heart
        ("noise_level", "f8"),  # the integral's mean peak in them
        ("last_odds", "f8"),
        ("unsure", "?"),  # a beat on either side of the horizon is too weak to trust
        # For the warnings.
        ("too_fast", "i8"),
        ("own_shape", "f4", WIDTH),
        # Emitted by this call.
        ("beats", "i8"),
        ("spans", "i8"),
        ("decisions", "i8"),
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
