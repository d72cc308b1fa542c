"""States and candidates of the Holter rules, made by hand. A step is 5 ms."""

import numpy as np

from pt_numba._kernels import holter
from pt_numba._kernels.found import BEAT, DECISION, Found
from tests.kernels.front import plan_for

PLAN = plan_for(200, "holter")
RR = 160


def _record(dtype, fields):
    record = np.zeros(1, dtype)[0]
    for name, value in fields.items():
        record[name] = value
    return record


def make_state(**fields):
    """In a steady rhythm of 75 bpm, with beats of size 1."""
    steady = {"learned": True, "linked": True, "spk": 1, "npk": 0.1, "body": 1, "rr": RR}
    return _record(holter.STATE, steady | fields)


def make_peak(time, **fields):
    """A candidate of the usual size, whose shape has not been looked at."""
    return _record(holter.CANDIDATE, {"time": time, "height": 1, "body": 1, "lag": -1} | fields)


def make_found(state):
    """Room for a call's beats, which `state` counts."""
    state["beats"] = 0
    beats, spans = np.zeros(holter.SLOTS, BEAT), np.zeros((1, 2), np.int64)
    return Found(beats, spans, np.empty(0, DECISION), state)
