"""What the tests of a panel add to a fit."""

from statistics import median

from timing import Bench, Timer, Word, peak_megabytes, ratio, row, table, wall

TESTS: list[Word] = ["--tests", "homogeneity,homogeneity_hac,cd_star,cips"]

# CIPS's simulation cannot be left out, so its time for a few draws is reckoned from that for the usual number.
FEW_DRAWS, USUAL_DRAWS = 24, 1000


def diagnostics(bench: Bench) -> None:
    def timer(*command: Word) -> Timer:
        return lambda: wall(*command)

    table("scce fit with all four tests", "N x T", "Seconds without", "Times that, but for CIPS's simulation",
          "That simulation, seconds", "Peak MB without", "With them")
    for units, periods in ((300, 300), (10000, 30)):
        fit = bench.fit(bench.panel(units, periods))
        few = [*fit, *TESTS, "--null-draws", FEW_DRAWS]
        plain, tested = bench.turns(timer(*fit), timer(*few), more=3)
        whole, = bench.turns(timer(*fit, *TESTS))
        each = (median(whole) - median(tested)) / (USUAL_DRAWS - FEW_DRAWS)
        row(f"{units:,} x {periods:,}", f"{median(plain):.3f}",
            ratio([seconds - FEW_DRAWS * each for seconds in tested], plain), f"{USUAL_DRAWS * each:.2f}",
            f"{peak_megabytes(*fit):.0f}", f"{peak_megabytes(*few):.0f}")
