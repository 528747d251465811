"""The engine's numbers: against NumPy, and the same however they are computed."""

import os
import pty
import select
import signal
import subprocess
import time

import h5py
import numpy as np
import pandas as pd
import pytest

from reference import Fit
from run_support import Job
from support import (DATA, ROOT, assert_kernels_agree, engine, engine_command, long_table, read_rows,
                     replay, run, run_study, scce, stored, write_config)

MIXED = """
[run]
replications = 60
[experiment a]
N = 9, 37
T = 23, 70
pi = 0, 0.5
estimators = scce, ccep, ccemg, sccemg
knots = 1, floor(T^(1/3))
[experiment b]
dgp = e2
N = 12
T = 31
basis = spline, hermite
degree = 2, 5
proxy = false, true
factor_process = random_walk
se = cluster, hac, bootstrap, pesaran
tests = score, time_shift
resamples = 9
"""


def test_the_supplement_agrees_with_numpy(tmp_path):
    text = (ROOT / "configs" / "supplement.ini").read_text()
    text = text.replace("N = 20, 50, 100, 200, 300", "N = 20, 50").replace(", 200, 300", "")
    ours = long_table(run_study(tmp_path, text, "--replications", 500), "--estimator", "scce", "--term", "x1")
    theirs = pd.read_csv(DATA / "numpy_results.csv").fillna({"knots": ""})
    both = ours.merge(theirs, on=["experiment", "pi", "knots", "N", "T"], suffixes=("", "_numpy"))
    assert len(both) == len(ours) == 78
    assert list(both.identified == 0) == list(both.rmse_numpy.isna()) == list(both.rmse.isna())
    assert (both.failed == 500 * (1 - both.identified)).all()
    both = both[both.identified == 1]
    rmse = (both.rmse - both.rmse_numpy) / (both.rmse_mcse_numpy * np.sqrt(1 + 4000 / 500))
    bias = (both.bias - both.bias_numpy) / (both.rmse_numpy * np.sqrt(1 / 500 + 1 / 4000))
    for z in (rmse, bias):
        assert z.abs().max() < 4.5 and np.sqrt(np.mean(z**2)) < 1.5


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("mixed"), MIXED)


@pytest.mark.parametrize("ranks", [1, 2, 5, 48])
def test_results_are_the_same_bytes_on_any_number_of_ranks(tmp_path, mixed, ranks):
    assert run_study(tmp_path, MIXED, ranks=ranks).read_bytes() == mixed.read_bytes()


def test_a_cell_does_not_depend_on_the_others(tmp_path, mixed):
    summary, values = stored(mixed)
    for keys in ("estimators = ccemg", "estimators = scce\nknots = 4", "estimators = sccemg\nknots = 1"):
        text = f"[run]\nreplications = 60\n[experiment alone]\nN = 37\nT = 70\npi = 0.5\n{keys}"
        alone, own_values = stored(run_study(tmp_path, text, "--overwrite"))
        pairs = alone.merge(summary, on=["N", "T", "pi", "J", "estimator", "term"])
        assert len(pairs) == 2 and list(pairs.rmse_x) == list(pairs.rmse_y)
        assert (own_values[pairs.row_estimate_x] == values[pairs.row_estimate_y]).all()


def test_kernel_paths_agree(tmp_path):
    assert_kernels_agree(tmp_path, MIXED)
    assert "SCCE_ISA" in engine("--version", env={"SCCE_ISA": "mmx"}, status=2).stderr


def test_replayed_panels_give_the_stored_estimates(mixed):
    summary, values = stored(mixed)
    for cell in summary[(summary.term == "x2") & (summary.N != 37)].itertuples():
        variant = ["--variant", f"pi={cell.pi:g}"] if cell.experiment == "a" else []
        panel = replay(mixed.with_suffix(".ini"), cell.N, cell.T, 17, "--experiment", cell.experiment,
                       "--factors", *variant)
        fit = Fit(panel, cell.basis, int(np.nan_to_num(cell.J)), int(np.nan_to_num(cell.degree)),
                  ["f1", "f2"] if cell.proxy else None)
        expected = fit.mean_group if cell.estimator.endswith("mg") else fit.pooled
        assert values[cell.row_estimate, 16] == pytest.approx(expected[1], rel=1e-8)


def test_scce_fit_of_a_replayed_panel_gives_the_stored_estimate(tmp_path):
    results = run_study(tmp_path, "[experiment e]\nN = 30\nT = 41", "--replications", 3, "--seed", 9)
    summary, values = stored(results)
    panel = scce("panel", tmp_path / "study.ini", "-N", 30, "-T", 41, "--replication", 3, "--seed", 9)
    fitted = scce("fit", "-", "--unit", "unit", "--time", "time", "--y", "y", "--x", "x1,x2",
                  "--format", "csv", input=panel.stdout)
    found = {(row["estimator"], row["term"]): float(row["estimate"]) for row in read_rows(fitted.stdout)}
    assert found == pytest.approx(
        {(cell.estimator, cell.term): values[cell.row_estimate, 2] for cell in summary.itertuples()}, rel=1e-11)


def test_summaries_follow_from_the_replications(mixed):
    summary, values = stored(mixed)
    for cell in summary.itertuples():
        errors = values[cell.row_estimate][values[cell.row_status] == 0] - cell.beta
        root_n = np.sqrt(len(errors))
        rmse, sd = np.sqrt(np.mean(errors**2)), errors.std(ddof=1)
        assert cell.replications - cell.failed == len(errors)
        assert [cell.bias, cell.bias_mcse, cell.mae, cell.mae_mcse, cell.rmse, cell.rmse_mcse, cell.sd,
                cell.sd_mcse] == pytest.approx(
            [errors.mean(), sd / root_n, abs(errors).mean(), abs(errors).std(ddof=1) / root_n, rmse,
             (errors**2).std(ddof=1) / root_n / (2 * rmse), sd,
             sd * ((errors - errors.mean()) ** 2).std(ddof=1) / root_n / (2 * errors.var())], rel=1e-9)


def test_keeping_only_summaries_changes_none(tmp_path, mixed):
    lean = run_study(tmp_path, MIXED.replace("[run]", "[run]\nkeep = summaries"))
    assert stored(lean)[1] is None
    pd.testing.assert_frame_equal(long_table(lean), long_table(mixed), check_exact=True)


def test_the_file_describes_itself(mixed):
    with h5py.File(mixed) as file:
        assert file["config"].asstr()[()] == MIXED
        assert (file.attrs["format_version"], file.attrs["seed"], file.attrs["replications"]) == (1, 1, 60)
        assert all(file.attrs[name] for name in ("revision", "blas", "hdf5", "mpi", "kernels", "compiler"))
    assert '"ccemg"' in run("h5dump", "-d", "/summary/estimator", mixed).stdout


def test_a_design_without_noise_has_no_error(tmp_path):
    text = ("[dgp d]\nbeta = 0.1\nunit.a = normal(0, 1)\nx1 = normal(0, 1)\nu = a\n"
            "[experiment e]\ndgp = d\nN = 9\nT = 30\nse = cluster\nestimators = scce")
    cell = long_table(run_study(tmp_path, text, "--replications", 20)).iloc[0]
    assert (cell.bias, cell.rmse, cell.failed, cell.failed_cluster) == (0, 0, 0, 20)


def test_a_dry_run_lists_cells_and_writes_nothing(tmp_path):
    listed = engine(ROOT / "configs" / "e1g.ini", "--dry-run", cwd=tmp_path).stdout
    rows = [line.split() for line in listed.splitlines()]
    assert ["E1.G", "J=4*floor(T^(1/4))", "SCCE", "20", "300", "16", "58"] in [row[:7] for row in rows]
    assert listed.count("not identified") == 15 and " MB" in listed
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_terminal_gets_a_bar_and_a_log_does_not(tmp_path, ranks):
    config = write_config(tmp_path, "[run]\nreplications = 100000000\n[experiment e]\nN = 90\nT = 90")
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(engine_command(config, "--time-limit", "0:00:30", ranks=ranks), stderr=theirs,
                          stdin=subprocess.DEVNULL, cwd=tmp_path, env={**os.environ, "TERM": "xterm"}) as process:
        while b"ETA" not in shown and select.select([ours], [], [], 30)[0]:
            shown += os.read(ours, 1 << 16)
        process.send_signal(signal.SIGUSR1)
    os.close(ours)
    os.close(theirs)
    assert b"\r[..." in shown and b"ETA" in shown
    with Job(config, ranks=ranks, env={"TERM": "xterm"}) as job:
        assert job.wait_for(job.journal, 2000)
        time.sleep(0.5)  # a bar is due after 0.2 s
        job.process.send_signal(signal.SIGUSR1)
        assert b"\r" not in job.process.stderr.buffer.read() and job.process.wait() == 75


def test_help_and_version():
    assert "--shard" in engine("--help").stdout and "compare" in scce("--help").stdout
    assert engine("--version", ranks=2).stdout.count("scce_mc 1.") == 1
    assert "did you mean '--seed'" in engine("a.ini", "--sed", 1, status=2).stderr
    assert "did you mean 'table'" in scce("tabel", status=2).stderr
