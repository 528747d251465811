"""Interactive fixed effects on a panel with gaps."""

import sys
from statistics import median

from timing import ROOT, Bench, Timer, Word, call, ratio, row, table

REGRESSOR = ("unit.{1}1 = normal(0, 1)\nunit.{1}2 = normal(0, 1)\nunit.{1}3 = normal(1, 1)\nunit.{1}4 = normal(1, 1)\n"
             "x{0} = 0.6*(exp({1}1)*f1*f2^2 + {1}2*exp(f2)) + 0.4*sin({1}3*f1 + exp({1}4)*f1*f2) + normal(0, 1)\n")
E1_WITH_GAPS = ("[dgp d]\nbeta = 1, 1\n"
                + "".join(f"{name} = normal(0, 1)\n" for name in "time.f1 time.f2 unit.a1 unit.a2 unit.a3".split())
                + REGRESSOR.format(1, "b") + REGRESSOR.format(2, "c")
                + "u = a1*f1 + a2*f1*f2 + (f1 - a3)^2/2 + normal(0, 1)\nobserved = bernoulli(0.8)")


def gaps(bench: Bench) -> None:
    """Both go from the same two starts. NumPy stops when its step is 1e-8, which leaves it further off than scce."""
    def peer(size: int, count: int) -> Timer:
        command: list[Word] = [sys.executable, ROOT / "scripts" / "rivals.py", "-N", size, "-T", size, "--factors", 3,
                               "--replications", count, "--missing", "0.2"]
        return lambda: float(call(*command).stdout.split()[0]) / count

    table("ife on E1 with a fifth of the cells missing, R = 3", "N x T", "NumPy, ms a replication", "scce",
          "Times NumPy's speed")
    for size, count in ((50, 60), (100, 40)):
        config = bench.config(size, size, f"estimators = ife\nfactors = 3\ndgp = d\n{E1_WITH_GAPS}")
        theirs, ours = bench.turns(peer(size, count), bench.engine(config, 10 * count))
        row(f"{size} x {size}", f"{1e3 * median(theirs):.3g}", f"{1e3 * median(ours):.3g}", ratio(theirs, ours, ".1f"))
