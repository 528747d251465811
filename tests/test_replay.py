"""scce replay against the stored replications, and scce panel on results files."""

import io
import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

from own_support import replications_of, study_of, write_function
from run_support import journal_of, make_shards
from support import DATA, engine, replay, run_study, scce, stored, write_config

MIXED = """[run]
replications = 12
[dgp lagged]
beta = 0.5, 1
burn_in = 5
time.d = normal(0, 1)
time.f = normal(0, 1)
x1 = lag(y)
x2 = f + d + normal(0, 1)
u = f*fixed(normal(1, 1)) + normal(0, 1)
[dgp rare]
beta = 1
param.m = 3
x1 = bernoulli(0.15)
u = log(normal(m, 1))
[experiment all]
N = 9
T = 24
estimators = scce, sccemg, ccep, ccemg, fe, twfe, ols, mg, ife, gfe
knots = 1, auto, 9
factors = 1, auto
se = cluster, hac, pesaran, two_way, bootstrap
resamples = 5
tests = score, time_shift, adf
alternatives = 0.1
[experiment dynamic]
dgp = lagged
N = 8
T = 40
estimators = ccep, ccemg
proxy = true, false
jackknife = true, false
common = d
trend = true
se = bootstrap
resamples = 5
long_run = true
[experiment failing]
dgp = rare
param.m = 3, 30
N = 8
T = 15
estimators = fe, mg
[experiment shared]
dgp = rare
param.m = 3, 30
N = 8
T = 15
estimators = mg
se = pesaran
"""
CELL = ["experiment", "variant", "estimator", "N", "T"]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("mixed"), MIXED)


def read(printed):
    return pd.read_csv(io.StringIO(printed), float_precision="round_trip").fillna({"variant": ""})


def replayed(results, *flags):
    return read(scce("replay", results, "--format", "csv", *flags).stdout)


def single_estimates(results):
    """A row for each cell, term and replication, straight from the file."""
    summary, values = stored(results)
    summary = summary[summary.row_estimate >= 0]
    return pd.concat(summary[[*CELL, "term", "beta", "identified"]].assign(
        replication=r + 1, estimate=values[summary.row_estimate, r], status=values[summary.row_status, r])
        for r in range(values.shape[1]))


def assert_replays_exactly(results):
    summary, values = stored(results)
    numbers = replayed(results, "--replication", f"1-{values.shape[1]}")
    np.testing.assert_array_equal(numbers.value, numbers.stored)
    both = single_estimates(results).merge(numbers[numbers.quantity == "estimate"], how="left",
                                           on=[*CELL, "term", "replication"])
    assert both.quantity.notna().all() and both.estimate.notna().any()
    np.testing.assert_array_equal(both.value, both.estimate)
    return numbers


def test_every_replayed_number_is_the_stored_one(mixed):
    numbers = assert_replays_exactly(mixed)
    summary, values = stored(mixed)
    assert set(numbers.value.dropna()) == set(values[~np.isnan(values)])
    for output, offset, quantity in [("bootstrap", 0, "se"), ("two_way", 2, "high"), ("adf", 1, "p_value")]:
        rows = summary[summary[f"row_{output}"] >= 0]
        found = rows.merge(numbers.query("output == @output and quantity == @quantity and replication == 5"),
                           on=[*CELL, "term"])
        assert len(found) == len(rows) > 0
        np.testing.assert_array_equal(found.value, values[found[f"row_{output}"] + offset, 4])
    printed = scce("replay", mixed, "--replication", 2).stdout
    assert printed.count("Every number equals the stored one") == printed.count("in replication 2 of") > 30


def test_the_report_is_that_of_a_fit_on_the_panel_that_it_writes(mixed, tmp_path):
    panel = tmp_path / "panel.csv"
    printed = scce("replay", mixed, "--experiment", "dynamic", "--estimator", "ccep", "--replication", 3,
                   "--variant", "jackknife=true,proxy=false", "--panel", panel).stdout
    lags = re.search(r"average_lags = (\d+);.*common = d;", printed)[1]
    fitted = pd.read_csv(io.StringIO(scce(
        "fit", panel, *"--unit unit --time time --y y --x x1,x2 --averages-of y,x2 --estimators ccep".split(),
        "--average-lags", lags, "--common", "d", "--trend", "--jackknife", "--format", "csv").stdout))
    shown = [float(re.search(rf"(?m)^{name} +\S+ +(\S+)", printed)[1]) for name in ("x1", "x2")]
    assert shown == pytest.approx(list(fitted.estimate[:2]), rel=1e-5) and "long_run_x2" in printed


def test_failures_are_listed_with_their_causes_and_explained(mixed):
    expected = single_estimates(mixed).query("status > 0 and identified").drop_duplicates([*CELL, "replication"])
    listed = replayed(mixed, "--failed")
    of_estimates = listed[listed.output == "estimate"]
    assert sorted(map(tuple, of_estimates[[*CELL, "replication"]].values)) \
        == sorted(map(tuple, expected[[*CELL, "replication"]].values))
    both = of_estimates.merge(expected, on=[*CELL, "replication"])
    assert {(4, "not_finite"), (7, "absorbed")} <= set(zip(both.status, both.cause))
    assert set(listed.query("experiment == 'shared'").output) == {"estimate"}

    done = scce("replay", mixed, "--failed", "--experiment", "failing,shared", "--variant", "m=30")
    assert "the basis absorbs a regressor" in done.stdout
    explained = " ".join(scce(*shlex.split(done.stdout.splitlines()[-1])[1:]).stdout.split())
    first = listed.query("variant == 'm=30'").iloc[0]
    panel = replay(mixed, 8, 15, first.replication, "--experiment", "failing", "--variant", "m=30")
    constant = panel.groupby("unit").x1.std().loc[lambda spread: spread == 0].index
    assert re.search(rf"no slopes for units? {', '.join(map(str, constant))}\.", explained)
    faulty = listed.query("cause == 'not_finite'").iloc[0]
    assert "the design's u is not finite" in scce("replay", mixed, "--experiment", "failing",
                                                  "--replication", faulty.replication).stdout


@pytest.mark.parametrize("flags, query", [((), "N > 0"), (("--term", "x2"), "term == 'x2'"),
                                          (("--estimator", "ife,gfe", "-T", 24), "estimator in ['ife', 'gfe']")])
def test_the_worst_errors_are_those_of_the_file(mixed, flags, query):
    rows = single_estimates(mixed).query(query).eval("size = abs(estimate - beta)").dropna()
    rows = rows[rows.experiment != "shared"].assign(is_long_run=lambda all: all.term.str.startswith("long"))
    expected = rows.groupby([*CELL, "replication", "is_long_run"])["size"].max().nlargest(7)
    worst = replayed(mixed, "--worst", 7, *flags)
    assert list(worst.error.abs()) == list(expected) and list(worst.replication) == [key[5] for key in expected.index]


def test_the_options_and_failures_of_interactive_effects_replay(tmp_path):
    results = run_study(tmp_path, "[run]\nreplications = 4\n[experiment e]\nN = 4, 12\nT = 14\nestimators = ife\n"
                        "factors = 3, er\nstarts = 2\nbias_correction = true, false\nse = cluster, bootstrap\n"
                        "resamples = 5\n")
    numbers = assert_replays_exactly(results)
    failed = numbers.query("quantity == 'status' and value > 0")
    assert set(replayed(results, "--failed").replication) == set(failed.replication) != set()
    assert "factors = er; " in scce("replay", results, "--replication", 1).stdout


def test_an_estimators_advice_is_spelled_for_a_config():
    flags = "--estimator ife -T 10 --replication 19".split()
    printed = " ".join(scce("replay", DATA / "diverging.ini", *flags).stdout.split())
    assert "did not converge" in printed and re.search(r"starts = \d+ finds", printed) and "--s" not in printed


GAPS = """[run]
replications = 10
[data real]
file = real.csv
unit = id
time = year
[dgp gaps]
beta = 1
time.f = normal(0, 1)
obs.z = f + normal(0, 1)
x1 = (i != 5)*(real.x + f*fixed(normal(1, 1)))
u = f + normal(0, 1)
observed = (i != 2)*(t > 1)*bernoulli(0.85)
[dgp plain]
beta = 1
x1 = normal(0, 1)
u = normal(0, 1)
[experiment gaps]
dgp = gaps
N = 9
T = 32
estimators = scce, mg
averages_of = y, x1, z
se = bootstrap
resamples = 5
[experiment plain]
dgp = plain
N = 9
T = 12
estimators = fe
"""


def write_data(folder, seed):
    rows = pd.MultiIndex.from_product([range(9), range(1990, 2022)], names=["id", "year"])
    pd.DataFrame({"x": np.random.default_rng(seed).normal(size=len(rows))}, rows).to_csv(folder / "real.csv")


def test_a_study_with_gaps_and_data_replays_without_its_file(tmp_path):
    write_data(tmp_path, 1)
    results, panel = run_study(tmp_path, GAPS), tmp_path / "panel.csv"
    (tmp_path / "real.csv").unlink()
    assert_replays_exactly(results)
    printed = scce("replay", results, "--experiment", "gaps", "--replication", 4, "--panel", panel).stdout
    assert "no slopes for unit 5." in printed
    flags = "--unit unit --time time --y y --x x1 --estimators scce --averages-of y,x1,z --format csv"
    fitted = pd.read_csv(io.StringIO(scce("fit", panel, *flags.split()).stdout))
    assert fitted.estimate[0] == pytest.approx(replications_of(results, estimator="scce")[0, 3], rel=1e-9)
    assert f"{fitted.observations[0]} observations" in printed
    assert scce("panel", "study.ini", "--experiment", "gaps", "-N", 9, "-T", 32, "--replication", 4, "--factors",
                "--variables", "z", cwd=tmp_path).stdout == panel.read_text()


def test_an_edited_data_file_is_named_and_a_deleted_one_is_taken_from_the_study(tmp_path):
    write_data(tmp_path, 1)
    results = run_study(tmp_path, GAPS)
    write_data(tmp_path, 2)
    assert "real.csv has changed in its column x" in engine("study.ini", cwd=tmp_path, status=2).stderr
    assert "1 cell kept, 2 recomputed" in engine("study.ini", "--update", cwd=tmp_path).stderr
    fewer = run_study(tmp_path, GAPS, "--replications", 6, name="fewer")
    (tmp_path / "real.csv").unlink()
    shards = make_shards(tmp_path, GAPS, 2, "--replications", 6)
    scce("merge", tmp_path / "merged.h5", *shards)
    assert "real.csv is gone" in engine("study.ini", "--update", "--replications", 6, cwd=tmp_path).stderr
    for found in (results, tmp_path / "merged.h5"):
        assert found.read_bytes() == fewer.read_bytes()


def test_summaries_shards_and_journals_give_the_same_lists(mixed, tmp_path):
    def lists(results):
        return [scce("replay", results, "--format", "csv", *flags).stdout for flags in (["--failed"], ["--worst", 999])]

    expected = lists(mixed)
    assert lists(run_study(tmp_path, MIXED.replace("[run]", "[run]\nkeep = summaries"), name="sums")) == expected
    journal_of(mixed.with_suffix(".ini"), tmp_path / "stopped.h5")
    assert lists(tmp_path / "stopped.h5") == lists(tmp_path / "stopped.h5.journal") == expected
    shard = make_shards(tmp_path, MIXED, 3)[1]
    for flags in (["--failed"], ["--replication", "1-12", "--experiment", "failing"]):
        pd.testing.assert_frame_equal(replayed(shard, *flags),
                                      replayed(mixed, *flags).query("replication % 3 == 2").reset_index(drop=True))
    assert "3 is in shard 3" in scce("replay", shard, "--replication", 3, status=2).stderr


@pytest.mark.parametrize("release", [".", "1.1.0"], ids=["1.0.0", "1.1.0"])
def test_the_files_of_the_releases_replay(release):
    numbers = replayed(DATA / "format1" / release / "finished.h5", "--replication", "1-2")
    np.testing.assert_allclose(numbers.value, numbers.stored, rtol=1e-8, atol=1e-10)
    assert numbers.stored.notna().mean() > 0.5


def test_a_stored_number_that_differs_is_told(tmp_path):
    """Release 1.0.0 has no checksum for a test's statistic."""
    old, changed = DATA / "format1" / "finished.h5", tmp_path / "changed.h5"
    statistic = replications_of(old, "row_score", experiment="own", estimator="scce")[0, 1]
    changed.write_bytes(old.read_bytes().replace(statistic.tobytes(), (2 * statistic).tobytes()))
    done = scce("replay", changed, "--replication", "1-2", "--experiment", "own", "--estimator", "scce")
    assert done.stdout.count("NOT the stored numbers") == 1 and "warning: scce does not give what" in done.stderr


def test_damaged_replications_are_left_out(tmp_path):
    results = run_study(tmp_path, "[run]\nreplications = 5\n[experiment e]\nN = 9\nT = 20\nestimators = fe\n")
    value = replications_of(results)[0, 2]
    results.write_bytes(results.read_bytes().replace(value.tobytes(), np.float64(99).tobytes()))
    done = scce("replay", results, "--worst", 1)
    assert "is damaged" in done.stderr and "99" not in done.stdout
    assert "does not hold" in scce("replay", results, "--replication", 3).stdout


def test_a_function_runs_only_when_its_config_is_named_to_the_engine(tmp_path):
    calls = tmp_path / "calls"
    write_function(tmp_path, "f.py", f"""
        import numpy as np
        open({str(calls)!r}, "w")
        def estimate(y, x, u):
            if y[0, 0] > 1:
                raise ValueError("too large")
            return y[0, 0] + np.random.normal()
        """)
    results = run_study(tmp_path, study_of("f.py:estimate", "inputs = u"), "--seed", 4)
    advised = re.search("scce_mc (replay .*)", (tmp_path / "study.h5.failures").read_text())[1]
    assert "ValueError: too large" in engine(*shlex.split(advised)).stdout
    estimates = replications_of(results, estimator="mine")[0]
    failed, sound = np.flatnonzero(np.isnan(estimates)) + 1, np.flatnonzero(~np.isnan(estimates)) + 1
    calls.unlink()
    listed = replayed(results, "--failed")
    assert list(listed.replication) == list(failed) and set(listed.cause) == {"raised"} and len(failed) > 1
    printed = scce("replay", results, "--estimator", "mine", "--replication", sound[-1],
                   "--panel", tmp_path / "panel.csv").stdout
    panel, seed = pd.read_csv(tmp_path / "panel.csv"), int(re.search(r"seeded with (\d+)", printed)[1])
    assert panel.y[0] + np.random.RandomState(seed).normal() == pytest.approx(estimates[sound[-1] - 1])
    assert "u" in panel and f"{estimates[sound[-1] - 1]:.6g}" in printed
    scce("replay", tmp_path / "study.ini", "--replication", 1)
    assert "never run" in engine("replay", results, "--replication", 1, status=2).stderr and not calls.exists()

    command = shlex.split(printed.splitlines()[-1].replace("CONFIG", str(tmp_path / "study.ini")))[1:]
    numbers = read(engine(*command, "--format", "csv").stdout)
    assert list(numbers.value) == [0, estimates[sound[-1] - 1]]
    command[command.index("--replication") + 1] = failed[-1]
    assert re.search(r"(?s)Traceback.*line 5.*ValueError: too large", engine(*command).stdout)


def test_panels_come_from_a_results_file_and_in_ranges(tmp_path):
    results = run_study(tmp_path, "[run]\nreplications = 4\n[experiment e]\nN = 5\nT = 20\n", "--seed", 8)
    singles = [replay(tmp_path / "study.ini", 5, 20, r, "--seed", 8, "--factors") for r in (2, 3, 4)]
    (tmp_path / "study.ini").unlink()
    assert replay(results, 5, 20, 2, "--factors").equals(singles[0])
    for words in ("2-4", "2:4", "2..4", "2, 3-4"):
        several = replay(results, 5, 20, words, "--factors")
        assert list(several.pop("replication")) == [2] * 100 + [3] * 100 + [4] * 100
        assert several.equals(pd.concat(singles, ignore_index=True))
    flags = ("panel", results, "-N", 5, "-T", 20, "--replication")
    assert "ends with replication 4" in scce(*flags, 5).stderr
    assert "was run with the seed 8" in scce(*flags, 1, "--seed", 9, status=2).stderr
    for words in ("4-2", "0-3", "1-", "", "1,,2", "a"):
        assert "--replication" in scce(*flags, words, status=2).stderr


def test_a_panels_variant_may_have_commas_and_any_order(tmp_path):
    config = write_config(tmp_path, "[dgp d]\nbeta = 1\nparam.het = 0\nparam.deficient = 0\n"
                          "x1 = het + 2*deficient + 0*normal(0, 1)\nu = normal(0, 1)\n"
                          "[experiment e]\ndgp = d\nN = 5\nT = 20\nestimators = fe\n"
                          "param.het = 0, 1\nparam.deficient = 0, 1\n")
    for words in ("het=1 deficient=0", "het=1,deficient=0", "deficient=0, het=1.0"):
        assert set(replay(config, 5, 20, 1, "--variant", words).x1) == {1}
    flags = ("panel", config, "-N", 5, "-T", 20, "--replication", 1, "--variant")
    assert "this is the variant het=1 deficient=0" in scce(*flags, "het=1").stderr
    assert "has het=0 deficient=0" in scce(*flags, "het=2", status=2).stderr


@pytest.mark.parametrize("flags, words", [
    ("", "give one of"), ("--failed --worst 3", "give one of"), ("--worst 0", "not a whole number"),
    ("--failed --term x1", "goes with --worst"), ("--failed --panel p.csv", "goes with --replication"),
    ("--failed --estimator ccep,cce", "'cce'"), ("--failed -T 7", "one of 24, 40, 15"),
    ("--failed --experiment all --variant m=3", "no cell with all"),
    ("--worst 1 --term x9", "no such estimator or term"),
    ("--replication 13", "has only 12"), ("--replication 1 --panel p.csv", "give --experiment"),
    ("--replication 1 --experiment all --panel study.h5", "never overwritten")])
def test_a_request_that_cannot_be_met_is_refused(mixed, tmp_path, flags, words):
    shutil.copy(mixed, tmp_path)
    done = scce("replay", "study.h5", *flags.split(), cwd=tmp_path, status=2)
    assert words in done.stderr and not done.stdout and [path.name for path in tmp_path.iterdir()] == ["study.h5"]
