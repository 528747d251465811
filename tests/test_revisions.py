"""--update keeps what an edited config still asks for, and gives the bytes of a fresh run."""

import os
import random
import re
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from run_support import computed_outputs, journal_of, make_shards, preloading, stored_outputs
from support import DATA, engine, long_table, run_study, scce, stored, write_config
from test_jobs import run_job

TYPO = (DATA / "typo.ini").read_text().replace("500", "12")
CORRECTED = TYPO.replace("normal(0, 2)", "normal(0, 3)")

# Every layout of a tally, a dynamic design, and a design that fails now and then.
WIDE = """[run]
replications = 21
[dgp lagged]
beta = 0.5, 1
burn_in = 5
x1 = lag(y)
x2 = normal(0, 1)
u = normal(0, 1)
[dgp rare]
beta = 1
x1 = log(normal(3, 1))
u = normal(0, 1)
[experiment a]
N = 9, 12
T = 24
estimators = scce, ccemg, gfe
knots = 1, auto
se = two_way, bootstrap
resamples = 5
tests = score
alternatives = 0.1
[experiment b]
dgp = lagged
N = 8
T = 30
estimators = fe
se = cluster
long_run = true
[experiment c]
dgp = rare
N = 10
T = 20
estimators = fe
"""


def update(folder, text, *flags):
    """The outputs that had to be computed, and what was said."""
    journal, said = journal_of(write_config(folder, text), folder / "study.h5", "--update", *flags)
    run_study(folder, text, "--update", *flags)
    return computed_outputs(journal), said


def assert_fresh(folder, text, *flags):
    assert (folder / "study.h5").read_bytes() == run_study(folder, text, *flags, name="fresh").read_bytes()


def listed(printed):
    """The rows of a dry run's second table, with single spaces."""
    rows = printed.split("Against what is saved")[1].split("\n\n")[0].split("---\n")[1]
    return [" ".join(row.split()) for row in rows.split("\n")]


def test_a_typo_in_one_design_recomputes_only_its_experiment(tmp_path):
    output = run_study(tmp_path, TYPO)
    before, config = output.read_bytes(), write_config(tmp_path, CORRECTED)
    refusal = engine(config, "--output", output, status=2).stderr
    assert "in [experiment B], u was" in refusal and "give --update" in refusal
    for flags in ((), ("--update",)):
        done = engine(config, "--output", output, "--dry-run", *flags)
        assert listed(done.stdout) == ["A all 4 cells keep", "B all 4 cells recompute"]
        assert ("would be refused" in done.stderr) == (not flags)
    assert output.read_bytes() == before and sorted(tmp_path.iterdir()) == [output, config]
    computed, said = update(tmp_path, CORRECTED)
    only_b = run_study(tmp_path, re.sub(r"\[experiment A][^[]*", "", CORRECTED), name="b")
    assert computed == stored_outputs(only_b) and "4 cells kept, 4 recomputed." in said
    assert_fresh(tmp_path, CORRECTED)


@pytest.mark.parametrize("old, new, row", [
    ("9, 12", "12", "a J=1 SCCE 9 24 drop"),
    ("scce, ccemg, gfe", "scce, gfe", "a CCEMG 12 24 drop"),
    ("1, auto", "auto", "a J=1 SCCE 12 24 drop"),
    ("two_way, bootstrap", "two_way", "a all 8 cells keep; drop the saved bootstrap, power"),
    ("[experiment c]\ndgp = rare\nN = 10\nT = 20\nestimators = fe\n", "", "c FE 10 20 drop"),
    ("long_run = true", "", "b FE, long run 8 30 drop"),
    ("[run]", "[run]\nkeep = summaries", "a all 8 cells keep"),
    ("[run]", "; reworded\n[run]", "b all 2 cells keep"),
    ("9, 12", "12, 9", "a all 8 cells keep"),
    ("9, 12", "9, 13", "a CCEMG 13 24 compute"),
    ("resamples = 5", "resamples = 6", "a all 8 cells keep; compute bootstrap, power; drop the saved bootstrap, power"),
    ("beta = 0.5, 1", "beta = 0.4, 1", "b all 2 cells recompute")])
def test_an_edit_computes_only_what_is_new(tmp_path, old, new, row):
    before, edited = stored_outputs(run_study(tmp_path, WIDE)), WIDE.replace(old, new)
    assert row in listed(engine(write_config(tmp_path, edited), "--dry-run", "--update", cwd=tmp_path).stdout)
    computed, _ = update(tmp_path, edited)
    assert computed == stored_outputs(tmp_path / "study.h5") - before
    assert_fresh(tmp_path, edited)


@pytest.mark.parametrize("count", [1, 2, 20])
def test_fewer_replications_are_summed_again_unless_the_design_failed_in_them(tmp_path, count):
    text = WIDE.replace("normal(3, 1)", "normal(3.2, 1)")
    summary, values = stored(run_study(tmp_path, text))
    statuses = values[summary.row_status.iloc[-1]]
    assert statuses[:count].any() == (count > 2)
    computed, said = update(tmp_path, text.replace("= 21", f"= {count}"))
    assert len(computed) == statuses[:count].any() and f"Replications {count + 1} to 21 are dropped" in said
    assert_fresh(tmp_path, text.replace("= 21", f"= {count}"))


def test_damaged_replications_are_not_summed_again(tmp_path):
    output = run_study(tmp_path, TYPO)
    with h5py.File(output) as file:
        offset = file["replications/values"].id.get_offset()
    with output.open("r+b") as file:
        file.seek(offset + 8 * 13)
        file.write(bytes(8))
    assert len(update(tmp_path, TYPO, "--replications", 5)[0]) == 2
    assert_fresh(tmp_path, TYPO, "--replications", 5)


@pytest.mark.parametrize("old, new", [("keep = summaries", ""), ("= 12", "= 5")])
def test_sums_alone_give_no_single_replications(tmp_path, old, new):
    text = TYPO.replace("[run]", "[run]\nkeep = summaries")
    before = stored_outputs(run_study(tmp_path, text))
    computed, said = update(tmp_path, text.replace(old, new))
    assert computed == before and "Only sums were saved" in said
    assert_fresh(tmp_path, text.replace(old, new))


def test_nothing_is_lost_to_a_forgotten_flag_or_the_wrong_file(tmp_path):
    output = run_study(tmp_path, TYPO, "--replications", 14, "--seed", 3)
    before = output.read_bytes()

    def refusal(text, *flags):
        return engine(write_config(tmp_path, text), "--output", output, *flags, status=2).stderr

    assert "give --update --replications 14 --seed 3." in refusal(CORRECTED)
    for flags in ((), ("--dry-run",)):
        said = refusal(CORRECTED, "--update", *flags)
        assert "--update can keep nothing" in said and "give --replications 14 --seed 3." in said
    for text in (CORRECTED, CORRECTED.replace("= 12", "= 13")):
        said = refusal(text, "--update", "--seed", 3)
        assert "give --replications 14." in said and "give --update --replications 1" in said
    stranger = WIDE.replace("[experiment ", "[experiment other_")
    assert "--overwrite" in refusal(stranger, "--update", "--seed", 3) and output.read_bytes() == before
    assert not update(tmp_path, TYPO, "--replications", 12, "--seed", 3)[0]


def test_a_study_of_which_nothing_is_kept_is_set_aside(tmp_path):
    output = run_study(tmp_path, TYPO)
    for spare, edited in (("old", TYPO.replace("beta = 1", "beta = 2")),
                          ("old2", TYPO.replace("[run]", "[run]\nseed = 8"))):
        before = output.read_bytes()
        said = engine(write_config(tmp_path, edited), "--update", "--quiet", cwd=tmp_path).stderr
        assert "warning: the edit leaves nothing to keep" in said and f"is kept as study.h5.{spare}\n" in said
        assert Path(f"{output}.{spare}").read_bytes() == before
        assert output.read_bytes() == run_study(tmp_path, edited, name=spare).read_bytes()
    assert "study.h5.old3" in scce("merge", output, *make_shards(tmp_path, TYPO, 2), "--update").stderr


def test_an_unfinished_study_is_updated_too(tmp_path):
    earlier, _ = journal_of(write_config(tmp_path, TYPO), tmp_path / "study.h5")
    later, _ = journal_of(write_config(tmp_path, CORRECTED), tmp_path / "study.h5", "--update")
    new = stored_outputs(run_study(tmp_path, CORRECTED)) - computed_outputs(earlier)
    assert computed_outputs(earlier[:2] + later[len(earlier):]) == new and len(new) == 8
    assert_fresh(tmp_path, CORRECTED)


@pytest.mark.parametrize("edited", [CORRECTED, TYPO.replace("30, 60", "60"), TYPO.replace("ccep, ife", "ife"),
                                    TYPO.replace("= 12", "= 2")], ids=["design", "N", "estimator", "replications"])
def test_shards_are_updated_one_by_one_and_merged(tmp_path, edited):
    merged, shards = tmp_path / "study.h5", make_shards(tmp_path, TYPO, 3)
    scce("merge", merged, *shards)
    before = stored_outputs(merged)
    journal, _ = journal_of(write_config(tmp_path, edited), shards[0], "--shard", "1/3", "--update")
    engine(tmp_path / "study.ini", "--shard", "1/3", "--update", cwd=tmp_path)
    assert "--update" in scce("merge", merged, *shards, "--update", status=2).stderr
    make_shards(tmp_path, edited, 3, "--update")
    assert "--update" in scce("merge", merged, *shards, status=2).stderr
    scce("merge", merged, *shards, "--update")
    assert computed_outputs(journal) == stored_outputs(merged) - before
    assert_fresh(tmp_path, edited)


@pytest.mark.parametrize("release", [".", "1.1.0"], ids=["1.0.0", "1.1.0"])
@pytest.mark.parametrize("name", ["finished.h5", "interrupted.h5"])
def test_the_files_of_the_releases_are_updated(tmp_path, release, name):
    folder = Path(shutil.copytree(DATA / "format1" / release, tmp_path / "old"))
    text = re.sub(r"(?m)^estimators = (\w+),.*", r"estimators = \1", (folder / "study.ini").read_text(), count=1)
    flags = ("--replications", 4, "--update")
    if name == "finished.h5":
        # Only the bootstrap of ife with factors = auto, and its power, were wrong in 1.1.0.
        computed = computed_outputs(journal_of(write_config(tmp_path, text), folder / name, *flags)[0])
        assert len(computed) == (2 if release == "1.1.0" else 0)
    assert "dropped" in engine(write_config(tmp_path, text), "--output", folder / name, *flags).stderr
    fresh = run_study(tmp_path, text, *flags)
    np.testing.assert_allclose(stored(folder / name)[1], stored(fresh)[1], rtol=1e-8, atol=1e-10)
    np.testing.assert_allclose(long_table(folder / name).rmse, long_table(fresh).rmse, rtol=1e-8)


@pytest.mark.parametrize("name", ["finished.h5", "interrupted.h5"])
def test_a_study_of_format_2_may_drop_its_functions(tmp_path, name):
    folder = Path(shutil.copytree(DATA / "format2", tmp_path / "old"))
    text = re.sub(r"(?s)\[estimator mean].*(?=\[experiment)|mean, median, |own, ", "",
                  (folder / "study.ini").read_text())
    said = engine(write_config(tmp_path, text), "--output", folder / name, "--update", "--replications", 30).stderr
    assert "2 dropped" in said
    fresh = run_study(tmp_path, text)
    np.testing.assert_allclose(stored(folder / name)[1], stored(fresh)[1], rtol=1e-8, atol=1e-10)
    with h5py.File(folder / name) as file:
        assert file.attrs["format_version"] == 1


@pytest.mark.parametrize("edited", [CORRECTED.replace("= 12", "= 7"),
                                    CORRECTED.replace("[run]", "[run]\nkeep = summaries")],
                         ids=["fewer", "summaries"])
def test_a_kill_at_any_change_to_a_file_leaves_one_study_whole(tmp_path, edited):
    """From there the update can be finished, or given up."""
    dying = preloading(tmp_path, "sudden_death")
    old, new = run_study(tmp_path, TYPO, name="old").read_bytes(), run_study(tmp_path, edited, name="new").read_bytes()
    folder, left = tmp_path / "run", set()
    output, journal = folder / "study.h5", folder / "study.h5.journal"
    folder.mkdir()
    call = 0
    for _ in range(300):
        call += 1
        output.write_bytes(old)
        done = engine(tmp_path / "new.ini", "--output", output, "--update", "--quiet", status=None,
                      env={**dying, "SCCE_TEST_DEATH": str(call)})
        if not done.returncode and len(left) == 4:
            break
        if not done.returncode:
            # The number of batches varies, so one of the last calls may have been passed over.
            call -= 8
            continue
        assert done.returncode == -signal.SIGKILL and output.read_bytes() in (old, new)
        left.add((output.read_bytes() == new, journal.exists()))

        # A job that died while it claimed the lock costs the next one four seconds.
        for turn in folder.glob("*.lock.*"):
            turn.unlink()
        config, expected = ("new.ini", new) if call % 3 or output.read_bytes() == new else ("old.ini", old)
        engine(tmp_path / config, "--output", output, "--update")
        assert output.read_bytes() == expected and {*folder.iterdir()} <= {output, Path(f"{journal}.tmp")}
    assert len(left) == 4 and not done.returncode and output.read_bytes() == new


def test_a_job_that_is_requeued_finishes_its_update(tmp_path):
    run_study(tmp_path, TYPO)
    config = write_config(tmp_path, CORRECTED.replace("= 12", "= 9"))
    journal_of(config, tmp_path / "study.h5", "--update")
    run_job(tmp_path, "requeue.sbatch", config, "--update", status=0, SLURM_RESTART_COUNT="1")
    assert_fresh(tmp_path, config.read_text())


def test_several_ranks_update_to_the_same_bytes(tmp_path):
    edited = WIDE.replace("= 21", "= 15").replace("9, 12", "9, 11")
    run_study(tmp_path, WIDE)
    run_study(tmp_path, edited, "--update", ranks=3)
    assert_fresh(tmp_path, edited)


CHOICES = [["= 21", "= 9", "= 30"], ["[run]", "[run]", "[run]\nkeep = summaries"], ["9, 12", "12", "10, 9"],
           ["two_way, bootstrap", "two_way"], ["beta = 0.5, 1", "beta = 0.3, 1"], ["scce, ccemg, gfe", "fe, scce"]]


@pytest.mark.parametrize("seed", range(4))
def test_any_chain_of_edits_and_stops_ends_in_the_bytes_of_a_fresh_run(tmp_path, seed):
    chance, output = random.Random(seed), tmp_path / "study.h5"
    for step in range(6):
        text = WIDE
        for alternatives in CHOICES:
            text = text.replace(alternatives[0], chance.choice(alternatives))
        if step == 5 or chance.random() < 0.4:
            run_study(tmp_path, text, "--update")
            assert_fresh(tmp_path, text, "--overwrite")
        elif not output.exists() or text not in output.read_bytes().decode("latin-1"):
            journal, _ = journal_of(write_config(tmp_path, text), output, "--update")
            os.truncate(f"{output}.journal", 8 * chance.randrange(len(journal) // 2, len(journal)))
