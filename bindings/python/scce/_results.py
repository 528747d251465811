"""The results files of scce_mc."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from . import _library
from ._errors import ScceError
from ._library import Column, lib
from ._results_file import KEYS, ResultsFile, opened

# The library gives about this many single replications at a time, so that they are never all held twice.
PIECE = 1 << 14


def stored_columns(summary: pd.DataFrame, values: np.ndarray, numbers: range) -> dict[str, np.ndarray]:
    """The keys are withheld from the library, since pandas repeats them in their own types."""
    numeric = summary.drop(columns=KEYS).select_dtypes("number")
    given = {name: column.to_numpy(float) for name, column in numeric.items()}
    count, columns = len(numbers), {}
    height = PIECE // max(count, 1) + 1
    for start in range(0, len(summary), height):
        end = min(start + height, len(summary))
        part: list[tuple[str, Column]] = [(name, np.array(column[start:end])) for name, column in given.items()]
        for name, piece in _library.replications(part, end - start, values, numbers).items():
            if name not in columns:
                columns[name] = np.empty(len(summary) * count, np.int64 if name == "replication" else float)
            columns[name][start * count:end * count] = piece
    del columns["row"]
    return columns


def single_replications(summary: pd.DataFrame, values: np.ndarray, numbers: range) -> pd.DataFrame:
    if values.shape[1:] != (len(numbers),):
        raise ValueError("it has another number of replications than it says")
    columns = stored_columns(summary, values, numbers)
    del values
    table = summary.loc[np.repeat(np.arange(len(summary)), len(numbers)), KEYS].rename_axis("row").reset_index()
    for name in list(columns):
        table[name] = columns.pop(name)
    return table


def without_places(summary: pd.DataFrame) -> pd.DataFrame:
    return summary.filter(regex="^(?!row_)")


@contextmanager
def checked(path: str, wants_values: bool) -> Iterator[ResultsFile]:
    def find_damage() -> str:
        return _library.decode(lib.scce_packages_damage(os.fsencode(path), wants_values) or b"")

    try:
        with opened(path, find_damage) as file:
            yield file
    except ImportError as error:
        raise ImportError("a results file needs h5py; without it, use `scce table FILE --format csv`") from error
    except ScceError as error:
        raise ScceError(f"{path}: {error}") from error.__cause__


def read_results(path: str | os.PathLike[str], replications: bool = False) -> pd.DataFrame:
    """Reads a finished study, or a shard of one. It needs h5py.

    The table has a row for each cell and term, with the columns of `scce table --format csv`. With
    `replications` it has a row for each replication of those instead, and `row` gives their place in that table.
    """
    with checked(os.fspath(path), bool(replications)) as file:
        summary = pd.DataFrame(file.summary())
        if replications:
            return single_replications(summary, np.ascontiguousarray(file.values(), float), file.numbers())
        return without_places(summary)
