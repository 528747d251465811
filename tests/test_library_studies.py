"""study.h and its example, against the programs."""

import ctypes
import io
import locale
import os
import shutil
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p

import numpy as np
import pandas as pd
import pytest
from support import BUILD, DATA, ROOT, engine, long_table, replay, run, scce, stored

pytestmark = pytest.mark.skipif(BUILD.name == "sanitize", reason="a sanitized library needs a sanitized caller")

CONFIG = DATA / "everything.ini"
SIGNATURES = {
    "study_create": (c_int, c_void_p, c_char_p, c_void_p), "study_deal": (c_int, c_void_p, c_void_p),
    "study_enter": (c_int, c_void_p, c_void_p), "study_show": (c_int, c_void_p, c_char_p, c_char_p),
    "study_report": (c_char_p, c_void_p, c_char_p), "study_table": (c_void_p, c_void_p, c_char_p),
    "study_draw": (c_void_p, c_void_p, c_void_p), "worker_create": (c_void_p, c_void_p),
    "worker_run": (c_int, c_void_p, c_void_p, c_void_p), "table_rows": (c_size_t, c_void_p),
    "table_columns": (c_size_t, c_void_p), "table_name": (c_char_p, c_void_p, c_size_t),
    "table_numbers": (POINTER(c_double), c_void_p, c_size_t), "table_texts": (POINTER(c_char_p), c_void_p, c_size_t),
    "table_create": (c_void_p, c_char_p, c_size_t), "table_add_numbers": (c_int, c_void_p, c_char_p, c_void_p),
    "replications_table": (c_void_p, c_void_p, c_void_p, c_size_t, c_size_t, c_uint64, c_uint64),
}


class Options(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("replications", c_uint64), ("seed", POINTER(c_uint64)), ("workers", c_size_t),
                ("caller", c_void_p), ("only_draws", c_int)]


class PanelRequest(ctypes.Structure):
    _fields_ = [("experiment", c_char_p), ("variant", c_char_p), ("units", c_size_t), ("periods", c_size_t),
                ("replication", c_uint64), ("variables", c_char_p), ("keeps_gaps", c_int)]


def call(name, *arguments):
    function = getattr(ctypes.CDLL(str(BUILD / "libscce.so")), f"scce_{name}")
    function.restype, *function.argtypes = SIGNATURES[name]
    return function(*(word.encode() if isinstance(word, str) else word for word in arguments))


def as_frame(table):
    rows, columns = call("table_rows", table), {}
    for c in range(call("table_columns", table)):
        numbers = call("table_numbers", table, c)
        columns[call("table_name", table, c).decode()] = (
            numbers[:rows] if numbers else [(cell or b"").decode() for cell in call("table_texts", table, c)[:rows]])
    return pd.DataFrame(columns)


def finished(text=None):
    study, task, result = c_void_p(), (c_size_t * 2)(), (c_size_t * 2)()
    options = Options(replications=5, seed=ctypes.pointer(c_uint64(0)))
    assert call("study_create", byref(study), text or CONFIG.read_text(), byref(options)) == 0
    worker = call("worker_create", study)
    while call("study_deal", study, task) == 0 and task[1]:
        assert call("worker_run", worker, task, result) == 0 and call("study_enter", study, result) == 0
    return study


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    output = tmp_path_factory.mktemp("everything") / "study.h5"
    engine(CONFIG, "--output", output, "--replications", 5, "--seed", 0)
    return output


def test_the_example_prints_the_csv_of_scce_table(tmp_path):
    example, program = ROOT / "docs/examples/study.c", tmp_path / "study"
    assert len(example.read_text().splitlines()) < 60
    run(*os.environ.get("CC", "cc").split(), example, f"-I{ROOT}/include", f"-L{BUILD}", "-lscce", "-pthread",
        f"-Wl,-rpath,{BUILD}", "-o", program)
    engine(CONFIG, "--output", tmp_path / "study.h5")
    printed = run(program, input=CONFIG.read_text(), env={"OPENBLAS_NUM_THREADS": "1"}).stdout
    assert printed == scce("table", tmp_path / "study.h5", "--format", "csv").stdout
    assert pd.read_csv(io.StringIO(printed)).estimator.nunique() == 11
    assert "config:2: " in run(program, input="[run]\nseed = x", status=1).stderr


@pytest.mark.parametrize("form, flags", [
    ("text", {"mcse": "true", "term": "long_run_x2", "relative_to": "ccep"}), ("latex", {"estimator": "sccemg"}),
    ("markdown", {}), ("csv", {"quantiles": "true", "relative_to": "fe"})])
def test_reports_are_those_of_scce_table(results, form, flags):
    study = finished()
    for name, value in flags.items():
        assert call("study_show", study, name, value) == 0
    words = [f"--{name.replace('_', '-')}={value}".removesuffix("=true") for name, value in flags.items()]
    assert call("study_report", study, form).decode() == scce("table", results, "--format", form, *words).stdout


def test_tables_and_panels_are_those_of_the_programs(results):
    study, printed = finished(), long_table(results)
    found = as_frame(call("study_table", study, "summary"))
    assert list(found) == list(printed)
    numbers = list(found.select_dtypes("number"))
    np.testing.assert_array_equal(found[numbers], printed[numbers])

    summary, values = stored(results)
    found = as_frame(call("study_table", study, "replications"))
    for name, place, offset in [("estimate", "estimate", 0), ("ci_high_hac", "hac", 2), ("adf_p", "adf", 1)]:
        rows = summary[f"row_{place}"].to_numpy()
        np.testing.assert_array_equal(found[name], np.where(rows[:, None] < 0, np.nan, values[rows + offset]).ravel())

    table = call("table_create", "summary", len(summary))
    call("table_add_numbers", table, "row_estimate", (c_double * len(summary))(*summary.row_estimate))
    again = as_frame(call("replications_table", table, values.ctypes.data, *values.shape, 2, 3))
    np.testing.assert_array_equal(again.estimate, found.estimate)
    assert list(again.replication[:6]) == [2, 5, 8, 11, 14, 2]
    assert call("replications_table", table, values.ctypes.data, 3, 5, 1, 1) is None

    drawn = as_frame(call("study_draw", study, byref(PanelRequest(b"dynamic", None, 9, 40, 4, b"g, f"))))
    expected = replay(CONFIG, 9, 40, 4, "--experiment", "dynamic", "--seed", 0, "--variables", "g, f")
    pd.testing.assert_frame_equal(drawn, expected, check_dtype=False, check_exact=True)


def test_messages_are_the_warnings_of_scce_mc(tmp_path):
    (tmp_path / "config").write_text((DATA / "designs/mostly_fails.ini").read_text())
    said = engine("config", "--replications", 5, "--seed", 0, "--quiet", cwd=tmp_path).stderr
    study = finished((tmp_path / "config").read_text())
    for _ in range(2):
        messages = as_frame(call("study_table", study, "messages")).message
        assert said and said == "".join(f"scce_mc: warning: {message}\n" for message in messages)


@pytest.mark.skipif(not shutil.which("localedef"), reason="it needs localedef")
def test_a_decimal_comma_in_the_callers_locale_changes_nothing(tmp_path, monkeypatch):
    def everything():
        study = finished()
        request = PanelRequest(b"static", b"pi=0.5", 10, 24, 1)
        return ([call("study_report", study, form) for form in ("text", "csv")],
                list(as_frame(call("study_table", study, "summary"))), bool(call("study_draw", study, byref(request))))

    (tmp_path / "source").write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
    (tmp_path / "map").write_text("<code_set_name> ASCII\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n")
    run("localedef", "-c", "-i", tmp_path / "source", "-f", tmp_path / "map", tmp_path / "commas", status=None)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    expected, before = everything(), locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "commas")
        assert everything() == expected
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
