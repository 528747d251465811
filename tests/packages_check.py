"""The installed Python and R packages against `scce fit` and the manual."""

import re
import shutil
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
import scce
from fit_support import CASES, fit
from packages_support import MODEL, PANEL, command, from_r, read
from support import BIN, ROOT, engine, run

ESTIMATORS = re.search(r"--estimators LIST +any of: (.*) \(", run(BIN / "scce", "fit", "--help").stdout)[1].split(", ")
pytestmark = pytest.mark.filterwarnings("ignore::scce.ScceWarning")


@pytest.mark.parametrize("source", ["built", "git"])
@pytest.mark.parametrize("language", ["python", "r"])
@pytest.mark.parametrize("page", ["README.md", "docs/packages.md"])
def test_the_manuals_lines(page, language, source, tmp_path):
    houses = PANEL.assign(state=PANEL.unit, year=PANEL.time + 1970, price=np.exp(PANEL.y), income=np.exp(PANEL.x1))
    houses.to_csv(tmp_path / "houses.csv")
    engine(ROOT / "configs" / "e1.ini", "--replications", 2, cwd=tmp_path)
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    start = {"python": "import pandas; houses = pandas.read_csv('houses.csv')\n",
             "r": "houses <- read.csv('houses.csv')\n"}
    lines = "".join(re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL))
    assert "log(income)" in run(*command(language, start[language] + lines, source), cwd=tmp_path).stdout


def test_an_editable_install_follows_its_source():
    assert run(*command("python", "import scce; print(scce.edited, scce.fit.__name__)", "editable")).stdout == "1 fit\n"


def test_the_versions_agree():
    in_r = run(*command("r", "cat(format(packageVersion('scce')))")).stdout
    assert scce.__version__ == in_r == run(BIN / "scce", "--version").stdout.split()[1]


@pytest.mark.parametrize("balanced", [True, False])
def test_every_estimator_gives_the_commands_numbers(balanced, tmp_path):
    table = PANEL.sample(frac=1 if balanced else 0.99, random_state=1).reset_index(drop=True)
    table.to_csv(tmp_path / "panel.csv")
    table.apply(lambda column: column.astype(float).map(float.hex)).to_csv(tmp_path / "exact.csv")
    in_r = from_r(f"""d <- read.csv("exact.csv")
        do.call(rbind, lapply(c("{'","'.join(ESTIMATORS)}"), function(name) {{
            fit <- suppressWarnings(scce::scce(y ~ x1 + x2, d, c("unit", "time"), name, se = "two_way",
                                               balanced = name == "gfe"))
            data.frame(name, value = c(coef(fit), sqrt(diag(vcov(fit))), confint(fit), nobs(fit), residuals(fit)))
        }}))""", cwd=tmp_path)
    for name in ESTIMATORS:
        only_complete = name == "gfe"
        printed = read(fit(tmp_path / "panel.csv", "--estimators", name, "--se", "two_way", "--format", "csv",
                           "--residuals", tmp_path / "e.csv", *["--balanced"] * only_complete).stdout)
        residuals = table.merge(read((tmp_path / "e.csv").read_text()), how="left")[name]
        expected = np.r_[printed.estimate, printed.se, printed.ci_low, printed.ci_high, printed.observations[0],
                         residuals]
        found = scce.fit(table, **MODEL, estimator=name, se="two_way", balanced=only_complete)
        np.testing.assert_array_equal(
            np.r_[found.params, found.bse, found.conf_int().T.values.ravel(), found.nobs, found.resid], expected)
        np.testing.assert_array_equal(in_r.value[in_r.name == name], expected)


START = {
    "python": "import scce, pandas; d = pandas.read_csv('panel.csv').set_index(['unit', 'time'])\n",
    "r": "library(scce); d <- read.csv('panel.csv')\n"}


@pytest.mark.parametrize("language, script", [
    ("python", """print(flush=True)
try: scce.fit(d, 'y', 'x1', estimator='ife', se='bootstrap', resamples=10**6)
except KeyboardInterrupt: print('stopped', scce.fit(d, 'y', 'x1').nobs)"""),
    ("r", """cat('\\n'); flush(stdout())
tryCatch(scce(y ~ x1, d, estimator = 'ife', se = 'bootstrap', resamples = 1e6),
         interrupt = function(e) cat('stopped', nobs(scce(y ~ x1, d))))"""),
], ids=["python", "r"])
def test_a_bootstrap_can_be_interrupted(language, script, tmp_path):
    PANEL.to_csv(tmp_path / "panel.csv", index=False)
    with subprocess.Popen(command(language, START[language] + script), cwd=tmp_path, stdout=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        try:
            child.stdout.readline()
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0].split() == ["stopped", "960"]
        finally:
            child.kill()


HEAP_IN_USE = """#include <malloc.h>
void in_use(double *bytes) { struct mallinfo2 heap = mallinfo2(); *bytes = heap.uordblks + heap.hblkhd; }"""


@pytest.mark.parametrize("language, script", [
    ("python", """import ctypes, gc
heap, found = ctypes.CDLL('./heap.so'), ctypes.c_double()
for n in (100, 500):
    for k in range(n):
        try: scce.fit(d, 'y', 'x1' if k % 10 else 'log(x1)', estimator='ccep')
        except scce.ScceError: pass
    gc.collect(); heap.in_use(ctypes.byref(found)); print(found.value)"""),
    ("r", """dyn.load('heap.so')
for (n in c(100, 500)) {
    for (k in 1:n) try(scce(if (k %% 10) y ~ x1 else y ~ log(x1), d, estimator = 'ccep'), silent = TRUE)
    for (k in 1:3) gc()
    cat(.C('in_use', 0)[[1]], '') }"""),
], ids=["python", "r"])
def test_fits_leak_nothing(language, script, tmp_path):
    """Any of libscce's objects that was kept would add over 4,000 bytes to a fit."""
    PANEL.query("unit < 8 and time < 16").to_csv(tmp_path / "panel.csv", index=False)
    run("cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "heap.so", input=HEAP_IN_USE)
    printed = run(*command(language, START[language] + script), cwd=tmp_path, env={"PYTHONMALLOC": "malloc"}).stdout
    before, after = map(float, printed.split())
    assert (after - before) / 500 < 400


@pytest.mark.parametrize("language, script", [
    ("python", "scce.fit(d, 'y', 'x')"), ("r", "invisible(scce(y ~ x, d))")], ids=["python", "r"])
def test_units_that_are_left_out_are_warned_of(language, script, tmp_path):
    pd.read_csv(CASES / "short_units.csv").rename(columns={"id": "unit", "year": "time"}).to_csv(
        tmp_path / "panel.csv", index=False)
    said = run(*command(language, START[language] + script), cwd=tmp_path).stderr
    assert "Warning" in said and re.search("le(ft|aves) out", said)


def test_a_fit_has_the_options_and_the_tables_of_ife_and_gfe(tmp_path):
    PANEL.to_csv(tmp_path / "panel.csv", index=False)
    PANEL.apply(lambda column: column.astype(float).map(float.hex)).to_csv(tmp_path / "exact.csv")
    flags = {"factors": "--factor-series", "loadings": "--loadings", "groups": "--groups"}
    printed = fit(tmp_path / "panel.csv", "--estimators", "ife,gfe", "--factors", "er", "--starts", 2,
                  "--bias-correction", "--bias-window", 1, "--format", "csv",
                  *(f"{flag}={tmp_path / name}" for name, flag in flags.items())).stdout
    found = scce.fit(PANEL, **MODEL, estimator=["ife", "gfe"], factors="er", starts=2, bias_correction=True,
                     bias_window=1)
    run(*command("r", """fit <- scce::scce(y ~ x1 + x2, read.csv("exact.csv"), c("unit", "time"), c("ife", "gfe"),
                                           factors = "er", starts = 2, bias_correction = TRUE, bias_window = 1)
        stopifnot(is.numeric(c(fit$factors$time, fit$loadings$unit, fit$groups$unit, fit$groups$time)))
        for (name in c("estimates", "factors", "loadings", "groups")) write.csv(fit[[name]], paste0(name, ".csv"))
        """), cwd=tmp_path)
    assert found.groups.unit.dtype == "Int64" and found.factors.time.dtype == np.int64
    for name in ("estimates", *flags):
        expected = read(printed)[["estimate", "se"]] if name == "estimates" else read((tmp_path / name).read_text())
        assert len(expected) >= 4
        np.testing.assert_array_equal(getattr(found, name)[list(expected)].astype(float), expected)
        np.testing.assert_allclose(pd.read_csv(tmp_path / f"{name}.csv")[list(expected)], expected, rtol=1e-13)


def test_diagnose_and_further_tests_give_the_commands_numbers(tmp_path):
    table = PANEL.assign(x2=PANEL.x2.mask(PANEL.index % 41 == 0)).round(6)
    table.to_csv(tmp_path / "panel.csv", index=False)
    flags = ["--lags", 2, "--trend", "--null-draws", 99, "--format", "csv"]
    printed = read(run(BIN / "scce", "diagnose", tmp_path / "panel.csv", "--unit", "unit", "--time", "time",
                       "--variables", "y,exp(x1),x2", "--where", "time > 2", *flags).stdout)
    found = scce.diagnose(table.set_index(["unit", "time"]), ["y", "exp(x1)", table.x2.to_numpy()], where="time > 2",
                          lags=2, trend=True, null_draws=99)
    pd.testing.assert_frame_equal(found.table.replace("variables3", "x2"), printed, check_exact=True)
    assert "CIPS (p)" in repr(found) and "toprule" in found.summary().as_latex()
    in_r = from_r("""found <- scce::diagnose(~ y + exp(x1) + x2, read.csv("panel.csv"), c("unit", "time"), time > 2,
                                             lags = 2, trend = TRUE, null_draws = 99)
        stopifnot(any(grepl("CIPS (p)", capture.output(found), fixed = TRUE)), inherits(toLatex(found), "Latex"))
        as.data.frame(found)""", cwd=tmp_path)
    pd.testing.assert_frame_equal(in_r, printed, rtol=1e-9)

    tests = ["homogeneity", "cd_star", "cips"]
    printed = read(fit(tmp_path / "panel.csv", "--x", "x1", "--estimators", "scce", "--tests", ",".join(tests),
                       *flags).stdout)[tests]
    found = scce.fit(table, "y", "x1", "unit", "time", tests=tests, lags=2, trend=True, null_draws=99)
    np.testing.assert_array_equal(found.estimates[tests], printed)
    in_r = from_r("""generics::glance(scce::scce(y ~ x1, read.csv("panel.csv"), c("unit", "time"), lags = 2,
        trend = TRUE, null_draws = 99, tests = c("homogeneity", "cd_star", "cips")))""", cwd=tmp_path)
    np.testing.assert_allclose(in_r[tests], printed, rtol=1e-9)
    with pytest.raises(scce.ScceError, match="'knots' is no option of a diagnosis"):
        scce.diagnose(table, "y", "unit", "time", knots=2)
