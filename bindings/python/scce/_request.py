"""From the arguments of a fit to the library's options and columns."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._columns import convert, convert_times, named_series, spell
from ._errors import ScceError
from ._library import Column, Table

USED_AS_NUMBERS = ("y", "x", "variables", "common", "averages_of")
CONDITIONS = ("where", "sample")
TAKE_VALUES = ("unit", "time", *USED_AS_NUMBERS, "sieve", "cluster", *CONDITIONS)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def spell_option(option: str, value: Any) -> str:
    if isinstance(value, (pd.DataFrame, Mapping)) or callable(value):
        raise TypeError(f"{option} cannot be a {type(value).__name__}")
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    return ",".join(spell_option(option, item) for item in value) if is_list(value) else spell(value)


def aligned(option: str, values: pd.Series, index: pd.Index) -> pd.Series:
    """In the data's order, and missing in the rows that it lacks."""
    names = list(values.index.names)
    if names != list(index.names) and set(names) == set(index.names) and len(set(names)) == len(names):
        values = values.reorder_levels(index.names)
    if values.index.equals(index):
        return values
    comparable = values.index.nlevels == index.nlevels and values.index.is_unique and index.is_unique
    if not comparable or not (values.index.isin(index).all() or index.isin(values.index).all()):
        raise ScceError(f"the index of {option} does not match the data's; to go by position, pass its to_numpy()")
    return values.reindex(index)


def split(option: str, value: Any, index: pd.Index) -> list[Any]:
    """An argument's items: names and formulas as texts, and values as series on the data's index."""
    if isinstance(value, pd.DataFrame):
        return [aligned(option, value.iloc[:, k], index) for k in range(value.shape[1])]
    if isinstance(value, Mapping):
        items = {name: split(option, values, index) for name, values in value.items()}
        if any(len(own) != 1 or isinstance(own[0], str) for own in items.values()):
            raise TypeError(f"a mapping in {option} must give the values of each name")
        return [own[0].rename(name) for name, own in items.items()]
    if not is_list(value):
        return [spell_option(option, value)]
    if isinstance(value, pd.Series) and (len(value) == len(index) or not all(isinstance(v, str) for v in value)):
        return [aligned(option, value, index)]
    if not hasattr(value, "shape"):
        value = list(value)
        are_names = option not in ("unit", "time", "cluster") and any(isinstance(part, str) for part in value)
        if len(value) != len(index) or are_names or any(map(is_list, value)):
            return [item for part in value for item in split(option, part, index)]
    if len(value) != len(index):
        if np.ndim(value) != 1 or np.asarray(value).dtype.kind in "fb":
            raise ScceError(f"{option} has {len(value)} values, and the data have {len(index)} rows")
        return [spell_option(option, item) for item in value]
    if np.ndim(value) == 2:
        return split(option, pd.DataFrame(np.asarray(value), index, getattr(value, "columns", None)).rename(
            columns=lambda name: name if isinstance(name, str) else None), index)
    return [pd.Series(value, index, name=getattr(value, "name", None))]


def mentions(formulas: str, name: str, compared: bool = True) -> bool:
    """Whether the name stands there as a whole word; perhaps other than in a test of equality or a factor."""
    word = rf"(?<![\w`\"'])`?{re.escape(name)}`?(?![\w`\"'])"
    if not compared:
        tested = rf"[=!]=\s*{word}|{word}\)?\s*([=!]=|(not\s+)?in\b)"
        factor = rf"\b(factor\(\s*|i(b\w+|b\(\w+\))?\.)(\w+[.(])?{word}"
        formulas = re.sub(f"{tested}|{factor}", " ", formulas, flags=re.IGNORECASE)
    return bool(re.search(word, formulas, re.IGNORECASE))


def with_gaps(values: Any, is_present: np.ndarray) -> Any:
    """Whole numbers stay whole."""
    if is_present.all():
        return values
    nullable = pd.array(values, "Int64") if values.dtype.kind == "i" else values
    return nullable.take(np.where(is_present, is_present.cumsum() - 1, -1), allow_fill=True)


def is_category_of_numbers(values: Any) -> bool:
    return isinstance(values.dtype, pd.CategoricalDtype) and all(
        re.fullmatch(r"[-+\d.,e' ]+|true|false", spell(label), re.IGNORECASE) and not re.search(r"\d[-+]", spell(label))
        for label in values.dtype.categories)


class Request:
    """The library's `options`, and the data's columns with those that were given as values."""

    def __init__(self, data: pd.DataFrame, arguments: dict[str, Any]) -> None:
        self.series = named_series(data)
        self.warnings: list[str] = []
        self._named: list[tuple[pd.Series, str]] = []
        given: dict[str, list[Any]] = {}
        for typed, value in arguments.items():
            option = typed.lower().replace("-", "_")
            if value is None:
                continue
            if option in given:
                raise TypeError(f"{option} is given twice")
            items = split(option, value, data.index) if option in TAKE_VALUES else [spell_option(option, value)]
            given[option] = items if option in CONDITIONS else [self._as_name(item) for item in items]
        self._formulas = ",".join(item for option in TAKE_VALUES for item in given.get(option, [])
                                  if isinstance(item, str))
        self.options = {option: ",".join(item if isinstance(item, str) else self._add(option, item, k)
                                         for k, item in enumerate(items, 1)) for option, items in given.items()}

    def _find(self, name: str) -> Any:
        """As the library does: letter case matters only between names that differ in nothing else."""
        alike = [(own != name, k) for k, (own, _) in enumerate(self.series) if own.lower() == name.lower()]
        return self.series[min(alike)[1]][1] if alike else None

    def _as_name(self, item: Any) -> Any:
        """The name of a series that is one of the data's columns."""
        same = [values for name, values in self.series if not isinstance(item, str) and name == str(item.name)]
        return str(item.name) if len(same) == 1 and pd.Series(same[0]().array, item.index).equals(item) else item

    def _add(self, option: str, values: pd.Series, place: int) -> str:
        if option in CONDITIONS:
            if pd.api.types.infer_dtype(values) != "boolean":
                raise TypeError(f"{option} must be a formula, or True or False for each row")
            values = values.astype("boolean").rename(option)
        for earlier, name in self._named:
            if earlier.name == values.name and earlier.equals(values):
                return name
        own = "" if values.name is None or values.name is np.nan else spell(values.name).strip()
        wanted = own or (option if option in ("unit", "time", "y", "cluster") else f"{option}{place}")

        # In a formula, a name goes on meaning the data's column.
        def is_free(name: str) -> bool:
            is_meant = mentions(self._formulas, name) and (self._find(name) or not name.isidentifier())
            return not is_meant and all(name != other for _, other in self._named)

        name = next(filter(is_free, itertools.chain([wanted], (f"{wanted}_{k}" for k in itertools.count(2)))))
        if own and name != own and option not in CONDITIONS:
            self.warnings.append(f"The values given in `{option}` are named '{name}', since '{own}' is another "
                                 "variable of this fit.")
        self._named.append((values, name))
        self.series = [entry for entry in self.series if entry[0] != name] + [(name, lambda: values)]
        return name

    @property
    def _by_calendar(self) -> bool:
        return self.options.get("frequency", "observed").lower() != "observed"

    def columns(self, may_use: Callable[[str], bool]) -> list[tuple[str, Column]]:
        time = self._find(self.options.get("time", ""))
        numbers = ",".join(self.options.get(option, "") for option in USED_AS_NUMBERS)
        columns: list[tuple[str, Column]] = []
        for name, source in self.series:
            if not may_use(name):
                columns.append((name, None))
                continue
            values = source()
            column, in_utc = convert_times(values, self._by_calendar) if source is time else (convert(values), False)
            columns.append((name, column))
            self.warnings += [f"'{name}' spans a change of the clocks, so `{option}` compares its times in UTC."
                              for option in CONDITIONS if in_utc and mentions(self.options.get(option, ""), name)]
            if is_category_of_numbers(values) and mentions(numbers, name, compared=False):
                self.warnings.append(f"'{name}' is a category, and its labels are used as numbers; it does not "
                                     "become dummies unless it is in factor().")
        return columns

    def restore_keys(self, tables: dict[str, Table]) -> None:
        """Puts the data's own units and times for the library's labels. A group's row has only one of them."""
        residuals = tables["residuals"]
        for key in ("unit", "time"):
            places = residuals.pop(key)
            for table in (table for name, table in tables.items() if key in table and name != "sample"):
                source, labels = self._find(self.options[key]), [label for label in table[key] if label is not None]
                if source is None or not all(label in places for label in labels):
                    continue
                values = source().array.take(residuals["row"][[places[label] for label in labels]].astype(int))

                # A period that gathers several dates has a name of its own.
                gathers = key == "time" and self._by_calendar and values.dtype.kind not in "iuf"
                if not gathers or list(map(spell, values)) == labels:
                    table[key] = with_gaps(values, pd.notna(table[key]))
