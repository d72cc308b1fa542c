import inspect
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt
import neurokit2 as nk
import numpy as np
import pandas as pd
import pytest
from matplotlib.backend_bases import MouseEvent
from numpy.testing import assert_array_equal

import pt_numba
from pt_numba._neurokit import calls

FINDPEAKS = sys.modules["neurokit2.ecg.ecg_findpeaks"]
RATE = 360
OURS = {"sampling_rate": RATE, "method": "pt_numba"}


@pytest.fixture(autouse=True)
def _tidy():
    yield
    plt.close("all")
    pt_numba.register()


@pytest.fixture
def ecg(real_ecg):
    return real_ecg[0][: 30 * RATE]


@pytest.fixture
def ecg_with_gap(ecg):
    broken = ecg.copy()
    broken[10 * RATE : 15 * RATE] = np.nan
    return broken


@pytest.fixture
def detector_options(monkeypatch):
    """The keywords of each call that reaches the real detector."""
    seen, detect = [], calls.detect

    def record(signal, rate, **options):
        seen.append(options)
        return detect(signal, rate, **options)

    monkeypatch.setattr(calls, "detect", record)
    return seen


def peaks_of(signal, **keywords):
    return nk.ecg_peaks(signal, **(OURS | keywords))[1]["ECG_R_Peaks"]


def run_script(folder, source):
    """Run in a new interpreter, from a file so that spawned workers can import it."""
    script = folder / "script.py"
    root = str(Path(pt_numba.__file__).parents[1])
    script.write_text(f"import sys\nsys.path.insert(0, {root!r})\n{inspect.cleandoc(source)}")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("method", ["pt_numba", "PT_Numba"])
def test_ecg_peaks_gives_the_peaks_of_detect(ecg, method):
    signals, info = nk.ecg_peaks(ecg, RATE, method)
    expected = pt_numba.detect(ecg, RATE).peaks
    assert len(expected) > 40
    assert_array_equal(info["ECG_R_Peaks"], expected)
    assert_array_equal(np.flatnonzero(signals["ECG_R_Peaks"]), expected)


@pytest.mark.parametrize(
    "form",
    [list, lambda x: pd.Series(x, np.arange(len(x)) / 7), lambda x: pd.DataFrame({"ECG": x})],
)
def test_ecg_findpeaks_takes_what_neurokit_takes(ecg, form):
    assert_array_equal(nk.ecg_findpeaks(form(ecg), **OURS)["ECG_R_Peaks"], peaks_of(ecg))


@pytest.mark.parametrize("signal", [np.empty(0), np.zeros(5000)])
@pytest.mark.filterwarnings("ignore:.*of the recording is unusable")
def test_no_signal_gives_no_peaks(signal):
    assert peaks_of(signal).tolist() == []


def test_raw_and_cleaned_signals_give_the_same_beats():
    raw = nk.ecg_simulate(30, sampling_rate=RATE, noise=0.05, random_state=1)[150:-150]
    for method in ("pt_numba", "neurokit"):
        cleaned = nk.ecg_clean(raw, RATE, method)
        np.testing.assert_allclose(peaks_of(cleaned), peaks_of(raw), atol=2)


def test_correct_artifacts_starts_from_our_peaks(ecg):
    _, info = nk.ecg_peaks(ecg, **OURS, correct_artifacts=True, show=True)
    assert_array_equal(info["ECG_R_Peaks_Uncorrected"], peaks_of(ecg))
    assert len(plt.get_fignums()) == 1


@pytest.mark.parametrize("function", [nk.ecg_peaks, nk.ecg_findpeaks, nk.ecg_process])
def test_our_keywords_reach_the_detector(ecg, detector_options, function):
    function(ecg, **OURS, preset="neonate", rules="paper")
    function(ecg, **OURS)
    assert detector_options == [{"preset": "neonate", "rules": "paper"}, {}]


@pytest.mark.parametrize("function", [nk.ecg_peaks, nk.ecg_findpeaks, nk.ecg_clean, nk.ecg_process])
def test_a_wrong_keyword_or_rate_is_an_error(ecg, function):
    with pytest.raises(TypeError, match="presett"):
        function(ecg, **OURS, presett="mouse")
    with pytest.raises(TypeError, match="smoothwindow"):
        function(ecg, **OURS, smoothwindow=0.1)
    with pytest.raises(ValueError, match="mose"):
        function(ecg, **OURS, preset="mose")
    with pytest.raises(ValueError, match="sampling_rate"):
        function(ecg, 5, "pt_numba")


def test_ecg_process_cleans_for_the_preset_and_delineates():
    raw = nk.ecg_simulate(20, sampling_rate=500, heart_rate=110, random_state=1)
    signals, info = nk.ecg_process(ecg_signal=raw, sampling_rate=500, method="pt_numba")
    for wave in ("P", "T"):
        assert signals[f"ECG_{wave}_Peaks"].sum() >= len(info["ECG_R_Peaks"]) - 2
    assert signals["ECG_Rate"].mean() == pytest.approx(110, abs=2)
    human = nk.ecg_clean(raw, 500, "pt_numba")
    assert_array_equal(signals["ECG_Clean"], human)

    signals, _ = nk.ecg_process(raw, 500, "pt_numba", preset="dog")
    assert_array_equal(signals["ECG_Clean"], nk.ecg_clean(raw, 500, "pt_numba", preset="dog"))
    assert not np.allclose(signals["ECG_Clean"], human)


def test_keywords_do_not_outlive_a_failed_ecg_process(ecg, detector_options):
    with pytest.raises(ValueError, match="one lead"):
        nk.ecg_process(np.ones((900, 2)), **OURS, rules="paper")
    nk.ecg_peaks(nk.ecg_clean(ecg, **OURS, rules="paper"), **OURS)
    assert detector_options == [{}]


def test_keywords_of_ecg_process_stay_in_their_thread(ecg, detector_options):
    entered, release = threading.Event(), threading.Event()

    class HeldSignal:
        def __array__(self, dtype=None, copy=None):
            entered.set()
            release.wait(120)
            return ecg.copy()

    with ThreadPoolExecutor(1) as pool:
        process = pool.submit(nk.ecg_process, HeldSignal(), **OURS, rules="paper")
        entered.wait(120)
        peaks_of(ecg)
        release.set()
        process.result()
    assert detector_options == [{}, {"rules": "paper"}]


def test_promac_counts_our_vote_and_shares_keywords(ecg, detector_options, capsys):
    voted = peaks_of(
        ecg, method="promac", promac_methods=["pt_numba"], rules="paper", smoothwindow=0.1
    )
    assert detector_options == [{"rules": "paper"}]
    # ProMAC smooths the votes, which can merge close beats.
    assert np.count_nonzero(np.abs(voted[:, None] - peaks_of(ecg, rules="paper")) <= 1) > 50
    assert capsys.readouterr().out == ""  # Where ProMAC reports a voter that failed.


def test_promac_cannot_swallow_a_wrong_keyword(ecg):
    vote = {"method": "promac", "promac_methods": ["neurokit", "pt_numba"]}
    with pytest.raises(TypeError, match="presett"):
        peaks_of(ecg, **vote, presett="mouse")
    with pytest.raises(ValueError, match="mose"):
        peaks_of(ecg, **vote, preset="mose")


def test_an_interval_across_a_gap_warns_at_the_callers_line(ecg_with_gap):
    with pytest.warns(pt_numba.DetectionWarning, match=r"^1 of \d+ RR intervals cross") as caught:
        peaks_of(ecg_with_gap)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_gap_that_no_interval_crosses_does_not_warn(ecg):
    assert peaks_of(np.concatenate([np.full(1000, np.nan), ecg])).min() >= 1000


def test_a_gap_is_still_reported_in_ecg_process(ecg_with_gap):
    with (
        pytest.warns(nk.misc.NeuroKitWarning, match="1800 samples are missing"),
        pytest.warns(pt_numba.DetectionWarning, match="RR intervals cross"),
    ):
        signals, info = nk.ecg_process(ecg_with_gap, **OURS)
    assert np.isfinite(signals["ECG_Clean"]).all()
    assert np.isfinite(ecg_with_gap[info["ECG_R_Peaks"]]).all()


def test_show_draws_the_stages_with_the_callers_options(ecg_with_gap):
    strip = ecg_with_gap[: 25 * RATE]
    with pytest.warns(pt_numba.DetectionWarning):
        peaks = nk.ecg_findpeaks(strip, **OURS, rules="paper", show=True)["ECG_R_Peaks"]
    top, *_, foot = plt.gcf().axes
    trace, marks = top.lines
    assert_array_equal(trace.get_ydata(), strip)
    assert_array_equal(marks.get_xydata(), np.column_stack([peaks / RATE, strip[peaks]]))
    (span,) = top.collections[0].get_paths()
    assert tuple(span.get_extents().intervalx) == (10, 15)
    expected = pt_numba.stages(strip, RATE, duration_s=25, rules="paper")
    assert_array_equal(foot.lines[0].get_ydata(), expected.integral)


@pytest.mark.filterwarnings("ignore:.*cross a stretch of unusable")
def test_show_outlines_a_long_signal_and_a_click_moves_the_stretch(real_ecg):
    hour = np.tile(real_ecg[0], 12)
    nk.ecg_findpeaks(hour, **OURS, show=True)
    figure = plt.gcf()
    overview = figure.axes[0]
    drawn = overview.lines[0].get_ydata()
    assert len(drawn) < 20_000
    assert (drawn.min(), drawn.max()) == (hour.min(), hour.max())
    assert figure.axes[-1].get_xlim() == (0, 10)
    overview.set_xlim(30, 30.25)  # Minutes.
    assert_array_equal(overview.lines[0].get_ydata(), hour[1800 * RATE - 1 : 1815 * RATE + 2])

    place = overview.transData.transform((30.125, 0))
    click = MouseEvent("button_press_event", figure.canvas, *place, button=1)
    figure.canvas.callbacks.process(click.name, click)
    _, top, *others = figure.axes
    assert len(others) == 5
    assert top.get_xlim() == pytest.approx((1802.5, 1812.5), abs=0.05)
    start = round(top.get_xlim()[0] * RATE)
    assert_array_equal(top.lines[0].get_ydata(), hour[start : start + 10 * RATE])


def test_other_methods_are_unchanged(ecg):
    def results():
        found = [nk.ecg_process(ecg, RATE, powerline=60)[0], nk.ecg_clean(ecg)]
        for method in ("neurokit", "pantompkins1985", "elgendi2010"):
            found += [nk.ecg_clean(ecg, RATE, method), peaks_of(ecg, method=method)]
        return [*found, peaks_of(ecg, method="promac", promac_methods=["neurokit", "elgendi"])]

    hooked = results()
    pt_numba.unregister()
    for ours, theirs in zip(hooked, results(), strict=True):
        assert_array_equal(ours, theirs)


def test_hooked_functions_keep_their_identity():
    def looks(function):
        return function, function.__doc__, inspect.signature(function), inspect.getsource(function)

    hooked = looks(nk.ecg_clean), looks(nk.ecg_process)
    assert pickle.loads(pickle.dumps(nk.ecg_clean)) is nk.ecg_clean
    pt_numba.unregister()
    assert hooked == (looks(nk.ecg_clean), looks(nk.ecg_process))


def test_one_unregister_undoes_any_number_of_registers(ecg):
    def state():
        functions = nk.ecg_clean, nk.ecg_process, FINDPEAKS._ecg_findpeaks_findmethod
        return list(sys.meta_path), [(f.__code__, f.__kwdefaults__, {**vars(f)}) for f in functions]

    pt_numba.unregister()
    pt_numba.unregister()
    before = state()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: pt_numba.register(), range(20)))
    assert len(peaks_of(ecg)) > 40
    pt_numba.unregister()
    assert state() == before
    for function in (nk.ecg_peaks, nk.ecg_clean, nk.ecg_process):
        with pytest.raises(ValueError, match="NeuroKit error"):
            function(ecg, **OURS)


@pytest.mark.parametrize("changed", [None, lambda name, registry: None])
def test_a_changed_neurokit_is_left_alone_with_a_message(ecg, monkeypatch, changed):
    pt_numba.unregister()
    monkeypatch.setattr(FINDPEAKS, "_ecg_findpeaks_findmethod", changed)
    with pytest.warns(RuntimeWarning, match=r"_ecg_findpeaks_findmethod is missing.*\.detect\("):
        pt_numba.register()
    monkeypatch.undo()
    with pytest.raises(ValueError, match="NeuroKit error"):
        nk.ecg_clean(ecg, **OURS)
    assert len(pt_numba.detect(ecg, RATE).peaks) > 40


def test_changed_hrv_functions_cost_only_their_own_hooks(ecg, monkeypatch):
    pt_numba.unregister()
    monkeypatch.delattr(sys.modules["neurokit2.hrv.hrv_rsa"], "_hrv_rsa_p2t")
    with pytest.warns(RuntimeWarning, match="_hrv_rsa_p2t is missing.*count ectopic beats"):
        pt_numba.register()
    assert len(peaks_of(ecg)) > 40


def test_an_unknown_neurokit_still_imports(tmp_path):
    (tmp_path / "neurokit2.py").write_text("__version__ = '9.0'")
    done = run_script(tmp_path, "import pt_numba, neurokit2")
    assert "cannot hook NeuroKit2 9.0" in done.stderr


def test_importing_us_first_then_reloading_and_spawning(tmp_path):
    done = run_script(
        tmp_path,
        """
        import importlib, multiprocessing
        import pt_numba

        def count(_):
            import neurokit2 as nk
            ecg = nk.ecg_simulate(20, sampling_rate=250, heart_rate=60, random_state=1)
            cleaned = nk.ecg_clean(ecg, 250, "pt_numba")
            return len(nk.ecg_peaks(cleaned, 250, "pt_numba")[1]["ECG_R_Peaks"])

        if __name__ == "__main__":
            assert not {"neurokit2", "numba", "matplotlib", "scipy"} & set(sys.modules)
            print(count(0))
            assert type(sys.modules["neurokit2"].__loader__).__name__ == "SourceFileLoader"
            finders = len(sys.meta_path)
            for name in ("pt_numba._neurokit.import_hook", "pt_numba._neurokit.divert",
                         "pt_numba._neurokit.hooks",
                         "pt_numba", "neurokit2.ecg.ecg_findpeaks", "neurokit2.ecg.ecg_clean",
                         "neurokit2.ecg", "neurokit2"):
                importlib.reload(sys.modules[name])
            assert len(sys.meta_path) == finders
            print(count(0))
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(*pool.map(count, [0]))

            replaced = sys.modules["neurokit2"].ecg_clean
            importlib.reload(sys.modules["neurokit2.ecg.ecg_clean"])
            pt_numba.unregister()
            assert replaced.__code__.co_name == "ecg_clean"
        """,
    )
    first, reloaded, spawned = map(int, done.stdout.split())
    assert 19 <= first == reloaded == spawned <= 21


def test_names_taken_from_neurokit_before_our_import_work(tmp_path):
    done = run_script(
        tmp_path,
        """
        from neurokit2 import ecg_clean, ecg_process, ecg_simulate
        import pt_numba

        ecg = ecg_simulate(20, sampling_rate=250, heart_rate=60, random_state=1)
        signals, info = ecg_process(ecg, 250, "pt_numba", preset="neonate")
        assert (signals["ECG_Clean"] == ecg_clean(ecg, 250, "pt_numba", preset="neonate")).all()
        print(len(info["ECG_R_Peaks"]))
        """,
    )
    assert 19 <= int(done.stdout) <= 21
