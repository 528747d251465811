"""From a data frame's columns and index to numbers and texts."""

from __future__ import annotations

from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ._library import Column, Texts, decode


def level_names(data: pd.DataFrame) -> list[str]:
    """An index's levels count as columns. Those of a (unit, time) index need no names."""
    defaults = ["entity", "period"] if data.index.nlevels == 2 else [""] * data.index.nlevels
    taken = {str(name) for name in data.columns}
    return [str(name) if name is not None else default + "_index" * (default in taken and bool(default))
            for name, default in zip(data.index.names, defaults)]


def named_series(data: pd.DataFrame) -> list[tuple[str, Any]]:
    """Each name, with a function that gives its values."""
    series = [(str(name), lambda k=k: data.iloc[:, k]) for k, name in enumerate(data.columns)]
    taken = {name for name, _ in series}
    return series + [(name, lambda k=k: data.index.get_level_values(k))
                     for k, name in enumerate(level_names(data)) if name and name not in taken]


def spell(value: Any) -> str:
    if isinstance(value, pd.Period) and value.freqstr[0] == "W":
        return str(value.end_time.date())
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime):
        return str(value.replace(tzinfo=None)).removesuffix(" 00:00:00")
    return decode(value) if isinstance(value, bytes) else str(value)


def convert(values: Any) -> Column:
    if values.dtype.kind in "biuf" and not isinstance(values.dtype, pd.CategoricalDtype):
        numbers = np.array(values.to_numpy(float, na_value=np.nan) if values.hasnans else values, float, order="C")

        # A double cannot tell long ids apart.
        if values.dtype.kind == "f" or not (np.abs(numbers) >= 2**53).any():
            return numbers
    try:
        # Given a series of objects, pandas 1.5 guesses their type, and warns of it.
        codes, labels = pd.factorize(values.to_numpy() if values.dtype == object else values)
    except TypeError:
        codes, labels = pd.factorize(values.map(str))
    return Texts(codes, [spell(label) for label in labels])
