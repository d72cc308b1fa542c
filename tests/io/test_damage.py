"""Seeded damage to every binary format: a file is read or refused, in bounded memory."""

import os
import random
import tracemalloc

import numpy as np
import pytest
import soundfile
from scipy.io import savemat

from pt_numba._io import ReadError, open_recording
from tests.io.writers import labchart_variables, noise, write_ishne, write_timed_edf, write_wfdb

ROUNDS = int(os.environ.get("PT_NUMBA_FUZZ_ROUNDS", 200))
VALUES = noise(400, 2, 12).astype(np.int16)
WORDS = [b"0", b"-1", b"99999999", b"1e308", b"nan", b"~", b"\n", b" ", b"\xff" * 4, bytes(4)]


@pytest.fixture
def folder(tmp_path):
    write_wfdb(tmp_path, VALUES, "r", format=212)
    (tmp_path / "skew.hea").write_text(
        "skew 2 125/3(1) 200 1:02:03.4 5/06/2007\n"
        "r.dat 212x2:3+0 2e2(1)/mV 12 0 0 0 0 I\nr.dat 212x2 200 12 0 0 0 0 II\n"
    )
    (tmp_path / "all.hea").write_text("all/3 2 250\nr 400\n~ 100\nr 400\n")
    (tmp_path / "flac.hea").write_text("flac 2 250\nflac.dat 516\nflac.dat 516\n")
    soundfile.write(tmp_path / "flac.dat", VALUES, 96_000, "PCM_16", format="FLAC")
    write_ishne(tmp_path / "r.ecg", VALUES)
    write_timed_edf(tmp_path / "r.edf", VALUES, [0, 1, 5, 6])
    write_timed_edf(tmp_path / "r.bdf", VALUES, [0, 1, 2, 3], "BDF+C")
    np.save(tmp_path / "r.npy", VALUES.T.astype("f4"))
    savemat(tmp_path / "4.mat", {"val": VALUES.T}, format="4")
    savemat(tmp_path / "5.mat", {"s": "text", "val": VALUES.T})
    savemat(tmp_path / "7.mat", {"ecg": VALUES}, do_compression=True)
    savemat(tmp_path / "chart.mat", labchart_variables([[[1, 2]] * 3] * 2, (0, 1)), format="4")
    (tmp_path / "5.info").write_text("Sampling frequency: 250 Hz\n1\tI\t2\t0\tmV\n2\tV\t2\t0\tmV\n")
    return tmp_path


def damaged(content, reach, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(min(reach, len(content)) + 1)
        word = rng.choice([*WORDS, rng.randbytes(1), rng.randbytes(4)])
        content[at : at + rng.choices([len(word), 0, len(content)], [8, 1, 1])[0]] = word
    return content


def is_read(path):
    rate = 250 if path.suffix in (".npy", ".mat") else None
    try:
        recording = open_recording(path, channels=[0], sampling_rate=rate)
        count = sum(len(chunk) for chunk in recording.chunks())
        assert count == recording.length
        assert recording.read(0, 50).shape == (min(count, 50), 1)
        message = " ".join(recording.warnings)
    except ReadError as error:
        count, message = 0, str(error)
        assert message.startswith(str(path.parent))
    assert message.isprintable()
    assert "Doe" not in message
    return count > 0


@pytest.mark.parametrize(
    ("name", "reach"),
    {
        **{"r.hea": 80, "skew.hea": 120, "all.hea": 40, "flac.dat": 120, "r.ecg": 280},
        **{"r.edf": 810, "r.bdf": 810, "r.npy": 128},
        **{"4.mat": 24, "5.mat": 260, "7.mat": 200, "5.info": 60, "chart.mat": 800},
    }.items(),
)
def test_a_damaged_file_is_read_or_refused(folder, name, reach):
    path, rng = folder / name, random.Random(name)
    content = path.read_bytes()
    assert is_read(path)
    outcomes = set()
    for _ in range(ROUNDS):
        path.write_bytes(damaged(content, reach, rng))
        outcomes.add(is_read(path))
    assert outcomes == {True, False}


def test_neither_length_nor_a_gap_takes_memory(tmp_path):
    write_wfdb(tmp_path, VALUES)
    header = tmp_path / "r.hea"
    header.write_text(header.read_text().replace(" 400", ""))
    os.truncate(tmp_path / "r.dat", 400 << 20)
    gap = write_timed_edf(tmp_path / "r.edf", VALUES, [0, 1, 2, 30 * 86_400])
    recordings = [open_recording(header), open_recording(gap)]
    tracemalloc.start()
    try:
        counts = [sum(len(chunk) for chunk in each.chunks()) for each in recordings]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert counts == [100 << 20, (30 * 86_400 + 1) * 200]
    assert peak < 80 << 20  # a few chunks
