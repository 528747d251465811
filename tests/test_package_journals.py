"""scce_mc finishes a journal under the names that a package may give it."""

import pytest

from run_support import STUDY, journal_of
from support import engine, run_study, scce, write_config


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    """The bytes of a journal that holds some of the work, and those of the whole study."""
    folder = tmp_path_factory.mktemp("stopped")
    whole = run_study(folder, STUDY, "--replications", 40).read_bytes()
    journal_of(folder / "study.ini", folder / "cut.h5", "--replications", 20)
    return (folder / "cut.h5.journal").read_bytes(), whole


def attempt(folder, output, *flags, **options):
    return engine(write_config(folder, STUDY), "--replications", 40, "--output", output, *flags, cwd=folder, **options)


@pytest.mark.parametrize("journal, output", [("a.h5.journal", "a.h5"), ("a.journal", "a.h5"),
                                             ("a.v2.journal", "a.v2.h5")])
def test_the_results_file_takes_over_the_journal_of_its_name(tmp_path, stopped, journal, output):
    (tmp_path / journal).write_bytes(stopped[0])
    assert "20 replications" in scce("table", tmp_path / journal).stdout
    assert f"name its results file instead, {output}" in attempt(tmp_path, journal, status=2).stderr
    assert "resuming" in attempt(tmp_path, output).stderr
    assert (tmp_path / output).read_bytes() == stopped[1]
    assert {path.name for path in tmp_path.iterdir()} == {output, "study.ini"}


def test_a_journal_of_any_other_name_gets_advice(tmp_path, stopped):
    (tmp_path / "saved.bin").write_bytes(stopped[0])
    said = attempt(tmp_path, "saved.bin", status=2).stderr
    assert "rename it to NAME.h5.journal" in said and "--overwrite" not in said


def test_the_journal_of_another_file_or_of_a_fresh_start_is_left_alone(tmp_path, stopped):
    for name in "ab":
        (tmp_path / f"{name}.journal").write_bytes(stopped[0])
    (tmp_path / "a").write_bytes(stopped[1])
    assert "resuming" not in attempt(tmp_path, "a.h5").stderr + attempt(tmp_path, "b.h5", "--overwrite").stderr
    assert (tmp_path / "a.journal").read_bytes() == (tmp_path / "b.journal").read_bytes() == stopped[0]
