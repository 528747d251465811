"""P-values, R-squared, RMSE, fitted values and the errors of units' slopes, against statsmodels and plm."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from fit_support import fit
from model_support import make_panel, peer_fit, report_of
from scipy import stats
from support import run

GOODNESS = ["r2", "r2_within", "r2_hpy", "rmse"]
AVERAGES = "C(unit) + C(unit):(my + mx + mz)"


def estimates(panel, *flags, **settings):
    printed = fit(panel.to_csv(index=False), *flags, "--format", "csv", **settings).stdout
    return pd.read_csv(io.StringIO(printed), float_precision="round_trip")


def with_averages(panel):
    return panel.assign(**{f"m{name}": panel.groupby("time")[name].transform("mean") for name in "yxz"})


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("estimator, basis, slopes", [
    ("fe", "C(unit)", "x + z"), ("twfe", "C(unit) + C(time)", "x + z"), ("ccep", AVERAGES, "x + z"),
    ("mg", "C(unit)", "C(unit):(x + z)"), ("ccemg", AVERAGES, "C(unit):(x + z)"), ("ols", "1", "x + z")])
def test_the_fit_is_that_of_the_regression_with_dummies(estimator, basis, slopes, ragged, tmp_path):
    panel = with_averages(make_panel(ragged, units=10).dropna(subset=["y", "x", "z"]))
    ours = estimates(panel, "--x", "x,z", "--estimators", estimator, "--fitted", tmp_path / "f.csv").iloc[0]
    whole, bare, means = (smf.ols(f"y ~ {terms}", panel).fit() for terms in (f"{basis} + {slopes}", basis, "C(unit)"))
    within = [np.nan] * 2 if estimator == "ols" else [1 - whole.ssr / bare.ssr, 1 - whole.scale / means.scale]
    np.testing.assert_allclose(ours[GOODNESS].astype(float), [whole.rsquared, *within, whole.scale**0.5], rtol=1e-9)
    fitted = panel.merge(pd.read_csv(tmp_path / "f.csv"), how="left")[estimator]
    np.testing.assert_allclose(fitted, whole.fittedvalues, atol=1e-9)


def test_r_squared_is_plm_s(tmp_path):
    panel = make_panel()
    panel.to_csv(tmp_path / "panel.csv", index=False)
    script = """suppressMessages(library(plm)); d <- pdata.frame(read.csv("panel.csv"), c("unit", "time"))
        cat(sprintf("%.15g", c(r.squared(plm(y ~ x + z, d)), r.squared(plm(y ~ x + z, d, effect = "twoways")),
            pcce(y ~ x + z, d, model = "p")$r.squared, pcce(y ~ x + z, d, model = "mg")$r.squared)))"""
    peer = list(map(float, run("Rscript", "-e", script, cwd=tmp_path).stdout.split()))
    ours = estimates(panel, "--x", "x,z", "--estimators", "fe,twfe,ccep,ccemg")[::2]
    np.testing.assert_allclose([*ours.r2_within[:2], *ours.r2_hpy[2:]], peer, rtol=1e-9)


@pytest.mark.parametrize("ragged, flags", [
    (False, "--estimators scce,sccemg,ife,gfe"), (True, "--estimators scce,ife --knots auto --factors 2"),
    (True, "--estimators ccep,ccemg --average-lags 2 --trend"), (False, "--estimators ccep,mg --jackknife"),
    (False, "--estimators ife --bias-correction --factors 1"), (True, "--estimators scce --diff")])
def test_every_estimator_s_fit_follows_from_its_residuals(ragged, flags, tmp_path):
    files = [tmp_path / "e.csv", tmp_path / "f.csv"]
    ours = estimates(make_panel(ragged), "--x", "x", *flags.split(), "--residuals", files[0], "--fitted", files[1])
    residuals, fitted = map(pd.read_csv, files)
    for one in ours.itertuples():
        squares, y = (residuals[one.estimator]**2).sum(), (residuals[one.estimator] + fitted[one.estimator]).dropna()
        assert len(y) == one.observations
        assert (one.rmse**2, one.r2) == pytest.approx((squares / one.residual_df, 1 - squares / y.var(ddof=0) / len(y)))


@pytest.mark.parametrize("noise", [1, 1e-6])
def test_each_unit_has_the_errors_of_its_own_regression(noise, tmp_path):
    panel = make_panel(True).dropna(subset=["y", "x", "z"])
    panel = with_averages(panel.assign(y=noise * panel.y + panel.x - panel.z))
    estimates(panel, "--x", "x,z", "--estimators", "ccep,mg", "--unit-slopes", tmp_path / "b.csv", status=None)
    ours = pd.read_csv(tmp_path / "b.csv")
    for estimator, formula in [("mg", "y ~ x + z"), ("ccep", "y ~ x + z + my + mx + mz")][:1 + (noise == 1)]:
        peer = [smf.ols(formula, own).fit().bse[["x", "z"]] for _, own in panel.groupby("unit")]
        np.testing.assert_allclose(ours[ours.estimator == estimator].se, np.ravel(peer), rtol=1e-7)


def test_an_exact_fit_shows_no_rounding_error(tmp_path):
    panel = make_panel()
    exact = panel.assign(y=panel.x / 3 - panel.z / 7 + panel.unit)
    flags = ["--x", "x,z", "--estimators", "fe,mg,ccep,scce"]
    ours = estimates(exact, *flags, "--unit-slopes", tmp_path / "b.csv", status=2)
    assert (ours[GOODNESS] == [1, 1, 1, 0]).all(axis=None)
    assert ours.p_value.isna().all() and pd.read_csv(tmp_path / "b.csv").se.isna().all()
    assert "*" not in fit(exact.to_csv(index=False), *flags, "--stars", status=2).stdout.partition("Standard errors")[0]


def test_a_level_or_a_close_fit_costs_no_digits():
    panel, flags = make_panel(), ["--x", "x,z", "--estimators", "fe,mg"]
    plain = estimates(panel, *flags)
    np.testing.assert_allclose(estimates(panel.assign(y=panel.y + 1e8), *flags)[GOODNESS], plain[GOODNESS], rtol=1e-7)
    np.testing.assert_allclose(estimates(panel.assign(y=panel.x + 1e-7 * panel.y), *flags, status=None).rmse,
                               1e-7 * plain.rmse, rtol=1e-6)


def test_p_values_have_the_law_of_the_intervals():
    panel = make_panel()
    ours = estimates(panel, "--x", "z,size", "--y", "x", "--estimators", "fe", "--cluster", "state")
    peer = peer_fit(panel, "x ~ z + size + C(unit)", "state")
    np.testing.assert_allclose(ours.p_value, peer.pvalues[["z", "size"]], rtol=1e-7)
    resampled = estimates(panel, "--x", "z,size", "--y", "x", "--se", "bootstrap", "--resamples", 19)
    np.testing.assert_allclose(resampled.p_value, 2 * stats.norm.sf(abs(resampled.estimate / resampled.se)))


@pytest.mark.parametrize("se", ["cluster", "two_way", "hac"])
def test_an_interval_at_the_p_value_ends_at_zero(se):
    flags = ["--x", "L.y,x,z", "--estimators", "ccep,ccemg", "--se", se]
    ours = estimates(make_panel(), *flags).query("term == 'z'")
    for row, p, ends in [(2, "p_value", "ci"), (2, "long_run_p", "long_run"), (5, "long_run_p", "long_run"),
                         (5, "long_run_at_means_p", "long_run_at_means")]:
        again = estimates(make_panel(), *flags, "--level", f"{100 * (1 - ours[p][row]):.12f}%").iloc[row]
        assert min(abs(again[f"{ends}_low"]), abs(again[f"{ends}_high"])) < 1e-7


def test_the_new_columns_come_last_and_the_json_has_them():
    ours = estimates(make_panel(True), "--x", "L.y,x", "--estimators", "ccep")
    assert list(ours.loc[:, "T_max":"rmse"]) == ["T_max", "statistic", "p_value", *GOODNESS]
    (report,) = report_of(make_panel(True), "L.y,x", "--estimators", "ccep")["estimates"]
    assert [report[name] for name in GOODNESS] == list(ours.loc[0, GOODNESS])
    assert [one["p_value"] for one in (report["terms"][1], *report["long_run"], report["adjustment"])] == list(
        ours.loc[1, ["p_value", "long_run_p", "adjustment_p"]])
