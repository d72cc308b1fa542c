import io
import json
import re
import subprocess
import sys
import warnings
from datetime import datetime
from itertools import combinations
from types import SimpleNamespace

import matplotlib
import numpy as np
import pypdfium2
import pytest
from matplotlib.transforms import Bbox
from reportlab import rl_config

import pt_numba
from pt_numba._analysis.job import Job
from pt_numba._analysis.options import make_options
from pt_numba._beats import data_of
from pt_numba._cli.demo import examine_demo, simulate_demo
from pt_numba._cli.main import main
from pt_numba._outputs.results import Provenance, Results
from pt_numba._plots.style import INK
from pt_numba._report import report_pages, write_report
from pt_numba._report.excerpts import choose_sections
from pt_numba._report.sheets import Column, Sheets
from tests.ecg_files import RATE, eventful_ecg, results_in, write_record
from tests.recordings import as_reviewed, drawn_beats, fibrillating_rr, heartbeats, with_ectopy

ECG, _ = eventful_ecg()


def text_of(pdf):
    with pypdfium2.PdfDocument(pdf) as document:
        return [page.get_textpage().get_text_bounded() for page in document]


def made_up(
    rr_s, *, gaps=(), preset="human", start=None, name="x", leads=("II",), notes=(), labels=""
):
    """Results for any rhythm, over a signal that stands in for its ECG."""
    peaks = np.rint(RATE * np.cumsum([0.3, *rr_s])).astype(np.int64)
    unusable = np.array([(peaks[n] + 5, peaks[n + 1] - 5) for n in gaps], np.int64).reshape(-1, 2)
    labels = np.resize(list(labels or "N"), len(peaks))
    beats = pt_numba.Beats(peaks, unusable, float(RATE), int(peaks[-1]) + 70, preset, labels=labels)
    count = len(peaks)
    beats = as_reviewed(beats, families=np.arange(count) % 15 - 1)
    recording = SimpleNamespace(
        name=name,
        format="test",
        channels=leads,
        units=("mV",) * len(leads),
        start_time=start,
        has_date=start is not None,
        read=lambda a, b: np.sin(np.arange(a, b) / 9)[:, None] * np.arange(len(leads), 0, -1),
    )
    return Results(
        Provenance(name, "holter"),
        recording,
        data_of(beats),
        beats.rhythm(start_time=start),
        list(notes),
    )


def test_the_report_gives_the_figures_and_no_patient(tmp_path):
    record = write_record(
        tmp_path / "day", ECG, start="23:59:10 31/12/2023", comment="Erika Muster"
    )
    result = pt_numba.analyze(record, out=tmp_path / "out")
    pages = text_of(result.files["report"])
    assert all("Not a diagnosis" in page for page in pages)
    summary, text = result.summary, " ".join(pages)
    for fact in (
        *("II at 250 Hz", "Histogram", "Poincaré plot", "Hour by hour", "2024-01-01 00:00"),
        f"Fastest: {summary['max_hr']:.0f} bpm",
        f"Slowest: {summary['min_hr']:.0f} bpm",
        f"Longest pause: {summary['longest_pause_s']:.3f} s",
    ):
        assert fact in text
    assert "Muster" not in text
    assert not any(b"Muster" in content for content in results_in(tmp_path / "out").values())


@pytest.mark.parametrize(
    "ecg", [np.zeros(5000), np.full(900, np.nan), np.r_[ECG[:150], [np.nan] * 100]]
)
def test_a_recording_without_an_interval_has_a_report(tmp_path, ecg):
    with warnings.catch_warnings(action="ignore", category=pt_numba.DetectionWarning):
        result = pt_numba.analyze(write_record(tmp_path / "a", ecg), out=tmp_path)
    assert "No RR interval" in text_of(result.files["report"])[0]


def test_names_stay_text_whatever_the_users_style():
    results = made_up([0.8] * 9, name=r"$\frac{a$ 心", leads=("$x^$",))
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        write_report(results, file := io.BytesIO())
        assert matplotlib.rcParams["font.size"] == 30
    text = " ".join(text_of(file.getvalue()))
    assert r"$\frac{a$ \u5fc3" in text
    assert "$x^$ at 250 Hz" in text


def test_equal_results_give_equal_files_and_leave_the_users_settings(monkeypatch):
    files = []
    for name, ascii85 in (("Ωμέγα", 1), ("Привет", 1), ("Ωμέγα", 0)):
        monkeypatch.setattr(rl_config, "useA85", ascii85)
        write_report(made_up([0.8] * 9, name=name), file := io.BytesIO())
        assert rl_config.useA85 == ascii85
        assert f"Recording: {name}" in text_of(file.getvalue())[0]
        files.append(file.getvalue())
    assert files[0] == files[2] != files[1]
    with pypdfium2.PdfDocument(files[0]) as document:
        metadata = document.get_metadata_dict()
    assert (metadata["Title"], metadata["CreationDate"]) == ("Holter report: Ωμέγα", "")


def test_the_report_needs_no_import_of_matplotlib():
    code = "import sys, pt_numba._report; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def excerpts_of(results):
    return [excerpt for section in choose_sections(results) for excerpt in section.excerpts]


def test_an_event_is_drawn_once_and_named_wherever_it_shows():
    rr = [*[0.8] * 50, *[0.35] * 7, 3, *[0.8] * 50]
    excerpts = excerpts_of(made_up(rr, labels="N" * 51 + "V" * 7 + "N" * 60))
    (drawn,) = excerpts
    assert drawn.title.startswith("Pause of 3.000 s")
    assert [title.split(":")[0].split(",")[0] for title in drawn.also] == [
        *(
            "Non-sustained VT",
            "Fastest",
            "Slowest",
            "Longest pause",
            "A ventricular beat of the commonest shape at 00",
        )
    ]


def test_a_lead_keeps_one_gain_unless_an_artefact_needs_another():
    results = made_up(([0.8] * 40 + [2.5] + [0.8] * 9) * 4)
    heights = np.array([0.7, 1, 1.6, 30])  # of the signal round each pause
    results.recording.read = lambda a, b: (
        np.sin(np.arange(a, b) / 9)[:, None] * heights[min(a // (42 * RATE), 3)]
    )
    texts = [text.text for page in report_pages(results) for text in page.texts]
    scales = [text.split()[2] for text in texts if text.endswith("mV a square")]
    assert scales == ["0.5", "0.5", "0.5", "10", "0.5"]


def test_fibrillation_opens_the_report_and_has_its_strips_and_no_normal_rate():
    rr = np.r_[[0.8] * 500, fibrillating_rr(400), [0.8] * 500]
    results = made_up(rr, start=datetime(2024, 2, 28, 21, 50), labels="N" * 99 + "SSSS")
    write_report(results, pdf := io.BytesIO())
    first, *others = text_of(pdf.getvalue())
    assert results.rhythm.label == "normal"
    assert "normal" not in first
    assert first.index("Atrial fibrillation") < first.index("ectopy") < first.index("Mean, bpm")
    for fact in (
        *("Onset of AF at 2024-02-28T21:56:", "End of AF at 2024-02-28T22:01:", "Total"),
        *("Longest supraventricular run: 4 beats", "A supraventricular beat"),
        f"SDANN, ms {results.rhythm.hrv['sdann_ms']:.1f}",
    ):
        assert fact in " ".join([first, *others])


def test_the_strips_show_the_extremes_and_no_gap_is_one():
    rr = [*[0.8] * 50, *[0.4] * 8, *[0.8] * 50, 60, *[0.8] * 50, *[1.9] * 8, *[0.8] * 50, 4, 0.8]
    times = np.cumsum([0.3, *rr])
    excerpts = excerpts_of(made_up(rr, gaps=[108]))
    assert [re.split(" over| at", excerpt.title)[0] for excerpt in excerpts] == [
        *("Pause of 4.000 s", "Gap of 60.000 s", "Fastest: 150 bpm", "Slowest: 32 bpm")
    ]
    del excerpts[1]  # which is shown as a possible pause, and is none of the extremes
    for excerpt, focus in zip(excerpts, ([217, 218], [50, 58], [159, 167]), strict=True):
        assert excerpt.focus == pytest.approx(times[focus])
        assert excerpt.start_s < excerpt.focus[0] < excerpt.focus[1] < excerpt.stop_s


def test_every_listed_pause_and_run_has_a_strip_at_its_clock_time():
    rr = ([0.8] * 40 + [2.5] + [0.8] * 9) * 3
    labels = "N" * 10 + "VVV" + "N" * 47 + "VVVVV" + "N" * 100
    write_report(
        made_up(rr, start=datetime(2024, 2, 28, 23, 59), labels=labels), pdf := io.BytesIO()
    )
    text = " ".join(text_of(pdf.getvalue()))
    for title in (
        "Pause of 2.500 s at 2024-02-28T23:59:32",
        "Pause of 2.500 s at 2024-02-29T00:00:14",
        "Pause of 2.500 s at 2024-02-29T00:00:55",
        "Idioventricular run: 3 beats, 75 bpm, at 2024-02-28T23:59:08",
        "Idioventricular run: 5 beats, 75 bpm, at 2024-02-28T23:59:50",
    ):
        assert title in text


def test_each_family_has_its_template_count_and_labels(tmp_path):
    kinds = ("N" * 9 + "V") * 12 + "N" * 5
    ecg = drawn_beats(kinds, with_ectopy(kinds), RATE)
    results, _ = Job("a", str(write_record(tmp_path / "a", ecg)), make_options()).run()
    (page,) = (p for p in report_pages(results) if "Families" in {t.text for t in p.texts})
    texts = " | ".join(text.text for text in page.texts)
    assert re.search(r"Family 0 \| 113 beats.* 113 N .*Family 1 \| 12 beats.* 12 V ", texts)
    templates = [s for s in page.shapes if s.colour == INK and s.clip and s.clip[2] < 50]
    for template, label in zip(templates, "NV", strict=True):
        left, _, width, _ = template.clip
        peak = results.beats.peaks[results.beats.labels == label][3]
        drawn = -np.interp(np.linspace(left, left + width, 240), *template.numbers.T)
        beat = np.interp(peak + RATE * np.linspace(-0.3, 0.5, len(drawn)), range(len(ecg)), ecg)
        assert np.corrcoef(drawn, beat)[0, 1] > 0.9


def test_a_rare_ventricular_family_is_not_crowded_out():
    pages = report_pages(made_up([0.8] * 29, labels="N" * 14 + "V"))
    titles = [t.text for p in pages for t in p.texts if t.text.startswith("Family ")]
    assert titles == [f"Family {number}" for number in (*range(11), 13)]


def with_waves():
    """Long enough for the averaged beats of three windows, and the trend of QTc."""
    return examine_demo(simulate_demo(0.3)[0])


LAYOUTS = {
    "waves": with_waves,
    "two beats": lambda: made_up([0.8]),
    "long texts": lambda: made_up(
        [0.8] * 40, name="W" * 250, leads=("W" * 90,) * 12, notes=["word " * 120, "x" * 600]
    ),
    "endless pause": lambda: made_up([1, 1, 4000, 1]),
    "mouse": lambda: made_up([0.1, 0.12] * 3000 + [0.5, 0.1], preset="mouse", leads=("I", "II")),
    "three days": lambda: made_up(
        np.tile([*[1.2] * 900, 3, *[0.5] * 900, 600], 122),
        gaps=range(1801, 200_000, 1802),
        start=datetime(2024, 2, 28, 9, 41, 30),
        leads=("I", "II", "III"),
        labels="N" * 300 + "VVVNSNQNVVN",
    ),
}


def box_of(text):
    """In millimetres, from the descenders to the ascenders."""
    (x, y), height = text.start, text.size * 25.4 / 72
    if text.upwards:
        return Bbox.from_bounds(x - 0.76 * height, y - text.width, height, text.width)
    return Bbox.from_bounds(x, y - 0.76 * height, text.width, height)


@pytest.mark.parametrize("case", LAYOUTS)
def test_no_text_leaves_the_page_or_covers_other_text(case):
    within = Bbox([[0, 0], [210, 297]]).padded(-7.6)
    for page in report_pages(LAYOUTS[case]()):
        boxes = [(text.text, box_of(text)) for text in page.texts]
        boxes += [("a plot", Bbox.from_bounds(*frame)) for frame in page.frames]
        for text, box in boxes + [(note.text, box_of(note)) for note in page.notes]:
            assert within.count_contains(box.corners()) == 4, text
        labels = [(text, box.padded(-0.25)) for text, box in boxes if "a square" not in text]
        assert [(a, b) for (a, p), (b, q) in combinations(labels, 2) if p.overlaps(q)] == []


def test_the_totals_of_weeks_stay_apart():
    columns = [Column("From", 2, "left"), Column("Usable", 20), Column("Beats", 34)]
    (sheets := Sheets()).table(columns, [], ["Total", "99.9 %", "12,098,577"])
    _, usable, beats = map(box_of, sheets.pages[0].texts[-3:])
    assert beats.x0 - usable.x1 == pytest.approx(1)


def test_flutter_is_in_the_summary_the_terminal_and_on_the_first_page(tmp_path, capsys):
    ecg = ECG[: 100 * RATE].copy()
    ecg[60 * RATE : 80 * RATE] = np.sin(2 * np.pi * 5 * np.arange(20 * RATE) / RATE)
    record = write_record(tmp_path / "flutter", ecg)
    assert main(["analyze", str(record), "--out", str(tmp_path / "out")]) == 0
    words = r"[Pp]ossible ventricular flutter or fibrillation at \d\d:\d\d:\d\d for (1[6-9]|20)"
    summary = json.loads((tmp_path / "out/flutter.summary.json").read_text())
    first_page = text_of(tmp_path / "out/flutter.report.pdf")[0]
    for text in (capsys.readouterr().out, summary["warnings"][0], first_page):
        assert re.search(words, text)
    assert re.search(r"At 00:0[01]:\d\d for .* \(30[01] waves a minute", first_page)
    assert (summary["ventricular_episodes"], round(summary["ventricular_s"], -1)) == (1, 20)
    assert summary["pause_count"] == summary["bradycardia_episodes"] == 0
    assert summary["ventricular"][0]["rate"] == summary["ventricular_max_rate"]
    assert summary["ventricular_max_rate"] == pytest.approx(300, abs=1)
    assert summary["discarded_pause_count"] == 0


def test_an_arrest_under_noise_is_counted_and_shown(tmp_path, capsys):
    times = np.delete(np.arange(0.5, 59, 0.8), np.s_[30:36])
    ecg = heartbeats(times, 60, RATE)
    ecg[25 * RATE : 28 * RATE] += np.sin(2 * np.pi * np.arange(3 * RATE) / RATE)
    record = write_record(tmp_path / "arrest", ecg)
    assert main(["analyze", str(record), "--out", str(tmp_path / "out")]) == 0
    summary = json.loads((tmp_path / "out/arrest.summary.json").read_text())
    assert (summary["pause_count"], summary["discarded_pause_count"]) == (0, 1)
    assert summary["longest_discarded_pause_s"] == pytest.approx(5.6, abs=0.01)
    assert summary["discarded_pauses"][0]["start_s"] == pytest.approx(times[29], abs=0.01)
    assert "Not counted  1 possible pause" in capsys.readouterr().out
    assert "Gap of 5.600 s" in "".join(text_of(tmp_path / "out/arrest.report.pdf"))
