"""The class of the rate from detected beats, against that from the database's own marks."""

from dataclasses import replace

import numpy as np
import pytest

import pt_numba
from groundtruth.datasets import load


def classes(beats):
    rhythm = beats.rhythm()
    return rhythm.label, [rhythm.limits.classify(bpm) for bpm in rhythm.minutes["mean_hr"][:30]]


@pytest.mark.filterwarnings("ignore:possible ventricular flutter")  # record 207
def test_the_class_agrees_with_the_reference_on_mit_bih(data_dir):
    records, minutes = [], []
    for record in load("mitdb", data_dir):
        beats = pt_numba.detect(record.signal, record.rate)
        marked = replace(beats, peaks=record.reference, unusable=np.empty((0, 2), np.int64))
        (ours, our_minutes), (theirs, their_minutes) = classes(beats), classes(marked)
        records.append(ours == theirs)
        minutes.extend(a == b for a, b in zip(our_minutes, their_minutes, strict=True))
    print(f"{sum(records)} of {len(records)} records, {sum(minutes)} of {len(minutes)} minutes")
    assert len(records) == 48
    assert sum(records) >= 47
    assert np.mean(minutes) >= 0.99
