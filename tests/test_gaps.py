"""Designs with `observed`, `factors` and averages from outside: each replication is a fit of its exported panel."""

import io

import numpy as np
import pandas as pd
import pytest
from design_support import PLAIN, assert_close, config, drawn, lagged, said
from own_support import replications_of, write_function
from support import long_table, read_rows, run_study, scce, stored

FACTORS = """beta = 1, 0.5
    time.f = ar1(0.5, 1)
    time.d = normal(0, 1)
    unit.a = normal(1, 1)
    unit.exit = floor(uniform(2, T + 20))
    obs.z = a*f^2 + normal(0, 1)
    x1 = a*f + d + normal(0, 1)
    x2 = z + normal(0, 1)
    u = sin(a*f) + normal(0, 1)
    """
MASKS = {"gaps": "bernoulli(0.8)",
         "attrition": "t <= exit",
         "selection": "y + normal(0, 1) > -2",
         "fewer units and periods": "i > 3 and t != 7 and t <= 80 - 2*i",
         "every other period": "t == 2*floor(t/2)"}


@pytest.mark.parametrize("dynamics", ["", "burn_in = 5\nobs.past = lag(y)"])
def test_the_masked_panel_is_the_full_one_with_cells_removed(tmp_path, dynamics):
    full = drawn(tmp_path, FACTORS + dynamics, "z,exit,u", 21, 70)
    for mask, wanted in (("t <= exit and y > 2*z - mean(u)", (np.arange(1, 71) <= full["exit"]) &
                          (full["y"] > 2 * full["z"] - full["u"].mean(axis=0))),
                         ("lag(observed) and (t == 1 or lag(y) < 4)", np.cumprod(lagged(full["y"]) < 4, axis=1) > 0)):
        masked = drawn(tmp_path, f"{FACTORS}{dynamics}\nobserved = {mask}", "z", 21, 70)
        assert 0.05 < wanted.mean() < 0.95
        for name in "y", "x1", "x2", "z":
            np.testing.assert_array_equal(masked[name], np.where(wanted, full[name], np.nan))


def test_the_draws_of_a_mask_are_its_own(tmp_path):
    design = "beta = 1\nx1 = uniform(0, 1)\nu = uniform(0, 1)\n"
    full = drawn(tmp_path, design, "u", 100, 100)
    seen = np.isfinite(drawn(tmp_path, design + "observed = uniform(0, 1) < 0.7", "", 100, 100)["y"])
    assert abs(seen.mean() - 0.7) < 0.02
    assert all(abs(np.corrcoef(seen.ravel(), full[name].ravel())[0, 1]) < 0.04 for name in ("x1", "u"))


def fit_of(folder, units, periods, replication, *flags):
    panel = scce("panel", folder / "study.ini", "-N", units, "-T", periods, "--replication", replication, "--factors",
                 "--variables", "z").stdout
    printed = scce("fit", "-", *"--unit unit --time time --y y --x x1,x2 --format csv".split(), *flags, input=panel,
                   status=None).stdout
    return pd.read_csv(io.StringIO(printed), float_precision="round_trip").set_index(["estimator", "term"]), panel


@pytest.mark.parametrize("mask, keys", [(mask, {}) for mask in MASKS.values()] + [
    (MASKS["fewer units and periods"], {"jackknife": "true", "common": "d", "trend": "true", "average_lags": "1"}),
    (MASKS["gaps"], {"averages_of": "z, y, x1", "knots": "1"}),
    (MASKS["every other period"], {"average_lags": "floor(T/30)", "knots": "auto"}),
    (None, {"averages_of": "x1, z"})])
def test_a_replication_is_a_fit_of_its_exported_panel(tmp_path, mask, keys):
    estimators = "scce, sccemg, ccep, ccemg, fe, mg, twfe, ols"
    settings = "".join(f"{key} = {value}\n" for key, value in keys.items())
    summary, values = stored(run_study(tmp_path, config(
        FACTORS + (f"observed = {mask}" if mask else ""), 19, 81,
        f"estimators = {estimators}\nse = cluster, hac, two_way, pesaran\ntests = score, time_shift, cd\n{settings}")))
    flags = [f"--{key.replace('_', '-')}" + ("" if value == "true" else f"={value}") for key, value in keys.items()]
    compared = 0
    for replication, se in (1, "cluster"), (2, "hac"), (3, "two_way"), (2, "pesaran"):
        fitted, panel = fit_of(tmp_path, 19, 81, replication, "--estimators", estimators, "--se", se, *flags)
        own = values[:, replication - 1]
        for cell in summary.itertuples():
            row = fitted.loc[cell.estimator, cell.term]
            pairs = [(cell.row_estimate, row.estimate), (getattr(cell, f"row_{se}"), row.se)]
            pairs += [(getattr(cell, f"row_{test}"), row[test]) for test in ("score", "time_shift", "cd")]
            if mask:
                pairs += [(cell.row_units_used, row.N), (cell.row_share_observed, len(read_rows(panel)) / 19 / 81)]
            found, wanted = zip(*((own[int(place)], value) for place, value in pairs if place >= 0))
            np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-12, err_msg=f"{cell.estimator}, {se}")
            compared += np.isfinite(found).sum()
    assert compared > 150


def test_results_are_the_same_bytes_on_any_number_of_ranks(tmp_path):
    text = config(FACTORS.replace("sin(a*f)", "sar(by(exit, normal(0, 1)), 0.4)") + "neighbours = ring(2)\n"
                  "observed = t <= exit and bernoulli(0.9)", 17, 30,
                  "estimators = ccep, ccemg\nse = bootstrap\nresamples = 19\ntests = adf", 40)
    one, three = (stored(run_study(tmp_path, text, name=f"on{ranks}", ranks=ranks)) for ranks in (None, 3))
    assert one[1].tobytes() == three[1].tobytes() and one[0].equals(three[0])
    assert np.isfinite(one[1]).all()


def test_the_tables_give_the_share_observed_and_the_units_used(tmp_path):
    results = run_study(tmp_path, config(PLAIN + "observed = i > 2 and (i > 5 or t < 3)", 20, 10,
                                         "estimators = fe, ccemg"))
    cells = long_table(results).set_index("estimator")
    assert cells.mean_share_observed.tolist() == pytest.approx([0.78, 0.78])
    assert cells.mean_units_used.to_dict() == {"fe": 18, "ccemg": 15} and not cells.failed.any()
    assert "0.78" in scce("table", results).stdout


def test_a_users_estimator_sees_the_gaps(tmp_path):
    write_function(tmp_path, "mine.py", """
        import numpy as np
        def estimate(y, x, z, a, level):
            assert (np.isnan(x) == np.isnan(y)[..., None]).all() and (np.isnan(z) == np.isnan(y)).all()
            assert np.isfinite(a).all()
            return [np.nanmean(y) + level, np.isnan(y).sum()]
        """)
    design = FACTORS + "panel.level = uniform(0, 1)\nobserved = i > 1 and bernoulli(0.8)"
    options = {"keys": "estimators = mine",
               "more": "[estimator mine]\nfunction = mine.py:estimate\ninputs = z, a, level"}
    results = run_study(tmp_path, config(design, **options))
    v = drawn(tmp_path, design, "level", replication=3, **options)
    assert_close(replications_of(results)[:, 2], [np.nanmean(v["y"] + v["level"]), np.isnan(v["y"]).sum()])
    assert set(long_table(results).mean_units_used) == {11}


@pytest.mark.parametrize("lines, failure, culprit", [
    ("obs.v = normal(0, 1)\nx1 = log(v)\nobserved = v > 0", None, None),
    ("obs.v = normal(0, 1)\nx1 = log(v)\nobserved = v > -1", "failed_not_finite", "x1"),
    ("x1 = normal(0, 1)\nobserved = log(x1) < 0", "failed_not_finite", "observed"),
    ("x1 = normal(0, 1)\nobserved = 0", "failed_too_few_units", None)])
def test_only_observed_cells_can_fail_a_replication(tmp_path, lines, failure, culprit):
    cell = long_table(run_study(tmp_path, config(f"beta = 1\nu = normal(0, 1)\n{lines}"))).fillna("").iloc[0]
    assert cell.failed == (cell[failure] if failure else 0) == 3 * bool(failure)
    assert cell.not_finite_in == (culprit or "")


def test_an_estimator_that_needs_balance_is_refused_before_any_work(tmp_path):
    message = said(tmp_path, PLAIN + "observed = t > 1", keys="estimators = fe, gfe")
    assert "study.ini:10: estimators: gfe needs a balanced panel" in message and "on line 5" in message


@pytest.mark.parametrize("mask, words", [("0.8", "bernoulli(p)"), ("t > 100", "is 0 in every cell")])
def test_a_doubtful_mask_is_warned_of(tmp_path, mask, words):
    message = said(tmp_path, f"{PLAIN}observed = {mask}", status=0)
    assert "study.ini:5: observed" in message and words in message


@pytest.mark.parametrize("common", ["", "common = d"])
def test_the_proxy_uses_the_factors_that_are_listed(tmp_path, common):
    design = ("beta = 1\ntime.shock = normal(0, 1)\ntime.f = 0.5*lag(f) + shock\ntime.d = normal(0, 1)\n"
              "x1 = f + normal(0, 1)\nu = f + d + normal(0, 1)\n")
    keys = f"estimators = ccep\nproxy = true\n{common}"
    v = drawn(tmp_path, design, "shock,f,d", keys=keys)
    for listed, names in ("", ["shock", "f", "d"]), ("factors = f", ["f", "d"] if common else ["f"]):
        basis = np.column_stack([np.ones(9), *(v[name][0] for name in names)])
        x = v["x1"] - v["x1"] @ basis @ np.linalg.pinv(basis)
        results = run_study(tmp_path, config(design + listed, keys=keys), "--overwrite")
        assert_close(replications_of(results)[0, :1], (x * v["y"]).sum() / (x * x).sum())
