"""Curves of Monte Carlo results, with their bands and their failures."""

import math
import re
from typing import Any, Iterator, Tuple

import numpy as np
from matplotlib.ticker import NullLocator

from .page import Page, literal
from .rows import Row, Rows, distinct, grouped

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ too, for print.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = "os^DvP*X"
DASHES = ["-", "--", "-."]
BAND = "Bands are two Monte Carlo standard errors on each side."


def style(index: int) -> Row:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)], "markersize": 4,
            "linestyle": DASHES[index // len(COLOURS) % len(DASHES)]}


def term_of(cell: Row) -> str:
    """A title's ending. The first slope goes without saying."""
    return "" if cell["term"] == "x1" else f", {cell['term']}"


def name_of(cell: Row) -> str:
    return literal(f"{cell['experiment']} {cell['variant']}".strip())


def title_of(cell: Row) -> str:
    return f"{name_of(cell)}, {cell['label']}{term_of(cell)}"


def mark_failures(axes: Any, x: float, y: float, failed: float, replications: float) -> None:
    if failed > 0:
        axes.plot(x, y, "o", markersize=10, markerfacecolor="none", color="black", label="Some failed")
        axes.annotate(f"{failed:.0f}/{replications:.0f}", (x, y), xytext=(0, 7), textcoords="offset points",
                      ha="center", fontsize=6)


def curve(axes: Any, cells: Rows, x: str, y: str, label: str, index: int) -> None:
    """Cells that have no x, such as CCEP's knots, give a level line."""
    of_measure = re.fullmatch(r"(?:coverage|reject|size)(_.*)|power(_.*)_[^_]*", y)
    measure = of_measure[1] or of_measure[2] if of_measure else ""
    cells = [cell for cell in cells if math.isfinite(cell[y])]
    if cells and math.isnan(cells[0][x]):
        axes.axhline(cells[0][y], color=style(index)["color"], linestyle=":", label=label)
    if not cells or math.isnan(cells[0][x]):
        return
    for cell in cells:
        mark_failures(axes, cell[x], cell[y], cell[f"failed{measure}"], cell[f"replications{measure}"])
    points = np.array(sorted((cell[x], cell[y], cell.get(f"{y}_mcse", 0)) for cell in cells)).T
    axes.plot(points[0], points[1], label=label, linewidth=1.2, **style(index))
    axes.fill_between(points[0], points[1] - 2 * points[2], points[1] + 2 * points[2],
                      color=style(index)["color"], alpha=0.2, linewidth=0)


def size_axis(axes: Any, cells: Rows, name: str) -> None:
    sizes = sorted(distinct(cells, name))
    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    shown = sizes[:: math.ceil(len(sizes) / 6)]
    axes.set_xticks(shown)
    axes.set_xticklabels(map(str, shown))
    axes.set_xlabel(name)


def is_diagonal(cells: Rows) -> bool:
    """Whether T follows from N, as with T = N."""
    return len(distinct(cells, "N")) > 1 and all(cell.get("T_rule") for cell in cells)


def size_label(cell: Row, name: str) -> str:
    rule = cell.get("T_rule") if name == "T" else None
    return literal(f"{name} = {rule or cell[name]}")


def size_series(cells: Rows) -> Tuple[str, Any]:
    """The size that runs across, and the cells of each curve by its label."""
    if is_diagonal(cells):
        return "N", {size_label(own[0], "T"): own for own in grouped(cells, "T_rule").values()}
    return "T", {size_label(own[0], "N"): own for _, own in sorted(grouped(cells, "N").items())}


def titled_panels(page: Page, groups: Any, label: str) -> Iterator[Tuple[Any, Any]]:
    for axes, (title, own) in zip(page.panels(len(groups)), groups.items()):
        axes.set(title=title, ylabel=label if axes.get_subplotspec().is_first_col() else "")
        yield axes, own
