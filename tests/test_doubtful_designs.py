"""Designs that are easy to get wrong, or hard to compute: a warning, or the right number."""

import numpy as np
import pytest

from reference import Fit
from support import DATA, engine, long_table, read_rows, replay, run_study, scce, stored, write_config

CASES = DATA / "designs"
FRAME = ("[dgp d]\nbeta = 1\ntime.f = normal(0, 1)\nunit.a = normal(1, 1)\nx1 = a*f + normal(0, 1)\n{}\n"
         "[experiment e]\ndgp = d\nN = 20\nT = 30\nestimators = ccep\n")


def warnings(config):
    return engine(config, "--dry-run", "--quiet").stderr


@pytest.mark.parametrize("name, warning", [
    ("letter_case", ":7: column 5: 'gamma' is not defined, and is taken to mean 'Gamma'"),
    ("pi", ":4: column 16: 'pi' is the design's own parameter here"),
    ("negative_sd", ":4: column 5: ar1() in u: the standard deviation goes negative")])
def test_a_doubt_is_said_once_and_the_study_runs(tmp_path, name, warning):
    config = CASES / f"{name}.ini"
    said = engine(config, "--replications", 3, "--quiet", cwd=tmp_path, ranks=2).stderr
    assert f"warning: {config}{warning}" in said and said.count("\n") == 1
    assert warning in scce("panel", config, "-N", 20, "-T", 30, "--replication", 1).stderr


@pytest.mark.parametrize("lines, warning", [
    ("u = normal(0, 1)/n", "'n' is not defined, and is taken to mean 'N'"),
    ("param.pi = 0.5\nu = normal(0, sqrt(2/pi))", "write pi() for the constant, or param.pi"),
    ("param.pi = 0.5\nu = uniform(0, pi)", "write pi()"), ("param.pi = 0.5\nu = cos(pi*f)", "write pi()"),
    ("unit.pi = 0.5\nu = sin(pi*t)", "rename the variable"),
    ("u = normal(0, a)", "normal() in u: the standard deviation"),
    ("u = normal(0, normal(4, 1))", "normal() in u: the standard deviation"),
    ("time.g = random_walk(25 - t)\nu = g", "random_walk() in g: the standard deviation goes negative (by 5 in"),
    ("u = uniform(a, 2)", "uniform() in u: the upper end falls below the lower")])
def test_others_of_the_kind_are_warned_of(tmp_path, lines, warning):
    assert warning in warnings(write_config(tmp_path, FRAME.format(lines)))


@pytest.mark.parametrize("lines", [
    "u = normal(0, abs(X1))", "u = uniform(a - 1, a + 1) + normal(0, a*a)", "u = normal(0, 30 - t) + normal(0, 20 - i)",
    "param.pi = 0.5\nu = dependent(pi) + pi*f + (1 - pi)*a", "u = sin(2*pi*t/T)",
    "param.pi = 0.5\nu = sin(2*pi()*t/T) + 2*param.pi"])
def test_a_sound_design_gets_no_warning(tmp_path, lines):
    assert warnings(write_config(tmp_path, FRAME.format(lines))) == ""


def test_an_experiment_that_misses_a_parameters_case_is_warned(tmp_path):
    config = write_config(tmp_path, FRAME.format("param.Rho = 0\nu = ar1(Rho, 1)") + "param.rho = 0.5")
    assert ":13: [dgp d] has no param.rho, which is taken to mean param.Rho" in warnings(config)


def test_pi_and_its_namesake_can_both_be_written(tmp_path):
    def drawn(lines):
        return replay(write_config(tmp_path, FRAME.format(lines)), 20, 30)

    both = drawn("param.pi = 0.5\nu = sin(2*pi()*t/T) + param.pi")
    assert list(both.y - both.x1) == pytest.approx(list(np.sin(2 * np.pi * both.time / 30) + 0.5), abs=1e-12)
    assert both.equals(drawn("u = sin(2*pi*t/T) + 0.5"))


@pytest.mark.parametrize("lines, cause", [
    ("u = ar1(1, 1)", "strictly between -1 and 1, not 1; a unit root is written random_walk(sd)"),
    ("u = dependent(pi)", "the design has no param.pi, so pi is the constant"),
    ("u = param.f", "'f' is not a parameter"), ("u = param.pi", "the design has no param.pi"),
    ("u = y", "y is x'beta + u"), ("u = x2", "the names here are i, t, N, T, f, a, x1, u"),
    *[(f"u = {name}(f)", "the functions are exp, log") for name in ("median", "cosh", "atanh", "log10", "lognormal")],
    ("unit.gamma_x = 1\nu = gamma_y", "the names here are"), ("time.f1 = 1\nu = f2", "the names here are")])
def test_a_mistake_is_explained_without_a_misleading_guess(tmp_path, lines, cause):
    said = engine(write_config(tmp_path, FRAME.format(lines)), "--dry-run", status=2).stderr
    assert cause in said and "did you mean" not in said


@pytest.mark.parametrize("typed, meant", [("sqtr(1)", "sqrt"), ("nromal(0, 1)", "normal"), ("studentt(5)", "student_t"),
                                          ("bernouli(0.5)", "bernoulli"), ("chi_square(2)", "chi_squared")])
def test_a_slip_gets_its_correction(tmp_path, typed, meant):
    config = write_config(tmp_path, FRAME.format(f"u = {typed}"))
    assert f"did you mean '{meant}'?" in engine(config, "--dry-run", status=2).stderr


def test_scales_and_levels_do_not_change_the_accuracy(tmp_path):
    config = CASES / "scale_and_shift.ini"
    cells, values = stored(run_study(tmp_path, config.read_text()))
    scaled, shifted = cells[cells.experiment == "scale"], cells[cells.experiment == "shift"]
    assert list(scaled.rmse / scaled.beta) == pytest.approx([0.04, 0.04], rel=0.25)
    assert list(shifted.rmse) == pytest.approx([0.04] * 4, rel=0.25)
    assert not shifted.failed_cluster.any() and (shifted.coverage_cluster > 0.85).all()
    panel = scce("panel", config, "--experiment", "shift", "--variant", "c=1e9", "-N", 30, "-T", 30, "--replication", 7)
    fitted = scce("fit", "-", "--unit", "unit", "--time", "time", "--y", "y", "--x", "x1", "--estimators", "ccep",
                  "--format", "csv", input=panel.stdout)
    assert values[shifted.row_estimate.iloc[-1], 6] == pytest.approx(float(read_rows(fitted.stdout)[0]["estimate"]))


@pytest.mark.parametrize("beta, lines, rmse", [
    (1, "u = normal(0, 1e-11)", 4.2e-13), (1, "param.s = 0\nu = 1e3*a*x1*0 + a + s*normal(0, 1)", 0),
    (0, "u = 0.1*a", 0), (0, "u = normal(0, 1e-11)", 4.2e-13)])
def test_only_rounding_is_shown_as_no_error(tmp_path, beta, lines, rmse):
    text = FRAME.format(lines).replace("beta = 1", f"beta = {beta}")
    assert long_table(run_study(tmp_path, text, "--replications", 200)).rmse[0] == pytest.approx(rmse, rel=0.25, abs=0)


def test_dummy_factors_count_by_their_true_rank(tmp_path):
    config = CASES / "dummy_factors.ini"
    cells, values = stored(run_study(tmp_path, config.read_text()))
    assert (cells["rank"][0], cells.identified[0], cells.failed[0]) == (9, 1, 0)
    panel = replay(config, 30, 20, 1, "--factors")
    assert values[cells.row_estimate[0], 0] == pytest.approx(
        Fit(panel, "spline", 2, proxies=["f", "b1", "b2", "b3"]).pooled[0], rel=1e-8)


def test_a_full_rank_stays_unidentified(tmp_path):
    text = "[experiment e]\ndgp = typed_e1\nN = 20, 300\nT = 19, 20\nknots = 3, 4, 8\nestimators = scce\n"
    cells = long_table(run_study(tmp_path, text + (DATA / "paper_formulas.ini").read_text(), "--replications", 2))
    assert list(cells.identified) == list(cells["rank"] < cells["T"]) and set(cells["rank"]) == {19, 22, 34}
