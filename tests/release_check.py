"""Today's build against the releases that are built in SCCE_RELEASES. tests/system/release.sh runs this."""

import io
import json
import os
import re
import shutil
import signal
import subprocess
import time
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fit_support import as_text, make_rows
from run_support import computed_outputs, journal_of, stored_outputs
from support import BIN, BUILD, DATA, ROOT, run, stored, write_config

RELEASES = sorted(Path(os.environ["SCCE_RELEASES"]).iterdir())

# Every key of a grid, since the shipped configs use only some.
GRID = """
[experiment grid]
dgp = e1, e2
N = 12
T = 14, 40
estimators = sccemg, ccep, scce, ccemg
basis = hermite, spline
knots = 0, floor(T^(1/4))
degree = 1, 3
proxy = true, false
se = pesaran, bootstrap, hac, cluster
tests = time_shift, score
level = 0.9
hac_lags = 1
resamples = 19
"""

# Release 1.1.0 chose ife's number of factors anew in each resample, which has a test of its own.
STUDY_OF_1_1 = (DATA / "format1" / "1.1.0" / "study.ini").read_text()
GRID_SINCE_1_1 = STUDY_OF_1_1.replace("factors = 2, auto", "factors = 2") + """
[experiment auto]
N = 14
T = 18
estimators = ife
factors = auto
se = two_way
[experiment effects]
N = 11
T = 13
estimators = ife
factors = 1
effects = none, time, twoway
[experiment trend]
dgp = dynamic
N = 12
T = 30
estimators = scce, twfe
knots = 0
averages_of = x2
average_lags = 0
trend = true
"""

FITS = ["",
        "--estimators sccemg,scce,ccemg --knots 0,1,floor(T/10) --se pesaran --level 90%",
        "--basis hermite --degree 2 --se hac --hac-lags 3 --diff",
        "--se bootstrap --resamples 39 --seed 5 --sieve y,x2",
        "--knots 12 --estimators scce,ccep"]
FITS_SINCE_1_1 = ["--estimators scce,fe,mg,ols,twfe --knots auto --se two_way",
                  "--estimators ife,gfe --factors auto --effects twoway --se cluster --where time<2008 --balanced",
                  "--estimators ife --factors 2 --balanced --se bootstrap --resamples 19",
                  "--x L.y,x1,D.x2 --estimators ccep,ccemg --average-lags 1 --averages-of y,x1 --trend",
                  "--x L.y,log(x1) --estimators ccep,fe --average-lags 0 --jackknife --where time>1991"]


def version(release):
    found = re.search(r'SCCE_VERSION "(.*)"', (release / "include" / "scce" / "scce.h").read_text())
    return tuple(map(int, found[1].split(".")))


def since_1_1(release, cases):
    return cases if version(release) >= (1, 1) else []


def for_each_release(name, cases):
    """`cases` gives a release's values of the parameter, by their labels."""
    return pytest.mark.parametrize(f"release, {name}", [pytest.param(release, value, id=f"{release.name}-{label}")
                                                        for release in RELEASES for label, value in cases(release)])


def grids(release):
    return [("grid", GRID), *since_1_1(release, [("grid of 1.1", GRID_SINCE_1_1)])]


def configs(release):
    return [*((path.stem, path.read_text()) for path in sorted((release / "configs").glob("*.ini"))), *grids(release)]


def assert_contains(new, old):
    """Every old column, in its order, with the same words and the same numbers to 1e-9."""
    assert [name for name in new.columns if name in old.columns] == list(old.columns)
    pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-9, atol=1e-9)


def assert_is_fresh(updated, fresh):
    """What an update keeps of a release's ife has that release's last digits."""
    (summary, values), (wanted_summary, wanted) = stored(updated), stored(fresh)
    pd.testing.assert_frame_equal(summary, wanted_summary, rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(values, wanted, rtol=1e-9, atol=1e-9)


def read_csv(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def table(build, results, *flags):
    return run(build / "scce", "table", results, *flags).stdout


def assert_same_tables(new, old):
    """But for some later notes, and a lone column that is headed by its estimator and not its experiment."""
    starts = ("The observed common factor", "Each unit has a linear trend", "The half-panel jackknife is applied")
    new, old = ([line for line in printed.split("\n") if not line.startswith(starts)] for printed in (new, old))
    for title, now, before in zip(["", *new[:-1]], new, old, strict=True):
        assert now == before or title.startswith(f"{now.strip()}: bias")


def study(build, config, output, replications, *flags):
    run(build / "scce_mc", config, "--output", output, "--replications", replications, *flags)
    return output


@cache
def cells_of(release, results):
    return read_csv(table(release, results, "--format", "csv"))


def assert_same_draws(release, config, results):
    for cell in cells_of(release, results).drop_duplicates("experiment").itertuples():
        flags = ["panel", config, "--experiment", cell.experiment, "-N", cell.N, "-T", cell.T, "--replication", 3]
        assert run(BIN / "scce", *flags).stdout == run(release / "scce", *flags).stdout


def assert_same_study(release, new, old):
    assert_contains(read_csv(table(BIN, new, "--format", "csv")), cells_of(release, old))
    (new_summary, new_values), (old_summary, old_values) = stored(new), stored(old)
    assert_contains(new_summary, old_summary)
    assert (new_values is None) == (old_values is None)
    if old_values is not None:
        np.testing.assert_allclose(new_values, old_values, rtol=1e-9, atol=1e-9)


@for_each_release("text", configs)
def test_a_config_gives_the_same_draws_and_tables_and_its_file_extends(release, text, tmp_path):
    config = write_config(tmp_path, text)
    old = study(release, config, tmp_path / "old.h5", 4)
    new = study(BIN, config, tmp_path / "new.h5", 4)
    assert_same_draws(release, config, old)
    assert_same_study(release, new, old)
    assert table(BIN, new) == table(BIN, old)
    assert_same_tables(table(BIN, new), table(release, old))

    shorter = study(release, config, tmp_path / "shorter.h5", 2)
    kept = stored(shorter)[1]
    assert_same_study(release, study(BIN, config, shorter, 4), old)
    if kept is not None:
        np.testing.assert_array_equal(stored(shorter)[1][:, :2], kept)


def interrupted(release, config, output, replications):
    journal = Path(f"{output}.journal")
    command = [release / "scce_mc", config, "--output", output, "--replications", str(replications), "--quiet"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 20000):
            time.sleep(0.002)
        process.send_signal(signal.SIGUSR1)
    assert process.returncode == 75
    return output


@for_each_release("text", grids)
def test_an_interrupted_study_opens_and_resumes(release, text, tmp_path):
    config, output = write_config(tmp_path, text), tmp_path / "stopped.h5"
    replications = 300 if text == GRID else 100
    interrupted(release, config, output, replications)
    partial = read_csv(table(release, output, "--format", "csv"))
    assert 0 < partial.replications.sum() < replications * len(partial)
    assert_contains(read_csv(table(BIN, output, "--format", "csv")), partial)
    whole = study(release, config, tmp_path / "old.h5", replications)
    assert_same_study(release, study(BIN, config, output, replications), whole)


@for_each_release("text", grids)
def test_shards_of_both_builds_merge(release, text, tmp_path):
    config = write_config(tmp_path, text)
    shards = [study(build, config, tmp_path / f"{k}.h5", 6, "--shard", f"{k}/2")
              for k, build in ((1, release), (2, BIN))]
    run(BIN / "scce", "merge", tmp_path / "merged.h5", *shards)
    assert_same_study(release, tmp_path / "merged.h5", study(release, config, tmp_path / "old.h5", 6))


TYPO = (DATA / "typo.ini").read_text().replace("ccep, ife", "ccep, scce")
EDITS = {"design": TYPO.replace("normal(0, 2)", "normal(0, 3)"), "N": TYPO.replace("30, 60", "60"),
         "estimator": TYPO.replace("ccep, scce", "scce"), "replications": TYPO.replace("= 500", "= 4"),
         "keep": TYPO.replace("[run]", "[run]\nkeep = summaries"), "seed": TYPO.replace("[run]", "[run]\nseed = 9")}


@for_each_release("edit", lambda release: [(name, name) for name in EDITS])
def test_its_file_is_updated_and_it_does_not_misread_the_journal(release, edit, tmp_path):
    output = study(release, write_config(tmp_path, TYPO), tmp_path / "old.h5", 6)
    config, count = write_config(tmp_path, EDITS[edit]), 4 if edit == "replications" else 6
    fresh = study(BIN, config, tmp_path / "fresh.h5", count)
    journal, _ = journal_of(config, output, "--update", "--replications", count)
    assert computed_outputs(journal) == stored_outputs(fresh) - stored_outputs(output)

    # It may refuse, or find work missing; but what it shows as complete must be right.
    read = run(release / "scce", "table", output, "--format", "csv", status=None)
    assert read.returncode in (0, 2)
    if not read.returncode:
        seen = read_csv(read.stdout)
        done = seen.replications == count
        assert done.all() or seen.partial.all()
        assert_contains(read_csv(table(BIN, fresh, "--format", "csv"))[done], seen[done].drop(columns="partial"))
    assert_same_study(release, study(BIN, config, output, count, "--update"),
                      study(release, config, tmp_path / "its.h5", count))

    # The last digits of release 1.0.0 are not today's, and what is kept keeps them.
    if version(release) < (1, 1) and not computed_outputs(journal):
        run(BIN / "scce", "merge", fresh, tmp_path / "its.h5")
    assert output.read_bytes() == fresh.read_bytes() or (version(release) < (1, 1) and edit == "design")


KNOWN_SERIES = """[dgp d]
beta = 1
time.oil = normal(0, 1)
x1 = oil + normal(0, 1)
u = normal(0, 1)
[experiment e]
dgp = d
N = 30
T = 30
estimators = twfe, ife
factors = 2
se = cluster
"""


@for_each_release("keys", lambda release: since_1_1(release, [
    ("common", "common = oil"), ("trend", "trend = true"), ("both trends", "trend = false, true")]))
def test_a_study_whose_ife_ran_without_an_option_opens_whole_and_updates(release, keys, tmp_path):
    config = write_config(tmp_path, KNOWN_SERIES + keys)
    old = study(release, config, tmp_path / "old.h5", 4)
    assert_contains(read_csv(table(BIN, old, "--format", "csv")), cells_of(release, old))
    shards = [study(release, config, tmp_path / f"{k}.h5", 4, "--shard", f"{k}/2") for k in (1, 2)]
    run(BIN / "scce", "merge", tmp_path / "merged.h5", *shards)
    assert_same_study(release, tmp_path / "merged.h5", old)
    if "," not in keys:
        refusal = run(BIN / "scce_mc", config, "--output", old, "--replications", 6, status=2).stderr
        assert "ife ran without" in refusal and "--update" in refusal and "delete" not in refusal
    fresh = study(BIN, config, tmp_path / "fresh.h5", 4)
    assert_is_fresh(study(BIN, config, old, 4, "--update"), fresh)

    stopped = interrupted(release, config, tmp_path / "stopped.h5", 5000)
    shown = read_csv(table(BIN, stopped, "--format", "csv"))
    assert_contains(shown[:len(cells_of(release, stopped))].drop(columns="variant"),
                    cells_of(release, stopped).drop(columns="variant"))


@for_each_release("text", lambda release: since_1_1(release, [
    ("auto", KNOWN_SERIES.replace("= 2\nse = cluster", "= auto\nse = bootstrap\nresamples = 9")),
    ("few units", KNOWN_SERIES.replace("N = 30", "N = 3"))]))
def test_results_that_were_wrong_are_kept_with_a_warning_or_recomputed(release, text, tmp_path):
    config = write_config(tmp_path, text)
    old, fresh = study(release, config, tmp_path / "old.h5", 2), study(BIN, config, tmp_path / "fresh.h5", 4)
    longer = shutil.copy(old, tmp_path / "longer.h5")
    assert "since been corrected" in run(BIN / "scce_mc", config, "--output", longer, "--replications", 4).stderr
    np.testing.assert_array_equal(stored(longer)[1][:, :2], stored(old)[1])
    assert not np.allclose(stored(longer)[1], stored(fresh)[1], rtol=1e-6, atol=0, equal_nan=True)
    assert_is_fresh(study(BIN, config, old, 4, "--update"), fresh)


def assert_json_contains(new, old):
    if isinstance(old, dict):
        for key in old.keys() - {"version", "notes", "warnings"}:
            assert_json_contains(new[key], old[key])
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_json_contains(new_item, old_item)
    else:
        # JSON writes a real number that happens to be whole as an integer.
        is_real = isinstance(old, float) or isinstance(new, float)
        assert new == (pytest.approx(old, rel=1e-9, abs=1e-9) if is_real else old)


def correct_spells(old, new):
    """Release 1.1.0 gave the sample's periods by unit also for an estimate that used fewer, or none."""
    if "T_mean" in old:
        wrong = ~np.isclose(old.T_mean * old.N, old.observations) | old.estimate.isna()
        used = new[wrong & new.estimate.notna()]
        np.testing.assert_allclose(used.T_mean * used.N, used.observations)
        for name in ("T_min", "T_mean", "T_max"):
            old[name] = new[name].where(wrong, old[name])


@pytest.mark.parametrize("balanced", [True, False])
@for_each_release("flags", lambda release: enumerate(FITS + since_1_1(release, FITS_SINCE_1_1)))
def test_fits_have_the_same_columns_and_numbers(release, tmp_path, flags, balanced):
    rows = make_rows(range(15), 36)
    data = tmp_path / "panel.csv"
    data.write_text(as_text([row for k, row in enumerate(rows) if balanced or k % 53]))
    files = ["averages", "residuals", "unit-slopes"]

    def outputs(build):
        regressors = [] if "--x" in flags else ["--x", "x1,x2"]
        command = [build / "scce", "fit", data, *"--unit unit --time time --y y".split(), *regressors, *flags.split()]
        done = run(*command, "--format", "csv", *(f"--{name}={tmp_path / name}" for name in files), status=None)
        report = json.loads(run(*command, "--format", "json", status=done.returncode).stdout)
        return done.returncode, report, [read_csv(done.stdout), *(pd.read_csv(tmp_path / name) for name in files)]

    (new_status, new_report, new_tables), (old_status, old_report, old_tables) = outputs(BIN), outputs(release)
    assert new_status == old_status
    assert_json_contains(new_report, old_report)
    correct_spells(old_tables[0], new_tables[0])
    for new, old in zip(new_tables, old_tables):
        assert_contains(new, old)


@for_each_release("client", lambda release: [
    ("arrays", "released_client.c"), *since_1_1(release, [("analysis", "released_analysis_client.c")])])
def test_a_program_built_on_its_headers_runs_on_the_new_library(release, client, tmp_path):
    def build(tree, library, name):
        run(shutil.which("cc"), ROOT / "tests/system" / client, f"-I{tree}/include", f"-L{library}",
            "-lscce", "-lm", "-o", tmp_path / name)
        return tmp_path / name

    def output(program, library):
        environment = {"LD_LIBRARY_PATH": str(library)}
        assert str(library) in run("ldd", program, env=environment).stdout
        return pd.DataFrame([(name, float(value)) for name, value in
                             (line.rsplit(" ", 1) for line in run(program, env=environment).stdout.splitlines())])

    program = build(release, release / "build", "old")
    expected = output(program, release / "build")
    assert np.isfinite(expected[1]).mean() > 0.8 and len(expected) > 1000
    for found in (output(program, BUILD), output(build(ROOT, BUILD, "new"), BUILD)):
        # A name with a slash is a place in a table, and tables may grow.
        assert_contains(found[found[0].isin(expected[0]) | ~found[0].str.contains("/")].reset_index(drop=True),
                        expected)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_the_library_exports_all_that_it_did(release):
    def exported(library):
        return {line.split()[-1]
                for line in run("nm", "-D", "--defined-only", library / "libscce.so").stdout.splitlines()}

    assert "scce_fit_create" in exported(release / "build") <= exported(BUILD)
