"""--cluster and --wald."""

import io

import numpy as np
import pandas as pd
import pytest
from fit_support import figures, fit, refusal
from model_support import assert_matches, make_panel, peer_fit, report_of, shifted, slopes
from scipy import stats


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("estimator, effects", [
    ("ols", "1"), ("fe", "C(unit)"), ("twfe", "C(unit) + C(time)"), ("ccep", "C(unit)/(ay + ax + az)")])
def test_pooled_errors_and_tests_are_those_of_statsmodels(ragged, estimator, effects):
    panel = make_panel(ragged)
    rows = panel.dropna(subset="x")
    rows = rows.join(rows.groupby("time")[["y", "x", "z"]].transform("mean").add_prefix("a"))
    peer = peer_fit(rows, f"y ~ x + z + {effects}", "state")
    estimate, = report_of(panel, "x, z", "--estimators", estimator, "--cluster", "state", "--wald",
                          "x + z = 1.2, 2*z = 0.3")["estimates"]
    assert_matches(estimate, peer, ["x", "z"])
    ours, theirs = slopes(estimate), peer.f_test("x + z = 1.2, 2*z = 0.3")
    np.testing.assert_allclose((ours.ci_high - ours.estimate) / ours.se, stats.t.ppf(0.975, 6), rtol=1e-9)
    assert (estimate["wald"]["restrictions"], estimate["wald"]["df"]) == (2, theirs.df_denom)
    np.testing.assert_allclose([estimate["wald"]["statistic"], estimate["wald"]["p_value"]],
                               [theirs.fvalue, theirs.pvalue], rtol=1e-7)


@pytest.mark.parametrize("flags", [[], ["--jackknife"]])
def test_a_mean_group_clusters_its_units_slopes_and_effects(tmp_path, flags):
    panel = make_panel(True, periods=50).query("state != 12 or time < 1906")
    estimate, = report_of(panel, "L.y, x", "--estimators", "ccemg", "--cluster", "state", "--unit-slopes",
                          tmp_path / "own.csv", *flags)["estimates"]
    own = pd.read_csv(tmp_path / "own.csv").pivot(index="unit", columns="term", values="estimate").dropna()
    own = own.assign(state=own.index ** 2 % 13, ratio=own.x / (1 - own["L.y"]))
    for ours, name in ((slopes(estimate).loc["x"], "x"), (slopes(estimate, "long_run").loc["x"], "ratio")):
        peer = peer_fit(own, f"{name} ~ 1", "state")
        se = np.sqrt(peer.cov_params().iloc[0, 0])
        np.testing.assert_allclose([ours.estimate, ours.se, ours.ci_high - ours.estimate],
                                   [peer.params.iloc[0], se, se * stats.t.ppf(0.975, 5)], rtol=1e-8)


@pytest.mark.parametrize("flags", [["--estimators", "fe,ccep"], ["--estimators", "ccep,ccemg", "--se", "pesaran"],
                                   ["--estimators", "fe,ccep,ccemg", "--se", "bootstrap", "--resamples", 49]])
def test_copies_of_a_unit_in_one_cluster_add_nothing(flags):
    panel = make_panel(True)
    twice = pd.concat([panel.assign(state=panel.unit, unit=2 * panel.unit + k) for k in (0, 1)])
    np.testing.assert_allclose(figures(report_of(twice, "x, z", "--cluster", "state", *flags)),
                               figures(report_of(panel, "x, z", *flags)), rtol=1e-8)


def test_clusters_widen_the_errors_of_ife_on_copies():
    panel = make_panel()
    twice = pd.concat([panel.assign(state=panel.unit, unit=2 * panel.unit + k) for k in (0, 1)])
    flags = ["x, z", "--estimators", "ife", "--factors", 1]
    by_state, by_unit = (np.array(figures(report_of(twice, *flags, *more))) for more in (["--cluster", "state"], []))
    np.testing.assert_allclose(by_state[:, 1] / by_unit[:, 1], np.sqrt(2 * 47 / 48 * 24 / 23), rtol=1e-6)


def test_clusters_are_counted_and_few_get_a_warning():
    panel = make_panel()
    panel["region"] = panel.region.mask(panel.unit == 0)
    report = report_of(panel, "x", "--cluster", "region")
    assert (report["data"]["clusters"], report["data"]["N"]) == (3, 23) and "only 3 clusters" in report["warnings"][0]
    assert figures(report_of(panel, "x", "--cluster", "unit")) == figures(report_of(panel, "x"))


@pytest.mark.parametrize("typed, plain", [
    ("x = log(size) = 0", "x = 0, log(size) = 0"), ("x, log( size )", "_b[x] == 0, `log(size)` = 0"),
    ("x = 1 - L.y", "-(L.y + x)/4 + 0.25"), ("x*z = 2*x", "x*2 - (x*z) = 0"), ("kind", "kind=float = kind=peg = 0"),
    ("X = l.Y", "x = L.y"),
    ("x = 1, L.y = 0.4, 0.1*x + 0.2*L.y = 0.18", "x = 1, L.y = 0.4")])
def test_spellings_of_a_hypothesis_agree(typed, plain):
    panel = make_panel(True)
    peer = peer_fit(panel.assign(ly=shifted(panel, "y", 1)), "y ~ ly + x + x:z + np.log(size) + kind + C(unit)")
    first, second = (report_of(panel, "L.y, x, x*z, log(size), kind", "--estimators", "fe", "--wald", each)
                     ["estimates"][0]["wald"] for each in (typed, plain))
    assert first["restrictions"] == second["restrictions"] and first["p_value"] == pytest.approx(second["p_value"])
    words = first["hypothesis"].replace("b[kind=", "b[kind[T.").replace("float", "float]").replace("peg", "peg]")
    for ours, theirs in (("L.y", "ly"), ("x*z", "x:z"), ("log(size)", "np.log(size)"), ("x", "x"),
                         ("kind[T.float]", "kind[T.float]"), ("kind[T.peg]", "kind[T.peg]")):
        words = words.replace(f"b[{ours}]", theirs)
    assert first["p_value"] == pytest.approx(peer.f_test(words).pvalue, rel=1e-6)


@pytest.mark.parametrize("se", ["cluster", "two_way", "hac", "pesaran", "bootstrap"])
def test_one_restriction_has_the_law_of_the_interval(se):
    done = fit(make_panel(True).to_csv(index=False), "--x", "x, z", "--se", se, "--wald", "z = 0.1", "--format", "csv",
               "--resamples", 49, "--knots", "0,1")
    rows = pd.read_csv(io.StringIO(done.stdout)).query("term == 'z'")
    np.testing.assert_allclose(rows.wald, ((rows.estimate - 0.1) / rows.se) ** 2, rtol=1e-9)
    law = stats.t(rows.wald_df.fillna(1e12))
    np.testing.assert_allclose(rows.wald_p, 2 * law.sf(np.sqrt(rows.wald)), rtol=1e-8)
    assert se == "bootstrap" or np.allclose((rows.ci_high - rows.estimate) / rows.se, law.ppf(0.975))


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_a_mean_group_s_test_is_a_chi_square(tmp_path, count):
    terms = ["z", "L.z", "L2.z", "F.z", "F2.z"]
    estimate, = report_of(make_panel(), ",".join(terms), "--estimators", "mg", "--wald", ",".join(terms[-count:]),
                          "--unit-slopes", tmp_path / "own.csv")["estimates"]
    own = pd.read_csv(tmp_path / "own.csv").pivot(index="unit", columns="term", values="estimate")[terms[-count:]]
    square = own.mean() @ np.linalg.solve(own.cov() / len(own), own.mean())
    np.testing.assert_allclose([estimate["wald"]["statistic"], estimate["wald"]["p_value"]],
                               [square / count, stats.chi2.sf(square, count)], rtol=1e-8)


def test_more_restrictions_than_the_clusters_allow_have_no_test():
    report = report_of(make_panel(), "x, z, size", "--cluster", "region", "--wald", "x, z, size", status=2)
    assert all(estimate["wald"]["statistic"] is None for estimate in report["estimates"])
    assert "is singular" in report["warnings"][-1]


@pytest.mark.parametrize("flags, message", [
    (["--cluster", "kind"], "a unit must stay in one cluster"), (["--cluster", "time"], "--se two_way allows"),
    (["--cluster", "stat"], "did you mean 'state'"),
    (["--cluster", "region", "--where", 'region == "east"'], "several"),
    (["--cluster", "state", "--se", "hac"], "cannot go with"), (["--cluster", "state", "--se", "two_way"], "cannot go"),
    (["--wald", "x = 1, z = 2, x + z = 4"], "b[x] + b[z] = 4 contradicts b[x] = 1, b[z] = 2"),
    (["--wald", "x/z = 1"], "must be linear"), (["--wald", "x*z"], "must be linear"), (["--wald", "x^2 = 1"], "linear"),
    (["--wald", "xz = 1"], "the terms are x, z"), (["--wald", "y = 0"], "the terms are"),
    (["--wald", "x ="], "it ends"),
    (["--wald", "x > 0"], "equalities only"), (["--wald", "x = x"], "about no term"), (["--wald", "x/0"], "by zero"),
    (["--wald", "x z"], "an operator or a comma"), (["--wald", "(" * 99 + "x"], "nest at most")])
def test_refusals(flags, message):
    assert message in refusal(make_panel().to_csv(index=False), "--x", "x, z", *flags)
