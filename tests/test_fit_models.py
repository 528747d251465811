"""Variables, options, and the messages for models that cannot be estimated."""

import math
import random

import numpy as np
import pytest
from fit_support import (
    CASES, HEADER, UNITS, as_text, changed, figures, fit, fit_json, make_rows, refusal, with_cell,
)
from support import read_rows, scce

ROWS = make_rows()


def with_column(cell, rows=ROWS):
    return as_text([row + [str(cell(row))] for row in rows], HEADER + ["z"])


def test_formulas_match_columns_computed_beforehand():
    ready = with_column(lambda row: repr(math.log(float(row[3])) * max(float(row[4]), 0.5)))
    report = fit_json(ROWS, "--x", "log(X1) * max(x2, 0.5), x2")
    np.testing.assert_allclose(figures(report), figures(fit_json(ready, "--x", "z,x2")), rtol=1e-10)
    assert report["estimates"][0]["terms"][0]["term"] == "log(X1) * max(x2, 0.5)"


@pytest.mark.parametrize("formula, value", [
    ("log10(x1)", math.log10), ("log2(x1)", math.log2), ("asinh(1e5 - x1^2)", lambda x: math.asinh(1e5 - x * x)),
    ("1e20*asinh(x1/1e20)", lambda x: x)])
def test_functions_that_only_a_fit_has(formula, value):
    ready = with_column(lambda row: repr(value(float(row[3]))))
    np.testing.assert_allclose(figures(fit_json(ROWS, "--x", formula)), figures(fit_json(ready, "--x", "z")), rtol=1e-9)


def test_the_functions_offered_are_those_that_work():
    offered = refusal(ROWS, "--x", "winsorize(x1)").partition("the functions are ")[2].strip().split(", ")
    assert {"log10", "asinh", "lag"} <= set(offered)
    calls = {"min": "min(x1, 5e4)", "max": "max(x1, 5e4)", "if": "if(x2 > 0, x1, 0)", "pi": "pi()*x1",
             "sign": "sign(x2)"}
    for name in offered:
        fit(ROWS, "--x", calls.get(name, f"{name}(x1/1e4)"), "--estimators", "fe")
    assert "--where 'x2 > 0'" in refusal(ROWS, "--x", "log10(x2)")


@pytest.mark.parametrize("regressors", [
    "R&D (% of GDP),GDP, per head", "`R&D (% of GDP)` * 1, `gdp, per head`",
    '"R&D (% of GDP)","GDP, per head"',
])
def test_names_with_spaces_accents_and_signs(regressors):
    text = as_text(ROWS, ["Länder name", "anne\u0301e", "log(y)", "R&D (% of GDP)", "GDP, per head"])
    report = fit_json(text.encode("utf-16"), "--unit", "LÄNDER NAME", "--time", "année",
                      "--y", "log(y)", "--x", regressors)
    assert figures(report) == figures(fit_json(ROWS))


def test_an_odd_name_in_a_formula_needs_backticks():
    text = as_text(ROWS, HEADER[:4] + ["real rate"])
    assert "write `real rate` in backticks" in refusal(text, "--x", "exp(real rate)")
    assert "did you mean 'real rate'?" in refusal(text, "--x", "real_ratte")


@pytest.mark.parametrize("options, message", [
    (["--x", "x3"], "--x: standard input: no column is named 'x3'; the columns are 'unit'"),
    (["--y", "log(wage)"], "no column is named 'wage'; the columns are 'unit', 'time', 'y', 'x1'"),
    (["--unit", "units", "--time", "tim"], "--unit: standard input: no column is named 'units'; did"),
    (["--time", "unit"], "--unit and --time are both 'unit'"),
    (["--y", "unit"], "line 2: column 'unit' has 'Côte d'Ivoire', which is not a finite number"),
    (["--x", "x1,"], "--x has an empty name"),
    (["--x", ",".join(["x1"] * 17)], "at most 16 regressors"),
    (["--y", "y,x1"], "--y takes one variable"),
    (["--x", "ifelse(x1 > 0, 1, 0)"], "unknown function 'ifelse'; did you mean 'if'?"),
    (["--x", "normal(0,1)"], "draws random numbers"),
    (["--x", "1/(time-1991)"], "1/(time-1991) divides by zero (unit Chad, time 1991)"),
    (["--x", "sqrt(-x1)"], "sqrt(-x1) takes a root of -"),
    (["--x", "exp(x1)"], "exp(x1) overflows in 'exp'"),
    (["--x", "x1*1e200"], "beyond the limit of 1e+100; rescale it"),
    (["--estimators", "gmm"], "--estimators: 'gmm' is not one of scce, ccep, ccemg, sccemg"),
    (["--estimators", "scce,ccep,scce"], "scce is given twice"),
    (["--knots", "T/5"], "--knots: T/5 gives 4.8 at N = 6, T = 24"),
    (["--knots", "1,1"], "1 is given twice"),
    (["--knots", "floor("], "--knots: 'floor(': column 7"),
    (["--basis", "linear"], "--estimators ccep,ccemg"),
    (["--sieve", "x3"], "--sieve: 'x3' is not one of the variables: y, x1, x2"),
    (["--se", "robust"], "--se: 'robust' is not one of"),
    (["--se", "hac", "--hac-lags=-1"], "--hac-lags: -1 gives -1"),
    (["--level", "0.05"], "--level: '0.05' is not a level"),
    (["--level", "100"], "--level: '100' is not a level"),
    (["--resamples", "2"], "--resamples: '2' is not a whole number from 19"),
    (["--format", "xml"], "--format: 'xml' is not one of text, csv, json, latex"),
])
def test_bad_options(options, message):
    assert message in refusal(ROWS, *options)


def test_the_variables_are_required():
    assert "--time COLUMN is needed" in scce("fit", "-", "--unit", "unit", status=2).stderr


def test_an_option_without_effect_is_pointed_out():
    assert "--hac-lags has no effect without --se hac" in fit(ROWS, "--hac-lags", 2).stderr


UNUSABLE = {
    "duplicate": (ROWS + ROWS[30:32], "line 146: duplicate of the unit and time on line 32 "
                  "(unit Chad, time 1996); 2 rows repeat"),
    "single unit": (ROWS[24:48], "there is a single unit (unit Chad)"),
    "single period": (ROWS[::24], "there is a single period (time 1990)"),
    "row numbers as units": ([[str(n)] + row[1:] for n, row in enumerate(ROWS)], "the right --unit?"),
    "no overlap": (ROWS[:12] + ROWS[36:48], "no two units share a period"),
    "empty column": (changed(ROWS, "x2", lambda _: ""), "'x2' is missing in 144 of the 144 rows"),
    "constant outcome": (changed(ROWS, "y", lambda _: "1"), "'y' is constant over time"),
}


@pytest.mark.parametrize("case", UNUSABLE)
def test_unusable_panels(case):
    rows, message = UNUSABLE[case]
    assert message in refusal(rows)


def test_the_log_of_a_value_that_is_not_positive():
    assert ("line 31: log(x1) takes the log of 0, which is not positive (unit Chad, time 1995)"
            in refusal(with_cell(ROWS, 31, "x1", "0"), "--x", "log(x1)"))


@pytest.mark.parametrize("cell, options, message", [
    (lambda row: len(row[0]), [], "'z' is constant over time within every unit"),
    (lambda row: int(row[1]) / 10, ["--diff"], "within every unit after differencing"),
    (lambda row: math.sin(int(row[1])), [], "'z' is common to all units"),
    (lambda row: row[4], [], "'z' is a copy of 'x2'"),
    (lambda row: 3 - int(row[3]) / 7, [], "'z' is a copy of 'x1'"),
    (lambda row: row[2], [], "'z' is a copy of the outcome 'y'"),
    (lambda row: int(row[1]) - len(row[0]), [], "CCEP is not identified: 'z' is absorbed"),
    (lambda row: int(row[3]) + 1e4 * float(row[4]), [], "'z' is collinear with x1, x2"),
])
def test_regressors_that_are_not_identified(cell, options, message):
    assert message in refusal(with_column(cell), "--x", "x1,x2,z", "--knots", 0, *options)


def test_too_few_periods_says_what_would_fit():
    rows = make_rows(periods=16)
    done = fit(rows, status=2)
    for output in (done.stdout, done.stderr):
        assert "T = 16 is too small for its basis of 16 columns" in output
        assert "J = 1 would fit" in " ".join(output.split())
    assert fit_json(rows, "--knots", 1)["estimates"][0]["rank"] == 13
    assert "degree 4 would fit" in fit(rows, "--basis", "hermite", "--degree", 6, status=2).stderr
    assert "no J would fit unless --sieve" in fit(make_rows(periods=8), status=2).stderr
    message = refusal(make_rows(periods=4))
    assert all(f"{name} is not identified: T = 4" in message for name in ("J = 1", "CCEP", "CCEMG"))


def test_few_degrees_of_freedom_suggest_a_smaller_sieve():
    draw = random.Random(4)
    names = [f"x{j}" for j in range(8)]
    rows = [[str(unit), str(t)] + [str(draw.random()) for _ in range(9)]
            for unit in range(30) for t in range(47)]
    text, model = as_text(rows, HEADER[:3] + names), ["--x", ",".join(names)]
    warning = fit(text, *model).stderr
    assert "leaves only 1 degree of freedom per unit" in warning and "--sieve" in warning
    report = fit_json(text, *model, "--sieve", "y,x0")
    assert report["warnings"] == [] and report["estimates"][0]["rank"] == 1 + 2 * 5 + 7


def test_a_short_unit_is_reported_and_stays_in_the_averages():
    report = fit_json(ROWS[:-19])
    assert [one["N"] for one in report["estimates"]] == [5, 6, 5] and report["data"]["N"] == 6
    assert sum(f"1 unit with too few periods for the basis ({UNITS[-1]})" in note
               for note in report["warnings"]) == 2


def test_two_units_give_estimates_but_no_inference():
    done = fit(ROWS[:48], "--format", "csv", "--estimators", "ccep", status=2)
    assert "CCEP has no cluster standard errors: they need three units" in done.stderr
    assert done.stdout.splitlines()[1].split(",")[3:6] == ["", "", ""]


def test_an_exact_fit_prints_no_noise():
    text = with_column(lambda row: 0.3 * float(row[4]) + len(row[0]))
    report = fit_json(text, "--y", "z", status=2)
    for one in report["estimates"]:
        assert [term["estimate"] for term in one["terms"]] == [0, pytest.approx(0.3)]
        assert one["terms"][1]["se"] is None and one["cd"]["statistic"] is None
    assert "the model fits exactly" in report["warnings"][0]


def test_an_average_of_rounding_noise_is_not_tested():
    means = {row[1]: sum(float(other[4]) for other in ROWS if other[1] == row[1]) / 6 for row in ROWS}
    report = fit_json(with_column(lambda row: float(row[4]) - means[row[1]]), "--x", "x1,z")
    assert report["averages"][2]["adf"]["statistic"] is None
    assert "No ADF test of z: its average hardly varies." in report["notes"]


def test_trending_averages_suggest_differences():
    text = with_column(lambda row: float(row[4]) + (int(row[1]) - 1990) ** 2)
    assert "consider --diff" in " ".join(fit_json(text, "--x", "x1,z")["notes"])
    assert "consider --diff" not in " ".join(fit_json(text, "--x", "x1,z", "--diff")["notes"])


def test_mean_group_keeps_pesaran_errors():
    report = fit_json(ROWS, "--se", "hac", "--estimators", "sccemg,ccep", "--knots", 1)
    assert [one["se_method"] for one in report["estimates"]] == ["pesaran", "hac"]
    assert report["hac_lags"] == 2
    assert "Mean group has no hac errors, so it keeps pesaran." in fit(ROWS, "--se", "hac").stdout


@pytest.mark.parametrize("level", ["0.9", "90", "90%"])
def test_levels(level):
    term = fit_json(ROWS, "--se", "hac", "--level", level)["estimates"][0]["terms"][0]
    assert term["ci_high"] - term["estimate"] == pytest.approx(1.6448536269514722 * term["se"])


def test_the_bootstrap_depends_on_its_seed_and_not_on_row_order():
    rows, options = make_rows(range(20)), ["--se", "bootstrap", "--resamples", 49]
    first = fit_json(rows, *options)
    assert first == fit_json(random.Random(5).sample(rows, len(rows)), *options, "--seed", 1)
    assert figures(first) != figures(fit_json(rows, *options, "--seed", 2))
    assert {one["se_method"] for one in first["estimates"]} == {"bootstrap"}


def test_the_periods_by_unit_are_those_of_the_units_used():
    def spells(record):
        return [float(record[key]) for key in ("T_min", "T_mean", "T_max")]

    model = [CASES / "short_units.csv", "--unit", "id", "--time", "year", "--x", "x", "--estimators"]
    report = fit_json(*model, "scce")
    assert spells(report["data"]) == spells(report["estimates"][0]) == [20, 20, 20]
    assert "SCCE with J = 2 leaves out 2 units" in report["warnings"][0]
    assert [spells(row) for row in read_rows(fit(*model, "scce,fe", "--format", "csv").stdout)] == [
        [20, 20, 20], [5, 16.25, 20]]
    lagging, = fit_json(*model, "ccep", "--average-lags", 1)["estimates"]
    assert lagging["T_mean"] * lagging["N"] == pytest.approx(lagging["observations"]) and lagging["T_max"] == 19


def test_an_estimator_that_needs_balance_does_not_hide_the_others(tmp_path):
    rows, model = ROWS[:-2], ["--estimators", "ccep,gfe"]
    kept, marked = fit_json(rows, *model, "--residuals", tmp_path / "e.csv", status=2)["estimates"]
    assert kept == fit_json(rows, "--estimators", "ccep")["estimates"][0]
    assert "needs a balanced panel, and 5 of the 6 units" in marked["not_identified"]
    assert marked["rank"] is None and marked["terms"][0]["estimate"] is None
    assert "not applicable" in fit(rows, *model, status=2).stdout


@pytest.mark.parametrize("periods", [200, 260, 300])
def test_an_explosive_outcome_gives_a_slope_or_none(periods, tmp_path):
    draw = np.random.default_rng(periods)
    x, y = draw.normal(size=(2, 10, periods))
    y += x
    for t in range(1, periods):
        y[:, t] += 1.1 * y[:, t - 1]
    rows = [[str(i), str(t), repr(float(y[i, t])), repr(float(x[i, t]))] for i, t in np.ndindex(y.shape)]
    report = fit_json(as_text(rows, HEADER[:4]), "--x", "L.y,x1", "--estimators", "ols,fe,mg,ccep", "--average-lags", 0,
                      "--residuals", tmp_path / "e.csv", "--unit-slopes", tmp_path / "b.csv", status=2)
    for one in report["estimates"]:
        assert one["terms"][1]["estimate"] in (None, pytest.approx(1, abs=0.1))
    assert not any("fits exactly" in words for words in report["warnings"] + report["notes"] if "ADF" not in words)
    assert "0" not in [row["ols"] for row in read_rows((tmp_path / "e.csv").read_text())]
    assert "0" not in [row["estimate"] for row in read_rows((tmp_path / "b.csv").read_text())]
