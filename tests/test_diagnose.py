"""`scce diagnose` against NumPy and plm."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from diagnostics_support import cd, cips, diagnose, factor_counts, make_panel, run_on, wide
from support import run, scce

FEW = ["--null-draws", 19]


@pytest.mark.parametrize("units, periods, gaps, lags, trend", [
    (13, 25, 0, 0, False), (9, 40, 0, 3, True), (21, 40, 0.08, 1, False), (21, 40, 0.08, 2, True)])
def test_the_statistics_match_numpy(units, periods, gaps, lags, trend):
    frame = make_panel(units, periods, 1, gaps, walks=True)
    frame = frame[(frame.time != 30) | (not gaps)]
    found = diagnose(frame, "y,x1", "--lags", lags, *["--trend"] * trend, *FEW).statistic
    for name in ("y", "x1"):
        values = wide(frame, name)
        assert found[name, "cd"] == pytest.approx(cd(values), rel=1e-10)
        assert found[name, "cips"] == pytest.approx(cips(values.to_numpy(), lags, trend), rel=1e-8)


@pytest.mark.parametrize("units, periods, count", [(40, 25, 0), (40, 25, 3), (12, 60, 2)])
def test_the_number_of_factors(units, periods, count):
    draw, frame = np.random.default_rng(2), make_panel(units, periods, 2)
    common = draw.normal(0, 2, (units, count)) @ draw.normal(size=(count, periods))
    frame["z"] = (common + draw.normal(size=common.shape) + draw.normal(0, 9, (units, 1))).ravel()
    frame["gappy"] = frame.z.mask(draw.uniform(size=len(frame)) < 0.1)
    frame["sloped"] = frame.z + 50 * frame.time * frame.unit
    found = diagnose(frame, "z,gappy,y", *FEW).statistic.unstack()[["factors_er", "factors_gr"]]
    for name in ("z", "y"):
        values = wide(frame, name)
        assert tuple(found.loc[name]) == factor_counts((values - values.mean()).to_numpy())[1:]
    assert (found.loc[["z", "gappy"]] == count).all(axis=None)
    assert diagnose(frame, "sloped", "--trend", *FEW).statistic["sloped", "factors_gr"] == count


def test_each_variable_has_its_own_rows_and_differences():
    frame = make_panel(12, 30, 3, walks=True)
    frame.loc[(frame.unit == 4) | (frame.index % 17 == 0), "x1"] = np.nan
    both = diagnose(frame, "y,x1", "--diff", *FEW)
    frame[["y", "x1"]] = frame.groupby("unit")[["y", "x1"]].diff()
    for name in ("y", "x1"):
        pd.testing.assert_frame_equal(both.loc[name], diagnose(frame.dropna(subset=name), name, *FEW).loc[name])
    assert list(both.N.xs("cd", level="test")) == [12, 11]


def test_nothing_depends_on_names_levels_scales_or_drifts():
    frame = make_panel(15, 30, 4, 0.1, walks=True)
    other = frame.assign(unit=(7 * frame.unit) % 15, time=frame.time + 1990,
                         y=1e-7 * (frame.y + 1e3 * frame.unit + 3 * frame.unit * frame.time))
    first, second = (diagnose(each, "y", "--trend", "--null-draws", 199).loc["y", "cips"] for each in (frame, other))
    pd.testing.assert_series_equal(first, second, rtol=1e-8)


@pytest.mark.parametrize("lags, trend", [(0, False), (2, True)])
def test_the_null_law_is_that_of_random_walks_with_the_same_gaps(lags, trend):
    frame, draws = make_panel(6, 36, 5, 0.08, walks=True), 500
    found = diagnose(frame, "y", "--lags", lags, *["--trend"] * trend).loc["y", "cips"]
    gaps, draw = 0 * wide(frame, "y").to_numpy(), np.random.default_rng(6)
    law = np.array([cips((draw.normal(size=(36, 1)) + draw.normal(size=gaps.shape)).cumsum(axis=0) + gaps, lags, trend)
                    for _ in range(draws)])
    for value, share in ((found.statistic, found.p), (found.critical_10, 0.1), (found.critical_5, 0.05)):
        assert abs(np.mean(law <= value) - share) < 3.5 * np.sqrt(share * (1 - share) / draws)


PLM = """
suppressMessages(library(plm)); data(Produc)
write.csv(cbind(Produc, unit = Produc$state, time = Produc$year), "panel.csv", row.names = FALSE)
panel <- pdata.frame(Produc, c("state", "year"))
cases <- expand.grid(variable = c("gsp", "unemp"), lags = 1:2, type = c("drift", "trend"), stringsAsFactors = FALSE)
cases$cips <- mapply(function(v, p, type) suppressWarnings(cipstest(log(panel[[v]]), p, type))$statistic,
                     cases$variable, cases$lags, cases$type)
cases$cd <- sapply(cases$variable, function(v) pcdtest(log(panel[[v]]))$statistic)
write.csv(cases, "cases.csv", row.names = FALSE)

# The table is a local variable of the function that interpolates in it.
reader <- plm:::critvals.cips
steps <- as.list(body(reader))
body(reader) <- as.call(c(steps[seq_len(grep("^cvals <-", sapply(steps, function(s) deparse(s)[1])))], quote(cvals)))
read_table <- function(type) cbind(type, as.data.frame.table(reader(type = type)))
table <- rbind(read_table("drift"), read_table("trend"))
write.csv(setNames(table, c("type", "N", "T", "percent", "value")), "table.csv", row.names = FALSE)
"""


@pytest.fixture(scope="module")
def plm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plm")
    if not shutil.which("Rscript") or run("Rscript", "-e", "library(plm)", status=None).returncode:
        pytest.skip("plm is not installed")
    (folder / "peer.R").write_text(PLM)
    run("Rscript", "peer.R", cwd=folder)
    return {name: pd.read_csv(folder / f"{name}.csv") for name in ("panel", "cases", "table")}


def test_produc_matches_cipstest_and_pcdtest(plm):
    for case in plm["cases"].itertuples():
        found = diagnose(plm["panel"], f"log({case.variable})", "--lags", case.lags, *FEW,
                         *["--trend"] * (case.type == "trend")).statistic.droplevel("variable")
        assert [found.cips, found.cd] == pytest.approx([case.cips, case.cd], rel=1e-8)


@pytest.mark.parametrize("kind", ["drift", "trend"])
@pytest.mark.parametrize("units, periods", [(10, 20), (30, 30), (15, 50), (70, 10)])
def test_the_critical_values_are_pesarans(plm, kind, units, periods):
    """He used no lags, and his figures are rounded to 0.01."""
    found = diagnose(make_panel(units, periods, 7), "y", "--lags", 0, *["--trend"] * (kind == "trend"))
    ours = found.loc["y", "cips"][["critical_1", "critical_5", "critical_10"]].to_numpy(float)
    theirs = plm["table"].query("type == @kind and N == @units and T == @periods").value.to_numpy()

    # The errors of the three quantiles in 9,999 draws and in his 50,000, for a normal law with this spread.
    errors = (ours[2] - ours[0]) / 1.045 * np.array([3.73, 2.11, 1.71]) * np.sqrt(1 / 9999 + 1 / 50000)
    assert (abs(ours - theirs) < 0.005 + 3.5 * errors).all(), (ours, theirs)


@pytest.mark.parametrize("variable, flags, status, words, missing", [
    (lambda f: f.unit, [], 2, "No tests of z: it never changes within a unit", "cd cips factors_er factors_gr"),
    (lambda f: f.time ** 2, [], 2, "it is the same for all units", "cd cips factors_er factors_gr"),
    (lambda f: f.y.where(f.unit == 1), [], 2, "only one unit has it", "cd cips factors_er factors_gr"),
    (lambda f: f.y - f.groupby("time").y.transform("mean"), [], 0, "once period means are removed", "cips"),
    (lambda f: f.y.where(f.time < 9), [], 0, "too few consecutive periods for its --lags", "cips"),
    (lambda f: f.y.where(f.time % 2 == 0), ["--lags", 0], 0, "too few consecutive periods.", "cips"),
    (lambda f: f.y.where(f.unit < 2), [], 0, "it needs three units", "cips factors_er factors_gr"),
    (lambda f: (f.unit + 1) * f.time / 7, ["--trend"], 0, "No CIPS test for z", "cips factors_er factors_gr"),
    (lambda f: f.y.where((f.unit > 1) | (f.time < 5)), [], 0, "leaves out 2 of 10 units", "")])
def test_what_cannot_be_tested_is_explained(variable, flags, status, words, missing):
    frame = make_panel(10, 24, 8, walks=True)
    frame["z"] = variable(frame)
    done = run_on(frame, "diagnose", "--variables", "x1,z", "--format", "json", *FEW, *flags, status=status)
    report = json.loads(done.stdout)
    assert words in " ".join(report["notes"] + report["warnings"])
    assert [(row["variable"], row["test"]) for row in report["diagnostics"] if row["statistic"] is None] == [
        ("z", name) for name in missing.split()]


def test_the_report_and_the_flags():
    frame = make_panel(10, 24, 9, walks=True).rename(columns={"x1": "R&D"})
    found = diagnose(frame, "R&D", "--null-draws", 99).loc["R&D", "cips"]
    cell = f"{found.statistic:.2f} ({found.p:.3f})"
    assert cell in run_on(frame, "diagnose", "--variables", "R&D", "--null-draws", 99).stdout
    latex = run_on(frame, "diagnose", "--variables", "R&D", "--null-draws", 99, "--format", "latex").stdout
    assert r"R\&D" in latex and f"({found.p:.3f})" in latex
    for flags, words in ([], "--variables LIST is needed"), (["--variables", "yy"], "--variables: "), (
            ["--variables", "y", "--lags", "T"], None), (["--variables", "y", "--knots", 2], "--knots"):
        done = run_on(frame, "diagnose", *flags, status=0 if words is None else 2)
        assert (words or "too few consecutive periods") in done.stderr
    assert "--variables" not in scce("fit", "--help").stdout
