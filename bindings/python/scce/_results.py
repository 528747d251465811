"""The results files of scce_mc."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
import pandas as pd

from ._library import ScceError

NEWEST_FORMAT = 1
KEYS = ["experiment", "N", "T", "variant", "estimator", "term", "beta"]


def as_text(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def value_names(name: str, summary: pd.DataFrame) -> list[str]:
    """What a column `row_NAME` points to, and the rows after that."""
    if f"coverage_{name}" in summary:
        return [f"se_{name}", f"ci_low_{name}", f"ci_high_{name}"]
    return [name, f"{name}_p"] if f"reject_{name}" in summary else [name]


def single_replications(file: Any, summary: pd.DataFrame) -> pd.DataFrame:
    if "replications" not in file:
        raise ScceError(f"{file.filename}: the study has keep = summaries, so it holds no single replications")
    values = file["replications/values"][:]
    count = values.shape[1]
    values = np.vstack([values, np.full(count, np.nan)])
    cells = np.repeat(np.arange(len(summary)), count)
    table = summary.loc[cells, KEYS].rename_axis("row").reset_index()
    table["replication"] = np.tile(int(file.attrs["shard"]) + int(file.attrs["shards"]) * np.arange(count),
                                   len(summary))
    for column in summary.filter(regex="^row_"):
        rows = summary[column].to_numpy()
        for offset, name in enumerate(value_names(column[len("row_"):], summary)):
            table[name] = values[np.where(rows < 0, -1, rows + offset)].ravel()
    return table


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
    open(path, "rb").close()
    if not h5py.is_hdf5(path):
        raise ScceError(f"{path}: this is not a results file of scce")
    with h5py.File(path, "r") as file:
        if as_text(file.attrs.get("format")) != "scce results":
            raise ScceError(f"{path}: this is not a results file of scce")
        if file.attrs["format_version"] > NEWEST_FORMAT:
            raise ScceError(f"{path}: it has format version {file.attrs['format_version']}; update the package")
        stored = {name: file["summary"][name] for name in as_text(file["columns"][()]).split(",")}
        summary = pd.DataFrame({name: column.asstr("utf-8")[:] if column.dtype.kind == "S" else column[:]
                                for name, column in stored.items()})
        return single_replications(file, summary) if replications else summary.filter(regex="^(?!row_)")
