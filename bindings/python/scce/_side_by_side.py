"""Several fits in one table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _library
from ._fit import FitResults, Printed
from ._messages import in_python_spelling
from ._request import spell_option


class SideBySide(Printed):
    """The table that `scce fit --and` prints."""

    def as_markdown(self) -> str:
        return self._reports["markdown"]


def entries_of(fit: FitResults) -> _library.Table:
    if not isinstance(fit, FitResults):
        raise TypeError(f"each fit must come from scce.fit, and not be a {type(fit).__name__}")
    if "entries" not in fit._found.tables:
        raise ValueError("an earlier release saved this fit, without what the table needs; fit it again")
    entries = dict(fit._found.tables["entries"])
    entries["text"] = np.array([in_python_spelling(words) if part == "note" else words
                                for part, words in zip(entries["part"], entries["text"])], object)
    return entries


def side_by_side(fits: FitResults | Iterable[FitResults] | Mapping[str, FitResults], *more: FitResults,
                 stars: bool = False, digits: int | None = None, below: str | Sequence[str] = "se",
                 title: str | None = None, rename: Mapping[str, str] | None = None) -> SideBySide:
    """Sets fits side by side, with a column for each of their estimators and knot rules.

    Args:
        fits, more: the fits; or a dictionary, whose keys become the headings.
        stars: whether to mark p-values under 0.1, 0.05 and 0.01.
        digits: the decimals; by default 3, or as many as a standard error needs.
        below: what stands under an estimate: any of "se", "ci" and "p".
        title: of the table.
        rename: what to call regressors and outcomes, as in {"x1": "Income"}.
    """
    listed: Any = [fits] if isinstance(fits, FitResults) else fits
    labelled = list(listed.items()) if isinstance(listed, Mapping) else [("", fit) for fit in listed]
    given = {"stars": stars, "digits": digits, "below": below, "title": title}
    settings = {name: spell_option(name, value) for name, value in given.items() if value is not None}
    settings.update({f"rename.{name}": str(label) for name, label in (rename or {}).items()})
    columns = [(str(label), entries_of(fit)) for label, fit in [*labelled, *(("", fit) for fit in more)]]
    return SideBySide(_library.line_up(columns, settings))
