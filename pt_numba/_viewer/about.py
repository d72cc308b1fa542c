"""What the page needs to know of a recording, and no edit changes."""

from typing import Any

from .._data.options import PRESETS
from .._wording import (
    Clock,
)
from .plans import RHYTHM_NAMES
from .session import Session
from .signal import heights, millivolts
from .verdicts import describe_kinds


def describe_recording(session: Session) -> dict[str, Any]:
    recording, beats = session.basis.recording, session.basis.measured.beats
    clock = Clock(recording.start_time, recording.has_date, beats.length / beats.sampling_rate)
    days = int((clock.time_of_day_s + clock.duration_s) // 86_400) + 1
    leads = zip(recording.channels, millivolts(recording), heights(recording, beats), strict=True)
    return {
        "name": session.slot.name,
        "title": recording.name,
        "rate": beats.sampling_rate,
        "duration_s": clock.duration_s,
        "scale": PRESETS[beats.preset].scale,
        "has_clock": clock.start is not None,
        "time_of_day_s": clock.time_of_day_s,
        "days": [clock.day(day * 86_400) for day in range(days)],
        "leads": [{"name": name, "millivolts": mv, "height": size} for name, mv, size in leads],
        "limits": session.basis.options.limits._asdict(),
        "kinds": describe_kinds(),
        "rhythms": [{"value": value, "name": name} for value, name in RHYTHM_NAMES.items()],
        "edits_file": str(session.slot.edits),
        "notices": session.notices,
    }
