"""Stata files, written by pandas in old and new formats; and those of SPSS and SAS, written by R's haven."""

import gzip
import io
import os
import re

import numpy as np
import pandas as pd
import pytest
from fit_support import CASES, FLAGS, HEADER, figures, fit, fit_json, make_rows, needs_readstat, refusal
from support import BIN, BUILD, ROOT, run

ROWS = [row for row in make_rows() if row[1] != "1999"]


def frame():
    types = {"time": "int16", "y": float, "x1": "int32", "x2": float}
    return pd.DataFrame(ROWS, columns=HEADER).astype(types)


def as_stata(table, **options):
    file = io.BytesIO()
    table.to_stata(file, write_index=False, **options)
    return file.getvalue()


@pytest.fixture(scope="module")
def differenced():
    return figures(fit_json(ROWS, "--diff"))


@needs_readstat
@pytest.mark.parametrize("options", [
    {"version": 114}, {"version": 114, "byteorder": "big"}, {"version": 117},
    {"version": 117, "convert_strl": ["unit"]}, {"version": 118}, {"version": 119},
], ids=str)
def test_formats(options, tmp_path, differenced):
    path = tmp_path / "panel.dta"
    path.write_bytes(as_stata(frame(), **options))
    assert figures(fit_json(path, "--diff", "--residuals", tmp_path / "e.csv")) == differenced
    assert "Österreich,1991," in (tmp_path / "e.csv").read_text(encoding="utf-8")


@needs_readstat
def test_a_pipe_longer_than_a_buffer(differenced):
    data = as_stata(frame().assign(note="x" * 1000), version=118)
    assert figures(fit_json(data, "--diff")) == differenced


@needs_readstat
@pytest.mark.parametrize("unit, frequency, last", [
    ("ty", "12MS", "1981"), ("th", "6MS", "1969h2"), ("tq", "3MS", "1963q4"), ("tm", "MS", "1959m12"),
    ("tw", "7D", "1958w24"), ("td", "MS", "1959-12-01"), ("tc", "3MS", "1963-10-01"),
    ("tc", "60min", "1958-01-01 23:00:00"),
])
def test_dates(unit, frequency, last, differenced):
    table = frame()
    table["time"] = pd.date_range("1958-01-01", periods=24, freq=frequency)[table["time"] - 1990]
    report = fit_json(as_stata(table, convert_dates={"time": unit}), "--diff")
    assert figures(report) == differenced
    assert report["data"]["last_period"] == last


@needs_readstat
@pytest.mark.parametrize("version", [114, 118])
def test_value_labels_name_units_and_show_gaps(version, tmp_path, differenced):
    table = frame().astype({"time": str}).astype({"unit": "category", "time": "category"})
    report = fit_json(as_stata(table, version=version), "--diff", "--residuals", tmp_path / "e.csv")
    assert figures(report) == differenced
    assert "\nPeru,1991," in (tmp_path / "e.csv").read_text(encoding="utf-8")


@needs_readstat
def test_missing_values_and_numbers_stored_as_text():
    table = frame().astype({"x1": str})
    table.loc[3, "y"] = table.loc[5, "time"] = np.nan
    report = fit_json(as_stata(table))
    assert figures(report) == figures(fit_json(ROWS[:3] + ROWS[4:5] + ROWS[6:]))
    assert "Dropped 1 row where y is missing (observation 4)." in report["notes"]
    table.loc[7, "x1"] = "many"
    assert "observation 8: column 'x1' has 'many'" in refusal(as_stata(table))


@needs_readstat
@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("share", [0.02, 0.7])
def test_a_file_cut_short(version, share):
    data = as_stata(frame(), version=version)
    assert "this Stata file is damaged, cut short" in refusal(data[:int(share * len(data))])


@needs_readstat
def test_names_of_value_labels_without_an_end(differenced):
    data = as_stata(frame(), version=117)
    start, end = data.index(b"<value_label_names>") + 19, data.index(b"</value_label_names>")
    assert figures(fit_json(data[:start] + b"x" * (end - start) + data[end:], "--diff")) == differenced


def case(name, *options):
    keys = [] if name.startswith(("labelled", "months")) else ["--unit", "u", "--time", "t"]
    return fit_json(CASES / name, "--x", "x", "--estimators", "ccep", *keys, *options)


@needs_readstat
def test_value_labels_on_a_variable_are_warned_of():
    report = case("labelled_missing.dta")
    assert """'x' has value labels (-9 "Missing"; first on observation 6)""" in report["warnings"][0]
    assert report["warnings"][0].endswith("--missing -9.")
    cured = case("labelled_missing.dta", "--missing", "-9")
    assert (round(figures(cured)[0][0], 4), cured["warnings"]) == (0.7652, [])


@needs_readstat
@pytest.mark.parametrize("name, step", [
    ("utf8_label.dta", "1"), ("leap_seconds.dta", "1 month"), ("milliseconds.dta", "500 milliseconds")])
def test_files_that_stata_itself_writes(name, step):
    table = pd.read_stata(CASES / name, convert_dates=False, convert_categoricals=False)
    table["t"] = table.t.rank(method="dense")
    report = case(name, "--diff")
    assert report["data"]["step"] == step
    assert figures(report) == figures(fit_json(
        table.to_csv(), "--unit", "u", "--time", "t", "--x", "x", "--estimators", "ccep", "--diff"))


@needs_readstat
def test_utf8_in_an_old_release_names_the_unit(tmp_path):
    table = frame()
    table["unit"] = table.unit.replace("Peru", "Łódź".encode().decode("latin-1"))
    fit(as_stata(table, version=114), "--residuals", tmp_path / "e.csv")
    assert "\nŁódź,1991," in (tmp_path / "e.csv").read_text(encoding="utf-8")


@needs_readstat
def test_long_strings_of_format_119_are_never_misread():
    assert "'u' is a strL, which ReadStat cannot read in Stata's format 119" in refusal(
        CASES / "long_ids_119.dta", "--unit", "u", "--time", "t", "--x", "x")


@needs_readstat
@pytest.mark.parametrize("ending", ["sav", "zsav", "sas7bdat", "xpt"])
def test_spss_and_sas(ending, tmp_path):
    expected = figures(fit_json(CASES / "eurostat_colon.csv", "--x", "x", "--estimators", "ccep", "--diff"))
    for time, step, first in (("time", "1 month", "1959-02-15"), ("stamp", "1800 seconds", "1999-12-31 20:30:00")):
        report = case(f"months.{ending}", "--time", time, "--diff", "--residuals", tmp_path / "e.csv")
        np.testing.assert_allclose(figures(report), expected, rtol=1e-12)
        assert (report["data"]["step"], report["warnings"]) == (step, [])
        assert f"\nBorvia,{first}," in (tmp_path / "e.csv").read_text()
    data = (CASES / f"months.{ending}").read_bytes()
    assert figures(fit_json(gzip.compress(data), "--x", "x")) == figures(fit_json(data, "--x", "x"))
    assert "file is damaged, cut short" in refusal(data[:600], "--x", "x")


@needs_readstat
def test_texts_that_spss_declares_missing():
    table = pd.read_csv(CASES / "base.csv").assign(grade=lambda base: base.z)
    report = fit_json(CASES / "missing_texts.sav", "--x", "x,grade", "--estimators", "ccep")
    assert "Dropped 24 rows where unit is missing (first on observation 25)." in report["notes"]
    np.testing.assert_allclose(figures(report), figures(fit_json(
        table.drop(index=[4, *range(24, 48)]).to_csv(), "--x", "x,grade", "--estimators", "ccep")), rtol=1e-10)


@needs_readstat
@pytest.mark.parametrize("ending", ["sav", "sas7bdat", "xpt"])
def test_a_byte_of_another_encoding(ending, tmp_path):
    data = (CASES / f"months.{ending}").read_bytes()
    if ending == "sas7bdat":
        data = data[:70] + bytes([28]) + data[71:]  # it now claims to be ASCII
    report = fit_json(data.replace(b"Borvia", b"B\xf6rvia"), "--x", "x", "--residuals", tmp_path / "e.csv")
    np.testing.assert_allclose(figures(report), figures(fit_json(data, "--x", "x")), rtol=1e-10)
    assert "\nBörvia," in (tmp_path / "e.csv").read_text(encoding="utf-8")
    assert not any("No rows are left" in note for note in report["notes"])


@needs_readstat
def test_rows_that_sas_marks_as_deleted_are_never_fitted():
    data = bytearray((CASES / "months.sas7bdat").read_bytes())
    count = data.index(b"\xf7" * 4) + 7 * (8 if data[32] == 0x33 else 4)
    data[count] = 5
    assert "still holds 5 deleted rows" in refusal(bytes(data), "--x", "x")


@needs_readstat
def test_a_transport_file_must_be_one_whole_data_set():
    data = (CASES / "months.xpt").read_bytes()
    assert "cut short: it ends in the middle of a record" in refusal(data[:-999], "--x", "x")
    assert "cut short: it ends in the middle of a row" in refusal(data[:-800], "--x", "x")
    assert figures(fit_json(data + b" " * 80, "--x", "x")) == figures(fit_json(data, "--x", "x"))
    assert "holds several data sets" in refusal(data + data[240:], "--x", "x")


@needs_readstat
def test_repeated_rows_of_a_stata_file_are_explained():
    table = pd.concat([frame().assign(sex=sex) for sex in ("women", "men")]).astype({"sex": "category"})
    assert "Such rows differ in 'sex'; to keep one kind, use --where 'sex == \"women\"'" in refusal(as_stata(table))


def test_a_build_without_readstat_says_so(tmp_path):
    """Only one object depends on ReadStat, so the program is linked again with that one compiled anew."""
    compiler, *flags = FLAGS.read_text().split()
    kept = [flag for flag in flags if flag.startswith(("-std", "-D", "-fsanitize")) and flag != "-DHAVE_READSTAT"]
    libraries = [path for path in re.findall(r"=> (/\S+)", run("ldd", BIN / "scce").stdout) if "readstat" not in path]
    libraries[:0] = os.environ.get("SCCE_LIBS", "").split()  # ldd does not show archives
    run(compiler, *kept, "-Iinclude", "-Isrc", "src/files/statistical.c", BUILD / "src/cli/scce.o",
        BUILD / "libinternal.a", *libraries, "-pthread", "-o", tmp_path / "scce", cwd=ROOT)
    for name, program in (("utf8_label.dta", "Stata"), ("months.sav", "SPSS"), ("months.xpt", "SAS")):
        said = run(tmp_path / "scce", "fit", CASES / name, "--unit=u", "--time=t", "--y=y", "--x=x", status=2).stderr
        assert f"this is a file of {program}, and scce was built without ReadStat" in said
