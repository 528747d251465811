"""scce-plot against a parameter: what its curves hold, and a journal's size."""

import re

import numpy as np
import pandas as pd
import plot_support
import pytest
from fit_support import fit
from plot_support import drawn, points
from scipy import stats
from support import ROOT, long_table, replay, run, run_study, stored

STUDY = """
[run]
replications = 40
[dgp own]
beta = 1
param.kappa = 0
time.f = normal(0, 1)
unit.a = normal(1, 1)
x1 = a*f + normal(0, 1)
u = kappa*a*f^2 + normal(0, 1)
[experiment diagonal]
dgp = own
param.kappa = 0, 0.5, 1
N = 20, 30, 40
T = N
estimators = ccep, scce
knots = 0, 1
se = cluster, two_way
alternatives = -0.1, 0.1
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("sweeps"), STUDY)


@pytest.mark.parametrize("figure, label, column, more", [
    ("bias", "CCEP", "bias", {}), ("rmse", "CCEP", "rmse", {}), ("coverage", "two_way", "coverage_two_way", {}),
    ("power", "two_way, +0.1", "power_two_way_0.1", {"se": "two_way"})])
def test_figures_run_against_any_parameter(results, figure, label, column, more):
    cells = long_table(results).query("estimator == 'ccep'")
    axes = drawn(figure, results, against="kappa", **more)["N = 30, T = 30"]
    np.testing.assert_array_equal(points(axes, label), cells.query("N == 30")[["param.kappa", column]])


def test_figures_draw_the_diagonal_as_one_curve_with_bands(results):
    cells = long_table(results).query("estimator == 'ccep' and variant == 'kappa=0'")
    (title, axes), = drawn("estimators", results).items()
    assert title == "T = N" and [line.get_label() for line in axes.lines] == ["CCEP", "SCCE"]
    np.testing.assert_array_equal(points(axes, "CCEP"), cells[["N", "rmse"]])
    for axes, centre in ((drawn("accuracy", results)["diagonal kappa=0, CCEPAbsolute bias"], abs(cells.bias)),
                         (drawn("bias", results)["T = N"], cells.bias)):
        band = axes.collections[0].get_paths()[0].vertices[:, 1]
        assert band.max() == pytest.approx((centre + 2 * cells.bias_mcse).max())


def test_figures_of_power_run_against_the_offset(results):
    cell = long_table(results).iloc[0]
    np.testing.assert_array_equal(points(drawn("power", results)["N = 20, T = 20"], "cluster"), [
        [-0.1, cell["power_cluster_-0.1"]], [0, cell.size_cluster], [0.1, cell["power_cluster_0.1"]]])


def test_figures_take_a_journals_size_and_drop_their_words(results, tmp_path):
    def plot(*flags, **options):
        return plot_support.plot("bias", results, "-o", tmp_path / "a.pdf", *flags, **options)

    def words():
        return run("pdftotext", tmp_path / "a.pdf", "-").stdout

    plot("--against", "knots", "--variant", "kappa=1")
    assert "diagonal" in words() and "Bands" in words()
    plot("--size", "127x76.2mm", "--plain", "--estimator", "ccep")
    assert "diagonal" not in words() and "Bands" not in words() and "CCEP" in words()
    assert re.search(r"Page size: +360 x 216 pts", run("pdfinfo", tmp_path / "a.pdf").stdout)
    assert "choose among kappa, T, N, J" in plot("--against", "rho", status=2).stderr
    assert "larger --size" in plot("--size", "1x1", status=2).stderr
    assert "50 inches" in plot("--size", "800x600", status=2).stderr


@pytest.mark.parametrize("estimator, se", [("ccep", "cluster"), ("scce", "two_way")])
def test_the_t_statistics_stand_against_the_law_of_their_intervals(results, estimator, se):
    summary, values = stored(results)
    cell = summary[(summary.estimator == estimator) & (summary.N == 20)].iloc[0]
    axes = drawn("t", results, estimator=estimator, se=se)["N = 20, T = 20"]
    scores = (values[cell.row_estimate] - 1) / values[cell[f"row_{se}"]]
    df = 19 if se == "cluster" else np.median(values[cell.row_two_way + 3])
    edges = [bar.get_x() for bar in axes.patches] + [np.inf]
    counts = [bar.get_height() * bar.get_width() * 40 for bar in axes.patches]
    np.testing.assert_allclose(counts, np.histogram(scores + 1e-12, edges)[0])
    grid, heights = points(axes, "Their law").T
    np.testing.assert_allclose(heights, stats.t.pdf(grid, df), atol=1e-9 if se == "cluster" else 1e-3)
    assert f"{np.mean(abs(scores) > -points(axes, 'Critical values')[0, 0]):.1%} outside" in axes.get_xlabel()


def test_several_estimators_share_a_power_plot(results):
    axes = drawn("power", results, estimator="ccep,scce", se="cluster", variant="kappa=1 J=1")["N = 30, T = 30"]
    cells = long_table(results).query("N == 30 and variant in ['kappa=1', 'kappa=1 J=1']")
    assert len(cells) == 2
    for _, cell in cells.iterrows():
        np.testing.assert_array_equal(points(axes, f"{cell.estimator.upper()}, cluster")[:, 1],
                                      cell[["power_cluster_-0.1", "size_cluster", "power_cluster_0.1"]])


def test_the_factors_of_a_fit_are_drawn_over_time(tmp_path):
    replay(ROOT / "configs" / "e1.ini", 20, 50).to_csv(tmp_path / "panel.csv", index=False)
    fit(tmp_path / "panel.csv", "--estimators", "ife", "--factors", 2, "--factor-series", tmp_path / "f.csv")
    panels, written = drawn("factors", tmp_path / "f.csv"), pd.read_csv(tmp_path / "f.csv")
    assert list(panels) == ["factor1", "factor2"]
    np.testing.assert_allclose(panels["factor2"].lines[0].get_xydata(), written[["time", "factor2"]])
