"""The fixed figures of a study."""

import csv
import os
import subprocess
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullLocator

from .._errors import ScceError
from .._results_file import is_hdf5
from .cells import (asked_for, fullest_variant, has_estimate, note_cautions, note_other_terms, of_one_term,
                    one_experiment, one_series, read_cells, read_summary, with_variant)
from .csv_files import parse_csv, read_csv
from .curves import BAND, curve, mark_failures, name_of, size_axis, size_series, style, term_of, title_of, titled_panels
from .page import Page, literal
from .rows import Options, Rows, distinct, grouped, having
from .sources import scce_program


def accuracy(page: Page, options: Options) -> None:
    cells = [{**cell, "bias": abs(cell["bias"])} for cell in read_cells(options)]
    names = options.experiment or distinct(asked_for(cells, options), "experiment")[:2]
    grid = page.panels(2 * len(names), 2, share=False)
    styles = {label: index for index, label in enumerate(size_series(cells)[1])}
    for name in names:
        chosen = one_series(having(cells, "experiment", name), options)
        across, lines = size_series(chosen)
        for measure, heading in (("bias", "Absolute bias"), ("rmse", "RMSE")):
            axes = next(grid)
            for label, line in lines.items():
                curve(axes, line, across, measure, label, styles.setdefault(label, len(styles)))
            size_axis(axes, chosen, across)
            axes.set(ylabel=heading, ylim=(0, None), title=title_of(chosen[0]))
    page.note = BAND


def log_scale(axes: Any, cells: Rows) -> None:
    """Unless that would hide an estimator that makes no error."""
    if not all(cell["rmse"] for cell in cells):
        return
    axes.set_yscale("log")
    axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_locator=NullLocator())


def estimators(page: Page, options: Options) -> None:
    cells = one_experiment(read_cells(options), options)
    variant = fullest_variant(cells, options)
    cells = with_variant(cells, variant)
    note_other_terms(cells, options)
    names = distinct(cells, "label")
    across, groups = size_series(cells)
    for axes, own in titled_panels(page, groups, "RMSE"):
        for (name,), line in grouped(own, "label").items():
            curve(axes, line, across, "rmse", literal(name), names.index(name))
        size_axis(axes, own, across)
    log_scale(page.figure.axes[0], cells)
    page.title, page.note = name_of({**cells[0], "variant": variant}) + term_of(cells[0]), BAND


def rivals(page: Page, options: Options) -> None:
    cells = asked_for(read_cells(options), options)
    if not options.estimator:
        note_other_terms(cells, options)
    order = grouped(cells, "label")
    lines = [line for own in order.values() for line in grouped(own, "label", "variant")]
    panels = {}
    for name in options.experiment or distinct(cells, "experiment"):
        across, groups = size_series(having(cells, "experiment", name))
        for label, own in groups.items():
            panels[literal(name) + term_of(own[0]) + f", {label}" * (len(groups) > 1 or across == "T")] = across, own
    for axes, (across, own) in titled_panels(page, panels, "RMSE"):
        for (name, variant), line in grouped(own, "label", "variant").items():
            curve(axes, line, across, "rmse", literal(f"{name} {variant}".strip()), lines.index((name, variant)))
        size_axis(axes, own, across)
    log_scale(page.figure.axes[0], cells)
    page.note = BAND


def published_title(options: Options) -> str:
    """A table without keys of its own is in the form of the paper's."""
    try:
        described = {name.lower(): words for path in options.published
                     for name, words in read_csv(path, "rmse")[0].items()}
    except (ScceError, csv.Error):  # scce reads more kinds of files than CSV
        return "This study against the published numbers"
    if described.get("source") or described.get("keys"):
        return literal(f"This study against {described.get('source') or 'the published numbers'}")
    return "SCCE against Maschmann and Westerlund"


def published(page: Page, options: Options) -> None:
    done = subprocess.run([scce_program(), "compare", "--format", "csv", "--", options.file, *options.published],
                          capture_output=True, text=True)
    if done.returncode:
        raise ScceError(done.stderr.strip())
    rows = [row for row in parse_csv(done.stdout, "rmse", "published_rmse") if row["rmse"]]
    if not rows:
        raise ScceError("no published cell is identified")
    level, ratio = page.panels(2, share=False)
    every = read_summary(options) if os.path.isfile(options.file) and is_hdf5(options.file) else []
    if every:
        note_cautions(of_one_term(every, options, has_estimate), options)
    cells = {cell["rmse"]: cell for cell in every if has_estimate(cell)}
    for row in rows:
        cell = cells.get(row.number("rmse"))
        if cell:
            mark_failures(level, row.number("published_rmse"), cell["rmse"], cell["failed"], cell["replications"])
    if "PARTIAL: the study is running" in done.stderr:
        options.cautions = ["PARTIAL: the study is running or was interrupted."]
    keys = [key for key in ("experiment", "estimator", "term") if key in rows[0]]
    for index, (names, own) in enumerate(grouped(rows, *keys).items()):
        theirs, ours = (np.array([row.number(key) for row in own]) for key in ("published_rmse", "rmse"))
        look = {**style(index), "linestyle": "", "markersize": 3, "alpha": 0.8, "zorder": -index}
        level.plot(theirs, ours, label=literal(" ".join(names) or "Cells"), **look)
        ratio.plot(theirs, ours / theirs, **look)
    ends = [extreme(row.number("published_rmse") for row in rows) for extreme in (min, max)]
    level.plot(ends, ends, color="0.4", linewidth=0.8, label="Equal")
    ratio.axhline(1, color="0.4", linewidth=0.8)
    level.set(xscale="log", yscale="log", xlabel="Published RMSE", ylabel="Our RMSE")
    ratio.set(xscale="log", xlabel="Published RMSE", ylabel="Our RMSE over the published")
    page.title = published_title(options)
