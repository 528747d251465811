"""--where, --missing and --frequency, against the same file edited by hand."""

import gzip
import random
import re

import numpy as np
import pandas as pd
import pytest
from fit_support import CASES, HEADER, as_text, changed, figures, fit, fit_json, make_rows, refusal, with_cell
from support import ROOT

ROWS = make_rows()
TABLE = pd.DataFrame(ROWS, columns=HEADER).astype({"time": int, "y": float, "x1": int, "x2": float})
QUICK = ["--estimators", "ccep"]


def same(data, options, edited, *shared):
    found, expected = fit_json(data, *QUICK, *options, *shared), fit_json(edited, *QUICK, *shared)
    assert figures(found) == figures(expected)
    return found


def timed(labels, rows=ROWS):
    return changed(rows, "time", lambda year: str(labels[int(year) - 1990]))


@pytest.mark.parametrize("condition, kept", [
    ('time >= 1995 and unit != "Peru"', (TABLE.time >= 1995) & (TABLE.unit != "Peru")),
    ("'Chad' == unit or x2 > -1", (TABLE.unit == "Chad") | (TABLE.x2 > -1)),
    ("""unit not in ("Korea, Rep.", "Côte d'Ivoire")""", ~TABLE.unit.str.contains("Korea|Ivoire")),
    ("not time in [1990, 2000 + 1]", ~TABLE.time.isin([1990, 2001])),
    ('unit < "P" and 2010 > time', (TABLE.unit < "P") & (TABLE.time < 2010)),
    ("floor(time / 2) == time / 2", TABLE.time % 2 == 0),
])
def test_where_is_the_file_without_the_other_rows(condition, kept):
    report = same(ROWS, ["--where", condition], [row for row, keep in zip(ROWS, kept) if keep], "--x", "L.y, D.x1")
    assert f"--where kept {kept.sum()} of the 144 rows." in report["notes"]
    assert report["data"]["dropped"] + report["data"]["observations"] == 144


def test_rows_left_out_may_hold_anything():
    junk = [["Peru", "Total", "many", "1", "1"], ["World", "1990", "1", "see note", "1"], ["World", "1990"] + ["1"] * 3]
    assert same(junk + ROWS, ["--where", 'time != "Total" and unit != "World" and time > 1900'], ROWS)["warnings"] == []
    assert "line 3: column 'x1' has 'see note'" in refusal(junk + ROWS, "--where", 'time != "Total"')
    assert "line 2: column 'y' has 'many'" in refusal(junk + ROWS, "--where", 'y > 0 and unit != "World"')


def test_a_missing_side_matters_only_if_the_other_does_not_decide():
    table = TABLE.assign(size=[None, None] + [1] * 142)
    report = same(table.to_csv(), ["--where", "size > 0 or time == 1990"], ROWS[:1] + ROWS[2:])
    assert "It dropped 1 row for want of a value to judge by (line 3)." in report["notes"]


@pytest.mark.parametrize("spell, condition, first, last", [
    (lambda t: f"{2001 + t // 12}m{t % 12 + 1}", 'time >= "2001m3" and time < "2002-11"', 2, 21),
    (lambda t: f"{2001 + t // 12}.{t % 12 + 1}", 'time > "2001.2" and time <= "2002.10"', 2, 21),
    (lambda t: f"{2001 + t // 4}Q{t % 4 + 1}", "time > 2001 and time <= 2005", 4, 19),
    (lambda t: f"28/{t % 12 + 1}/{2001 + t // 12}", 'time >= "2001Q2" and time <= "2002-10-27"', 3, 20),
    (lambda t: f"{2001 + t // 12}-{t % 12 + 1:02}-01", 'time > "2001-02"', 2, 23),
    (lambda t: f"{1990 + t} [YR{1990 + t}]", "time >= 1993", 3, 23),
    (lambda t: f"2001-01-01 {t}:00", 'time >= "2001-01-01 03:00"', 3, 23),
])
def test_times_compare_as_times(spell, condition, first, last):
    same(timed([spell(t) for t in range(24)]), ["--where", condition],
         [row for row in ROWS if first <= int(row[1]) - 1990 <= last], "--diff")


def test_a_text_in_a_regressor():
    table = TABLE.assign(own=(TABLE.unit == "Chad") * TABLE.x2)
    assert figures(fit_json(ROWS, "--estimators", "fe", "--x", 'x1, (unit == "Chad") * x2')) == figures(
        fit_json(table.to_csv(), "--estimators", "fe", "--x", "x1, own"))


@pytest.mark.parametrize("condition, cause", [
    ("unit != Peru", """A text goes in quotes, as in --where 'country != "World"'"""),
    ("time = 1990", "write '=='"), ("time > 1990 & x1 > 0", "write 'and'"), ("time %in% 3", "write 'in'"),
    ('unit == "Peru', "never closed"), ('x1 + "a" > 0', "can only be compared with a column"),
    ("L.x1 > 0", "before lags are taken"), ("1 > 0", "names no column"), ("time > 2050", "keeps none of the 144 rows"),
    ('time > "2001Q1"', "is no number"), ("time in 1990", "a list in brackets"),
])
def test_bad_conditions(condition, cause):
    assert cause in refusal(ROWS, "--where", condition)


def test_a_text_that_no_row_has():
    assert fit_json(ROWS, *QUICK, "--where", 'unit != "peru"')["warnings"] == [
        """No row has "peru" in 'unit'; did you mean "Peru"?"""]


def test_missing_codes():
    coded, blank = ROWS, ROWS
    for line, column, cell in ((5, "x1", "-999.0"), (30, "y", "x"), (60, "x2", "-"), (90, "x2", ": c")):
        coded, blank = with_cell(coded, line, column, cell), with_cell(blank, line, column, "")
    report = same(coded, ["--missing", "-999, X, -, 1995"], blank)
    assert {"--missing found -999 in 1 cell.", "--missing found 1995 in 0 cells."} <= {*report["notes"]}
    assert "or name it with --missing" in refusal(coded)


def test_colons_and_truth_values():
    base = pd.read_csv(CASES / "logical.csv")
    same(CASES / "logical.csv", [], base.astype({"crisis": int}).to_csv(), "--x", "x,crisis")
    same(CASES / "logical.csv", ["--where", "crisis == FALSE"], base[~base.crisis].to_csv(), "--x", "x")
    assert round(figures(fit_json(CASES / "eurostat_colon.csv", *QUICK, "--x", "x"))[0][0], 4) == 0.8993


@pytest.mark.parametrize("name, options, step", [
    ("halfyears", [], "1 half-year"), ("yyyyqq", [], "1 quarter"), ("year_dot_month", [], "1 month"),
    ("holidays", ["--frequency", "observed"], "1 observed period"),
])
def test_no_difference_is_lost(name, options, step):
    assert same(CASES / f"{name}.csv", options, CASES / "base.csv", "--x", "x", "--diff")["data"]["step"] == step


@pytest.mark.parametrize("spell, options", [
    (lambda t: f"{1990 + t // 2}{t % 2 + 1}", []), (lambda t: f"{1990 + t // 2}:{t % 2 + 1}", []),
    (lambda t: f"{1990 + t // 4}:0{t % 4 + 1}", []), (lambda t: f"{1990 + t // 4}.0{t % 4 + 1}", []),
    (lambda t: f"{1990 + t // 12}{t % 12 + 1}", []),
    (lambda t: f"{1990 + t // 4}{t % 4 * 3 + 3:02}", ["--frequency", "quarter"]),
    (lambda t: f"{2020 + (t + 40) // 53}{(t + 40) % 53 + 1:02}", ["--frequency", "week"]),
    (lambda t: f"{2021 + (t + 40) // 52}.{(t + 40) % 52 + 1}", ["--frequency", "week"]),
    (lambda t: 1990 + t / 2, ["--frequency", "half"]), (lambda t: 360 + t, ["--frequency", "month"]),
    (lambda t: f"{2001 + t // 12}-{t % 12 + 1:02}-01T00:00:00+0{1 + (2 < t % 12 < 10)}:00", []),
    (lambda t: f"2001-03-{t + 1:02} 23:30:00 -0500", []), (lambda t: f"2001-03-{t + 1:02} CET", []),
    (lambda t: f"2001-03-01 09:00:{t / 4:06.3f}Z", []),
])
def test_more_spellings_of_consecutive_times(spell, options):
    same(timed([spell(t) for t in range(24)]), options, ROWS, "--diff")


@pytest.mark.parametrize("name, code, first", [
    ("year", "A", "2019"), ("half", "Q", "2019H1"), ("quarter", "Q", "2019Q1"), ("month", "M", "2019-01"),
    ("week", "W", "2019-W01"), ("day", "D", "2019-01-01")])
def test_dates_anywhere_in_their_periods(name, code, first):
    draw = random.Random(4)
    periods = pd.period_range("2019-01-01", periods=48, freq=code)[::2 if name == "half" else 1]
    rows = changed(ROWS, "time", lambda year: str(
        (p := periods[int(year) - 1990]).start_time + (draw.random() * (p.end_time - p.start_time)).floor("min")))
    assert same(rows, ["--frequency", name], ROWS, "--diff")["data"]["step"].startswith(f"1 {name}")
    assert fit_json(rows, *QUICK, "--frequency", name)["data"]["first_period"] == first


def test_frequencies_that_do_not_fit():
    assert "one row of a unit for each year, and averages none" in refusal(
        CASES / "dates_aligned.csv", "--x", "x", "--frequency", "year")
    assert "is a quarter, so --frequency month is too fine" in refusal(
        timed([f"{1990 + t // 4}Q{t % 4 + 1}" for t in range(24)]), "--frequency", "month")
    assert "may be January, or October" in refusal(pd.read_csv(CASES / "year_dot_month.csv").to_csv(), "--x", "x")
    assert "--frequency observed" in " ".join(fit_json(CASES / "holidays.csv", *QUICK, "--x", "x")["notes"])


def test_a_whole_unit_called_na_is_kept_and_scattered_ones_are_not():
    assert fit_json(CASES / "namibia.csv", *QUICK, "--x", "x")["data"]["N"] == 6
    same(changed(ROWS, "unit", lambda unit: unit.replace("New Zealand", "Nan")), [], ROWS)
    same(with_cell(with_cell(ROWS, 3, "unit", "NA"), 40, "unit", "NA"), [], ROWS[:1] + ROWS[2:38] + ROWS[39:])


def test_gzip():
    data = as_text(make_rows(range(400))).encode()
    packed = gzip.compress(data[:70000]) + gzip.compress(data[70000:], 0) + bytes(100)
    same(packed, [], data)
    assert "standard input: this gzip file is cut short" in refusal(packed[:-2000])
    assert "this gzip file is damaged" in refusal(packed[:-105] + b"?" + packed[-104:])
    assert "line 9602 has 2 fields" in fit(gzip.compress(data + b"a,b\n"), status=2).stderr


@pytest.mark.parametrize("zeros", [1, 512, 200000])
def test_gzip_reads_on_after_padding(zeros):
    head, tail = as_text(ROWS[:96]).encode(), as_text(ROWS[97:], ROWS[96]).encode()
    same(gzip.compress(head) + bytes(zeros) + gzip.compress(tail), [], ROWS)


@pytest.mark.parametrize("options", [[], ["--where", "x1 > 0"]])
def test_gzip_that_only_repeats_itself_meets_a_limit(options):
    packed = gzip.compress(b"unit,time,y,x1,x2\n") + gzip.compress(b"1,1,1,1,1\n2,1,1,1,1\n" * 50000) * 60
    assert "more than the limit of 4 for each byte, so its rows must repeat" in refusal(packed, *options)


@pytest.mark.parametrize("spell", [lambda t: 2001 + t / 7, lambda t: (t - 9) * 3 ** 0.5, lambda t: 1.7e19 + 1e12 * t,
                                   lambda t: 1e-9 * (t + 1)])
def test_observed_times_need_no_step(spell):
    rows = timed([spell(t) for t in range(24)])
    same(rows, ["--frequency", "observed"], ROWS, "--diff")
    assert "--frequency observed" in refusal(rows)


def test_decimal_years_fall_into_their_years():
    same(timed([1990 + t + (t % 6 + 1) / 7 for t in range(24)]), ["--frequency", "year"], ROWS, "--diff")


def test_eurostats_flags_are_skipped_with_a_note():
    model = ["--unit", "id", "--time", "year", "--x", "x", "--estimators", "fe"]
    text = (CASES / "flags.csv").read_text()
    report = fit_json(text, *model)
    assert figures(report) == figures(fit_json(text.replace(" b", "").replace(": u", ""), *model))
    assert "skipped as Eurostat's flags (first '7.75 b', on line 5)." in report["notes"][0]
    assert figures(fit_json(text.replace(" b", " bep").replace(": u", ": m"), *model)) == figures(report)
    for ending in (" m", " bn", "*", " (b)", "%"):
        said = refusal(text.replace(" b", ending), *model)
        assert "save its value alone" in said and "--missing" not in said


def test_a_line_break_in_an_id_keeps_two_units_apart_and_is_otherwise_a_space():
    text, model = (CASES / "merged_ids.csv").read_text(), ["--unit", "i", "--time", "t", "--estimators", "fe"]
    for mark in ("\n", "\t", "\r\n"):
        report = fit_json(text.replace("a\nb", f"a{mark}b"), *model)
        assert report["data"]["N"] == 12 and "differ in a line break or a tab" in report["warnings"][0]
    wrapped = changed(ROWS, "unit", lambda unit: unit.replace(" ", "\n"))
    assert same(wrapped, [], ROWS, "--where", 'unit != "New Zealand"')["warnings"] == []


def test_the_manual_s_text_in_a_regressor_is_identified():
    example = re.search(r"Texts also work in a regressor, as\s+in `(.*?)`", (ROOT / "docs" / "input.md").read_text())
    table = TABLE.rename(columns={"unit": "country", "x2": "debt"}).assign(
        region=np.where(TABLE.unit < "O", "Europe", "other"), regime=np.where(TABLE.x1 > 40000, "peg", "float"))
    fit(table.to_csv(), "--unit", "country", "--x", f"debt, {example[1]}", "--knots", 1)
