"""Long-run effects and tests of the panel in a study's tables, files and shards."""

import numpy as np
import pytest
from run_support import make_shards
from statsmodels.tsa.stattools import adfuller
from support import long_table, replay, run_study, scce, stored

PLAIN = """[run]
replications = 9
[dgp d]
beta = 0.5, 1
time.f = random_walk(1)
x1 = lag(y)
x2 = f + normal(0, 1)
u = normal(0, 1)
[experiment e]
dgp = d
N = 8
T = 40
estimators = ccep, fe
se = cluster
"""
WHOLE = PLAIN + """long_run = true
tests = cd, adf
[experiment alone]
dgp = d
N = 7
T = 3, 30
estimators = none
tests = adf
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("terms"), WHOLE)


def test_an_extension_and_shards_give_the_same_bytes(tmp_path, results):
    run_study(tmp_path, PLAIN, "--replications", 4, name="grown")
    assert run_study(tmp_path, WHOLE, name="grown").read_bytes() == results.read_bytes()
    scce("merge", tmp_path / "merged.h5", *make_shards(tmp_path, WHOLE, 2))
    assert (tmp_path / "merged.h5").read_bytes() == results.read_bytes()


def test_quantiles_and_ratios_of_an_effect(results):
    summary, values = stored(results)
    errors = values[summary.query("term == 'long_run_x2'").row_estimate] - 2
    table = long_table(results, "--term", "long_run_x2", "--quantiles", "--relative-to", "fe")
    assert list(table.estimator) == ["ccep", "fe"]
    np.testing.assert_allclose(table.median_bias, np.median(errors, axis=1), rtol=1e-10)
    rmse = np.sqrt(np.mean(errors ** 2, axis=1))
    np.testing.assert_allclose([table.rmse, table.relative_rmse], [rmse, rmse / rmse[1]], rtol=1e-10)
    text = scce("table", results, "--term", "long_run_x2").stdout
    assert f"{rmse[0]:.4f}" in text and "intervals for long_run_x2" in text and "slope" not in text
    assert "not one of x1, x2, long_run_x2, y" in scce("table", results, "--term", "long_run_x1", status=2).stderr


@pytest.mark.parametrize("experiment, units, periods", [("e", 8, 40), ("alone", 7, 30)])
def test_adf_is_that_of_statsmodels_on_the_averages(results, experiment, units, periods):
    summary, values = stored(results)
    cells = summary.query("estimator == 'none' and experiment == @experiment and T == @periods")
    assert list(cells.term) == ["y", "x1", "x2"]
    panel = replay(results.with_suffix(".ini"), units, periods, 6, "--experiment", experiment)
    for cell in cells.itertuples():
        expected = adfuller(panel.groupby("time")[cell.term].mean(), regression="c", autolag="BIC")[:2]
        np.testing.assert_allclose(values[cell.row_adf:cell.row_adf + 2, 5], expected, rtol=1e-5)
        assert cell.reject_adf == pytest.approx(np.mean(values[cell.row_adf + 1] < 0.05))


def test_a_test_of_the_panel_has_a_rate_and_no_accuracy(results):
    table = long_table(results, "--quantiles", "--relative-to", "fe", "--estimator", "none")
    assert len(table) == 9 and table[["bias", "rmse", "median_bias", "relative_rmse"]].isna().all(axis=None)
    assert list(table.reject_adf.isna()) == list(table["T"] == 3)
    text = scce("table", results, "--quantiles").stdout.split("alone: ")[1]
    assert text.startswith("tests of a unit root") and f"{table.reject_adf.iloc[-1]:.3f} (" in text
    assert "too few periods for the test" in " ".join(text.split())
