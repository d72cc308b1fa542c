"""The public docstrings are whole, their examples run, and the typed keys are the real ones."""

import doctest
import inspect
import pydoc
import re
from datetime import datetime
from functools import cache
from typing import TypeVar, get_args, get_origin, get_type_hints

import matplotlib.pyplot as plt
import neurokit2 as nk
import pytest

import pt_numba
from pt_numba._simulation import simulate
from tests.recordings import beats_from


def public():
    for module in (pt_numba, pt_numba.classic):
        for name in set(module.__all__) - {"classic"}:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path, item
            for own in vars(item) if inspect.isclass(item) else ():
                if not own.startswith("_") and inspect.isroutine(getattr(item, own)):
                    yield f"{path}.{own}", getattr(item, own)
    for name in ("hrv", "ectopy"):
        yield f"pt_numba.Rhythm.{name}", getattr(pt_numba.Rhythm, name).fget


PUBLIC = dict(sorted(public()))
_simulated = cache(nk.ecg_simulate)


def section(item, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n---|\Z)", inspect.getdoc(item), re.M | re.S)
    return found[1] if found else ""


def entries(text):
    """The names in a section that have a description below them."""
    lines = re.findall(r"^([\w*, ]+?)(?: : .*)?\n    \S", text, re.M)
    return [name.strip("* ") for line in lines for name in line.split(",")]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_its_parameters_and_what_it_returns(name):
    item = PUBLIC[name]
    if item is pt_numba.DetectionWarning:
        assert not section(item, "Parameters")
        return
    signature = inspect.signature(item)
    parameters = [own for own in signature.parameters if own != "self" and own[0] != "_"]
    assert entries(section(item, "Parameters") or section(item, "Attributes")) == parameters
    assert bool(section(item, "Returns")) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", PUBLIC)
def test_an_example_runs_on_its_own(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Most examples simulate the same ECG, which takes longer than all the rest.
    monkeypatch.setattr(nk, "ecg_simulate", lambda **options: _simulated(**options).copy())
    test = doctest.DocTestParser().get_doctest(section(PUBLIC[name], "Examples"), {}, name, "", 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    plt.close("all")
    assert tried > 0
    assert failed == 0


def fits(value, hint):
    """A type variable stands for a number, or for None in the summary."""
    if isinstance(hint, TypeVar):
        return isinstance(value, int | float | None)
    if get_origin(hint) is list:
        return isinstance(value, list)
    if options := get_args(hint):
        return any(value == own if isinstance(own, str) else fits(value, own) for own in options)
    if issubclass(hint, dict):
        return value.keys() == get_type_hints(hint).keys()
    return isinstance(value, int | float if hint is float else hint)


def assert_typed(values, hint, shown):
    hints = get_type_hints(hint)
    assert sorted(values) == sorted(hints) == sorted(entries(section(shown, "Notes")))
    assert [key for key in hints if not fits(values[key], hints[key])] == []
    text = pydoc.render_doc(shown)
    assert [key for key in hints if key not in text] == []


@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
@pytest.mark.parametrize("gain", [1, 0])
def test_the_summarys_type_and_help_list_exactly_its_keys(gain):
    ecg = gain * simulate(400, 250, af_s=(100, 200))[0]
    hint = get_type_hints(pt_numba.Analysis)["summary"]
    assert_typed(pt_numba.analyze(ecg, sampling_rate=250).summary, hint, pt_numba.Analysis)


@pytest.mark.parametrize("name", ["hrv", "ectopy"])
@pytest.mark.parametrize(("count", "labels"), [(900, "NNNNNNVVVNS"), (900, None), (0, "N")])
def test_the_rhythms_types_and_help_list_exactly_their_keys(name, count, labels):
    rhythm = beats_from([0.8] * count, labels).rhythm(start_time=datetime(2024, 2, 26, 21, 55))
    shown = getattr(pt_numba.Rhythm, name)
    assert_typed(getattr(rhythm, name), get_type_hints(shown.fget)["return"], shown)
