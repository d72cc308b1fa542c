"""What a Holter really records, built from real ECG so that the right answer is known.

    for scenario in all_scenarios(data_dir, seeds=range(5), kinds=["pause"]):
        print(scenario.name, faults(scenario, run(scenario)))

No right answer comes from the detector: each follows from a database's marks or from the way the
signal was made. To add a kind, write a builder and enter it in `catalogue.BUILDERS`.
"""

from .catalogue import KINDS, MORE_RECORDS, RECORDS, all_scenarios
from .judging import faults, run
from .records import Source
from .scenario import Scenario

__all__ = [
    "KINDS",
    "MORE_RECORDS",
    "RECORDS",
    "Scenario",
    "Source",
    "all_scenarios",
    "faults",
    "run",
]
