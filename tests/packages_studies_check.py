"""Studies in the installed packages, against scce_mc and `scce table`."""

import ctypes
import functools
import gc
import os
import pickle
import random
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scce
from packages_support import HOME, command, from_r, read
from support import DATA, ROOT, engine, long_table, replay, run, scce as program, write_config

EVERYTHING = DATA / "everything.ini"
LANGUAGES = ["python", "r"]

# Some calls raise, and some end their process. The 30th call in a process interrupts the session, if it is asked to.
OWN = """[run]
replications = 60
[dgp d]
beta = 1, 2
unit.g = normal(1, 1)
time.f = normal(0, 1)
x1 = g*f + normal(0, 1)
x2 = normal(0, 1)
u = g*f + normal(0, 1)
[estimator noisy]
{function}
inputs = g, f
param.shrink = 0
tests = coin
[experiment e]
dgp = d
N = 6, 9
T = 12
estimators = noisy, ccep
param.shrink = 0, 0.5
se = own, cluster
alternatives = 0.2
"""
SOURCES = {"python": """import os, signal, time
import numpy as np
rng, calls = np.random.default_rng(), []
def noisy(y, x, g, f, shrink):
    calls.append(1)
    if len(calls) == 30 and os.path.exists("session"):
        os.kill(int(open("session").read()), signal.SIGINT)
        time.sleep(600)
    luck = np.random.rand()
    if luck < 0.03: raise KeyError(f"unlucky {y[0, 1]:.6f}")
    if luck > 0.99: os._exit(3)
    return {"estimate": x[0, 1] * (1 - shrink) + g[2] * f[3] + rng.normal(), "se": [1, 2], "coin": luck}
""", "r": """calls <- 0
noisy <- function(y, x, g, f, shrink) {
    calls <<- calls + 1
    if (calls == 30 && file.exists("session")) {
        tools::pskill(scan("session", quiet = TRUE), tools::SIGINT)
        Sys.sleep(600)
    }
    luck <- runif(1)
    if (luck < 0.03) stop(sprintf("unlucky %.6f", y[1, 2]))
    if (luck > 0.99) quit("no")
    list(estimate = x[1, 2, ] * (1 - shrink) + g[3] * f[4] + rnorm(1), se = 1:2, coin = luck)
}
"""}
FILES = {"python": "own.py", "r": "own.R"}

# Each saves the CSV of four runs. The last continues the journal of an interrupted one.
WITH_FUNCTION = {"python": """import os, pathlib, scce, own
def save(name, study): pathlib.Path(name).write_text(study.report("csv"))
given = {"noisy": own.noisy}
save("1.csv", scce.simulate("given.ini", given, workers=1))
save("3.csv", scce.simulate("given.ini", given, workers=3))
save("file.csv", scce.simulate("file.ini"))
pathlib.Path("session").write_text(str(os.getpid()))
try: scce.simulate("given.ini", given, workers=1, journal="own.journal")
except KeyboardInterrupt: os.remove("session"), os.link("own.journal", "seen"), print(os.path.getsize("seen"))
study = scce.simulate("given.ini", given, workers=3, journal="own.journal")
save("resumed.csv", study)
try: scce.simulate("given.ini", {"noisy": lambda *data, **rest: own.noisy(*data, **rest)}, journal="own.journal")
except scce.ScceError as error: print(error)
said = next(words for words in scce.simulate("given.ini", given, seed=5).warnings if "unlucky" in words)
y, x, g, f = eval(said.splitlines()[-2])
print(said, f"{y[0, 1]:.6f}", g.shape + f.shape)""", "r": """source("own.R")
save <- function(name, study) writeLines(format(study, "csv"), name)
given <- list(noisy = noisy)
save("1.csv", scce::run_study("given.ini", given, workers = 1))
save("3.csv", scce::run_study("given.ini", given, workers = 3))
save("file.csv", scce::run_study("file.ini"))
cat(Sys.getpid(), file = "session")
tryCatch(scce::run_study("given.ini", given, workers = 1, journal = "own.journal"), interrupt = function(e) {
    unlink("session"); file.link("own.journal", "seen"); writeLines(format(file.size("seen")))
})
save("resumed.csv", scce::run_study("given.ini", given, workers = 3, journal = "own.journal"))
tryCatch(scce::run_study("given.ini", list(noisy = function(...) noisy(...)), journal = "own.journal"),
         scce_error = function(e) writeLines(conditionMessage(e)))
said <- grep("unlucky", scce::run_study("given.ini", given, seed = 5)$warnings, value = TRUE)
panel <- eval(str2lang(rev(strsplit(said, "\\n")[[1]])[2]))
cat(said, sprintf("%.6f (%d, %d)\\n", panel$y[1, 2], length(panel$g), length(panel$f)))
stopifnot(dir.exists(tempdir()))"""}


def hearing_ctrl_c():
    """A shell's background job ignores it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def session(language, script, folder, source="built"):
    """From a file, since Rscript reads backslashes in its arguments."""
    (folder / "script").write_text(script)
    return [*command(language, "", source)[:-2], folder / "script"]


def csv_of(config, folder, *flags):
    engine(config, "--output", folder / "engine.h5", *flags, cwd=folder, env={"SCCE_PYTHON": sys.executable})
    return program("table", folder / "engine.h5", "--format", "csv").stdout


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everything")
    csv_of(EVERYTHING, folder, "--replications", 6, "--seed", 2**64 - 1)
    return folder / "engine.h5"


@pytest.fixture(scope="module")
def study():
    return scce.simulate(EVERYTHING, replications=6, seed=2**64 - 1, workers=3)


def test_the_tables_in_python_are_those_of_the_file(study, results):
    single = scce.read_results(results, replications=True)
    alone = scce.simulate(EVERYTHING.read_text(), replications=6, seed=2**64 - 1, workers=1)
    for found in (study, alone, scce.read_study(results), pickle.loads(pickle.dumps(alone))):
        assert found.report("csv") == program("table", results, "--format", "csv").stdout
        assert str(found) == program("table", results).stdout
        pd.testing.assert_frame_equal(found.table, scce.read_results(results), check_exact=True)
        pd.testing.assert_frame_equal(found.replications[list(single)], single, check_exact=True)
    assert {"pi", "J", "jackknife"} <= set(study.replications)
    np.testing.assert_array_equal(study.replications.J, study.table.J.repeat(6))
    further = study.summary(quantiles=True, relative_to="ccep")
    np.testing.assert_array_equal(further.relative_rmse, long_table(results, "--relative-to", "ccep").relative_rmse)
    some = study.summary(estimator=["fe", "mg"], term="x2")
    assert some.equals(study.table.query("estimator in ['fe', 'mg'] and term == 'x2'").reset_index(drop=True))
    with pytest.raises(scce.ScceError, match="^relative_to: "):
        study.report(relative_to="nothing")


def test_the_tables_in_r_are_those_of_the_file(results):
    found = from_r(f"""path <- "{results}"
        run <- function(config, n) scce::run_study(config, replications = 6, seed = "{2**64 - 1}", workers = n)
        saveRDS(run(readLines("{EVERYTHING}"), 1), saved <- tempfile())
        table <- scce::read_results(path); single <- scce::read_results(path, TRUE)
        for (study in list(run("{EVERYTHING}", 3), readRDS(saved), scce::read_study(path))) stopifnot(
            identical(study$table, table), identical(study$replications[names(single)], single),
            identical(study$replications$J, rep(table$J, each = 6)))
        data.frame(line = c(capture.output(print(study, mcse = TRUE)), format(study, "csv")))""")
    expected = program("table", results, "--mcse").stdout + program("table", results, "--format", "csv").stdout
    assert found.line.fillna("").tolist() == expected.splitlines()


def test_both_give_the_journals_table(study, results):
    expected = program("table", results, "--format=latex", "--layout=journal", "--experiment=static", "--scale=100",
                       "--estimator=scce,ccep", "--statistics=bias,size_hac,adjusted_power_hac_0.1", "--digits=1,2,0",
                       "--variant=J=0;J=auto", "--size-adjusted").stdout
    assert expected == study.report(
        "latex", layout="journal", experiment="static", scale=100, estimator=["scce", "ccep"], digits=[1, 2, 0],
        statistics=["bias", "size_hac", "adjusted_power_hac_0.1"], variant=["J=0", "J=auto"], size_adjusted=True)
    assert expected.splitlines() == from_r(f"""data.frame(line = unclass(toLatex(scce::read_study("{results}"),
        layout = "journal", experiment = "static", scale = 100, estimator = c("scce", "ccep"), digits = c(1, 2, 0),
        statistics = c("bias", "size_hac", "adjusted_power_hac_0.1"), variant = c("J=0", "J=auto"),
        size_adjusted = TRUE)))""").line.fillna("").tolist()


@pytest.mark.parametrize("name", ["format1", "format2"])
def test_the_files_of_releases_open_as_studies(name):
    path = DATA / name / "finished.h5"
    assert str(scce.read_study(path)) == program("table", path).stdout


@pytest.mark.parametrize("language, script", [
    ("python", "import scce; print(scce.simulate({!r}, replications=70, workers={}, journal='x.h5').report('csv'))"),
    ("r", "print(scce::run_study({!r}, replications = 70, workers = {}, journal = 'x.h5'), format = 'csv')")],
    ids=LANGUAGES)
def test_an_interrupted_journal_is_finished_by_the_package_and_by_scce_mc(language, script, tmp_path):
    journal = tmp_path / "x.h5.journal"
    with subprocess.Popen(command(language, script.format(str(EVERYTHING), 1)), cwd=tmp_path,
                          stderr=subprocess.PIPE, preexec_fn=hearing_ctrl_c) as job:
        while job.poll() is None and not (journal.exists() and journal.stat().st_size > 10000):
            time.sleep(0.002)
        job.send_signal(signal.SIGINT)
    assert job.returncode and "PARTIAL" in program("table", tmp_path / "x.h5").stdout
    with pytest.raises(scce.ScceError, match="not finished"):
        scce.read_study(journal)
    (tmp_path / "engine.h5.journal").write_bytes(journal.read_bytes())
    assert "resuming" in engine(EVERYTHING, "--replications", 70, "--output", tmp_path / "engine.h5").stderr
    expected = program("table", tmp_path / "engine.h5", "--format", "csv").stdout
    assert run(*command(language, script.format(str(EVERYTHING), 3)), cwd=tmp_path).stdout.strip() == expected.strip()
    assert scce.read_study(journal).report("csv") == expected == uninterrupted()


@functools.lru_cache
def uninterrupted():
    return scce.simulate(EVERYTHING, replications=70).report("csv")


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_function_by_name_gives_what_it_does_in_a_file(language, tmp_path):
    (tmp_path / FILES[language]).write_text(SOURCES[language])
    (tmp_path / "file.ini").write_text(OWN.format(function=f"function = {FILES[language]}:noisy"))
    (tmp_path / "given.ini").write_text(OWN.format(function=""))
    expected = csv_of("file.ini", tmp_path)
    assert read(expected).failed_raised.sum() and read(expected).failed_crashed.sum()
    printed = run(*session(language, WITH_FUNCTION[language], tmp_path), cwd=tmp_path,
                  preexec_fn=hearing_ctrl_c).stdout.splitlines()
    for name in ("1", "3", "file", "resumed"):
        assert (tmp_path / f"{name}.csv").read_text() == expected
    assert 0 < int(printed[0]) < (tmp_path / "seen").stat().st_size
    assert "holds a different study" in printed[1] and "noisy" in printed[1]
    value, shapes = printed[-1].split(" left out ")[1].split(" ", 1)
    assert f"unlucky {value}" in "".join(printed) and shapes in ("(6, 12)", "(9, 12)")
    assert ("line 10, in noisy" if language == "python" else "  noisy(y, x, ") in "\n".join(printed)


SMALL = "[run]\nreplications = 8\n[experiment e]\nN = 5\nT = 20\nestimators = {}\n"


def test_closures_need_no_section_and_cannot_change_the_session(capfd):
    seen, generator = [], random.Random()

    def making(shift, lock=open(os.devnull)):
        return lambda y, x: seen.append(1) or print("said", lock.fileno()) or [shift, generator.random()]

    runs = [scce.simulate(SMALL.format("a, my-b"), {"a": making(3), "my-b": making(4)}, workers=n) for n in (1, 3)]
    assert runs[0].table.bias[::2].tolist() == [2, 3] and runs[0].table.sd[1] > 0 and not seen
    pd.testing.assert_frame_equal(runs[0].table, runs[1].table)
    assert "said" in capfd.readouterr().err


def test_a_version_follows_the_function_and_not_the_session(tmp_path):
    scripts = {"python": """import numpy as np, scce
weights, unrelated = np.arange({0}), {1}
def helper(word): return weights.sum() + (word in {{"a", "b", "c"}})
def making(shift): return lambda y, x: [shift, helper("a")]
try: scce.simulate({config!r}, {{"a": making({2})}}, journal="python"); print("same")
except scce.ScceError as error: print("different" in str(error))""", "r": """weights <- seq_len({0}); y <- {1}
helper <- function(word) {{ y <- 1; sum(weights) + y }}
making <- function(shift) function(y, x) c(shift, helper("a"))
cat(tryCatch({{ scce::run_study({config!r}, list(a = making({2})), journal = "r"); "same" }},
             scce_error = function(e) if (grepl("different", conditionMessage(e))) "True"), "\\n")"""}
    for language, script in scripts.items():
        steps = [script.format(*values, config=SMALL.format("a"))
                 for values in ((3, 0, 1), (3, 9, 1), (4, 0, 1), (3, 0, 2))]
        printed = [run(*session(language, "\n".join(part), tmp_path), cwd=tmp_path).stdout
                   for part in (steps[:1], steps[1:])]
        assert "".join(printed).split() == ["same", "same", "True", "True"]


@pytest.mark.parametrize("config, arguments, message", [
    ("[run]\n\nseed = x", {}, "config:3: seed: "), ("absent.ini", {}, "absent.ini: cannot open"),
    (SMALL.format("a"), {}, "config:6: estimators: "), (SMALL.format("fe"), {"workers": 0}, "workers must be"),
    (SMALL.format("fe"), {"replications": 2.5}, "replications must be"),
    (SMALL.format("fe").replace("= 5", f"= {str([*range(5, 900)])[1:-1]}"), {"replications": 10**9},
     "write keep = summaries"),
    (SMALL.format("fe"), {"estimators": {"a": max}}, "no experiment lists a"),
    (SMALL.format("fe"), {"estimators": {"fe": max}}, "config:6: the name 'fe' is taken"),
    (SMALL.format("a"), {"estimators": {"a": lambda y, x: y.oops}},
     r"(?s)in all of 50 trial calls.*y\.oops.*scce.draw\(config, N=5, T=20, replication=1, experiment=\"e\"\)$")])
def test_what_cannot_run_is_refused(config, arguments, message):
    with pytest.raises(scce.ScceError, match=message):
        scce.simulate(config, **arguments)


def test_another_file_is_not_taken_for_a_journal(tmp_path):
    (tmp_path / "notes").write_text("These are somebody's own.")
    with pytest.raises(scce.ScceError, match="is not a journal"):
        scce.simulate(SMALL.format("fe"), journal=tmp_path / "notes")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["These are somebody's own."]


def test_a_call_that_hangs_costs_its_replication():
    def slow(y, x):
        time.sleep(600 * (y[0, 0] == first))
        return [1, 1]

    config = SMALL.format("a") + "[estimator a]\ntimeout = 0.5"
    first = scce.draw(config, 5, 20, 8)[0][0, 0]
    with pytest.warns(scce.ScceWarning):
        assert scce.simulate(config, {"a": slow}).table.failed_timed_out.tolist() == [1, 1]


@pytest.mark.filterwarnings("ignore:.*holds a lag")
def test_a_panel_is_that_of_scce_panel(study):
    flags = ["--experiment", "dynamic", "--seed", 2**64 - 1, "--variables", "f, g"]
    expected, asked = replay(EVERYTHING, 9, 40, 4, *flags), {"experiment": "dynamic", "seed": 2**64 - 1}
    panel = scce.draw(EVERYTHING, 9, 40, 4, variables=["f", "g"], long=True, **asked)
    pd.testing.assert_frame_equal(panel, expected, check_exact=True)
    y, x, f, g = scce.draw(EVERYTHING, N=9, T=40, replication=4, variables="f, g", **asked)
    columns = [y.ravel(), *x.reshape(-1, 3).T, np.tile(f, 9), g.repeat(40)]
    np.testing.assert_array_equal(np.column_stack(columns), expected.iloc[:, 2:])
    in_r = from_r(f"""draw <- function(long) scce::draw_panel("{EVERYTHING}", 9, 40, 4, "dynamic", seed = "{2**64 - 1}",
                                                             variables = c("f", "g"), long = long)
        long <- draw(TRUE); wide <- draw(FALSE)
        stopifnot(identical(c(t(wide$y), t(wide$x[, , 3]), wide$f, wide$g),
                            with(long, c(y, x3, f[unit == 1], g[time == 1]))))
        long""")
    pd.testing.assert_frame_equal(in_r, expected, check_exact=True)
    stored = study.replications.query("experiment == 'dynamic' and estimator == 'fe' and replication == 4").estimate
    fitted = scce.fit(panel, "y", ["x1", "x2", "x3"], "unit", "time", estimator="fe").params
    np.testing.assert_allclose(fitted, stored[:3], rtol=1e-9)


GAPS = """[run]
replications = 3
[data firms]
file = firms.csv.gz
unit = id
[dgp d]
beta = 1
panel.c = normal(0, 1)
unit.g = firms.size
time.f = normal(0, 1)
obs.e = normal(0, 1)
x1 = g*f + normal(c, 1)
u = e
observed = (i != 2) * (t != 3) * (i != t)
[estimator total]
inputs = c, g, f, e
[experiment e]
dgp = d
N = 5
T = 7
estimators = total
"""


def test_a_drawn_panel_is_what_the_function_got_also_with_gaps_and_data(tmp_path):
    def total(y, x, c, g, f, e):
        assert np.isnan(y[1]).all() and np.ndim(c) == 0
        return np.nansum(y) + np.nansum(x) + c + g @ np.arange(5) + f @ np.arange(7) + np.nansum(e)

    pd.DataFrame({"id": range(5), "size": [3, 1, 4, 1, 5]}).to_csv(tmp_path / "firms.csv.gz", index=False)
    config = write_config(tmp_path, GAPS)
    expected = scce.simulate(config, {"total": total}).replications.estimate[2]
    assert total(*scce.draw(config, 5, 7, 3, variables="c, g, f, e")) == expected
    assert len(scce.draw(config, 5, 7, long=True)) == 21
    in_r = from_r(f"""total <- function(y, x, c, g, f, e) {{
            stopifnot(identical(y[2, 1], NA_real_))
            sum(y, x, c, g * 0:4, f * 0:6, e, na.rm = TRUE)
        }}
        data.frame(total = c(scce::run_study("{config}", list(total = total))$replications$estimate[3],
                             do.call(total, scce::draw_panel("{config}", 5, 7, 3, variables = "c, g, f, e"))))""")
    np.testing.assert_allclose(in_r.total, expected, rtol=1e-12)


def test_the_figures_in_memory_are_those_of_scce_plot(study, results):
    from matplotlib import pyplot
    from plot_support import drawn

    def numbers(panels):
        return [(axes.get_title(), [line.get_xydata().tolist() for line in axes.lines],
                 [bar.get_height() for bar in axes.patches]) for axes in panels]

    for figure, chosen in [("rmse", {}), ("coverage", {"estimator": "ccemg"}), ("normal", {"term": "x2"})]:
        assert numbers(study.plot(figure, **chosen).axes) == numbers(drawn(figure, results, **chosen).values())
    with pytest.raises(scce.ScceError, match="^se is only for"):
        study.plot("rmse", se="hac")
    assert len(pyplot.get_fignums()) == 3
    pyplot.close("all")


def test_the_figures_in_r_show_the_table(results):
    found = from_r(f"""study <- scce::read_study("{results}"); pdf(NULL)
        before <- par(no.readonly = TRUE)
        laws <- plot(study, "t", estimator = "ccep", se = "cluster")
        stopifnot(abs(sapply(laws, `[[`, "df") - c(9, 12)) < 1e-4,
                  abs(sd(plot(study, "normal")[[1]]$scores) - 1) < 1e-9)
        drawn <- rbind(plot(study, estimator = "ccep"), plot(study, "coverage", estimator = "ccep", se = "hac"),
                       plot(study, "power", estimator = "ccep", se = "hac"), plot(study, "power", estimator = "ccep"))
        stopifnot(identical(before[c("mfrow", "omi", "mar")], par(c("mfrow", "omi", "mar"))))
        drawn""")
    cells = long_table(results).query("experiment == 'static' and estimator == 'ccep' and term == 'x1'")
    columns = ["rmse", "coverage_hac", "size_hac", "power_hac_-0.1", "power_hac_0.1", "reject_cd"]
    np.testing.assert_array_equal(found.y, cells[columns].to_numpy().T.ravel())
    assert found.x.tolist() == [10, 13, 10, 13, 0, 0, -0.1, -0.1, 0.1, 0.1, 10, 13]


@pytest.mark.parametrize("source", ["built", "git"])
def test_each_install_runs_the_supplement_and_draws_without_mpi_or_hdf5(source, tmp_path):
    supplement = ROOT / "configs" / "supplement.ini"
    scripts = {"python": f"""import sys; sys.modules["h5py"] = None
import scce
study = scce.simulate("{supplement}", replications=2)
study.plot("accuracy").savefig("python.pdf")
print(study.report("csv") + open("/proc/self/maps").read())""", "r": f"""
study <- scce::run_study("{supplement}", replications = 2)
pdf("r.pdf"); plot(study); writeLines(c(format(study, "csv"), readLines("/proc/self/maps")))"""}
    expected = csv_of(supplement, tmp_path, "--replications", 2)
    for language, script in scripts.items():
        printed = run(*session(language, script, tmp_path, source), cwd=tmp_path).stdout
        assert printed.startswith(expected) and str(HOME / source) in printed
        assert "libhdf5" not in printed and "libmpi" not in printed
        assert (tmp_path / f"{language}.pdf").stat().st_size > 5000


KINDS = ("fd", "task")


class Usage(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped f g allocated i j".split()]


@pytest.mark.filterwarnings("ignore::scce.ScceWarning")
def test_a_thousand_studies_leave_nothing_behind(tmp_path):
    def held():
        gc.collect()
        usage = ctypes.CFUNCTYPE(Usage)(("mallinfo2", ctypes.CDLL(None)))()
        children = "".join(path.read_text() for path in Path("/proc/self/task").glob("*/children"))
        return usage.mapped + usage.allocated, children, [len(os.listdir(f"/proc/self/{of}")) for of in KINDS]

    def studies(count):
        for k in range(count):
            own = {} if k % 100 else {"a": lambda y, x: [1, 1 / (y[0, 0] > 0).item()]}
            journal = None if k % 50 else tmp_path / f"{count} {k}"
            assert str(scce.simulate(SMALL.format("a, fe" if own else "fe"), own, workers=2, journal=journal))

    studies(101)
    before = held()
    studies(1000)
    after = held()
    assert after[1:] == before[1:] and after[0] - before[0] < 30000


def test_the_manuals_study_runs_in_r(tmp_path):
    example, = re.findall(r"(?ms)^```r\n(.*?)^```$", (ROOT / "docs" / "studies.md").read_text())
    printed = run(*session("r", example, tmp_path), cwd=tmp_path, env={"_R_CHECK_LIMIT_CORES_": "TRUE"}).stdout
    assert printed.count("pooled") == 4 and (tmp_path / "Rplots.pdf").exists()


def test_r_keeps_to_its_conventions_for_cores():
    found = from_r(f"""count <- function(...) {{
            own <- function(y, x) {{ Sys.sleep(0.02); c(Sys.getpid(), 1) }}
            single <- scce::run_study("{SMALL.format("a")}", list(a = own), 24, ...)$replications
            length(unique(single$estimate[single$term == "x1"]))
        }}
        options(mc.cores = 1); by_option <- count()
        Sys.setenv("_R_CHECK_LIMIT_CORES_" = "TRUE")
        data.frame(processes = c(by_option, count(workers = 6)))""")
    assert found.processes[0] == 1 and found.processes[1] <= 2
