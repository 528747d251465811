"""What the tests of `scce fit` share: a small panel, and ways to save and fit it."""

import json
import random

import pytest
from support import BUILD, ROOT, scce

UNITS = ["Côte d'Ivoire", "Chad", "Korea, Rep.", "New Zealand", "Peru", "Österreich"]
PERIODS = 24
HEADER = ["unit", "time", "y", "x1", "x2"]
DEFAULTS = {"--unit": "unit", "--time": "time", "--y": "y", "--x": "x1,x2"}
CASES = ROOT / "tests" / "data" / "fit"
FLAGS = BUILD / "flags"
WITHOUT_READSTAT = FLAGS.exists() and "-DHAVE_READSTAT" not in FLAGS.read_text()
needs_readstat = pytest.mark.skipif(WITHOUT_READSTAT, reason="built without ReadStat")


def make_rows(units=UNITS, periods=PERIODS):
    """Rows of text cells: y has two decimals, x1 is a whole number, and x2 has three decimals."""
    draw = random.Random(1)
    factor = [draw.gauss(0, 1) for _ in range(periods)]
    rows = []
    for unit in units:
        loading = draw.gauss(1, 1)
        for t in range(periods):
            x1, x2 = draw.randint(500, 90000), loading * factor[t] + draw.gauss(0, 1)
            y = 20 * x1 + 1e5 * (x2 + loading * factor[t] ** 2 + draw.gauss(0, 1))
            rows.append([str(unit), str(1990 + t), f"{y:.2f}", str(x1), f"{x2:.3f}"])
    return rows


def changed(rows, column, change):
    """A copy in which one column has change(cell)."""
    at = HEADER.index(column)
    return [row[:at] + [change(row[at])] + row[at + 1:] for row in rows]


def with_cell(rows, line, column, cell):
    """A copy with one cell replaced; the header is line 1."""
    copy = [list(row) for row in rows]
    copy[line - 2][HEADER.index(column)] = cell
    return copy


def as_text(rows, header=HEADER, separator=",", quote_all=False):
    def field(cell):
        quoted = quote_all or any(mark in cell for mark in (separator, '"', "\n"))
        return '"' + cell.replace('"', '""') + '"' if quoted else cell

    return "".join(separator.join(map(field, row)) + "\n" for row in [header] + rows)


def fit(data, *options, **settings):
    """Fits a path, or rows, text or bytes on standard input. The output is text."""
    defaults = [f"{name}={value}" for name, value in DEFAULTS.items() if name not in options]
    if isinstance(data, list):
        data = as_text(data)
    if isinstance(data, (str, bytes)):
        settings["input"] = data.encode() if isinstance(data, str) else data
        data = "-"
    done = scce("fit", data, *defaults, *options, text=False, **settings)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def fit_json(data, *options, **settings):
    return json.loads(fit(data, *options, "--format", "json", **settings).stdout)


def figures(report):
    """Every estimate and standard error, to compare two readings of one panel."""
    return [(term["estimate"], term["se"]) for one in report["estimates"] for term in one["terms"]]


def refusal(data, *options):
    done = fit(data, *options, status=2)
    assert done.stdout == ""
    return done.stderr
