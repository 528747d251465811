"""A figure's options, and choosing and grouping the rows of a table."""

from dataclasses import dataclass, field
from typing import Any, Dict, List, Optional, Tuple

from .._errors import ScceError
from .sources import Results, read_file

Row = Dict[str, Any]
Rows = List[Any]


@dataclass
class Options:
    """What is asked of a figure. It is drawn from `results`, or else from `file`."""

    file: str = ""
    results: Optional[Results] = None
    experiment: Optional[List[str]] = None
    variant: Optional[str] = None
    estimator: Optional[str] = None
    term: Optional[str] = None
    against: Optional[str] = None
    se: Optional[str] = None
    size: Optional[Tuple[float, float]] = None
    plain: bool = False
    published: List[str] = field(default_factory=list)
    cautions: List[str] = field(default_factory=list)

    def read(self) -> Results:
        self.results = self.results or read_file(self.file)
        return self.results


def distinct(rows: Rows, key: str) -> List[Any]:
    return list(dict.fromkeys(row[key] for row in rows))


def grouped(rows: Rows, *keys: str) -> Dict[Any, Rows]:
    groups: Dict[Any, Rows] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def having(rows: Rows, key: str, wanted: Any = None) -> Rows:
    """The rows with the wanted value, or with the first one. Letter case counts only where nothing else differs."""
    known = distinct(rows, key)
    typed = str(known[0] if wanted is None else wanted)
    found = ([row for row in rows if str(row[key]) == typed]
             or [row for row in rows if str(row[key]).lower() == typed.lower()])
    if not found:
        raise ScceError(f"there is no {key} '{wanted}'; choose among {', '.join(map(repr, known))}")
    return found
