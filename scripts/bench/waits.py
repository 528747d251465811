"""The long studies and the long fit, beside the release."""

import sys
from statistics import median

from timing import ROOT, Bench, Timer, Word, call, ratio, row, table, wall

LEVELS = """dgp = levels
estimators = gfe
[dgp levels]
beta = 1, 1
unit.a = normal(0, 2)
unit.b = normal(0, 2)
unit.c = normal(0, 2)
x1 = a + normal(0, 1)
x2 = b + normal(0, 1)
u = c + normal(0, 1)
"""


def studies(bench: Bench) -> None:
    table("Whole programs, one core", "Work", "Seconds", "Times the release's speed")
    for name, count in (("rivals", 35), ("juodis_weidner", 30), ("inference", 20)):
        config = ROOT / "configs" / f"{name}.ini"
        ours, before = bench.turns(bench.engine(config, count), bench.engine(config, count, released=True))
        row(f"{config.name}, for 1,000 replications", f"{1000 * median(ours):.0f}", ratio(before, ours))
    panel = bench.panel(100, 10000)
    ours, before = bench.turns(lambda: wall(*bench.fit(panel)), lambda: wall(*bench.fit(panel, True)))
    row("A fit at 100 x 10,000", f"{median(ours):.2f}", ratio(before, ours))


def large_ife(bench: Bench) -> None:
    def peer(isa: str) -> Timer:
        command: list[Word] = [sys.executable, ROOT / "scripts" / "rivals.py", "-N", 300, "-T", 300, "--factors", 6,
                               "--replications", 10]
        return lambda: float(call(*command, isa=isa).stdout.split()[0]) / 10

    table("ife on E1 at 300 x 300, R = 6", "Kernels", "NumPy, ms a replication", "scce", "Times NumPy's speed")
    config = bench.config(300, 300, "estimators = ife\nfactors = 6")
    for isa in bench.offered("avx512", "avx2"):
        theirs, ours = bench.turns(peer(isa), bench.engine(config, 100, isa))
        row(isa, f"{1e3 * median(theirs):.3g}", f"{1e3 * median(ours):.3g}", ratio(theirs, ours, ".1f"))


def large_gfe(bench: Bench) -> None:
    """The search differs from panel to panel, so each time is a mean over some."""
    few, many = bench.turns(bench.engine(bench.config(2000, 20, LEVELS), 20),
                            bench.engine(bench.config(20000, 20, LEVELS), 3))
    table("gfe on units of many levels, T = 20", "Seconds a replication at N = 2,000", "At 20,000", "Ratio")
    row(f"{median(few):.3f}", f"{median(many):.2f}", ratio(many, few, ".1f"))


def waits(bench: Bench) -> None:
    studies(bench)
    large_ife(bench)
    large_gfe(bench)
