"""The kernel that prints numbers, against Python."""

import numpy as np
import pytest

from pt_numba._outputs.printing import printed


def test_numbers_are_printed_as_python_prints_them():
    rng = np.random.default_rng(0)
    values = rng.normal(size=3000) * 10.0 ** rng.integers(-1, 7, 3000)
    rows = np.c_[
        np.rint(values), values, np.arange(3000) / 128, np.abs(values) / 1e4, np.full(3000, 86)
    ]
    template = "%d,%.3f;%.6f %.7f%c\n"
    expected = "".join(template % (*row[:4], int(row[4])) for row in rows.tolist())
    assert printed(template, rows).decode() == expected.replace("-0.000;", "0.000;")


def test_nan_is_nothing_and_a_template_must_fit():
    assert printed("%d,%.2f|", [[np.nan, 0.999], [-7, np.nan]]) == b",1.00|-7,|"
    assert (printed("%d", []), printed("1 J", [])) == (b"", b"1 J")
    with pytest.raises(ValueError, match="do not fit"):
        printed("%d %d", [1, 2, 3])
