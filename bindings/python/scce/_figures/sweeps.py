"""A statistic against any size or parameter, with a panel for each of the other sizes."""

import math
from typing import Any, Dict, Iterator, List, Optional, Tuple

from .._errors import ScceError
from .cells import (NO_ESTIMATOR, asked_for, has_estimate, intervals_in, measures_in, note_cautions, note_other_terms,
                    of_one_term, one_experiment, one_variant, read_cells, read_summary, with_intervals)
from .curves import (BAND, curve, is_diagonal, name_of, size_axis, size_label, size_series, term_of, title_of,
                     titled_panels)
from .page import Page, literal
from .rows import Options, Row, Rows, distinct, grouped, having

REFERENCE_LINE: Dict[str, Any] = {"color": "0.4", "linewidth": 0.8, "linestyle": "--"}
ACRONYMS = ("adf", "cd")


def short(column: str) -> str:
    return column[len("param."):] if column.startswith("param.") else column


def varying(cells: Rows) -> List[str]:
    """The columns that the cells can be drawn against, parameters first."""
    names = [name for name in cells[0] if name.startswith("param.")] + ["pi", "factor_sd", "T", "N", "J", "degree"]
    names += [name for name in ("R", "average_lags") if name in cells[0]]
    return [name for name in names if len({cell[name] for cell in cells if math.isfinite(cell[name])}) > 1]


def choose_axis(cells: Rows, options: Options, default: Optional[str] = None) -> str:
    if options.against is None:
        return default or size_series(cells)[0]
    wanted = {"knots": "J", "factors": "R"}.get(options.against, options.against)
    known = varying(cells)
    for matches in (lambda name: name == wanted, lambda name: short(name) == wanted,
                    lambda name: wanted.lower() in (name.lower(), short(name).lower())):
        for name in filter(matches, known):
            return name
    raise ScceError(f"'{options.against}' does not vary in {cells[0]['experiment']}; "
                    + (f"choose among {', '.join(dict.fromkeys(map(short, known)))}"
                       if known else "nor does anything else"))


def along(cells: Rows, x: str) -> Rows:
    """Takes x out of the variants' labels, so that the cells of one curve have one label."""
    def rest(cell: Row) -> str:
        return " ".join(word for word in cell["variant"].split()
                        if not word.startswith(f"{short(x)}=") or math.isnan(cell[x]))
    return [{**cell, "variant": rest(cell)} for cell in cells]


def other_sizes(cells: Rows, x: str) -> Dict[str, Rows]:
    """The cells by the sizes that stay fixed along a curve."""
    groups: Dict[str, Rows] = {}
    for cell in sorted(cells, key=lambda cell: (cell["N"], cell["T"])):
        if x == "N" or (x == "T" and is_diagonal(cells)):
            label = size_label(cell, "T")
        else:
            label = ", ".join(f"{name} = {cell[name]}" for name in "NT" if name != x)
        groups.setdefault(label, []).append(cell)
    return groups


def label_axis(axes: Any, cells: Rows, x: str) -> None:
    if x in ("N", "T"):
        size_axis(axes, cells, x)
    else:
        axes.set_xlabel(literal(short(x)))


def by_estimator(page: Page, options: Options, column: str, heading: str) -> None:
    cells = one_experiment(read_cells(options), options)
    x = choose_axis(cells, options, next(iter(varying(cells)), None) if len(grouped(cells, "N", "T")) == 1 else None)
    cells = along(cells, x)
    cells = asked_for(cells, options)
    cells = cells if options.variant is None else having(cells, "variant", options.variant)
    if options.estimator is None:
        note_other_terms(cells, options)
    lines = list(grouped(cells, "label", "variant"))
    for axes, own in titled_panels(page, other_sizes(cells, x), heading):
        for (name, variant), line in grouped(own, "label", "variant").items():
            curve(axes, line, x, column, literal(f"{name} {variant}".strip()), lines.index((name, variant)))
        label_axis(axes, own, x)
        axes.axhline(0, **REFERENCE_LINE)
    page.title, page.note = literal(cells[0]["experiment"]) + term_of(cells[0]), BAND


def bias(page: Page, options: Options) -> None:
    by_estimator(page, options, "bias", "Bias")


def rmse(page: Page, options: Options) -> None:
    by_estimator(page, options, "rmse", "RMSE")


def by_interval(own: Rows, cells: Rows, options: Options) -> Iterator[Tuple[str, str, int, Rows]]:
    """Each curve of a panel: its kind of error, its label, its style, and its cells, which are one estimator's."""
    errors, estimators = intervals_in(cells, options), grouped(cells, "label")
    curves = [(name, se) for (name,), same in estimators.items() for se in errors
              if f"coverage_{se}" in measures_in(same, "coverage_")]
    for index, (name, se) in enumerate(curves):
        line = [cell for cell in own if cell["label"] == name]
        if line:
            yield se, literal(f"{name}, {se}") if len(estimators) > 1 else se, index, line


def title_of_all(cells: Rows) -> str:
    """Several estimators are named in the legend."""
    if len(distinct(cells, "label")) == 1:
        return title_of(cells[0])
    return name_of(max(cells, key=lambda cell: len(cell["variant"]))) + term_of(cells[0])


def coverage(page: Page, options: Options) -> None:
    cells = with_intervals(read_summary(options), "coverage_", "intervals; ask for them with se =", options)
    x = choose_axis(cells, options)
    cells = one_variant(along(cells, x), options)
    for axes, own in titled_panels(page, other_sizes(cells, x), "Coverage"):
        for se, label, index, line in by_interval(own, cells, options):
            curve(axes, line, x, f"coverage_{se}", label, index)
        label_axis(axes, own, x)
        axes.axhline(own[0]["level"], label="nominal", **REFERENCE_LINE)
    page.title, page.note = title_of_all(cells), BAND


def finish_rates(axes: Any, cell: Row) -> None:
    axes.axhline(1 - cell["level"], label="nominal size", **REFERENCE_LINE)
    axes.set_ylim(0, 1.03)


def tested_cells(rows: Rows, options: Options) -> Rows:
    """Those of one experiment that have a test. An estimator's tests are the same for each of its terms."""
    columns = measures_in(rows, "reject_")
    asked = asked_for(rows, options)
    asked = asked if options.term is None else having(asked, "term", options.term)
    cells = [cell for cell in asked if any(math.isfinite(cell[name]) for name in columns)]
    if not cells:
        raise ScceError(f"{'the cells asked for have' if columns else 'the study has'} no tests; "
                        "ask for them with tests = or alternatives =")
    note_cautions(of_one_term(rows, options, has_estimate), options)
    return [cell for (name,), own in grouped(having(cells, "experiment"), "estimator").items()
            for cell in (own if name == NO_ESTIMATOR else having(own, "term"))]


def caption_of_test(column: str, cell: Row, names_estimator: bool) -> str:
    name = column[len("reject_"):]
    if not cell["is_own"]:
        name = name.upper() if name in ACRONYMS else name.replace("_", "-").capitalize()
    if cell["estimator"] == NO_ESTIMATOR:
        return f"{name} test of {cell['term']}"
    return f"{name} test" + f", {cell['label']}" * names_estimator


def rejections(page: Page, options: Options, rows: Rows) -> None:
    """A panel for each test of each estimator, and of each variable. Estimators that were listed share theirs."""
    cells = tested_cells(rows, options)
    shared = [name for name in varying(cells) if name not in ("T", "N", "J", "degree")
              and all(math.isfinite(cell[name]) for cell in cells)]
    x = choose_axis(cells, options, next(iter(shared), "N" if len(distinct(cells, "T")) == 1 else None))
    overlaid = "," in (options.estimator or "")
    cells = [{**cell, "line": literal(" ".join(filter(None, [cell["label"] * overlaid, sizes, cell["variant"]])))}
             for sizes, own in other_sizes(along(cells, x), x).items() for cell in own]
    lines, several = distinct(cells, "line"), len(distinct(cells, "estimator")) > 1 and not overlaid
    tests: Dict[str, Tuple[str, Rows]] = {}
    for own in grouped(cells, "estimator", "term").values():
        for column in measures_in(own, "reject_"):
            tests.setdefault(caption_of_test(column, own[0], several), (column, []))[1].extend(own)
    for axes, (column, own) in titled_panels(page, tests, "Rejection rate"):
        for (label,), line in grouped(own, "line").items():
            curve(axes, line, x, column, label, lines.index(label))
        axes.sharex(page.figure.axes[0])
        label_axis(axes, cells, x)
        finish_rates(axes, own[0])
    page.title, page.note = literal(cells[0]["experiment"]), BAND


def offsets_of(cells: Rows, se: str) -> Dict[float, str]:
    """The column of each offset's rejection rate."""
    return {**{float(name.rsplit("_", 1)[1]): name for name in measures_in(cells, f"power_{se}_")}, 0: f"size_{se}"}


def t_power(page: Page, options: Options, rows: Rows) -> None:
    """Against the offset with a curve for each kind of error, or against a parameter with one for each offset."""
    cells = with_intervals(rows, "power_", "t tests; ask for them with alternatives =", options)
    x = "offset" if options.against in (None, "offset", "alternatives") else choose_axis(cells, options)
    cells = one_variant(along(cells, x), options)
    styles: Dict[str, int] = {}
    for axes, own in titled_panels(page, other_sizes(cells, x), "Rejection rate"):
        drawn = set()
        for se, label, index, line in by_interval(own, cells, options):
            rate, offsets = f"size_{se}", offsets_of(cells, se)
            if x == "offset":
                curve(axes, [{**line[0], x: offset, rate: line[0][name], f"{rate}_mcse": line[0][f"{name}_mcse"]}
                             for offset, name in offsets.items()], x, rate, label, index)
            elif line[0]["label"] not in drawn:
                drawn.add(line[0]["label"])
                for offset, name in sorted(offsets.items()):
                    words = f"{label}, {offset:+g}" if offset else f"{label}, size"
                    curve(axes, line, x, name, words, styles.setdefault(words, len(styles)))
        label_axis(axes, own, x)
        finish_rates(axes, own[0])
    page.title, page.note = f"{title_of_all(cells)}: t tests", BAND


def power(page: Page, options: Options) -> None:
    rows = read_summary(options)
    cells = asked_for(rows, options)
    cells = cells if options.term is None else having(cells, "term", options.term)
    of_t_tests = options.se or options.against in ("offset", "alternatives") or (
        measures_in(cells, "power_") and not measures_in(cells, "reject_"))
    (t_power if of_t_tests else rejections)(page, options, rows)
