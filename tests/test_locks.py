"""One writer at a time, on any file system."""

import fcntl
import os
import signal
import time
from contextlib import ExitStack

import pytest

from run_support import ENDLESS, STUDY, Job, preloading
from support import engine, long_table, write_config


@pytest.fixture(scope="module")
def without_flock(tmp_path_factory):
    return preloading(tmp_path_factory.mktemp("shim"), "no_flock")


def test_a_running_study_can_be_read_but_not_joined(tmp_path):
    config = write_config(tmp_path, ENDLESS)
    with Job(config) as job:
        assert job.wait_for(job.journal, 2000)
        assert "another job" in engine(config, "--output", job.output, "--overwrite", status=2).stderr
        assert long_table(job.output).replications[0] > 0


def test_a_lock_from_another_host_counts_only_while_it_beats(tmp_path):
    lock, config = tmp_path / "study.h5.lock", write_config(tmp_path, STUDY)
    lock.write_text("elsewhere 7 0\n")
    with Job(config, "--replications", 2) as job, open(lock, "r+b") as held:
        for beat in range(1000):
            os.pwrite(held.fileno(), f"elsewhere 7 {beat}\n".encode(), 0)  # as a job does: never empty
            time.sleep(0.05)
            if job.process.poll() is not None:
                break
        assert "another job" in job.finish() and job.process.returncode == 2
    engine(config, "--output", job.output, "--replications", 2)
    assert not lock.exists()


def test_a_lock_that_a_dead_client_holds_is_named(tmp_path):
    with open(tmp_path / "study.h5.lock", "w") as lock:
        print("elsewhere 7 0", file=lock, flush=True)
        fcntl.flock(lock, fcntl.LOCK_EX)
        said = engine(write_config(tmp_path, STUDY), "--output", tmp_path / "study.h5", status=2).stderr
        assert f"delete {lock.name}" in said and "host elsewhere, process 7" in said
        os.unlink(lock.name)
        engine(tmp_path / "study.ini", "--output", tmp_path / "study.h5", "--replications", 2)


@pytest.mark.parametrize("left", [{}, {"lock": "dead 7 0\n"}, {"lock.0": ""}], ids=["clean", "stale", "stale turn"])
def test_simultaneous_starts_without_flock_give_one_writer(tmp_path, without_flock, left):
    """SCCE_STARTS sets how many start together."""
    starts = int(os.environ.get("SCCE_STARTS", 16))
    config = write_config(tmp_path, ENDLESS)
    for suffix, content in left.items():
        (tmp_path / f"study.h5.{suffix}").write_text(content)
    with ExitStack() as stack:
        jobs = [stack.enter_context(Job(config, env=without_flock)) for _ in range(starts)]
        deadline = time.monotonic() + 20 + starts / 2
        while sum(job.process.poll() is None for job in jobs) > 1 and time.monotonic() < deadline:
            time.sleep(0.1)
        for job in jobs:
            job.process.send_signal(signal.SIGUSR1)
        said = [job.finish() for job in jobs]
        assert sum("the results go to" in each or "stopped with" in each for each in said) == 1
        assert sum("another job is writing" in each for each in said) == starts - 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study.h5.journal", "study.ini"]


def test_a_suspended_job_that_was_replaced_writes_no_more(tmp_path, without_flock):
    config = write_config(tmp_path, ENDLESS)
    with Job(config, env=without_flock) as first:
        assert first.wait_for(first.journal, 2000)
        first.process.send_signal(signal.SIGSTOP)
        with Job(config, env=without_flock) as second:
            assert any("the results go to" in line for line in second.process.stderr)
            first.process.send_signal(signal.SIGCONT)
            assert "another job has taken over" in first.finish() and first.process.returncode == 1
            assert (tmp_path / "study.h5.lock").exists() and second.process.poll() is None


def test_the_mandatory_locks_of_smb_keep_one_writer(tmp_path):
    config, on_smb = write_config(tmp_path, ENDLESS), preloading(tmp_path, "smb_locks")
    lock = tmp_path / "study.h5.lock"
    lock.write_text("dead 7 0\n")
    with Job(config, env=on_smb) as first:
        assert first.wait_for(first.journal, 2000)
        again = [config, "--output", first.output, "--time-limit", "0:00:01"]
        assert "another job is writing" in engine(*again, env=on_smb, status=2).stderr
        first.process.send_signal(signal.SIGSTOP)
        lock.unlink()
        with Job(config, env=on_smb) as second:
            assert any("the results go to" in line for line in second.process.stderr)
            first.process.send_signal(signal.SIGCONT)
            assert "another job has taken over" in first.finish() and second.process.poll() is None
