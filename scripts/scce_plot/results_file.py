"""Reading a results file."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Dict, Iterator, List, Set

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


def scce_program() -> str:
    here = Path(sys.argv[0]).resolve().parent
    return os.environ.get("SCCE") or shutil.which("scce", path=f"{here}:{here.parent}") or "scce"


def require_sound(path: str) -> None:
    """HDF5 can crash on a damaged file, and knows no checksums. `scce` reads it safely, where it is at hand."""
    if not is_hdf5(path) or not shutil.which(scce_program()):
        return
    said = subprocess.run([scce_program(), "table", "--format", "csv", "--", path], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, errors="replace").stderr.replace(str(path), "it")
    if "damaged" in said and "format version" not in said:
        raise BadInput(said.strip().removeprefix("scce: "))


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
                if int(file.attrs["format_version"]) < 1:
                    raise ValueError("it has no format version")
                yield file
        except (OSError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RuntimeError) as error:
            raise BadInput(f"it is damaged ({error}); copy it again, or run the study again") from None


def dataset(file: Any, name: str, path: str) -> Any:
    """Even h5repack cannot fit more than 1032 bytes into one."""
    found = file[name]
    if found.dtype.kind not in "Sif" or found.size * found.dtype.itemsize > 1032 * os.path.getsize(path):
        raise ValueError(f"{name} has a wrong type or size")
    return found.asstr("utf-8") if found.dtype.kind == "S" else found


def read_columns(path: str) -> Dict[str, List[Any]]:
    with opened(path) as file:
        names = dataset(file, "columns", path)[()].split(",")
        columns = {name: dataset(file, f"summary/{name}", path)[:].tolist() for name in names}
        if not NEEDED <= set(names) or len(set(map(len, columns.values()))) != 1:
            raise ValueError("its summary is not whole")
        return columns


def read_own_estimators(path: str) -> Set[str]:
    """The names of the config's [estimator] sections."""
    with opened(path) as file:
        config = dataset(file, "config", path)[()]
    return set(re.findall(r"""(?i)(?:^\ufeff?|[\r\n])\s*\[\s*estimator\s+["']?([^\s\]"']+)""", config))


def read_row(path: str, row: int) -> Any:
    with opened(path) as file:
        return dataset(file, "replications/values", path)[row]
