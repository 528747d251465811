"""The results files of scce_mc."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
import pandas as pd

from . import _library
from ._library import Column, ScceError, lib

NEWEST_FORMAT = 2
KEYS = ["experiment", "N", "T", "variant", "estimator", "term", "beta"]

# The library gives about this many single replications at a time, so that they are never all held twice.
PIECE = 1 << 14


def as_text(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def read_dataset(file: Any, name: str, file_size: int) -> Any:
    """Even h5repack cannot fit more than 1032 bytes into one."""
    dataset = file[name]
    if dataset.dtype.kind not in "Sif" or dataset.size * dataset.dtype.itemsize > 1032 * file_size:
        raise ValueError(f"{name} has a wrong type or size")
    return dataset.asstr("utf-8")[()] if dataset.dtype.kind == "S" else dataset[()]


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


def single_replications(file: Any, summary: pd.DataFrame, file_size: int) -> pd.DataFrame:
    if "replications" not in file:
        raise ScceError("the study has keep = summaries, so it holds no single replications")
    values = np.ascontiguousarray(read_dataset(file, "replications/values", file_size), float)
    numbers = range(int(file.attrs["shard"]), int(file.attrs["replications"]) + 1, int(file.attrs["shards"]))
    if values.shape[1:] != (len(numbers),):
        raise ValueError("it has another number of replications than it says")
    columns = stored_columns(summary, values, numbers)
    del values
    table = summary.loc[np.repeat(np.arange(len(summary)), len(numbers)), KEYS].rename_axis("row").reset_index()
    for name in list(columns):
        table[name] = columns.pop(name)
    return table


def read_study(file: Any, replications: bool, file_size: int) -> pd.DataFrame:
    if as_text(file.attrs.get("format")) != "scce results":
        raise ScceError("this is not a results file of scce")
    if int(file.attrs["format_version"]) > NEWEST_FORMAT:
        raise ScceError(f"it has format version {file.attrs['format_version']}; update the package")
    if int(file.attrs["format_version"]) < 1:
        raise ValueError("it has no format version")
    names = read_dataset(file, "columns", file_size).split(",")
    if not set(KEYS) <= set(names):
        raise ValueError("its summary is not whole")
    summary = pd.DataFrame({name: read_dataset(file, f"summary/{name}", file_size) for name in names})
    return single_replications(file, summary, file_size) if replications else summary.filter(regex="^(?!row_)")


def read_results(path: str | os.PathLike[str], replications: bool = False) -> pd.DataFrame:
    """Reads a finished study, or a shard of one. It needs h5py.

    The table has a row for each cell and term, with the columns of `scce table --format csv`. With
    `replications` it has a row for each replication of those instead, and `row` gives their place in that table.
    """
    try:
        import h5py
    except ImportError as error:
        raise ImportError("read_results needs h5py; without it, use `scce table FILE --format csv`") from error
    path = os.fspath(path)
    if not os.path.exists(path) and os.path.exists(path + ".journal"):
        raise ScceError(f"{path}: the study is not finished; `scce table` shows what it has so far")

    # Given a path, HDF5 locks the file even to read it, which many clusters' file systems refuse.
    with open(path, "rb") as stream:
        if stream.read(4) != b"\x89HDF":
            raise ScceError(f"{path}: this is not a results file of scce")
        try:
            damage = lib.scce_packages_damage(os.fsencode(path), bool(replications))
            if damage:
                raise ValueError(damage.decode())
            with h5py.File(stream, "r") as file:
                return read_study(file, replications, os.fstat(stream.fileno()).st_size)
        except ScceError as error:
            raise ScceError(f"{path}: {error}") from None
        except (OSError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RuntimeError) as error:
            raise ScceError(f"{path}: it is damaged ({error}); copy it again, or run the study again") from error
