"""The cells of a study."""

import math
from typing import Callable, List, Set

from .._errors import ScceError
from .rows import Options, Row, Rows, distinct, grouped, having

# The estimator of the rows that hold a test of the panel, whose term is the variable tested.
NO_ESTIMATOR = "none"


def read_summary(options: Options) -> Rows:
    """Each row also has `label`, its estimator's name in a figure: as the user typed it, or a built-in's acronym."""
    columns, own, _ = options.read()
    rows = [dict(zip(columns, values)) for values in zip(*(column.tolist() for column in columns.values()))]
    for row in rows:
        row["is_own"] = row["estimator"] in own
        row["label"] = row["estimator"] if row["is_own"] else row["estimator"].upper()
    return rows


def has_estimate(cell: Row) -> bool:
    return math.isfinite(cell["rmse"])


def asked_for(rows: Rows, options: Options) -> Rows:
    """The rows of the experiments and the estimators that were named, and of any if none was."""
    if options.experiment:
        rows = [row for name in options.experiment for row in having(rows, "experiment", name)]
    if options.estimator:
        rows = [row for name in options.estimator.split(",") for row in having(rows, "estimator", name.strip())]
    return rows


def usual_term(cells: Rows) -> str:
    """The one that most estimators have; among equals x1, or else the first."""
    terms = grouped(cells, "term")
    return str(max(terms, key=lambda term: (len(distinct(terms[term], "estimator")), term == ("x1",)))[0])


def of_one_term(rows: Rows, options: Options, drawable: Callable[[Row], bool]) -> Rows:
    """Without --term each experiment has its own, chosen among the cells that the figure could draw."""
    asked = asked_for(rows, options)
    if options.term is not None:
        return having(rows, "term", having(asked, "term", options.term)[0]["term"])
    wanted = grouped(list(filter(drawable, asked)), "experiment")
    terms = {name: usual_term(wanted.get(name, own)) for name, own in grouped(rows, "experiment").items()}
    return [row for row in rows if row["term"] == terms[(row["experiment"],)]]


def note_cautions(cells: Rows, options: Options) -> None:
    """Leaves in `options.cautions` what any figure of these cells must say."""
    lost = sum(cell["identified"] and not has_estimate(cell) for cell in cells if cell["estimator"] != NO_ESTIMATOR)
    options.cautions = [f"PARTIAL: one shard, with {cells[0]['replications']} replications."] * cells[0]["partial"]
    options.cautions += [f"Every replication failed in {lost} of the study's cells, which are not drawn."] * (lost > 0)


def estimated(rows: Rows, options: Options, drawable: Callable[[Row], bool] = has_estimate) -> Rows:
    """The cells of one term that have an estimate. Each also has `unlike`: its experiment's estimators that lack it."""
    if all(row["estimator"] == NO_ESTIMATOR for row in asked_for(rows, options)):
        raise ScceError("tests of the panel have no estimates; the figure 'power' draws them")
    rows = [row for row in rows if row["estimator"] != NO_ESTIMATOR]
    cells = of_one_term(rows, options, drawable)
    note_cautions(cells, options)
    if not any(map(has_estimate, cells)):
        raise ScceError("no cell has an estimate")
    everyone, present = grouped(rows, "experiment"), grouped(cells, "experiment", "label")
    unlike = {name: [label for label in distinct(own, "label") if (name, label) not in present]
              for (name,), own in everyone.items()}
    return [{**cell, "unlike": unlike[cell["experiment"]]} for cell in cells if has_estimate(cell)]


def read_cells(options: Options) -> Rows:
    return estimated(read_summary(options), options)


def note_other_terms(cells: Rows, options: Options) -> None:
    """A figure that compares estimators names those that it cannot show."""
    for (experiment, term), own in grouped(cells, "experiment", "term").items():
        absent = own[0]["unlike"]
        if absent:
            names = ", ".join(absent[:5]) + f" and {len(absent) - 5} more" * (len(absent) > 5)
            options.cautions.append(f"Not drawn in {experiment}, for lack of the term {term}: {names}.")


def one_experiment(cells: Rows, options: Options) -> Rows:
    """The one asked for, or the first that has the estimator asked for."""
    name = options.experiment[0] if options.experiment else asked_for(cells, options)[0]["experiment"]
    return having(cells, "experiment", name)


def one_series(cells: Rows, options: Options) -> Rows:
    return having(having(cells, "estimator", options.estimator), "variant", options.variant)


def measures_in(cells: Rows, prefix: str) -> List[str]:
    return [name for name in cells[0] if name.startswith(prefix) and f"{name}_mcse" in cells[0]
            and any(math.isfinite(cell[name]) for cell in cells)]


def intervals_in(cells: Rows, options: Options) -> List[str]:
    found = [{"se": name[len("coverage_"):]} for name in measures_in(cells, "coverage_")]
    return distinct(found if options.se is None else having(found, "se", options.se.replace("-", "_")), "se")


def with_intervals(rows: Rows, prefix: str, what: str, options: Options) -> Rows:
    """The cells of the estimators listed, or of the first, that have such a column, and the interval asked for."""
    if not measures_in(rows, prefix):
        raise ScceError(f"the study has no {what}")
    prefixes = tuple(prefix + se for se in intervals_in(rows, options))
    columns = [name for name in measures_in(rows, prefix) if name.startswith(prefixes)]

    def drawable(cell: Row) -> bool:
        return any(math.isfinite(cell[name]) for name in columns)

    cells = list(filter(drawable, estimated(rows, options, drawable)))
    if not cells:
        raise ScceError(f"the cells asked for have no {what}")
    cells = one_experiment(cells, options)
    return asked_for(cells, options) if options.estimator else having(cells, "estimator")


def with_variant(cells: Rows, variant: str) -> Rows:
    """An estimator that lacks an option also lacks its word in the label, so it goes with every value.

    One that has options of its own is taken at their first values.
    """
    def keys(label: str) -> Set[str]:
        return {word.split("=")[0] for word in label.split() if "=" in word}

    wanted = set(variant.split())
    fitting = [cell for cell in cells if all(word in wanted or keys(word) - keys(variant)
                                             for word in cell["variant"].split())]
    first = {cell["estimator"]: cell["variant"] for cell in reversed(fitting)}
    return [cell for cell in fitting if cell["variant"] == first[cell["estimator"]]]


def fullest_variant(cells: Rows, options: Options) -> str:
    """The one asked for, or the first that no other extends."""
    if options.variant is not None:
        return str(having(cells, "variant", options.variant)[0]["variant"])
    labels = [set(label.split()) for label in {cell["variant"] for cell in cells}]
    return str(next(cell["variant"] for cell in cells if not any(set(cell["variant"].split()) < own for own in labels)))


def one_variant(cells: Rows, options: Options) -> Rows:
    """The one asked for, or the first; of several estimators, each one's that goes with it."""
    if len(distinct(cells, "estimator")) == 1:
        return having(cells, "variant", options.variant)
    return with_variant(cells, fullest_variant(cells, options))
