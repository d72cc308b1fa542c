"""The child process of test_safety.py: `python safety_job.py JOB CASES` prints JSON.

CASES is a pickled list of (ecg, sampling rate, options).
"""

import json
import multiprocessing
import pickle
import signal
import sys
import threading
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import pt_numba


def detect(case):
    ecg, rate, options = case
    beats = pt_numba.detect(ecg, rate, **options)
    labels = [] if beats.labels is None else beats.labels.tolist()
    return [beats.peaks.tolist(), beats.unusable.tolist(), *labels]


def plain(cases):
    return [detect(case) for case in cases]


def in_threads(cases):
    """All threads make the first call, and so compile, at once."""
    together = threading.Barrier(len(cases))

    def wait_and_detect(case):
        together.wait()
        return detect(case)

    with ThreadPoolExecutor(len(cases)) as pool:
        return list(pool.map(wait_and_detect, cases))


def in_processes(method, cases):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        return list(pool.map(detect, cases))


def forked_after_use(cases):
    plain(cases)
    return in_processes("fork", cases)


def interrupted(cases):
    """Start a call that would take days, say so, and carry on after Ctrl-C."""
    plain(cases)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    caller = threading.get_ident()

    def announce():
        while not any(
            Path(frame.filename).name == "stream.py"
            for frame in traceback.extract_stack(sys._current_frames()[caller])
        ):
            time.sleep(0.01)
        time.sleep(0.2)
        print("running", flush=True)

    announcer = threading.Thread(target=announce, daemon=True)
    announcer.start()
    try:
        detect((np.broadcast_to(1.0, 2**48), *cases[0][1:]))
    except KeyboardInterrupt:
        announcer.join()
        return {"threads": threading.active_count(), "afterwards": plain(cases)}


def remove_internals():
    from numba.core import compiler

    del compiler.CompilerBase


def with_32_bit_integers(cases):
    """As NumPy 1.26 on Windows: whole numbers that are given no type get 32 bits."""

    def narrowed(make):
        def made(*arguments, **options):
            array = make(*arguments, **options)
            plain_numbers = all(isinstance(given, int | list | tuple) for given in arguments)
            fits = array.dtype == np.int64 and np.abs(array).max(initial=0) < 2**31
            return array.astype(np.int32) if plain_numbers and fits and not options else array

        return made

    import scipy.signal  # noqa: F401  It must see the real ones

    np.arange, np.asarray, np.array = map(narrowed, (np.arange, np.asarray, np.array))
    ecg, rate, _ = cases[0]
    pt_numba.delineate(ecg, pt_numba.detect(ecg, rate, labels=True))
    np.save("ecg.npy", ecg)
    pt_numba.analyze("ecg.npy", sampling_rate=rate)
    return plain(cases)


def with_numba_broken(damage, cases):
    damage()
    return plain(cases)


JOBS = {
    "plain": plain,
    "threads": in_threads,
    "fork": lambda cases: in_processes("fork", cases),
    "spawn": lambda cases: in_processes("spawn", cases),
    "fork after use": forked_after_use,
    "interrupted": interrupted,
    "missing internals": partial(with_numba_broken, remove_internals),
    "32-bit integers": with_32_bit_integers,
}

if __name__ == "__main__":
    result = JOBS[sys.argv[1]](pickle.loads(Path(sys.argv[2]).read_bytes()))

    from pt_numba._jit.cpu import chosen_level

    lowering = sys.modules.get("pt_numba._jit.compiler.lowering")
    report = {
        "result": result,
        "package": str(Path(pt_numba.__file__).parent),
        "compiled": "numba" in sys.modules,
        "subroutines": lowering and lowering._Mode.as_subroutines,
        "level": chosen_level().name,
    }
    print(json.dumps(report))
