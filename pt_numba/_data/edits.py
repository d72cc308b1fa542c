"""A correction, as data. `docs/corrections.md` describes the file that holds them."""

import math
from typing import NamedTuple

ACTIONS = ("label", "add", "delete", "rhythm", "accept")
# The kinds of finding, the gravest first.
FINDING_KINDS = (
    *("ventricular_flutter", "vt", "pause", "discarded_pause", "av_block", "nsvt", "af"),
    *("atrial_flutter", "svt", "idioventricular", "bradycardia", "tachycardia"),
)


class Edit(NamedTuple):
    """It names times, not rows of the table, so that it outlives another detection."""

    action: str
    start_s: float
    stop_s: float = math.nan  # for one beat
    value: str = ""
    where: str = ""  # its file and line, for messages
    is_own: bool = False  # it names this very recording
