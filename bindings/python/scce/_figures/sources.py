"""Where a figure's numbers come from: a results file, or a study in memory."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Dict, NamedTuple, Set

from .._errors import ScceError
from .._results_file import is_hdf5, opened


class Results(NamedTuple):
    summary: Dict[str, Any]  # with the row_ columns
    own_estimators: Set[str]
    values: Callable[[int], Any]  # of one such row


def scce_program() -> str:
    here = Path(sys.argv[0]).resolve().parent
    return os.environ.get("SCCE") or shutil.which("scce", path=f"{here}:{here.parent}") or "scce"


def require_sound(path: str) -> None:
    """`scce` reads a file safely, where it is at hand."""
    if not os.path.isfile(path) or not is_hdf5(path) or not shutil.which(scce_program()):
        return
    said = subprocess.run([scce_program(), "table", "--format", "csv", "--", path], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, errors="replace").stderr.replace(str(path), "it")
    if "damaged" in said and "format version" not in said:
        raise ScceError(said.strip().removeprefix("scce: "))


def read_file(path: str) -> Results:
    def values(row: int) -> Any:
        with opened(path) as file:
            return file.values(row)

    require_sound(path)
    with opened(path) as file:
        sections = re.findall(r"""(?i)(?:^\ufeff?|[\r\n])\s*\[\s*estimator\s+["']?([^\s\]"']+)""", file.read("config"))
        return Results(file.summary(), set(sections), values)
