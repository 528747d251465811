"""What a user's function is given, and what becomes of its answer."""

import re
import shutil

import numpy as np
import pytest
from own_support import EXAMPLES, compile_library, replications_of, study_of, write_function
from scipy import stats
from support import engine, long_table, read_rows, replay, run_study, scce, write_config

TWINS = """
[run]
replications = 12
[estimator python]
function = ccep.py:estimate
[estimator r]
function = ccep.R:estimate
[estimator c]
function = libccep.so:estimate
[dgp three]
beta = 1, -2, 0.5
time.f = normal(0, 1)
unit.a = normal(1, 1)
x1 = 50 + a*f + normal(0, 1)
x2 = f + normal(0, 1)
x3 = 0.3*x2 + normal(0, 1)
u = a*f + normal(0, 1)
[experiment twins]
dgp = e2, three
N = 13
T = 9, 70
estimators = python, r, c, ccep
se = own, cluster, bootstrap
resamples = 5
level = 0.8
alternatives = 0.1
"""


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    folder = tmp_path_factory.mktemp("twins")
    for name in ("ccep.py", "ccep.R"):
        shutil.copy(EXAMPLES / name, folder)
    compile_library(folder / "libccep.so", EXAMPLES / "ccep.c")
    return run_study(folder, TWINS)


def test_ccep_as_a_function_is_the_built_in_one_in_each_language(twins):
    table = long_table(twins, "--relative-to", "ccep")
    theirs = table[table.estimator == "ccep"]
    assert 0 < theirs.coverage_cluster.mean() < 1 and (table.failed == 0).all()
    for name in ("python", "r", "c"):
        pairs = [("row_estimate", "row_estimate", 0)]
        pairs += [(own, built_in, k) for k in range(3)
                  for own, built_in in (("row_own", "row_cluster"), ("row_bootstrap", "row_bootstrap"))]
        for own, built_in, offset in pairs:
            np.testing.assert_allclose(replications_of(twins, own, offset, estimator=name),
                                       replications_of(twins, built_in, offset, estimator="ccep"), rtol=0, atol=1e-9)
        ours = table[table.estimator == name]
        for column in ("coverage_{}", "size_{}", "power_{}_0.1"):
            assert list(ours[column.format("own")]) == list(theirs[column.format("cluster")])
        np.testing.assert_allclose(ours.relative_rmse, 1, atol=1e-9)


# Each returns weighted sums of its arguments, so that a wrong shape or order shows.
SUMS = {"sums.py": """
    import numpy as np

    def estimate(y, x, g, f, w, u, rho, power):
        assert x.shape == (*y.shape, 2) and g.shape == y.shape[:1] and f.shape == y.shape[1:] and w.shape == y.shape
        assert type(power) is int
        i, t = np.arange(1, len(g) + 1), np.arange(1, len(f) + 1) ** power
        sums = {"w": i @ w @ t, "y": i @ y @ t, "x": i @ x[:, :, 1] @ t, "g": i @ g, "f": f @ t, "u": i @ u @ t,
                "rho": rho}
        y[:] = x[:] = w[:] = 0
        return {"estimate": sums}
    """, "sums.R": """
    c <- list <- function(...) stop("a user's names must not reach the caller")
    estimate <- function(y, x, g, f, w, u, rho, power) {
        i <- seq_along(g)
        t <- seq_along(f)^power
        base::c(w = i %*% w %*% t, y = i %*% y %*% t, x = i %*% x[, , 2] %*% t, g = i %*% g, f = f %*% t,
                u = i %*% u %*% t, rho = rho)
    }
    """, "sums.so": """
    const double *g = scce_argument_values(call, "g"), *f = scce_argument_values(call, "f");
    const double *w = scce_argument_values(call, "w"), *u = scce_argument_values(call, "u");
    double *sums = memset(answer->estimate, 0, call->terms * sizeof(double));
    for (size_t i = 0, at = 0; i < call->units; i++)
        for (size_t t = 0; t < call->periods; t++, at++) {
            double weight = (i + 1) * pow(t + 1, *scce_argument_values(call, "power"));
            sums[0] += weight * call->y[at];
            sums[1] += weight * call->x[2 * at + 1];
            sums[2] += t ? 0 : weight * g[i];
            sums[3] += i ? 0 : weight * f[t];
            sums[4] += weight * w[at];
            sums[5] += weight * u[at];
        }
    sums[6] = *scce_argument_values(call, "rho");
    return call->version != SCCE_ESTIMATOR_VERSION;
    """}

DYNAMIC = """
[run]
replications = 2
[dgp lagged]
beta = 0.5, 2
param.rho = 0.3
burn_in = 7
time.f = rho*lag(f) + normal(0, 1)
unit.g = 1000*i + uniform(0, 1)
obs.w = lag(y, 2)
x1 = lag(y)
x2 = g + f + normal(0, 1)
u = 3*f + g
[experiment e]
dgp = lagged
N = 261
T = 67
estimators = py, R, so
param.power = 1, 2
"""


def test_a_function_gets_the_panel_as_drawn_and_its_inputs_by_name(tmp_path):
    terms = "".join(f"term.{name} = 0\n" for name in ("y", "x", "g", "f", "w", "u", "rho"))
    sections = "".join(f"[estimator {name[5:]}]\nfunction = {write_function(tmp_path, name, code).name}:estimate\n"
                       f"inputs = g, f, w, u, rho\nparam.power = 0\n{terms}" for name, code in SUMS.items())
    results = run_study(tmp_path, DYNAMIC + sections)
    panel = replay(tmp_path / "study.ini", 261, 67, 2, "--variables", "g,f,w,u")
    y, x1, x2, g, f, w = (panel[name].to_numpy().reshape(261, 67) for name in ("y", "x1", "x2", "g", "f", "w"))
    assert (np.floor(g[:, 0] / 1000) == np.arange(1, 262)).all() and (f == f[0]).all()
    np.testing.assert_array_equal(w[:, 2:], y[:, :-2])
    np.testing.assert_allclose(y, 0.5 * x1 + 2 * x2 + 3 * f + g, rtol=1e-13)
    for power in (1, 2):
        i, t = np.arange(1, 262), np.arange(1, 68) ** power
        right = [i @ y @ t, i @ x2 @ t, i @ g[:, 0], f[0] @ t, i @ w @ t, i @ (3 * f + g) @ t, 0.3]
        for name in ("py", "R", "so"):
            found = replications_of(results, estimator=name, variant=f"power={power}")[:, 1]
            np.testing.assert_allclose(found, right, rtol=1e-10)


ANYTHING = """
[run]
replications = 60
[dgp shifted]
beta = 2
param.tau = 0
x1 = normal(0, 1)
u = tau + normal(0, 1)
[estimator mean-test]
function = mean.py:estimate
term.effect = tau
term.double = beta1*tau*N/4
tests = zero
findings = spread, rarely
[experiment e]
dgp = shifted
param.tau = 0, 0.4
N = 4
T = 3
estimators = mean-test, fe
se = own
alternatives = 1
"""

MEAN = """
import math

def estimate(y, x):
    u = (y - 2 * x[:, :, 0]).ravel()
    mean, se = u.mean(), u.std(ddof=1) / len(u) ** 0.5
    answer = {"estimate": [mean, 2 * mean], "zero": math.erfc(abs(mean / se) / 2 ** 0.5), "spread": u.std(ddof=1),
              "rarely": 1 if u[0] > 1 else None, "forgotten": 0}
    if u[1] > 0:
        return {**answer, "se": [se, 2 * se], "df": len(u) - 1}
    return {**answer, "low": [mean - 1, 2 * mean - 1], "high": [mean + 0.1, 2 * mean + 0.1]}
"""


def test_terms_intervals_tests_and_findings_reach_the_tables(tmp_path):
    write_function(tmp_path, "mean.py", MEAN)
    config, results = write_config(tmp_path, ANYTHING), tmp_path / "study.h5"
    assert "also returns forgotten" in engine(config, "--output", results).stderr
    table = long_table(results).query("estimator == 'mean-test' and variant == 'tau=0.4'").set_index("term")
    mean, spread, rarely = (replications_of(results, column, estimator="mean-test", variant="tau=0.4", term="effect")[0]
                            for column in ("row_estimate", "row_spread", "row_rarely"))
    se, low, high = (replications_of(results, "row_own", k, variant="tau=0.4", term="effect")[0] for k in range(3))
    by_ends = np.isclose(high - low, 1.1)
    assert 10 < by_ends.sum() < 50 and 0 < np.isnan(rarely).sum() < 60
    np.testing.assert_allclose((high - mean)[~by_ends], (stats.t.ppf(0.975, 11) * spread / 12 ** 0.5)[~by_ends])
    np.testing.assert_allclose(se[by_ends], 1.1 / 2 / stats.norm.ppf(0.975))
    assert list(table.beta) == [0.4, 0.8] and list(table.failed) == [0, 0]
    effect = table.loc["effect"]
    assert effect.bias == pytest.approx(mean.mean() - 0.4) and table.rmse["double"] == pytest.approx(2 * effect.rmse)
    assert effect.coverage_own == pytest.approx(np.mean((low <= 0.4) & (0.4 <= high)))
    assert effect.power_own_1 == pytest.approx(np.mean(high < 1.4))
    assert effect.reject_zero == pytest.approx(np.mean(abs(mean) / spread * 12 ** 0.5 > stats.norm.ppf(0.975)))
    assert effect.mean_spread == pytest.approx(spread.mean()) and effect.mean_rarely == 1
    text = scce("table", results).stdout
    for title in ("bias and RMSE of effect", "bias and RMSE of double", "bias and RMSE of the slope of x1",
                  "95% intervals for effect", "t tests of double", "tests of zero", "the means of the findings"):
        assert title in text
    assert "double" not in scce("table", results, "--term", "Effect").stdout
    assert "not one of effect, double, x1" in scce("table", results, "--term", "efect", status=2).stderr


def test_an_exact_term_does_not_make_the_others_exact(tmp_path):
    write_function(tmp_path, "two.so", "answer->estimate[0] = 2; answer->estimate[1] = call->y[0]; return 0;")
    table = long_table(run_study(tmp_path, study_of("two.so:estimate", "term.factors = 2\nterm.first = 0")))
    assert table.rmse[0] == 0 and table.rmse[1] > 0.5


def test_brown_butts_and_westerlund_s_rmses_are_matched(tmp_path):
    results = tmp_path / "paper.h5"
    engine(EXAMPLES / "brown_butts_westerlund.ini", "--output", results, "--replications", 1000)
    rows = read_rows(scce("compare", results, EXAMPLES / "brown_butts_westerlund.csv", "--format", "csv").stdout)
    assert [row["verdict"] for row in rows] == ["agrees"] * 6
    assert max(abs(float(row["ratio"]) - 1) for row in rows[1:]) < 0.1


@pytest.mark.parametrize("keys, experiment, words", [
    ("function = mine.txt:estimate", "", r"ini:8: function: write FILE.py:NAME"),
    ("function = mine.py", "", "write FILE.py:NAME"),
    ("function = gone.py:estimate", "", r"ini:8: function: .*gone.py"),
    ("inputs = x1", "", "needs a function"),
    ("{}\ninput = d", "", "ini:9: unknown key 'input'; did you mean 'inputs'"),
    ("{}\ninputs = d", "", "ini:9: inputs: 'd' is not among the variables of plain: x1, u, y"),
    ("{}\ninputs = y", "", "argument y already"),
    ("{}\nterm.effect = tau", "", r"ini:9: term.effect: column 15: .*tau"),
    ("{}\nterm.effect = normal(0, 1)", "", "ini:9: term.effect"),
    ("{}\nterm.a b = 0", "", "is not a name"),
    ("{}\ntests = se", "", "use the name 'se' for something else"),
    ("{}\nfindings = se_own", "", "use the name 'se_own'"),
    ("{}\ntests = score_p", "", "use the name 'score_p'"),
    ("{}\ntests = a\nfindings = a", "", "use the name 'a'"),
    ("{}\ntimeout = soon", "", "is not a time above 0"),
    ("{}\nparam.shrink = 1, 2", "", "list several in an"),
    ("{}\nparam.shrink = 1", "param.shrnk = 2", "did you mean 'shrink'"),
    ("{}\n[estimator CCEP]\n{}", "", "the name 'CCEP' is taken"),
    ("{}\n[estimator a,b]\n{}", "", "an estimator's name is"),
    ("{}", "[experiment other]\nN = 5\nT = 5\nse = own", "own needs one of these among the estimators: mine"),
])
def test_a_bad_section_names_its_line(tmp_path, keys, experiment, words):
    write_function(tmp_path, "mine.py", "raise SystemExit")
    text = study_of("F", experiment=experiment).replace("function = F", keys.replace("{}", "function = mine.py:f"))
    assert re.search(words, engine(write_config(tmp_path, text), "--dry-run", status=2).stderr)
