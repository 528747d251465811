"""`ife` beyond its slopes on a balanced panel: gaps, known series, errors, bias, minima and factors."""

import shutil

import numpy as np
import pandas as pd
import pytest
from factor_support import as_frame, columns, e1, fitted_model, gaps, off_columns, one_fit, report, rivals, slopes
from fit_support import CASES, fit, fit_json, refusal
from reference import lane_generator
from scipy import stats
from support import DATA, long_table, replay, run, run_study, stored

EFFECTS = ["none", "unit", "time", "twoway"]
SHORT_NAMES = ["--unit", "i", "--time", "t"]


def everywhere(z):
    return np.ones(z.shape[1:], bool)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_cigarette_panel(tmp_path):
    run("Rscript", "-e", 'data(Cigar, package = "plm"); write.csv(Cigar, "cigar.csv", row.names = FALSE)', cwd=tmp_path)
    panel = pd.read_csv(tmp_path / "cigar.csv").rename(columns={"state": "unit", "year": "time", "sales": "y"})
    flags = ["ife", "--x", "price", "--factors", 2, "--effects", "twoway"]

    # The first is that of the R package xtife 0.1.4.
    assert slopes(one_fit(panel, *flags, "--bias-correction", "--bias-window", 1)) == pytest.approx(
        -0.531607866, abs=1e-8)
    assert slopes(one_fit(panel, *flags, "--bias-correction")) == pytest.approx(-0.52888595, abs=1e-8)
    found = one_fit(panel.query("(3*unit + time) % 7 != 0"), *flags, "--residuals", tmp_path / "residuals.csv")
    assert slopes(found) == pytest.approx(-0.4824715, abs=1e-7)
    assert (pd.read_csv(tmp_path / "residuals.csv").ife ** 2).sum() == pytest.approx(20046.0998, abs=1e-4)


@pytest.mark.parametrize("kind", ["random", "cohorts", "rotating"])
@pytest.mark.parametrize("units, periods, count, effects", [(30, 20, 3, "unit"), (16, 24, 2, "twoway"),
                                                            (24, 16, 2, "none"), (24, 24, 1, "time")])
def test_with_gaps_the_loss_is_no_higher_than_that_of_filling_them(tmp_path, kind, units, periods, count, effects):
    for seed in range(2):
        z, seen = e1(units, periods, seed), gaps(kind, units, periods, seed)
        found = one_fit(as_frame(z, seen), "ife", "--factors", count, "--effects", effects, "--residuals",
                        tmp_path / "residuals.csv")
        loss = (pd.read_csv(tmp_path / "residuals.csv").ife ** 2).sum()
        peer_loss, peer = rivals.ife_with_gaps(z, seen, count, effects, 1e-10, steps=400)
        assert loss <= peer_loss * (1 + 1e-10)
        assert loss < peer_loss * (1 - 1e-10) or abs(slopes(found) - peer).max() < 1e-5


@pytest.mark.parametrize("effects", EFFECTS)
@pytest.mark.parametrize("kind, more", [(None, True), ("random", False), ("cohorts", True)])
def test_errors_degrees_and_loadings_are_those_of_least_squares_on_dummies(kind, more, effects):
    z = e1(14, 16, 2)
    seen = gaps(kind, 14, 16) if kind else everywhere(z)
    oil = np.random.default_rng(5).normal(50, 1, (16, 1))
    frame = as_frame(z, seen).assign(oil=lambda rows: oil[rows.time, 0])
    flags = ["--se", "cluster", *["--common", "oil"] * more, *["--trend"] * (more and effects != "none")]
    line = np.vander(np.arange(16), 2)[:, :{"none": 0, "time": 2}.get(effects, 1)]
    known = np.hstack([oil, line]) if more else None
    found, model = fitted_model(z, seen, 2, effects, *flags, known=known, frame=frame)
    gained = model.errors - off_columns(model.errors, np.hstack([model.tangent, model.x]))
    assert gained @ gained < 1e-11 * (model.errors @ model.errors)
    np.testing.assert_allclose(slopes(found, "se"), model.cluster(), rtol=1e-5)
    assert found["residual_df"] == seen.sum() - np.linalg.matrix_rank(model.tangent, 1e-7) - 2

    loadings = columns(report(frame, "ife", "--factors", 2, "--effects", effects, *flags)["loadings"])
    np.testing.assert_allclose(loadings, model.loadings - model.ones.shape[1] * model.loadings.mean(0), atol=1e-5)
    np.testing.assert_allclose(model.factors.T @ model.factors / 16, np.eye(2), atol=1e-9)
    assert abs(loadings[:, 0] @ loadings[:, 1]) < 1e-7 and np.diff((loadings**2).sum(0)) < 0
    assert (model.factors.max(0) > -model.factors.min(0)).all()


@pytest.mark.parametrize("units, periods, count, effects", [(20, 20, 9, "unit"), (30, 12, 3, "twoway"),
                                                            (12, 30, 4, "time"), (15, 15, 2, "none")])
def test_adjusted_errors_on_a_balanced_panel(units, periods, count, effects):
    for z in (e1(units, periods, seed) for seed in range(2)):
        found, model = fitted_model(z, everywhere(z), count, effects)
        plain = rivals.demean(z, effects)

        def pull(b, plain=plain):
            u, values, v = np.linalg.svd(plain[0] - np.tensordot(b, plain[1:], 1), full_matrices=False)
            return (plain[1:] * (u[:, count:] * values[count:] @ v[count:])).sum((1, 2))

        errors, degrees, _ = model.adjusted(pull)
        assert found["se_method"] == "adjusted"
        np.testing.assert_allclose(slopes(found, "se"), errors, rtol=1e-4)
        reach = (slopes(found, "ci_high") - slopes(found)) / slopes(found, "se")
        np.testing.assert_allclose(stats.t.cdf(reach, degrees), 0.975)


@pytest.mark.parametrize("kind, effects", [("random", "twoway"), ("cohorts", "unit")])
def test_adjusted_errors_with_gaps(kind, effects):
    found, model = fitted_model(e1(12, 12, 3), gaps(kind, 12, 12), 1, effects)
    np.testing.assert_allclose(slopes(found, "se"), model.adjusted()[0], rtol=1e-4)


def test_adjusted_intervals_cover_where_cluster_does_not(tmp_path):
    rows = long_table(run_study(tmp_path, "[run]\nreplications = 400\n[experiment e]\nN = 20\nT = 20\n"
                                "estimators = ife\nse = cluster, adjusted\n"))
    assert rows.coverage_adjusted.between(0.9, 0.98).all() and (rows.coverage_cluster < 0.65).all()


def test_a_fit_warns_of_short_errors_and_each_estimator_keeps_its_own():
    text = as_frame(e1(20, 20)).to_csv(index=False)
    assert "those of --se adjusted are up to" in fit(text, "--estimators", "ife", "--se", "cluster").stderr
    quiet = fit(as_frame(e1(150, 60)).to_csv(index=False), "--estimators", "ife", "--factors", 3, "--se", "cluster")
    assert "adjusted" not in quiet.stderr
    for flags in ([], ["--se", "adjusted"]):
        found = fit_json(text, "--estimators", "ccep,ife,ccemg", *flags)["estimates"]
        assert [one["se_method"] for one in found] == ["cluster", "adjusted", "pesaran"]
    assert "CCEP has no adjusted errors" in fit(text, "--estimators", "ccep,ife", "--se", "adjusted").stdout
    assert "has no" not in fit(text, "--estimators", "ccep,ife").stdout


@pytest.mark.parametrize("effects", EFFECTS)
@pytest.mark.parametrize("units, periods", [(20, 11), (9, 24)])
def test_the_bias_correction_is_moon_and_weidner_s(units, periods, effects):
    z = e1(units, periods) * np.linspace(0.5, 2, units)[:, None] * np.linspace(2, 1, periods)
    b = rivals.ife(z, 2, effects, 1e-11)
    plain = rivals.demean(z, effects).transpose(0, 2, 1)
    u, values, v = np.linalg.svd(plain[0] - np.tensordot(b, plain[1:], 1), full_matrices=False)
    errors, inverse = u[:, 2:] * values[2:] @ v[2:], u[:, :2] / values[:2] @ v[:2]
    x, projection = plain[1:], u[:, :2] @ u[:, :2].T
    off_factors, off_loadings = x - projection @ x, rivals.off(x, v[:2].T)
    shift = ((off_loadings * inverse).sum(1) @ (errors**2).sum(0) + (off_factors * inverse).sum(2) @ (errors**2).sum(1)
             + (np.triu(np.tril(projection, 3), 1) * (errors @ x.transpose(0, 2, 1))).sum((1, 2)))
    found = one_fit(z, "ife", "--factors", 2, "--effects", effects, "--bias-correction", "--bias-window", 3)
    np.testing.assert_allclose(
        slopes(found) - b, np.linalg.solve(np.einsum("kti,lti->kl", off_factors, off_loadings), shift), atol=1e-7)
    np.testing.assert_allclose(slopes(found, "se"),
                               slopes(one_fit(z, "ife", "--factors", 2, "--effects", effects), "se"), rtol=1e-9)


@pytest.mark.parametrize("kind, effects", [("random", "twoway"), ("cohorts", "none")])
def test_the_bias_correction_with_gaps(kind, effects):
    z, seen = e1(16, 14), gaps(kind, 16, 14)
    plain, model = fitted_model(z, seen, 2, effects)
    found = one_fit(as_frame(z, seen), "ife", "--factors", 2, "--effects", effects, "--bias-correction",
                    "--bias-window", 2)
    np.testing.assert_allclose(slopes(found), model.corrected(2), atol=1e-6)
    np.testing.assert_allclose(slopes(found, "se"), slopes(plain, "se"), rtol=1e-6)


FEEDBACK = """[run]
replications = 200
[dgp feedback]
beta = 0.3
burn_in = 50
unit.l = normal(1, 1)
time.f = ar1(0.5, 0.5)
x1 = lag(y)
u = l*f + student_t(5)
[experiment e]
dgp = feedback
N = 100
T = 10, 20
estimators = ife
factors = 1
effects = none
bias_correction = false, true
"""


def test_a_lag_of_y_gets_a_window_and_loses_half_of_its_bias(tmp_path):
    rows = long_table(run_study(tmp_path, FEEDBACK))
    plain, corrected = (rows[rows.bias_correction == value] for value in (0, 1))
    assert list(corrected.bias_window) == [3, 4]
    assert (abs(corrected.bias.values) < -plain.bias.values / 2).all()
    text = replay(tmp_path / "study.ini", 100, 20).to_csv(index=False)
    assert "leave a bias of order 1/T" in fit(text, "--x", "L.y", "--estimators", "ife", "--bias-correction").stderr
    assert "--bias-window has no effect without --bias-correction\n" in fit(
        text, "--x", "x1", "--estimators", "ife", "--bias-window", 1).stderr


@pytest.mark.parametrize("kind", [None, "random"])
def test_a_resample_is_the_fit_of_its_copied_units(kind):
    z, generator = e1(24, 12), lane_generator([*b"bootstrap", 0, 7], 16)
    seen = gaps(kind, 24, 12) if kind else everywhere(z)
    flags = ["ife", "--factors", 1, "--effects", "twoway", "--bias-correction", "--bias-window", 1]
    draws = [[int(word) * 24 >> 64 for word in generator.random_raw(24)] for _ in range(19)]
    again = [slopes(one_fit(as_frame(z[:, units], seen[units]), *flags, "--se", "cluster")) for units in draws]
    found = one_fit(as_frame(z, seen), *flags, "--se", "bootstrap", "--resamples", 19, "--seed", 7)
    np.testing.assert_allclose(slopes(found, "se"), np.std(again, 0, ddof=1), rtol=1e-5)


@pytest.mark.parametrize("rule", ["auto", "er"])
def test_a_resample_keeps_the_number_of_factors(rule):
    z, flags = e1(30, 30), ["--se", "bootstrap", "--resamples", 39]
    chosen = one_fit(z, "ife", "--factors", rule, *flags)
    assert chosen["terms"] == one_fit(z, "ife", "--factors", chosen["R"], *flags)["terms"]


def test_a_slope_that_runs_off_has_not_converged_and_more_starts_find_the_minimum(tmp_path):
    text = (DATA / "designs" / "low_rank_regressors.ini").read_text()
    summary, values = stored(run_study(tmp_path, text))
    cells = summary.query("term == 'x1'").set_index(["T", "starts"])
    assert list(values[cells.row_status[10, 0], [6, 18]]) == [12, 12]
    assert cells.failed_collinear.sum() == 0 and np.nanmax(abs(values[summary.row_estimate])) < 1000
    np.testing.assert_allclose(values[[cells.row_estimate[20, 0], cells.row_estimate[20, 4]], 64], [1.329, 0.937],
                               atol=5e-4)
    flags = ["--x", "x1,x2,x3,x4,x5", "--estimators", "ife", "--factors", 2, "--effects", "none"]
    for replication in 7, 19:
        panel = replay(tmp_path / "study.ini", 100, 10, replication).to_csv(index=False)
        assert "did not converge: the loss keeps falling as a slope runs off" in refusal(panel, *flags)


def test_a_slope_runs_off_with_gaps_too(tmp_path):
    text = (DATA / "designs" / "low_rank_regressors.ini").read_text().replace("10, 20", "10").replace("0, 4", "0")
    summary, values = stored(run_study(tmp_path, text.replace("[experiment", "observed = bernoulli(0.85)\n[experiment"),
                                       "--replications", 6))
    assert list(values[summary.row_status[0]]) == [0, 12, 0, 0, 0, 0]


def test_a_minimum_far_from_least_squares_is_still_one():
    """The outcome's factor cancels the regressor's, which is 300 times as large as the rest."""
    draw = np.random.default_rng(1)
    common, x = 300 * np.outer(*draw.normal(size=(2, 30))), draw.normal(size=(30, 30))
    z = np.array([x + draw.normal(size=x.shape), x + common])
    found = one_fit(z, "ife", "--x", "x1", "--factors", 2)
    np.testing.assert_allclose(slopes(found), rivals.ife(z, 2), atol=1e-5)
    assert abs(slopes(found) - 1) < 0.2


def test_a_fit_warns_of_a_lower_minimum_and_names_the_flag_that_finds_it():
    flags = [CASES / "ife_local_minimum.csv", *SHORT_NAMES, "--x", "x1", "--estimators", "ife"]
    found = fit_json(*flags)
    warning, = found["warnings"]
    assert slopes(found["estimates"][0]) == pytest.approx(0.578, abs=1e-3) and "with the slope 1.86" in warning
    better = fit_json(*flags, *warning[warning.index("--starts"):].split()[:2])
    assert slopes(better["estimates"][0]) == pytest.approx(1.865, abs=1e-3) and not better["warnings"]


@pytest.mark.parametrize("units, periods", [(30, 20), (18, 40)])
def test_the_ratios_are_ahn_and_horenstein_s(units, periods):
    most, seen = int(3 * min(units, periods) ** (3 / 8)), set()
    for z in (e1(units, periods, seed) for seed in range(6)):
        plain = rivals.demean(z, "unit")
        values = np.linalg.svd(plain[0] - np.tensordot(rivals.ife(z, most), plain[1:], 1), compute_uv=False) ** 2
        left = np.cumsum(values[::-1])[::-1][:most + 2]
        values = np.r_[left[0] / np.log(min(units, periods)), values[:most + 1]]
        growth = np.log1p(values / left)
        counts = tuple(one_fit(z, "ife", "--factors", rule)["R"] for rule in ("er", "GR"))
        assert counts == (np.argmax(values[:-1] / values[1:]), np.argmax(growth[:-1] / growth[1:]))
        seen.add(counts)
    assert any(er != gr for er, gr in seen)


@pytest.mark.parametrize("count", [0, 2])
@pytest.mark.parametrize("kind", [None, "random", "cohorts"])
def test_every_criterion_finds_clear_factors(kind, count):
    draw = np.random.default_rng(count)
    common = draw.normal(size=(40, count)) @ draw.normal(size=(count, 24))
    x = common + draw.normal(size=common.shape)
    y = 2 * x + 3 * common + draw.normal(size=x.shape)
    panel = as_frame(np.array([y, x]), gaps(kind, 40, 24) if kind else None)
    for rule in "auto", "er", "gr":
        found = one_fit(panel, "ife", "--x", "x1", "--factors", rule)
        assert (found["factors"], found["R"]) == (rule, count)


def test_units_and_periods_with_too_few_cells_change_nothing():
    z, seen = e1(20, 15), gaps("random", 20, 15)
    thin = seen.copy()
    thin[0], thin[:, 14] = np.arange(15) < 3, np.arange(20) // 2 == 4
    found = report(as_frame(z, thin), "ife", "--factors", 2)
    without = one_fit(as_frame(z[:, 1:, :14], seen[1:, :14]), "ife", "--factors", 2)
    for key in "estimate", "se":
        np.testing.assert_allclose(slopes(found["estimates"][0], key), slopes(without, key), rtol=1e-5)
    assert found["estimates"][0]["residual_df"] == without["residual_df"]
    assert "learns nothing from 1 period" in found["warnings"][0] and "leaves out 1 unit" in found["warnings"][1]
    assert np.isnan(columns(found["factors"])[14]).all() and np.isnan(columns(found["loadings"])[0]).all()


def test_a_criterion_leaves_room_in_short_spells():
    z, seen = e1(40, 9), abs(np.arange(9) - 3 - np.arange(40)[:, None] % 3) < 3
    assert "of at most 2," in " ".join(sum(map(report(as_frame(z, seen), "ife", "--factors", "er").get,
                                               ["notes", "warnings"]), []))


def test_units_that_share_no_period_with_the_others_have_factors_of_their_own(tmp_path):
    z = e1(24, 24)
    seen = np.equal.outer(np.arange(24) < 12, np.arange(24) < 12)
    b = slopes(one_fit(as_frame(z, seen), "ife", "--factors", 2, "--residuals", tmp_path / "residuals.csv"))
    rests = [rivals.demean(part, "unit") for part in (z[:, :12, :12], z[:, 12:, 12:])]
    least = sum((np.linalg.svd(rest[0] - np.tensordot(b, rest[1:], 1), compute_uv=False)[2:] ** 2).sum()
                for rest in rests)
    assert (pd.read_csv(tmp_path / "residuals.csv").ife ** 2).sum() == pytest.approx(least, rel=1e-9)


def test_with_gaps_the_fit_ignores_the_order_scales_and_levels():
    z, seen = e1(25, 18), gaps("cohorts", 25, 18)
    moved = z * np.array([1e-30, 1e12, 1e-9])[:, None, None] + np.array([1e-25, 1e15, 0])[:, None, None]
    order = np.random.default_rng(1).permutation(25)
    found, plain = (one_fit(panel, "ife", "--factors", 3, "--effects", "twoway")
                    for panel in (as_frame(moved[:, order], seen[order]), as_frame(z, seen)))
    for key in "estimate", "se":
        np.testing.assert_allclose(slopes(found, key) * [1e42, 1e21], slopes(plain, key), rtol=1e-5)


@pytest.mark.parametrize("change, flags, message", [
    ({"x2": lambda p: p.time**2 + p.unit}, ["--effects", "twoway"], "'x2' is absorbed"),
    ({"x2": lambda p: p.x1 + p.time * p.unit}, ["--trend"], "'x2' is collinear with x1"),
    ({}, ["--factors", 8], "the gaps leave no degrees of freedom beside 8 factors")])
def test_what_is_not_identified_with_gaps_is_said(change, flags, message):
    panel = as_frame(e1(12, 12), gaps("rotating", 12, 12)).assign(**change)
    assert message in refusal(panel.to_csv(index=False), "--estimators", "ife", *flags,
                              *["--factors", 1] * ("--factors" not in flags))


def test_an_exact_model_with_gaps_has_its_slope_and_no_errors():
    draw = np.random.default_rng(1)
    common, x = draw.normal(size=(20, 2)) @ draw.normal(size=(2, 20)), draw.normal(size=(20, 20))
    found = report(as_frame(np.array([2 * x + common, x]), gaps("random", 20, 20)), "ife", "--x", "x1", "--factors", 2,
                   status=2)
    assert slopes(found["estimates"][0]) == pytest.approx(2, abs=1e-7) and "fits exactly" in found["warnings"][-1]


GAPS = """[run]
replications = 3
[dgp d]
beta = 1
time.f = normal(0, 1)
time.oil = normal(0, 1)
unit.a = normal(1, 1)
x1 = a*f + oil + normal(0, 1)
u = a*f + a*oil + normal(0, 1)
observed = bernoulli(0.8)
[experiment e]
dgp = d
N = 20
T = 15
estimators = ife
factors = 1, gr
common = oil
bias_correction = true
se = adjusted
"""


def test_an_unbalanced_study_is_the_fit_of_its_panels(tmp_path):
    summary, values = stored(run_study(tmp_path, GAPS))
    panel = replay(tmp_path / "study.ini", 20, 15, 2, "--variables", "oil")
    assert len(panel) < 280 and len(summary) == 2
    for cell in summary.itertuples():
        found = one_fit(panel, "ife", "--x", "x1", "--factors", cell.factors, "--common", "oil", "--bias-correction")
        np.testing.assert_allclose(values[[cell.row_estimate, cell.row_adjusted], 1],
                                   [slopes(found)[0], slopes(found, "se")[0]], rtol=1e-6)


def test_the_files_of_factors_loadings_and_groups(tmp_path):
    panel, names = as_frame(e1(12, 15)).assign(unit=lambda rows: "u" + rows.unit.astype(str)), {
        "--factor-series": "factors", "--loadings": "loadings", "--groups": "groups"}
    files = [word for flag, name in names.items() for word in (flag, tmp_path / name)]
    found = report(panel, "ife,gfe", "--factors", 2, *files)
    for name in names.values():
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / name, dtype={"time": str}),
                                      pd.DataFrame(found[name]).fillna(np.nan))
    assert list(pd.DataFrame(found["factors"]).columns) == ["time", "factor1", "factor2"]
    done = fit(panel.to_csv(index=False), "--estimators", "fe", *files)
    assert done.stderr.count("the file has no rows") == 3 and (tmp_path / "groups").read_text() == "unit,time,group\n"
