"""draws = common: the same shocks at every size and value of a parameter, and no cell depends on another."""

import numpy as np

import pytest
from design_support import assert_close, config, drawn, lagged, said
from reference import lane_generator
from scipy import stats
from support import assert_kernels_agree, engine, long_table, run_study, stored

COMMON = {"more": "draws = common"}
EVERY_DRAW = """beta = 1
    param.sd = 1
    panel.p = uniform(0, 1)
    time.f = ar1(0.5, 1) + gamma(2, 1)
    unit.a = student_t(5) + fixed(chi_squared(3))
    obs.e = normal(0, sd)
    x1 = a*f + random_walk(1) + bernoulli(p) + by(floor(i/3), uniform(0, 1))
    u = e + chi_squared(0.7) + student_t(4)"""


def test_streams_are_numpys_pcg64dxsm_under_the_documented_keys(tmp_path):
    zero = [*b"number", 0, 0]
    form = [*b"common", 0, 0, 3, 1, 3, *zero, *b"parameter", 0, *b"uniform", 0, 3, 0, 1, *zero]
    seed, replication, stream = 1, 4, 0
    x = drawn(tmp_path, "beta = 2\nparam.top = 1\nx1 = uniform(0, top)\nu = 0", "", 24, 70, replication + 1,
              **COMMON)["x1"]
    for block, lane in np.ndindex(3, 16):
        words = lane_generator([*form, seed, replication, stream, block], lane).random_raw(35)
        assert list(x[8 * block:8 * block + 8].T.ravel()[lane::16]) == list(((words >> 12) + 0.5) / 2**52)


def test_the_draws_are_pinned(tmp_path):
    """If this fails, every seed's results have changed."""
    y = drawn(tmp_path, EVERY_DRAW, "", 20, 70, **COMMON)["y"]
    assert [y[0, 0], y[19, 69]] == pytest.approx([21.26516568953026, -12.326453910617591], rel=1e-12)


def test_blocks_and_replications_are_independent(tmp_path):
    first, second = (drawn(tmp_path, "beta = 1\nx1 = normal(0, 1)\nu = normal(0, 1)", "u", 800, 150, r, **COMMON)
                     for r in (1, 2))
    blocks = np.vstack([values.reshape(100, -1) for values in (first["x1"], first["u"], second["x1"])])
    assert stats.kstest(blocks.ravel(), "norm").pvalue > 1e-3
    for values in blocks, blocks**2:
        scores = np.sqrt(1200) * np.corrcoef(values)[np.triu_indices(300, 1)]
        assert np.abs(scores).max() < 5.5 and abs(scores.mean()) < 0.03 and abs(scores.std() - 1) < 0.02
    assert abs(np.mean(blocks[1:, 1:] * blocks[:-1, :-1])) < 5 / np.sqrt(blocks.size)


def test_a_smaller_panel_is_a_corner_of_a_larger(tmp_path):
    large, small = (drawn(tmp_path, EVERY_DRAW, "", units, periods, 2, **COMMON)
                    for units, periods in ((270, 131), (259, 67)))
    for name in "y", "x1":
        np.testing.assert_array_equal(small[name], large[name][:259, :67])


def test_a_parameter_or_a_slope_changes_no_shock(tmp_path):
    before = drawn(tmp_path, EVERY_DRAW, "e,a", **COMMON)
    after = drawn(tmp_path, EVERY_DRAW.replace("sd = 1", "sd = 3").replace("beta = 1", "beta = 2"), "e,a", **COMMON)
    assert_close(after["e"], 3 * before["e"])
    assert_close(after["y"], before["y"] + before["x1"] + 2 * before["e"])


def test_dependent_errors_filter_the_same_shocks(tmp_path):
    design = "beta = 1\nparam.pi = {}\nx1 = dependent(pi)\nu = 0"
    shocks, errors = (drawn(tmp_path, design.format(pi), "", 21, 70, **COMMON)["x1"] for pi in (0, 0.4))
    apart = np.abs(np.subtract.outer(np.arange(21), np.arange(21)))
    scaled = np.linalg.solve(np.eye(21) + 0.4 * (apart > 0) * (apart <= 5), errors - 0.4 * lagged(errors))
    sigma = scaled[:, :1] / shocks[:, :1]
    assert ((0.5 < sigma) & (sigma < 1)).all() and len(set(sigma.round(6).ravel())) == 21
    assert_close(scaled, sigma * shocks)


def by_cell(results):
    """Each cell's stored rows, as bytes."""
    summary, values = stored(results)
    rows = [name for name in summary if name.startswith("row_")]
    return {(cell["N"], cell["T"], cell.estimator, cell.term, cell.variant):
            values[[int(cell[name]) for name in rows if cell[name] >= 0]].tobytes()
            for _, cell in summary.iterrows()}


@pytest.mark.parametrize("design", [
    EVERY_DRAW,
    "beta = 1\ntime.f = normal(0, 1)\nunit.a = exp(normal(0, 9))\nx1 = sin(a*f) + dependent(0.5)\n"
    "u = f + dependent(0.3)",
    "beta = 1\ntime.f = normal(0, 1)\nunit.a = 1e7*(i == 19 or i == 3)\nx1 = a + f + normal(0, 1)\nu = normal(0, 1)",
    "beta = 1\ntime.f = normal(0, 1)\nx1 = f + log(uniform(-0.0003, 1))\nu = normal(0, 1)",
    "beta = 0.5\ntime.f = normal(0, 1)\nx1 = lag(y)\nu = f + (i == 30)*1.5*lag(y) + dependent(0.2)",
    "beta = 1\ntime.f = normal(0, 1)\nx1 = f*t/T + normal(0, 1)\nu = normal(0, 1)",
    "beta = 1\nneighbours = ring(1)\ntime.f = normal(0, 1)\nx1 = f + normal(0, 1)\nu = sar(normal(0, 1), 0.5)"])
def test_a_cell_is_the_same_bits_alone_and_as_a_corner(tmp_path, design):
    keys = "estimators = scce, ccemg, fe, ols\nproxy = false, true\njackknife = false, true\nse = cluster\ntests = adf"
    together = by_cell(run_study(tmp_path, config(design, "4, 11, 16, 18, 261, 267", "33, 70", keys, 11, **COMMON)))

    # None of these is a corner of another in its own study.
    for sizes in [(4, 70), (261, 33)], [(11, 70), (18, 33)], [(16, 33)]:
        lone = "".join(f"[experiment e{units}]\ndgp = d\nN = {units}\nT = {periods}\n{keys}\n"
                       for units, periods in sizes)
        alone = by_cell(run_study(tmp_path, f"[run]\nreplications = 11\ndraws = common\n[dgp d]\n{design}\n{lone}",
                                  "--overwrite", name="alone"))
        assert alone and alone.items() <= together.items()


def test_a_larger_n_can_be_added_on_any_number_of_ranks(tmp_path):
    text = "[run]\nreplications = 30\ndraws = common\n[experiment e]\npi = 0, 0.5\nN = {}\nT = 20, 30\n"
    results = run_study(tmp_path, text.format("10, 20"), "--replications", 17)
    run_study(tmp_path, text.format("10, 20, 45"), ranks=3)
    assert by_cell(results) == by_cell(run_study(tmp_path, text.format("10, 20, 45"), name="fresh"))
    separate = run_study(tmp_path, text.format("10").replace("draws", "; draws"), name="separate")
    assert "the draws were separate" in engine(tmp_path / "study.ini", "--output", separate, status=2).stderr


def test_every_kernel_draws_the_same(tmp_path):
    assert_kernels_agree(tmp_path, "[run]\nreplications = 9\ndraws = common\n"
                                   "[experiment e]\npi = 0, 0.5\nN = 13, 30\nT = 30, 70")


FIXED = ("beta = 1\nparam.k = 0\ntime.f = normal(0, 1)\nunit.s = fixed(chi_squared(2)/2)\nunit.a = normal(1, 1)\n"
         "x1 = a*f + normal(0, 1)\nu = a*f + k + sqrt(s)*normal(0, 1)")


def test_a_parameter_without_effect_shows_no_trend(tmp_path):
    options = {"units": 20, "periods": 50, "keys": "estimators = ccep\nparam.k = 0, 1, 2, 3", "replications": 50}
    cells = long_table(run_study(tmp_path, config(FIXED, **options, **COMMON)), "--relative-to", "k=0")
    np.testing.assert_allclose(cells.rmse, cells.rmse[0], rtol=1e-10)
    np.testing.assert_allclose(cells.relative_rmse, 1, rtol=1e-10)
    assert set(cells.relative_to_variant) == {"k=0"}
    assert "study.ini:5: fixed() is drawn again" in said(tmp_path, FIXED, 0, **options)
    assert "fixed()" not in said(tmp_path, FIXED, 0, **options, **COMMON)
