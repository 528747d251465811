"""From a data frame's columns and index to numbers and texts."""

from __future__ import annotations

from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from ._library import Column, Texts

DAY = 86400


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


def as_text(value: bytes | str) -> str:
    """As in a file, what is not UTF-8 is taken for Windows-1252. Python may have kept such bytes as surrogates."""
    try:
        raw = value if isinstance(value, bytes) else value.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        raw = str(value).encode(errors="backslashreplace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "backslashreplace")


def spell(value: Any) -> str:
    if isinstance(value, pd.Period) and isinstance(value.freq, pd.offsets.Week):
        return str(value.end_time.date())
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime):
        return str(value.replace(tzinfo=None)).removesuffix(" 00:00:00")
    return as_text(value if isinstance(value, bytes) else str(value))


def convert(values: Any) -> Column:
    if values.dtype.kind in "biuf" and not isinstance(values.dtype, pd.CategoricalDtype):
        is_masked = not isinstance(values.dtype, np.dtype) and values.hasnans
        numbers = np.array(values.to_numpy(float, na_value=np.nan) if is_masked else values.values, float, order="C")

        # A double cannot tell long ids apart.
        if values.dtype.kind == "f" or not (np.abs(numbers) >= 2**53).any():
            return numbers
    codes, labels = factorize(values)
    order = values.dtype.categories if isinstance(values.dtype, pd.CategoricalDtype) else []
    return Texts(codes, [spell(label) for label in labels], [spell(level) for level in order])


def factorize(values: Any) -> tuple[np.ndarray, Any]:
    try:
        if values.dtype != object:
            return pd.factorize(values)

        # Given a series of objects, pandas 1.5 guesses their type, and warns of it. Given nothing but strings, it
        # merges those that hold surrogates.
        codes, labels = pd.factorize(np.append(values.to_numpy(), np.array([None])))
        return codes[:-1], labels
    except TypeError:
        return pd.factorize(values.map(str))


def is_even_in_utc(stamps: list[Any]) -> bool:
    """Daylight saving makes either the local clock or UTC uneven. The more even one counts."""
    if not all(isinstance(stamp, datetime) and stamp.tzinfo for stamp in stamps):
        return False
    universal = np.array([stamp.timestamp() // 1 for stamp in stamps], np.int64)
    offsets = np.array([stamp.utcoffset().total_seconds() for stamp in stamps], np.int64)
    return len(set(offsets)) > 1 and np.gcd.reduce(np.diff(universal)) >= np.gcd.reduce(np.diff(universal + offsets))


def convert_times(values: Any, by_calendar: bool) -> tuple[Column, bool]:
    """The column, and whether its stamps were moved to UTC."""
    if values.dtype.kind in "biuf":
        return convert(values), False
    codes, distinct = factorize(values)
    labels = list(distinct)
    if labels and all(isinstance(label, (timedelta, np.timedelta64)) for label in labels):
        seconds = pd.to_timedelta(labels).total_seconds().to_numpy()
        return np.append(seconds if (seconds % DAY).any() else seconds / DAY, np.nan)[codes], False
    in_utc = not by_calendar and is_even_in_utc(labels)
    return Texts(codes, [spell(label.astimezone(timezone.utc) if in_utc else label) for label in labels]), in_utc
