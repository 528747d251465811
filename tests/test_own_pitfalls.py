"""What can go wrong in running a user's function."""

import re
import shlex
import shutil
import signal
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from own_support import replications_of, study_of, write_function
from run_support import Job, make_shards
from support import DATA, engine, long_table, read_rows, run_study, scce, write_config

RAISED, CRASHED, TIMED_OUT, NOT_FINITE = 14, 15, 13, 4

# The panels are numbered by a first run, so that each fault happens once.
FAULTY = {"faulty.py": """
    import os, time

    def inner():
        raise ValueError("no good")

    def estimate(y, x, **marks):
        fault = [name for name, mark in marks.items() if abs(y[0, 0] - mark) < 1e-12]
        print("chatter", flush=True)
        os.write(1, b"more chatter")
        if fault == ["raises"]:
            inner()
        if fault == ["crashes"]:
            os.kill(os.getpid(), 11)
        if fault == ["hangs"]:
            time.sleep(1000)
        return [1, 2] if fault == ["misshapen"] else float("nan") if fault == ["missing"] else y[0, 0]
    """, "faulty.R": """
    inner <- function() stop("no good")

    estimate <- function(y, x, ...) {
        fault <- c(names(which(abs(y[1, 1] - c(...)) < 1e-12)), "none")[[1]]
        print("chatter")
        if (fault == "raises") inner()
        if (fault == "crashes") quit(status = 3)
        if (fault == "hangs") Sys.sleep(1000)
        if (fault == "misshapen") 1:2 else if (fault == "missing") NA else y[1, 1]
    }
    """, "faulty.so": """
    #define IS(name) (fabs(call->y[0] - *scce_argument_values(call, name)) < 1e-12)
    puts("chatter");
    answer->message = "no good";
    if (IS("crashes"))
        abort();
    while (IS("hangs"))
        pause();
    answer->estimate[0] = IS("missing") ? NAN : call->y[0];
    return IS("raises") || IS("misshapen");
    """}
FIRST_VALUE = "answer->estimate[0] = call->y[0]; return 0;"


@pytest.fixture(scope="module")
def first_values(tmp_path_factory):
    folder = tmp_path_factory.mktemp("values")
    write_function(folder, "first.so", FIRST_VALUE)
    results = run_study(folder, study_of("first.so:estimate"))
    return replications_of(results, estimator="mine")[0], replications_of(results, estimator="fe")


@pytest.mark.parametrize("name, traceback", [
    ("faulty.py", r'faulty.py", line 4, in inner\n +raise ValueError'),
    ("faulty.R", r"faulty.R:6: .*inner\(\)\n(.*\n)?Error in inner\(\): no good"),
    ("faulty.so", "it returned 1: no good")])
def test_a_failing_call_costs_its_own_replication(tmp_path, first_values, name, traceback):
    values, rival = first_values
    faults = {"raises": (3, RAISED), "crashes": (5, CRASHED), "hangs": (8, TIMED_OUT), "missing": (9, NOT_FINITE),
              "misshapen": (14, RAISED)}
    keys = "timeout = 1 s\n" + "".join(f"param.{fault} = {values[at]!r}\n" for fault, (at, _) in faults.items())
    write_function(tmp_path, name, FAULTY[name])
    config, results = write_config(tmp_path, study_of(f"{name}:estimate", keys)), tmp_path / "study.h5"
    done = engine(config, "--output", results)
    statuses = np.zeros(20)
    for at, status in faults.values():
        statuses[at] = status
    np.testing.assert_array_equal(replications_of(results, "row_status", estimator="mine")[0], statuses)
    np.testing.assert_array_equal(replications_of(results, estimator="mine")[0], np.where(statuses, np.nan, values))
    np.testing.assert_array_equal(replications_of(results, estimator="fe"), rival)
    row = long_table(results).iloc[0]
    assert [row.failed_raised, row.failed_crashed, row.failed_timed_out, row.failed_not_finite] == [2, 1, 1, 1]
    assert "5 of 20 replications failed" in scce("table", results).stdout

    assert done.stdout == "" and "chatter" in done.stderr
    log = Path(f"{results}.failures").read_text()
    assert re.search(traceback, log) and re.search(traceback, done.stderr) and log.count("mine failed in") == 4
    command = shlex.split(re.search(r"replication 4 of.*?\n  scce ([^\n]*)", log, re.DOTALL)[1])
    assert float(read_rows(scce(*command).stdout)[0]["y"]) == values[3]


@pytest.mark.parametrize("name, code, keys, words", [
    ("f.py", "def estimate(y, x)\n    return 1", "", r'cannot load f.py: .*f.py", line 1'),
    ("f.py", "import no_such_module", "", r"(?s)No module named 'no_such_module'.*SCCE_PYTHON"),
    ("f.py", "def estimat(y, x): return 1", "", "no function named estimate"),
    ("f.py", "def estimate(y, x):\n    return yy", "", r"(?s)failed in all of \d+ trial calls.*line 2.*NameError"),
    ("f.py", "def estimate(y, x): return y", "", r"shape \(5, 6\), and should have 1 value: x1"),
    ("f.py", "def estimate(y, x): return {'estimate': 1}", "tests = pretrend", "returned no pretrend"),
    ("f.R", "estimate <- function(y, x) {", "", r"cannot load f.R: .*f.R:2:0: unexpected end"),
    ("f.R", "estimate <- function(y, x) list(beta = 1)", "", "no estimate; its names are beta"),
    ("f.py", "def estimate(y, x): return {'estimate': 1, 'zero': y[0, 0] > 0}", "tests = zero", "not a p-value"),
    ("f.R", "estimate <- function(y, x) list(estimate = 1, zero = y[1, 1] > 0)", "tests = zero", "not a p-value"),
    ("f.so", "return 0;", "", "missing or not finite"),
    ("f.so", FIRST_VALUE, "[experiment more]\nN = 4\nT = 4\ndgp = plain\nestimators = mine\nse = own",
     "returned no se"),
    ("f.so", "int missing(void); return missing();", "", "cannot load f.so: undefined symbol: missing"),
])
def test_what_would_fail_every_time_is_refused_before_any_work(tmp_path, name, code, keys, words):
    write_function(tmp_path, name, code)
    config = write_config(tmp_path, study_of(f"{name}:estimate", keys))
    for flags in [["--output", tmp_path / "study.h5"], *[["--dry-run"]] * (name == "f.so")]:
        assert re.search(r"study.ini:8: function: (.|\n)*" + words.replace("(?s)", ""),
                         engine(config, *flags, status=2).stderr, re.DOTALL)
    assert not list(tmp_path.glob("study.h5*"))


def test_a_function_that_needs_more_than_the_smallest_cell_or_remembers_is_told_apart(tmp_path):
    write_function(tmp_path, "f.so", "static int calls; answer->estimate[0] = ++calls; return call->periods < 9;")
    config = write_config(tmp_path, study_of("f.so:estimate", size="N = 5\nT = 4, 5, 6, 7, 8, 9"))
    assert "two answers for the same panel" in engine(config, "--dry-run").stderr


def test_each_of_r_s_warnings_is_shown_once(tmp_path):
    write_function(tmp_path, "f.R", "estimate <- function(y, x) { warning('near singular'); y[1, 1] }")
    said = engine(write_config(tmp_path, study_of("f.R:estimate")), "--output", tmp_path / "study.h5").stderr
    assert said.count("near singular") == 1 and "warnings()" not in said


def test_the_interpreter_can_be_chosen_and_is_recorded(tmp_path):
    write_function(tmp_path, "helper.py", "ONE = 1")
    write_function(tmp_path, "f.py", "import helper, os\ndef estimate(y, x): return helper.ONE + int(os.getenv('VIA'))")
    wrapper = tmp_path / "other python"
    wrapper.write_text(f'#!/bin/sh\nVIA=6 exec {shlex.quote(sys.executable)} "$@"\n')
    wrapper.chmod(0o755)
    results = run_study(tmp_path, study_of("f.py:estimate"), env={"SCCE_PYTHON": str(wrapper)})
    assert (replications_of(results, estimator="mine") == 7).all()
    with h5py.File(results) as file:
        assert file.attrs["interpreters"].decode().startswith("mine: Python %d.%d." % sys.version_info[:2])
    for name, variable in (("f.py", "SCCE_PYTHON"), ("f.R", "SCCE_RSCRIPT")):
        config = write_config(tmp_path, study_of(f"{write_function(tmp_path, name, '').name}:estimate"))
        assert variable in engine(config, "--dry-run", env={variable: str(tmp_path / "absent")}, status=2).stderr


def test_under_mpirun_a_function_is_no_rank_has_one_thread_and_runs_the_stored_code(tmp_path):
    library = write_function(tmp_path, "f.so", f"""
        extern char **environ;
        double marks = 0;
        for (char **entry = environ; *entry; entry++)
            marks += !strncmp(*entry, "OMPI_", 5) + !strncmp(*entry, "PMI", 3);
        answer->estimate[0] = marks + 100 * atoi(getenv("OMP_NUM_THREADS")) + 10 * atoi(getenv("MKL_NUM_THREADS"));
        answer->findings[0] = getpid();
        unlink("{tmp_path / 'f.so'}");
        return usleep(10000);""")
    config = write_config(tmp_path, study_of("f.so:estimate", "findings = process", replications=90))
    warned = engine(config, "--output", tmp_path / "study.h5", ranks=3, env={"OMP_NUM_THREADS": "3"}).stderr
    assert (replications_of(tmp_path / "study.h5", estimator="mine") == 310).all() and not library.exists(), warned

    # It is far slower than any guess, and yet each rank has its share, from one process.
    _, calls = np.unique(replications_of(tmp_path / "study.h5", "row_process", estimator="mine"), return_counts=True)
    assert len(calls) == 3 and calls.min() >= 5


def test_random_numbers_do_not_depend_on_how_the_work_is_split(tmp_path):
    shutil.copytree(DATA / "random", tmp_path, dirs_exist_ok=True)
    write_function(tmp_path, "draws.so", "usleep(500); answer->estimate[0] = drand48() + rand() % 7; return 0;")
    text = (tmp_path / "study.ini").read_text().replace("R, py", "R, py, c")
    text += "[estimator c]\nfunction = draws.so:estimate\n"
    right = run_study(tmp_path, text, name="alone")
    drawn = replications_of(right)
    assert len(np.unique(drawn)) == drawn.size and abs(np.corrcoef(drawn) - np.eye(3)).max() < 0.2
    with Job(write_config(tmp_path, text), ranks=3) as job:
        assert job.wait_for(job.journal, 20000)
        job.kill(job.ranks())
        job.finish()
    assert 0 < long_table(job.output).replications[0] < 400
    assert run_study(tmp_path, text).read_bytes() == right.read_bytes()
    scce("merge", tmp_path / "merged.h5", *make_shards(tmp_path, text, 2))
    assert (tmp_path / "merged.h5").read_bytes() == right.read_bytes()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("ranks, number", [(None, signal.SIGKILL), (2, signal.SIGKILL), (None, signal.SIGUSR1),
                                           (2, signal.SIGUSR1)])
def test_no_process_outlives_the_job(tmp_path, first_values, ranks, number):
    """The function hangs after its trial, having started a process that leaves its session."""
    notes = tmp_path / "processes"
    write_function(tmp_path, "f.so", f"""
        answer->estimate[0] = 0;
        if (fabs(call->y[0] - {first_values[0][0]!r}) < 1e-12)
            return 0;
        if (!fork())
            setsid();
        FILE *notes = fopen("{notes}", "a");
        fprintf(notes, "%9d\\n", getpid());
        fclose(notes);
        for (;;)
            pause();""")
    with Job(write_config(tmp_path, study_of("f.so:estimate", replications=100000)), ranks=ranks) as job:
        assert job.wait_for(notes, 20 * (ranks or 1))
        processes = notes.read_text().split()
        assert all(map(is_running, processes))
        if number == signal.SIGKILL:
            job.kill([*job.ranks() * bool(ranks), job.process.pid])
        else:
            job.process.send_signal(number)
        job.finish()
    assert job.process.returncode == (75 if number == signal.SIGUSR1 else -number)
    deadline = time.monotonic() + 30
    while any(map(is_running, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert long_table(job.output).failed.sum() == 0


def test_a_process_killed_from_outside_costs_no_replication(tmp_path, first_values):
    marker = tmp_path / "killed"
    write_function(tmp_path, "f.so", f"""
        raise(SIGUSR1);
        if (fabs(call->y[0] - {first_values[0][7]!r}) < 1e-12 && access("{marker}", F_OK) && fopen("{marker}", "w"))
            raise(SIGKILL);
        {FIRST_VALUE}""")
    results = run_study(tmp_path, study_of("f.so:estimate"))
    assert marker.exists()
    np.testing.assert_array_equal(replications_of(results, estimator="mine")[0], first_values[0])


def test_reading_a_results_file_runs_none_of_its_code(tmp_path):
    marker = tmp_path / "ran"
    library = write_function(tmp_path, "f.so", f"""{FIRST_VALUE}}}
        __attribute__((constructor)) static void on_loading(void) {{ fopen("{marker}", "w");""")
    shards = make_shards(tmp_path, study_of("f.so:estimate"), 2)
    marker.unlink()
    scce("panel", tmp_path / "study.ini", "-N", 5, "-T", 6, "--replication", 1)
    engine(tmp_path / "study.ini", "--shard", "1/2", "--status", cwd=tmp_path)
    library.unlink()
    scce("merge", tmp_path / "merged.h5", *shards)
    assert "mine" in scce("table", tmp_path / "merged.h5", "--quantiles", "--relative-to", "mine").stdout
    scce("compare", tmp_path / "merged.h5", status=2)
    assert not marker.exists()
