"""Choosing and grouping the rows of a table."""

import argparse
from typing import Any, Dict, List

Row = Dict[str, Any]
Rows = List[Any]
Options = argparse.Namespace


class BadInput(Exception):
    pass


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
        raise BadInput(f"there is no {key} '{wanted}'; choose among {', '.join(map(repr, known))}")
    return found
