"""Ctrl-C at the worst moments for the threads' lock."""

import itertools
import threading

import pytest

from pt_numba._detect.pipeline import Pipeline, Stage


class Interrupted(threading.Condition):
    """Ctrl-C reaches the main thread once, as it has just taken the lock or given it up."""

    def __init__(self, holding):
        super().__init__()
        self.holding, self.turns = holding, itertools.count()

    def _is_due(self):
        return threading.current_thread().name == "caller" and next(self.turns) == 5

    def __enter__(self):
        super().__enter__()
        if self.holding and self._is_due():
            raise KeyboardInterrupt

    def notify_all(self):
        if not self.holding and self._is_due():
            self.release()
            raise KeyboardInterrupt
        super().notify_all()


@pytest.mark.parametrize("holding", [True, False])
def test_ctrl_c_round_the_lock_stops_all_threads(holding):
    pipeline, raised = Pipeline(itertools.count(), [Stage(abs, 0), Stage(abs, 1)]), []
    pipeline._changed = Interrupted(holding)

    def call():
        try:
            pipeline.run(2, 3)
        except BaseException as error:
            raised.append(type(error))

    caller = threading.Thread(target=call, name="caller", daemon=True)
    caller.start()
    caller.join(30)
    assert raised == [KeyboardInterrupt]
