"""Small files of each binary format, written from the specifications rather than by our readers."""

import struct

import numpy as np

from pt_numba._io import open_recording


def noise(samples, leads, bits=16, seed=0):
    """Every value of so many bits but the lowest, which marks a missing sample."""
    limit = 1 << bits - 1
    return np.random.default_rng(seed).integers(1 - limit, limit, (samples, leads))


def stored(recording):
    """All chunks as one array."""
    return np.concatenate(list(recording.chunks()), dtype=np.float64)


def read_all(source, **options):
    """The recording and its physical values, having checked that both ways of reading agree."""
    recording = open_recording(source, **options)
    raw = stored(recording)
    values = recording.read(0, recording.length)
    assert raw.shape == values.shape == (recording.length, len(recording.channels))
    np.testing.assert_array_equal(np.isfinite(raw), np.isfinite(values))
    return recording, values


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


def patch(path, offset, data):
    content = path.read_bytes()
    path.write_bytes(content[:offset] + data + content[offset + len(data) :])


def pack(values, format):
    """Samples in the order of the file, as the bytes of a WFDB format."""
    values = [int(value) for value in np.ravel(values)]
    if format in (212, 310, 311):
        size = 2 if format == 212 else 3
        groups = np.reshape(values + [0] * (-len(values) % size), (-1, size)).tolist()
        return b"".join(_packed_group(group, format) for group in groups)
    size = {8: 1, 80: 1, 24: 3, 32: 4}.get(format, 2)
    shift = {80: 128, 160: 32768}.get(format, 0)
    order = "big" if format == 61 else "little"
    return b"".join((value + shift).to_bytes(size, order, signed=not shift) for value in values)


def _packed_group(group, format):
    if format == 212:
        a, b = (value % 4096 for value in group)
        return bytes([a % 256, a // 256 + b // 256 * 16, b % 256])
    a, b, c = (value % 1024 for value in group)
    if format == 310:
        return struct.pack("<2H", a * 2 + c % 32 * 2048, b * 2 + c // 32 * 2048)
    return struct.pack("<I", a + b * 2**10 + c * 2**20)


def write_wfdb(folder, values, name="r", format=16, labels=("I", "II", "V1"), gain="200", rate=250):
    """A record of one signal file. Returns its header."""
    lines = [f"{name} {values.shape[1]} {rate} {len(values)}"]
    lines += [f"{name}.dat {format} {gain} 12 0 0 0 0 {x}" for x in labels[: values.shape[1]]]
    (folder / f"{name}.dat").write_bytes(pack(values, format))
    (folder / f"{name}.hea").write_text("\n".join([*lines, "# Jane Doe\n"]))
    return folder / f"{name}.hea"


def write_ishne(path, values, count=None, codes=(6, 11, 15), comment=b""):
    """Recorded at 200 Hz from 23:58:07 on 29 February 2020, in steps of 2.5 microvolts."""
    leads = values.shape[1]
    count = len(values) if count is None else count
    header = b"ISHNE1.0" + struct.pack("<H4ih", 0, len(comment), count, 522, 522 + len(comment), 1)
    header += struct.pack("<40s40s20s2h", b"Jane", b"Doe", b"Doe-1", 2, 1)
    header += struct.pack("<13h", 1, 1, 1950, 29, 2, 2020, 1, 3, 2020, 23, 58, 7, leads)
    for each in (codes[:leads], [1] * leads, [2500] * leads):
        header += struct.pack("<12h", *each, *[-9] * (12 - leads))
    header += struct.pack("<h40sh248x", 0, b"digital", 200)
    path.write_bytes(header + comment + values.astype("<i2").tobytes())
    return path


def write_timed_edf(path, values, onsets, variant="EDF+D"):
    """One ECG signal whose physical values are its digital ones, in records of one second."""
    records = np.reshape(values, (len(onsets), -1))
    bdf = variant.startswith("BDF")
    size, limit = (3, 1 << 23) if bdf else (2, 1 << 15)
    fields = [("\xffBIOSEMI" if bdf else "0", 8), ("X F X Jane_Doe", 80)]
    fields += [("Startdate 02-MAR-2021 X X X", 80), ("02.03.21", 8), ("10.20.30", 8), (768, 8)]
    fields += [(variant, 44), (len(onsets), 8), (1, 8), (2, 4)]
    for annotations, ecg, width in [
        (f"{variant[:3]} Annotations", "ECG", 16),
        ("", "", 80),
        ("", "uV", 8),
        *[(-limit, -limit, 8), (limit - 1, limit - 1, 8)] * 2,
        ("", "", 80),
        (16, records.shape[1], 8),
        ("", "", 32),
    ]:
        fields += [(annotations, width), (ecg, width)]
    content = "".join(str(text).ljust(width) for text, width in fields).encode("latin-1")
    for onset, record in zip(onsets, records, strict=True):
        content += f"+{onset}\x14\x14".encode().ljust(16 * size, b"\0") + pack(record, 8 * size)
    path.write_bytes(content)
    return path


def labchart_variables(blocks, seconds=(0,), titles=("Resp", "ECG", "V5"), rates=(100, 200, 200)):
    """Each block is a list of channels, with None for one that is off.

    The first starts at 23:59:55.25 on 1 March 2024.
    """
    sizes = np.array([[0 if x is None else len(x) for x in block] for block in blocks])
    ends = sizes.cumsum().reshape(sizes.shape)
    return {
        "data": np.concatenate([x for block in blocks for x in block if x is not None]) * 1.0,
        "titles": [title.ljust(12) for title in titles],
        "datastart": np.where(sizes, ends - sizes + 1.0, -1).T,
        "dataend": np.where(sizes, ends, -1.0).T,
        "samplerate": np.where(sizes, rates, 0.0).T,
        "unittext": ["L/s", "V  "],
        "unittextmap": np.where(sizes, [1, 2, 2], -1.0).T,
        "blocktimes": 739_312 + 86_395.25 / 86_400 + np.array(seconds) / 86_400,
        "tickrate": np.full((len(blocks), 1), 200.0),
    }
