"""Lags, lagged averages, observed factors, trends, the jackknife and long-run effects in a fit."""

import io
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dynamic_reference import Dummies, lagged
from fit_support import figures, fit, fit_json, refusal
from scipy import stats
from support import run

GROWTH = Path(os.environ.get("SCCE_REAL_PANELS", "none")) / "PennGrowth.csv"


def make_panel(units=9, periods=75, ragged=False):
    draw = np.random.default_rng(units + periods)
    f, oil = draw.normal(size=(2, periods))
    x, z, y = draw.normal(size=(3, units, periods)) + draw.normal(1, 1, (3, units, 1)) * f
    y += x + draw.normal(size=(units, 1)) * oil
    for t in range(1, periods):
        y[:, t] += 0.4 * y[:, t - 1]
    unit, time = np.indices(y.shape).reshape(2, -1)
    panel = pd.DataFrame({"unit": unit, "time": 1900 + time, "y": y.ravel(), "x": x.ravel(), "z": z.ravel(),
                          "oil": oil[time]})
    if not ragged:
        return panel
    panel.loc[draw.random(len(panel)) < 0.01, "x"] = np.nan
    late, early = (unit == 1) & (time < 9), (unit == 2) & (time > 30)
    return panel[(draw.random(len(panel)) > 0.02) & (time != 20) & ~late & ~early].sample(frac=1, random_state=1)


def with_lags(panel):
    return panel.assign(ly=lagged(panel, "y"), l2y=lagged(panel, "y", 2), lx=lagged(panel, "x"))


def terms(result, key="terms"):
    found = pd.DataFrame(result[key])
    return found.estimate, found.se


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("jackknife", [False, True])
@pytest.mark.parametrize("flags, meaning", [
    ([], {"averaged": ["y", "x"], "lags": 4}),
    (["--averages-of", "z, y,x", "--average-lags", "floor(T/40)", "--trend"],
     {"averaged": ["y", "x", "z"], "lags": 1, "trend": True}),
    (["--averages-of", "x", "--average-lags", 0, "--common", "oil, L.oil"],
     {"averaged": ["x"], "common": ["oil", "loil"]})])
def test_a_fit_is_least_squares_with_dummies(ragged, jackknife, flags, meaning):
    panel = make_panel(ragged=ragged)
    known = with_lags(panel).assign(loil=lagged(panel, "oil"))
    report = fit_json(panel.to_csv(index=False), "--x", "lag(y), x, L.x", "--estimators",
                      "ccep,ccemg,scce,sccemg,fe,mg",
                      "--knots", 1, *flags, *["--jackknife"] * jackknife)
    for one in report["estimates"]:
        name = one["estimator"]
        own = meaning if "cce" in name else {**meaning, "averaged": [], "lags": 0}
        peer = Dummies(known, ["ly", "x", "lx"], sieve=("spline", 1) if name[0] == "s" else ("linear",), **own)
        np.testing.assert_allclose(terms(one), peer.answer(name.endswith("mg"), jackknife), rtol=1e-7, err_msg=name)


@pytest.mark.parametrize("typed, plain", [
    ("L.y, L2.y, D.x", "lag(y), lag(y, 2), diff(x)"), ("l.y, LL.y, x - l1.x", "lag(y), lag(lag(y)), diff(x)"),
    ("LD.x, D2.z", "diff(lag(x)), z - 2*lag(z) + lag(z, 2)"), ("L.D.x, L.exp(z/9)", "lag(x) - lag(x, 2), exp(L.z/9)"),
    ("lag(x*z), L0.x", "L.x*L.`z`, x")])
def test_spellings_of_a_lag_agree(typed, plain):
    text = make_panel(ragged=True).to_csv(index=False)
    np.testing.assert_allclose(*(figures(fit_json(text, "--x", x)) for x in (typed, plain)), rtol=1e-9)


def test_a_column_with_a_stata_name_is_that_column():
    panel = make_panel()
    assert figures(fit_json(panel.rename(columns={"z": "L.x"}).to_csv(index=False), "--x", "x, 1*L.x")) == figures(
        fit_json(panel.to_csv(index=False), "--x", "x, z"))


def test_a_branch_that_is_not_taken_may_be_missing():
    panel = make_panel()
    holed = panel.assign(z=panel.z.where(panel.x <= 0))
    ready = panel.assign(w=np.where(panel.x > 0, np.log(abs(panel.x)), panel.z))
    np.testing.assert_allclose(figures(fit_json(holed.to_csv(index=False), "--x", "if(x > 0, ln(x), z)")),
                               figures(fit_json(ready.to_csv(index=False), "--x", "w")), rtol=1e-10)


@pytest.mark.parametrize("jackknife", [False, True])
def test_long_run_effects(jackknife):
    panel = make_panel()
    flags = ["--x", "L.x, L.y, z, x, L2.y", "--estimators", "ccep,ccemg", *["--jackknife"] * jackknife]
    pooled, mean_group = fit_json(panel.to_csv(index=False), *flags)["estimates"]
    peer = Dummies(with_lags(panel), ["lx", "ly", "z", "x", "l2y"], ["y", "z", "x"], 4)

    def effects(b):
        return np.array([b[2], b[0] + b[3]]) / (1 - b[1] - b[4])

    slopes = peer.answer(False, jackknife)[0]
    gradient = np.array([effects(slopes + 1e-20j * step).imag / 1e-20 for step in np.eye(5)])
    assert [term["term"] for term in pooled["long_run"]] == ["z", "x"]
    np.testing.assert_allclose(terms(pooled, "long_run"),
                               [effects(slopes), np.sqrt(np.diag(gradient.T @ peer.pooled()[1] @ gradient))], rtol=1e-8)
    last = pooled["long_run"][1]
    assert (last["ci_high"] - last["estimate"]) / last["se"] == pytest.approx(stats.t.ppf(0.975, 8))
    ratios = effects((peer.corrected(peer.own) if jackknife else peer.own()).to_numpy().T)
    np.testing.assert_allclose(terms(mean_group, "long_run"), [ratios.mean(1), stats.sem(ratios, axis=1)], rtol=1e-8)
    sheet = pd.read_csv(io.StringIO(fit(panel.to_csv(index=False), *flags, "--format",
                                        "csv").stdout)).dropna(subset="long_run")
    np.testing.assert_allclose(sheet.long_run, [*effects(slopes), *ratios.mean(1)], rtol=1e-8)
    assert list(sheet.term) == ["z", "x"] * 2 and set(sheet["T"]) == {69} and set(sheet.averages_of) == {"y, z, x"}


def test_no_long_run_is_printed_where_there_is_none():
    panel = make_panel(periods=40)
    growing = panel.assign(y=panel.y + (1 + panel.unit) * 1.2 ** (panel.time - 1900)).to_csv(index=False)
    report = fit_json(growing, "--x", "L.y, x", "--estimators", "fe")
    assert report["estimates"][0]["long_run"][0]["estimate"] is None and "not below 1" in report["warnings"][0]
    report = fit_json(panel.to_csv(index=False), "--x", "L.y, L.y*x")
    assert "long_run" not in report["estimates"][0] and any("No long-run" in note for note in report["notes"])
    assert "set --average-lags" in fit(panel.to_csv(index=False), "--y", "D.y", "--x", "L.y, x").stderr


def test_the_output_says_what_each_step_lost(tmp_path):
    panel = make_panel(periods=30).query("time != 1910")
    report = fit_json(panel.to_csv(index=False), "--x", "L.y, x", "--average-lags", 2, "--estimators", "ccep",
                      "--residuals", tmp_path / "left.csv")
    assert ("Lagging dropped 9 rows at the units' starts and 9 after a gap or a missing value, and lost 2 periods "
            "(1900, 1911).") in report["notes"]
    assert ("The averages are those of y, x, with 2 lags of each. That loses 4 periods (1901, 1902, 1912, 1913) and 36 "
            "rows, and leaves T = 23.") in report["notes"]
    left = pd.read_csv(tmp_path / "left.csv")
    assert set(left.time[left.ccep.isna()]) == {1901, 1902, 1912, 1913}
    assert report["estimates"][0]["observations"] == left.ccep.count() == 9 * 23


@pytest.mark.parametrize("flags",
                         [["--estimators", "ccemg"], ["--estimators", "ccep", "--jackknife"], ["--estimators", "scce"]])
def test_too_few_periods_get_the_most_lags_that_fit(flags):
    text, model = make_panel(periods=25).to_csv(index=False), ["--x", "L.y, x", *flags, "--average-lags"]
    most = int(refusal(text, *model, 30).split("that fit are --average-lags ")[1].split(";")[0].rstrip(".\n"))
    assert "not identified" not in fit(text, *model, most, status=None).stderr
    assert f"--average-lags {most}" in refusal(text, *model, most + 1)


def test_the_halves_follow_the_whole_sample_s_knots():
    text, model = make_panel(40).to_csv(index=False), ["--x", "L.y, x", "--estimators", "scce", "--jackknife"]
    chosen, = fit_json(text, *model, "--knots", "auto")["estimates"]
    by_hand = ["--estimators", "ccep"] if chosen["basis"] == "linear" else ["--estimators", "scce", "--knots",
                                                                            chosen["J"]]
    np.testing.assert_allclose(terms(chosen),
                               terms(fit_json(text, *model[:2], "--jackknife", *by_hand)["estimates"][0]))


@pytest.mark.parametrize("flags, message", [
    (["--x", "x", "--common", "z"], "line 77: --common: 'z' must be the same for all units in a period, but is"),
    (["--x", "x, oil"], "move it from --x to --common"),
    (["--x", "x, oil", "--common", "oil"], "'oil' is already in --x"),
    (["--x", "x", "--common", "oil*0"], "'oil*0' is constant"),
    (["--x", "x", "--averages-of", "z, Z"], "'Z' is given twice"),
    (["--x", "L.y", "--sieve", "L.y"], "not one of the variables that are averaged: y"),
    (["--x", "lag(x, 75)"], "the lags leave no rows"),
    (["--x", "L.log(time - 1900)"], "line 2: L.log(time - 1900) takes the log of 0"),
    (["--x", "lag(x, 1:2)"], "found ':'"), (["--x", "F1001.x"], "a lead is at most"),
    (["--x", "x", "--knots", "lag(T)"], "'T' is a single number")])
def test_refusals(flags, message):
    assert message in refusal(make_panel().to_csv(index=False), *flags)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_a_trend_is_plm_s(tmp_path):
    make_panel(periods=30).query("unit > 2 or time > 1904").to_csv(tmp_path / "panel.csv", index=False)
    script = """suppressMessages(library(plm)); p <- pdata.frame(read.csv("panel.csv"), index = c("unit", "time"))
        for (m in c("p", "mg")) cat(sprintf("%.15g", coef(pcce(y ~ x + z, p, model = m, trend = TRUE))), "")"""
    report = fit_json(tmp_path / "panel.csv", "--x", "x,z", "--trend", "--estimators", "ccep,ccemg")
    np.testing.assert_allclose([slope for slope, _ in figures(report)],
                               np.array(run("Rscript", "-e", script, cwd=tmp_path).stdout.split(), float), rtol=1e-8)


def test_a_growth_regression_is_plm_s_mean_group(tmp_path):
    """Like the next, on a panel that is always at hand."""
    script = """suppressMessages(library(plm)); data(Produc); write.csv(Produc, "panel.csv")
        p <- pdata.frame(Produc)
        for (v in c("gsp", "pc", "emp")) p[[paste0("mean_", v)]] <- Between(log(p[[v]]), "time")
        m <- pmg(log(gsp) ~ lag(log(gsp)) + log(pc) + lag(mean_gsp, 0:1) + lag(mean_pc, 0:1) + lag(mean_emp, 0:1),
                 subset(p, year != 1970), model = "mg")
        cat(sprintf("%.15g", c(coef(m)[2:3], sqrt(diag(vcov(m)))[2:3])))"""
    theirs = np.array(run("Rscript", "-e", script, cwd=tmp_path).stdout.split(), float)
    ours, = fit_json(tmp_path / "panel.csv", "--unit", "state", "--time", "year", "--y", "log(gsp)", "--x",
                     "L.log(gsp), log(pc)", "--averages-of", "log(gsp), log(pc), log(emp)", "--average-lags", 1,
                     "--estimators", "ccemg")["estimates"]
    assert ours["observations"] == 48 * 15
    np.testing.assert_allclose(np.ravel(terms(ours)), theirs, rtol=1e-7)


@pytest.mark.skipif(not GROWTH.exists(), reason="SCCE_REAL_PANELS does not name a folder with PennGrowth.csv")
def test_the_growth_regression_of_other_packages():
    model = ["--unit", "id", "--time", "year", "--y", "log_rgdpo", "--x", "L.log_rgdpo, log_ck, log_ngd",
             "--averages-of", "log_rgdpo, log_ck, log_ngd, log_hc", "--average-lags", 3, "--estimators", "ccemg,ccep"]
    later = fit_json(pd.read_csv(GROWTH, dtype=str).query("year > '1960'").to_csv(index=False), *model)["estimates"][0]
    mean_group, pooled = fit_json(GROWTH, *model)["estimates"]
    assert (later["observations"], mean_group["observations"]) == (3999, 4092)
    np.testing.assert_allclose([*terms(later), terms(mean_group)[0], terms(pooled)[0]], [
        [0.45642181, 0.15317279, 0.00915902], [0.02893875, 0.03922397, 0.10639182],
        [0.46807036, 0.15709743, 0.00242845], [0.57543085, 0.20112503, -0.00518034]], rtol=0, atol=1e-7)
