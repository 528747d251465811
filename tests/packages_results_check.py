"""The installed packages' readers of results files."""

import shutil

import numpy as np
import pandas as pd
import pytest
import scce
from mixed_study import PANEL_TESTS, run_mixed_study
from packages_support import command, read
from reader_support import flipped_copies, refusing_locks, spoiled_copies
from support import DATA, long_table, run, run_study, stored

STUDY = """[run]
replications = 7
[experiment é]
N = 12
T = 20, 30
estimators = scce, ccemg
se = cluster, two_way
tests = score
"""

# More single replications than the packages ask the library for at once.
LONG = "[run]\nreplications = 5500\n[experiment a]\nN = 3\nT = 3, 4\nestimators = ols\n"
KEYS = ["experiment", "N", "T", "variant", "estimator", "term", "beta"]

# Each reads the single replications of every file in the folder, and these summaries. It leaves the table with its
# types, or the message.
SUMMARIES = "'study.h5', 'brief.h5', 'mixed.h5', 'format1.h5', 'format2.h5'"
READ_EACH = {
    "h5py": """import pathlib, scce
for single, paths in ((False, [{summaries}]), (True, pathlib.Path().glob("*.*"))):
    for path in paths:
        try: found = scce.read_results(path, single)
        except scce.ScceError as error: said = str(error)
        else: said = " ".join(kind.kind for kind in found.dtypes) + "\\n" + found.to_csv(index=False)
        pathlib.Path("{reader}", f"{{path}} {{single}}").write_text(said, encoding="utf-8")""",
    "r": """paths <- list(False = c({summaries}), True = Sys.glob("*.*"))
for (single in names(paths)) for (path in paths[[single]]) writeLines(tryCatch({{
    found <- scce::read_results(path, single == "True", "{reader}")
    stopifnot(is.data.frame(found), !any(vapply(found, function(v) any(is.nan(v)), NA)))
    kinds <- c(integer = "i", double = "f", character = "O")[vapply(found, typeof, "")]
    texts <- lapply(found, function(v) if (is.double(v)) sprintf("%.17g", v) else sprintf('"%s"', v))
    c(paste(kinds, collapse = " "), paste(names(found), collapse = ","), do.call(paste, c(unname(texts), sep = ",")))
}}, scce_error = conditionMessage), file.path("{reader}", paste(path, single)))"""}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("results")


@pytest.fixture(scope="module")
def spoiled(folder):
    whole = run_study(folder, STUDY)
    return {**spoiled_copies(whole), **dict.fromkeys(flipped_copies(whole), "it is damaged")}


@pytest.fixture(scope="module")
def mark(folder):
    return run_mixed_study(folder)[1]


@pytest.fixture(scope="module")
def files(folder, spoiled, mark):
    run_study(folder, STUDY, "--shard", "2/3", name="shard")
    brief = STUDY.replace("= 7", "= 7\nkeep = summaries")
    for name, text in (("brief", brief), ("roots", PANEL_TESTS), ("long", LONG)):
        run_study(folder, text, name=name)
    for name in ("format1", "format2"):
        shutil.copy(DATA / name / "finished.h5", folder / f"{name}.h5")


class Reader:
    """R and its packages take seconds to start, so one process reads all files, and where locks are refused."""

    def __init__(self, name, folder):
        self.answers, self.first_row = folder / name, int(name != "h5py")
        self.answers.mkdir()
        script = READ_EACH.get(name, READ_EACH["r"]).format(reader=name, summaries=SUMMARIES)
        run(*command("python" if name == "h5py" else "r", script), cwd=folder, env=refusing_locks(self.answers))

    def said(self, name, single=False):
        return (self.answers / f"{name} {single}").read_text(encoding="utf-8")

    def table(self, name, single=False):
        return read(self.said(name, single).partition("\n")[2])


@pytest.fixture(scope="module", params=["h5py", "rhdf5", "hdf5r"])
def reader(request, folder, files):
    return Reader(request.param, folder)


def test_read_results(reader, folder):
    table, printed, single = reader.table("study.h5"), long_table(folder / "study.h5"), reader.table("study.h5", True)
    assert list(table) == list(printed) and set(table.experiment) == {"é"}
    np.testing.assert_array_equal(table.rmse, printed.rmse)
    means = single.assign(bias=single.estimate - single.beta, length=single.ci_high_two_way - single.ci_low_two_way,
                          reject=(1.0 * (single.score_p < 0.05)).where(single.score.notna())).groupby("row").mean(
                              numeric_only=True)
    np.testing.assert_allclose(means[["bias", "length", "reject"]], table[["bias", "length_two_way", "reject_score"]])
    shard, same = reader.table("shard.h5", True), single[single.replication.isin([2, 5])]
    np.testing.assert_array_equal(shard[["replication", "estimate"]], same[["replication", "estimate"]])
    for old in ("format1.h5", "format2.h5"):
        np.testing.assert_array_equal(reader.table(old).bias, stored(folder / old)[0].bias)
    assert "no single replications" in reader.said("brief.h5", True) and len(reader.table("brief.h5")) == len(table)
    assert "not a results file" in reader.said("study.ini", True)


def interval(name):
    return {f"{part}_{name}": (name, offset) for offset, part in enumerate(("se", "ci_low", "ci_high"))}


def with_p_value(name):
    return {name: (name, 0), f"{name}_p": (name, 1)}


def alone(*names):
    return {name: (name, 0) for name in names}


@pytest.mark.parametrize("name, columns", [
    ("study.h5", {**interval("cluster"), **interval("two_way"), **with_p_value("score")}),
    ("mixed.h5", {**alone("own_mcse", "façade"), **interval("cluster"), **with_p_value("cd"), **with_p_value("adf"),
                  **interval("own"), **with_p_value("my_Test")}),
    ("roots.h5", with_p_value("adf")), ("long.h5", {})], ids=["built-in", "own", "panel", "long"])
def test_each_column_holds_the_rows_that_the_manual_says(reader, folder, name, columns):
    summary, values = stored(folder / name)
    columns, count = {**columns, **alone("status", "estimate")}, values.shape[1]
    found = reader.table(name, True)
    assert list(found) == ["row", *KEYS, "replication", *columns]
    assert reader.said(name, True).partition("\n")[0] == "i O i i O O O f i" + " f" * len(columns)
    np.testing.assert_array_equal(found.row, np.repeat(summary.index, count) + reader.first_row)
    np.testing.assert_array_equal(found.replication, np.tile(np.arange(count) + 1, len(summary)))
    for key in KEYS:
        assert found[key].fillna("").tolist() == summary[key].fillna("").repeat(count).tolist()
    for column, (source, offset) in columns.items():
        places = summary[f"row_{source}"].to_numpy()
        expected = np.where(places[:, None] < 0, np.nan, values[places + offset])
        np.testing.assert_array_equal(found[column], expected.ravel())


def test_stored_code_is_not_run(reader, folder, mark):
    table, single = reader.table("mixed.h5"), reader.table("mixed.h5", True)
    assert not mark.exists()
    assert list(table) == list(long_table(folder / "mixed.h5")) and {"effect", "long_run_x2", "y"} < set(table.term)
    np.testing.assert_allclose(single.groupby("row")["façade"].mean(), table["mean_façade"])


def test_a_spoiled_file_gets_a_message_even_without_locks(reader, spoiled):
    for name, cause in spoiled.items():
        if cause:
            assert reader.said(name, True).startswith(name) and cause in reader.said(name, True)
        else:
            assert len(reader.table(name, True)) == 56


def test_a_table_has_a_plain_index_and_long_counts(folder, files):
    single = scce.read_results(folder / "study.h5", replications=True)
    assert isinstance(single.index, pd.RangeIndex) and single.row.dtype == single.replication.dtype == np.int64
