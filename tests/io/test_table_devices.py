"""The layouts that particular recorders and apps export."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pt_numba._io import ReadError, open_recording
from pt_numba._io.table import reader, text

WAVE = np.round(900 * np.sin(np.arange(1500) / 7) + np.arange(1500) % 11 / 8, 3)
WHOLE = WAVE.astype(int)


@pytest.fixture
def read(tmp_path):
    def write_and_read(lines, **options):
        path = tmp_path / "export.csv"
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        recording = open_recording(path, **options)
        return recording, np.concatenate(list(recording.chunks()))

    return write_and_read


SENSORS = {
    "Accel_LN_X": "m/(s^2)",
    "Battery": "mV",
    "ECG_EMG_Status1": "no_units",
    "Gyro_X": "deg/s",
    "Mag_X": "local_flux",
    "Pressure_BMP280": "inHg",
    "Temperature_BMP280": "Degrees Celsius",
}


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("device", ["Shimmer_40AC", "ecg"])
@pytest.mark.parametrize("count", [0, 1, 4, 7])
def test_shimmer_keeps_its_names_whatever_its_sensors(read, separator, device, count):
    units = {"Timestamp_Unix": "ms", **dict([*SENSORS.items()][:count]), "ECG_LL-RA_24BIT": "mV"}
    units = {k: v for k, v in units.items() if device != "ecg" or v != "inHg"}
    rows = [[f"{device}_{name}_CAL" for name in units], units.values()]
    rows += [[1.6e12 + i * 1000 / 512, *[i % 9] * (len(units) - 2), x] for i, x in enumerate(WAVE)]
    lines = ["".join(f"{cell}{separator}" for cell in row) for row in rows]
    recording, values = read([f'"sep={separator}"', *lines])
    assert (recording.channels, recording.units) == ((f"{device}_ECG_LL-RA_24BIT_CAL",), ("mV",))
    assert (recording.sampling_rate, len(recording.warnings)) == (512, 1)
    assert_allclose(values[:, 0], WAVE)


WATCHES = {
    "Ableitung I": "Geburtstag Aufzeichnungsdatum Gerät Messrate Hertz Ableitung Einheit",
    "Dérivation I": "Naissance Enregistrement Appareil Fréquence hertz Dérivation Unité",
    "第I誘導": "生年月日 記録日 デバイス サンプルレート ヘルツ リード 単位",
}


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("lead", WATCHES)
def test_an_apple_watch_in_any_language(read, lead, quote):
    born, day, device, rate, hertz, lead_key, unit = WATCHES[lead].split()
    top = ["Name,Jane Quill", f'{born},"01.01.1990"', f"{day},2025-03-01 10:15:00 +0100", "A,b"]
    top += ["Version,1.90", f'{device},"Watch6,7"', f"{rate},{quote}511,562\xa0{hertz}{quote}"]
    top += ["", "", f"{lead_key},{lead}", f"{unit},µV", ""]
    recording, values = read([*top, *(f"{quote}{x}{quote}".replace(".", ",") for x in WAVE)])
    assert_allclose(values[:, 0], WAVE)
    assert (recording.sampling_rate, recording.units, recording.warnings) == (511.562, ("uV",), [])
    assert (recording.start_time, recording.has_date) == (datetime(2025, 3, 1, 10, 15), True)
    assert recording.channels == (lead if lead.endswith(" I") else "ECG",)


def test_keys_in_quotes(read):
    recording, _ = read(['"Sample Rate","250"', '"Lead","Lead I"', '"Unit","µV"', *WAVE])
    assert (recording.channels, recording.units) == (("Lead I",), ("uV",))


def test_a_signals_name_may_be_spelt_in_several_ways(read):
    rows = [f"{i / 250},{['ECG', 'ecg', 'ECG.'][i % 3]},{x}" for i, x in enumerate(WAVE)]
    assert_allclose(read(["time,source,value", *rows, "6,HR,70"])[1][:, 0], WAVE)


def test_german_keys_without_a_watch(read):
    top = ["Aufzeichnungsdauer;00:00:06", "Aufnahmedatum;01.03.2025 10:15:00", "Abtastrate;250"]
    recording, _ = read([*top, "Ableitung;II", "Einheit;mV", *WAVE])
    assert (recording.channels, recording.units) == (("II",), ("mV",))
    assert recording.start_time == datetime(2025, 3, 1, 10, 15)


def labchart_block(start):
    rows = [f"{i / 250}\t{x}" for i, x in enumerate(WAVE)]
    return ["Interval=\t0.004 s", f"ExcelDateTime=\t{start}", "ChannelTitle=\tECG", *rows]


@pytest.mark.parametrize(
    "start",
    [
        "4.5352437505787037e+04\t01/03/2024 10:30:00.5",
        "4.5352437505787037e+04\t03/01/24 10:30:00.500 AM",
        "4,5352437505787037e+04\t01.03.2024 10:30:00,5",
        "4.5352437505787037e+04\t1 mars 2024 10h30",
        "45352.437505787037",
    ],
)
def test_labcharts_serial_date_tells_the_day(read, start):
    recording, _ = read(labchart_block(start))
    assert recording.start_time == datetime(2024, 3, 1, 10, 30, 0, 500_000)
    assert recording.has_date


@pytest.mark.parametrize("texts", [("", ""), ("\t12/03/24 23:59:00", "\t13/03/24 00:01:00")])
def test_serial_dates_place_blocks(read, texts):
    days = [f"{45_364 + minutes / 1440:.16e}" for minutes in (-1, 1)]
    _, values = read([*labchart_block(days[0] + texts[0]), *labchart_block(days[1] + texts[1])])
    assert_allclose(values[:, 0], np.r_[WAVE, np.full(120 * 250 - len(WAVE), np.nan), WAVE])


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(
    ("second", "gap"), [("10:01:00", 13_500), ("10:00:06", 0), ("9:00:00", 62)]
)
def test_blocks_without_a_time_column_are_not_spliced(read, second, gap):
    lines = []
    for start in ("10:00:00", second):
        lines += [*labchart_block(f"17.07.2025 {start}")[:3], *WAVE]
    recording, values = read(lines)
    assert_allclose(values[:, 0], np.r_[WAVE, np.full(gap, np.nan), WAVE])
    assert_allclose(recording.read(1400, 99_999), values[1400:])
    assert ["1 later block" in warning for warning in recording.warnings] == [True]


@pytest.mark.parametrize(("step", "start"), [(1 / 86_400, datetime(2024, 3, 1, 12)), (1, None)])
def test_a_column_of_serial_dates_gives_the_start(read, step, start):
    rows = [f"{45_352.5 + i / 250 * step!r},{x}" for i, x in enumerate(WAVE)]
    recording, _ = read(["time,ECG", *rows])
    assert (recording.sampling_rate, recording.start_time) == (250, start)


@pytest.mark.parametrize("labels", [["II"], ["HIS d", "aVF", "V1"]])
def test_labels_in_lines_of_their_own(read, labels):
    top = ["[Header]", "Sample Rate: 1000Hz"]
    for number, label in enumerate(labels, 1):
        top += [f"Channel #:  {number}", f"Label: {label}", "Range: 5mv ", "Scale: -7"]
    rows = [",".join([str(x)] * len(labels)) for x in WHOLE]
    recording, values = read([*top, "", "[Data]", *rows])
    assert recording.channels == tuple(labels[-2:])
    assert_allclose(values[:, -1], WHOLE)


def test_a_lone_label_names_no_column(read):
    recording, _ = read(["Label: Quill", "fs=250", "ECG", *WHOLE])
    assert recording.channels == ("ECG",)


@pytest.mark.parametrize("form", ["{a}\t{b} {x}", "{a} {b}\t{x}", "{a}\t{b}  {x}\n"])
@pytest.mark.parametrize("second", [0, 52_000])
def test_tabs_and_spaces_in_one_row(read, form, second):
    rows = [form.format(a=4 * i, b=second + 4 * i, x=x) for i, x in enumerate(WHOLE + 950)]
    recording, values = read(rows)
    assert recording.sampling_rate == 250
    assert_allclose(values[:, 0], WHOLE + 950)


def test_a_space_in_a_text_cell_does_not_part_a_tabbed_row(read):
    rows = [f"{i / 250}\tstage 2\t{x}" for i, x in enumerate(WAVE)]
    recording, values = read(["time\tnote\tLead II", *rows])
    assert recording.channels == ("Lead II",)
    assert_allclose(values[:, 0], WAVE)


@pytest.mark.parametrize("top", [["250"], ["Lead II", "250,200"], ["1;2", "", "3", "ECG"]])
@pytest.mark.parametrize("separator", ",; ")
def test_one_line_below_short_lines_of_numbers(read, top, separator):
    recording, values = read([*top, separator.join(map(str, WHOLE))], sampling_rate=250)
    assert_allclose(values[:, 0], WHOLE)
    assert recording.warnings == []


NAMES = "date,type,frequency,duration,wearposition,signal,doctor_name,checkup_date"


def withings(cell='"{}"', inner=",", outer=",", values=WHOLE):
    cells = ["2024-02-03T10:15:00+01:00", "Electrocardiogram", "300", "30", "1"]
    cells += [cell.format(inner.join(map(str, values))), "Quill", "2024-03-04T09:00:00+01:00"]
    return outer.join(cells)


@pytest.mark.parametrize(
    "lines",
    [
        [NAMES, withings()],
        ["Export of Jane Quill", "", NAMES, withings('"[{}]"', ", "), ""],
        [NAMES.replace(",", ";"), withings("{}", ",", ";")],
        [NAMES, withings("{}", " ")],
        [NAMES, ",,Hz,s,,uV,,", withings()],
    ],
    ids=["plain", "list below a title", "semicolons", "spaces", "units"],
)
def test_all_samples_in_one_cell(read, lines):
    recording, values = read(lines)
    assert_allclose(values[:, 0], WHOLE)
    assert (recording.sampling_rate, recording.channels, recording.warnings) == (300, ("ECG",), [])
    assert recording.start_time == datetime(2024, 2, 3, 10, 15)


def test_a_cell_may_be_longer_than_a_block(read):
    values = np.tile(WHOLE, 200)
    assert_allclose(read([NAMES, withings(values=values)])[1][:, 0], values)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([withings()] * 2, "several recordings"),
        ([withings(values=WHOLE[:99])] * 50, "several recordings"),
        ([withings()[:5000]], "cut short"),
    ],
    ids=["two", "many", "cut"],
)
def test_cells_that_are_not_one_recording_are_refused(read, rows, cause):
    with pytest.raises(ReadError, match=cause):
        read([NAMES, *rows], channels=[0], sampling_rate=300)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 4000)
    monkeypatch.setattr(reader, "_HEAD", 2000)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("cell", ["", "NaN", "0", "off"])
@pytest.mark.parametrize("late", [[0], [1], [2], [0, 1, 2]])
def test_a_numbered_lead_that_is_attached_late_is_kept(read, cell, late):
    cells = np.tile(WAVE, (3, 1)).T.astype(str)
    cells[:1000, late] = cell
    rows = [",".join([str(i / 250), *row]) for i, row in enumerate(cells)]
    recording, values = read(["time,ch1,ch2,ch3", *rows])
    assert (recording.channels, len(values)) == (("ch1", "ch2", "ch3"), len(WAVE))
    assert_allclose(values[1000:], np.tile(WAVE[1000:], (3, 1)).T)


@pytest.mark.usefixtures("small_blocks")
def test_a_column_that_only_gets_codes_later_is_no_lead(read):
    rows = [f"{x},{i // 1000 * (i % 5)}" for i, x in enumerate(WAVE)]
    assert read(["ch1,ch2", *rows], sampling_rate=250)[0].channels == ("ch1",)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("names", ["ch1,ch2,ch3", "I,II,III"])
def test_rows_may_end_before_a_lead_that_is_attached_late(read, names):
    rows = [",".join([str(x)] * (2 if i < 1000 else 3)) for i, x in enumerate(WAVE)]
    _, values = read([names, *rows], sampling_rate=250)
    assert_allclose(values[:, 2], np.r_[np.full(1000, np.nan), WAVE[1000:]])
