"""Launchers, and the job scripts against stand-ins for SLURM. tests/system has the real ones."""

import shutil

import pytest

from run_support import ENDLESS, STUDY
from support import BIN, ROOT, engine, run, write_config

# Like MPICH's after a signal, it exits 0 whatever its ranks did.
FORGETFUL_LAUNCHER = """#!/bin/bash
trap '' USR1
if [[ -n $WARN ]]; then kill -USR1 $PPID; "$@" --time-limit 0:00:00.2; else "$@"; fi
exit 0
"""
ARRAY = {"SLURM_ARRAY_JOB_ID": "40", "SLURM_ARRAY_TASK_ID": "3"}


def run_job(folder, script, *arguments, status, **env):
    """Returns what scontrol was asked."""
    jobs = shutil.copytree(ROOT / "jobs", folder / "jobs", dirs_exist_ok=True)
    for name, text in (("launcher", FORGETFUL_LAUNCHER), ("scontrol", '#!/bin/bash\necho "$@"')):
        (folder / name).write_text(text)
        (folder / name).chmod(0o755)
    if not (folder / "scce_mc").exists():
        (folder / "scce_mc").symlink_to(BIN / "scce_mc")
    return run("bash", jobs / script, *arguments, cwd=folder, status=status,
               env={"SCCE_JOBS": str(jobs), "SCCE_LAUNCHER": str(folder / "launcher"), "SLURM_JOB_ID": "40",
                    "WARN": "", **env}).stdout


@pytest.mark.parametrize("script, more, env, requeued", [
    ("requeue.sbatch", (), {}, "requeue 40\n"), ("shard.sbatch", ("stem", 3), ARRAY, "requeue 40_3\n"),
    ("node.sbatch", (), {}, ""), ("requeue.sbatch", (), {"SLURM_RESTART_COUNT": "100"}, "")])
def test_a_job_stopped_at_its_limit_is_never_complete(tmp_path, script, more, env, requeued):
    assert run_job(tmp_path, script, write_config(tmp_path, ENDLESS), *more, status=75, WARN="1", **env) == requeued


def test_a_job_that_finishes_after_the_warning_is_complete(tmp_path):
    config = write_config(tmp_path, STUDY.replace("1500", "1"))
    engine(config, cwd=tmp_path)
    assert run_job(tmp_path, "requeue.sbatch", config, status=0, WARN="1") == ""


def test_a_restart_overwrites_only_the_old_study(tmp_path):
    config = write_config(tmp_path, STUDY.replace("1500", "2"))
    engine(config, "--seed", 5, cwd=tmp_path)
    assert run_job(tmp_path, "requeue.sbatch", config, status=2) == ""
    run_job(tmp_path, "requeue.sbatch", config, "--overwrite", status=0, SLURM_RESTART_COUNT="1")
    written = (tmp_path / "study.h5").stat().st_mtime_ns
    run_job(tmp_path, "requeue.sbatch", config, "--overwrite", status=0, SLURM_RESTART_COUNT="2")
    assert (tmp_path / "study.h5").stat().st_mtime_ns == written


@pytest.mark.parametrize("rank", ["0", "2"])
@pytest.mark.parametrize("own_number, others", [
    ("PMI_RANK", {"PMI_SIZE": "3"}), ("PMI_ID", {"PMI_PORT": "", "MPI_LOCALNRANKS": "3"})], ids=["hydra", "-pmi-port"])
def test_a_launcher_of_another_mpi_is_refused_by_every_process(tmp_path, rank, own_number, others):
    config, hydra = write_config(tmp_path, STUDY), {own_number: rank, **others, "LSAN_OPTIONS": "detect_leaks=0"}
    said = engine(config, cwd=tmp_path, env=hydra, status=2).stderr
    assert "launcher does not match the MPI library" in said and list(tmp_path.iterdir()) == [config]
    engine(config, "--replications", 3, "--shard", f"{int(rank) + 1}/3", cwd=tmp_path, env=hydra)
    engine(config, "--replications", 3, cwd=tmp_path, env={**hydra, "SCCE_ALONE": "1"})
