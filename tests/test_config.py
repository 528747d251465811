"""Configs as people save them, and as they get them wrong."""

import re

import pytest

from support import ROOT, engine, long_table, run_study, scce, write_config

CLEAN = """[run]
replications = 5
seed = 3

[experiment café]
dgp = e2
N = 10, 12
T = 20
estimators = scce, ccep
knots = floor(T^(1/4)), 1
"""
SAVED = {
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a bom": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "upper case": CLEAN.upper().replace("CAFÉ", "café").replace("FLOOR", "floor").encode(),
    "lower case": CLEAN.lower().replace("(t^", "(T^").encode(),
    "tabs": CLEAN.replace(" = ", "\t=\t").replace("t c", "t\tc").encode(),
    "indented": CLEAN.replace("\n", "\n    ").encode(),
    "comments": ("# top\n" + CLEAN.replace("\n", " ; why = 1\n# it's [not] read\n")).encode(),
    "hashes": CLEAN.replace("\n", "  # note\n").encode(),
    "quoted": re.sub(r"= (.*)", r'= "\1"', CLEAN).encode(),
    "quoted items": CLEAN.replace("scce, ccep", "'scce', \u201cccep\u201d").encode(),
    "long lines": CLEAN.replace(", ", "," + " " * 5000).replace("seed", ";" + "x" * 5000 + "\nseed").encode(),
    "no-break spaces": CLEAN.replace(" = ", "\u00a0=\u00a0").rstrip().encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_form_reads_like_the_clean_one(tmp_path, form):
    (tmp_path / "saved.ini").write_bytes(SAVED[form])
    engine("saved.ini", cwd=tmp_path)
    assert long_table(tmp_path / "saved.h5").equals(long_table(run_study(tmp_path, CLEAN)))


def test_long_names_are_whole(tmp_path):
    name = "x" * 400
    text = "".join(f"[experiment {name}{k}]\nN = 5\nT = 20\n" for k in (1, 2))
    assert set(long_table(run_study(tmp_path, text, "--replications", 2)).experiment) == {name + "1", name + "2"}


DESIGN = "[experiment e]\ndgp = d\nN = 9\nT = 20\n[dgp d]\nbeta = 1\nx1 = normal(0, 1)\nu = normal(0, 1)\n"
MISTAKES = [
    (CLEAN.replace("knots", "knotts"), 10, "unknown key 'knotts'; did you mean 'knots'?"),
    (CLEAN + "n = 3\n", 11, "duplicate key 'n'; it is already on line 7"),
    (CLEAN + "[Experiment CAFÉ]\n", 11, "duplicate section"),
    (CLEAN + "seed = 3\n", 11, "belongs in [run]"),
    (CLEAN.replace("= 5", "= 1,000"), 2, "ambiguous"),
    (CLEAN.replace("= 5", "= 1.000"), 2, "not a whole number"),
    (CLEAN.replace("= 5", "= 1 000"), 2, "not a whole number"),
    (CLEAN.replace("= 5", "= 0"), 2, "not a whole number from 1"),
    (CLEAN.replace("= 3", "= -1"), 3, "not a whole number"),
    (CLEAN.replace("= 3", "="), 3, "has no value"),
    (CLEAN.replace("= 3", "3"), 3, "expected 'key = value'"),
    (CLEAN.replace("10, 12", "2,500"), 7, "ambiguous"),
    (CLEAN.replace("10, 12", "10, 10"), 7, "listed twice"),
    (CLEAN.replace("10, 12", "10,, 12"), 7, "not a whole number"),
    (CLEAN.replace("10, 12", "90000000"), 7, "memory_limit"),
    (CLEAN.replace("T = 20\n", ""), 5, "needs T"),
    (CLEAN + "pi = 0,5\n", 11, "ambiguous"),
    (CLEAN + "pi = 1\n", 11, "between -1 and 1"),
    (CLEAN + "level = 95\n", 11, "between 0 and 1"),
    (CLEAN + "degree = 4\n", 11, "basis = hermite"),
    (CLEAN + "loading_means = 1, 2\n", 11, "takes 6 means"),
    (CLEAN.replace("ccep", "cce"), 9, "not one of scce, ccep"),
    (CLEAN.replace("e2", "e3"), 6, "not e1, e2 or a [dgp]"),
    (CLEAN.replace("4)), 1", "4)), 2*flor(T)"), 10, "column 27: unknown function 'flor'"),
    (CLEAN.replace("4)), 1", "4)), T^(1/4)"), 10, "wrap it in floor()"),
    (CLEAN.replace("[run]", "[runs]"), 1, "unknown section"),
    (CLEAN.replace("[run]\n", ""), 1, "before any section"),
    (CLEAN.replace("seed = 3", "output = /no/such/folder/a.h5"), 3, "cannot write"),
    (DESIGN.replace("u = normal(0, 1)", "u = 2*sigma"), 8, "column 7: unknown name 'sigma'"),
    (DESIGN.replace("x1 = normal(0, 1)", "x1 = u"), 7, "column 6: 'u' is not defined yet"),
    (DESIGN.replace("u = normal(0, 1)", "u = ar1(1, 1)"), 8, "column 5: ar1(): a stationary rho"),
    (DESIGN.replace("u = normal(0, 1)", "u = normal(0, 9 - T)"), 8, "must be 0 or more, not -11"),
    (DESIGN + "unit.a = t\n", 9, "'t' varies by period"),
    (DESIGN + "unit.a = ar1(0.5, 1)\n", 9, "runs over time"),
    (DESIGN + "time.T = 1\n", 9, "the name 'T' is taken"),
    (DESIGN + "x2 = 1\n", 9, "beta lists only 1 slope"),
    (DESIGN.replace("beta = 1", "beta = 1, 2"), 6, "x2 is not defined"),
    (DESIGN + "y = x1\n", 9, "unknown key"),
    (DESIGN.replace("N = 9", "N = 9\nparam.kapa = 1") + "param.kappa = 0", 4, "did you mean 'kappa'"),
    (DESIGN.replace("N = 9", "N = 9\nproxy = yes"), 4, "no time. variables"),
]


@pytest.mark.parametrize("text, line, cause", MISTAKES, ids=[cause for _, _, cause in MISTAKES])
def test_a_mistake_gets_one_message_before_any_work(tmp_path, text, line, cause):
    config = write_config(tmp_path, text)
    message = engine("study.ini", cwd=tmp_path, status=2).stderr
    assert message.startswith(f"scce_mc: study.ini:{line}: ") and message.count("\n") == 1
    assert cause in message
    assert list(tmp_path.iterdir()) == [config]


def test_bad_input_under_mpirun_leaves_no_rank_waiting(tmp_path):
    done = engine(write_config(tmp_path, MISTAKES[0][0]), ranks=4, status=2, timeout=60)
    assert done.stderr.count("knotts") == 1


@pytest.mark.parametrize("flags", [("--replications", "1,000"), ("--shard", "0/4"), ("--shard", "5/4"),
                                   ("--time-limit", "90"), ("--seed",), ("--output", ".")])
def test_bad_options_are_refused(tmp_path, flags):
    message = engine(write_config(tmp_path, CLEAN), *flags, cwd=tmp_path, status=2).stderr
    assert flags[-1] in message


def test_other_files_are_never_overwritten(tmp_path):
    config, precious = write_config(tmp_path, CLEAN), tmp_path / "notes.h5"
    precious.write_text("mine")
    assert "--overwrite" in engine(config, "--output", precious, status=2).stderr
    assert "config itself" in engine(config, "--output", config, "--overwrite", status=2).stderr
    assert "not a results file" in scce("table", precious, status=2).stderr
    assert (precious.read_text(), config.read_text()) == ("mine", CLEAN)


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.ini")), ids=lambda path: path.stem)
def test_shipped_configs_run(tmp_path, config):
    engine(config, "--replications", 2, cwd=tmp_path)
    cells = long_table(tmp_path / "results" / f"{config.stem}.h5")
    assert (cells.failed == 2 - 2 * cells.identified).all() and cells.rmse.max() > 0


def test_the_reference_page_lists_every_key():
    tables = (ROOT / "src/study/config/keys.c").read_text() + (ROOT / "src/options/table.c").read_text()
    keys = set(re.findall(r'\[(?:KEY|OPTION)_\w+\] =\s+\{(?:\.name = )?"(\w+)"', tables)) - {"sieve"}
    page = (ROOT / "docs" / "config.md").read_text()
    assert len(keys) > 20 and [key for key in keys if f"`{key}`" not in page] == []


@pytest.mark.parametrize("lead", ["", "a", "ab"])
def test_a_value_cut_short_leaves_the_message_in_utf8(tmp_path, lead):
    config = write_config(tmp_path, CLEAN.replace("seed = 3", f"seed = {lead}{'种' * 200}"))
    message = engine(config, "--dry-run", status=2, text=False).stderr.decode("utf-8")
    assert f"seed: '{lead}种种" in message
