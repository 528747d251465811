"""scce-plot on spoiled files, and on a file system without locks."""

import sys

import pytest
from plot_support import load
from reader_support import flipped_copies, refusing_locks, spoiled_copies
from support import BIN, ROOT, run, run_study

opened, sources = load("_results_file").opened, load("_figures.sources")
STUDY = "[run]\nreplications = 7\n[experiment a]\nN = 12\nT = 20, 30\n"


def read_rmse(path):
    with opened(str(path)) as file:
        return file.summary()["rmse"].tolist()


def test_a_spoiled_file_gets_a_message(tmp_path):
    results = run_study(tmp_path, STUDY)
    for name, cause in spoiled_copies(results).items():
        if cause:
            with pytest.raises(sources.ScceError, match=cause):
                read_rmse(tmp_path / name)
        else:
            assert read_rmse(tmp_path / name) == read_rmse(results)


def test_a_flipped_bit_is_found_before_hdf5_reads_it(tmp_path, monkeypatch):
    monkeypatch.setenv("SCCE", str(BIN / "scce"))
    for name in flipped_copies(run_study(tmp_path, STUDY)):
        with pytest.raises(sources.ScceError, match="damaged"):
            sources.read_file(str(tmp_path / name))


def test_no_lock_is_needed(tmp_path):
    run(sys.executable, ROOT / "scripts" / "scce-plot", "normal", run_study(tmp_path, STUDY), "-o", tmp_path / "a.svg",
        env=refusing_locks(tmp_path))
    assert "<svg" in (tmp_path / "a.svg").read_text()
