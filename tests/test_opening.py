"""Opening a results file uses what it stores, matched by hash."""

import shutil

import h5py
import numpy as np
import pytest
from reference import MASK, hash_words
from run_support import make_shards
from support import DATA, engine, long_table, run_study, scce, stored, write_config

# A dummy's spline has rank 2, and only that leaves room.
TIES = """[run]
replications = 4
[dgp d]
beta = 1
time.d = t > 4
x1 = d + normal(0, 1)
u = d + normal(0, 1)
[experiment e]
dgp = d
N = 6, 7
T = 8
estimators = scce
knots = 6
proxy = true
"""
SMALL = "[run]\nreplications = 4\n[experiment e]\nN = 6\nT = 30\nestimators = scce\nse = cluster, hac\ntests = score\n"


def test_ranks_with_ties_survive_ranks_shards_and_damage(tmp_path):
    right = run_study(tmp_path, TIES, name="right")
    table = long_table(right)
    assert list(table["rank"]) == [2, 2] and table.identified.all() and not table.failed.any()
    assert run_study(tmp_path, TIES, name="shared", ranks=2).read_bytes() == right.read_bytes()
    merged = tmp_path / "merged.h5"
    scce("merge", merged, *make_shards(tmp_path, TIES, 2))
    assert merged.read_bytes() == right.read_bytes()
    with h5py.File(merged, "r+") as file:
        file["summary/rank"][0] = 5
    assert long_table(merged).equals(table)
    assert "is damaged" in engine(tmp_path / "study.ini", "--output", merged).stderr
    assert merged.read_bytes() == right.read_bytes()


def test_a_stored_rank_is_read_and_not_drawn_again(tmp_path):
    """Another design's sound summary, with a rank that no draw of this one gives."""
    output = run_study(tmp_path, TIES)
    donor = run_study(tmp_path, TIES.replace("t > 4", "(t > 2) + (t > 5)"), name="donor")
    with h5py.File(output, "r+") as file, h5py.File(donor) as other:
        for name, column in other["summary"].items():
            file["summary"][name][...] = column[...]
        file.attrs.modify("summary_checksum", other.attrs["summary_checksum"])
    assert list(long_table(output)["rank"]) == [3, 3]
    engine(tmp_path / "study.ini", "--output", output, "--replications", 5, ranks=2)
    assert list(stored(output)[0]["rank"]) == [3, 3]


def put_config(path, text):
    """Makes the file claim another config, as if a later version asked for other outputs."""
    with h5py.File(path, "r+") as file:
        assert len(text) == len(file["config"][()])
        file["config"][()] = text.encode()
        sign(file)


def sign(file):
    words = [*file["config"][()], 0, *(file.attrs[name] for name in ("replications", "seed", "shard", "shards")),
             *file["state/outputs"][:].ravel(), *file["state/tallies"][:]]
    file.attrs.modify("checksum", hash_words(int(word) & MASK for word in words)[1] >> 11)


def test_a_missing_output_is_work_to_do_and_order_is_nothing(tmp_path):
    right = run_study(tmp_path, SMALL, name="right")
    lacking = run_study(tmp_path, SMALL.replace(", hac", "     "), name="lacking")
    put_config(lacking, SMALL)
    partial = long_table(lacking)
    assert list(partial.replications_hac) == [0, 0] and partial.partial.all()
    np.testing.assert_array_equal(partial.reject_score, long_table(right).reject_score)
    reordered = tmp_path / "reordered.h5"
    shutil.copy(right, reordered)
    with h5py.File(reordered, "r+") as file:
        file["state/outputs"][...] = file["state/outputs"][:][::-1]
        sign(file)
    assert long_table(reordered, "--quantiles").equals(long_table(right, "--quantiles"))
    for output in (lacking, reordered):
        assert "damaged" not in engine(tmp_path / "right.ini", "--output", output).stderr
        assert output.read_bytes() == right.read_bytes()


@pytest.mark.parametrize("folder, is_told", [("format1", True), ("format1/1.1.0", False)])
def test_building_on_tests_without_checksums_is_noticed(tmp_path, folder, is_told):
    output = shutil.copy(DATA / folder / "finished.h5", tmp_path)
    replications = stored(output)[1].shape[1]
    merged = scce("merge", tmp_path / "merged.h5", output)
    extended = engine(DATA / folder / "study.ini", "--output", output, "--replications", replications + 1)
    assert [done.stderr.count("no checksums") for done in (merged, extended)] == [is_told] * 2


def test_a_forgotten_flag_is_advised_and_not_overwriting(tmp_path):
    output = run_study(tmp_path, SMALL, "--replications", 7)
    said = engine(write_config(tmp_path, SMALL), "--output", output, status=2).stderr
    assert "give --replications 7." in said and "--overwrite" not in said
