"""A paper's table names its own keys and scale."""

import io

import numpy as np
import pandas as pd
import pytest
from support import ROOT, long_table, run_study, scce

STUDY = """[run]
replications = 8
[experiment JW1]
N = 25
T = 25, 30
estimators = ccep, fe
[experiment E1.A]
N = 20
T = 20
estimators = scce
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("published"), STUDY)


def compared(results, path, content):
    path.write_text(content)
    return pd.read_csv(io.StringIO(scce("compare", results, path, "--format", "csv").stdout))


@pytest.mark.parametrize("name", ["published.csv", "juodis_weidner.csv"])
def test_a_table_without_its_description_compares_alike(tmp_path, results, name):
    shipped = ROOT / "results" / name
    bare = pd.read_csv(shipped).loc[:, :"keys"].iloc[:, -2::-1]
    bare = bare.astype({column: float for column in bare.select_dtypes(int)}).assign(replications="many")
    bare.to_csv(tmp_path / name, index=False)
    for form in ("text", "csv"):
        assert (scce("compare", results, tmp_path / name, "--format", form).stdout
                == scce("compare", results, shipped, "--format", form).stdout)


def test_a_third_paper_needs_only_its_table(tmp_path, results):
    ours = long_table(results, "--term", "x2").query("T == 30").set_index("estimator").loc[["fe", "ccep"]]
    keys, scale = "experiment=JW{design} estimator={method} T={length} term=x2", np.sqrt(25 * 30)
    rows = f"1,FE,30,0.5,2,,\n1,ccep,30,1,3,{keys},sqrt(N*T)\n1,ccep,31,1,3,,\n"
    found = compared(results, tmp_path / "a.csv", "design,method,length,scaled_bias,scaled_var,keys,scale\n" + rows)
    np.testing.assert_allclose([found.scaled_bias, found.scaled_var], [scale * ours.bias, (scale * ours.sd) ** 2])
    found = compared(results, tmp_path / "b.csv", "design,method,length,bias,rmse,keys,scale\n" + rows)
    np.testing.assert_allclose(found.ratio, scale * ours.rmse / [2, 3])
    (tmp_path / "c.csv").write_text("design,method,periods,bias,rmse,keys,scale\n" + rows)
    assert "no column is named 'length'" in scce("compare", results, tmp_path / "c.csv", status=2).stderr


def test_a_missing_key_is_not_zero(tmp_path, results):
    rows = "".join(f"1,25,{pi},ccep,{bias},1\n" for bias, pi in enumerate(["", "NA", "0"]))
    found = compared(results, tmp_path / "a.csv", "dgp,n,pi,estimator,scaled_bias,scaled_var\n" + rows)
    assert list(found.published_bias) == [2]


def test_rows_that_match_no_cell_are_named(tmp_path, results):
    head = "design,length,bias,rmse,keys\n1,25,0,1,experiment=JW{design} T={length}\n"
    (tmp_path / "a.csv").write_text(head)
    assert scce("compare", results, tmp_path / "a.csv").stderr == ""
    (tmp_path / "a.csv").write_text(head + "1,26,0,1,\n1,30,0,1,\n2,30,0,1,\n")
    for form in ("text", "csv"):
        said = scce("compare", results, tmp_path / "a.csv", "--format", form).stderr
        assert "2 of the 4 rows" in said and "lines 3, 5" in said
