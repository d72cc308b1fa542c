"""However a table is written down, the same samples come out of it."""

import csv
import gzip
import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pt_numba._io.table.reader import open_table

RATE = 250
WAVE = np.round(1500 * np.sin(np.arange(600) / 7) + np.arange(600) % 11 / 8, 3)
LEADS = np.column_stack([WAVE, np.round(WAVE[::-1] / 1000, 3)])
HEADER = ["time", "ECG", "V5"]
ROWS = [[f"{i / RATE:g}", f"{a:.10g}", f"{b:.10g}"] for i, (a, b) in enumerate(LEADS)]


def text(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def quoted(rows):
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue()


def respelt(spell):
    return [HEADER, *([spell(cell) for cell in row] for row in ROWS)]


def samples(recording):
    return np.concatenate(list(recording.chunks()))


@pytest.fixture
def opened(tmp_path):
    def write_and_open(content, channels=None, rate=None, name="ecg.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_table(path, channels, rate)

    return write_and_open


CLEAN = text([HEADER, *ROWS])
WITH_UNITS = text([HEADER, ["s", "µV", "mV"], *ROWS])
GERMAN = str.maketrans(".,", ",.")
FORMS = {
    "clean": CLEAN,
    **{
        encoding: WITH_UNITS.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{f"separator {s!r}": text([HEADER, *ROWS], s) for s in (";", "\t", "|", " ", "   ", ", ")},
    **{f"decimal comma {s!r}": text([HEADER, *ROWS], s).replace(".", ",") for s in ";\t "},
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "two gzip members": gzip.compress(CLEAN[:999].encode()) + gzip.compress(CLEAN[999:].encode()),
    "no last line end": CLEAN.rstrip(),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "quoted": quoted([HEADER, *ROWS]),
    "quoted decimal comma": quoted(respelt(lambda cell: cell.replace(".", ","))),
    "exponents": text(respelt(lambda cell: f"{float(cell):.9e}")),
    "typographic minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "thousands commas": quoted(respelt(lambda cell: f"{float(cell):,}")),
    "thousands points": text(respelt(lambda cell: f"{float(cell):,}".translate(GERMAN)), ";"),
    "padded": text(respelt(lambda cell: cell.rjust(12)), "\t"),
    "indented": text(respelt(lambda cell: cell.rjust(12)), " "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "title": "Holter export 2,,\n,,\n" + CLEAN,
    "keys and values": "Version,1.90\nDate,2024-03-01\nGain,200,1\n\n" + CLEAN,
    "date on top": "2024-03-01\n" + CLEAN,
    "sep line": "sep=,\n" + CLEAN,
    "header as comment": "# " + text([HEADER, *ROWS], " "),
    "units in spaced names": text([["Time (s)", "ECG (uV)", "V5 (mV)"], *ROWS], " "),
    "dashes for units": text([HEADER, ["-"] * 3, *ROWS]),
    "empty rows": text([HEADER, [], *ROWS[:9], [], ["  "], [""] * 3, *ROWS[9:], [""] * 3, []]),
    "remarks": text([HEADER, *ROWS[:20], ["# moved at 3,4"], ["lead off"], *ROWS[20:], ["End"]]),
    "row of totals": text([HEADER, *ROWS, ["Total", "399447", "12"]]),
    "header again": text([HEADER, *ROWS[:300], HEADER, *ROWS[300:]]),
    "columns reversed": text([[row[1], row[2], row[0]] for row in [HEADER, *ROWS]]),
    "text column": text([[*HEADER, "note"], *([*row, '"a, b"'] for row in ROWS)]),
    "stray quotes": text([[*HEADER, "note"], *([*row, '"5 in'] for row in ROWS)]),
    "rare extra cell": text([HEADER, *ROWS[:50], [*ROWS[50], "button"], *ROWS[51:]]),
    "pandas index": pd.read_csv(io.StringIO(CLEAN)).to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_samples(opened, form):
    recording = opened(FORMS[form])
    assert recording.sampling_rate == RATE
    np.testing.assert_allclose(samples(recording), LEADS, rtol=1e-12)
    assert recording.length == len(LEADS)


def test_a_clean_file_is_described_without_warnings(opened):
    recording = opened(gzip.compress(WITH_UNITS.encode()), name="night.2.CSV.GZ")
    samples(recording)
    assert (recording.name, recording.format) == ("night.2", "table")
    assert (recording.channels, recording.units) == (("ECG", "V5"), ("uV", "mV"))
    assert (recording.warnings, recording.start_time) == ([], None)


CELLS = [row[1] for row in ROWS]
COLUMN = "\n".join(CELLS) + "\n"
SINGLE = {
    "bare": COLUMN,
    "header and unit": "ECG\nmV\n" + COLUMN,
    "title": "Heart rate study, second night\n\n" + COLUMN,
    "keys and values": "ECG\nVersion,1.9\nLead,Lead I\nUnit,mV\n\n" + COLUMN,
    "decimal comma": COLUMN.replace(".", ","),
    "double spaced": COLUMN.replace("\n", "\n\n"),
    "trailing separator": COLUMN.replace("\n", ";\n"),
    "keys, trailing separator": "Version,1.9,\nLead,Lead I,\nUnit,mV,\n"
    + COLUMN.replace("\n", ",\n"),
    "stray byte": b"# \xff\n" + f"Lead,I\nUnit,µV\n\n{COLUMN}".encode(),
    "separators below": COLUMN + ",\n,\n",
    "empty rows below": COLUMN + "\n" * 50,
    "pandas": pd.DataFrame(WAVE).to_csv(),
    "list": str(WAVE.tolist()),
    **{f"one line {s!r}": s.join(CELLS) for s in (" ", ",", ", ", ";", "\t")},
    "one line below a title": "Export 7\n" + " ".join(CELLS) + " \n\n",
}


@pytest.mark.parametrize("form", SINGLE)
def test_every_form_of_a_single_lead(opened, form):
    np.testing.assert_allclose(samples(opened(SINGLE[form], rate=RATE))[:, 0], WAVE, rtol=1e-12)


def test_two_columns_of_whole_numbers_are_no_decimals(opened):
    pairs = np.column_stack([WAVE, WAVE[::-1]]).astype(int) + 2000
    recording = opened(text(pairs.astype(str)), channels=[0, 1], rate=RATE)
    np.testing.assert_array_equal(samples(recording), pairs)


@pytest.mark.parametrize("mark", ".,")
def test_whole_numbers_with_thousands_marks(opened, mark):
    whole = WAVE.astype(int)
    rows = [
        [f"{x:,}".replace(",", mark) for x in (10**6 + 4000 * i, value)]
        for i, value in enumerate(whole)
    ]
    np.testing.assert_array_equal(samples(opened(text(rows, ";")))[:, 0], whole)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "inf", "bad data", "#DIV/0!", "True", "1\0002"])
@pytest.mark.parametrize("timed", [True, False])
def test_a_bad_cell_is_a_missing_sample(opened, cell, timed):
    rows, expected = [list(row) for row in ROWS], LEADS.copy()
    for index in (0, 1, 77, 599):
        rows[index][1], expected[index, 0] = cell, np.nan
    recording = opened(text([row[not timed :] for row in [HEADER, *rows]]), rate=RATE)
    np.testing.assert_allclose(samples(recording), expected, rtol=1e-12)
    assert recording.warnings == ["4 empty or non-numeric cells read as missing samples"]


@pytest.mark.parametrize("cell", ['""', "NaN", "#N/A", "bad data"])
@pytest.mark.parametrize("place", [0, 1, 3, 300])
def test_a_bad_cell_in_a_single_column_keeps_its_place(opened, cell, place):
    cells = ["ECG", *CELLS[:place], cell, *CELLS[place + 1 :]]
    recording = opened("\n".join(cells), rate=RATE)
    assert np.flatnonzero(np.isnan(samples(recording))).tolist() == [place]
    assert recording.length == len(WAVE)


@pytest.mark.parametrize(
    ("top", "count"), [(["bad data", ROWS[0][1]], 600), (["Gain", "9000"], 599)]
)
def test_without_a_header_a_damaged_first_row_is_told_from_a_title(opened, top, count):
    values = samples(opened(text([top, *(row[:2] for row in ROWS[1:])])))
    np.testing.assert_allclose(values[:, 0], WAVE[-count:], rtol=1e-12)


@pytest.mark.parametrize(
    ("top", "missing", "said"),
    [
        ("\n", 0, "1 empty row left out"),
        ("ECG\n\n", 0, "1 empty row left out"),
        ("\n" * 40, 40, "40 empty or non-numeric cells"),
        ("bad data\n", 0, "1 row above the numbers taken for a title"),
    ],
)
def test_the_start_of_a_single_column_never_moves_silently(opened, top, missing, said):
    recording = opened(top + COLUMN, rate=RATE)
    expected = np.r_[np.full(missing, np.nan), WAVE]
    np.testing.assert_allclose(samples(recording)[:, 0], expected, rtol=1e-12)
    assert [warning[: len(said)] for warning in recording.warnings] == [said]


@pytest.mark.parametrize("top", ["", "value\n", "my ECG\n", "# note\n", "fs=250\n\n"])
def test_a_plain_top_of_a_single_column_gets_no_warning(opened, top):
    recording = opened(top + COLUMN, rate=RATE)
    assert (len(samples(recording)), recording.warnings) == (len(WAVE), [])


def test_the_zero_that_pandas_writes_over_a_column_is_no_sample(opened):
    recording = opened(pd.Series(WAVE + 9000).to_csv(index=False), rate=RATE)
    np.testing.assert_allclose(samples(recording)[:, 0], WAVE + 9000, rtol=1e-12)
    assert "taken for a title" in recording.warnings[0]


def test_without_a_header_a_first_row_of_empty_cells_is_a_sample(opened):
    values = samples(opened(text([["", ""], *(row[1:] for row in ROWS)]), [0, 1], RATE))
    np.testing.assert_allclose(values, np.r_[[[np.nan] * 2], LEADS], rtol=1e-12)


def test_in_a_single_column_few_empty_rows_are_spacing_and_many_a_dropout(opened):
    cells = [*CELLS[:100], "", *CELLS[100:200], *[""] * 40, *CELLS[240:]]
    recording = opened("\n".join(cells), rate=RATE)
    expected = WAVE.copy()
    expected[200:240] = np.nan
    np.testing.assert_allclose(samples(recording)[:, 0], expected, rtol=1e-12)
    assert [w.split(" left")[0].split(" or")[0] for w in recording.warnings] == [
        "40 empty",
        "1 empty row",
    ]


@pytest.mark.parametrize("empty", ["\n", '""\n', "NaN\n"])
def test_a_long_dropout_at_the_start_keeps_its_length(opened, empty):
    values = samples(opened("ECG\n" + empty * 3000 + COLUMN, rate=RATE))[:, 0]
    np.testing.assert_allclose(values, np.r_[np.full(3000, np.nan), WAVE], rtol=1e-12)


def test_without_times_a_row_of_empty_cells_is_a_sample_and_an_empty_line_is_none(opened):
    expected = LEADS.copy()
    expected[[0, 30]] = np.nan
    lines = pd.DataFrame(expected, columns=["I", "II"]).to_csv(index=False).splitlines()
    recording = opened("\n".join([*lines[:99], *[""] * 9, *lines[99:], ","]), rate=RATE)
    np.testing.assert_allclose(samples(recording), expected, rtol=1e-12)


@pytest.mark.parametrize(("separator", "row"), [(" ", ["0.2", "5"]), (",", ["0.2", "5", "1", "7"])])
def test_cells_that_may_have_moved_are_missing(opened, separator, row):
    values = samples(opened(text([HEADER, *ROWS[:50], row, *ROWS[51:]], separator)))
    assert np.argwhere(np.isnan(values)).tolist() == [[50, 0], [50, 1]]
    assert len(values) == len(LEADS)


def workbook(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def timed_rows(time):
    return [HEADER, *([time(i / RATE), *row] for i, row in enumerate(LEADS.tolist()))]


EVENING = datetime(2024, 3, 1, 23, 59, 59)
BOOKS = {
    "numbers": [timed_rows(float)],
    "text": [respelt(lambda cell: cell.replace(".", ","))],
    "dates": [timed_rows(lambda s: EVENING + timedelta(seconds=s))],
    "clock times": [timed_rows(lambda s: (EVENING + timedelta(seconds=s)).time())],
    "durations": [timed_rows(lambda s: timedelta(hours=30, seconds=s))],
    "notes first": [[["Notes"], [2024]], timed_rows(float)],
    "offset": [[["Report"], [], *([None, *row] for row in timed_rows(float))]],
}


@pytest.mark.parametrize("form", BOOKS)
def test_every_workbook_gives_the_clean_samples(opened, form):
    recording = opened(workbook(*BOOKS[form]), name="ecg.XLSX")
    np.testing.assert_allclose(samples(recording), LEADS, rtol=1e-12)
    assert (recording.format, recording.sampling_rate, recording.warnings) == ("xlsx", RATE, [])


def test_a_second_sheet_of_samples_is_reported(opened):
    recording = opened(workbook(timed_rows(float), timed_rows(float)))
    assert recording.warnings == ["2 sheets hold numbers, and only sheet 1 was read"]


def test_a_dropout_in_a_workbook_without_times_keeps_its_length(opened):
    rows = [["I", "II"], *LEADS[:100].tolist(), *[[]] * 20, *LEADS[120:].tolist()]
    values = samples(opened(workbook(rows), rate=RATE))
    assert np.flatnonzero(np.isnan(values[:, 0])).tolist() == list(range(100, 120))


NAMES_ABOVE = "x.acq\n4 msec/sample\n2 channels\nECG - 100C\nVolts\nV5\nmV\n"
KEYED = "Interval=\t0.004 s\nChannelTitle=\tECG\tV5\nRange=\t10.000 V\t40.00 µS\n"
LONG = [[row[0], "ECG", *row[1:]] for row in ROWS]
EXPORTS = {
    "row of counts": NAMES_ABOVE + text([["sec", "CH1", "CH2"], ["", "9000", "9000"], *ROWS], "\t"),
    "counts and no time": NAMES_ABOVE
    + text([["CH1", "CH2"], ["9000"] * 2, *(r[1:] for r in ROWS)]),
    "keyed rows": KEYED + text(ROWS, "\t"),
    "listed labels": "# Sampling Rate (Hz):= 250.00\n# Labels:= ECG\tV5\n"
    + text([r[1:] for r in ROWS], "\t"),
    "long names over units": text(
        [["Dev1_Timestamp", "Dev1_ECG_LA-RA", "Dev1_ECG_LL-RA"], ["s", "no_units", "mV"], *ROWS]
    ),
    "units in cells": text([HEADER, *([f"{t} s", f"{a} mV", f"{b}mV"] for t, a, b in ROWS)]),
    "rows of another signal": text(
        [
            ["time", "source", "a ECG", "b ECG"],
            *LONG[:251],
            ["1", "Heart Rate", "83", "83"],
            *LONG[251:],
        ]
    ),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_what_recorders_export(opened, export):
    recording = opened(EXPORTS[export])
    assert recording.sampling_rate == RATE
    np.testing.assert_allclose(samples(recording), LEADS, rtol=1e-12)
    assert len(recording.warnings) == ("another signal" in export)


@pytest.mark.parametrize("name", ["µS", "GSR (µS)"])
def test_a_drifting_column_in_microsiemens_keeps_its_index(opened, name):
    rows = [
        [t, f"{3 + i / 999:.4f}" if "GSR" in name else f"{3 + i * i % 7}", a]
        for i, (t, a, _) in enumerate(ROWS)
    ]
    recording = opened(text([["time", name, "ECG"], *rows]), [1])
    np.testing.assert_allclose(samples(recording)[:, 0], WAVE)


def test_a_long_table_of_several_leads_asks_which(opened):
    rows = [row for t, a, b in ROWS for row in ([t, "II", a], [t, "V5", b])]
    content = text([["time", "lead", "value"], *rows])
    with pytest.raises(ValueError, match="--channel one of II, V5"):
        opened(content)
    np.testing.assert_allclose(samples(opened(content, ["V5"])), LEADS[:, 1:])


def test_a_column_of_notes_selects_no_rows(opened):
    rows = [[*row, ["rest", "N", "V"][i % 3]] for i, row in enumerate(ROWS)]
    np.testing.assert_allclose(samples(opened(text([[*HEADER, "type"], *rows]))), LEADS)


def test_a_second_block_lies_where_its_header_says(opened):
    def block(start):
        return f"ExcelDateTime=\t4.5e+04\t07/17/25 {start}\n{KEYED}" + text(ROWS, "\t")

    recording = opened(block("15:00:00.5") + block("15:01:00.5"))
    read = samples(recording)
    assert recording.start_time == datetime(2025, 7, 17, 15, 0, 0, 500_000)
    assert np.isnan(read[600 : 60 * RATE]).all()
    np.testing.assert_allclose(read[60 * RATE :], LEADS)


def test_swapped_rows_and_jittery_packets_are_kept_with_a_warning(opened):
    times = 4 * np.arange(600) + np.repeat([0, -12, -28, -8, -36, -4], 100) + 1_700_000_000_000
    times[[10, 11]] = times[[11, 10]]
    recording = opened(
        text([HEADER, *([str(t), *r[1:]] for t, r in zip(times, ROWS, strict=True))])
    )
    np.testing.assert_allclose(samples(recording), LEADS)
    assert (recording.sampling_rate, recording.start_time) == (
        250,
        datetime(2023, 11, 14, 22, 13, 20),
    )
    assert all(word in " ".join(recording.warnings) for word in ("steps back", "UTC"))


def test_a_sound_clock_wins_over_a_jittery_one(opened):
    times = np.delete(np.arange(650) * 4, range(300, 350))
    phone = times + np.repeat([0, 400, 0, 300, 0, 0], 100)
    rows = [
        [f"10:00:{p / 1000:06.3f}", str(t), r[1]]
        for p, t, r in zip(phone, times, ROWS, strict=True)
    ]
    recording = opened(text([["Phone time", "time [ms]", "ECG"], *rows]))
    assert np.flatnonzero(np.isnan(samples(recording))).tolist() == list(range(300, 350))
    assert recording.start_time.hour == 10


def test_a_workbook_that_passes_midnight_keeps_its_gap(opened):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for i, value in zip(np.delete(np.arange(700), range(400, 500)), WAVE, strict=True):
        book.active.append([(86_399 + i / RATE) / 86_400, value])
        book.active.cell(book.active.max_row, 1).number_format = "hh:mm:ss.000"
    book.save(out)
    read = samples(opened(out.getvalue(), name="ecg.xlsx"))
    assert np.flatnonzero(np.isnan(read)).tolist() == list(range(400, 500))


def test_bids_sidecars_give_the_rate_and_the_names(tmp_path):
    folder = tmp_path / "sub-01" / "func"
    folder.mkdir(parents=True)
    (tmp_path / "task-rest_physio.json").write_text(
        '{"SamplingFrequency": 1, "Columns": ["ecg", "respiratory"]}'
    )
    (tmp_path / "task-other_physio.json").write_text('{"Columns": ["a", "b"]}')
    (folder / "sub-01_task-rest_physio.json").write_text('{"SamplingFrequency": 250}')
    path = folder / "sub-01_task-rest_physio.tsv.gz"
    path.write_bytes(gzip.compress(text([row[1:] for row in ROWS], "\t").encode()))
    recording = open_table(path, None, None)
    assert (recording.sampling_rate, recording.channels, len(recording.files)) == (250, ("ecg",), 3)
    np.testing.assert_allclose(samples(recording)[:, 0], WAVE)
