"""No kill, torn journal, full disk or changed config loses work or gives a wrong number."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from support import DATA, engine, engine_command, long_table, run_study, scce, stored, write_config

STUDY = """[run]
replications = 1500
[experiment a]
N = 15, 40
T = 20, 45
knots = 1, 2
se = cluster
[experiment b]
dgp = e2
N = 30
T = 30
tests = score
"""
ENDLESS = "[run]\nreplications = 100000000\n[experiment e]\nN = 60\nT = 60\n"


class Job:
    """A run in the background, whose processes this test may signal."""

    def __init__(self, config, *flags, ranks=None):
        self.output = config.with_suffix(".h5")
        self.journal = Path(f"{self.output}.journal")
        self.process = subprocess.Popen(
            engine_command(config, "--output", self.output, *flags, ranks=ranks),
            stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill([*self.ranks(), self.process.pid])
        self.process.communicate()

    def ranks(self):
        """In the order of their launch, so the master is first."""
        try:
            pid = self.process.pid
            return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
        except OSError:
            return []

    def kill(self, pids):
        for pid in pids if self.process.poll() is None else []:
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass

    def wait_for(self, path, size=0):
        """False if the job ended first."""
        deadline = time.monotonic() + 60
        while self.process.poll() is None:
            assert time.monotonic() < deadline
            try:
                if path.stat().st_size >= size:
                    return True
            except FileNotFoundError:
                pass
            time.sleep(0.0002)
        return False

    def finish(self):
        return self.process.communicate(timeout=60)[1]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("clean"), STUDY)


@pytest.mark.parametrize("round_", range(24))
def test_a_killed_run_resumes_to_the_same_bytes(tmp_path, clean, round_):
    chance = random.Random(round_)
    victim = ["alone", "master", "worker", "all", "final write", "extending"][round_ % 6]
    if victim == "extending":
        run_study(tmp_path, STUDY.replace("15, 40", "15"), "--replications", 100)
    config = write_config(tmp_path, STUDY)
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
    assert run_study(tmp_path, STUDY).read_bytes() == clean.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study.h5", "study.ini"]


@pytest.mark.parametrize("before", [
    STUDY.replace("1500", "700"), STUDY.replace("15, 40", "40"), STUDY.replace("20, 45", "20"),
    STUDY.replace("1, 2", "2"), STUDY.replace("se = cluster", "estimators = ccep"),
    STUDY.split("[experiment b]")[0], STUDY.replace("tests = score\n", "").replace("t a]", "t old]")])
def test_an_extended_study_equals_a_clean_one(tmp_path, clean, before):
    run_study(tmp_path, before)
    done = engine(write_config(tmp_path, STUDY), "--output", tmp_path / "study.h5", ranks=2)
    assert "already saved" in done.stderr
    assert (tmp_path / "study.h5").read_bytes() == clean.read_bytes()


def test_a_finished_study_is_left_alone(tmp_path, clean):
    output = Path(shutil.copy2(clean, tmp_path))
    done = engine(write_config(tmp_path, "; reworded\n" + STUDY.replace(" = ", "=")), "--output", output)
    assert "nothing to do" in done.stderr and output.stat().st_mtime_ns == clean.stat().st_mtime_ns


@pytest.mark.parametrize("old, new, named", [
    ("[run]", "[run]\nseed = 2", "the seed was 1 and is now 2"),
    ("1500", "1499", "replications was 1500"),
    ("dgp = e2", "dgp = e1", "dgp was 'e2' and is now 'e1'"),
    ("dgp = e2", "dgp = e2\npi = 0.1", "pi = 0.1 is new"),
    ("15, 40", "15, 41", "N was '15, 40' and is now '15, 41'"),
    ("se = cluster", "se = cluster\nlevel = 0.9", "level = 0.9 is new"),
    ("[run]", "[run]\nkeep = summaries", "keep was replications"),
])
def test_a_changed_study_is_refused_until_overwritten(tmp_path, clean, old, new, named):
    output, config = Path(shutil.copy(clean, tmp_path)), write_config(tmp_path, STUDY.replace(old, new))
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

        # After Ctrl-C, mpirun chooses the status.
        assert job.process.returncode == 75 or (ranks and stop == signal.SIGINT)
    partial = long_table(job.output)
    assert partial.partial.all() and partial.replications.between(1, 1e7).all()
    assert "PARTIAL" in scce("table", job.output).stdout


def test_a_running_study_can_be_read_but_not_joined(tmp_path):
    config = write_config(tmp_path, ENDLESS)
    with Job(config) as job:
        assert job.wait_for(job.journal, 2000)
        assert "another job" in engine(config, "--output", job.output, "--overwrite", status=2).stderr
        assert long_table(job.output).replications[0] > 0


def test_a_lock_from_another_host_counts_only_while_it_beats(tmp_path):
    lock, config = tmp_path / "study.h5.lock", write_config(tmp_path, STUDY)
    lock.write_text("elsewhere 7 0\n")
    with Job(config, "--replications", 2) as job:
        for beat in range(1000):
            lock.write_text(f"elsewhere 7 {beat}\n")
            time.sleep(0.05)
            if job.process.poll() is not None:
                break
        assert "another job" in job.finish() and job.process.returncode == 2
    engine(config, "--output", job.output, "--replications", 2)
    assert not lock.exists()


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("share", [0.001, 0.3, 0.9, 0.9999])
def test_a_failed_write_keeps_earlier_results(tmp_path, clean, share):
    output = run_study(tmp_path, STUDY, "--replications", 500)
    before, limit = output.read_bytes(), limit_files_to(int(share * clean.stat().st_size))
    failed = engine(tmp_path / "study.ini", "--output", output, status=1, preexec_fn=limit)
    assert "cannot write" in failed.stderr and "File too large" in failed.stderr
    assert output.read_bytes() == before and not list(tmp_path.glob("*.tmp"))
    assert run_study(tmp_path, STUDY).read_bytes() == clean.read_bytes()


def test_a_damaged_journal_gives_the_right_result_or_an_error(tmp_path):
    text = STUDY.replace("1500", "12")
    right = run_study(tmp_path, text, name="right").read_bytes()
    config, output, journal = write_config(tmp_path, text), tmp_path / "study.h5", tmp_path / "study.h5.journal"
    engine(config, "--output", output, status=1, preexec_fn=limit_files_to(len(right) - 1))
    whole, chance, outcomes = journal.read_bytes(), random.Random(1), []
    offsets = [*range(0, 64, 7), *(chance.randrange(len(whole)) for _ in range(50)), len(whole) - 1]
    for at in offsets:
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1:]
        for damaged in (whole[:at], flipped, whole[:at] + bytes(4096) + whole[at + 4096:]):
            output.unlink(missing_ok=True)
            journal.write_bytes(damaged)
            done = engine(config, "--output", output, status=None)
            outcomes.append(done.returncode)
            if done.returncode:
                assert done.returncode == 2 and "study.h5.journal" in done.stderr
                assert journal.read_bytes() == damaged and not output.exists()
            else:
                assert output.read_bytes() == right
                assert "torn or corrupt" in done.stderr or len(damaged) < len(whole)
    assert outcomes.count(0) > 150 and 2 in outcomes


def make_shards(folder, text, count, *flags):
    config = write_config(folder, text)
    for shard in range(1, count + 1):
        engine(config, "--shard", f"{shard}/{count}", *flags, cwd=folder)
    return [folder / f"study.shard-{shard}-of-{count}.h5" for shard in range(1, count + 1)]


@pytest.mark.parametrize("text, count", [
    (STUDY, 7), (STUDY.replace("1500", "3"), 5), (STUDY.replace("1500", "50\nkeep = summaries"), 2)])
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


def test_format_1_still_opens_and_resumes(tmp_path):
    """The fixtures also pin what a seed gives, since the rest is computed afresh."""
    folder = Path(shutil.copytree(DATA / "format1", tmp_path / "old"))
    config = folder / "study.ini"
    fresh = stored(run_study(tmp_path, config.read_text()))
    saved = stored(folder / "finished.h5")
    np.testing.assert_allclose(fresh[1], saved[1], rtol=1e-8, atol=1e-10)
    assert list(long_table(folder / "finished.h5").rmse) == pytest.approx(list(saved[0].rmse), nan_ok=True)
    partial = long_table(folder / "interrupted.h5")
    assert partial.partial.all() and set(partial.replications) == {0, 6}
    for name in ("finished.h5", "interrupted.h5"):
        assert "already saved" in engine(config, "--output", folder / name, "--replications", 7).stderr
        np.testing.assert_allclose(stored(folder / name)[1][:, :6], saved[1], rtol=1e-8, atol=1e-10)
