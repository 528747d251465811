"""How a study stores its functions, and what happens when one is edited."""

import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from own_support import replications_of, study_of, write_function
from run_support import Job, make_shards
from support import DATA, engine, long_table, run_study, scce, write_config

SCALED = "usleep({pause}); answer->estimate[0] = {times} * call->y[0]; return 0;"
OTHER = "[estimator other]\nfunction = other.so:estimate\n"


def version_of(results):
    with h5py.File(results) as file:
        return file.attrs["format_version"]


def two_functions(folder, keys=""):
    """The other one notes each of its calls."""
    write_function(folder, "other.so", f'FILE *f = fopen("{folder / "calls"}", "a"); fputc(46, f); fclose(f);'
                   + SCALED.format(pause=0, times=5))
    return (study_of("f.so:estimate", keys, replications=50) + OTHER).replace("mine, fe", "mine, other, fe")


def test_an_edit_is_refused_by_name_and_update_recomputes_that_estimator_alone(tmp_path):
    text = two_functions(tmp_path)
    write_function(tmp_path, "f.so", SCALED.format(pause=0, times=1))
    results = run_study(tmp_path, text)
    before, old = results.read_bytes(), replications_of(results, estimator="mine")
    write_function(tmp_path, "f.so", SCALED.format(pause=0, times=2))
    refusal = engine(tmp_path / "study.ini", "--output", results, status=2).stderr
    assert "in [estimator mine], f.so has changed" in refusal and "--update" in refusal
    assert results.read_bytes() == before
    (tmp_path / "calls").unlink()
    run_study(tmp_path, text, "--update")
    assert (tmp_path / "calls").stat().st_size < 10
    np.testing.assert_array_equal(replications_of(results, estimator="mine"), 2 * old)
    assert results.read_bytes() == run_study(tmp_path, text, name="fresh").read_bytes()

    for keys, words in (("version = 2", "version = 2 is new"), ("param.a = 1", "param.a = 1 is new")):
        config = write_config(tmp_path, two_functions(tmp_path, keys))
        assert words in engine(config, "--output", results, status=2).stderr
    config = write_config(tmp_path, two_functions(tmp_path, "version = 2").replace("u = normal(0, 1)", "u = 2"))
    assert "u was 'normal(0, 1)'" in engine(config, "--output", results, status=2).stderr

    # An edit that does not load loses nothing.
    kept = results.read_bytes()
    (tmp_path / "f.so").write_text("no library")
    assert "cannot load" in engine(write_config(tmp_path, text), "--output", results, "--update", status=2).stderr
    assert results.read_bytes() == kept and not Path(f"{results}.journal").exists()


def test_an_interrupted_study_never_mixes_two_functions(tmp_path):
    text = study_of("f.so:estimate", replications=1500)
    write_function(tmp_path, "f.so", SCALED.format(pause=1000, times=0))
    with Job(write_config(tmp_path, text)) as job:
        assert job.wait_for(job.journal, job.journal.parent.joinpath("f.so").stat().st_size + 3000)
        job.process.send_signal(signal.SIGUSR1)
        job.finish()
    assert job.journal.read_bytes()[8] == 2 and 0 < long_table(job.output).replications[0] < 1500
    write_function(tmp_path, "f.so", SCALED.format(pause=0, times=1))
    assert "f.so has changed" in engine(tmp_path / "study.ini", "--output", job.output, status=2).stderr
    assert run_study(tmp_path, text, "--update").read_bytes() == run_study(tmp_path, text, name="fresh").read_bytes()


def test_shards_of_two_functions_do_not_merge_until_each_is_updated(tmp_path):
    text, merged = study_of("f.so:estimate"), tmp_path / "merged.h5"
    write_function(tmp_path, "f.so", SCALED.format(pause=0, times=1))
    shards = make_shards(tmp_path, text, 2)
    scce("merge", merged, *shards)
    write_function(tmp_path, "f.so", SCALED.format(pause=0, times=2))
    engine(tmp_path / "study.ini", "--shard", "1/2", "--update", cwd=tmp_path)
    assert "f.so has changed" in scce("merge", tmp_path / "mixed.h5", *shards, status=2).stderr
    engine(tmp_path / "study.ini", "--shard", "2/2", "--update", cwd=tmp_path)
    assert "--update" in scce("merge", merged, *shards, status=2).stderr
    scce("merge", merged, *shards, "--update")
    assert merged.read_bytes() == run_study(tmp_path, text, name="fresh").read_bytes()


def test_only_a_study_with_files_has_format_2_and_a_text_is_stored_however_it_is_saved(tmp_path):
    text = study_of("f.py:estimate")
    results = run_study(tmp_path, text.replace("[estimator mine]\nfunction = f.py:estimate", "").replace("mine, ", ""))
    assert version_of(results) == 1
    code = "# Mittelwert über alles\ndef estimate(y, x):\n    return y.mean()\n"
    (tmp_path / "f.py").write_text(code)
    run_study(tmp_path, text)
    with h5py.File(results) as file:
        assert version_of(results) == 2 and file["files/content_1"][()].decode() == code
    for encoding in ("utf-8-sig", "cp1252", "utf-16"):
        (tmp_path / "f.py").write_text(code, encoding=encoding, newline="\r\n")
        assert "is complete" in engine(tmp_path / "study.ini", "--output", results).stderr
    (tmp_path / "f.py").write_text(code.replace("mean()", "sum()"))
    assert "f.py has changed, first on line 3" in engine(tmp_path / "study.ini", "--output", results, status=2).stderr
    results.write_bytes(results.read_bytes().replace(b"y.mean()", b"y.std( )"))
    assert "is damaged" in scce("table", results, status=2).stderr


@pytest.mark.parametrize("name", ["finished.h5", "interrupted.h5"])
def test_the_files_of_format_2_keep_opening(name):
    table = long_table(DATA / "format2" / name)
    assert list(table.estimator.unique()) == ["mean", "median", "fe"] and (table.replications > 0).all()
    if name == "finished.h5":
        assert table.bias[0] == pytest.approx(replications_of(DATA / "format2" / name)[0].mean() - 0.5)
        assert (table.replications == 30).all() and table.reject_zero[0] > 0 and table.mean_size[0] == 20
