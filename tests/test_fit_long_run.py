"""A dynamic model gives one answer however it is spelled, and lags made beforehand are pointed out."""

import random

import numpy as np
import pandas as pd
import pytest
from dynamic_reference import Dummies, lagged
from fit_support import CASES, figures, fit_json

PANEL = pd.read_csv(CASES / "panel.csv").rename(columns={"id": "unit", "year": "time"})


def report_of(x, *options, panel=PANEL, estimators="fe"):
    return fit_json(panel.to_csv(index=False), "--x", x, "--estimators", estimators, *options)


def long_run(report, which=0):
    return {row["term"]: (row["estimate"], row["se"]) for row in report["estimates"][which].get("long_run", [])}


def test_an_interaction_with_a_constant_of_the_unit_has_one_effect():
    known = PANEL.assign(ly=lagged(PANEL, "y"), lx=lagged(PANEL, "x"), own=PANEL.x * PANEL.rich)
    b, _ = Dummies(known.assign(lown=known.lx * known.rich), ["ly", "x", "lx", "own", "lown"]).pooled()
    found = long_run(report_of("L.y,x,L.x,x*rich,L.x*rich"))
    assert {term: value for term, (value, _) in found.items()} == pytest.approx(
        {"x": (b[1] + b[2]) / (1 - b[0]), "x*rich": (b[3] + b[4]) / (1 - b[0])}, rel=1e-9)


@pytest.mark.parametrize("typed, plain", [
    ("x*rich, L.x*rich", "x*rich, L.(x*rich)"), ("x*z, L.z*L.x", "x*z, L.(x*z)"), ("x^2, L.x*L.x", "x^2, L.(x^2)"),
    ("x*(unit > 4), (4 < unit)*L.x", "x*(unit > 4), L.(x*(unit > 4))"),
    ('x*(unit != "2"), L.x*("2" != unit)', 'x*(unit != "2"), L.(x*(unit != "2"))'),
    ("z/x, 1/L.x*L.z", "z/x, L.(z/x)"), ("(x - z), (-L.z + L.x)", "(x - z), L.(x - z)"),
    ("log(x*x + z), log(L.z + L.x^2)", "log(x*x + z), L.log(x*x + z)"),
    ("D.x*z, L.x*L.z - L.z*L2.x", "D.x*z, L.(D.x*z)"),
    ("max(x, z + 9), max(9 + L.z, L.x)", "max(x, z + 9), L.max(x, z + 9)")])
def test_spellings_of_a_lagged_term_agree(typed, plain):
    found, expected = (report_of(f"L.y, {x}", "--average-lags", 1, estimators="fe,ccep") for x in (typed, plain))
    np.testing.assert_allclose(figures(found), figures(expected), rtol=1e-8)
    for which in (0, 1):
        (effect,), (wanted,) = long_run(found, which).values(), long_run(expected, which).values()
        assert effect == pytest.approx(wanted, rel=1e-8)


def test_shuffled_products_are_lags_only_if_every_factor_is():
    draw = random.Random(2)
    for _ in range(12):
        factors = draw.sample(["x", "z", "sin(x)", "(z > -1)", "(x + z)", "regime", "exp(z)"], 3)
        earlier = [f"L.({factor})" for factor in draw.sample(factors, 3)]
        model = f"L.y, {'*'.join(factors)}*rich, rich*"
        assert len(long_run(report_of(model + "*".join(earlier)))) == 1
        assert len(report_of(model + "*".join(earlier), estimators="ccep")["averages"]) == 2
        assert len(report_of(model + "*".join(earlier)[2:], estimators="ccep")["averages"]) == 3


@pytest.mark.parametrize("typed, plain", [
    ("L.y, L.x, D.x", "L.y, x, L.x"), ("L.y, D.x, x, D2.x", "L.y, x, L.x, L2.x"), ("L.y, LD.y, x", "L.y, L2.y, x"),
    ("L.y, x, D.z, D2.z", "L.y, x, D.z, LD.z"), ("L.y, L.(z/x), D.(z/x)", "L.y, z/x, L.(z/x)"),
    ("L.y, x, L.x/100", "L.y, x, L.x"), ("L.y, x, (L.x + L2.x)/2, LD.x", "L.y, x, L.x, L2.x"),
    ("L.y, x, z, L.(x - z), L.(x + z)", "L.y, x, z, L.x, L.z"),
    ("L.y, L.x, D.x, L.x*rich, D.x*rich", "L.y, x, L.x, x*rich, L.(x*rich)")])
def test_forms_of_one_model_have_one_long_run(typed, plain):
    estimators = "fe" if "rich" in typed else "fe,mg"
    found, expected = (report_of(x, estimators=estimators) for x in (typed, plain))
    for which in range(len(found["estimates"])):
        np.testing.assert_allclose(list(long_run(found, which).values()), list(long_run(expected, which).values()),
                                   rtol=1e-8)


@pytest.mark.parametrize("y, x, terms", [
    ("y", "L.y, L.x, D.x", ["L.x"]), ("y", "L.y, x, D.log(x), max(D.x, 0), z*D.x", ["x"]),
    ("y", "L.y, x, z, x*z, x*L.z", ["x", "z", "x*z"]), ("y", "L.y, D.x", ["D.x"]),
    ("D.y", "LD.y, D.x, LD.x", ["D.x"]), ("log(y/x)", "L.log(y/x), D.log(x)", ["D.log(x)"]),
    ("y", "L.y, x > 8, D.x", ["x > 8", "D.x"]), ("y", "L.y, z, z - D.log(x)", ["z", "z - D.log(x)"]),
    ("y", "L.y, L.y*rich, x", []), ("D.y", "LD.y, L.y, x", ["x"])])
def test_which_terms_have_a_long_run(y, x, terms):
    assert list(long_run(report_of(x, "--y", y))) == terms


MADE = PANEL.assign(ly=lagged(PANEL, "y"), l2y=lagged(PANEL, "y", 2), lx=lagged(PANEL, "x"), shifted=PANEL.y.shift(),
                    rounded=np.log(lagged(PANEL, "y")).round(5), dx=PANEL.x - lagged(PANEL, "x"))


@pytest.mark.parametrize("y, x, options, words", [
    ("y", "ly, x", [], "Write L.y in its place"), ("y", "x, l2y", [], "Write L2.y in"),
    ("y", "shifted, x", [], "Write L.y in"), ("y", "ly, x", ["--diff"], "Write L.y in"),
    ("log(y)", "rounded, x", [], "Write L.(log(y)) in"), ("log(y)", "log(ly), x", [], "Write L.(log(y)) in"),
    ("y", "L.y, x, lx", [], "the long-run effects are wrong. Write L.x in"),
    ("y", "L.y, L.x, dx", [], "'dx' holds the change in 'L.x' to the next period"),
    ("y", "L.y, x, dx", [], "'dx' holds the change in 'x', so"), ("D.y", "ly, x", [], "set --average-lags")])
def test_a_lag_made_beforehand_is_named(y, x, options, words):
    (warning,) = report_of(x, "--y", y, *options, panel=MADE, estimators="ccep")["warnings"]
    assert words in warning


@pytest.mark.parametrize("x", ["x, lx", "L.y, x, time == 2005, time == 2006", "L.y, L2.y, x, L.x, D.z"])
def test_columns_that_are_no_hidden_lags(x):
    assert report_of(x, panel=MADE)["warnings"] == []
