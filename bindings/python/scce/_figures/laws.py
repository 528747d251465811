"""The single replications of a few cells, against the law that they should follow."""

import math
from statistics import NormalDist
from typing import Any, Tuple

import numpy as np

from .._errors import ScceError
from .cells import intervals_in, one_experiment, one_series, read_cells, read_summary, with_intervals
from .curves import COLOURS, title_of
from .page import Page
from .rows import Options, Row, Rows

# A histogram reaches at least the first, and that of t statistics at most the second.
NEAR, FAR = 4.5, 10


def three_cells(cells: Rows) -> Rows:
    """The smallest, the middle and the largest."""
    if not cells or "row_estimate" not in cells[0]:
        raise ScceError("this needs the single replications: at least two that differ, and keep = replications")
    cells = sorted(cells, key=lambda cell: cell["N"] * cell["T"])
    return [cells[index] for index in sorted({0, len(cells) // 2, len(cells) - 1})]


def density(grid: Any, df: float) -> Any:
    if math.isinf(df):
        return np.exp(-grid**2 / 2) / math.sqrt(2 * math.pi)
    height = math.exp(math.lgamma((df + 1) / 2) - math.lgamma(df / 2)) / math.sqrt(df * math.pi)
    return height * (1 + grid**2 / df) ** (-(df + 1) / 2)


def implied_df(critical: float, level: float) -> float:
    """Of the t law that has this critical value, since a study stores the intervals and not their law."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    low, high = 0.1, 1e5

    def covered(df: float) -> float:
        return float(critical * weights @ density(critical * (nodes + 1) / 2, df))

    if covered(high) <= level:
        return math.inf
    for _ in range(50):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if covered(middle) < level else (low, middle)
    return high


def histogram(axes: Any, cell: Row, scores: Any, label: str, df: float, law: str) -> None:
    failed = cell["replications"] - len(scores)
    edges = np.linspace(min(-NEAR, scores.min()), max(NEAR, scores.max()), 37)
    grid = np.linspace(edges[0], edges[-1], 181)
    axes.hist(scores, edges, density=True, color=COLOURS[5], label=label)
    axes.plot(grid, density(grid, df), color="black", linewidth=1.2, label=law)
    axes.set_title(f"N = {cell['N']}, T = {cell['T']}" + f", {failed} failed" * (failed > 0))


def normal(page: Page, options: Options) -> None:
    cells = one_series(one_experiment(read_cells(options), options), options)
    shown = three_cells([cell for cell in cells if cell["sd"] > 0])
    for axes, cell in zip(page.panels(len(shown)), shown):
        slopes = options.read().values(cell["row_estimate"])
        scores = (slopes[np.isfinite(slopes)] - cell["beta"]) / cell["sd"]
        if len(scores) != cell["replications"] - cell["failed"] or abs(scores.std(ddof=1) - 1) > 1e-6:
            raise ScceError("its replications are damaged; running the study again repairs them")
        histogram(axes, cell, scores, "Estimates", math.inf, "N(0, 1)")
        axes.set_xlabel("Error over its standard deviation")
    page.figure.axes[0].set_ylabel("Density")
    page.title = title_of(shown[0])


def t_statistics(cell: Row, se: str, options: Options) -> Tuple[Any, float, float]:
    """And the critical value and degrees of freedom of their law. Lopsided intervals have none, and get the normal."""
    first = cell[f"row_{se}"]
    rows = np.array([options.read().values(row) for row in (cell["row_estimate"], first, first + 1, first + 2)])
    estimates, errors, low, high = rows[:, np.isfinite(rows).all(0) & (rows[1] > 0)]
    if not len(errors):
        raise ScceError(f"no {se} error is above 0 at N = {cell['N']}, T = {cell['T']}")
    scores = (estimates - cell["beta"]) / errors
    if not np.allclose(high - estimates, estimates - low, rtol=1e-6, atol=0):
        return scores, NormalDist().inv_cdf((1 + cell["level"]) / 2), math.inf
    critical = float(np.median((high - estimates) / errors))
    return scores, critical, implied_df(critical, cell["level"])


def t(page: Page, options: Options) -> None:
    cells = one_series(with_intervals(read_summary(options), "coverage_", "intervals; ask for them with se =", options),
                       options)
    se = intervals_in(cells, options)[0]
    shown, cut = three_cells([cell for cell in cells if math.isfinite(cell[f"coverage_{se}"])]), False
    for axes, cell in zip(page.panels(len(shown)), shown):
        scores, critical, df = t_statistics(cell, se, options)
        cut |= bool((abs(scores) > FAR).any())
        histogram(axes, cell, scores.clip(-FAR, FAR), "t statistics", df, "Their law")
        for side in (-1, 1):
            axes.axvline(side * critical, color="0.4", linewidth=0.8, linestyle="--", label="Critical values")
        law = "N(0, 1)" if math.isinf(df) else f"t({round(df, 1):g})"
        axes.set_xlabel(f"Against {law}: {np.mean(abs(scores) > critical):.1%} outside")
    page.figure.axes[0].set_ylabel("Density")
    page.title = f"{title_of(shown[0])}: the error over its {se} standard error"
    options.cautions += [f"The outer bars hold all that is beyond {FAR}."] * cut
