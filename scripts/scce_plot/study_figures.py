"""The fixed figures of a study."""

import subprocess
from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullLocator

from .cells import fullest_variant, one_experiment, one_series, read_cells, with_variant
from .csv_files import parse_csv
from .curves import BAND, COLOURS, curve, mark_failures, name_of, size_axis, size_series, style, titled_panels
from .page import Page, literal
from .results_file import is_hdf5, read_row, scce_program
from .rows import BadInput, Options, distinct, grouped, having


def accuracy(page: Page, options: Options) -> None:
    cells = [{**cell, "bias": abs(cell["bias"])} for cell in read_cells(options)]
    names = options.experiment or distinct(cells, "experiment")[:2]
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
            axes.set(ylabel=heading, ylim=(0, None), title=f"{name_of(chosen[0])}, {chosen[0]['estimator'].upper()}")
    page.note = BAND


def log_scale(axes: Any) -> None:
    axes.set_yscale("log")
    axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_locator=NullLocator())


def estimators(page: Page, options: Options) -> None:
    cells = one_experiment(read_cells(options), options)
    variant = fullest_variant(cells, options)
    cells = with_variant(cells, variant)
    names = distinct(cells, "estimator")
    across, groups = size_series(cells)
    for axes, own in titled_panels(page, groups, "RMSE"):
        for (name,), line in grouped(own, "estimator").items():
            curve(axes, line, across, "rmse", name.upper(), names.index(name))
        size_axis(axes, own, across)
    log_scale(page.figure.axes[0])
    page.title, page.note = name_of({**cells[0], "variant": variant}), BAND


def rivals(page: Page, options: Options) -> None:
    every = read_cells(options)
    chosen = options.estimator.split(",") if options.estimator else distinct(every, "estimator")
    cells = [cell for name in chosen for cell in having(every, "estimator", name.strip())]
    lines = list(grouped(cells, "estimator", "variant"))
    panels = {}
    for name in options.experiment or distinct(cells, "experiment"):
        across, groups = size_series(having(cells, "experiment", name))
        panels.update({literal(name) + f", {label}" * (len(groups) > 1 or across == "T"): (across, own)
                       for label, own in groups.items()})
    for axes, (across, own) in titled_panels(page, panels, "RMSE"):
        for (name, variant), line in grouped(own, "estimator", "variant").items():
            curve(axes, line, across, "rmse", literal(f"{name.upper()} {variant}".strip()),
                  lines.index((name, variant)))
        size_axis(axes, own, across)
    log_scale(page.figure.axes[0])
    page.note = BAND


def published(page: Page, options: Options) -> None:
    done = subprocess.run([scce_program(), "compare", "--format", "csv", "--", options.file, *options.published],
                          capture_output=True, text=True)
    if done.returncode:
        raise BadInput(done.stderr.strip())
    rows = [row for row in parse_csv(done.stdout, "rmse", "published_rmse") if row["rmse"]]
    if not rows:
        raise BadInput("no published cell is identified")
    level, ratio = page.panels(2, share=False)
    cells = {cell["rmse"]: cell for cell in read_cells(options)} if is_hdf5(options.file) else {}
    for row in rows:
        cell = cells.get(row.number("rmse"))
        if cell:
            mark_failures(level, row.number("published_rmse"), cell["rmse"], cell["failed"], cell["replications"])
    if "PARTIAL: the study is running" in done.stderr:
        options.cautions = ["PARTIAL: the study is running or was interrupted."]
    for index, ((name,), own) in enumerate(grouped(rows, "experiment").items()):
        theirs, ours = (np.array([row.number(key) for row in own]) for key in ("published_rmse", "rmse"))
        look = {**style(index), "linestyle": "", "markersize": 3, "alpha": 0.8, "zorder": -index}
        level.plot(theirs, ours, label=literal(name), **look)
        ratio.plot(theirs, ours / theirs, **look)
    ends = [extreme(row.number("published_rmse") for row in rows) for extreme in (min, max)]
    level.plot(ends, ends, color="0.4", linewidth=0.8, label="Equal")
    ratio.axhline(1, color="0.4", linewidth=0.8)
    level.set(xscale="log", yscale="log", xlabel="Published RMSE", ylabel="Our RMSE")
    ratio.set(xscale="log", xlabel="Published RMSE", ylabel="Our RMSE over the published")
    page.title = "SCCE against Maschmann and Westerlund"


def normal(page: Page, options: Options) -> None:
    cells = [cell for cell in one_series(one_experiment(read_cells(options), options), options) if cell["sd"] > 0]
    if not cells or "row_estimate" not in cells[0]:
        raise BadInput("this needs the single replications: at least two, and keep = replications")
    cells.sort(key=lambda cell: cell["N"] * cell["T"])
    shown = [cells[index] for index in sorted({0, len(cells) // 2, len(cells) - 1})]
    grid = np.linspace(-4.5, 4.5, 181)
    for axes, cell in zip(page.panels(len(shown)), shown):
        slopes = read_row(options.file, cell["row_estimate"])
        scores = (slopes[np.isfinite(slopes)] - cell["beta"]) / cell["sd"]
        if len(scores) != cell["replications"] - cell["failed"] or abs(scores.std(ddof=1) - 1) > 1e-6:
            raise BadInput("its replications are damaged; running the study again repairs them")
        failures = f", {cell['failed']} failed" if cell["failed"] else ""
        edges = np.linspace(min(-4.5, scores.min()), max(4.5, scores.max()), 37)
        axes.hist(scores, edges, density=True, color=COLOURS[5], label="Estimates")
        axes.plot(grid, [NormalDist().pdf(z) for z in grid], color="black", linewidth=1.2, label="N(0, 1)")
        axes.set(title=f"N = {cell['N']}, T = {cell['T']}{failures}", xlabel="Error over its standard deviation")
    page.figure.axes[0].set_ylabel("Density")
    page.title = f"{name_of(cells[0])}, {cells[0]['estimator'].upper()}"
