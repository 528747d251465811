"""Reading a results file."""

import os
from contextlib import contextmanager
from typing import Any, Dict, Iterator, List

import h5py

from .rows import BadInput

NEWEST_FORMAT = 2
NEEDED = {"experiment", "N", "T", "variant", "estimator", "term", "replications", "failed", "identified", "partial",
          "bias", "rmse", "sd"}


def is_hdf5(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as stream:
        return stream.read(4) == b"\x89HDF"


@contextmanager
def opened(path: str) -> Iterator[Any]:
    """Given a path, HDF5 locks the file even to read it, which many clusters' file systems refuse."""
    foreign = BadInput("this is not a finished results file of scce_mc")
    if not is_hdf5(path):
        raise foreign
    with open(path, "rb") as stream:
        try:
            with h5py.File(stream, "r") as file:
                if file.attrs.get("format") not in (b"scce results", "scce results"):
                    raise foreign
                if int(file.attrs["format_version"]) > NEWEST_FORMAT:
                    raise BadInput(f"it has format version {file.attrs['format_version']}; update scce")
                yield file
        except (OSError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RuntimeError) as error:
            raise BadInput(f"it is damaged ({error}); copy it again, or run the study again") from None


def dataset(file: Any, name: str, path: str) -> Any:
    """Nothing in a results file is compressed, so no dataset is larger than the file."""
    found = file[name]
    if found.dtype.kind not in "Sif" or found.size * found.dtype.itemsize > os.path.getsize(path):
        raise ValueError(f"{name} has a wrong type or size")
    return found.asstr("utf-8") if found.dtype.kind == "S" else found


def read_columns(path: str) -> Dict[str, List[Any]]:
    with opened(path) as file:
        names = dataset(file, "columns", path)[()].split(",")
        columns = {name: dataset(file, f"summary/{name}", path)[:].tolist() for name in names}
        if not NEEDED <= set(names) or len(set(map(len, columns.values()))) != 1:
            raise ValueError("its summary is not whole")
        return columns


def read_row(path: str, row: int) -> Any:
    with opened(path) as file:
        return dataset(file, "replications/values", path)[row]
