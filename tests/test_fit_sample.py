"""Leads, and --sample."""

import numpy as np
import pandas as pd
import pytest
from dynamic_reference import Dummies
from fit_support import figures, refusal
from model_support import assert_matches, make_panel, peer_fit, report_of, shifted, slopes
from support import run_study, scce

FE = ("--estimators", "fe")


def with_shifts(panel):
    return panel.assign(ly=shifted(panel, "y", 1), lx=shifted(panel, "x", 1), fx=shifted(panel, "x", -1),
                        f2z=shifted(panel, "z", -2), fy=shifted(panel, "y", -1))


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("typed", ["x, F.x, F2.z", "LF.x, lead(x), lead(z, 2)", "F.x - FD.x, f.x, lag(lead(z, 3))"])
def test_leads_follow_the_time_index(ragged, typed):
    panel = make_panel(ragged)
    assert_matches(report_of(panel, typed, *FE)["estimates"][0],
                   peer_fit(with_shifts(panel), "y ~ x + fx + f2z + C(unit)"), ["x", "fx", "f2z"])


def test_a_lead_leaves_today_s_average_in_the_basis():
    panel = make_panel(True)
    assert figures(report_of(panel, "F.x, x")) == figures(report_of(with_shifts(panel), "fx, x"))


def test_a_model_that_is_moved_forward_is_the_same():
    panel = make_panel(True, periods=60)
    moved, plain = report_of(panel, "y, F.x, x", "--y", "F.y"), report_of(panel, "L.y, x, L.x")
    np.testing.assert_allclose(figures(moved), figures(plain), rtol=1e-9)
    np.testing.assert_allclose(*(slopes(report["estimates"][1], "long_run") for report in (moved, plain)), rtol=1e-9)


def test_a_design_has_no_leads_and_may_use_the_words(tmp_path):
    config = ("[run]\nreplications = 2\n[dgp d]\nbeta = 1\nobs.lead = normal(0, 1)\ntime.factor = normal(0, 1)\n"
              "x1 = {}\nu = normal(0, 1)\n[experiment e]\ndgp = d\nN = 8\nT = 9\nestimators = fe\n")
    run_study(tmp_path, config.format("lead + factor"))
    for name in ("lead", "factor"):
        (tmp_path / "bad.ini").write_text(config.format(f"{name}(lead)"))
        said = scce("panel", tmp_path / "bad.ini", "-N", 8, "-T", 9, "--replication", 1, status=2).stderr
        assert f"unknown function '{name}'" in said


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("condition, query", [
    ("time >= 1910", "time >= 1910"), ('z > -1 and region != "east"', 'z > -1 and region != "east"'),
    ("L.x > 0 or F.y > 0", "lx > 0 or fy > 0")])
def test_a_sample_keeps_its_lags(ragged, condition, query):
    panel = make_panel(ragged)
    rows = with_shifts(panel).query(query)
    assert_matches(report_of(panel, "L.y, x, L.x", "--sample", condition, *FE)["estimates"][0],
                   peer_fit(rows, "y ~ ly + x + lx + C(unit)"), ["ly", "x", "lx"])
    assert_matches(report_of(panel, "x", "--diff", "--sample", condition, *FE)["estimates"][0],
                   peer_fit(rows, "I(y - ly) ~ I(x - lx) + C(unit)"), ["I(x - lx)"])


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("jackknife", [False, True])
@pytest.mark.parametrize("times", ["time >= 1910", "time >= 1902 and time != 1930", "time < 1920 or time > 1926"])
def test_the_averages_are_of_its_units_and_their_lags_reach_outside_it(ragged, jackknife, times):
    panel = make_panel(ragged, periods=70)
    peer = Dummies(with_shifts(panel).query("unit > 5"), ["ly", "x"], ["y", "x", "z"], 2)
    peer.times = peer.times.intersection(panel.query(times).time.unique()).sort_values()
    report = report_of(panel, "L.y, x", "--sample", f"({times}) and unit > 5", "--averages-of", "y,x,z",
                       "--average-lags", 2, "--estimators", "ccep,ccemg", *["--jackknife"] * jackknife)
    for estimate, is_mean_group in zip(report["estimates"], (False, True)):
        np.testing.assert_allclose(slopes(estimate)[["estimate", "se"]].T, peer.answer(is_mean_group, jackknife),
                                   rtol=1e-7)


def test_a_bootstrap_resamples_those_lags_too():
    panel = make_panel(True)
    flags = ["L.y, x", "--average-lags", 2, "--knots", 0, "--se", "bootstrap", "--resamples", 19]
    np.testing.assert_allclose(figures(report_of(panel, *flags, "--sample", "time >= 1903")),
                               figures(report_of(panel, *flags)), rtol=1e-7)


def test_what_it_leaves_out_raises_no_doubt(tmp_path):
    panel = make_panel().assign(unit=lambda rows: rows.unit.map(lambda k: f"c{k}" if k else "World"))
    panel["oil"] = np.sin(panel.time) + (panel.unit == "World")
    flags = ["log(x + 2)", "--common", "oil", *FE]
    condition = 'x > -2 and unit != "World"'
    report = report_of(panel, *flags, "--sample", condition, "--residuals", tmp_path / "left.csv")
    assert figures(report) == figures(report_of(panel, *flags, "--where", condition)) and not report["warnings"]
    assert len(pd.read_csv(tmp_path / "left.csv")) == len(panel.query(condition))


@pytest.mark.parametrize("x, condition, is_noted", [
    ("L.x", "time > 1905", True), ("x", "time > 1905", False), ("L.x", "time < 1925", False),
    ("F.x", "time < 1925", True), ("L.x", "unit > 3", False)])
def test_a_note_says_when_where_costs_lags(x, condition, is_noted):
    notes = report_of(make_panel(), x, "--where", condition, *FE)["notes"]
    assert any("With --sample they would" in note for note in notes) == is_noted


@pytest.mark.parametrize("flags, message", [
    (["--sample", "time > 3000"], "--sample keeps none"), (["--sample", "time == 1900"], "no row that --sample keeps"),
    (["--sample", "region == east"], "A text goes in quotes, as in --sample"), (["--sample", "1"], "names no column"),
    (["--where", "F.x > 0"], "--sample chooses them afterwards"), (["--y", "F40.y"], "the leads leave no rows"),
    (["--y", "lead(y, 1001)"], "a lead is at most 1000"), (["--y", "lag(y, -1)"], "lead(x, k) looks ahead")])
def test_refusals(flags, message):
    assert message in refusal(make_panel().to_csv(index=False), "--x", "L.x", *flags)
