"""The findings of the annotated databases do not slip."""

import numpy as np

from benchmarks.accuracy.findings import count_findings, shares


def test_the_findings_of_the_databases(data_dir):
    figures = shares(count_findings(data_dir))
    least = {
        "VT runs, `mitdb`": (0.88, 0.90),
        "VT runs, `svdb`": (0.85, 0.90),
        "SVT runs, `mitdb`": (0.75, 0.85),
        "SVT runs, `svdb`": (0.75, 0.79),
        "Ventricular time of `vfdb` named so": (0.96,),
        "AV block of record 231 named so": (0.9,),
    }
    assert {
        name: figures[name] for name in least if np.less(figures[name], least[name]).any()
    } == {}
    assert figures["Other time called AV block"][0] <= 0.002
