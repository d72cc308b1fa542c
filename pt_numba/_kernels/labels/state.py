"""What the labeller remembers of one lead. `docs/labels.md` explains the method."""

import numpy as np

from ..grid import LANES

# A beat is seen in five views: the slope and the level of its QRS complex, the complex with its
# T wave, and the level and the slope where its P wave belongs.
QRS_SLOPE, QRS, QRST, P_WAVE, P_SLOPE = range(5)
VIEWS = 5  # a figure for each view is a lane of one vector
VIEW_STEPS = 320  # of all views together, at most. Each fills whole wide vectors
SPAN = 192  # steps round a beat that the views are cut from, at most
FAMILIES = 8
FEATURES = 64
RECENT = 4  # intervals

SHAPE = np.dtype(
    [
        ("views", "f4", VIEW_STEPS),  # in units of `size`
        ("norms", "f8", LANES),
        ("size", "f8"),  # the steepest slope
        ("spare", "f8", 7),  # so that every shape's vectors lie on cache lines
    ],
    align=True,
)

# Beats of one shape.
FAMILY = np.dtype(
    [
        ("shape", SHAPE),  # their running mean
        ("count", "f8"),
        ("share", "f8"),  # of recent beats
        ("votes", "f8"),  # for being the patient's usual beat
        ("earliness", "f8"),  # the mean departure of its intervals from the mean interval
        ("p_wave", "f8"),  # how well its P waves agree
        ("rr", "f8"),  # before its punctual beats
        ("spare", "f8", 2),
    ],
    align=True,
)

# Intervals are in seconds of a human heart.
RHYTHM = np.dtype(
    [
        ("last", "i8"),  # the last beat's sample
        ("count", "f8"),
        ("recent", "f8", RECENT),  # the newest first
        ("mean", "f8"),
        ("sinus", "f8"),  # a running median, which ectopic beats hardly move
        ("lasting", "f8"),  # the same, over minutes
        ("variability", "f8"),  # the mean change from one interval to the next
        ("lasting_variability", "f8"),
        ("irregularity", "f8"),  # how far an interval is from the nearest recent one: high in AF
    ],
    align=True,
)

STATE = np.dtype(
    [
        ("signals", "f4", (2, 2 * SPAN)),  # the slope, then the level, of this beat and the next
        ("beat", SHAPE),
        ("previous", SHAPE),
        ("trial", SHAPE),  # the beat's complex, aligned with some family
        ("families", FAMILY, FAMILIES),
        ("scatter", "f8", LANES),  # how far usual beats lie from their mean
        ("usual", "i8"),
        ("outliers", "f8"),  # the share of recent beats that were like no other
        ("rhythm", RHYTHM),
    ],
    align=True,
)
