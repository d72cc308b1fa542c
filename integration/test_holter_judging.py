"""The judge of the scenarios has to notice each way of being wrong."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from groundtruth.scenarios import Scenario, faults

RATE = 100
BEATS = [100, 200, 300, 700, 800]
PLAIN = Scenario("plain", np.zeros(1000), RATE, np.array(BEATS))
GAP = {"unusable": ((4, 6),), "doubtful": ((3.5, 6.5),)}


def result(peaks=BEATS, unusable=(), nan_at=()):
    rr = np.diff(peaks) / RATE
    rr[list(nan_at)] = np.nan
    spans = np.array(unusable, np.int64).reshape(-1, 2)
    return SimpleNamespace(peaks=np.array(peaks, np.int64), unusable=spans, rr=rr)


@pytest.mark.parametrize(
    ("rules", "beats", "expected"),
    [
        ({}, result(), []),
        ({}, result([115, *BEATS[1:]]), []),
        ({}, result([116, *BEATS[1:]]), ["missed", "false"]),
        ({}, result([]), ["missed"] * 5),
        ({}, result([95, *BEATS]), ["false"]),
        ({}, result([100, *BEATS]), ["false", "repeated"]),
        ({"forgiven": ((0, 1.5),)}, result([50, 300, 700, 800]), ["missed"]),
        ({"wobble_s": 0.015}, result([104, 204, 300, 704, 804]), ["stray"]),
        ({}, result(unusable=[400, 600], nan_at=[2]), ["readable"]),
        (GAP, result(unusable=[390, 610], nan_at=[2]), []),
        (GAP, result(unusable=[401, 600], nan_at=[2]), ["unreported"]),
        (GAP, result(unusable=[400, 600]), ["wrong"]),
        ({"noisy": ((4, 6),)}, result(unusable=[420, 590], nan_at=[2]), []),
        ({"noisy": ((4, 6),)}, result(unusable=[450, 590], nan_at=[2]), ["unreported"]),
        ({"doubtful": ((0, 10),)}, result(unusable=[50, 150], nan_at=[0]), ["beat"]),
    ],
)
def test_faults(rules, beats, expected):
    assert [fault.split()[0] for fault in faults(replace(PLAIN, **rules), beats)] == expected
