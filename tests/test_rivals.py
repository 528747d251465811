"""`ols`, `twfe`, `ife` and `gfe`, against plm, least squares with dummies, and NumPy."""

import io
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from factor_support import as_frame, e1, one_fit, rivals, slopes
from fit_support import figures, fit, fit_json, refusal
from reference import lane_generator
from support import (ROOT, assert_kernels_agree, engine, long_table, read_rows, replay, run, run_study, scce, stored,
                     write_config)

GROUPED = Path(os.environ.get("SCCE_REAL_PANELS", "none")) / "grouped_example.csv"
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


def loss(z, b, factors, effects):
    z = rivals.demean(z, effects)
    return (np.linalg.svd(z[0] - np.tensordot(b, z[1:], 1), compute_uv=False)[factors:] ** 2).sum()


@needs_r
def test_plm_and_the_cigarette_panel(tmp_path):
    script = """suppressMessages(library(plm)); data(Cigar); data(EmplUK)
        panels <- list(with(Cigar, data.frame(unit = state, time = year, y = sales, x1 = price, x2 = ndi)),
                       with(EmplUK, data.frame(unit = firm, time = year, y = emp, x1 = wage, x2 = capital)))
        for (k in 1:2) {
            write.csv(panels[[k]], paste0(k, ".csv"), row.names = FALSE)
            p <- pdata.frame(panels[[k]]); f <- y ~ x1 + x2
            fits <- list(plm(f, p, model = "pooling"), plm(f, p), plm(f, p, effect = "twoways"),
                         pmg(f, p, model = "mg"))
            for (one in fits) cat(sprintf("%.15g", coef(one)[c("x1", "x2")]), "")
        }"""
    expected = np.array(run("Rscript", "-e", script, cwd=tmp_path).stdout.split(), float)
    found = [slope for k in (1, 2) for slope,
             _ in figures(fit_json(tmp_path / f"{k}.csv", "--estimators", "ols,fe,twfe,mg"))]
    np.testing.assert_allclose(found, expected, rtol=1e-9)

    # Also those of the tests of InteractiveFixedEffectModels.jl.
    for effects, slope in (("unit", -0.42538939), ("time", -0.37442961), ("twoway", -0.52415741)):
        report = fit_json(tmp_path / "1.csv", "--x", "x1", "--estimators", "ife", "--factors", 2, "--effects", effects)
        assert figures(report)[0][0] == pytest.approx(slope, abs=1e-7)


@pytest.mark.skipif(not GROUPED.exists(), reason="SCCE_REAL_PANELS does not name a folder with grouped_example.csv")
def test_the_example_of_pcluster():
    found, = fit_json(GROUPED, "--x", "x", "--estimators", "gfe")["estimates"]
    assert (found["unit_groups"], found["period_groups"]) == (6, 2)
    np.testing.assert_allclose([slopes(found), slopes(found, "se")], [[1.10231194], [0.04635639]], rtol=0, atol=1e-7)


SHAPES = {"balanced": lambda p: p, "gaps": lambda p: p.sample(frac=0.7, random_state=1),
          "a chain": lambda p: p[(p.time - 2 * p.unit).between(0, 5)],
          "two islands": lambda p: p[(p.unit < 5) == (p.time < 12)]}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("flags, dummies", [(["ols"], "1"), (["twfe"], "C(unit) + C(time)"),
                                            (["twfe", "--trend"], "C(unit)*time + C(time)")])
def test_least_squares_with_dummies(shape, flags, dummies):
    panel = SHAPES[shape](as_frame(e1(11, 26) + np.arange(11)[:, None] ** 2))
    found = one_fit(panel, *flags)
    peer = smf.ols(f"y ~ x1 + x2 + {dummies}", panel).fit(
        cov_type="cluster", cov_kwds={"groups": panel.unit, "use_correction": False})
    np.testing.assert_allclose([slopes(found), slopes(found, "se")],
                               [peer.params[["x1", "x2"]], peer.bse[["x1", "x2"]] * np.sqrt(11 / 10)], rtol=1e-8)
    assert found["residual_df"] == peer.df_resid


@pytest.mark.parametrize("units, periods, factors, effects", [
    (20, 20, 3, "unit"), (20, 20, 9, "unit"), (41, 13, 4, "twoway"), (12, 35, 2, "none"), (5, 30, 1, "time"),
    (37, 50, 17, "unit"), (9, 9, 0, "twoway")])
def test_ife_finds_numpy_s_minimum(units, periods, factors, effects):
    for seed in range(4):
        z = e1(units, periods, seed)
        found = one_fit(z, "ife", "--factors", factors, "--effects", effects, "--se", "cluster")
        z = rivals.demean(z, effects)
        b = rivals.ife(z, factors, "none") if factors else rivals.pooled(z)
        assert abs(slopes(found) - b).max() < 1e-6 or loss(z, slopes(found), factors, "none") < loss(z, b, factors,
                                                                                                     "none")
        u, _, v = np.linalg.svd(z[0] - np.tensordot(slopes(found), z[1:], 1))
        rest = rivals.off(z - u[:, :factors] @ (u[:, :factors].T @ z), v[:factors].T)
        scores = (rest[1:] * (rest[0] - np.tensordot(slopes(found), rest[1:], 1))).sum(2)
        shares = np.linalg.solve(np.einsum("ait,bit->ab", rest[1:], rest[1:]), scores)
        np.testing.assert_allclose(slopes(found, "se"), np.sqrt((shares**2).sum(1) * units / (units - 1)), rtol=1e-5)


def test_ife_takes_the_lower_of_its_two_minima():
    """On the panels, of the first sixty, where NumPy's two starts end apart."""
    winners = []
    for z in (e1(12, 12, seed) for seed in range(60)):
        losses, minima = zip(*rivals.minima(z, 5))
        if np.isfinite(losses).all() and max(losses) > 1.001 * min(losses):
            winners.append(np.argmin(losses))
            np.testing.assert_allclose(slopes(one_fit(z, "ife", "--factors", 5)), minima[winners[-1]], atol=1e-6)
    assert set(winners) == {0, 1}


@pytest.mark.parametrize("units, periods", [(30, 20), (18, 40)])
def test_auto_minimises_bai_and_ng_s_criterion(units, periods):
    """E1's third factor is weak, so that the size of the penalty decides."""
    shorter = min(units, periods)
    counts = np.arange(int(3 * shorter ** (3 / 8)) + 1)
    penalties = counts * (units + periods) / (units * periods) * np.log(shorter)
    decisive = set()
    for z in (e1(units, periods, seed) for seed in range(8)):
        minima = [rivals.ife(z, count) if count else rivals.pooled(rivals.demean(z, "unit")) for count in counts]
        losses = np.log([loss(z, b, count, "unit") for count, b in enumerate(minima)])
        best, found = np.argmin(losses + penalties), one_fit(z, "ife", "--factors", "auto")
        assert found["R"] == best
        np.testing.assert_allclose(slopes(found), minima[best], atol=1e-6)
        decisive |= {scale for scale in (0.8, 1.25) if np.argmin(losses + scale * penalties) != best}
    assert decisive == {0.8, 1.25}


def test_ife_ignores_scales_and_levels():
    z = e1(30, 25)
    moved = z * np.array([1e-30, 1e12, 1e-9])[:, None, None]
    moved[0] += 1e-38 * moved[1] + 1e-25
    np.testing.assert_allclose((slopes(one_fit(moved, "ife")) - [1e-38, 0]) * [1e42, 1e21], slopes(one_fit(z, "ife")),
                               rtol=1e-7)


def with_factors(count, noise=1, size=40):
    draw = np.random.default_rng(count)
    common = draw.normal(size=(size, count)) @ draw.normal(size=(count, size))
    x = common + draw.normal(size=common.shape)
    return np.array([2 * x + 3 * common + noise * draw.normal(size=x.shape), x])


@pytest.mark.parametrize("count", [0, 1, 4])
def test_auto_finds_the_number_of_factors(count):
    z = with_factors(count)
    chosen, given = (one_fit(z, "ife", "--x", "x1", "--factors", rule) for rule in ("auto", count))
    assert (chosen["factors"], chosen["R"], chosen["terms"]) == ("auto", count, given["terms"])


@pytest.mark.parametrize("factors", [2, 5, "auto"])
def test_an_exact_factor_model_has_no_errors(factors):
    done = fit(as_frame(with_factors(2, 0)).to_csv(index=False), "--x", "x1", "--estimators", "ife", "--factors",
               factors,
               "--format", "csv", status=2)
    assert "fits exactly" in done.stderr and float(read_rows(done.stdout)[0]["estimate"]) == pytest.approx(2, abs=1e-9)


def with_groups():
    of_unit, of_period = np.arange(24) % 3, np.arange(30) % 4
    z = np.random.default_rng(3).normal(size=(2, 24, 30)) + 5.0 * np.add.outer(of_unit, of_period)
    return as_frame(z + np.outer(of_unit, of_period == 1)).assign(g=np.repeat(of_unit, 30), c=np.tile(of_period, 24))


def test_gfe_is_least_squares_on_clear_groups():
    panel = with_groups()
    found = one_fit(panel, "gfe", "--x", "x1")
    peer = smf.ols("y ~ x1 + C(g):C(time) + C(c):C(unit)", panel).fit(
        cov_type="cluster", cov_kwds={"groups": panel.unit, "use_correction": False})
    assert (found["unit_groups"], found["period_groups"], found["residual_df"]) == (3, 4, peer.df_resid)
    np.testing.assert_allclose([slopes(found)[0], slopes(found, "se")[0]],
                               [peer.params.x1, peer.bse.x1 * np.sqrt(24 * 30 / (21 * 26))], rtol=1e-8)
    assert "depends on their scales" in fit(panel.to_csv(index=False), "--x", "x1", "--estimators", "gfe").stderr


@pytest.mark.parametrize("units, periods", [(10, 16), (15, 9)])
def test_gfe_takes_the_fewest_groups_that_fit_to_within_the_noise(units, periods):
    """E1 has no groups, so that the threshold decides. These are few enough points for k-means to find the best."""
    draw, seen = np.random.default_rng(1), set()
    for z in (e1(units, periods, seed) for seed in range(6)):
        counts = tuple(rivals.unit_groups(side, draw, 30).shape[1] for side in (z, z.transpose(0, 2, 1)))
        found = one_fit(z, "gfe")
        assert (found["unit_groups"], found["period_groups"]) == counts
        np.testing.assert_allclose(slopes(found), rivals.gfe(z, draw), rtol=1e-9)
        seen.add(counts)
    assert len(seen) > 2


STUDY = """[run]
replications = 6
[experiment e]
N = 14, 30
T = 18
estimators = scce, ols, twfe, ife, gfe
factors = 2, auto
effects = unit, twoway
se = cluster, two_way, bootstrap
resamples = 5
"""


def test_a_study_is_the_fit_of_its_panels_on_any_ranks_and_in_any_order(tmp_path):
    results = run_study(tmp_path, STUDY)
    summary, values = stored(results)
    panel = replay(tmp_path / "study.ini", 30, 18, 2)
    for cell in summary.query("N == 30 and term == 'x2' and estimator != 'scce'").itertuples():
        flags = ["--factors", cell.factors, "--effects", cell.effects] * (cell.estimator == "ife")
        found = one_fit(panel, cell.estimator, "--se", "two_way", *flags)
        np.testing.assert_allclose(values[[cell.row_estimate, cell.row_two_way], 1],
                                   [slopes(found)[1], slopes(found, "se")[1]], rtol=1e-6)
        for name, key in (("factors", "R"), ("unit_groups", "unit_groups"), ("period_groups", "period_groups")):
            row = getattr(cell, f"row_{name}")
            assert row < 0 or (values[row, 1], values[row].mean()) == (found[key], getattr(cell, f"mean_{name}"))
    assert summary.mean_factors.count() == 8 and "period_groups" in scce("table", results).stdout
    assert run_study(tmp_path, STUDY, name="shared", ranks=3).read_bytes() == results.read_bytes()
    run_study(tmp_path, STUDY.replace(", ife, gfe", ""), name="grown")
    assert run_study(tmp_path, STUDY, name="grown").read_bytes() == results.read_bytes()
    assert_kernels_agree(tmp_path,
                         "[run]\nreplications = 9\n[experiment e]\nN = 35\nT = 27\nestimators = ols, twfe, ife, gfe\n")


@pytest.mark.parametrize("name, more", [("ols", []), ("twfe", []), ("ife", ["--factors", 2]), ("gfe", [])])
def test_the_bootstrap_is_near_the_cluster_error(name, more):
    z = with_groups() if name == "gfe" else with_factors(2, size=48)[:, :, :16]
    cluster, resampled = (one_fit(z, name, "--x", "x1", *more, "--se", se, "--resamples", 99)
                          for se in ("cluster", "bootstrap"))
    assert 0.7 < slopes(resampled, "se")[0] / slopes(cluster, "se")[0] < 1.6


PEERS = {"ols": lambda z: rivals.pooled(z - z.mean((1, 2), keepdims=True)),
         "twfe": lambda z: rivals.pooled(rivals.demean(z, "twoway")),
         "ife": lambda z: rivals.ife(z, 2),
         "gfe": lambda z: rivals.gfe(z, np.random.default_rng(1))}


@pytest.mark.parametrize("name", PEERS)
def test_the_bootstrap_equals_numpy_on_copied_units(name):
    z, generator = e1(10, 16), lane_generator([*b"bootstrap", 0, 7], 16)
    again = [PEERS[name](z[:, [int(word) * 10 >> 64 for word in generator.random_raw(10)]]) for _ in range(19)]
    found = one_fit(z, name, "--factors", 2, "--se", "bootstrap", "--resamples", 19, "--seed", 7)
    np.testing.assert_allclose([slopes(found, key) for key in ("se", "ci_low", "ci_high")],
                               [np.std(again, 0, ddof=1), *np.quantile(again, [0.025, 0.975], 0)],
                               rtol=0, atol=1e-6 if name == "ife" else 1e-9)


def test_an_unbalanced_panel_is_refused_with_the_cure():
    panel = as_frame(e1(12, 25)).query("unit > 2 or time > 0")
    assert "9 of the 12 units have all 25 periods; --balanced" in refusal(panel.to_csv(index=False), "--estimators",
                                                                          "gfe")
    assert one_fit(panel, "gfe", "--balanced") == one_fit(panel.query("unit > 2"), "gfe")
    assert "0 of the 12 units have all 25" in refusal(panel.query("unit != time - 3").to_csv(index=False), "--balanced")


@pytest.mark.parametrize("change, flags, message", [
    ({}, ["ife", "--factors", 11], "the most that fit are --factors 9"),
    ({"x2": lambda p: p.time**2}, ["twfe"], "'x2' is absorbed by the effect of each unit and period"),
    ({"x2": lambda p: p.time + p.unit}, ["ife", "--effects", "twoway"], "'x2' is absorbed"),
    ({"x2": lambda p: p.unit}, ["ife"], "constant over time"),
    ({"x2": lambda p: 1e6 * p.unit + p.x2}, ["gfe"], "the groups leave no degrees of freedom")])
def test_what_is_not_identified_is_said(change, flags, message):
    assert message in refusal(as_frame(e1(10, 25)).assign(**change).to_csv(index=False), "--estimators", *flags)


def test_what_only_some_estimators_take(tmp_path):
    panel = as_frame(e1(10, 25))
    assert slopes(one_fit(panel.assign(x2=panel.unit), "ols"), "se").all()
    assert "IFE does not take --jackknife" in fit(panel.to_csv(index=False), "--estimators", "twfe,ife",
                                                  "--jackknife").stderr
    assert "OLS has no hac errors, so it keeps cluster" in fit(panel.to_csv(index=False), "--estimators", "ols", "--se",
                                                               "hac").stdout
    config = write_config(tmp_path, "[experiment e]\nN = 9\nT = 9\nestimators = ife\nfactors = 1, 9\njackknife = on\n")
    assert "study.ini:6: ife does not take jackknife" in engine(config, "--replications", 2, cwd=tmp_path).stderr
    assert list(long_table(tmp_path / "study.h5", "--term", "x1").identified) == [1, 0]


def test_the_second_paper_s_tables_and_the_figure(tmp_path):
    text = (ROOT / "configs" / "juodis_weidner.ini").read_text().replace("25, 50, 75, 100, 200", "25")
    results = run_study(tmp_path, text, "--replications", 150)
    rows = pd.read_csv(io.StringIO(scce("compare", results, ROOT / "results" / "juodis_weidner.csv", "--format",
                                        "csv").stdout))
    assert len(rows) == 16 and (abs(rows.scaled_bias - rows.published_bias) < 4 * rows.scaled_bias_mcse).all()
    cells = long_table(results).merge(rows, on=["experiment", "pi", "estimator"])
    np.testing.assert_allclose([cells.scaled_bias, cells.scaled_var], [cells.bias * 25**0.25, cells.sd**2 * 5])
    assert "Of 16 rows" in scce("compare", results, cwd=ROOT).stdout
    run(ROOT / "scripts" / "scce-plot", "rivals", results, "-o", tmp_path / "all.pdf")
    assert {"JW1", "JW4", "IFE",
            "CCEP"} <= set(run("pdftotext", tmp_path / "all.pdf", "-").stdout.replace(",", "").split())


def test_failures_to_converge_have_their_own_cause(tmp_path):
    # One factor can take both additive effects only as the constant's slope grows without bound.
    results = run_study(tmp_path,
                        "[run]\nreplications = 40\n[dgp d]\nbeta = 1\nunit.a = normal(0, 1)\ntime.f = normal(0, 1)\n"
                        "x1 = 1\nu = a + f + normal(0, 0.003)\n"
                        "[experiment e]\ndgp = d\nN = 12\nT = 10\nestimators = ife\n"
                        "factors = 1\neffects = none\n")
    summary, values = stored(results)
    lost = np.flatnonzero(values[summary.row_status[0]] == 12)
    assert summary.failed_not_converged[0] == len(lost) > 0
    assert f"{len(lost)}: the iteration did not converge" in " ".join(scce("table", results).stdout.split())
    panel = replay(tmp_path / "study.ini", 12, 10, lost[0] + 1).to_csv(index=False)
    assert "has no estimate: the iteration did not converge" in refusal(
        panel, "--x", "x1", "--estimators", "ife", "--factors", 1, "--effects", "none")
