"""Designs draw what their definitions say."""

import numpy as np
import pytest
from scipy import stats

from reference import lane_generator
from support import DATA, engine, long_table, replay, run_study, scce, stored, write_config

SMALLEST_P = 1e-4


def draws(folder, formula, units=200, periods=150, lines=""):
    text = f"[experiment e]\ndgp = d\nN = {units}\nT = {periods}\n[dgp d]\nbeta = 0\n{lines}\nx1 = {formula}\nu = 0"
    return replay(write_config(folder, text), units, periods).x1.to_numpy().reshape(units, periods)


def assert_mean(values, expected):
    """`values` must be independent."""
    assert abs(np.mean(values) - expected) < 4.5 * stats.sem(values)


LAWS = {
    "normal(2, 3)": stats.norm(2, 3), "uniform(-1, 4)": stats.uniform(-1, 5),
    "student_t(1)": stats.t(1), "student_t(4.5)": stats.t(4.5), "student_t(1e6)": stats.t(1e6),
    "chi_squared(0.4)": stats.chi2(0.4), "chi_squared(2)": stats.chi2(2), "chi_squared(31)": stats.chi2(31),
    "gamma(0.2, 3)": stats.gamma(0.2, scale=3), "gamma(7, 0.5)": stats.gamma(7, scale=0.5),
    "dependent(0)": stats.norm(),
}


@pytest.mark.parametrize("formula", LAWS)
def test_each_distribution_fits(tmp_path, formula):
    samples = [draws(tmp_path, formula).ravel()]
    if not formula.startswith("dependent"):
        samples.append(draws(tmp_path, "a", 3000, 2, f"unit.a = {formula}")[:, 0])
        samples.append(draws(tmp_path, "f", 2, 3000, f"time.f = {formula}")[0])
    for sample in samples:
        assert stats.kstest(sample, LAWS[formula].cdf).pvalue > SMALLEST_P


def test_arguments_may_vary(tmp_path):
    i, t = np.ogrid[1:201, 1:151]
    laws = {"normal(t, i)": stats.norm(t, i), "student_t(1 + i/50)": stats.t(1 + i / 50),
            "chi_squared(t/i + 1)": stats.chi2(t / i + 1), "uniform(i, i + t)": stats.uniform(i, t),
            "gamma(i/50, t)": stats.gamma(i / 50, scale=t)}
    for formula, law in laws.items():
        assert stats.kstest(law.cdf(draws(tmp_path, formula)).ravel(), "uniform").pvalue > SMALLEST_P
    hits = draws(tmp_path, "bernoulli(0.3*(t > 100))")
    assert set(hits[:, :100].ravel()) == {0} and set(hits.ravel()) == {0, 1}
    assert stats.binomtest(int(hits.sum()), 10000, 0.3).pvalue > SMALLEST_P


@pytest.mark.parametrize("formula, rho, first_sd", [("ar1(0.8, 2)", 0.8, 2 / 0.6), ("random_walk(2)", 1, 2)])
def test_recursions_start_right_and_have_normal_steps(tmp_path, formula, rho, first_sd):
    panel = draws(tmp_path, formula, 600)
    factor = draws(tmp_path, "f", 2, 4000, f"time.f = {formula}")[:1]
    assert stats.kstest(panel[:, 0] / first_sd, "norm").pvalue > SMALLEST_P
    for values in (panel, factor):
        steps = (values[:, 1:] - rho * values[:, :-1]) / 2
        assert stats.kstest(steps.ravel(), "norm").pvalue > SMALLEST_P
        assert_mean((steps[:, 1:] * steps[:, :-1]).ravel(), 0)


def test_dependent_errors_unwind_to_independent_ones(tmp_path):
    errors = draws(tmp_path, "dependent(0.2)", 93, 700)
    mixed = errors - 0.2 * np.c_[np.zeros(93), errors[:, :-1]]
    gap = abs(np.subtract.outer(np.arange(93), np.arange(93)))
    theta = np.linalg.solve(np.eye(93) + 0.2 * ((gap > 0) & (gap <= 5)), mixed)
    sigma = theta.std(1)
    assert stats.kstest(sigma, stats.uniform(0.5, 0.5).cdf).pvalue > SMALLEST_P
    assert stats.kstest((theta / sigma[:, None]).ravel(), "norm").pvalue > SMALLEST_P
    assert abs(np.corrcoef(theta) - np.eye(93)).max() < 5 / np.sqrt(700)


def paper_panel(folder, keys, units, periods):
    config = write_config(folder, f"[experiment e]\nN = {units}\nT = {periods}\n{keys}")
    panel = replay(config, units, periods, 1, "--factors")
    panel["u"] = panel.y - panel.x1 - panel.x2
    return {name: panel[name].to_numpy().reshape(units, periods) for name in panel}


def assert_moments(values, mean, variance):
    for t in range(values.shape[1]):
        assert_mean(values[:, t], mean[t])
        assert_mean((values[:, t] - mean[t]) ** 2, variance[t])


def test_e1_has_the_moments_of_its_definition(tmp_path):
    panel = paper_panel(tmp_path, "dgp = e1", 12000, 6)
    f1, f2 = panel["f1"][0], panel["f2"][0]
    assert_moments(panel["u"], (f1**2 + 1) / 2, 2 * f1**2 + (f1 * f2) ** 2 + 1.5)
    b3, b4 = np.random.default_rng(1).normal(1, 1, (2, 400000, 1))
    sine = 0.4 * np.sin(b3 * f1 + np.exp(b4) * f1 * f2)
    mean = 0.6 * np.exp(0.5) * f1 * f2**2 + sine.mean(0)
    variance = 0.36 * ((np.e - 1) * np.e * f1**2 * f2**4 + np.exp(2 * f2)) + sine.var(0) + 1
    for name in ("x1", "x2"):
        assert_moments(panel[name], mean, variance)
    assert_mean(((panel["x1"] - mean) * (panel["x2"] - mean))[:, 0], 0)


@pytest.mark.parametrize("keys, means", [("", [1, 1, 1, 0, 0, 1]), ("loading_means = 0", [0] * 6),
                                         ("loading_means = 1, 2, 3, 4, 5, 6", range(1, 7))])
def test_e2_has_the_moments_of_its_definition(tmp_path, keys, means):
    panel = paper_panel(tmp_path, f"dgp = e2\n{keys}", 4000, 5)
    factors = np.array([panel["f1"][0], panel["f2"][0]])
    for name, mean in zip(("u", "x1", "x2"), np.reshape(means, (3, 2))):
        assert_moments(panel[name], mean @ factors, (factors**2).sum(0) + 1)


def test_factor_keys_set_the_process(tmp_path):
    walk = paper_panel(tmp_path, "factor_process = random_walk\nfactor_sd = 0.05", 2, 3000)
    plain = paper_panel(tmp_path, "factor_sd = 3", 2, 3000)
    for sample in (np.diff(walk["f1"][0], prepend=0) / 0.05, plain["f2"][0] / 3):
        assert stats.kstest(sample, "norm").pvalue > SMALLEST_P


def test_typed_designs_agree_with_the_built_in_ones(tmp_path):
    text = "[experiment e]\ndgp = e1, typed_e1, e2, typed_e2\nN = 30\nT = 40\n"
    cells = long_table(run_study(tmp_path, text + (DATA / "paper_formulas.ini").read_text(), "--replications", 2000))
    for name in ("e1", "e2"):
        built_in, typed = (cells[cells.dgp == dgp].reset_index() for dgp in (name, f"typed_{name}"))
        for measure in ("bias", "rmse"):
            error = np.hypot(built_in[f"{measure}_mcse"], typed[f"{measure}_mcse"])
            assert len(error) == 6 and (abs(built_in[measure] - typed[measure]) < 4 * error).all()


OWN = """[run]
replications = 40
[dgp d]
beta = 1, 0.5, -2
param.kappa = 1
time.f = ar1(0.5, 1)
unit.a = normal(1, 1)
x1 = a*f + normal(0, 1)
x2 = chi_squared(3)
x3 = bernoulli(0.5) + dependent(0.3)
u = kappa*a*max(f - 1, 0) + x1*student_t(5)
[experiment e]
dgp = d
param.kappa = 0, 0.25
N = 19
T = 70
proxy = false, true
"""


def test_only_the_meaning_of_a_design_counts(tmp_path):
    output = run_study(tmp_path, OWN)
    assert output.read_bytes() == run_study(tmp_path, OWN, name="ranks", ranks=3).read_bytes()
    assert set(long_table(output)["param.kappa"]) == {0, 0.25} and "kappa=0.25" in scce("table", output).stdout
    respaced = OWN.replace("a*f + normal(0, 1)", "(a * f)+NORMAL(0.0,1)  ; a comment")
    assert "nothing to do" in engine(write_config(tmp_path, respaced), "--output", output).stderr
    changed = write_config(tmp_path, OWN.replace("chi_squared(3)", "chi_squared(4)"))
    assert "x2 was 'chi_squared(3)'" in engine(changed, "--output", output, status=2).stderr


@pytest.mark.parametrize("old, new, name", [
    ("normal(1, 1)", "log(normal(2, 1))", "a"), ("ar1(0.5, 1)", "sqrt(normal(2.5, 1))", "f"),
    ("chi_squared(3)", "normal(0, 1)/bernoulli(0.9995)", "x2"), ("student_t(5)", "student_t(normal(3.3, 1))", "u")])
def test_draws_that_are_not_finite_fail_and_are_named(tmp_path, old, new, name):
    output = run_study(tmp_path, OWN.replace(old, new))
    cells, values = stored(output)
    assert set(cells.not_finite_in) == {name} and cells.failed.between(1, 39).all()
    assert (cells.failed == cells.failed_not_finite).all() and cells.rmse.notna().all()
    assert list(np.isnan(values[cells.row_estimate]).sum(1)) == list(cells.failed)
    assert f"not finite in {name}" in " ".join(scce("table", output).stdout.split())


def test_the_largest_design_runs(tmp_path):
    lines = [f"time.f{k} = normal(0, 1)" for k in range(32)] + [f"unit.a{k} = normal(1, 1)" for k in range(71)]
    lines += [f"x{j} = a{j}*f{j} + normal(0, 1)" for j in range(1, 17)]
    text = ("[experiment e]\ndgp = d\nN = 40\nT = 150\nse = cluster, hac\nestimators = scce, ccep\nknots = 0\n"
            f"[dgp d]\nbeta = {', '.join(map(str, range(16)))}\nu = normal(0, 1)\n" + "\n".join(lines))
    cells = long_table(run_study(tmp_path, text, "--replications", 10))
    assert len(cells) == 32 and cells.rmse.between(0.003, 0.05).all() and (cells.coverage_cluster > 0.5).all()
    assert "at most 120" in engine(write_config(tmp_path, text + "\nunit.z = 1"), status=2).stderr


def test_streams_are_numpys_pcg64dxsm_under_the_documented_keys(tmp_path):
    zero, one = ([*b"number", 0, int(np.float64(x).view(np.uint64))] for x in (0, 1))
    design = [*b"design", 0, 1, 0, 3, 1, 3, *zero, *one, *b"uniform", 0, 3, 0, 1, *zero]
    seed, units, periods, replication, stream = 1, 8, 50, 0, 0
    drawn = draws(tmp_path, "uniform(0, 1)", units, periods).T.ravel()
    for lane in range(16):
        words = lane_generator([*design, seed, units, periods, replication, stream], lane).random_raw(25)
        assert list(drawn[lane::16]) == list(((words >> 12) + 0.5) / 2**52)
