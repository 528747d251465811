"""scce-plot on spoiled files, and on a file system without locks."""

import sys

import pytest
from reader_support import flipped_copies, refusing_locks, spoiled_copies
from support import BIN, ROOT, run, run_study

sys.path.insert(0, str(ROOT / "scripts"))
from scce_plot.results_file import read_columns, require_sound  # noqa: E402
from scce_plot.rows import BadInput  # noqa: E402

STUDY = "[run]\nreplications = 7\n[experiment a]\nN = 12\nT = 20, 30\n"


def test_a_spoiled_file_gets_a_message(tmp_path):
    results = run_study(tmp_path, STUDY)
    for name, cause in spoiled_copies(results).items():
        if cause:
            with pytest.raises(BadInput, match=cause):
                read_columns(str(tmp_path / name))
        else:
            assert read_columns(str(tmp_path / name))["rmse"] == read_columns(str(results))["rmse"]


def test_a_flipped_bit_is_found_before_hdf5_reads_it(tmp_path, monkeypatch):
    monkeypatch.setenv("SCCE", str(BIN / "scce"))
    for name in flipped_copies(run_study(tmp_path, STUDY)):
        with pytest.raises(BadInput, match="damaged"):
            require_sound(str(tmp_path / name))


def test_no_lock_is_needed(tmp_path):
    run(sys.executable, ROOT / "scripts" / "scce-plot", "normal", run_study(tmp_path, STUDY), "-o", tmp_path / "a.svg",
        env=refusing_locks(tmp_path))
    assert "<svg" in (tmp_path / "a.svg").read_text()
