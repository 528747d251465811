"""Designs with a past, and dynamic CCE in the engine."""

import numpy as np
import pytest
from dynamic_reference import Dummies
from scipy import stats
from support import ROOT, assert_kernels_agree, engine, long_table, replay, run_study, scce, stored, write_config

SHIPPED = (ROOT / "configs" / "dynamic.ini").read_text()
DYNAMIC = SHIPPED[SHIPPED.index("[dgp"):SHIPPED.index("[experiment")]


def config(design, keys="", units=20, periods=30, replications=3):
    return (f"[run]\nreplications = {replications}\n[experiment e]\ndgp = d\nN = {units}\nT = {periods}\n{keys}\n"
            f"[dgp d]\n{design}\n")


def drawn(folder, design, units=20, periods=30, replication=1):
    panel = replay(write_config(folder, config(design, "", units, periods)), units, periods, replication, "--factors")
    return {name: panel[name].to_numpy().reshape(units, periods) for name in panel}


# NumPy's bias of each slope over 4,000 replications, and the larger of their Monte Carlo errors.
BY_NUMPY = {("ccep", 0): (-0.05222, -0.00175, 0.00037), ("ccep", 1): (0.01781, 0.00727, 0.00045),
            ("ccemg", 0): (-0.07154, -0.00179, 0.00038), ("ccemg", 1): (0.02130, 0.00681, 0.00048)}


def test_the_shipped_design_has_the_biases_that_numpy_finds(tmp_path):
    cells = long_table(run_study(tmp_path, SHIPPED.replace("50, 100", "50"), "--replications", 1500)).query("T == 50")
    assert len(cells) == 8 and set(cells.average_lags) == {3} and set(cells.averages_of) == {"y, x2"}
    for cell in cells.itertuples():
        *biases, error = BY_NUMPY[cell.estimator, cell.jackknife]
        assert abs(cell.bias - biases[cell.term == "x2"]) < 3.5 * np.hypot(error, cell.bias_mcse)


@pytest.mark.parametrize("keys, meaning", [
    ("", {"averaged": ["y", "x2"], "lags": 4}),
    ("averages_of = X2\naverage_lags = 1\ncommon = f\ntrend = yes",
     {"averaged": ["x2"], "lags": 1, "common": ["f"], "trend": True})])
def test_a_replication_is_least_squares_on_its_replay(tmp_path, keys, meaning):
    text = ("[run]\nreplications = 3\n[experiment e]\ndgp = dynamic\nN = 11\nT = 71\nknots = 1\nse = cluster, pesaran\n"
            f"estimators = ccep, ccemg, scce, fe\njackknife = false, true\n{keys}\n{DYNAMIC}")
    summary, values = stored(run_study(tmp_path, text))
    panel = replay(tmp_path / "study.ini", 11, 71, 3, "--factors")
    for cell in summary.query("term == 'x1'").itertuples():
        own = {**meaning, "averaged": [], "lags": 0} if cell.estimator == "fe" else meaning
        peer = Dummies(panel, ["x1", "x2"], sieve=("spline", 1) if cell.estimator == "scce" else ("linear",), **own)
        errors = int(cell.row_pesaran if cell.estimator == "ccemg" else cell.row_cluster)
        np.testing.assert_allclose([values[cell.row_estimate + np.arange(2), 2], values[errors + np.array([0, 3]), 2]],
                                   peer.answer(cell.estimator == "ccemg", cell.jackknife), rtol=1e-7)
        assert cell.rank == next(peer.parts(peer.times))[2].shape[1]


def test_ranks_kernels_and_later_additions_change_nothing(tmp_path):
    design = ("beta = 0.3, 1\nburn_in = 9\ntime.f = 0.5*lag(f) + gamma(2, 1)\nobs.e = student_t(6)\nx1 = lag(y)\n"
              "x2 = tanh(lag(y, 2)) + fixed(normal(1, 1))*f + e - 0.4*lag(e)\nu = f + ar1(0.3, 1 + abs(x1)/9)")
    keys = "estimators = scce, ccemg\nse = two_way, bootstrap\nresamples = 9\njackknife = false"
    text = config(design, keys + ", true", 13, 70, 60)
    alone, shared = (stored(run_study(tmp_path, text, name=f"on{ranks}", ranks=ranks))[1] for ranks in (None, 3))
    np.testing.assert_array_equal(alone, shared)
    run_study(tmp_path, config(design, keys, 13, 70, 25), name="grown")
    np.testing.assert_array_equal(stored(run_study(tmp_path, text, name="grown"))[1], alone)
    assert_kernels_agree(tmp_path, config(design, "jackknife = true", 13, 70))


@pytest.mark.parametrize("key, units, periods", [("obs.z", 40, 100), ("time.z", 2, 4000)])
def test_a_draw_may_depend_on_its_own_past(tmp_path, key, units, periods):
    def series(formula):
        return drawn(tmp_path, f"beta = 0\n{key} = {formula}\nx1 = z\nu = 0", units,
                     periods)["x1"][:40 if units > 2 else 1]

    z = series("gamma(1 + lag(z)/2, 0.7)")
    assert stats.kstest(stats.gamma.cdf(z[:, 1:], 1 + z[:, :-1] / 2, scale=0.7).ravel(), "uniform").pvalue > 1e-4
    z = series("ar1(0.6, 1 + abs(lag(z))/4)")
    assert stats.kstest(((z[:, 1:] - 0.6 * z[:, :-1]) / (1 + abs(z[:, :-1]) / 4)).ravel(), "norm").pvalue > 1e-4


def test_fixed_draws_stay_and_others_do_not(tmp_path):
    design = ("beta = 0, 0, 0\nunit.a = fixed(normal(0, 1) + chi_squared(2))\ntime.f = fixed(ar1(0.5, 1))\n"
              "x1 = a\nx2 = fixed(dependent(0.3))\nx3 = fixed(normal(0, 1)) + normal(0, 1)\nu = normal(0, 1)")
    first, second = (drawn(tmp_path, design, replication=r) for r in (1, 2))
    for name in ("x1", "x2", "f"):
        assert (first[name] == second[name]).all() and first[name].std() > 0.3
    assert abs(np.corrcoef(first["x3"].ravel(), second["x3"].ravel())[0, 1] - 0.5) < 0.15


def test_beta_follows_the_parameters(tmp_path):
    design = "beta = (6 - 4*share)/12, -1\nparam.share = 0\nx1 = normal(0, 1)\nx2 = normal(0, 1)\nu = normal(0, 1e-4)"
    summary, values = stored(run_study(tmp_path, config(design, "param.share = 0, 0.75\nestimators = fe")))
    np.testing.assert_allclose(values[summary.row_estimate, 0], [0.5, -1, 0.25, -1], atol=1e-4)
    assert abs(summary.bias).max() < 1e-4


@pytest.mark.parametrize("design, name", [
    ("beta = 1.3\nburn_in = 50\nx1 = lag(y)\nu = normal(0, 1)", "y"),
    ("beta = 1e9\nx1 = lag(y)\nu = normal(0, 1)", "y"),
    ("beta = 1\nx1 = normal(0, 1)\nobs.e = -2*lag(e) + normal(0, 1)\nu = e", "e"),
    ("beta = 1\ntime.f = 2*lag(f) + normal(0, 1)\nx1 = normal(0, 1)\nu = f", "f"),
    ("beta = 0.5\nx1 = lag(y)\nobs.z = log(normal(2, 1))\nu = z", "z")])
def test_an_explosion_fails_and_is_named(tmp_path, design, name):
    results = run_study(tmp_path, config(design, "estimators = ccep", periods=50))
    assert f"(3: explosive or not finite in {name})" in " ".join(scce("table", results).stdout.split())


@pytest.mark.parametrize("design",
                         ["beta = 1\nx1 = lag(y)\nu = student_t(1)", "beta = 0.5\nx1 = lag(y)\nu = normal(1e12, 1e11)"])
def test_unit_roots_and_large_levels_are_no_explosion(tmp_path, design):
    assert long_table(run_study(tmp_path, config(design, "estimators = fe", replications=200))).failed.sum() == 0


def test_new_words_are_still_good_names(tmp_path):
    def design(*names):
        return ("beta = 1\nparam.{0} = 2\ntime.{1} = normal(0, 1)\nunit.{2} = normal(0, {0})\nobs.{3} = {1}*{2}\n"
                "obs.{4} = uniform(0, 1)\nx1 = {3} - {4}\nu = {4} -{3} + {2}").format(*names)

    plain = drawn(tmp_path, design(*"abcde"))["y"]
    for names in (["gamma", "lag", "fixed", "Y", "not"], ["if", "and", "or", "not", "burn_in"]):
        assert (drawn(tmp_path, design(*names))["y"] == plain).all()


@pytest.mark.parametrize("design, keys, message", [
    ("beta = 1\nx1 = y\nu = 0", "",
     "10: column 6: y is x'beta + u, which comes last, so a formula can use only its lag(y)"),
    ("beta = 1\nunit.a = 1\nx1 = lag(a)\nu = 0", "", "'a' does not vary over time"),
    ("beta = 1\ntime.f = lag(y)\nx1 = f\nu = 0", "", "'y' varies by observation, but f has one value for each period"),
    ("beta = 1\nx1 = lag(t)\nu = 0", "", "write t - 1"),
    ("beta = 1\nx1 = diff(y)\nu = 0", "", "only its lag(y)"),
    ("beta = 1\nx1 = gamma(0, 1)\nu = 0", "", "the shape must be above 0"),
    ("beta = 1\nburn_in = -1\nx1 = 1\nu = 0", "", "burn_in: '-1' is not a whole number"),
    ("beta = 1/T\nx1 = 1\nu = 0", "", "9: column 10: beta may use only numbers and parameters, not 'T'"),
    ("beta = 1/k\nparam.k = 1\nx1 = 1\nu = 0", "param.k = 0", "9: beta: the slope of x1 is too large"),
    ("beta = 0,5*k\nparam.k = 1\nx1 = 1\nx2 = 1\nu = 0", "", "is ambiguous"),
    ("beta = 1\nx1 = 1\nu = 0", "averages_of = y, x2", "7: averages_of: 'x2' is not among the variables of d: y, x1"),
    ("beta = 1\nx1 = 1\nu = 0", "common = f", "'f' is not among the time. variables of d: it has none")])
def test_refusals(tmp_path, design, keys, message):
    assert message in engine(write_config(tmp_path, config(design, keys)), status=2, cwd=tmp_path).stderr


def test_lags_that_leave_no_room_are_marked(tmp_path):
    text = f"[experiment e]\ndgp = dynamic\nN = 9\nT = 12\naverage_lags = 1, 3, 12, 99\ntests = score\n{DYNAMIC}"
    cells = long_table(run_study(tmp_path, text, "--replications", 5)).query("estimator == 'ccep' and term == 'x1'")
    assert list(cells.bias.notna()) == [True, False, False, False]
