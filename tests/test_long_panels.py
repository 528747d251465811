"""Panels long enough for the banded route: the same answers and the same refusals as short ones."""

import numpy as np
import pytest

from fit_support import figures, fit, fit_json, refusal
from reference import Fit, linearity
from support import assert_kernels_agree, replay, run_study, stored

ALONE = "[run]\nreplications = 30\n[experiment e]\nN = 19\nT = 141\nestimators = scce\nknots = 4\n"
FULL = (ALONE.replace("= scce", "= scce, sccemg, ccep").replace("= 4", "= 1, 4, 9")
        + "proxy = false, true\nse = cluster, hac, bootstrap\nhac_lags = 2\nresamples = 9\n"
        + "tests = score, time_shift\n")


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("full"), FULL)


def test_estimates_intervals_and_tests_match_numpy(full):
    summary, values = stored(full)
    panel = replay(full.with_suffix(".ini"), 19, 141, 7, "--factors")
    for cell in summary[(summary.term == "x1") & (summary.basis == "spline")].itertuples():
        proxies = ["f1", "f2"] if cell.proxy else None
        sieve = Fit(panel, "spline", int(cell.J), proxies=proxies)
        if cell.estimator == "sccemg":
            assert values[cell.row_estimate, 6] == pytest.approx(sieve.mean_group[0], rel=1e-9)
            continue
        assert values[[cell.row_estimate, cell.row_cluster, cell.row_hac], 6] == pytest.approx(
            [sieve.pooled[0], sieve.se("cluster")[0], sieve.se("hac", 2)[0]], rel=1e-9)
        for name, expected in linearity(Fit(panel, "linear", proxies=proxies), sieve).items():
            row = getattr(cell, f"row_{name}")
            assert values[row:row + 2, 6] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("more", ["", "tests = score"])
def test_a_cell_alone_has_the_same_bits(tmp_path, full, more):
    summary, values = stored(full)
    alone, own_values = stored(run_study(tmp_path, ALONE + more))
    pairs = alone.merge(summary, on=["J", "proxy", "estimator", "term"])
    assert len(pairs) == 2
    for rows in ["row_estimate"] + ["row_score"] * bool(more):
        assert (own_values[pairs[f"{rows}_x"]] == values[pairs[f"{rows}_y"]]).all()


def test_ranks_and_kernels_agree(tmp_path, full):
    assert run_study(tmp_path, FULL, ranks=3).read_bytes() == full.read_bytes()
    assert_kernels_agree(tmp_path, FULL)


@pytest.fixture(scope="module")
def panel(full):
    return replay(full.with_suffix(".ini"), 19, 141, 3)


def test_long_and_short_patterns_in_one_panel_match_numpy(panel):
    kept = panel[(panel.unit > 10) | (panel.time > np.where(panel.unit > 2, 20, 80))]
    sieve = Fit(kept, "spline", 3)
    found = figures(fit_json(kept.to_csv(index=False), "--estimators", "scce"))
    assert np.ravel(found) == pytest.approx(np.c_[sieve.pooled, sieve.se("cluster")].ravel(), rel=1e-9)


def test_levels_and_scales_change_only_the_slopes_scale(panel):
    moved = panel.assign(y=1e3 * panel.y + 1e7, x1=panel.x1 - 1e4, x2=1e-5 * panel.x2)
    before, after = (np.array(figures(fit_json(each.to_csv(index=False), "--estimators", "scce")))
                     for each in (panel, moved))
    assert after / [[1e3], [1e8]] == pytest.approx(before, rel=1e-8)


def test_noise_is_never_an_estimate(panel):
    mean = panel.groupby("time").x1.transform("mean")
    curved = (panel.unit - 10) * mean**3
    common = np.random.default_rng(1).normal(size=141)[panel.time - 1]
    for x2, cause in ((panel.unit * common, "absorbed"), (3 * panel.x1 + curved + common, "collinear")):
        assert f"'x2' is {cause}" in refusal(panel.assign(x2=x2).to_csv(index=False), "--estimators", "scce")
    exact = fit(panel.assign(y=panel.x1 - 2 * panel.x2 + curved).to_csv(index=False), "--estimators", "scce",
                "--format", "csv", status=None)
    assert "has no cluster standard errors" in exact.stderr


def test_the_time_shifts_of_a_panel_long_enough_for_the_transform_match_numpy(tmp_path):
    text = "[run]\nreplications = 2\n[experiment e]\ndgp = e2\nN = 15\nT = 2003\nestimators = scce\nknots = 3\n"
    results = run_study(tmp_path, text + "tests = time_shift\n")
    summary, values = stored(results)
    panel, row = replay(results.with_suffix(".ini"), 15, 2003, 2), summary.row_time_shift[0]
    expected = linearity(Fit(panel, "linear"), Fit(panel, "spline", 3))["time_shift"]
    assert 0.01 < expected[1] < 0.99 and values[row:row + 2, 1] == pytest.approx(expected, rel=1e-9)
