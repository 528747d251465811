"""`scce fit` against exact answers, statsmodels and R's plm."""

import shutil

import numpy as np
import pandas as pd
import pytest
from fit_support import fit, fit_json
from reference import basis_of
from scipy.linalg import orth
from statsmodels.tsa.stattools import adfuller
from support import DATA, read_rows, run

PANELS = DATA / "panels"
EXPECTED = read_rows((PANELS / "expected.csv").read_text())


@pytest.mark.parametrize("panel", sorted({row["panel"] for row in EXPECTED}))
def test_answers_from_exact_arithmetic(panel):
    wanted = [row for row in EXPECTED if row["panel"] == panel]
    knots = ",".join(sorted({row["J"] for row in wanted} - {""}))
    found = {}
    for sieve in (["--knots", knots], ["--basis", "hermite"]):
        for errors in (["--se", "cluster"], ["--se", "hac", "--hac-lags", 2]):
            output = fit(PANELS / f"{panel}.csv", *sieve, *errors, "--format", "csv").stdout
            for row in read_rows(output):
                found[row["estimator"], row["basis"], row["J"], row["term"], row["se_method"]] = row
    columns = {"se_cluster": "cluster", "se_hac_2_lags": "hac", "se_mean_group": "pesaran"}
    for row in wanted:
        given = [column for column in columns if row[column]]
        assert given
        for column in given:
            ours = found[row["estimator"], row["basis"], row["J"], row["term"], columns[column]]
            assert ours["rank"] == row["rank"]
            assert float(ours["estimate"]) == pytest.approx(float(row["estimate"]), rel=1e-9, abs=0)
            assert float(ours["se"]) == pytest.approx(float(row[column]), rel=1e-9, abs=0)


def test_the_sieve_absorbs_a_staggered_dummy():
    done = fit(PANELS / "staggered_dummy.csv", "--format", "csv", status=2)
    assert "SCCE with J = 2 is not identified: 'x2' is absorbed by the sieve" in done.stderr
    assert "leave it out of --sieve" in done.stderr
    for row in read_rows(done.stdout):
        assert (row["estimate"] == "") == (row["se"] == "") == (row["estimator"] == "scce")
        assert ("'x2'" in row["not_identified"]) == (row["estimator"] == "scce")
    table = fit(PANELS / "staggered_dummy.csv", status=2).stdout
    assert "not identified" in table and "'x2' is absorbed" in table


def test_a_dummy_left_out_of_the_sieve_is_identified():
    report = fit_json(PANELS / "staggered_dummy.csv", "--sieve", "y, X1", "--estimators", "scce")
    assert report["estimates"][0]["rank"] == 1 + 2 * (3 + 2) + 1
    assert [average["linear_only"] for average in report["averages"]] == [False, False, True]


def series_of_many_kinds(length):
    draw = np.random.default_rng(length)
    noise = draw.normal(size=(8, length))
    cycle = np.zeros(length)
    for t in range(length):
        cycle[t] = 1.2 * cycle[t - 1] - 0.6 * cycle[t - 2] + 0.2 * cycle[t - 3] + noise[0, t]
    time = np.arange(length)
    return np.array([
        cycle, cycle.cumsum(), noise[1], noise[2].cumsum(), 1e3 + 0.3 * time + noise[3],
        np.exp(3 * time / length) + 0.01 * noise[4], 1e-6 * noise[5].cumsum().cumsum(),
        np.convolve(noise[6], [1, -0.8])[:length].cumsum(),
    ])


@pytest.mark.parametrize("length", [12, 13, 29, 47, 100, 101, 500])
def test_adf_matches_statsmodels(length):
    series = series_of_many_kinds(length)
    names = [f"v{v}" for v in range(len(series))]
    spread = np.random.default_rng(0).normal(size=(6,) + series.shape) * series.std(axis=1)[:, None]
    lines = ["unit,time," + ",".join(names)]
    for unit, values in enumerate(series + spread - spread.mean(axis=0)):
        for t in range(length):
            lines.append(f"{unit},{t}," + ",".join(f"{value:.17g}" for value in values[:, t]))
    report = fit_json("\n".join(lines), "--y", "v0", "--x", ",".join(names[1:]), "--estimators", "ccep")
    for average, one in zip(report["averages"], series, strict=True):
        statistic, p_value, lags = adfuller(one, regression="c", autolag="BIC")[:3]
        assert average["adf"]["lags"] == lags
        assert average["adf"]["statistic"] == pytest.approx(statistic, rel=1e-7)
        assert average["adf"]["p_value"] == pytest.approx(p_value, rel=1e-5, abs=0)


# plm solves normal equations, which lose digits on levels far from zero. Centring leaves the
# estimators as they are, so plm gets centred variables and scce the raw ones.
PLM_SCRIPT = """
suppressMessages(library(plm))
data(Produc)
write.csv(Produc, "Produc.csv")
write.table(Produc, "Produc.txt")
write.csv2(Produc, "Produc2.csv")
centred <- function(x) x - mean(x)
panel <- with(Produc, data.frame(state, year, y = centred(log(gsp)), a = centred(log(pcap)),
    b = centred(log(pc)), c = centred(log(emp)), d = centred(unemp)))
rows <- NULL
for (model in c("p", "mg")) {
    found <- pcce(y ~ a + b + c + d, data = panel, model = model, index = c("state", "year"))
    cd <- pcdtest(found)
    rows <- rbind(rows, cbind(estimate = coef(found), se = sqrt(diag(vcov(found))),
        cd = unname(cd$statistic), cd_p = unname(cd$p.value)))
}
write.csv(rows, "plm.csv", row.names = FALSE)
ours <- pdata.frame(read.csv("residuals.csv"), index = c("unit", "time"))
cat(sprintf("%.15g", sapply(c("scce", "ccep", "ccemg"), function(e) pcdtest(ours[[e]])$statistic)))
"""
PRODUC_MODEL = [
    "--unit", "state", "--time", "year", "--y", "log(gsp)", "--x", "log(pcap),log(pc),log(emp),unemp",
    "--estimators", "ccep,ccemg", "--se", "pesaran", "--format", "csv",
]


@pytest.fixture(scope="module")
def plm(tmp_path_factory):
    """R's files, and both programs' CD statistics for the residuals of an unbalanced panel."""
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder = tmp_path_factory.mktemp("plm")
    report = fit_json(PANELS / "unbalanced.csv", "--residuals", folder / "residuals.csv")
    (folder / "peer.R").write_text(PLM_SCRIPT)
    done = run("Rscript", "peer.R", cwd=folder, status=None)
    if "there is no package called" in done.stderr:
        pytest.skip("plm is not installed")
    assert done.returncode == 0, done.stderr
    return folder, report, [float(word) for word in done.stdout.split()]


@pytest.mark.parametrize("export", ["Produc.csv", "Produc.txt", "Produc2.csv"])
def test_produc_matches_pcce_and_pcdtest(plm, export):
    folder = plm[0]
    ours = read_rows(fit(folder / export, *PRODUC_MODEL).stdout)
    for our, their in zip(ours, read_rows((folder / "plm.csv").read_text()), strict=True):
        for column, value in their.items():
            assert float(our[column]) == pytest.approx(float(value), rel=1e-7, abs=0), column


def test_cd_of_an_unbalanced_panel_matches_pcdtest(plm):
    _, report, theirs = plm
    assert [one["cd"]["statistic"] for one in report["estimates"]] == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("knots", [1, 4, 9])
def test_averages_outside_the_sieve_take_no_room_for_knots(knots):
    draw = np.random.default_rng(knots)
    names = ["y"] + [f"x{j}" for j in range(8)]
    panel = pd.DataFrame(draw.normal(size=(12 * 50, 9)), columns=names)
    panel = panel.assign(unit=panel.index // 50, time=panel.index % 50)
    means = panel.groupby("time")[names].mean().to_numpy()
    q = orth(np.c_[basis_of(means[:, :1], "spline", knots), means])
    left = np.concatenate([z - q @ (q.T @ z) for z in panel[names].to_numpy().reshape(12, 50, 9)])
    found = fit_json(panel.to_csv(index=False), "--x", ",".join(names[1:]), "--sieve", "y", "--knots", knots,
                     "--estimators", "scce")["estimates"][0]
    assert found["rank"] == q.shape[1]
    np.testing.assert_allclose([term["estimate"] for term in found["terms"]],
                               np.linalg.lstsq(left[:, 1:], left[:, 0], rcond=None)[0], rtol=1e-9)
