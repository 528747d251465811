"""libscce by name, called as a binding would, against `scce fit`."""

import ctypes
import io
import locale
import shutil
from ctypes import POINTER, byref, c_char_p, c_double, c_size_t, c_void_p

import numpy as np
import pandas as pd
import pytest
from fit_support import HEADER, fit, fit_json, make_rows
from support import BUILD, run, scce

pytestmark = pytest.mark.skipif(BUILD.name == "sanitize", reason="a sanitized library cannot be loaded into Python")

SIGNATURES = {
    "table_create": (c_void_p, c_char_p, c_size_t), "table_free": (None, c_void_p),
    "table_add_numbers": (int, c_void_p, c_char_p, c_void_p), "table_add_texts": (int, c_void_p, c_char_p, c_void_p),
    "table_rows": (c_size_t, c_void_p), "table_columns": (c_size_t, c_void_p),
    "table_name": (c_char_p, c_void_p, c_size_t), "table_numbers": (POINTER(c_double), c_void_p, c_size_t),
    "table_texts": (POINTER(c_char_p), c_void_p, c_size_t), "spec_create": (c_void_p,),
    "spec_name": (c_char_p, c_size_t), "spec_set": (int, c_void_p, c_char_p, c_char_p),
    "analyse": (int, c_void_p, c_void_p, c_void_p), "analysis_table": (c_void_p, c_void_p, c_char_p),
    "analysis_report": (c_char_p, c_void_p, c_char_p),
}
ROWS = [row for k, row in enumerate(make_rows(periods=30)) if k % 41][::-1]
ROWS[5][2] = ""


def call(name, *arguments):
    function = getattr(ctypes.CDLL(str(BUILD / "libscce.so")), f"scce_{name}")
    function.restype, *function.argtypes = [ctypes.c_int if kind is int else kind for kind in SIGNATURES[name]]
    return function(*(word.encode() if isinstance(word, str) else word for word in arguments))


def analyse(rows=ROWS, **settings):
    data, spec, analysis = call("table_create", "standard input", len(rows)), call("spec_create"), c_void_p()
    for name, cells in zip(HEADER, zip(*rows)):
        if name in ("unit", "x2"):
            call("table_add_texts", data, name, (c_char_p * len(rows))(*(cell.encode() for cell in cells)))
        else:
            call("table_add_numbers", data, name, (c_double * len(rows))(*(float(cell or "nan") for cell in cells)))
    for name, value in {"unit": "unit", "time": "time", "y": "y", "x": "x1,x2", **settings}.items():
        assert call("spec_set", spec, name, value) == 0
    assert call("analyse", byref(analysis), data, spec) == 0
    call("table_free", data)
    return analysis


def frame(analysis, name):
    table = call("analysis_table", analysis, name)
    rows, columns = call("table_rows", table), {}
    for k in range(call("table_columns", table)):
        numbers = call("table_numbers", table, k)
        columns[call("table_name", table, k).decode()] = (
            numbers[:rows] if numbers else [words and words.decode() for words in call("table_texts", table, k)[:rows]])
    return pd.DataFrame(columns)


def names():
    return [name.decode() for name in (call("spec_name", k) for k in range(100)) if name]


def every_choice(flag):
    line = next(line for line in scce("fit", "--help").stdout.splitlines() if line.startswith(f"  {flag} "))
    return line.split(": ")[1].split(" (")[0].split(", ")


def test_every_flag_of_the_model_has_a_name():
    flags = {line.split()[0] for command in ("fit", "diagnose") for line in scce(command, "--help").stdout.splitlines()
             if line.startswith("  --")}
    of_the_command = ["--format", "--averages", "--residuals", "--unit-slopes", "--factor-series", "--loadings",
                      "--groups", "--fitted", "--and", "--layout", "--stars", "--digits", "--below", "--title",
                      "--rename", "--label", "--help", "--version"]
    assert sorted(flags) == sorted(of_the_command + ["--" + name.replace("_", "-") for name in names()])


@pytest.mark.parametrize("se", every_choice("--se"))
def test_every_estimator_gives_the_commands_reports(se):
    settings = {"estimators": ",".join(every_choice("--estimators")), "se": se, "knots": "0,1", "level": "90%",
                "factors": "1"}
    rows = make_rows(range(20), 30)[::-1]
    rows[5][2], rows[7][3] = "", "-999"
    analysis = analyse(rows, balanced="true", missing="-999", **settings)
    flags = [word for name, value in settings.items() for word in (f"--{name}", value)]
    for form in ("csv", "json", "text", "latex"):
        report = call("analysis_report", analysis, form).decode()
        printed = fit(rows, "--balanced", "--missing", "-999", *flags, "--format", form).stdout
        assert report.split() == printed.replace("(line 7)", "(row 6)").replace("(line 9)", "(row 8)").split()
    printed = pd.read_csv(io.StringIO(call("analysis_report", analysis, "csv").decode()), float_precision="round_trip")
    estimates, covariances = frame(analysis, "estimates"), frame(analysis, "covariances")
    assert {*estimates.columns} == {*printed.columns, "df", "statistic", "p_value"}
    assert list(estimates.se) == list(printed.se)
    np.testing.assert_allclose(covariances[covariances.term == covariances.other_term].covariance, printed.se**2)


def test_residuals_name_the_callers_rows(tmp_path):
    residuals = frame(analyse(diff="true"), "residuals")
    assert [ROWS[int(row)][:2] for row in residuals.row] == residuals[["unit", "time"]].values.tolist()
    fit(ROWS, "--diff", "--residuals", tmp_path / "residuals.csv")
    assert list(residuals.scce) == list(pd.read_csv(tmp_path / "residuals.csv", float_precision="round_trip").scce)


def test_messages_sample_and_unit_roots_are_the_commands():
    analysis, report = analyse(knots="5", seed="3"), fit_json(ROWS, "--knots", 5)
    said = frame(analysis, "messages")
    assert report["warnings"] and list(said[said.kind == "warning"].message) == [
        "--seed has no effect without --se bootstrap", *report["warnings"]]
    assert frame(analysis, "sample").iloc[0].to_dict() == report["data"]
    assert list(frame(analysis, "unit_roots").adf) == [average["adf"]["statistic"] for average in report["averages"]]


@pytest.mark.skipif(not shutil.which("localedef"), reason="it needs localedef")
def test_a_decimal_comma_in_the_callers_locale_changes_nothing(tmp_path, monkeypatch):
    (tmp_path / "source").write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
    (tmp_path / "map").write_text("<code_set_name> ASCII\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n")
    run("localedef", "-c", "-i", tmp_path / "source", "-f", tmp_path / "map", tmp_path / "comma", status=None)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    expected = call("analysis_report", analyse(level="0.9", x="0.5*x1"), "text")
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
        assert call("analysis_report", analyse(level="0.9", x="0.5*x1"), "text") == expected
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
