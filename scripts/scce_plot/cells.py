"""The cells of a results file."""

import math
from typing import List, Set

from .results_file import read_columns, require_sound
from .rows import BadInput, Options, Rows, having


def read_summary(options: Options) -> Rows:
    require_sound(options.file)
    columns = read_columns(options.file)
    return having([dict(zip(columns, values)) for values in zip(*columns.values())], "term", options.term)


def read_cells(options: Options) -> Rows:
    """Those that have an estimate. Leaves in `options.cautions` what any figure of the file must say."""
    every = read_summary(options)
    cells = [cell for cell in every if math.isfinite(cell["rmse"])]
    if not cells:
        raise BadInput("no cell has an estimate")
    lost = sum(cell["identified"] for cell in every) - len(cells)
    options.cautions = [f"PARTIAL: one shard, with {cells[0]['replications']} replications."] * cells[0]["partial"]
    options.cautions += [f"Every replication failed in {lost} of the study's cells, which are not drawn."] * (lost > 0)
    return cells


def one_experiment(cells: Rows, options: Options) -> Rows:
    return having(cells, "experiment", options.experiment[0] if options.experiment else None)


def one_series(cells: Rows, options: Options) -> Rows:
    return having(having(cells, "estimator", options.estimator), "variant", options.variant)


def measures_in(cells: Rows, prefix: str) -> List[str]:
    return [name for name in cells[0] if name.startswith(prefix) and not name.endswith("_mcse")
            and any(math.isfinite(cell[name]) for cell in cells)]


def asking_for(prefix: str, what: str, options: Options) -> Rows:
    cells = [cell for cell in read_cells(options) if measures_in([cell], prefix)]
    if not cells:
        raise BadInput(f"the study has no {what}")
    return one_experiment(cells, options)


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
