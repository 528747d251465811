"""The error-correction form, in a fit and in a study."""

import io

import numpy as np
import pandas as pd
import pytest
from fit_support import fit
from model_support import make_panel, peer_fit, report_of, shifted, slopes
from support import replay, run_study, stored


def long_run_of(panel, y, x, *flags):
    done = fit(panel.to_csv(index=False), "--y", y, "--x", x, "--format", "csv", *flags)
    rows = pd.read_csv(io.StringIO(done.stdout)).dropna(subset="long_run")
    return rows.sort_values(["estimator", "long_run"]).filter(regex="^(long_run|adjustment)")


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("levels, changes, flags", [
    ("L.y, x, L.x", "L.y, x, D.x", []), ("L.y, x, L.x", "D.x, L.x, L.y", ["--jackknife"]),
    ("L.y, L2.y, x, z", "LD.y, L.y, x, z", ["--cluster", "state"]), ("L.y, L2.y, x", "L2.y, LD.y, x", []),
    ("L.y, L2.y, x", "L.y, L2.y, x", ["--sample", "time > 1909"])])
def test_the_two_forms_agree_on_the_same_averages(ragged, levels, changes, flags):
    panel = make_panel(ragged, periods=70)
    flags = [*flags, "--averages-of", "y, x", "--average-lags", 2, "--knots", 1, "--estimators",
             "scce,sccemg,ccep,ccemg,fe,mg,twfe"]
    first, second = long_run_of(panel, "y", levels, *flags), long_run_of(panel, "D.y", changes, *flags)
    assert first.shape[1] == 15 and first.long_run_at_means.count() == 3 * len(first) / 7
    np.testing.assert_allclose(first, second, rtol=1e-9, atol=1e-11)


def test_the_effect_is_a_ratio_of_statsmodels_slopes():
    panel = make_panel(True)
    peer = peer_fit(panel.assign(ly=shifted(panel, "y", 1), lx=shifted(panel, "x", 1)),
                    "I(y - ly) ~ ly + x + I(x - lx) + C(unit)")
    phi, slope = peer.params[["ly", "x"]]
    gradient, covariance = np.array([slope / phi ** 2, -1 / phi]), peer.cov_params().loc[["ly", "x"], ["ly", "x"]]
    for y in ("D.y", "y - L.y", "100*D.y", "-diff(y)"):
        estimate, = report_of(panel, "L.y, x, D.x", "--y", y, "--estimators", "fe")["estimates"]
        np.testing.assert_allclose(slopes(estimate, "long_run")[["estimate", "se"]],
                                   [[-slope / phi, np.sqrt(gradient @ covariance @ gradient)]], rtol=1e-8)
        np.testing.assert_allclose([estimate["adjustment"]["estimate"], estimate["adjustment"]["se"] ** 2],
                                   [phi, covariance.ly.ly], rtol=1e-8)


def test_a_mean_group_has_both_summaries(tmp_path):
    estimate, = report_of(make_panel(True), "L.y, x", "--y", "D.y", "--estimators", "ccemg", "--average-lags", 1,
                          "--unit-slopes", tmp_path / "own.csv")["estimates"]
    own = pd.read_csv(tmp_path / "own.csv").pivot(index="unit", columns="term", values="estimate")
    (effect,), (phi, slope), ratios = estimate["long_run"], own.mean(), -own.x / own["L.y"]
    gradient = np.array([slope / phi ** 2, -1 / phi])
    np.testing.assert_allclose(
        [effect["estimate"], effect["se"], effect["at_means"]["estimate"], effect["at_means"]["se"] ** 2],
        [ratios.mean(), ratios.sem(), -slope / phi, gradient @ own.cov() @ gradient / len(own)], rtol=1e-9)


@pytest.mark.parametrize("y, x", [("D.y", "L.y - L.x, x"), ("D.y", "L.y, L.y*x"), ("D.exp(y/9)", "L.y, x"),
                                  ("D.y", "x, D.x"), ("y - 0.9*L.y", "L.z, x")])
def test_other_models_of_a_change_have_no_long_run(y, x):
    estimate, = report_of(make_panel(), x, "--y", y, "--estimators", "fe")["estimates"]
    assert "long_run" not in estimate and "adjustment" not in estimate


def test_a_level_that_does_not_return_has_none():
    panel = make_panel()
    report = report_of(panel.assign(y=panel.y + (1 + panel.unit) * 1.2 ** (panel.time - 1900)), "L.y, x", "--y", "D.y",
                       "--estimators", "fe")
    assert report["estimates"][0]["long_run"][0]["estimate"] is None and "not below 0" in report["warnings"][0]


@pytest.mark.parametrize("level", ["x1 = lag(x1) + lag(y)", "obs.level = (lag(y) + 2*lag(level))/2\nx1 = 2*level"])
def test_a_design_may_be_written_that_way(tmp_path, level):
    results = run_study(tmp_path, f"""[run]\nreplications = 3\n[dgp d]\nbeta = -0.4, 0.6, 0.3, 0.1\n{level}
x2 = ar1(0.5, 1)\nx3 = diff(x2)\nx4 = lag(y)\nu = normal(0, 1)
[experiment e]\ndgp = d\nN = 9\nT = 30\nestimators = fe, mg\nlong_run = true\n""")
    summary, values = stored(results)
    effects = summary[summary.term.str.startswith("long_run")]
    assert list(effects.term) == ["long_run_x2"] * 2 and list(effects.beta) == pytest.approx([1.5, 1.5])
    panel = replay(results.with_suffix(".ini"), 9, 30, 2)

    def effect(rows, formula):
        found = peer_fit(rows, formula, "time").params
        return -found.x2 / found.x1

    formula = "y ~ x1 + x2 + x3 + x4"
    np.testing.assert_allclose(values[effects.row_estimate, 1], [
        effect(panel, formula + " + C(unit)"), np.mean([effect(rows, formula) for _, rows in panel.groupby("unit")])],
        rtol=1e-7)
