"""Intervals and tests in the engine: each replication against NumPy, and their rates."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reference import Fit, lane_generator, linearity
from support import DATA, long_table, replay, run_study, scce, stored

PLAIN = "[run]\nreplications = 200\n[experiment e]\nN = 21\nT = 35\nestimators = scce, ccep, ccemg, sccemg\n"
ASKED = PLAIN + ("se = cluster, hac, bootstrap, pesaran\ntests = score, time_shift\nlevel = 0.9\n"
                 "hac_lags = 5\nresamples = 49\n")


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("asked"), ASKED)


def test_each_interval_and_test_matches_numpy(asked):
    summary, values = stored(asked)
    panel = replay(asked.with_suffix(".ini"), 21, 35, 4)
    fits = {"spline": Fit(panel, "spline", 2), "linear": Fit(panel, "linear")}
    for cell in summary.itertuples():
        fit, j, grouped = fits[cell.basis], int(cell.term[1]) - 1, cell.estimator.endswith("mg")
        assert (cell.row_cluster < 0) == (cell.row_hac < 0) == grouped
        for method in ["pesaran"] if grouped else ["cluster", "hac", "pesaran"]:
            se = fit.se("mean_group" if grouped else method, 5)[j]
            half = se * (stats.t(20) if method == "cluster" else stats.norm).ppf(0.95)
            slope, row = values[cell.row_estimate, 3], getattr(cell, f"row_{method}")
            assert values[row:row + 3, 3] == pytest.approx([se, slope - half, slope + half], rel=1e-8)
    for name, expected in linearity(fits["linear"], fits["spline"]).items():
        row = summary[f"row_{name}"][0]
        assert values[row:row + 2, 3] == pytest.approx(expected, rel=1e-7)


def test_rates_follow_from_the_replications(asked):
    summary, values = stored(asked)
    cell = summary.iloc[1]
    slopes = values[cell.row_estimate]
    for method in ("cluster", "hac", "bootstrap", "pesaran"):
        se, low, high = values[cell[f"row_{method}"]:][:3]
        covered, ratio = (low <= 1) & (1 <= high), se.mean() / slopes.std(ddof=1)
        influence = se / se.mean() - (slopes - slopes.mean()) ** 2 / (2 * slopes.var())
        expected = {"coverage": (covered.mean(), stats.sem(covered)),
                    "length": ((high - low).mean(), stats.sem(high - low)),
                    "se_ratio": (ratio, ratio * stats.sem(influence))}
        for name, pair in expected.items():
            assert (cell[f"{name}_{method}"], cell[f"{name}_{method}_mcse"]) == pytest.approx(pair, rel=1e-8)
    for test in ("score", "time_shift"):
        assert cell[f"reject_{test}"] == np.mean(values[cell[f"row_{test}"] + 1] <= 0.1)


def test_asking_changes_no_estimate(tmp_path, asked):
    plain, plain_values = stored(run_study(tmp_path, PLAIN))
    summary, values = stored(asked)
    assert (plain_values[plain.row_estimate] == values[summary.row_estimate]).all()
    assert not [name for name in plain if "cluster" in name]


def test_coverage_is_what_numpy_found(tmp_path):
    found_by_numpy = {20: (0.78, 0.94, 0.75), 50: (0.90, 0.96, 0.66), 100: (0.92, 0.95, 0.66)}
    text = "".join(f"[experiment {n}]\nN = {n}\nT = {n}\npi = 0, 0.5\nestimators = scce\nse = hac, cluster\n"
                   for n in found_by_numpy)
    cells = long_table(run_study(tmp_path, text), "--term", "x1").set_index(["N", "pi"])
    for n, expected in found_by_numpy.items():
        ours = (cells.coverage_hac[n, 0], cells.coverage_cluster[n, 0], cells.coverage_cluster[n, 0.5])
        for rate, theirs in zip(ours, expected):
            assert abs(rate - theirs) < 3.5 * np.sqrt(2 * theirs * (1 - theirs) / 1000)


def test_linearity_tests_have_size_and_power(tmp_path):
    keys = "estimators = scce\ntests = score, time_shift\n"
    size = long_table(run_study(tmp_path, f"[experiment e]\ndgp = e2\npi = 0, 0.5\nN = 50\nT = 20, 50\n{keys}"))
    assert size.reject_score[size.pi == 0].between(0.03, 0.08).all()
    assert size.reject_time_shift.between(0.005, 0.08).all()
    power = long_table(run_study(tmp_path, f"[experiment e]\nN = 100\nT = 100\n{keys}", "--replications", 100,
                                 name="power"))
    assert min(power.reject_score[0], power.reject_time_shift[0]) >= 0.95


@pytest.fixture(scope="module")
def unbalanced():
    panel = pd.read_csv(DATA / "panels" / "unbalanced.csv")
    return panel[panel.groupby("unit").y.transform("size") > 20]


def fit_as_json(panel, *flags):
    return json.loads(scce("fit", "-", "--unit", "unit", "--time", "time", "--y", "y", "--x", "x1,x2",
                           "--knots", 1, "--estimators", "scce", "--format", "json", *flags,
                           input=panel.to_csv(index=False)).stdout)["estimates"][0]


def test_unbalanced_tests_and_pesaran_errors_match_numpy(unbalanced):
    found, sieve = fit_as_json(unbalanced, "--se", "pesaran"), Fit(unbalanced, "spline", 1)
    assert [term["se"] for term in found["terms"]] == pytest.approx(sieve.se("pesaran"), rel=1e-8)
    for name, expected in linearity(Fit(unbalanced, "linear"), sieve).items():
        assert (found[name]["statistic"], found[name]["p_value"]) == pytest.approx(expected, rel=1e-7)


def test_a_long_panel_takes_every_third_shift():
    generator = np.random.default_rng(3)
    panel = pd.DataFrame({"unit": np.repeat(range(9), 803), "time": np.tile(range(803), 9),
                          **dict(zip(("y", "x1", "x2"), generator.normal(size=(3, 9 * 803))))}).iloc[:-700]
    found = fit_as_json(panel)["time_shift"]
    expected = linearity(Fit(panel, "linear"), Fit(panel, "spline", 1))["time_shift"]
    assert (found["statistic"], found["p_value"]) == pytest.approx(expected, rel=1e-7)
    assert found["p_value"] * 267 == pytest.approx(round(found["p_value"] * 267))


def test_the_bootstrap_equals_refitting_copied_units(unbalanced):
    units = [rows for _, rows in unbalanced.groupby("unit")]
    generator, slopes = lane_generator([*b"bootstrap", 0, 7], 16), []
    for _ in range(25):
        chosen = [int(word) * len(units) >> 64 for word in generator.random_raw(len(units))]
        slopes.append(Fit(pd.concat(units[k].assign(unit=new) for new, k in enumerate(chosen)), "spline", 1).pooled)
    terms = fit_as_json(unbalanced, "--se", "bootstrap", "--resamples", 25, "--seed", 7)["terms"]
    expected = [np.std(slopes, 0, ddof=1), *np.quantile(slopes, [0.025, 0.975], 0)]
    for name, values in zip(("se", "ci_low", "ci_high"), expected):
        assert [term[name] for term in terms] == pytest.approx(values, rel=1e-7)
