"""The supplement from Python, beside scce_mc."""

import os
import sys
from statistics import median

from timing import ROOT, SUPPLEMENT, Bench, Timer, call, ratio, row, table, wall

REPLICATIONS = 120
PROGRAM = f"""import sys, time, scce
start = time.perf_counter()
scce.simulate({str(SUPPLEMENT)!r}, replications={REPLICATIONS}, workers=int(sys.argv[1])).table
print(time.perf_counter() - start)"""


def packages(bench: Bench) -> None:
    """Python's own clock leaves out its start and its imports, which a session pays once."""
    def simulate(workers: int, *pinned: str) -> Timer:
        return lambda: float(call(*pinned, "env", f"PYTHONPATH={bench.scratch}", sys.executable, "-c", PROGRAM,
                                  workers).stdout)

    call(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", bench.scratch,
         ROOT / "bindings" / "python")
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    engine, pinned, one, two = bench.turns(lambda: wall(*one_core, *bench.command(SUPPLEMENT, REPLICATIONS)),
                                           simulate(1, *one_core), simulate(1), simulate(2))
    table(f"The supplement from Python, {REPLICATIONS} replications", "Seconds on one core", "Over scce_mc's",
          "Two workers, times one's speed")
    row(f"{median(pinned):.2f}", ratio(pinned, engine), ratio(one, two))
