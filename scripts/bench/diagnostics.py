"""What the tests of a panel add to a fit."""

from statistics import median

from timing import Bench, Timer, Word, peak_megabytes, ratio, row, table, wall

# So few draws leave out nearly all of CIPS's simulation.
TESTS: list[Word] = ["--tests", "homogeneity,homogeneity_hac,cd_star,cips"]
FEW_DRAWS: list[Word] = ["--null-draws", 19]


def diagnostics(bench: Bench) -> None:
    def timer(*command: Word) -> Timer:
        return lambda: wall(*command)

    table("scce fit with all four tests", "N x T", "Seconds without", "With them, times that",
          "CIPS's simulation, seconds", "Peak MB without", "With them")
    for units, periods in ((300, 300), (10000, 30)):
        fit = bench.fit(bench.panel(units, periods))
        plain, tested = bench.turns(timer(*fit), timer(*fit, *TESTS, *FEW_DRAWS), more=3)
        whole, = bench.turns(timer(*fit, *TESTS))
        row(f"{units:,} x {periods:,}", f"{median(plain):.3f}", ratio(tested, plain),
            f"{median(whole) - median(tested):.2f}", f"{peak_megabytes(*fit):.0f}",
            f"{peak_megabytes(*fit, *TESTS, *FEW_DRAWS):.0f}")
