"""Errors by unit need degrees of freedom among the units, and groups do not depend on the units' names."""

import re

import numpy as np
import pandas as pd
import pytest
from factor_support import as_frame, e1, one_fit, report, slopes
from fit_support import CASES, fit_json
from support import engine, run_study, stored, write_config

SHORT_NAMES = ["--unit", "i", "--time", "t"]


def assert_no_errors(found, cause):
    assert all(np.isfinite(term["estimate"]) and term["se"] is None for term in found["estimates"][0]["terms"])
    assert f"no degrees of freedom are left among the {cause}" in found["warnings"][-1]


@pytest.mark.parametrize("flags", [[], ["--se", "cluster"], ["--se", "two_way"], ["--se", "bootstrap"],
                                   ["--factors", "auto"], ["--factors", 5, "--effects", "twoway"]])
def test_factors_that_leave_one_unit(flags):
    assert_no_errors(fit_json(CASES / "g7.csv", *SHORT_NAMES, "--estimators", "ife", *flags, status=2), "7 units")


def test_one_factor_fewer_leaves_errors():
    found = fit_json(CASES / "g7.csv", *SHORT_NAMES, "--estimators", "ife", "--factors", 5)
    assert (slopes(found["estimates"][0], "se") > 0.01).all()


def test_groups_that_leave_one_unit():
    assert_no_errors(fit_json(CASES / "gfe_zero_se.csv", "--x", "x1", "--estimators", "gfe", status=2), "10 units")


@pytest.mark.parametrize("se", ["cluster", "bootstrap"])
def test_a_slope_that_rests_on_one_unit(se):
    panel = as_frame(e1(9, 20)).assign(x1=lambda rows: 1.0 * (rows.unit == 3) * (rows.time > 9))
    assert_no_errors(report(panel, "fe", "--x", "x1", "--se", se, status=2), "units, as when a slope rests on one")
    assert slopes(one_fit(panel, "fe", "--x", "x1", "--se", "hac"), "se") > 0.1


def test_a_study_counts_them_as_failures(tmp_path):
    summary, values = stored(run_study(
        tmp_path, "[run]\nreplications = 200\n[dgp lv]\nbeta=1\nunit.a=normal(0,5)\nx1=a+normal(0,1)\nu=normal(0,1)\n"
        "[experiment groups]\ndgp = lv\nN = 5, 10\nT = 30\nestimators = gfe\nse = cluster, two_way\n"
        "[experiment factors]\nN = 7\nT = 30\nestimators = ife\nse = cluster, two_way\n"))
    for cell in summary.query("term == 'x1'").itertuples():
        lacking = values[cell.row_status] == 0
        if cell.estimator == "gfe":
            lacking &= values[cell.row_unit_groups] == cell.N - 1
        assert lacking.any()
        for row in cell.row_cluster, cell.row_two_way:
            assert (values[row - 1, lacking] == 5).all() and not (values[row] < 1e-3).any()


def memberships(found, names):
    rows = pd.DataFrame(found["groups"]).dropna(subset="unit")
    return dict(zip(rows.unit.astype(int).map(names), rows.group))


def test_gfe_on_two_namings_of_a_file():
    first, second = (fit_json(CASES / "gfe_relabel.csv", "--unit", unit, "--time", "t", "--estimators", "gfe")
                     for unit in "ij")
    for key in "estimate", "se":
        np.testing.assert_allclose(slopes(first["estimates"][0], key), slopes(second["estimates"][0], key), rtol=1e-10)


@pytest.mark.parametrize("tied", [False, True])
def test_gfe_ignores_the_names_of_units_and_the_order_of_rows(tied):
    """Rounded data give units the same means, and equal distances between them."""
    z, draw = e1(90, 12), np.random.default_rng(1)
    z += draw.normal(size=(3, 90, 1))
    panel = as_frame(0.1 * (z > 0) + 0.7 if tied else z)
    plain = report(panel, "gfe")
    for names in (draw.permutation(90) for _ in range(3)):
        found = report(panel.assign(unit=names[panel.unit]).sample(frac=1, random_state=draw), "gfe")
        np.testing.assert_allclose(slopes(found["estimates"][0]), slopes(plain["estimates"][0]), rtol=1e-9)
        assert memberships(found, dict(zip(names, range(90)))) == memberships(plain, int)


def test_the_plan_foresees_the_cost_of_many_groups(tmp_path):
    """The same sizes, with a few groups of units or with over a thousand."""
    def seconds(spread):
        config = write_config(tmp_path, f"[run]\nreplications = 1\n[dgp d]\nbeta = 1\nunit.a = normal(0, {spread})\n"
                              f"unit.c = normal(0, {spread})\nx1 = a + normal(0, 1)\nu = c + normal(0, 1)\n"
                              "[experiment e]\ndgp = d\nN = 8000\nT = 20\nestimators = gfe\n")
        return float(re.search(r"roughly\s+(\S+)\s+core-seconds", engine(config, "--dry-run", cwd=tmp_path).stdout)[1])

    assert seconds(10) > 30 * seconds(0.01)
