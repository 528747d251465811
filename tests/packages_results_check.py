"""The installed packages' readers of results files."""

import numpy as np
import pytest
import scce
from packages_support import command, from_r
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


@pytest.mark.parametrize("reader", ["h5py", "rhdf5", "hdf5r"])
def test_read_results(reader, tmp_path):
    def load(path, single=False):
        if reader == "h5py":
            return scce.read_results(path, single)
        return from_r(f'scce::read_results("{path}", {str(single).upper()}, "{reader}")')

    whole, shard = run_study(tmp_path, STUDY), run_study(tmp_path, STUDY, "--shard", "2/3", name="shard")
    table, printed, single = load(whole), long_table(whole), load(whole, True)
    assert list(table) == list(printed) and set(table.experiment) == {"é"}
    np.testing.assert_array_equal(table.rmse, printed.rmse)
    means = single.assign(bias=single.estimate - single.beta, length=single.ci_high_two_way - single.ci_low_two_way,
                          reject=(1.0 * (single.score_p < 0.05)).where(single.score.notna())).groupby("row").mean(
                              numeric_only=True)
    np.testing.assert_allclose(means[["bias", "length", "reject"]], table[["bias", "length_two_way", "reject_score"]])
    np.testing.assert_array_equal(load(shard, True).estimate, single.estimate[single.replication.isin([2, 5])])
    old = next((DATA / "format1").glob("*.h5"))
    np.testing.assert_array_equal(load(old).bias, stored(old)[0].bias)

    brief = run_study(tmp_path, STUDY.replace("= 7", "= 7\nkeep = summaries"), name="brief")
    for path, cause in ((brief, "no single replications"), (tmp_path / "study.ini", "not a results file")):
        with pytest.raises((scce.ScceError, AssertionError), match=cause):
            load(path, True)


READ_EACH = {
    "h5py": """import scce
for name in {names}:
    try: print(name, len(scce.read_results(name, True)))
    except scce.ScceError as error: print(error)""",
    "r": """for (name in c({names})) cat(tryCatch(paste(name, nrow(scce::read_results(name, TRUE, "{reader}"))),
                                                   scce_error = conditionMessage), "\\n")"""}


@pytest.mark.parametrize("reader", ["h5py", "rhdf5", "hdf5r"])
def test_a_spoiled_file_gets_a_message_even_without_locks(reader, tmp_path):
    results = run_study(tmp_path, STUDY)
    causes = {**spoiled_copies(results), **dict.fromkeys(flipped_copies(results), "it is damaged")}
    script = READ_EACH.get(reader, READ_EACH["r"]).format(names=", ".join(map(repr, causes)), reader=reader)
    lines = run(*command("python" if reader == "h5py" else "r", script), cwd=tmp_path,
                env=refusing_locks(tmp_path)).stdout.splitlines()
    for (name, cause), line in zip(causes.items(), lines, strict=True):
        assert line.startswith(name) and (cause or " 56") in line
