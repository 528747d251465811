"""CSV files, as written or as a spreadsheet saved them again."""

import csv
import io
import math
import re
import sys
import unicodedata
from itertools import zip_longest
from pathlib import Path
from typing import Dict, Iterable, List, Tuple

from .._errors import ScceError

MISSING = ("", "na", "n/a", "#n/a", "nan", ".", "..")


class Record(Dict[str, str]):
    """A row of a CSV file, which may have been through a spreadsheet."""

    def __init__(self, cells: Iterable[Tuple[str, str]], line: int, marks: str) -> None:
        super().__init__(cells)
        self.line, self.marks = line, marks

    def number(self, column: str) -> float:
        text = self[column]
        if text.lower() in MISSING:
            return math.nan
        place = f"line {self.line}: column '{column}' has '{text}'"
        marks = decimal_marks([text]) or self.marks
        if "," in text and len(marks) != 1:
            raise ScceError(f"{place}, which may hold a decimal or a thousands mark; write decimal points only")
        mark = marks if len(marks) == 1 else "."
        thousands = r"[.,'\s]".replace(mark, "")
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({thousands}\d{{3}})+(\{mark}\d*)?", text):
            text = re.sub(thousands, "", text)
        text = text.replace(mark, ".")
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", text, re.ASCII | re.IGNORECASE):
            raise ScceError(f"{place}, which is not a finite number")
        return float(text)


def decimal_marks(cells: List[str]) -> str:
    """Those that some number proves, by having other than three digits after it."""
    return "".join(mark for mark in ".," if any(
        re.fullmatch(rf"[-+]?[\d.,'\s]*\d\{mark}(\d{{1,2}}|\d{{4,}})([eE][-+]?\d+)?", cell) for cell in cells))


def parse_csv(text: str, *needed: str) -> List[Record]:
    """The header is the first row that has the needed names, so a title may stand above it."""
    spelling = {name.lower(): name for name in needed}
    for separator in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader
                if len(row) > 1 and "".join(row).strip()]
        for index, (_, cells) in enumerate(rows[:-1]):
            names = [spelling.get(cell.lower().replace(" ", "_"), cell) for cell in cells]
            if set(needed) <= set(names):
                data = rows[index + 1:]
                marks = decimal_marks([cell for _, row in data for cell in row])
                return [Record(zip_longest(names, row, fillvalue=""), line, marks) for line, row in data]
    raise ScceError(f"there is no data under a header with {', '.join(map(repr, needed))}; "
                    "see --help for the file that this figure takes")


def read_csv(path: str, *needed: str) -> List[Record]:
    raw = Path(path).read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        print(f"scce-plot: {path} is not UTF-8, so its labels are read as Windows-1252.", file=sys.stderr)
        text = raw.decode("cp1252", errors="replace")
    return parse_csv(unicodedata.normalize("NFC", "\n".join(text.splitlines())), *needed)
