"""How long `pt-numba --help` takes, the start of the interpreter included."""

import subprocess
import sys


def test_help(benchmark):
    command = [sys.executable, "-m", "pt_numba", "--help"]
    text = benchmark.pedantic(subprocess.check_output, (command,), rounds=5, warmup_rounds=1)
    assert b"analyze" in text
