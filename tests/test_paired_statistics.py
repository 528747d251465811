"""Size-adjusted power and ratios between variants, against the single replications."""

import numpy as np
import pytest
from support import DATA, long_table, run_study, scce, stored

NOISY = """[dgp d]
beta = 1, -1
param.k = 0
time.f = normal(0, 1)
x1 = f + normal(0, 1)
x2 = normal(0, 1)
u = k*normal(0, 1) + 0.2*f + log(normal(3.3, 1))
[experiment a]
dgp = d
N = 6
T = 8
"""


def errors_of(results):
    """The summary, and each row's errors by replication."""
    cells, values = stored(results)
    return cells, values, values[cells.row_estimate] - cells.beta.to_numpy()[:, None]


def test_adjusted_power_is_that_at_the_cells_own_critical_value(tmp_path):
    config = NOISY + ("estimators = fe, ccemg\nse = cluster, two_way, bootstrap\nresamples = 19\nlevel = 0.9\n"
                      "alternatives = -0.1, 0.15\n")
    results = run_study(tmp_path, config, "--replications", 300)
    cells, values, errors = errors_of(results)
    found = long_table(results, "--size-adjusted")
    assert cells.failed.min() > 0
    for se in ("cluster", "two_way", "bootstrap"):
        for offset in (-0.1, 0.15):
            for row, place in enumerate(cells[f"row_{se}"]):
                power = found[f"adjusted_power_{se}_{offset}"][row]
                if place < 0:
                    assert np.isnan(power)
                    continue
                kept = np.isfinite(values[place])
                error, scale = errors[row, kept], values[place, kept]
                critical = np.quantile(abs(error) / scale, 0.9)
                assert power == pytest.approx(np.mean(abs(error - offset) / scale > critical))
    row = found.iloc[0]
    printed = scce("table", results, "--size-adjusted").stdout
    assert f"{row['adjusted_power_cluster_0.15']:.3f} ({row['adjusted_power_cluster_0.15_mcse']:.3f})" in printed


def test_its_error_is_the_spread_over_independent_studies(tmp_path):
    """Each k draws its own panels of much the same design. 200 of them know a spread to 5%."""
    config = NOISY.replace("log(normal(3.3, 1))", "normal(0, 1)") + (
        f"param.k = {', '.join(f'{k}e-9' for k in range(200))}\nestimators = fe\nse = cluster\n"
        "alternatives = -0.2, 0.5\n")
    found = long_table(run_study(tmp_path, config, "--replications", 500), "--size-adjusted", "--term", "x1")
    for offset in (-0.2, 0.5):
        power, stated = found[f"adjusted_power_cluster_{offset}"], found[f"adjusted_power_cluster_{offset}_mcse"]
        assert stated.mean() == pytest.approx(power.std(), rel=0.2)
        assert np.sqrt(power.mean() * (1 - power.mean()) / 500) < 0.7 * power.std()


def test_what_has_no_adjusted_power_says_why(tmp_path):
    tests = "estimators = fe\nse = cluster\nalternatives = 0.1\n"
    summaries = run_study(tmp_path, "[run]\nkeep = summaries\nreplications = 30\n" + NOISY + tests)
    for flags in (["--size-adjusted"], ["--statistics", "adjusted_power"], ["--relative-to", "fe"]):
        assert "keep = summaries" in scce("table", summaries, *flags, status=2).stderr
    plain = run_study(tmp_path, NOISY, "--replications", 3, name="plain")
    assert "alternatives" in scce("table", plain, "--size-adjusted", status=2).stderr
    few = run_study(tmp_path, NOISY + tests, "--replications", 19, name="few")
    assert long_table(few, "--size-adjusted")["adjusted_power_cluster_0.1"].isna().all()


def assert_ratios(results, typed, twin):
    """`twin` gives the estimator and the variant that a row is set against, or None."""
    cells, _, errors = errors_of(results)
    found = long_table(results, "--relative-to", typed)
    for row in cells.itertuples():
        if twin(row) is None:
            assert np.isnan(found.relative_rmse[row.Index])
            continue
        keys = cells[["N", "T", "term", "estimator", "variant"]].apply(tuple, axis=1)
        other = list(keys).index((row.N, row.T, row.term, *twin(row)))
        squares = errors[[row.Index, other]] ** 2
        squares = squares[:, np.isfinite(squares).all(0)]
        ratio, shares = np.sqrt(squares[0].sum() / squares[1].sum()), squares / squares.mean(1, keepdims=True)
        assert found.relative_rmse[row.Index] == pytest.approx(ratio)
        assert found.relative_rmse_mcse[row.Index] == pytest.approx(
            ratio / 2 * (shares[0] - shares[1]).std(ddof=1) / np.sqrt(squares.shape[1]))
        assert (found.relative_to[row.Index], found.fillna("").relative_to_variant[row.Index]) == twin(row)


@pytest.mark.parametrize("typed, variant", [("ccemg", "false"), ("jackknife=false", "false"),
                                            ("ccemg:jackknife=yes", "true"), ("CCEMG jackknife=true", "true")])
def test_a_jackknife_is_set_against_its_twin(tmp_path, typed, variant):
    results = run_study(tmp_path, (DATA / "tables" / "jackknife.ini").read_text(), "--replications", 20)
    assert_ratios(results, typed, lambda row: ("ccemg", f"jackknife={variant}"))


def test_a_twin_differs_only_in_the_named_key(tmp_path):
    config = NOISY.replace("T = 8", "T = 14") + (
        "param.k = 0, 1\nestimators = ccep, ccemg, fe\nproxy = false, true\ntrend = false, true\n")
    results = run_study(tmp_path, config, "--replications", 40)
    assert_ratios(results, "proxy=true", lambda row: None if row.estimator == "fe" else (
        row.estimator, row.variant.replace("proxy=false", "proxy=true")))
    assert_ratios(results, "fe,trend=false", lambda row: ("fe", row.variant[:3] + " trend=false"))
    assert_ratios(results, "ccep", lambda row: (
        "ccep", row.variant.replace(" ", " proxy=false ") if row.estimator == "fe" else row.variant))
    for typed, message in [("k=0", "other panels"), ("fe proxy=true", "fe has no such variant"),
                           ("nobody", "nor a variant"), ("trend=maybe", "no cell has trend=maybe")]:
        assert message in scce("table", results, "--relative-to", typed, status=2).stderr
