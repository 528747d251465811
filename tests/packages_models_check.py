"""The installed Python package's categories, samples, clusters and restrictions."""

import numpy as np
import pandas as pd
import pytest
import scce
from model_support import make_panel, peer_fit, shifted

PANEL = make_panel(True)
pytestmark = pytest.mark.filterwarnings("error", "ignore:With only 7 clusters")


def within(x, data=PANEL, **options):
    return scce.fit(data, "y", x, "unit", "time", "fe", **options)


@pytest.mark.parametrize("x, kind, terms", [
    ("kind", PANEL.kind, ["float", "peg"]), ("kind", PANEL.kind.astype("string"), ["float", "peg"]),
    ("kind", pd.Categorical(PANEL.kind, ["none", "peg", "float", "band"], ordered=True), ["float", "band"]),
    ("i.kind", pd.Categorical(PANEL["size"], [30, 2, 10]), ["2", "10"]),
    ("factor(kind)", PANEL["size"].astype("category"), ["10", "30"]),
    ("kind", PANEL["size"].map({2: "1", 10: "2", 30: "3+"}).astype("category"), ["2", "3+"]),
    ("kind", pd.cut(PANEL.z, [-9, 0, 1, 9]), ["(0, 1]", "(1, 9]"])])
def test_categories_give_dummies_in_their_own_order(x, kind, terms):
    data = PANEL.assign(kind=kind)
    found = within([x, "F.x"], data)
    assert list(found.params.index) == [f"kind={level}" for level in terms] + ["F.x"]
    assert list(found.dummies.level) == terms
    made = data.assign(fx=shifted(data, "x", -1), a=data.kind.astype(str) == terms[0],
                       b=data.kind.astype(str) == terms[1]).dropna(subset="kind")
    np.testing.assert_allclose(found.params, peer_fit(made, "y ~ C(unit) + a + b + fx").params[-3:], rtol=1e-9)


def test_samples_clusters_and_restrictions_take_values_too():
    peer = peer_fit(PANEL.assign(lx=shifted(PANEL, "x", 1)).query("time > 1905"), "y ~ C(unit) + lx + z", "state")
    test = peer.f_test("lx = 0.4, z = 0.5")
    for options in ({"sample": "time > 1905", "cluster": "state"},
                    {"sample": PANEL.time > 1905, "cluster": list(PANEL.state.map("s{}".format))}):
        found = within("L.x, z", **options, wald=["L.x = 0.4", "z = 0.5"])
        np.testing.assert_allclose(found.cov_params(), peer.cov_params().iloc[-2:, -2:], rtol=1e-8)
        np.testing.assert_allclose(found.wald_test("L.x = 0.4, z = 0.5"), [test.fvalue, test.pvalue, 2, 6], rtol=1e-8)
        assert found.estimates.wald_p[0] == pytest.approx(test.pvalue) and found.resid.count() == peer.nobs
    with pytest.raises(scce.ScceError, match="`wald`: restrictions must be linear"):
        found.wald_test("L.x/z = 1")


def test_an_error_correction_has_its_long_run():
    levels, changes = within("L.y, x"), scce.fit(PANEL, "D.y", "L.y, x", "unit", "time", "fe")
    columns = ["long_run", "long_run_se", "adjustment"]
    np.testing.assert_allclose(changes.estimates[columns], levels.estimates[columns], rtol=1e-9)
