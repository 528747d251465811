"""Dummies from factor(v), i.v and columns of text."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
from fit_support import figures, fit, fit_json, needs_readstat, refusal
from model_support import assert_matches, make_panel, peer_fit, report_of, shifted, slopes
from support import run

FE = ("--estimators", "fe")


def names(report):
    return list(slopes(report["estimates"][0]).index)


@pytest.mark.parametrize("ragged", [False, True])
@pytest.mark.parametrize("typed, formula, terms", [
    ("x, kind", "x + kind", ["x", "kind=float", "kind=peg"]),
    ("factor(size), x", "C(size) + x", ["size=10", "size=30", "x"]),
    ("ib30.size, factor(kind, 'peg')", "C(size, Treatment(30)) + C(kind, Treatment('peg'))",
     ["size=2", "size=10", "kind=band", "kind=float"]),
    ("x, x * i.region", "x + x:region", ["x", "x * (region=north)", "x * (region=west)"]),
    ("region*x", "region:x", ["(region=east)*x", "(region=north)*x", "(region=west)*x"]),
    ("region*x, x*kind", "region:x + x:kind",
     ["(region=east)*x", "(region=north)*x", "(region=west)*x", "x*(kind=float)", "x*(kind=peg)"]),
    ("kind, i.(z > 0), kind*i.(z > 0)", "kind*C(z > 0)",
     ["kind=float", "kind=peg", "(z > 0)=1", "(kind=float)*((z > 0)=1)", "(kind=peg)*((z > 0)=1)"]),
    ("L.kind, ib(last).season", "earlier + C(season, Treatment(3))",
     ["L.(kind=float)", "L.(kind=peg)", "season=0", "season=1", "season=2"])])
def test_dummies_are_those_of_statsmodels(ragged, typed, formula, terms):
    panel = make_panel(ragged)
    estimate, = report_of(panel, typed, *FE)["estimates"]
    peer = peer_fit(panel.assign(earlier=shifted(panel, "kind", 1)), f"y ~ C(unit) + {formula}")
    assert list(slopes(estimate).index) == terms
    theirs = peer.params[[name for name in peer.params.index[1:] if "unit" not in name]]
    assert_matches(estimate, peer, [theirs.sub(slope).abs().idxmin() for slope in slopes(estimate).estimate])
    assert len(theirs) == len(terms)


@pytest.mark.parametrize("flags, by_hand", [
    ([], []), (["--diff"], ["--diff"]), (["--jackknife", "--knots", 0], ["--jackknife", "--knots", 0]),
    (["--sieve", "y, kind"], ["--sieve", "y, a, b"]), (["--sieve", "kind=peg"], ["--sieve", "b"]),
    (["--averages-of", "y, x"], ["--averages-of", "y, x"]),
    (["--averages-of", "y, kind, i.size"], ["--averages-of", "y, a, b, size == 10, size == 30"]),
    (["--common", "i.season"], ["--common", "season == 1, season == 2, season == 3"])])
def test_they_enter_the_averages_and_the_sieve_as_if_made_by_hand(flags, by_hand):
    panel = make_panel(True, periods=70)
    made = panel.assign(a=panel.kind.map({"band": 0, "float": 1, "peg": 0}),
                        b=panel.kind.map({"band": 0, "float": 0, "peg": 1}))
    assert figures(report_of(panel, "x, kind", *flags)) == figures(report_of(made, "x, a, b", *by_hand))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_dummies_leads_and_a_sample_are_plm_s(tmp_path):
    script = """suppressMessages(library(plm)); data(Produc)
        d <- Produc[(3 * as.integer(Produc$state) + Produc$year) %% 23 != 0, ]
        d$slump <- as.character(cut(d$unemp, c(0, 5, 8, 30), c("a", "b", "c")))
        write.csv(d, "panel.csv"); p <- pdata.frame(d, c("state", "year"))
        m <- plm(log(gsp) ~ lag(log(pc)) + lead(log(emp)) + slump, p, subset = as.integer(year) > 3)
        cat(sprintf("%.15g", c(coef(m), sqrt(diag(vcovHC(m)) * 48 / 47))), "")
        p <- pdata.frame(transform(Produc, b = as.numeric(year %% 3 == as.integer(state) %% 2)))
        cat(sprintf("%.15g", coef(pcce(log(gsp) ~ log(emp) + factor(b), p, model = "p"))))
        write.csv(p, "whole.csv")"""
    theirs = np.array(run("Rscript", "-e", script, cwd=tmp_path).stdout.split(), float)
    model = ["--unit", "state", "--time", "year", "--y", "log(gsp)", "--x"]
    ours = figures(fit_json(tmp_path / "panel.csv", *model, "L.log(pc), F.log(emp), slump", "--sample", "year > 1972",
                            *FE))
    np.testing.assert_allclose(np.ravel(ours, "F"), theirs[:8], rtol=1e-8)
    ours = figures(fit_json(tmp_path / "whole.csv", *model, "log(emp), i.b", "--estimators", "ccep"))
    np.testing.assert_allclose(np.array(ours)[:, 0], theirs[8:], rtol=1e-6)


@pytest.mark.parametrize("flags", [
    ["--where", 'kind != "band"'], ["--sample", 'kind != "band"'], ["--missing", "band"]])
def test_a_level_that_no_row_keeps_is_no_base(flags):
    report = report_of(make_panel(), "x, i.kind", *FE, *flags)
    assert names(report) == ["x", "kind=peg"] and "The base level of kind is float." in report["notes"]


def test_levels_are_counted_in_the_rows_that_are_fitted():
    panel = make_panel()
    panel.loc[panel.time == 1900, "kind"] = [f"early {k}" for k in range(24)]
    assert names(report_of(panel, "L.x, kind", *FE)) == ["L.x", "kind=float", "kind=peg"]
    panel = make_panel().assign(kind=lambda rows: rows.kind.mask((rows.unit == 0) & (rows.time > 1910), "a")).iloc[1:]
    assert names(report_of(panel, "kind", "--balanced", *FE)) == ["kind=float", "kind=peg"]


def test_what_the_intercepts_absorb_is_left_out():
    panel = make_panel()
    panel["kind"] = panel.kind.mask(panel.unit < 8, "a").mask(panel.unit >= 16, panel["size"].map("s{}".format))
    report = report_of(panel, "x, region, kind", *FE)
    assert names(report) == ["x", "kind=float", "kind=peg", "kind=s2", "kind=s30"]
    assert "(region=north, region=west)" in report["warnings"][0] and "(kind=band, kind=s10)" in report["warnings"][1]
    assert figures(report)[0][0] == pytest.approx(peer_fit(panel, "y ~ x + kind + C(unit)").params["x"], rel=1e-9)
    pooled, = report_of(panel, "x, region", "--estimators", "ols")["estimates"]
    assert_matches(pooled, peer_fit(panel, "y ~ x + region"), ["x", "region[T.north]", "region[T.west]"])


def test_periods_keep_the_order_of_time():
    panel = make_panel(periods=4).assign(time=lambda rows: rows.time.map(
        {1900: "Nov 1990", 1901: "Dec 1990", 1902: "Jan 1991", 1903: "Feb 1991"}))
    report = report_of(panel, "x, i.time", *FE)
    assert names(report)[1:] == ["time=Dec 1990", "time=Jan 1991", "time=Feb 1991"]
    assert figures(report)[0][0] == pytest.approx(figures(report_of(panel, "x", "--estimators", "twfe"))[0][0])
    assert "drop the periods' dummies" in refusal(panel.to_csv(index=False), "--x", "x, i.time")


@needs_readstat
def test_value_labels_name_the_levels_and_their_codes_order_them(tmp_path):
    panel = make_panel()
    panel.assign(kind=pd.Categorical(panel.kind, ["peg", "float", "band"])).to_stata(tmp_path / "panel.dta")
    report = fit_json(tmp_path / "panel.dta", "--x", "i.kind, region*x", *FE)
    assert names(report)[:3] == ["kind=float", "kind=band", "(region=east)*x"] and not report["warnings"]
    assert names(fit_json(tmp_path / "panel.dta", "--x", "ib1.kind", *FE)) == ["kind=peg", "kind=band"]


def test_levels_stay_text_in_every_format():
    panel = make_panel().replace({"kind": {"band": "A", "float": 'R&D, "50%"', "peg": "Z_\\é"}})
    text, wanted = panel.to_csv(index=False), ['kind=R&D, "50%"', "kind=Z_\\é"]
    assert list(pd.read_csv(io.StringIO(fit(text, "--x", "kind", *FE, "--format", "csv").stdout)).term) == wanted
    assert names(fit_json(text, "--x", "kind", *FE, "--wald", " = ".join(wanted))) == wanted
    assert "R\\&D" in fit(text, "--x", "kind", *FE, "--format", "latex").stdout


def test_a_level_of_one_row_gets_a_warning():
    panel = make_panel()
    panel.loc[3, "kind"] = "peg."
    assert "1 level with a single row (kind=peg.)" in report_of(panel, "kind", *FE)["warnings"][0]


def test_north_america_is_a_level():
    panel = make_panel().replace({"kind": {"band": "EU", "float": "NA", "peg": "SA"}})
    assert names(report_of(panel, "kind", *FE)) == ["kind=NA", "kind=SA"]
    assert names(report_of(panel, "kind", *FE, "--missing", "NA")) == ["kind=SA"]


@pytest.mark.parametrize("name", ["F.x", "i.x", "ib2.x", "factor", "lead"])
def test_a_column_keeps_its_name(name):
    panel = make_panel()
    assert figures(report_of(panel.rename(columns={"z": name}), f"x, 1*{name}")) == figures(report_of(panel, "x, z"))


@pytest.mark.parametrize("flags, message", [
    (["--x", "x, i.time"],
     "29 dummies of 'i.time' there are 30 regressors, and the limit is 16; without them, --estimators twfe"),
    (["--x", "i.state*x, i.state*z, i.(floor(time/3))"], "or in --common each unit"),
    (["--x", "i.unit", "--estimators", "ols"], "--estimators fe has an effect for each unit"),
    (["--x", "i.x"], "the limit is 16"), (["--x", "region"], "no regressor is left"),
    (["--x", "ib7.size"], "no row that is used has the base level '7'; the levels run from '2' to '30'"),
    (["--x", "D.i.size"], "can be lagged or multiplied"), (["--x", "x/factor(size)"], "can be lagged or multiplied"),
    (["--x", "x", "--y", "i.size"], "no place here"), (["--x", "x", "--sample", "i.size"], "no place here"),
    (["--x", "x", "--y", "kind"], "not a finite number"), (["--x", "kind, log(kind)"], "not a finite number"),
    (["--x", "factor(kind, peg)"], "a text in quotes"), (["--x", "factor("], "the formula ends"),
    (["--x", "kind*kind*kind*kind*kind"], "at most 4 factors"), (["--x", "df.x"], "no column is named 'df.x'")])
def test_refusals(flags, message):
    assert message in refusal(make_panel().to_csv(index=False), *flags)


@pytest.mark.parametrize("change, message", [
    (lambda size: size.astype(object).mask(size.index == 0, "none"), "line 2: column 'size' has 'none'"),
    (lambda size: size.astype(object).mask(size.index == 9, "none"), "line 11: column 'size' has 'none'"),
    (lambda size: size.map("{}%".format), "If its values are categories, factor() gives their dummies")])
def test_amounts_with_text_are_no_categories(change, message):
    panel = make_panel()
    assert message in refusal(panel.assign(size=change(panel["size"])).to_csv(index=False), "--x", "size")
