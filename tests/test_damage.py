"""Damaged or deleted files are noticed, and never built on."""

import random
import shutil
import signal
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from reference import GAMMA, MASK, hash_words, mix
from run_support import ENDLESS, LASTING, STUDY, Job, limit_files_to, make_shards
from support import DATA, engine, long_table, run_study, scce, stored, write_config

SHORT = STUDY.replace("1500", "12")


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("short"), SHORT)


def leave_a_whole_journal(folder, right):
    config, output = write_config(folder, SHORT), folder / "study.h5"
    engine(config, "--output", output, status=1, preexec_fn=limit_files_to(right.stat().st_size - 1))
    return config, output, folder / "study.h5.journal"


def test_a_damaged_journal_is_recomputed(tmp_path, short):
    config, output, journal = leave_a_whole_journal(tmp_path, short)
    whole, chance = journal.read_bytes(), random.Random(1)
    for at in [*range(0, 64, 7), *(chance.randrange(len(whole)) for _ in range(50)), len(whole) - 1]:
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1:]
        for damaged in (whole[:at], flipped, whole[:at] + bytes(4096) + whole[at + 4096:]):
            output.unlink(missing_ok=True)
            journal.write_bytes(damaged)
            said = engine(config, "--output", output).stderr
            assert output.read_bytes() == short.read_bytes()
            assert "torn or corrupt" in said or len(damaged) < len(whole)


def test_a_newer_journal_or_a_strangers_file_is_kept(tmp_path, short):
    config, output, journal = leave_a_whole_journal(tmp_path, short)
    journal.write_bytes(b"SCCEJRNL\x03" + journal.read_bytes()[9:])
    assert "newer scce" in engine(config, "--output", output, status=2).stderr
    journal.write_text("Dear diary, today I ran a study.")
    assert "study.h5.journal.damaged" in engine(config, "--output", output).stderr
    assert Path(f"{journal}.damaged").read_text().startswith("Dear diary")


@pytest.mark.parametrize("deleted", ["journal", "folder"])
def test_a_run_survives_the_deletion_of_its_files(tmp_path, deleted):
    right = run_study(tmp_path, LASTING).read_bytes()
    folder = tmp_path / "results"
    folder.mkdir()
    run_study(folder, LASTING, "--replications", 100)
    with Job(folder / "study.ini") as job:
        assert job.wait_for(job.journal, 2000)
        job.process.send_signal(signal.SIGSTOP)
        job.journal.unlink() if deleted == "journal" else shutil.rmtree(folder)
        job.process.send_signal(signal.SIGCONT)
        assert "deleted during the run" in job.finish() and job.process.returncode == 0
    assert job.output.read_bytes() == right


def test_a_stop_puts_a_deleted_journal_back(tmp_path):
    with Job(write_config(tmp_path, ENDLESS)) as job:
        assert job.wait_for(job.journal, 2000)
        job.journal.unlink()
        job.process.send_signal(signal.SIGUSR1)
        job.finish()
    assert job.process.returncode == 75 and long_table(job.output).replications[0] > 0


def overwrite_bytes(path, dataset, at, content):
    with h5py.File(path) as file:
        start = file[dataset].id.get_offset()
    with open(path, "r+b") as file:
        file.seek(start + at)
        file.write(content)


@pytest.mark.parametrize("dataset, at, content", [
    ("replications/values", 800, bytes(4096)), ("replications/values", 104, b"\x55"),
    ("summary/rmse", 8, bytes(8)), ("state/checksums", 16, b"\x01\x02")], ids=range(4))
def test_damaged_results_are_reported_and_repaired(tmp_path, short, dataset, at, content):
    longer = run_study(tmp_path, SHORT, "--replications", 20, name="longer")
    for flags, right in (((), short), (("--replications", 20), longer)):
        output = Path(shutil.copy(short, tmp_path))
        overwrite_bytes(output, dataset, at, content)
        assert "is damaged" in scce("table", output).stderr
        engine(write_config(tmp_path, SHORT), "--output", output, "--status", status=75)
        assert "is damaged" in engine(tmp_path / "study.ini", "--output", output, *flags).stderr
        assert output.read_bytes() == right.read_bytes()


def test_a_damaged_shard_is_not_merged(tmp_path):
    shards = make_shards(tmp_path, SHORT, 2)
    overwrite_bytes(shards[1], "replications/values", 56, bytes(8))
    assert "shard-2-of-2.h5 is damaged" in scce("merge", tmp_path / "all.h5", *shards, status=2).stderr


def test_a_file_without_checksums_is_held_against_its_tallies(tmp_path):
    original, output = DATA / "format1" / "finished.h5", tmp_path / "old.h5"
    summary, values = stored(original)
    assert scce("table", original).stderr == ""
    cell = summary[summary.identified == 1].iloc[0]
    rows = {cell.row_estimate} | {summary[name].max() for name in summary if name.startswith("row_")}
    for row in sorted(row for row in rows if values[row, 2] != 0):
        shutil.copy(original, output)
        overwrite_bytes(output, "replications/values", 8 * (row * values.shape[1] + 2), bytes(8))
        assert "is damaged" in engine(DATA / "format1" / "study.ini", "--output", output).stderr
        np.testing.assert_allclose(stored(output)[1], values, rtol=1e-8, atol=1e-10)


def test_row_checksums_are_as_documented(short):
    with h5py.File(short) as file:
        rows, sums = file["replications/values"][:].view(np.uint64), file["state/checksums"][:].view(np.uint64)
    for row, stored_sum in zip(rows, sums):
        assert sum(mix(int(word) + r * GAMMA & MASK) for r, word in enumerate(row, 1)) & MASK == int(stored_sum)


def test_a_journal_with_another_tally_size_is_an_error(tmp_path, short):
    config, output, journal = leave_a_whole_journal(tmp_path, short)
    words = list(np.fromfile(journal, np.uint64).astype(object))
    start = 2 + 4 + (words[3] & 2**56 - 1)
    body = words[start + 4:start + 4 + (words[start + 1] & 2**56 - 1)]
    body[6] += 5
    body[8 + body[6] - 5:8 + body[6] - 5] = [0] * 5
    shape = 3 << 56 | len(body)
    checksum = mix(shape) + sum(mix(word + i * GAMMA & MASK) for i, word in enumerate(body, 1))
    words[start + 1:] = [shape, ~shape & MASK, checksum & MASK, *body]
    journal.write_bytes(struct.pack(f"<{len(words)}Q", *words))
    assert "another layout" in scce("table", output, status=2).stderr
    assert "another layout" in engine(config, "--output", output, status=2).stderr


def test_results_with_another_tally_size_are_an_error(tmp_path, short):
    output = Path(shutil.copy(short, tmp_path))
    with h5py.File(output, "r+") as file:
        file["state/outputs"][0, 5] -= 5
        words = [*file["config"][()], 0, *(file.attrs[name] for name in ("replications", "seed", "shard", "shards")),
                 *file["state/outputs"][:].ravel(), *file["state/tallies"][:]]
        file.attrs.modify("checksum", hash_words(int(word) & MASK for word in words)[1] >> 11)
    assert "does not match its own config" in scce("table", output, status=2).stderr
    assert "does not match" in engine(write_config(tmp_path, SHORT), "--output", output, status=2).stderr
