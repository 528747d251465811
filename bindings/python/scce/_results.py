"""The results files of scce_mc."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
import pandas as pd

from ._library import ScceError, lib

NEWEST_FORMAT = 2
KEYS = ["experiment", "N", "T", "variant", "estimator", "term", "beta"]


def as_text(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def read_dataset(file: Any, name: str, file_size: int) -> Any:
    """Even h5repack cannot fit more than 1032 bytes into one."""
    dataset = file[name]
    if dataset.dtype.kind not in "Sif" or dataset.size * dataset.dtype.itemsize > 1032 * file_size:
        raise ValueError(f"{name} has a wrong type or size")
    return dataset.asstr("utf-8")[()] if dataset.dtype.kind == "S" else dataset[()]


def value_names(name: str, summary: pd.DataFrame) -> list[str]:
    """What a column `row_NAME` points to, and the rows after that."""
    if f"coverage_{name}" in summary:
        return [f"se_{name}", f"ci_low_{name}", f"ci_high_{name}"]
    return [name, f"{name}_p"] if f"reject_{name}" in summary else [name]


def single_replications(file: Any, summary: pd.DataFrame, file_size: int) -> pd.DataFrame:
    if "row_estimate" not in summary or (summary.row_estimate < 0).all():
        raise ScceError("the study has keep = summaries, so it holds no single replications")
    values = read_dataset(file, "replications/values", file_size)
    numbers = range(int(file.attrs["shard"]), int(file.attrs["replications"]) + 1, int(file.attrs["shards"]))
    count = values.shape[1]
    if count != len(numbers):
        raise ValueError("it has another number of replications than it says")
    values = np.vstack([values, np.full(count, np.nan)])
    cells = np.repeat(np.arange(len(summary)), count)
    table = summary.loc[cells, KEYS].rename_axis("row").reset_index()
    table["replication"] = np.tile(numbers, len(summary))
    for column in summary.filter(regex="^row_"):
        rows = summary[column].to_numpy()
        for offset, name in enumerate(value_names(column[len("row_"):], summary)):
            table[name] = values[np.where(rows < 0, -1, rows + offset)].ravel()
    return table


def read_study(file: Any, replications: bool, file_size: int) -> pd.DataFrame:
    if as_text(file.attrs.get("format")) != "scce results":
        raise ScceError("this is not a results file of scce")
    if int(file.attrs["format_version"]) > NEWEST_FORMAT:
        raise ScceError(f"it has format version {file.attrs['format_version']}; update the package")
    names = read_dataset(file, "columns", file_size).split(",")
    if not set(KEYS) <= set(names):
        raise ValueError("its summary is not whole")
    summary = pd.DataFrame({name: read_dataset(file, f"summary/{name}", file_size) for name in names})
    return single_replications(file, summary, file_size) if replications else summary.filter(regex="^(?!row_)")


def read_results(path: str | os.PathLike[str], replications: bool = False) -> pd.DataFrame:
    """Reads a finished study, or a shard of one. It needs h5py.

    The table has a row for each cell and coefficient, with the columns of `scce table --format csv`. With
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
