"""`scce fit --tests`, and the same tests in studies."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from diagnostics_support import (cd_star, cips, diagnose, factor_counts, fitted, homogeneity, make_panel, projected,
                                 run_on, slopes_of, standardised, wide)
from run_support import make_shards
from scipy.stats import norm
from support import engine, long_table, replay, run_study, scce, stored

ALL = "homogeneity,homogeneity_hac,cd_star,cips"
MODEL = ["--y", "y", "--x", "x1,x2"]


def with_factors(frame, slopes):
    """y - Xb, with one b or with one for each unit."""
    slopes = np.broadcast_to(slopes, (frame.unit.nunique(), 2))[frame.unit]
    return wide(frame.assign(e=frame.y - (frame[["x1", "x2"]] * slopes).sum(axis=1)), "e")


def unit_slopes(frame):
    return np.array([slopes_of(values) for _, values, _ in projected(frame, True)])


def pooled_slopes(frame, with_averages=True):
    return slopes_of(np.vstack([values for _, values, _ in projected(frame, with_averages)]))


@pytest.mark.parametrize("gaps", [0, 0.15])
def test_equal_slopes_match_numpy(gaps):
    frame = make_panel(19, 26, 1, gaps)
    frame = frame[(frame.unit != 6) | (frame.time < 7) | (not gaps)]
    found = fitted(frame, "--estimators", "fe,mg,ccep,ccemg", "--tests", "homogeneity,homogeneity_hac", "--hac-lags", 2)
    for name, row in found.iterrows():
        expected = [homogeneity(frame, "cce" in name, lags) for lags in (None, 2)]
        assert [row.homogeneity, row.homogeneity_hac] == pytest.approx(expected, rel=1e-9)
        assert [row.homogeneity_p, row.homogeneity_hac_p] == pytest.approx(norm.sf(expected), rel=1e-7)


@pytest.mark.parametrize("units, periods", [(30, 17), (13, 45), (24, 24)])
def test_cd_star_matches_numpy(units, periods):
    frame = make_panel(units, periods, 2)
    errors = {"ccep": with_factors(frame, pooled_slopes(frame)), "ccemg": with_factors(frame, unit_slopes(frame))}
    for asked in (None, "auto", "er", "gr", 0, 3, 9):
        found = fitted(frame, "--estimators", "ccep,ccemg", "--tests", "cd_star",
                       *(["--components", asked] if asked is not None else []))
        for name, values in errors.items():
            by_rule = dict(zip(("auto", "er", "gr"), factor_counts(standardised(values))))
            count = by_rule.get("auto" if asked is None else asked, asked)
            expected = cd_star(values, count)
            assert list(found.loc[name, ["components", "cd_star", "cd_star_p"]]) == pytest.approx(
                [count, expected, 2 * norm.sf(abs(expected))], rel=1e-7)


@pytest.mark.parametrize("units, periods", [(21, 20), (12, 30)])
def test_cd_star_leaves_out_the_units_that_a_mean_group_does(units, periods):
    frame = make_panel(units, periods, 8)
    frame.loc[frame.unit.isin([2, 3]), "x2"] = 1
    errors = with_factors(frame, unit_slopes(frame)).drop(columns=[2, 3])
    found = fitted(frame, "--estimators", "ccemg", "--tests", "cd_star", "--components", 2)
    assert found.cd_star.ccemg == pytest.approx(cd_star(errors, 2), rel=1e-7)


@pytest.mark.parametrize("gaps, trend", [(0, False), (0.08, False), (0, True)])
def test_cips_is_that_of_y_less_xb(gaps, trend):
    frame, flags = make_panel(12, 36, 3, gaps, walks=True), ["--lags", 2, "--null-draws", 99, *["--trend"] * trend]
    done = run_on(frame, "fit", *MODEL, "--estimators", "scce,ccemg,fe" + ",twfe,ife" * (not trend), "--tests", "cips",
                  *flags, *["--factors", 2] * (not trend), "--format", "json")
    for one in json.loads(done.stdout)["estimates"]:
        first, second = (term["estimate"] for term in one["terms"])
        frame["e"] = frame.y - first * frame.x1 - second * frame.x2
        assert one["cips"]["statistic"] == pytest.approx(cips(wide(frame, "e").to_numpy(), 2, trend), rel=1e-7)
        assert one["cips"]["p_value"] == diagnose(frame, "e", *flags).p["e", "cips"]


def test_lags_of_the_averages_leave_the_later_periods():
    frame = make_panel(14, 30, 4)
    done = run_on(frame, "fit", *MODEL, "--estimators", "ccep", "--average-lags", 2, "--tests", "cd_star,cips",
                  "--components", 2, "--null-draws", 19, "--format", "json")
    one, = json.loads(done.stdout)["estimates"]
    errors = with_factors(frame, [term["estimate"] for term in one["terms"]]).iloc[2:]
    assert one["cd_star"]["statistic"] == pytest.approx(cd_star(errors, 2), rel=1e-8)
    assert one["cips"]["statistic"] == pytest.approx(cips(errors.to_numpy(), 1, False), rel=1e-8)


def test_they_run_only_when_asked_and_change_nothing_else():
    frame = make_panel(10, 30, 5)
    plain, tested = fitted(frame), fitted(frame, "--tests", ALL + ",cd", "--null-draws", 19)
    pd.testing.assert_frame_equal(tested.iloc[:, :plain.shape[1]], plain)
    assert " ".join(tested.columns[plain.shape[1]:]) == (
        "homogeneity homogeneity_p homogeneity_hac homogeneity_hac_p cd_star cd_star_p components cips cips_p")
    assert "--tests cd_star" in " ".join(run_on(frame, "fit", *MODEL).stdout.split())
    assert not {"cips", "null_draws", "trend", "components"} & set(
        run_on(frame, "fit", *MODEL, "--format", "json").stdout.split('"'))
    text = run_on(frame, "fit", *MODEL, "--tests", ALL, "--null-draws", 19).stdout
    assert all(f"{value:.2f} (" in text for value in tested.loc["ccep", ALL.split(",")])


@pytest.mark.parametrize("gaps, flags, words", [
    (0.1, ["--tests", "cd_star"], "No CD* test for CCEP: its correction is known only for a balanced panel"),
    (0, ["--tests", "cd_star", "--components", 9], "too small for so many --components"),
    (0, ["--tests", "homogeneity", "--estimators", "twfe"], "for TWFE: its units have no slopes of their own"),
    (0, ["--tests", "homogeneity", "--where", "time < 7"], "two periods to spare"),
    (0, ["--tests", "cips", "--lags", 9], "too few consecutive periods for its --lags"),
    (0, ["--lags", 2], "--lags has no effect without --tests cips; the averages' lags are --average-lags"),
    (0, ["--components", 2], "--components has no effect without --tests cd_star")])
def test_a_missing_test_is_explained(gaps, flags, words):
    done = run_on(make_panel(10, 20, 6, gaps), "fit", *MODEL, *["--estimators", "ccep"] * ("twfe" not in flags), *flags)
    assert words in done.stderr


def test_an_exact_fit_has_no_tests():
    frame = make_panel(10, 30, 7)
    found = fitted(frame.assign(y=frame.x1 / 3 - frame.x2), "--estimators", "fe,mg", "--tests", ALL, status=2)
    assert found[ALL.split(",")].isna().all(axis=None)


STUDY = """[run]
replications = 6
[dgp d]
beta = 1, 1
param.loss = 0
time.f = random_walk(1)
unit.a = normal(1, 1)
x1 = a*f + normal(0, 1)
x2 = normal(0, 1)
u = a*f + random_walk(1)
observed = if(loss == 1, t > 2*floor(i/4), loss == 0 or bernoulli(0.95))
[experiment e]
dgp = d
param.loss = 0, 1, 2
N = 11
T = 40
trend = false, true
estimators = none, ccep, ccemg
tests = homogeneity, homogeneity_hac, cd_star, cips, cd
null_draws = 99
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("tests"), STUDY)


@pytest.mark.parametrize("loss, trend", [(0, "false"), (1, "true"), (2, "false")])
def test_a_replication_has_the_numbers_of_a_fit_and_of_diagnose(study, loss, trend):
    summary, values = stored(study)
    cells = summary[summary.variant == f"loss={loss} trend={trend}"].set_index(["estimator", "term"])
    frame = replay(study.with_suffix(".ini"), 11, 40, 5, "--variant", f"loss={loss}")
    flags = ["--null-draws", 99, *["--trend"] * (trend == "true")]
    fit = fitted(frame, "--estimators", "ccep,ccemg", "--tests", ALL, *flags)
    variables = diagnose(frame, "y,x2", *flags)

    def in_study(estimator, term, test):
        row = int(cells.loc[(estimator, term), f"row_{test}"])
        return values[row:row + 2, 4]

    for name, row in fit.iterrows():
        for test in ALL.split(","):
            np.testing.assert_allclose(in_study(name, "x1", test), row[[test, f"{test}_p"]].astype(float), rtol=1e-7)
    for name in ("y", "x2"):
        for test in ("cd", "cips"):
            np.testing.assert_allclose(in_study("none", name, test), variables.loc[(name, test), ["statistic", "p"]],
                                       rtol=1e-7)


def test_ranks_and_shards_give_the_same_bytes(tmp_path, study):
    assert run_study(tmp_path, STUDY, ranks=3).read_bytes() == study.read_bytes()
    scce("merge", tmp_path / "merged.h5", *make_shards(tmp_path, STUDY, 2))
    assert (tmp_path / "merged.h5").read_bytes() == study.read_bytes()


def test_the_variables_are_tested_only_with_none(tmp_path):
    table = long_table(run_study(tmp_path, STUDY.replace("none, ", "")))
    assert set(table.estimator) == {"ccep", "ccemg"} and table.reject_cips.notna().all()


def test_a_study_says_what_gaps_and_trends_do(study):
    done = engine(study.with_suffix(".ini"), "--dry-run")
    assert done.stderr.count("cd_star needs a balanced panel, so it fails wherever [dgp d] has gaps") == 1
    table = long_table(study)
    assert (table.trend == table.variant.str.contains("trend=true")).all()


OWN = """import numpy as np
def estimate(y, x):
    return {"estimate": np.ones(2), "cips": 0.01, "homogeneity": 0.5, "cd_star": 7.0}
"""


@pytest.mark.parametrize("listed", ["", "tests = cips, homogeneity\n"])
def test_an_estimator_of_ones_own_keeps_these_names(tmp_path, listed):
    (tmp_path / "mine.py").write_text(OWN)
    table = long_table(run_study(tmp_path, f"""[run]\nreplications = 3\n[estimator mine]\nfunction = mine.py:estimate
tests = cips, homogeneity\nfindings = cd_star\n[experiment e]\nN = 8\nT = 20\nestimators = mine\n{listed}"""))
    columns = ["estimator", "reject_cips", "reject_homogeneity", "mean_cd_star"]
    assert table[columns].values.tolist() == [["mine", 1, 0, 7]] * 2


def real_panel(name, **keys):
    """These are not ours to ship. SCCE_REAL_PANELS names a folder that has them."""
    path = Path(os.environ.get("SCCE_REAL_PANELS", "")) / f"{name}.csv"
    if not path.exists():
        pytest.skip(f"{name} is not at hand")
    return pd.read_csv(path).rename(columns=keys)


def test_house_prices():
    """Holly, Pesaran and Yamagata's (2010) panel, from the R package pder. The CIPS figures are plm's."""
    frame = real_panel("HousePricesUS", state="unit", year="time").eval("y = log(price)")
    found = fitted(frame, "--estimators", "fe,ccep", "--tests", "homogeneity", x="log(income)")
    assert list(found.homogeneity[["fe", "ccep"]]) == pytest.approx([36.6939, 16.1112], abs=5e-5)
    found = [diagnose(frame, "y,log(income)", "--lags", lags, *trend).statistic.xs("cips", level="test")
             for trend in ([], ["--trend"]) for lags in (1, 2)]
    np.testing.assert_allclose(np.transpose(found), [[-2.057654, -2.034152, -2.180800, -2.229910],
                                                     [-2.047056, -2.150257, -2.068741, -2.027444]], atol=1e-6, rtol=0)


def test_growth():
    """The extract of the Penn World Table that comes with Ditzen's xtdcce2."""
    frame = real_panel("PennGrowth", id="unit", year="time", log_rgdpo="y").query("unit <= 15 and 1970 <= time <= 2007")
    found = fitted(frame, "--estimators", "ccemg", "--tests", "cd_star", "--components", 4, x="log_hc,log_ck,log_ngd")
    assert found.cd_star.ccemg == pytest.approx(2.950146, abs=1e-6)
