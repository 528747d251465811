"""The one reader of results files. It needs h5py, but neither pandas nor libscce, which scce-plot may lack."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ._errors import ScceError

NEWEST_FORMAT = 2
KEYS = ["experiment", "N", "T", "variant", "estimator", "term", "beta"]
NEEDED = {*KEYS, "replications", "failed", "identified", "partial", "bias", "rmse", "sd"}


def is_hdf5(path: str) -> bool:
    with open(path, "rb") as stream:
        return stream.read(4) == b"\x89HDF"


class ResultsFile:
    def __init__(self, file: Any, size: int) -> None:
        self.file, self.size = file, size
        if file.attrs.get("format") not in (b"scce results", "scce results"):
            raise ScceError("this is not a results file of scce")
        if self.count("format_version") > NEWEST_FORMAT:
            raise ScceError(f"it has format version {self.count('format_version')}; update scce")
        if self.count("format_version") < 1:
            raise ValueError("it has no format version")

    def count(self, name: str) -> int:
        return int(self.file.attrs[name])

    def read(self, name: str, part: Any = ()) -> Any:
        """Even h5repack cannot fit more than 1032 bytes into one."""
        dataset = self.file[name]
        if dataset.dtype.kind not in "Siuf" or dataset.size * dataset.dtype.itemsize > 1032 * self.size:
            raise ValueError(f"{name} has a wrong type or size")
        return (dataset.asstr("utf-8") if dataset.dtype.kind == "S" else dataset)[part]

    def summary(self) -> dict[str, Any]:
        """With the row_ columns, which point into the values."""
        columns = {name: self.read(f"summary/{name}") for name in self.read("columns").split(",")}
        if not NEEDED <= set(columns) or len(set(map(len, columns.values()))) != 1:
            raise ValueError("its summary is not whole")
        return columns

    def values(self, row: Any = ()) -> Any:
        if "replications" not in self.file:
            raise ScceError("the study has keep = summaries, so it holds no single replications")
        return self.read("replications/values", row)

    def numbers(self) -> range:
        """Those of its replications."""
        return range(self.count("shard"), self.count("replications") + 1, self.count("shards"))


@contextmanager
def opened(path: str, find_damage: Callable[[], str | None] = lambda: None) -> Iterator[ResultsFile]:
    """HDF5 can crash on a damaged file and knows no checksums, so `find_damage` looks first."""
    import h5py
    if not os.path.exists(path) and os.path.exists(path + ".journal"):
        raise ScceError("the study is not finished; `scce table` shows what it has so far")
    if not is_hdf5(path):
        raise ScceError("this is not a results file of scce")

    # Given a path, HDF5 locks the file even to read it, which many clusters' file systems refuse.
    with open(path, "rb") as stream:
        try:
            damage = find_damage()
            if damage:
                raise ValueError(damage)
            with h5py.File(stream, "r") as file:
                yield ResultsFile(file, os.fstat(stream.fileno()).st_size)
        except ScceError:
            raise
        except (OSError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RuntimeError) as error:
            raise ScceError(f"it is damaged ({error}); copy it again, or run the study again") from error
