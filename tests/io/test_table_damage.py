"""Tables that are long, cut short, corrupt or past the limits."""

import gzip
import io
import json
import random
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from pt_numba._io import ReadError
from pt_numba._io.table import limits, reader, text
from pt_numba._io.table.reader import open_table


def wave(count):
    return np.arange(count) ** 2 % 1013


def table(count):
    rows = (f"{i / 250:.3f},{value}\r\n" for i, value in enumerate(wave(count).tolist()))
    return ("time,ECG\r\n" + "".join(rows)).encode()


def workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for value in wave(60).tolist():
        book.active.append([value])
    book.save(out)
    return out.getvalue()


def repacked(name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(out, "w") as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if name in part else old.read(part))
    return out.getvalue()


def zipped(name):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, table(9))
    return out.getvalue()


def samples(recording):
    return np.concatenate(list(recording.chunks()))[:, 0]


@pytest.fixture
def opened(tmp_path):
    def write_and_open(content, rate=None):
        (tmp_path / "ecg.csv").write_bytes(content)
        return open_table(tmp_path / "ecg.csv", None, rate)

    return write_and_open


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1001)
    monkeypatch.setattr(reader, "_HEAD", 500)


BOOK = workbook()
PACKED = gzip.compress(table(3000))
REFUSED = {
    "empty": (b"", "it is empty"),
    "blank": (b" \n\n", "it is empty"),
    "header only": (b"time,ECG\n", "no rows of numbers"),
    "prose": (b"Dear reader,\nsee page 3 of 7.\n", "no rows of numbers"),
    "empty column": (b"time,ECG\n0,\n0.004,\n0.008,\n", "no number in ECG"),
    "noise": (random.Random(0).randbytes(5000), "unknown format"),
    "gzip header only": (PACKED[:12], "cut short"),
    "gzip with a wrong sum": (PACKED[:-8] + bytes(8), "gzip file is corrupt"),
    "zip": (zipped("ecg.csv"), "not an xlsx workbook"),
    "json": (json.dumps({"t": [*range(99)], "ecg": wave(99).tolist()}).encode(), "JSON"),
    "list of pairs": (str(wave(200).reshape(-1, 2).tolist()).encode(), "nested lists"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "save it as"),
    "cut workbook": (BOOK[:2000], "workbook is corrupt"),
    "cut sheet": (repacked("sheet1", lambda xml: xml[:900]), "workbook is corrupt"),
    "far column": (repacked("sheet1", lambda xml: xml.replace(b'"A9"', b'"XFD9"')), "columns"),
    "long line": (table(99) + b"7" * 70_000 + b"\n", "longer than the limit"),
    "endless line": (gzip.compress(b"7" * 20_000_000, 1), "longer than the limit"),
    "wide": ((b"1,2," * 600 + b"3\n") * 20, "1201 columns, and the limit is 1024"),
    "short leads in rows": ((b"1234.125," * 10_000 + b"3\n") * 2, "each lead must be a column"),
    "leads in rows": ((b"1234567.125," * 100_000 + b"3\n") * 2, "each lead must be a column"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_one_line_names_the_file_and_the_cause(opened, kind):
    content, cause = REFUSED[kind]
    with pytest.raises(ReadError, match=rf"^\S*ecg\.csv: .*{cause}[^\n]*$"):
        samples(opened(content, 250))


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(ReadError, match=r"gone\.csv: No such file"):
        open_table(tmp_path / "gone.csv", None, None)


@pytest.mark.parametrize("limit", ["MAX_WORKBOOK_BYTES", "MAX_WORKBOOK_EXTRA_BYTES"])
def test_a_large_workbook_is_refused_unopened(opened, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1 << 20)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(ReadError, match="to 3 MB, and the limit is 1 MB"):
        opened(repacked("styles", lambda xml: xml + b" " * (3 << 20)), 250)


def test_a_row_far_below_the_sheet_is_refused(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_ROWS", 5000)
    with pytest.raises(ReadError, match="limit of 5000 rows"):
        opened(repacked("sheet1", lambda xml: xml.replace(b'"60"', b'"9999999999"')), 250)


def test_a_sheet_that_declares_too_few_rows_is_read_whole(opened):
    content = repacked("sheet1", lambda xml: xml.replace(b"A1:A60", b"A1:A2"))
    np.testing.assert_array_equal(samples(opened(content, 250)), wave(60))


def test_a_cut_gzip_file_is_read_as_far_as_it_goes(opened):
    recording = opened(PACKED[: len(PACKED) // 2])
    values = samples(recording)
    assert len(values) > 1300
    np.testing.assert_array_equal(values, wave(len(values)))
    assert recording.warnings == ["the gzip file is cut short; read as far as it goes"]


@pytest.mark.parametrize("tail", [b"1", b"12.0" + bytes(100_000)], ids=["time", "zeros"])
def test_a_cut_last_row_is_dropped(opened, tail):
    recording = opened(table(3000) + tail)
    np.testing.assert_array_equal(samples(recording), wave(3000))
    assert "cut short" in recording.warnings[0]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_nothing_is_lost_between_blocks(opened, encoding):
    expected = wave(3000).astype(float)
    expected[900:2100] = np.nan
    column = "".join("\r\n" if np.isnan(value) else f"{value}\r\n" for value in expected)
    rows = table(3000).decode().splitlines(keepends=True)
    line = ";".join("" if np.isnan(value) else str(value) for value in expected)
    for content in (column, "".join(rows[:901] + rows[2101:]), line):
        recording = opened(content.encode(encoding), 250)
        np.testing.assert_array_equal(recording.read(850, 2500)[:, 0], expected[850:2500])
        np.testing.assert_array_equal(samples(recording), expected)
        for start, stop in ((0, 5), (899, 901), (1500, 2200), (2990, 4000), (4000, 4001)):
            np.testing.assert_array_equal(recording.read(start, stop)[:, 0], expected[start:stop])


def test_memory_does_not_grow_with_length(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1 << 16)
    monkeypatch.setattr(reader, "_HEAD", 1 << 15)
    peaks = []
    for count in (70_000, 210_000):
        (tmp_path / "long.csv").write_bytes(table(count))
        tracemalloc.start()
        total = sum(map(len, open_table(tmp_path / "long.csv", None, None).chunks()))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert total == count
    assert peaks[1] < peaks[0] + 400_000


SEEDS = [
    table(60),
    b"# fs=250\nn\tI\tII\n"
    + b"".join(b"%d\t%d,5\t-%d\n" % (i, i * i % 7, i % 5) for i in range(60)),
    b"".join(b'"31/12/2023 23:59:59.%03d" %d\n' % (4 * i, i * i % 7) for i in range(60)),
    b"Sample Rate,250 Hz\nUnit,mV\n" + b"".join(b"0.%d\n" % (i * i) for i in range(60)),
    b"fs=250\n" + b" ".join(b"%d" % (i * i % 89) for i in range(99)),
]
SPLINTERS = [*(bytes([c]) for c in b"\n\r\t ,;:.-\"'#e09\0\x1f\xff"), b"1e308", b"9" * 30, b"nan"]


def mutated(content, chance):
    data = bytearray(content)
    for _ in range(chance.choice([1, 2, 5, 30])):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([0, 1, 1, 40])] = chance.choice(SPLINTERS)
    return bytes(data[: chance.choice([len(data), len(data), chance.randrange(len(data) + 1)])])


@pytest.mark.parametrize("seed", range(8))
def test_fuzzed_files_are_read_or_refused(opened, seed):
    chance = random.Random(seed)
    contents = [mutated(content, chance) for content in [*SEEDS * 8, PACKED, BOOK]]
    contents.append(repacked("sheet1", lambda xml: mutated(xml, chance)))
    for content in contents:
        try:
            recording = opened(content, chance.choice([None, 250]))
            promised, chunks = recording.length, list(recording.chunks())
        except ReadError:
            continue
        assert 0 < recording.sampling_rate < np.inf
        assert promised in (None, sum(map(len, chunks)))
        assert all(chunk.shape[1] == len(recording.channels) for chunk in chunks)
        assert not any(np.isinf(chunk).any() for chunk in chunks)
