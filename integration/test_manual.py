"""The manual's Python examples run, and its links lead somewhere."""

import re
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import pt_numba
from pt_numba._io.wfdb.annotated import read_signals

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", read(page), re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_a_pages_examples_run_from_top_to_bottom(page, real_ecg, tmp_path, monkeypatch, request):
    codes = examples(page)
    if any("physionet:" in code for code in codes):  # the same record, without the network
        folder = request.getfixturevalue("data_dir").as_posix()
        codes = [code.replace("physionet:", f"{folder}/") for code in codes]
    monkeypatch.chdir(tmp_path)
    names = {"ecg": real_ecg[0], "sampling_rate": real_ecg[1]}
    with warnings.catch_warnings(action="ignore"):  # other libraries' are not ours to mend
        warnings.simplefilter("error", pt_numba.DetectionWarning)
        # The amplifier is saturated three times in this recording.
        warnings.filterwarnings("ignore", "[1-3] of .* RR intervals cross")
        warnings.filterwarnings("ignore", "only .* of the intervals are NN")  # and it is ectopic
        for code in codes:
            exec(compile(code, page.name, "exec"), names)
    plt.close("all")
    assert names.keys() - {"ecg", "sampling_rate", "__builtins__"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("gap_at_s", [700, 840])
def test_the_hrv_recipe_is_right_across_a_gap(data_dir, gap_at_s, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the recipe for Kubios writes a file

    def run_recipe(ecg):
        exec("".join(examples(ROOT / "docs/hrv.md")), names := {"ecg": ecg, "sampling_rate": 360})
        return [names["hrv"][key] for key in ("vlf_ms2", "lf_ms2", "hf_ms2", "sdnn_ms", "rmssd_ms")]

    ecg = read_signals(data_dir / "mitdb/122", [0]).samples[:, 0].copy()
    whole = run_recipe(ecg)
    ecg[gap_at_s * 360 : (gap_at_s + 120) * 360] = float("nan")
    assert run_recipe(ecg) == pytest.approx(whole, rel=0.15)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", read(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"(docs/{p.name})" not in read(PAGES[0])] == []


def test_the_api_page_lists_exactly_the_public_names():
    first_cells = re.findall(r"^\| (`.*?) \|", read(ROOT / "docs/api.md").split("\n## ")[0], re.M)
    assert sorted(re.findall(r"`(\w+)`", " ".join(first_cells))) == sorted(pt_numba.__all__)
