"""The journal's layout, the choice of cells and statistics, and labels."""

import io
import re

import pandas as pd
import pytest
from support import DATA, ROOT, engine, long_table, run_study, scce, write_config

STATISTICS = ["bias", "rmse", "size_pesaran", "power_pesaran_-0.05"]
MIXED = """[run]
replications = 30
[dgp d]
beta = 1
param.rho = 0
time.f = normal(0, 1)
x1 = i*f + normal(0, 1)
u = rho*f + normal(0, 1) + log(normal(2.9, 1))
[experiment a, b]
dgp = d
param.rho = 0, 0.5
N = 10
T = 8, 14
estimators = scce, fe
knots = 0, 2*floor(min(N,T)^(1/4))
se = cluster
alternatives = 0.1
tests = adf
[experiment a]
dgp = e1, e2
N = 10, 20
T = N, 20
estimators = ccep, ife
factors = auto
"""


def case(folder, name, replications=40):
    return run_study(folder, (DATA / "tables" / f"{name}.ini").read_text(), "--replications", replications)


@pytest.fixture(scope="module")
def pesaran(tmp_path_factory):
    return case(tmp_path_factory.mktemp("pesaran"), "journal_table")


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("mixed"), MIXED)


def table(results, *flags):
    return scce("table", results, *flags).stdout


def blocks(printed):
    """The rows of each block of a journal's table, as words."""
    found = {}
    for line in printed.split("-\n", 1)[1].split("\n\nResults")[0].splitlines():
        if re.match(r"\d| ", line):
            found[list(found)[-1]].append(line.split())
        elif line:
            found[line] = []
    return found


def test_n_runs_down_and_t_across_in_a_block_for_each_estimator(pesaran):
    printed = table(pesaran, "--layout", "journal", "--variant", "het=1,deficient=0", "--scale", 100,
                    "--estimator", "fe,ccep,mg", "--statistics", ",".join(STATISTICS), "--digits", "3,2,1,0")
    title, groups, periods = printed.splitlines()[:3]
    assert title == "Bias, RMSE, size and power in experiment P (het = 1, deficient = 0)"
    assert re.split("  +", groups.strip()) == ["Bias (×100)", "RMSE (×100)", "Size (%)", "Power (%)"]
    assert periods.split()[3:] == ["20", "50", "100"] * 4
    cells = long_table(pesaran).query("variant == 'het=1 deficient=0' and term == 'x1'")
    cells = cells.set_index(["estimator", "N", "T"])
    assert list(blocks(printed).items()) == [
        (name.upper(), [[str(n), *(f"{100 * cells.loc[name, n, t][column]:.{digits}f}"
                                   for column, digits in zip(STATISTICS, (3, 2, 1, 0)) for t in (20, 50, 100))]
                        for n in (20, 50, 100)]) for name in ("fe", "ccep", "mg")]
    assert "true value minus 0.05" in printed and "_" not in printed


def test_one_estimator_has_a_block_for_each_variant(pesaran):
    printed = table(pesaran, "--layout", "journal", "--estimator", "ccep", "--statistics", "rmse", "--mcse")
    assert printed.startswith("RMSE of CCEP in experiment P\n")
    cell = long_table(pesaran).query("variant == 'het=0 deficient=1' and estimator == 'ccep'").iloc[0]
    assert len(blocks(printed)) == 4
    values, errors = blocks(printed)["het = 0, deficient = 1"][:2]
    assert (values[1], errors[0]) == (f"{cell.rmse:.4f}", f"({cell.rmse_mcse:.4f})")
    assert table(pesaran, "--layout", "journal").count("N \\ T") == 4


@pytest.mark.parametrize("typed, chosen", [
    ("het=1,deficient=0", ["10"]), ("deficient = 0 HET=1.0", ["10"]), ("param.het=0", ["00", "01"]),
    ("het=0,1,deficient=1", ["01", "11"]), ("het=1,deficient=0,het=0,deficient=1", ["01", "10"]),
    ("het=1 deficient=0, deficient=1 het=0", ["01", "10"]), ("het=1;deficient=1", ["01", "10", "11"])])
def test_variants_are_chosen_however_they_are_spelt(pesaran, typed, chosen):
    found = long_table(pesaran, "--variant", typed).variant
    assert sorted({re.sub(r"\D", "", variant) for variant in found}) == chosen


def test_lists_choose_the_same_cells_in_every_layout(mixed):
    assert set(long_table(mixed, "--experiment", "a, b").experiment) == {"a, b"}
    assert set(long_table(mixed, "--experiment", 'A,"a, b"').experiment) == {"a", "a, b"}
    assert set(long_table(mixed, "--variant", "e2").dgp) == {"e2"}
    flags = ["--variant", "rho=0.5,knots=2*floor(min(N, T)^(1/4))", "--estimator", "scce,fe"]
    assert set(long_table(mixed, *flags).variant) == {"rho=0.5", "rho=0.5 J=2*floor(min(N,T)^(1/4))"}
    rmse = {f"{value:.4f}" for value in long_table(mixed).rmse.dropna()}
    wanted = {f"{value:.4f}" for value in long_table(mixed, *flags).rmse.dropna()}
    for layout in ([], ["--layout", "journal"], ["--statistics", "rmse"]):
        assert set(re.findall(r"(?<![-(\d])\d+\.\d{4}", table(mixed, *flags, *layout))) & rmse == wanted


def test_any_column_of_the_csv_can_be_shown(mixed):
    whole = long_table(mixed, "--quantiles", "--size-adjusted", "--relative-to", "fe")
    for layout in ("default", "journal"):
        printed = table(mixed, "--layout", layout, "--relative-to", "fe", "--statistics", ",".join(whole.columns))
        assert max(map(len, printed.splitlines())) <= 120
        for name in ("mean_factors", "reject_adf", "se_ratio_cluster", "relative_rmse"):
            assert f"{whole[name].dropna().iloc[0]:.3f}" in printed
    chosen = long_table(mixed, "--statistics", "median_ae,size,failed", "--mcse", "--scale", 100, "--digits", 1)
    assert list(chosen.columns[-6:]) == ["variant", "median_ae", "median_ae_mcse", "size_cluster",
                                         "size_cluster_mcse", "failed"]
    pd.testing.assert_series_equal(chosen.median_ae, (100 * whole.median_ae).round(1))
    pd.testing.assert_series_equal(chosen.failed, whole.failed)


def test_the_usual_tables_are_scaled_and_say_so(pesaran):
    printed = table(pesaran, "--scale", 100, "--digits", 1, "--estimator", "fe", "--variant", "het=0 deficient=0")
    cell = long_table(pesaran, "--estimator", "fe", "--variant", "het=0 deficient=0").iloc[0]
    assert re.search(rf"20 +20 +{100 * cell.bias:.1f} +{100 * cell.rmse:.1f}\n", printed)
    assert re.search(rf" {100 * cell.coverage_pesaran:.1f} \(.* {cell.se_ratio_pesaran:.1f} \(", printed)
    assert "Rates are multiplied by 100." in printed


def test_a_journals_csv_has_a_column_for_each_t(pesaran):
    wide = pd.read_csv(io.StringIO(table(pesaran, "--layout", "journal", "--format", "csv")),
                       float_precision="round_trip").set_index(["variant", "estimator", "term", "N"])
    long = long_table(pesaran).query("T == 50").set_index(wide.index.names)
    assert wide.rmse_T50.sort_index().equals(long.rmse.sort_index())


def test_failures_formulas_and_unidentified_cells_are_marked(mixed):
    printed = table(mixed, "--layout", "journal", "--experiment", "a, b", "--variant", "rho=0", "--statistics", "rmse")
    most = long_table(mixed, "--variant", "rho=0", "--estimator", "fe,scce").query("identified == 1").failed.max()
    assert f"* Up to {most} replications failed" in printed and most > 1
    assert blocks(printed)["SCCE, J = 2·⌊min(N,T)^(1/4)⌋"][0][1] == "n.i."
    assert blocks(printed)["FE"][0][2].endswith("*")
    printed = table(mixed, "--layout", "journal", "--variant", "e1", "--estimator", "ccep", "--statistics", "bias")
    assert printed.splitlines()[2].split()[3:] == ["20", "T", "=", "N"]
    assert re.search(r"(?m)^20 +(\S+) +\1$", printed)


def test_the_tables_record_observed_factors_and_name_a_lone_estimator(pesaran, tmp_path):
    for layout in ("default", "journal"):
        printed = table(pesaran, "--layout", layout)
        assert printed.count("The observed common factor is d2.") == printed.count("replications, seed 1.") > 1
    assert re.search(r"FE: bias and RMSE of the slope of x1\n +FE\n", table(case(tmp_path, "proxies")))
    sizes = "N = 12\nT = 20\nestimators = fe\n"
    two = run_study(tmp_path, f"[experiment a]\n{sizes}trend = yes\n[experiment b]\n{sizes}", name="two")
    assert "Each unit has a linear trend (a)." in table(two)


@pytest.mark.parametrize("flags, message", [
    ("--layout wide", "default, journal"), ("--experiment Q", "'Q' is not one of P"),
    ("--variant het=2", "no cell has het=2; the study has the variants het=1 deficient=0;"),
    ("--estimator ccep,scce", "it has no scce"), ("--statistics rsme", "did you mean 'rmse'"),
    ("--statistics nothing", "its statistics are bias, mae"), ("--statistics relative_rmse", "needs --relative-to"),
    ("--statistics bias,rmse --digits 1,2,3", "3 numbers"), ("--digits 1,2", "needs --statistics"),
    ("--digits 13", "from 0 to 12"), ("--scale 0", "--scale"), ("--statistics knots", "none of those statistics")])
def test_what_cannot_be_shown_is_refused(pesaran, flags, message):
    assert message in scce("table", pesaran, *flags.split(), status=2).stderr


LABELLED = f"""[run]
replications = 10
label.fe = Within & 5%
label.rho = $\\rho_u$
[dgp d]
beta = 1
param.rho = 0
param.label = 1
x1 = label*normal(0, 1)
u = rho + normal(0, 1)
[estimator mine]
function = {ROOT}/configs/own/ccep.py:estimate
label = $\\hat\\beta$
[experiment a]
label = Errors with a mean
label.rho.0 = no mean
dgp = d
param.rho = 0, 0.5
N = 10
T = 10
estimators = fe, mine
"""


def test_labels_name_things_and_change_no_result(tmp_path):
    results = run_study(tmp_path, re.sub(r"(?m)^label.*\n", "", LABELLED))
    bare = table(results, "--format", "csv")
    config = write_config(tmp_path, LABELLED)
    assert "\n4 cells kept.\n" in engine(config, "--output", results, "--dry-run").stdout
    engine(config, "--output", results)
    assert results.read_bytes() == run_study(tmp_path, LABELLED, name="fresh").read_bytes()
    assert table(results, "--format", "csv") == bare
    assert re.search(r"Errors with a mean, Within & 5%: .*\n +no mean +ρ_u=0.5\n", table(results))
    latex = table(results, "--layout", "journal", "--format", "latex")
    for words in (r"RMSE: Errors with a mean ($\rho_{u}$ = 0.5)}", r"Within \& 5\%", r"$\hat{\beta}$", "(no mean)"):
        assert words in latex


def test_a_doubtful_label_is_named_with_its_line(tmp_path):
    def load(old, new, status):
        return engine(write_config(tmp_path, LABELLED.replace(old, new)), "--dry-run", status=status).stderr

    assert re.search(r"study.ini:4: label.rhoo: .*did you mean 'rho'", load("label.rho =", "label.rhoo =", 2))
    assert "study.ini:3: label: in [run]" in load("label.fe", "label", 2)
    assert re.search(r"study.ini:4: .*printed as it is typed", load("\\rho_u", "\\input{x}", 0))


def test_the_findings_of_a_design_with_gaps_reach_every_table(tmp_path):
    config = ("[dgp d]\nbeta = 1\nparam.kept = 1\nx1 = normal(0, 1)\nu = normal(0, 1)\n"
              "observed = uniform(0, 1) < kept + 0*log(normal(3, 1))\n"
              "[experiment a]\ndgp = d\nparam.kept = 1, 0.6\nN = 10\nT = 10\nestimators = fe\n")
    results = run_study(tmp_path, config, "--replications", 30)
    cell = long_table(results, "--relative-to", "kept=1").iloc[1]
    assert cell.not_finite_in == "observed" and cell.relative_rmse > 1
    for flags in ([], ["--format", "latex"], ["--statistics", "mean"], ["--layout", "journal", "--statistics", "mean"]):
        printed = table(results, *flags)
        assert f"{cell.mean_share_observed:.3f}" in printed and f"{cell.mean_units_used:.3f}" in printed
        assert "factors or groups" not in printed
