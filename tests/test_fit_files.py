"""Files as people save them give the clean file's result, or a message that names the cause."""

import gzip
import random
import unicodedata

import pytest
from fit_support import (
    HEADER, as_text, changed, figures, fit, fit_json, make_rows, refusal, with_cell,
)
from support import read_rows

ROWS = make_rows()
CLEAN = as_text(ROWS)
LINES = CLEAN.splitlines(keepends=True)


@pytest.fixture(scope="module")
def clean():
    return figures(fit_json(CLEAN))


def with_marks(thousands, decimal):
    def respell(cell):
        grouped = f"{float(cell):,.{len(cell.partition('.')[2])}f}"
        return grouped.translate({ord(","): thousands, ord("."): decimal})

    return [row[:2] + [respell(cell) for cell in row[2:]] for row in ROWS]


def numbered(rows):
    return [[str(number)] + row for number, row in enumerate(rows, 1)]


SAME_PANEL = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian and unmarked": CLEAN.encode("utf-16-be"),
    "Excel's Unicode text": as_text(ROWS, separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "accents apart in some rows": unicodedata.normalize("NFD", CLEAN[:500]) + CLEAN[500:],
    "typographic marks": CLEAN.replace("-", "\u2212").replace("'", "\u2019", 3).replace(" ", "\xa0", 3),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": as_text(ROWS, separator=";"),
    "tabs": as_text(ROWS, separator="\t"),
    "bars": as_text(ROWS, separator="|"),
    "spaces": as_text(ROWS, separator=" "),
    "aligned with spaces": as_text(ROWS, separator="   ", quote_all=True),
    "a space after each separator": as_text(ROWS, separator=", ", quote_all=True),
    "all in quotes": as_text(ROWS, quote_all=True),
    "decimal commas": as_text(with_marks("", ","), separator=";"),
    "decimal commas in quotes": as_text(with_marks("", ",")),
    "thousands commas": as_text(with_marks(",", ".")),
    "thousands points": as_text(with_marks(".", ","), separator=";"),
    "thousands spaces": as_text(with_marks("\u202f", ","), separator=";"),
    "thousands apostrophes": as_text(with_marks("'", "."), separator=";"),
    "exponents": as_text(changed(ROWS, "y", lambda cell: f"{float(cell):.12E}")),
    "years with a point": as_text(changed(ROWS, "time", "{}.0".format)),
    "a title": 'Output by unit and time, in "real" terms\n\n' + CLEAN,
    "a title of one word per column": "unit time and y\n" + CLEAN,
    "export details": '"Source","Survey",\nunit,dollars\n,,,,\n' + CLEAN,
    "Excel's separator line": "sep=;\n" + as_text(ROWS, separator=";"),
    "empty rows": "".join(LINES[:9] + ["\n", "  \n", ",,,,\n"] + LINES[9:] + [",,,,\n", "\n"]),
    "a footnote": CLEAN + "\nSource: a survey\n",
    "a separator after each line": CLEAN.replace("\n", ",\n"),
    "a separator after each row": LINES[0] + "".join(LINES[1:]).replace("\n", ",\n"),
    "R's write.csv": as_text(numbered(ROWS), [""] + HEADER, quote_all=True),
    "R's write.table": as_text(numbered(ROWS), HEADER, "\t"),
    "other letter case": as_text(ROWS, ["Unit", "TIME", "Y", "X1 ", " x2"]),
    "columns reversed": as_text([row[::-1] for row in ROWS], HEADER[::-1]),
    "rows shuffled": as_text(random.Random(2).sample(ROWS, len(ROWS))),
    "unused text over lines": as_text([row + ['a "b",\nc'] for row in ROWS], HEADER + ["a\nnote"]),
    "longer than a buffer": as_text([row + ["é" * 700] for row in ROWS], HEADER + ["note"]),
}


@pytest.mark.parametrize("form", SAME_PANEL)
def test_forms_of_one_panel(form, clean):
    assert figures(fit_json(SAME_PANEL[form])) == clean


def test_a_path_reads_like_standard_input(tmp_path, clean):
    path = tmp_path / "données (copy 2).CSV"
    path.write_bytes(CLEAN.encode())
    assert figures(fit_json(path)) == clean


def test_what_is_skipped_or_assumed_is_noted():
    assert "row name" in fit(SAME_PANEL["R's write.table"]).stdout
    assert f"from line {len(LINES) + 2}, was skipped" in fit(SAME_PANEL["a footnote"]).stdout


def test_long_numbers_are_rounded_as_python_rounds_them():
    draw = random.Random(3)
    cells = [f"{draw.uniform(-1, 1) * 10 ** draw.randint(-4, 9):.{draw.randint(15, 19)}g}"
             for _ in range(50000)]
    cells = [cell[:-1] + str(draw.randrange(10)) if "e" not in cell else cell for cell in cells]
    rows = [[str(n // 50), str(n % 50), str(draw.random()), cell, f"{float(cell):.17e}"]
            for n, cell in enumerate(cells)]
    # The formula divides by zero wherever the two spellings are read differently.
    report = fit_json(rows, "--x", "x1 / (x1 == x2)", "--estimators", "ccep")
    assert report["data"]["observations"] == len(cells)


def test_missing_values_drop_their_rows():
    marks = ["", "NA", ".", "..", "NaN", "nan", "#N/A", " n/a ", ".a"]
    holes = {7 + 15 * n: mark for n, mark in enumerate(marks)}
    rows = ROWS
    for line, mark in holes.items():
        rows = with_cell(rows, line, "x1", mark)
    report = fit_json(rows)
    others = [row for line, row in enumerate(ROWS, 2) if line not in holes]
    assert figures(report) == figures(fit_json(others))
    assert "Dropped 9 rows where x1 is missing (first on line 7)." in report["notes"]
    assert report["data"]["dropped"] == 9 and not report["data"]["balanced"]


def test_rows_without_a_unit_or_a_time_are_dropped(clean):
    report = fit_json(ROWS + [["Total", "", "1", "2", "3"], ["NA", "1990", "1", "2", "3"]])
    assert figures(report) == clean
    assert report["notes"][:3] == [
        "Dropped 1 row where unit is missing (line 147).",
        "Dropped 1 row where time is missing (line 146).",
        "No rows are left of 1 unit (Total).",
    ]


def test_namibia_is_not_missing():
    assert fit_json(make_rows(["AO", "BW", "NA", "ZA"]))["data"]["N"] == 4


def test_numeric_ids_are_sorted_as_numbers_and_kept_whole(tmp_path):
    ids = ["2", "10", "9007199254740992", "9007199254740993"]
    fit(with_cell(make_rows(ids[::-1]), 60, "unit", "10.0"), "--residuals", tmp_path / "e.csv")
    units = [row["unit"] for row in read_rows((tmp_path / "e.csv").read_text())]
    assert list(dict.fromkeys(units)) == ids


def test_ids_that_look_alike_are_pointed_out():
    assert "'CHAD' and 'Chad' are taken as two units" in fit(with_cell(ROWS, 30, "unit", "CHAD")).stderr


@pytest.mark.parametrize("separator, mark, decimal", [(";", ".", "comma"), (",", ",", "point")])
def test_a_mark_that_could_be_either_needs_an_option(separator, mark, decimal):
    whole = changed(changed(ROWS, "y", lambda cell: cell[:-3]), "x2", lambda cell: cell[-2:])
    grouped = changed(whole, "x1", lambda cell: f"{int(cell):,}".replace(",", mark))
    text = as_text(grouped, separator=separator)
    message = refusal(text)
    assert f"line 2: column 'x1' has '{grouped[0][3]}'" in message and "--decimal" in message
    assert figures(fit_json(text, "--decimal", decimal)) == figures(fit_json(whole))


REFUSED = {
    "empty": ("\n \n", "it is empty"),
    "header alone": (LINES[0], "no rows of data"),
    "prose": ("Nothing\nhere\n", "has column names separated by commas, semicolons or tabs"),
    "xlsx": (b"PK\x03\x04\x14\x00\x06\x00", "an Excel workbook or another zip archive; save the workbook as CSV"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Excel workbook; save it as CSV"),
    "gzip twice": (gzip.compress(gzip.compress(CLEAN.encode())), "compressed twice with gzip"),
    "binary": (CLEAN.encode() + b"\x01\x00\x02", "zero byte"),
    "text": (with_cell(ROWS, 9, "x2", "about 3"), "line 9: column 'x2' has 'about 3', which is not"),
    "infinity": (with_cell(ROWS, 9, "y", "1e999"), "line 9: column 'y' has '1e999', which is not"),
    "percent": (with_cell(ROWS, 9, "y", "3%"), "line 9: column 'y' has '3%'"),
    "bad groups": (with_cell(ROWS, 9, "y", "1,23,4"), "line 9: column 'y' has '1,23,4'"),
    "two marks": (with_cell(ROWS, 9, "y", "1,5"), "column 'y' mixes decimal marks"),
    "bare comma": (CLEAN.replace('"', ""), "line 50 has 6 fields, but the header on line 1 has 5"),
    "bare decimal commas": (
        LINES[0] + "".join(f"{row[0][:2]},{row[1]},1,2,{row[4].replace('.', ',')}\n" for row in ROWS),
        "line 2 has 6 fields",
    ),
    "cut short": (CLEAN[:CLEAN.rindex(",")], "line 145 has 4 fields"),
    "text amid rows": ("".join(LINES[:9] + ["Africa\n"] + LINES[9:]), "line 10 has 1 field,"),
    "open quote": (CLEAN.replace("Peru", '"Peru', 1), "line 98 opens a quotation mark"),
    "stray quote": (CLEAN.replace("Peru", 'Pe"ru', 1), "line 98 has a stray quotation mark"),
    "lines after a title and a line break": (
        "Title\n\n" + as_text(with_cell(with_cell(ROWS, 3, "unit", "a\nb"), 9, "y", "?")),
        "line 12: column 'y' has '?'",
    ),
    "one name twice": (as_text(ROWS, HEADER[:4] + ["x1"]), "columns 4 and 5 are both named 'x1'"),
    "long line": (CLEAN + "x" * (5 << 20), "line 146 is longer than the limit of 4 MB"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusals_name_the_cause(form):
    data, cause = REFUSED[form]
    message = refusal(data)
    assert cause in message and "standard input: " in message


def test_an_option_cannot_override_a_clear_decimal_mark():
    assert "but --decimal says comma" in refusal(CLEAN, "--decimal", "comma")


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(17 << 30)
    assert f"{path}: it is larger than the limit of 16 GB" in refusal(path)


def test_paths_that_are_not_files(tmp_path):
    assert "absent.csv: cannot open it: No such file" in refusal(tmp_path / "absent.csv")
    assert "Is a directory" in refusal(tmp_path)
