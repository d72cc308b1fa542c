"""The page, end to end in Chromium."""

import re
import shutil
import warnings

import edfio
import pytest
from playwright.sync_api import expect

import pt_numba
from benchmarks.support.browser import LAPTOP, chromium, find_chromium, settle, viewing
from pt_numba._simulation import simulate
from tests.ecg_files import RATE, write_record

pytestmark = pytest.mark.skipif(not find_chromium(), reason="chromium is not on PATH")
expect.set_options(timeout=20_000)

LABELS_Y, BAR_Y, GRID_Y = 46, 26, 200


@pytest.fixture(scope="module")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture
def visit(browser):
    """Opens tabs. None may raise an error, or ask anything of another server."""
    context, faults = browser.new_context(viewport=LAPTOP), []
    context.on("weberror", lambda error: faults.append(error.error))

    def opened(address, place=""):
        page = context.new_page()
        page.on("request", lambda own: own.url.startswith(address) or faults.append(own.url))
        page.goto(f"{address}#{place}")
        settle(page)
        return page

    yield opened
    context.close()
    assert faults == []


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def point(page, at_s, y):
    paper = page.locator(".paper")
    box, data = paper.bounding_box(), paper.evaluate("own => ({...own.dataset})")
    return box["x"] + (at_s - float(data["start"])) * float(data["scale"]), box["y"] + y


def drag(page, start, stop):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*stop, steps=2)
    page.mouse.up()
    settle(page)


def labels(page):
    return page.locator(".paper").get_attribute("data-labels")


def test_a_click_or_a_typed_time_goes_there_and_the_address_holds_it(viewer, visit):
    page = visit(viewer.address)
    expect(page.locator(".tile", has_text="Pauses")).to_contain_text("longest 2.90 s")
    page.locator(".trend").click(position={"x": 90, "y": 30})
    expect(page.locator(".moment")).to_contain_text("2020-06-01 23:58:0")
    for typed, shown in [
        ("+1:30", "01 23:59:30"),
        ("25", "01 23:58:25"),
        ("0:01:10", "02 00:01:10"),
    ]:
        press(page, "g", *typed, "Enter")
        expect(page.locator(".moment")).to_contain_text(shown)
    page.wait_for_url(re.compile("t=190"))
    page.reload()
    expect(page.locator(".moment")).to_contain_text("00:01:10")
    page.go_back()
    expect(page.locator(".moment")).to_contain_text("23:58:25")
    press(page, "g", *"14:00", "Enter")
    expect(page.locator("#toast")).to_contain_text("The recording runs from")


def test_one_key_judges_a_finding_and_undo_returns_to_it(viewer, visit):
    page = visit(viewer.address, "view=findings")
    title = page.locator(".verdict .words")
    expect(title).to_contain_text("Pause 2.90 s")
    press(page, "a", "r", "1")  # as fast as keys can come
    expect(title).to_contain_text("Non-sustained VT 5 beats")
    assert "VVVVV" in labels(page)
    press(page, "x")
    expect(title).to_contain_text("Non-sustained VT 3 beats")
    assert viewer.rows() == [("accept", "pause"), ("rhythm", "pause"), ("label", "N")]
    press(page, "z")
    expect(title).to_contain_text("Non-sustained VT 5 beats")
    press(page, "Shift+A", "Enter")
    expect(page.locator(".head", has_text="Non-sustained VT")).to_contain_text("2 of 2")
    page.get_by_role("button", name="Write report").click()
    expect(page.get_by_role("link", name="Open report")).to_be_visible(timeout=90_000)
    assert '"status": "accepted"' in (viewer.folder / "holter.summary.json").read_text()


def test_doubtful_beats_are_judged_from_their_list(tmp_path, real_ecg, serve, visit):
    header = write_record(tmp_path / "holter", real_ecg[0], rate=real_ecg[1])
    with warnings.catch_warnings(action="ignore"):
        pt_numba.analyze(header, out=tmp_path / "out", pdf=False)
    viewer = serve(tmp_path / "out")
    beats = viewer.get("overview")["unsure"]["label"]["beats"]
    assert [own["confidence"] for own in beats] == sorted(own["confidence"] for own in beats)
    page = visit(viewer.address, "view=findings")
    page.get_by_role("button", name="Least sure labels").click()
    press(page, "q", "a", "x")
    assert viewer.rows() == [("label", "Q"), ("label", beats[1]["label"]), ("delete", "")]
    left = {own["sample"] for own in viewer.get("overview")["unsure"]["label"]["beats"]}
    assert [own["sample"] in left for own in beats[:4]] == [False, False, False, True]


def test_beats_and_stretches_are_edited_with_the_mouse(viewer, visit):
    page = visit(viewer.address, "view=ecg&t=10")
    times = [beat["sample"] / RATE for beat in viewer.beats(6, 14)]
    page.mouse.click(*point(page, times[1], GRID_Y))
    page.get_by_title("Label as V").click()
    press(page, "ArrowRight", "d")
    page.mouse.dblclick(*point(page, times[2] + 0.07, GRID_Y))
    drag(page, point(page, times[3], LABELS_Y), point(page, times[3] + 0.08, LABELS_Y))
    after = viewer.beats(6, 14)
    assert [beat["label"] for beat in after[:4]] == list("NVNN")
    assert [beat["sample"] / RATE for beat in after[2:4]] == pytest.approx(
        [times[2], times[3] + 0.08], abs=0.012
    )
    drag(page, point(page, 10, GRID_Y), point(page, 13, GRID_Y))
    press(page, "r", "2")
    drag(page, point(page, viewer.findings("af")[0]["stop_s"], BAR_Y), point(page, 15.2, BAR_Y))
    assert viewer.findings("af")[0]["stop_s"] == pytest.approx(15.2, abs=0.1)
    drag(page, point(page, 4.2, GRID_Y), point(page, 5.2, GRID_Y))
    press(page, "x")
    (noise,) = viewer.get("marks", start=0, stop=10 * RATE)["unusable"]
    assert (noise["start_s"], noise["stop_s"]) == pytest.approx((4.2, 5.2), abs=0.02)


def test_the_keyboard_alone_can_edit_measure_and_change_the_display(viewer, visit):
    page = visit(viewer.address, "view=ecg&t=10")
    before = labels(page)
    press(page, "ArrowRight", "d", "ArrowLeft", "i")
    assert labels(page) == before
    press(page, "Shift+ArrowRight", "Shift+ArrowRight", "s")
    assert "SSS" in labels(page)
    press(page, "c")
    press(page, "Escape")
    drag(page, point(page, 8, GRID_Y), point(page, 8.5, GRID_Y - 40))
    expect(page.locator(".selection")).to_contain_text("500 ms  ·  120 bpm  ·  1.00 mV")
    with page.expect_response(re.compile("/waves")) as answer:
        press(page, "w", ">", "+", "f")
    assert {wave["wave"] for wave in answer.value.json()["waves"]} == {"P", "QRS", "T"}
    expect(page.get_by_label("Gain")).to_have_value("20")
    expect(page.locator(".paper")).to_have_attribute("data-scale", "200")
    press(page, "?")
    expect(page.get_by_role("dialog")).to_contain_text("Label the selection")
    press(page, "Escape", "5", "Shift+ArrowDown", "x", "6")
    expect(page.locator("tr").nth(1)).to_contain_text("Mark 30 s as noise")


def test_a_family_shows_what_relabelling_will_change(viewer, visit):
    page = visit(viewer.address, "view=families")
    page.get_by_label("Labels").select_option("V")
    settle(page)
    page.locator(".sheet .cell").nth(0).click()
    page.locator(".sheet .cell").nth(2).click(modifiers=["Shift"])
    press(page, "q")
    expect(page.get_by_role("dialog")).to_contain_text("Label 3 beats Q?")
    press(page, "Escape", "Escape", "n")
    expect(page.get_by_role("row", name="Findings: non-sustained VT 2 0")).to_be_visible()
    assert not viewer.file.exists()
    press(page, "Enter")
    assert viewer.findings("nsvt") == []


def test_two_tabs_and_a_change_by_hand_follow_each_other(viewer, visit):
    first, second = (visit(viewer.address, "view=ecg&t=10") for _ in range(2))
    press(first, "ArrowRight", "v")
    press(second, "ArrowRight", "ArrowRight", "s")
    with viewer.file.open("a") as file:
        file.write("label,4.8,,Q\n")
    expect(first.locator(".paper")).to_have_attribute("data-labels", re.compile("Q.*VS"))


def test_a_failed_save_is_said_and_survives_a_reload(viewer, visit):
    page = visit(viewer.address, "view=ecg&t=10")
    page.on("dialog", lambda dialog: dialog.accept())
    drafts = viewer.folder / ".pt_numba" / "drafts"
    shutil.rmtree(drafts)
    page.keyboard.press("ArrowRight")
    page.keyboard.press("v")
    for _ in range(2):
        expect(page.get_by_role("alert")).to_contain_text(
            re.compile("1 edit not saved.*cannot be written")
        )
        expect(page.locator("#saved")).to_have_text("Not saved")
        page.reload()
    expect(page.locator("#saved")).to_have_text("Not saved")
    drafts.mkdir()
    page.get_by_role("button", name="Try again").click()
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    assert viewer.rows() == [("label", "V")]


def test_a_killed_server_is_noticed_and_has_lost_nothing(results, serve, visit):
    with viewing(results) as (address, _):
        page = visit(address, "view=ecg&t=10")
        press(page, "ArrowRight", "v")
        expect(page.locator("#saved")).to_have_text("✓ Saved")
    expect(page.get_by_role("alert")).to_contain_text("connection to pt-numba view is lost")
    page = visit(serve(results).address, "view=ecg&t=10")
    assert "V" in labels(page)
    press(page, "Control+z")
    assert "V" not in labels(page)


def test_a_cohort_shows_how_much_is_checked_and_names_stay_text(results, serve, visit):
    label = "ECG <img>&amp"
    signal = edfio.EdfSignal(simulate(20, RATE)[0], RATE, label=label)
    edfio.Edf([signal]).write(path := results.parent / "b&lt;i #1.edf")
    with warnings.catch_warnings(action="ignore"):
        pt_numba.analyze(path, out=results, pdf=False)
    page = visit(serve(results).address)
    page.get_by_role("link", name="holter").click()
    expect(page.locator("h1")).to_have_text("holter")
    press(page, "2")
    press(page, "a")
    page.get_by_title("All recordings").click()
    expect(page.get_by_role("row", name="holter")).to_contain_text(
        re.compile(r"1\d %.*not in the report")
    )
    page.get_by_role("link", name="b_lt_i_1").click()
    expect(page.locator("h1")).to_have_text("b&lt;i #1")
    expect(page.locator(".entries")).to_contain_text(label)
    assert page.locator("img").count() == 0
