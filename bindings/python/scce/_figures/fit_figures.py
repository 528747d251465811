"""The figures of a fit."""

import math
import re
from typing import List

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._errors import ScceError
from .csv_files import read_csv
from .curves import COLOURS, style
from .page import Page, literal
from .rows import Options, grouped, having


def over_time(page: Page, options: Options, heading: str) -> None:
    rows = read_csv(options.file, "time")
    labels = [row["time"] for row in rows]
    names = [name for name in rows[0] if name and name != "time" and any(re.search(r"\d", row[name]) for row in rows)]
    if not names:
        raise ScceError("no column but time holds numbers")
    try:
        times: List[float] = [row.number("time") for row in rows]
        ticks = []
    except ScceError:
        times, ticks = list(range(len(rows))), list(range(0, len(rows), math.ceil(len(rows) / 4)))
    for axes, name in zip(page.panels(len(names), share=False), names):
        axes.plot(times, [row.number(name) for row in rows], color=COLOURS[0], linewidth=1.2)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.set(title=literal(name), xlabel="Time", ylabel=heading)
        if ticks:
            axes.set_xticks(ticks)
            axes.set_xticklabels([literal(labels[tick]) for tick in ticks], rotation=30, ha="right")


def averages(page: Page, options: Options) -> None:
    over_time(page, options, "Cross-sectional average")


def factors(page: Page, options: Options) -> None:
    over_time(page, options, "Estimated factor")
    page.note = "Factors are identified only up to a rotation, which includes their signs."


def knots(page: Page, options: Options) -> None:
    rows = [row for row in read_csv(options.file, "estimator", "term", "J", "estimate", "ci_low", "ci_high", "level")
            if math.isfinite(row.number("estimate"))]
    chosen = [row for row in rows if row.get("knots", "").lower() == "auto" and row["J"]]
    rows = [row for row in rows if row not in chosen]
    if not any(row["J"] for row in rows):
        raise ScceError("no estimate uses a spline with fixed knots; give scce fit a list such as --knots 0,1,2,3")
    sieved = having([row for row in rows if row["J"]], "estimator", options.estimator)
    terms = grouped(having(sieved, "term", options.term) if options.term else sieved, "term")
    for axes, ((term,), own) in zip(page.panels(len(terms), share=False), terms.items()):
        count, slope, low, high = np.array(sorted(
            [row.number(key) for key in ("J", "estimate", "ci_low", "ci_high")] for row in own)).T
        axes.plot(count, slope, label=own[0]["estimator"].upper(), **style(0))
        axes.fill_between(count, low, high, color=COLOURS[0], alpha=0.2,
                          label=f"{100 * own[0].number('level'):g}% interval")
        for row in rows:
            if row["estimator"].lower() == "ccep" and row["term"] == term:
                axes.axhline(row.number("estimate"), color=COLOURS[1], linestyle="--", label="CCEP")
        for row in chosen:
            if row["estimator"] == own[0]["estimator"] and row["term"] == term:
                axes.axvline(row.number("J"), color="0.4", linestyle=":", label="auto")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.set(title=literal(term), xlabel="Knots J", ylabel="Estimate")
