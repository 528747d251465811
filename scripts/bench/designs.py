"""Designs with neighbours and with gaps."""

import sys
from pathlib import Path
from statistics import median

from timing import Bench, Timer, call, peak_megabytes, ratio, row, table

LOADINGS = zip(("a1", "a2", "b1", "b2", "c1", "c2"), (1, 1, 1, 0, 0, 1))
FACTORS = ("estimators = scce\ndgp = d\n[dgp d]\nbeta = 1, 1\ntime.f1 = normal(0, 1)\ntime.f2 = normal(0, 1)\n"
           + "".join(f"unit.{name} = normal({mean}, 1)\n" for name, mean in LOADINGS)
           + "x1 = b1*f1 + b2*f2 + normal(0, 1)\nx2 = c1*f1 + c2*f2 + normal(0, 1)\nu = a1*f1 + a2*f2 + ")
DESIGNS = {"sar": FACTORS + "sar(normal(0, 1), 0.5)\nneighbours = ring(2)",
           "cohorts": FACTORS + "normal(0, 1)\nobserved = t > 15*floor(4*(i - 1)/N)"}


def designs(bench: Bench) -> None:
    def peer(name: str, count: int) -> Timer:
        script = Path(__file__).with_name("numpy_designs.py")
        return lambda: float(call(sys.executable, script, name, count).stderr.split()[-2]) / count

    table("Two linear factors with SCCE, 100 x 100", "Design", "NumPy, us a replication", "scce", "Times NumPy's speed")
    for name, keys in DESIGNS.items():
        theirs, ours = bench.turns(peer(name, 1500), bench.engine(bench.config(100, 100, keys), 15000))
        row(name, f"{1e6 * median(theirs):.0f}", f"{1e6 * median(ours):.0f}", ratio(theirs, ours, ".1f"))
    tiny, small, large = (bench.config(units, 100, DESIGNS["sar"]) for units in (8, 1000, 10000))
    at_rest, *peaks = (peak_megabytes(*bench.command(config, 5)) for config in (tiny, small, large))
    table("SAR errors on ring(2) at T = 100: N = 10,000 over N = 1,000", "Time", "Memory beyond that at rest")
    slow, fast = bench.turns(bench.engine(large, 250), bench.engine(small, 2500))
    row(ratio(slow, fast), f"{(peaks[1] - at_rest) / (peaks[0] - at_rest):.1f}")
