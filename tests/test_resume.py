"""No kill, full disk or changed config loses work or gives a wrong number."""

import random
import shutil
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from run_support import ENDLESS, LASTING, LASTING_REPLICATIONS, STUDY, Job, limit_files_to, make_shards
from support import DATA, engine, long_table, offered_kernels, run_study, scce, stored, write_config


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("clean"), LASTING)


@pytest.mark.parametrize("round_", range(24))
def test_a_killed_run_resumes_to_the_same_bytes(tmp_path, clean, round_):
    chance = random.Random(round_)
    victim = ["alone", "master", "worker", "all", "final write", "extending"][round_ % 6]
    if victim == "extending":
        run_study(tmp_path, LASTING.replace("15, 40", "15"), "--replications", 100)
    config = write_config(tmp_path, LASTING)
    with Job(config, ranks=3 if victim in ("master", "worker", "all") else None) as job:
        if victim == "final write":
            job.wait_for(Path(f"{job.output}.tmp"))
            time.sleep(chance.uniform(0, 0.003))
        else:
            assert job.wait_for(job.journal, chance.randrange(clean.stat().st_size // 2))
            time.sleep(chance.uniform(0, 0.005))
        ranks = job.ranks()
        job.kill({"master": ranks[:1], "worker": ranks[-1:]}.get(victim, [*ranks, job.process.pid]))
        job.finish()
    assert job.journal.exists() or job.output.read_bytes() == clean.read_bytes()
    assert run_study(tmp_path, LASTING).read_bytes() == clean.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study.h5", "study.ini"]


@pytest.mark.parametrize("before", [
    STUDY.replace("1500", str(LASTING_REPLICATIONS * 7 // 15)), LASTING.replace("15, 40", "40"),
    LASTING.replace("20, 45", "20"), LASTING.replace("1, 2", "2"), LASTING.replace("se = cluster", "estimators = ccep"),
    LASTING.split("[experiment b]")[0], LASTING.replace("tests = score\n", "").replace("t a]", "t old]")])
def test_an_extended_study_equals_a_clean_one(tmp_path, clean, before):
    run_study(tmp_path, before)
    done = engine(write_config(tmp_path, LASTING), "--output", tmp_path / "study.h5", ranks=2)
    assert "already saved" in done.stderr
    assert (tmp_path / "study.h5").read_bytes() == clean.read_bytes()


def test_a_finished_study_is_left_alone(tmp_path, clean):
    output = Path(shutil.copy2(clean, tmp_path))
    done = engine(write_config(tmp_path, "; reworded\n" + LASTING.replace(" = ", "=")), "--output", output)
    assert "nothing to do" in done.stderr and output.stat().st_mtime_ns == clean.stat().st_mtime_ns


@pytest.mark.parametrize("old, new, named", [
    ("[run]", "[run]\nseed = 2", "the seed was 1 and is now 2"),
    (str(LASTING_REPLICATIONS), str(LASTING_REPLICATIONS - 1), f"replications was {LASTING_REPLICATIONS}"),
    ("dgp = e2", "dgp = e1", "dgp was 'e2' and is now 'e1'"),
    ("dgp = e2", "dgp = e2\npi = 0.1", "pi = 0.1 is new"),
    ("15, 40", "15, 41", "N was '15, 40' and is now '15, 41'"),
    ("se = cluster", "se = cluster\nlevel = 0.9", "level = 0.9 is new"),
    ("[run]", "[run]\nkeep = summaries", "keep was replications"),
])
def test_a_changed_study_is_refused_until_overwritten(tmp_path, clean, old, new, named):
    output, config = Path(shutil.copy(clean, tmp_path)), write_config(tmp_path, LASTING.replace(old, new))
    assert named in engine(config, "--output", output, status=2).stderr
    assert output.read_bytes() == clean.read_bytes()
    engine(config, "--output", output, "--overwrite", "--replications", 3)
    assert set(long_table(output).replications) == {3}


def test_an_interrupted_overwrite_keeps_the_old_file_and_continues(tmp_path, clean):
    output, config = Path(shutil.copy(clean, tmp_path)), write_config(tmp_path, ENDLESS)
    flags = (config, "--output", output, "--time-limit", "0:00:00.3")
    assert "without --overwrite" in engine(*flags, "--overwrite", status=75).stderr
    first = long_table(output).replications[0]
    engine(*flags, status=75)
    assert long_table(output).replications[0] > first and output.read_bytes() == clean.read_bytes()


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGINT, "time"])
def test_a_stop_saves_and_says_how_to_continue(tmp_path, ranks, stop):
    limit = ("--time-limit", "00:00:02") if stop == "time" else ()
    with Job(write_config(tmp_path, ENDLESS), *limit, ranks=ranks) as job:
        assert job.wait_for(job.journal, 2000)
        if stop != "time":
            job.process.send_signal(stop)
        assert "run the same command again" in job.finish()

        # After Ctrl-C, mpirun gives its own status.
        assert job.process.returncode == (1 if ranks and stop == signal.SIGINT else 75)
    partial = long_table(job.output)
    assert partial.partial.all() and partial.replications.between(1, 1e7).all()
    assert "PARTIAL" in scce("table", job.output).stdout


@pytest.mark.parametrize("share", [0.001, 0.3, 0.9, 0.9999])
def test_a_failed_write_keeps_earlier_results(tmp_path, clean, share):
    output = run_study(tmp_path, LASTING, "--replications", LASTING_REPLICATIONS // 3)
    before, limit = output.read_bytes(), limit_files_to(int(share * clean.stat().st_size))
    failed = engine(tmp_path / "study.ini", "--output", output, status=1, preexec_fn=limit)
    assert "cannot write" in failed.stderr and "File too large" in failed.stderr
    assert output.read_bytes() == before and not list(tmp_path.glob("*.tmp"))
    assert run_study(tmp_path, LASTING).read_bytes() == clean.read_bytes()


@pytest.mark.parametrize("text, count", [
    (LASTING, 7), (STUDY.replace("1500", "3"), 5), (STUDY.replace("1500", "50\nkeep = summaries"), 2)])
def test_merged_shards_equal_a_clean_run(tmp_path, text, count):
    shards = make_shards(tmp_path, text, count)
    scce("merge", tmp_path / "merged.h5", *reversed(shards))
    assert (tmp_path / "merged.h5").read_bytes() == run_study(tmp_path, text).read_bytes()
    assert "shard 1 of" in scce("table", shards[0]).stdout


def test_merge_refuses_what_does_not_belong(tmp_path):
    text, merged = STUDY.replace("1500", "8"), tmp_path / "merged.h5"
    one, two, three, four = make_shards(tmp_path, text, 4)

    def refusal(*shards):
        return scce("merge", merged, *shards, status=2).stderr

    assert "missing: 2, 4" in refusal(one, three)
    assert "both shard 1" in refusal(one, one)
    for flags, changed, named in [(("--seed", 5), text, "seed"), (("--replications", 9), text, "replications"),
                                  ((), text.replace("e2", "e1"), "dgp")]:
        stranger = run_study(tmp_path, changed, "--shard", "2/4", "--overwrite", *flags, name="other")
        assert named in refusal(one, stranger, three, four)
    engine(write_config(tmp_path, ENDLESS, "slow"), "--output", two, "--shard", "2/4", "--overwrite",
           "--time-limit", "0:00:00.1", status=75)
    assert "not finished" in refusal(one, two, three, four) and not merged.exists()
    Path(f"{two}.journal").unlink()
    assert "--overwrite" in scce("merge", stranger, one, two, three, four, status=2).stderr
    assert "shard 1/4, not 2/4" in engine(
        tmp_path / "study.ini", "--output", one, "--shard", "2/4", status=2).stderr


@pytest.mark.parametrize("release, done", [(".", {0, 6}), ("1.1.0", {2})], ids=["1.0.0", "1.1.0"])
def test_format_1_still_opens_and_resumes(tmp_path, release, done):
    """The fixtures also pin what a seed gives, since the rest is computed afresh."""
    folder = Path(shutil.copytree(DATA / "format1" / release, tmp_path / "old"))
    config = folder / "study.ini"
    fresh = stored(run_study(tmp_path, config.read_text()))
    saved = stored(folder / "finished.h5")
    assert np.isfinite(saved[1]).mean() > 0.5

    # Release 1.1.0 chose ife's number of factors anew in each resample, which has been corrected.
    same = np.ones(len(saved[1]), bool)
    if "factors" in saved[0]:
        cell = saved[0].query("factors == 'auto'").iloc[0]
        same[cell.row_bootstrap:cell.row_two_way - 1] = False
        assert 0 < (~same).sum() < 12
    np.testing.assert_allclose(fresh[1][same], saved[1][same], rtol=1e-8, atol=1e-10)
    assert list(long_table(folder / "finished.h5").rmse) == pytest.approx(list(saved[0].rmse), nan_ok=True)
    partial = long_table(folder / "interrupted.h5")
    assert partial.partial.all() and set(partial.replications) == done
    for name in ("finished.h5", "interrupted.h5"):
        assert "already saved" in engine(config, "--output", folder / name, "--replications", 7).stderr
        np.testing.assert_allclose(stored(folder / name)[1][same, :6], saved[1][same], rtol=1e-8, atol=1e-10)


def test_merge_says_which_shard_was_extended(tmp_path):
    text = STUDY.replace("1500", "8")
    shards = make_shards(tmp_path, text, 2)
    for flags, changed, named in [(("--replications", 9), text, "shard-2-of-2.h5 was run with 9 replications and"),
                                  (("--overwrite",), text.replace("15, 40", "15, 40, 41"), "at N = 41, T = 20")]:
        engine(write_config(tmp_path, changed), "--shard", "2/2", *flags, cwd=tmp_path)
        for order in (shards, shards[::-1]):
            message = scce("merge", tmp_path / "merged.h5", *order, status=2).stderr
            assert named in message and "run every shard again" in message


def test_merge_tells_of_failures_and_mixed_kernels(tmp_path):
    for shard, isa in (("1/2", "generic"), ("2/2", "")):
        engine(DATA / "designs" / "mostly_fails.ini", "--shard", shard, cwd=tmp_path, env={"SCCE_ISA": isa})
    said = scce("merge", tmp_path / "merged.h5", *tmp_path.glob("*.shard-*")).stderr
    assert "replications failed in 4 of the cells" in said
    assert ("generic and vector kernels" in said) == (len(offered_kernels()) > 1)


def interrupt_a_mistaken_extension(folder, *flags):
    config = write_config(folder, LASTING.replace("15, 40", "15, 40, 50000"))
    engine(config, "--output", folder / "study.h5", "--time-limit", "0:00:00.2", *flags, status=75)
    return engine(write_config(folder, LASTING), "--output", folder / "study.h5", status=2).stderr


@pytest.mark.parametrize("flags", [(), ("--overwrite",)])
def test_the_way_back_to_a_finished_study_is_named(tmp_path, clean, flags):
    output = Path(shutil.copy(clean, tmp_path))
    message = interrupt_a_mistaken_extension(tmp_path, *flags)
    assert f"go back to the finished study, delete {output}.journal." in message
    Path(f"{output}.journal").unlink()
    assert "nothing to do" in engine(tmp_path / "study.ini", "--output", output).stderr


def test_retracting_keeps_the_unfinished_work_that_is_still_wanted(tmp_path, clean):
    config, output = write_config(tmp_path, LASTING), tmp_path / "study.h5"
    engine(config, "--output", output, status=1, preexec_fn=limit_files_to(clean.stat().st_size // 2))
    message = interrupt_a_mistaken_extension(tmp_path)
    assert "--retract" in message and "delete" not in message
    assert "already saved" in engine(config, "--output", output, "--retract").stderr
    assert output.read_bytes() == clean.read_bytes()
    smaller = write_config(tmp_path, LASTING.replace("15, 40", "15"))
    assert "different study" in engine(smaller, "--output", output, "--retract", status=2).stderr


def test_status_tells_what_is_on_disk_and_changes_nothing(tmp_path, clean):
    config = write_config(tmp_path, LASTING)
    assert "0% of" in engine(config, "--status", cwd=tmp_path, status=75).stderr
    assert list(tmp_path.iterdir()) == [config]
    engine(config, "--status", "--output", clean)
    doubled = ("--replications", 2 * LASTING_REPLICATIONS)
    assert "50% of" in engine(config, "--status", "--output", clean, *doubled, status=75).stderr
    engine(config, "--status", "--output", clean, "--seed", 2, status=2)


def test_the_last_folder_is_made_and_the_whole_path_is_shown(tmp_path):
    config = write_config(tmp_path, LASTING)
    for named in (tmp_path / "absolute" / "a.h5", Path("relative") / "a.h5"):
        said = engine(config, "--replications", 2, "--output", named, cwd=tmp_path).stderr
        assert f"results go to {(tmp_path / named).resolve()}\n" in said and (tmp_path / named).exists()


def test_an_output_that_is_a_link_stays_one(tmp_path, clean):
    (tmp_path / "scratch").mkdir()
    target, link = tmp_path / "scratch" / "real.h5", tmp_path / "study.h5"
    link.symlink_to("scratch/real.h5")
    run_study(tmp_path, LASTING, "--replications", 5)
    run_study(tmp_path, LASTING)
    assert link.is_symlink() and target.read_bytes() == clean.read_bytes()
    scce("merge", link, *make_shards(tmp_path, STUDY.replace("1500", "4"), 2), "--overwrite")
    assert link.is_symlink() and set(long_table(target).replications) == {4}
    with Job(write_config(tmp_path, ENDLESS), "--overwrite") as job:
        assert job.wait_for(Path(f"{target}.journal"), 2000)
        assert "another job" in engine(tmp_path / "study.ini", "--output", target, status=2).stderr


def test_a_journal_left_beside_a_link_is_found(tmp_path):
    folder = Path(shutil.copytree(DATA / "format1", tmp_path / "old"))
    (folder / "interrupted.h5").symlink_to("elsewhere.h5")
    assert "already saved" in engine(folder / "study.ini", "--output", folder / "interrupted.h5").stderr
    assert (folder / "elsewhere.h5").exists() and not list(folder.glob("*.journal"))
