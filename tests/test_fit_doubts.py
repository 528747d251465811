"""Warnings when the data or the formula look wrong, the advice that they give, and true counts."""

import io
import os
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fit_support import CASES, changed, figures, fit, fit_json, make_rows, refusal
from support import run

ROWS = make_rows()
BASE = pd.read_csv(CASES / "base.csv")


def ccep(data, *options, **settings):
    data = CASES / f"{data}.csv" if isinstance(data, str) else data
    data = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    return fit_json(data, "--estimators", "ccep", *([] if "--x" in options else ["--x", "x"]), *options, **settings)


def slopes(report):
    return [round(slope, 4) for slope, _ in figures(report)]


def cure(message, flag):
    """The flag and its value, as a shell would pass them."""
    lexer = shlex.shlex(message[message.rindex(flag):], posix=True)
    lexer.whitespace_split = True
    return [lexer.get_token(), lexer.get_token().rstrip(".;")]


@pytest.mark.parametrize("name, x, words, flag, before, after", [
    ("base", "x + z", "one regressor, the sum", "--x", [0.6858], [0.9097, -0.2949]),
    ("dates_differ_by_unit", "x", "Only one or two units are in 120 periods", "--frequency", [0.9167], [0.8845]),
    ("code_999", "x", "'x' is -999 in 2 rows (first on line 5)", "--missing", [-0.0004], [0.8993]),
    ("world_row", "x", "The unit World (first on line 194)", "--where", [1.2638], [0.8845]),
])
def test_the_advice_cures_what_is_warned_of(name, x, words, flag, before, after):
    report = ccep(name, "--x", x)
    warning, *left_out = report["warnings"]
    assert len(left_out) == (report["estimates"][0]["N"] < report["data"]["N"])
    assert words in warning and slopes(report) == before
    cured = ccep(name, *cure(warning, flag))
    assert (slopes(cured), cured["warnings"]) == (after, [])


@pytest.mark.parametrize("name, code", [("shared_missing_code", "9999999"), ("false_exact_fit", "999999")])
def test_a_code_that_a_whole_period_has_is_named_even_if_the_fit_fails(name, code):
    said = fit(CASES / f"{name}.csv", "--x", "x,z", status=None).stderr
    assert f"'z' is {code} in 8 rows (first on line 2)" in said and "fits exactly" not in said
    table = pd.read_csv(CASES / f"{name}.csv")
    assert figures(ccep(table, "--x", "x,z", "--missing", code)) == figures(
        ccep(table[table.time > 1990], "--x", "x,z"))


def with_values(values, codes):
    values = np.array(values, float)
    values[5:5 + 13 * len(codes):13] = codes
    return BASE.assign(w=values)


DRAW = np.random.default_rng(3)
DUMMY, AMOUNT, SCORE = DRAW.integers(0, 2, 144), DRAW.lognormal(9, 1, 144).round(), DRAW.integers(-10, 11, 144)


@pytest.mark.parametrize("values, codes, advice", [
    (BASE.z, [-9999], "-9999"), (BASE.z, [1e6, 1e6], "1000000"), (BASE.z, [999.9, 999.9], "999.9"),
    (BASE.z, [-99, 9999, 9999, -99], "-99,9999"), (DUMMY, [9, 9], "9"), (AMOUNT, [-999], "-999"),
    (AMOUNT, [-1, -1, -1], "-1"), (SCORE, [-66, -77, -88, -66], "-88,-77,-66"), (BASE.z + 50, [0, 0], "0"),
])
def test_other_codes(values, codes, advice):
    assert cure(ccep(with_values(values, codes), "--x", "x,w")["warnings"][0], "--missing") == ["--missing", advice]


@pytest.mark.parametrize("values", [
    DUMMY, 100 * DUMMY, DUMMY * (BASE.z + 50), SCORE, np.minimum(AMOUNT, 9999), AMOUNT ** 2, np.sign(SCORE),
    DRAW.poisson(0.3, 144), DRAW.integers(-1, 8, 144), DRAW.standard_cauchy(144)])
def test_values_that_are_no_codes(values):
    assert ccep(with_values(values, []), "--x", "x,w")["warnings"] == []


@pytest.mark.parametrize("ids, flagged", [
    (["DEU", "FRA", "WLD", "EUU", "ITA", "ZAF"], 2), (["DE", "EU27_2020", "EA19", "FR", "IT", "ES"], 2),
    (["Chad", "High income", "Euro area (19 countries)", "Peru", "South Africa", "Central African Republic"], 2),
    (["Ohio", "Texas", "United States", "Utah", "Iowa", "Maine"], 1),
    (["Asia", "Africa", "Europe", "Oceania", "World", "Pacific"], 1),
    (["Chad", "Peru", "United States", "Mali", "Cuba", "Togo"], 0), (["ALL", "EA", "SAS", "IBM", "F", "MSFT"], 0),
    (["Chad", "Peru", "Total World", "Total Africa", "of which: OECD", "Totalia"], 3),
    (["Mining", "Industry, total", "Trade", "Services (total)", "Insgesamt", "Farming"], 3),
    (["Total SA", "Shell PLC", "Total Gabon", "Eni SpA", "Exxon", "Equinor"], 0),
])
def test_aggregates(ids, flagged):
    table = BASE.assign(unit=np.repeat(ids, 24)).rename(columns={"unit": "Country's name"})
    warnings = ccep(table, "--unit", "Country's name")["warnings"]
    assert len(warnings) == bool(flagged)
    if flagged:
        assert ccep(table, "--unit", "Country's name", *cure(warnings[0], "--where"))["data"]["N"] == 6 - flagged


def test_every_total_is_named():
    (warning,) = fit_json(CASES / "totals.csv", "--unit", "id", "--time", "year", "--x", "x", "--estimators", "fe")[
        "warnings"]
    assert cure(warning, "--where") == ["--where", 'id not in ("Total World", "Total Africa")']


@pytest.mark.parametrize("x, warned", [
    ("log(x) + log(z)", True), ("x + x^2", True), ("L.y+x+1", True), ("x1-x3", True), ("(x + z)", False),
    ("log(x + z)", False), ("x + 1e+3", False), ("0.5*x + 0.5*z", False), ("x - z", False), ("x1 - x3", False)])
def test_formulas_that_read_like_lists(x, warned):
    table = BASE.assign(x1=BASE.x, x2=BASE.x * BASE.z, x3=BASE.z)
    assert any("is one regressor" in words for words in ccep(table, "--x", x)["warnings"]) == warned


@pytest.mark.parametrize("options, words", [
    (["--x", "C(time)"], "factor(v) or i.v"), (["--x", "x1,as.factor(time)"], "factor(v) or i.v"),
    (["--x", "F(1/2).x1"], "list each"), (["--x", "I(x1^2)"], "without it"), (["--x", "x1:x2"], "written a*b"),
    (["--x", "c.x1#c.x2"], "written a*b"), (["--x", "x1 x2"], "separated by commas"),
    (["--x", "L(1/2).x1"], "list each"),
    (["--y", "y ~ x1"], "the outcome goes in --y"), (["--cr-lags", "2"], "here it is --average-lags"),
    (["--if=x1>0"], "here it is --sample"),
])
def test_other_programs_spellings(options, words):
    said = refusal(ROWS, *options)
    assert words in said and "did you mean" not in said


def test_advice_keeps_the_model():
    assert "move it from --x to --common" in refusal(CASES / "oil.csv", "--x", "x,oil")
    mixed = fit(CASES / "oil.csv", "--x", "x,oil", "--estimators", "ccep,fe", status=2).stderr
    assert "move it from --x to --common" in mixed
    assert slopes(ccep("oil", "--common", "oil")) == [0.9049]
    loaded = BASE.assign(w=BASE.groupby("time").z.transform("mean") * np.repeat(np.arange(6), 24))
    said = refusal(loaded.to_csv(), "--x", "x,w", "--estimators", "ccep")
    assert "move it from --x to --averages-of" in said and "drop" not in said


@pytest.mark.parametrize("x, condition", [("log(x)", "x > 0"), ("L.log(x)", "x > 0"), ("z/x", "x != 0"),
                                          ("z + sqrt(2*(x - 1))*2", "2*(x - 1) >= 0")])
def test_a_bad_value_offers_a_way_round(x, condition):
    advice = cure(refusal(CASES / "log_zero.csv", "--x", x), "--where")
    assert advice == ["--where", condition]
    assert "--where kept 143 of the 144 rows." in ccep("log_zero", "--x", x, *advice)["notes"]


def test_units_that_inform_nothing_are_not_counted():
    table = pd.read_csv(CASES / "dates_differ_by_unit.csv")
    (found,), (expected,) = ccep(table)["estimates"], ccep(table[:72])["estimates"]
    assert [found[key] for key in ("N", "observations", "residual_df")] == [3, 72, expected["residual_df"]]
    assert found["terms"] == [pytest.approx(expected["terms"][0], rel=1e-9)]


def test_two_large_groups_with_different_dates():
    table = BASE.assign(time=BASE.time.astype(str) + np.repeat(["-03-31", "-12-31"], 72))
    assert ccep(table)["warnings"] == ["The units date the same year differently; --frequency year puts them together."]


def test_short_spells():
    report = ccep("short_spells")
    assert [report["data"][key] for key in ("T_min", "T_mean", "T_max")] == [12, 14, 24]
    assert "least 12, mean 14.0, greatest 24" in " ".join(fit(CASES / "short_spells.csv", "--x", "x").stdout.split())
    assert ccep("short_spells", *cure(report["warnings"][0], "--where"))["data"]["balanced"]


def test_pesarans_errors_need_a_sound_centre():
    done = fit(CASES / "few_own_slopes.csv", "--estimators", "ccep", "--se", "pesaran", "--format", "csv", status=2)
    assert pd.read_csv(io.StringIO(done.stdout)).se.isna().all()
    assert "which only 2 of the 102 units have" in done.stderr


@pytest.mark.parametrize("data, options, words", [
    (CASES / "wide_years.csv", [], "wide, with a column for each period"),
    (CASES / "long_by_series.csv", [], "stacked, with the variables named in 'series'"),
    (CASES / "long_by_series.csv", ["--y", "value", "--x", "value^2"], "If the layout is stacked"),
    (BASE.melt(["unit", "time"], var_name="k", value_name="v").to_csv(), [], "variables named in 'k'"),
    (BASE.pivot(index="time", columns="unit", values="y").to_csv(), [], "wide, with one row for each period"),
    ("freq,unit,geo\\TIME_PERIOD\t2001 \t2002 \t2003 \nA,PC,DE\t1 \t: \t3 \n", [], "wide, with a column for each"),
], ids=range(6))
def test_layouts_are_named(data, options, words):
    assert words in refusal(data, *(options or ["--x", "x"]))


def test_eurostats_packed_layout_is_named():
    data = (CASES / "packed.tsv").read_text()
    for text in (data, data.replace("3.3 ", "3.3 b").replace("3.6 ", "3.6 ep"), "Title\n" + data):
        said = refusal(text, "--unit", "geo")
        assert "the columns are 'unit,geo\\time', '2001'" in said and "wide, with a column for each period" in said


STACKED = ["--unit", "LOCATION", "--time", "TIME", "--y", "Value", "--x", "L.Value", "--estimators", "ols"]


def test_repeated_rows_are_put_down_to_the_column_that_varies():
    said = refusal(CASES / "stacked.csv", *STACKED)
    assert "variables named in 'MEASURE'" in said and "INDICATOR" not in said
    assert fit_json(CASES / "stacked.csv", *STACKED, *cure(said, "--where"))["data"]["observations"] == 9
    assert "variables named in 'MEASURE'" in refusal(CASES / "stacked.csv", *STACKED[:4], "--y", "gdp", "--x", "debt")


@pytest.mark.parametrize("where", [[], ["--where", "time > 1992 or y > 99"], ["--where", 'sex == "F"']])
def test_the_condition_offered_removes_the_repeats(where):
    table = pd.concat([BASE.assign(sex=sex, age=age, freq="A", y=BASE.y + age * BASE.z, flag=np.where(DUMMY, "e", ""))
                       for sex in "FM" for age in (15, 25, 35)]).rename(columns={"age": "age group"})
    said = refusal(table.to_csv(), "--x", "x", *where)
    assert "flag" not in said and ("'sex'" in said) == ("sex" not in "".join(where))
    first = table[(table.sex == "F") & (table["age group"] == 15)]
    assert figures(ccep(table, *cure(said, "--where"))) == figures(ccep(first, *where))


def test_a_stray_duplicate_is_no_layout():
    table = pd.concat([BASE, BASE[5:6]]).assign(item=np.arange(145) % 2)
    said = refusal(table.to_csv(), "--x", "x")
    assert "duplicate of the unit and time" in said and "item" not in said


def test_a_slip_is_no_layout():
    assert "layout" not in refusal(changed(ROWS, "x1", str), "--x", "x3")


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    run("Rscript", "-e", f"""setwd("{folder}")
        for (name in data(package = "plm")$results[, "Item"])
            write.csv(get(data(list = name, package = "plm")), paste0(name, ".csv"), row.names = FALSE)
        saveRDS(Produc, "a.rds"); saveRDS(Produc, "b.rds", compress = "xz"); saveRDS(Produc, "c", compress = FALSE)
        save(Produc, file = "a.RData"); save(Produc, file = "b.rda", compress = "bzip2")""")
    return folder


def test_r_files_are_named(from_r):
    for name in ("a.rds", "b.rds", "c"):
        assert "this is an R object (.rds); in R, write.csv(readRDS(" in refusal(from_r / name)
    for name in ("a.RData", "b.rda"):
        assert "this is an R workspace" in refusal(from_r / name)


def doubts(table, unit, time):
    """The warnings on the data, from OLS on every column of numbers and CCEP on a lag. Every fit must succeed."""
    if time not in table:
        table[unit], table[time] = divmod(np.arange(len(table)), 7)
    names = [name for name in table.select_dtypes("number") if name not in (unit, time)]
    y = table.groupby(unit)[names].diff().nunique().idxmax()
    names.remove(y)
    parts = len(names) // 6 + 1
    models = [(f"L.{y}", "ccep", "--average-lags", 0)] + [(",".join(names[k::parts]), "ols") for k in range(parts)]
    text = table.to_csv()
    reports = [fit_json(text, "--unit", unit, "--time", time, "--y", y, "--x", x, "--estimators", *method)
               for x, *method in models]
    return [words for report in reports for words in report["warnings"] if not words.startswith(("The basis", "CCEP"))]


@pytest.mark.parametrize("name, unit, time", [
    ("Cigar", "state", "year"), ("Crime", "county", "year"), ("EmplUK", "firm", "year"), ("Hedonic", "id", "t"),
    ("Gasoline", "country", "year"), ("Grunfeld", "firm", "year"), ("LaborSupply", "id", "year"),
    ("Males", "nr", "year"),
    ("Parity", "country", "time"), ("Produc", "state", "year"), ("RiceFarms", "i", "t"), ("Snmesp", "firm", "year"),
    ("SumHes", "country", "year"), ("Wages", "id", "t")])
def test_plms_panels_get_no_warning(from_r, name, unit, time):
    assert doubts(pd.read_csv(from_r / f"{name}.csv"), unit, time) == []


def test_faults_planted_in_such_a_panel_are_found(from_r):
    table = pd.read_csv(from_r / "SumHes.csv").replace({"country": {"CHAD": "World"}})
    table.loc[[7, 70], "sr"] = -999
    said = " ".join(doubts(table, "country", "year"))
    assert "The unit World" in said and "'sr' is -999" in said


@pytest.mark.skipif("SCCE_REAL_PANELS" not in os.environ, reason="needs the real panels")
@pytest.mark.parametrize("name, unit, time", [
    ("HousePricesUS", "state", "year"), ("RDSpillovers", "id", "year"), ("PennGrowth", "id", "year")])
def test_real_panels_get_no_warning(name, unit, time):
    assert doubts(pd.read_csv(Path(os.environ["SCCE_REAL_PANELS"]) / f"{name}.csv"), unit, time) == []
