"""scce-plot on studies with users' estimators, terms and tests, and with tests of the panel."""

import argparse
import sys

import numpy as np
import pytest
from mixed_study import run_mixed_study
from plot_support import Figure, drawing, drawn, plot, points
from support import long_table, run, run_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    results, mark = run_mixed_study(tmp_path_factory.mktemp("mixed"))
    return results, mark, long_table(results)


def words_of(figure, results, folder, *flags):
    said = plot(figure, results, "-o", folder / "a.pdf", *flags).stderr
    return " ".join(run("pdftotext", folder / "a.pdf", "-").stdout.split()), said


@pytest.mark.parametrize("figure, chosen, panel, label, column, rows", [
    ("estimators", {}, "N = 12", "my_ols.v-2", "rmse", "variant == 'shift=0' and term == 'x1'"),
    ("estimators", {"term": "effect"}, "N = 12", " _Mean.of-y", "rmse", "term == 'effect'"),
    ("rivals", {}, "level, effect, N = 12", " _Mean.of-y", "rmse", "term == 'effect'"),
    ("accuracy", {}, "level, _Mean.of-y, effectRMSE", "N = 12", "rmse", "term == 'effect'"),
    ("bias", {"estimator": "_mean.of-y"}, "N = 12", " _Mean.of-y", "bias", "term == 'effect'"),
    ("rmse", {"term": "long_run_x2"}, "N = 12", "CCEP", "rmse", "term == 'long_run_x2'"),
    ("coverage", {}, "N = 12", "own", "coverage_own", "variant == 'shift=0' and term == 'x1'"),
    ("coverage", {"se": "cluster"}, "N = 12", "cluster", "coverage_cluster", "estimator == 'ccep' and term == 'x1'"),
    ("power", {"experiment": ["mixed"]}, "my_Test test, my_ols.v-2", "N = 12 shift=0", "reject_my_Test",
     "variant == 'shift=0' and term == 'x1'"),
    ("power", {"experiment": ["mixed"]}, "CD test, CCEP", "N = 12", "reject_cd",
     "estimator == 'ccep' and term == 'x1'"),
    ("power", {"experiment": ["mixed"]}, "ADF test of x2", "N = 12", "reject_adf",
     "estimator == 'none' and term == 'x2'"),
    ("power", {"estimator": "_Mean.of-y", "against": "T"}, "N = 12", "own, +0.2", "power_own_0.2", "term == 'effect'")])
def test_curves_hold_the_tables_numbers(study, figure, chosen, panel, label, column, rows):
    results, _, table = study
    expected = table.query(f"experiment == 'mixed' and {rows}")[["T", column]]
    assert len(expected) == 2
    np.testing.assert_array_equal(points(drawn(figure, results, **chosen)[panel], label), expected)


def test_no_figure_runs_stored_code_or_takes_a_test_for_a_failure(study, tmp_path):
    results, mark, _ = study
    (tmp_path / "paper.csv").write_text("N,T,bias,rmse,keys,source\n12,20,0,1,experiment=level N T,A paper\n")
    for figure, flags, shown in (
            ("estimators", [], "Not drawn in mixed, for lack of the term x1: _Mean.of-y."),
            ("power", [], "ADF test of y"),
            ("normal", ["--experiment", "level"], "level, _Mean.of-y, effect"),
            ("published", ["--published", tmp_path / "paper.csv"], "This study against A paper")):
        words, said = words_of(figure, results, tmp_path, *flags)
        assert shown in words and "failed" not in said
    assert not mark.exists()


@pytest.mark.parametrize("figure, flags, cause", [
    ("rmse", ["--experiment", "roots"], "the figure 'power' draws them"),
    ("rmse", ["--experiment", "level", "--term", "x1"], "no term 'x1'; choose among 'effect'"),
    ("power", ["--experiment", "level"], "have no tests")])
def test_what_cannot_be_drawn_is_refused(study, figure, flags, cause, tmp_path):
    assert cause in plot(figure, study[0], "-o", tmp_path / "a.png", *flags, status=2).stderr


def test_an_exact_estimator_is_drawn_and_terms_may_differ_in_case_alone(tmp_path):
    (tmp_path / "exact.py").write_text("def estimate(y, x):\n    return [0.0, 3.0]\n")
    results = run_study(tmp_path, "[run]\nreplications = 2\n[estimator exact]\nfunction = exact.py:estimate\n"
                        "term.a = 0\nterm.A = 1\n[experiment e]\nN = 5\nT = 6\nestimators = exact\n",
                        env={"SCCE_PYTHON": sys.executable})
    for term, error, scale in (("a", 0, "linear"), ("A", 2, "log")):
        axes = drawn("estimators", results, term=term)["N = 5"]
        assert points(axes, "exact").tolist() == [[6, error]] and axes.get_yscale() == scale


def test_a_long_legend_stays_on_the_page():
    page = drawing.Page(Figure())
    axes = next(page.panels(1))
    for index in range(40):
        axes.plot([0, 1], [0, index], label=f"estimator_{index}")
    page.lay_out(argparse.Namespace(size=None, plain=False, cautions=[]))
    box = page.figure.legends[0].get_window_extent(page.renderer())
    assert page.figure.bbox.contains(*box.min) and page.figure.bbox.contains(*box.max)
