"""No flipped bit in a results file ends a program with a signal, or changes a number without a message.

SCCE_FLIPS=all flips a bit of every byte in turn.
"""

import os
import random
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import DATA, engine, run, scce, stored

# Release 1.1.0 wrote it, so each of HDF5's structures has a fixed place.
SMALL, CONFIG = DATA / "damage" / "small.h5", DATA / "damage" / "small.ini"
WHOLE = SMALL.read_bytes()

# Pairs of a byte and a bit, on which HDF5 1.10.8 crashes.
CRASHES = [(13596, 1), (13872, 0), (15124, 1), (15724, 1), (16276, 1), (26252, 1)]


def some_flips():
    """Half of the file is unused zeros, which a quick share leaves out."""
    chance = random.Random(1)
    places = (range(len(WHOLE)) if os.environ.get("SCCE_FLIPS") == "all"
              else chance.sample([at for at in range(len(WHOLE)) if any(WHOLE[at:at + 2])], 24))
    return [(at, chance.randrange(8)) for at in places]


def flipped(content, at, bit):
    return content[:at] + bytes([content[at] ^ 1 << bit]) + content[at + 1:]


def outcomes(folder, content):
    """For a table, a merge and an extension: the status, the message, and the numbers."""
    path, merged = folder / "small.h5", folder / "merged.h5"
    path.write_bytes(content)
    merged.unlink(missing_ok=True)
    table = scce("table", path, "--format", "csv", status=None)
    merge = scce("merge", merged, path, status=None)
    longer = engine(CONFIG, "--output", path, "--replications", 41, "--quiet", status=None)
    return [(table.returncode, table.stderr, table.stdout),
            *((done.returncode, done.stderr, None if done.returncode else values(output))
              for done, output in ((merge, merged), (longer, path)))]


def values(path):
    with h5py.File(path) as file:
        return np.concatenate([file[name][:].ravel() for name in ("replications/values", "summary/rmse")])


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    found = outcomes(tmp_path_factory.mktemp("sound"), WHOLE)
    assert [status for status, _, _ in found] == [0, 0, 0] and "damaged" not in str(found)
    return [numbers for _, _, numbers in found]


@pytest.mark.parametrize("at, bit", CRASHES + some_flips())
def test_a_flipped_bit_is_reported_or_harmless(tmp_path, sound, at, bit):
    for (status, said, numbers), right in zip(outcomes(tmp_path, flipped(WHOLE, at, bit)), sound):
        assert status in (0, 2)
        if status or (at, bit) in CRASHES and isinstance(right, str):
            assert "small.h5" in said and "damaged" in said
        if not status and "recomputed" in said:
            np.testing.assert_allclose(numbers, right, atol=1e-6)
        elif not status:
            np.testing.assert_array_equal(numbers, right)


def test_broken_structures_around_the_summary_are_repaired(tmp_path):
    path = tmp_path / "small.h5"
    path.write_bytes(flipped(WHOLE, *CRASHES[-1]))
    engine(CONFIG, "--output", path, "--status", status=75)
    assert "will be rewritten" in engine(CONFIG, "--output", path).stderr
    assert scce("table", path).stderr == "" and stored(path)[0].equals(stored(SMALL)[0])


def test_structures_that_lead_back_to_themselves_end(tmp_path):
    """The root's header continues in itself, and then its tree of names is its own child."""
    path, header, tree = tmp_path / "small.h5", 112, WHOLE.index(b"TREE")
    above_leaves = flipped(WHOLE, tree + 5, 0)
    for damaged in (WHOLE[:header + 8] + np.array([header, 24], "<u8").tobytes() + WHOLE[header + 24:],
                    above_leaves[:tree + 32] + tree.to_bytes(8, "little") + WHOLE[tree + 40:]):
        path.write_bytes(damaged)
        assert "damaged" in scce("table", path, status=2, timeout=20).stderr


@pytest.mark.parametrize("flags", ["", "--filter GZIP=6", "--latest", "--layout COMPA"])
def test_a_repacked_file_opens(tmp_path, sound, flags):
    run("h5repack", *flags.split(), SMALL, tmp_path / "repacked.h5")
    for (status, said, numbers), right in zip(outcomes(tmp_path, (tmp_path / "repacked.h5").read_bytes()), sound):
        assert status == 0 and "damaged" not in said
        np.testing.assert_array_equal(numbers, right)


def test_a_users_own_additions_are_no_damage(tmp_path, sound):
    path = Path(shutil.copy(SMALL, tmp_path))
    with h5py.File(path, "r+") as file:
        file.attrs.update(note="for the paper", weights=np.ones((2, 3), "f4"), final=True, nothing=h5py.Empty("i2"))
        file["alias"], file["again"] = h5py.SoftLink("/summary"), file["summary/rmse"]
        for k in range(300):
            file[f"mine/{k}"] = np.zeros(k % 3, "i1,f8")
        del file["mine/17"], file.attrs["final"]
    done = scce("table", path, "--format", "csv")
    assert (done.stderr, done.stdout) == ("", sound[0])
