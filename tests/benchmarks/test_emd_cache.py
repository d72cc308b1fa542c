from dataclasses import replace

import numpy as np

from benchmarks.accuracy import emd_cache
from groundtruth.datasets import Record
from pt_numba import classic


def test_an_entry_is_reused_until_the_samples_or_a_library_change(real_ecg, tmp_path, monkeypatch):
    ecg, rate = real_ecg
    record = Record("r", ecg[:3600], rate, np.empty(0, np.int64))
    expected = classic.detect(record.signal, rate, method="local_max", emd=True).peaks

    def entries_after(record):
        emd_cache.emd_beats(record, tmp_path)
        return {path: path.stat().st_ino for path in tmp_path.iterdir()}

    assert entries_after(record) == entries_after(record)
    assert np.array_equal(emd_cache.emd_beats(record, tmp_path).peaks, expected)
    assert len(entries_after(replace(record, signal=ecg[3600:7200]))) == 2
    monkeypatch.setattr(emd_cache, "installed", lambda package: "0")
    assert len(entries_after(record)) == 3
