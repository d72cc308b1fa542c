"""The drawing layer, judged by what a PDF viewer makes of it."""

import io

import numpy as np
import pypdfium2
import pytest

from pt_numba._plots.thinning import bends
from pt_numba._report.fonts import glyphs, wrap
from pt_numba._report.page import Page, Text, write_pdf
from pt_numba._report.plot import Plot, round_ticks

BLACK = "#000000"


def ink_of(page):
    """Where the page is dark, in cells of a quarter of a millimetre."""
    write_pdf([page], file := io.BytesIO(), "", "", "")
    with pypdfium2.PdfDocument(file.getvalue()) as document:
        return np.array(document[0].render(4 * 25.4 / 72).to_pil().convert("L")) < 160


def extent_of(ink):
    """Left, top, right and bottom, in millimetres."""
    y, x = np.nonzero(ink)
    return np.array([x.min(), y.min(), x.max() + 1, y.max() + 1]) / 4


@pytest.mark.parametrize(
    ("draw", "extent"),
    [
        (lambda p: p.bars([[2, 4], [6, 7]], 0, [0.5, np.nan], BLACK), (40, 55, 60, 80)),
        (lambda p: p.bars([[5, 5]], 0, 1, BLACK, pen=1), (70, 30, 70, 80)),
        (lambda p: p.shade([[-5, 1]], BLACK), (20, 30, 30, 80)),
        (lambda p: p.line([1, 2, 3, 9], [0.2, 0.4, np.nan, 1], BLACK, 1), (30, 60, 40, 70)),
        (lambda p: p.line([4, 5, 6], [0.5, 1e300, 0.5], BLACK, 1), (60, 30, 80, 55)),
        (lambda p: p.dots(np.r_[0, 5], np.r_[0, np.nan], BLACK, 5.67), (19, 79, 21, 81)),
        (lambda p: p.dots(np.r_[5, 11, 5], np.r_[1, 0.5, 1.2], BLACK, 5.67), (69, 29, 71, 31)),
    ],
)
def test_shapes_lie_on_their_scales_and_leave_out_what_is_missing_or_beyond(draw, extent):
    draw(Plot(page := Page(), (20, 30, 100, 50), (0, 10), (0, 1)))
    assert extent_of(ink_of(page)) == pytest.approx(extent, abs=0.55)


def test_a_long_trace_keeps_its_one_spike_and_its_gap():
    x, y = np.linspace(0, 10, 500_001), np.full(500_001, 0.2)
    y[100_003], y[300_000:350_000] = 0.9, np.nan
    Plot(page := Page(), (20, 30, 100, 50), (0, 10), (0, 1)).trace(x, y, BLACK, 1)
    ink = ink_of(page)
    assert extent_of(ink[: 4 * 65]) == pytest.approx((40, 35, 40, 65), abs=0.55)
    assert np.flatnonzero(~ink[:, 80:480].any(axis=0))[[0, -1]] == pytest.approx((240, 279), abs=1)


def test_thinning_moves_a_line_by_at_most_three_tolerances():
    x, y = np.arange(5000.0), np.cumsum(np.random.default_rng(0).normal(0, 0.02, 5000))
    kept = bends(np.column_stack([x, y]), 0.02)
    assert len(kept) < 2500
    assert np.abs(np.interp(x, *kept.T) - y).max() <= 0.06


@pytest.mark.parametrize(("align", "before"), [("left", 0), ("center", 0.5), ("right", 1)])
@pytest.mark.parametrize("upwards", [False, True])
def test_text_lies_where_it_is_measured_to(align, before, upwards):
    text = Text(100, 100, "HÉЖH", 20, BLACK, True, align, upwards)
    left, top, right, bottom = extent_of(ink_of(Page(texts=[text]))) - 100
    along = (-bottom, -top, right) if upwards else (left, right, bottom)
    assert along == pytest.approx((-before * text.width, (1 - before) * text.width, 0), abs=1)


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("a \u05d0\u05d1 12 (\u05d2) \u05d3.edf", "a \u05d3 (\u05d2) 12 \u05d1\u05d0.edf"),
        ("\u0642\u0644\u0628 \u062f\u0645", "\ufee1\ufea9 \ufe90\ufee0\ufed7"),
        ("\U0001f600\n\udcff", r"\U0001f600\n\udcff"),
    ],
)
def test_scripts_run_their_own_way_and_the_rest_is_spelled_out(text, drawn):
    assert glyphs(text) == drawn


@pytest.mark.parametrize(
    ("span", "least_step", "labels"),
    [
        ((0, 0.3), 0, ["0.0", "0.1", "0.2", "0.3"]),
        ((0, 1), 1, ["0", "1"]),
        ((-700, 2100), 0, ["0", "1,000", "2,000"]),
        ((0, 2e-20), 0, ["0", "5e-21", "1e-20", "1.5e-20", "2e-20"]),
    ],
)
def test_ticks_are_round(span, least_step, labels):
    assert [s.replace("\N{MINUS SIGN}", "-") for s in round_ticks(span, 5, least_step)[1]] == labels


@pytest.mark.parametrize("width_mm", range(20, 40, 3))
def test_a_number_keeps_its_unit_on_its_line(width_mm):
    text = "for 33 min 54 s, (1.9 % of 24 h), the fastest 128 bpm), in 2 shapes"
    lines = wrap(text, width_mm, 8)
    assert " ".join(lines) == text
    assert not any(line.startswith(("min", "s,", "%", "h)", "bpm")) for line in lines)
