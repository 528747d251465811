"""The installed Python and R packages against `scce fit`. tests/system/packages.sh runs this."""

import io
import os
import pickle
import re
import signal
import subprocess
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scce
from fit_support import fit
from scipy import stats
from support import BIN, DATA, ROOT, engine, long_table, replay, run, run_study, stored

HOME = Path(os.environ["SCCE_PACKAGES"])
ESTIMATORS = re.search(r"--estimators LIST +any of: (.*) \(", run(BIN / "scce", "fit", "--help").stdout)[1].split(", ")
PANEL = replay(ROOT / "configs" / "e1.ini", 50, 50).query("unit <= 30 and time <= 32").reset_index(drop=True)
MODEL = {"y": "y", "x": ["x1", "x2"], "unit": "unit", "time": "time"}
pytestmark = pytest.mark.filterwarnings("ignore::scce.ScceWarning")


def command(language, script, source="built"):
    if language == "python":
        return [HOME / source / "bin" / "python", "-c", script]
    return ["env", f"R_LIBS={HOME / source / 'R'}", "LANG=C.UTF-8", "Rscript", "-e", script]


def read(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def from_r(script, **settings):
    """The data frame that the script ends with, to the last bit."""
    printed = run(*command("r", f"""found <- local({{ {script} }})
        found[] <- lapply(found, function(v) if (is.double(v)) sprintf("%.17g", v) else v)
        write.csv(found, row.names = FALSE)"""), **settings).stdout
    return read(printed)


@pytest.mark.parametrize("source", ["built", "git"])
@pytest.mark.parametrize("language", ["python", "r"])
@pytest.mark.parametrize("page", ["README.md", "docs/packages.md"])
def test_the_manuals_lines(page, language, source, tmp_path):
    houses = PANEL.assign(state=PANEL.unit, year=PANEL.time + 1970, price=np.exp(PANEL.y), income=np.exp(PANEL.x1))
    houses.to_csv(tmp_path / "houses.csv")
    engine(ROOT / "configs" / "e1.ini", "--replications", 2, cwd=tmp_path)
    start = {"python": "import pandas; houses = pandas.read_csv('houses.csv')\n",
             "r": "houses <- read.csv('houses.csv')\n"}
    lines = "".join(re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL))
    assert "log(income)" in run(*command(language, start[language] + lines, source), cwd=tmp_path).stdout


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
                                               balanced = name %in% c("ife", "gfe")))
            data.frame(name, value = c(coef(fit), sqrt(diag(vcov(fit))), confint(fit), nobs(fit), residuals(fit)))
        }}))""", cwd=tmp_path)
    for name in ESTIMATORS:
        only_complete = name in ("ife", "gfe")
        printed = read(fit(tmp_path / "panel.csv", "--estimators", name, "--se", "two_way", "--format", "csv",
                           "--residuals", tmp_path / "e.csv", *["--balanced"] * only_complete).stdout)
        residuals = table.merge(read((tmp_path / "e.csv").read_text()), how="left")[name]
        expected = np.r_[printed.estimate, printed.se, printed.ci_low, printed.ci_high, printed.observations[0],
                         residuals]
        found = scce.fit(table, **MODEL, estimator=name, se="two_way", balanced=only_complete)
        np.testing.assert_array_equal(
            np.r_[found.params, found.bse, found.conf_int().T.values.ravel(), found.nobs, found.resid], expected)
        np.testing.assert_array_equal(in_r.value[in_r.name == name], expected)


def test_the_habits_of_statsmodels():
    indexed = PANEL.set_index(["unit", "time"]).sample(frac=1, random_state=2)
    found = scce.fit(indexed, "y", "x1, lag(x2)", estimator=["ccep", "ccemg"])
    assert found.resid.index.equals(indexed.index)
    assert found.resid.isna().equals(pd.Series(indexed.index.get_level_values("time") == 1, indexed.index))
    assert found.params.equals(scce.fit(indexed.rename_axis([None, None]), "y", ["x1", "lag(x2)"],
                                        estimator="ccep").params)
    np.testing.assert_allclose(found.pvalues, 2 * stats.t.sf(abs(found.params / found.bse), 29), rtol=1e-10)
    np.testing.assert_allclose(found.conf_int(0.1).upper, found.params + stats.t.ppf(0.95, 29) * found.bse)
    np.testing.assert_allclose(np.diag(found.cov_params()), found.bse**2)
    assert list(found.estimates.estimator) == ["ccep", "ccep", "ccemg", "ccemg"]
    assert "CCEMG" in str(pickle.loads(pickle.dumps(found)).summary()) and r"\toprule" in found.summary().as_latex()


MONTHS = pd.date_range("2001-01-01", periods=33, freq="MS")[PANEL.time]


@pytest.mark.parametrize("change", [
    {"time": MONTHS}, {"time": MONTHS.tz_localize("Asia/Tehran")}, {"time": MONTHS.to_period("M")},
    {"time": MONTHS.date},
    {"time": pd.period_range("2001", periods=33, freq="W")[PANEL.time]}, {"time": PANEL.time.astype("category")},
    {"unit": PANEL.unit + 2**60}, {"unit": PANEL.unit.map("é{:02}".format).astype("string")},
    {"x1": PANEL.x1.astype(object), "x2": PANEL.x2.astype("Float64"), "other": [[1]] * len(PANEL)},
    {"time": pd.Series(MONTHS.tz_localize("Asia/Tehran").to_pydatetime(), dtype=object)},
], ids=range(10))
@pytest.mark.filterwarnings("error::FutureWarning")
def test_kinds_of_columns(change):
    assert scce.fit(PANEL.assign(**change), **MODEL,
                    diff=True).params.equals(scce.fit(PANEL, **MODEL, diff=True).params)


@pytest.mark.parametrize("column, kind", [("x1", "Float64"), ("x1", object), ("unit", "Int64"), ("time", "category")])
def test_missing_values(column, kind):
    table = PANEL.astype({column: kind})
    table.loc[7, column] = None
    found = scce.fit(table, **MODEL)
    assert found.params.equals(scce.fit(PANEL.drop(7), **MODEL).params) and list(found.resid.isna()).index(True) == 7


@pytest.mark.parametrize("table, options, cause", [
    (PANEL, {"x": "x3"}, "no column is named 'x3'; the columns are 'unit', 'time', 'y', 'x1', 'x2'"),
    (PANEL, {"knts": 2}, "unknown option 'knts'"), (PANEL, {"unit": None}, "--unit COLUMN is needed"),
    (PANEL[:0], {}, "no rows"), (pd.DataFrame(), {}, "no column"), (PANEL.assign(y=np.inf), {}, "is infinite"),
    (PANEL.assign(y=1j), {}, "not a finite number"), (PANEL.assign(y=[[1]] * len(PANEL)), {}, "not a finite number"),
    (PANEL.assign(unit="a\0b"), {}, "zero byte"), (PANEL.assign(y="\ud800é" * 60), {}, "not a finite number"),
    (pd.concat([PANEL, PANEL.y], axis=1), {}, "both named 'y'"), (PANEL, {"knots": 40}, "T = 32 is too small"),
], ids=range(12))
def test_errors(table, options, cause):
    with pytest.raises(scce.ScceError, match=cause):
        scce.fit(table, **{**MODEL, **options})


def test_warnings():
    with pytest.warns(scce.ScceWarning, match="'x1' is -999 in 1 row") as caught:
        scce.fit(PANEL.assign(x1=PANEL.x1.mask(PANEL.index == 3, -999)), **MODEL)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert scce.fit(PANEL, **MODEL, where="time > 2", missing=[-999, -9]).nobs == 900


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


@pytest.mark.parametrize("language, script", [
    ("python", """for n in (1000, 10000):
    for k in range(n):
        try: scce.fit(d, 'y', 'x1' if k % 10 else 'log(x1)', estimator='ccep')
        except scce.ScceError: pass
    print(open('/proc/self/statm').read().split()[1])"""),
    ("r", """for (n in c(1000, 10000)) {
    for (k in 1:n) try(scce(if (k %% 10) y ~ x1 else y ~ log(x1), d, estimator = 'ccep'), silent = TRUE)
    gc(); cat(scan('/proc/self/statm', quiet = TRUE)[2], '') }"""),
], ids=["python", "r"])
def test_ten_thousand_fits_leak_nothing(language, script, tmp_path):
    """One of libscce's objects that was kept each time would add over 20 MB."""
    PANEL.query("unit < 8 and time < 16").to_csv(tmp_path / "panel.csv", index=False)
    before, after = map(int, run(*command(language, START[language] + script), cwd=tmp_path).stdout.split())
    assert (after - before) * os.sysconf("SC_PAGESIZE") < 4 << 20


STUDY = """[run]
replications = 7
[experiment é]
N = 12
T = 20, 30
estimators = scce, ccemg
se = cluster, two_way
tests = score
"""


@pytest.mark.parametrize("reader", ["h5py", "rhdf5", "hdf5r"])
def test_read_results(reader, tmp_path):
    def load(path, single=False):
        if reader == "h5py":
            return scce.read_results(path, single)
        return from_r(f'scce::read_results("{path}", {str(single).upper()}, "{reader}")')

    whole, shard = run_study(tmp_path, STUDY), run_study(tmp_path, STUDY, "--shard", "2/3", name="shard")
    table, printed, single = load(whole), long_table(whole), load(whole, True)
    assert list(table) == list(printed) and set(table.experiment) == {"é"}
    np.testing.assert_array_equal(table.rmse, printed.rmse)
    means = single.assign(bias=single.estimate - single.beta, length=single.ci_high_two_way - single.ci_low_two_way,
                          reject=(1.0 * (single.score_p < 0.05)).where(single.score.notna())).groupby("row").mean(
                              numeric_only=True)
    np.testing.assert_allclose(means[["bias", "length", "reject"]], table[["bias", "length_two_way", "reject_score"]])
    np.testing.assert_array_equal(load(shard, True).estimate, single.estimate[single.replication.isin([2, 5])])
    old = next((DATA / "format1").glob("*.h5"))
    np.testing.assert_array_equal(load(old).bias, stored(old)[0].bias)

    brief = run_study(tmp_path, STUDY.replace("= 7", "= 7\nkeep = summaries"), name="brief")
    for path, cause in ((brief, "no single replications"), (tmp_path / "study.ini", "not a results file")):
        with pytest.raises((scce.ScceError, AssertionError), match=cause):
            load(path, True)
