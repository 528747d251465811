"""The figures that the README and the manual quote are those of the tables in results/."""

import re
from functools import cache

import pandas as pd
import pytest
from support import ROOT

DEFAULT_R = "R=floor(3*min(N,T)^(3/8))"
PAPERS_KNOTS, AUTO_KNOTS = "e1 J=floor(T^(1/4))", "e1 J=auto"
RATE = r"\d\.\d+"


def read(path):
    return (ROOT / path).read_text()


@cache
def listings(name):
    """The rows of all tables that have a line for each estimator and size; `value` is their first figure."""
    rows, title = [], ""
    for line in read(f"results/{name}.txt").splitlines():
        title = line if re.match(r"\S.*: ", line) else title
        if found := re.match(rf"(.*?) *\b([A-Z]+) +([a-z_]*) +(\d+) +(\d+) +({RATE}) \(\S+(?: +({RATE}) )?", line):
            rows.append((*title.split(": "), *found.groups()))
    frame = pd.DataFrame(rows, columns="experiment title variant estimator method N T value length".split())
    return frame.astype({"N": int, "T": int, "value": float, "length": float})


def listed(name, title, column="value", **wanted):
    rows = listings(name)
    rows = rows[rows.title.str.contains(title)]
    for key, values in wanted.items():
        rows = rows[rows[key].isin(values if isinstance(values, list) else [values])]
    assert len(rows), wanted
    return list(rows[column])


def coverage(name, experiment, method, **wanted):
    return listed(name, "intervals", experiment=experiment, method=method, **wanted)


def accuracy(name, title, heading, size, periods=None):
    """The bias and the RMSE at that N, and that T or the same."""
    found = re.search(rf"(?ms)^{re.escape(title)}: bias and RMSE.*?\n(.*?)\n.*?^ *{size} +{periods or size} (.*?)$",
                      read(f"results/{name}.txt"))
    at = 2 * re.split(r"  +", found[1].strip()).index(heading)
    return [float(word) for word in found[2].split()[at:at + 2]]


def table(page, heading):
    """The first table after a heading, without its head. An empty first cell repeats the one above."""
    lines = re.search(rf"(?ms)^## {heading}.*?^\|---.*?\n(.*?)\n\n", read(page))[1].splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    for above, row in zip(rows, rows[1:]):
        row[0] = row[0] or above[0]
    return rows


def assert_rounded(typed, values):
    for word, value in zip(typed, values, strict=True):
        slack = 0.5 * 10.0 ** -len(word.split(".")[1]) + 1e-12
        assert abs(float(word) - value) <= slack, (word, value)


def assert_range(cell, values):
    ends = re.findall(RATE, cell)
    assert_rounded([ends[0], ends[-1]], [min(values), max(values)])


def quoted(page, sentence):
    """The figures that stand for each # in a sentence of a page."""
    pattern = re.escape(sentence).replace(r"\#", r"(-?\d+(?:\.\d+)?)")
    found = re.search(pattern, " ".join(read(page).split()))
    assert found, sentence
    return found.groups()


def test_the_coverage_of_scce():
    rows = table("docs/inference.md", "Coverage of 95%")
    assert len(rows) == 6
    for design, size, *cells in rows:
        for method, cell in zip(["two_way", "cluster", "pesaran", "hac", "bootstrap"], cells, strict=True):
            where = {"estimator": "SCCE", "N": int(size), "T": int(size)}
            assert_rounded(re.findall(RATE, cell), [
                *coverage("inference", design[:4], method, **where),
                *coverage("inference", design[:4], method, column="length", **where)])


def test_the_harder_cases():
    rows = table("docs/inference.md", "Harder cases")
    assert len(rows) == 5
    for design, pi, two_way, default in rows:
        experiment = {"Slop": "slopes", "Erro": "persistent", "E1.F": "both"}[design[:4]]
        variant = ["", f"pi={pi}"]
        assert_range(two_way, coverage("inference", experiment, "two_way", variant=variant))
        assert_range(default, coverage("inference", experiment, "cluster", variant=variant)
                     + coverage("inference", experiment, "pesaran", variant=variant, estimator="CCEMG"))


def test_neighbours_groups_and_gaps():
    rows = table("docs/inference.md", "Neighbours, groups and gaps")
    assert len(rows) == 10
    for design, variant, two_way, default in rows:
        experiment, variant = {"Spat": "spatial", "Grou": "groups"}.get(design[:4], "attrition"), variant.strip("`")
        assert_range(two_way, coverage("designs", experiment, "two_way", variant=variant))
        assert_range(default, coverage("designs", experiment, "cluster", variant=variant)
                     + coverage("designs", experiment, "pesaran", variant=variant, estimator="CCEMG"))


def test_knots_from_the_data():
    rows = table("docs/inference.md", "Knots from the data")
    assert len(rows) == 3
    for size, *cells in rows:
        where = {"variant": AUTO_KNOTS, "N": int(size)}
        assert_rounded(cells, [
            accuracy("inference", "knots, SCCE", AUTO_KNOTS, size)[1],
            accuracy("inference", "knots, SCCE", PAPERS_KNOTS, size)[1],
            accuracy("inference", "knots, CCEP", "e1", size)[1], *listed("inference", "chose each basis", **where),
            *coverage("inference", "knots", "two_way", **where), *coverage("inference", "knots", "cluster", **where)])


def test_the_rejection_rates():
    rows = table("docs/inference.md", "Rejection rates")
    assert len(rows) == 5
    for design, sizes, *cells in rows:
        where = ({"T": int(sizes[4:])} if sizes.startswith("T = ")
                 else {"variant": "pi=0.5" if "pi = 0.5" in design else "pi=0"})
        for test, cell in zip(["score", "time_shift"], cells, strict=True):
            assert_range(cell, listed("inference", "tests of linear", experiment=design[:4], method=test, **where))


def test_the_headlines_on_inference():
    def at_fifty(experiment, method, column="value"):
        return coverage("inference", experiment, method, column=column, estimator="SCCE", N=50, T=50)[0]

    *rates, longer = quoted("docs/inference.md", "covers # where the default, `cluster`, covers #. With independent "
                            "errors both cover #, and `two_way` is #% longer")
    assert_rounded([*rates, rates[-1]], [at_fifty(experiment, method) for experiment in ("E1.F", "E1.A")
                                         for method in ("two_way", "cluster")])
    ratio = at_fifty("E1.A", "two_way", "length") / at_fifty("E1.A", "cluster", "length")
    assert int(longer) == round(100 * (ratio - 1))
    default, *two_way = quoted("README.md", "cover about # under E1.F. Our `two_way` [covers # to # there]")
    assert_rounded([default], [pd.Series(coverage("inference", "E1.F", "cluster")).median()])
    assert_range(" to ".join(two_way), coverage("inference", "E1.F", "two_way"))
    assert_rounded(quoted("README.md", "but about # if shared errors"),
                   [pd.Series(coverage("inference", "both", "two_way")).median()])


def test_which_rival_wins_where():
    rows = table("docs/rivals.md", "Which wins where")
    assert len(rows) == 5
    for design, *cells in rows:
        name = re.match(r"[\w.]+", design)[0]
        places = [("SCCE", name), ("CCEP", name), ("TWFE", name), (f"{name}, IFE", "R=3"),
                  (f"{name}, IFE", DEFAULT_R), ("GFE", name)]
        errors = [accuracy("rivals", *place, 100)[1] for place in places]
        assert_rounded([cell.strip("*") for cell in cells], errors)
        assert cells[errors.index(min(errors))].startswith("**")
        assert accuracy("rivals", "CCEP", name, 20)[1] < accuracy("rivals", "SCCE", name, 20)[1]


def test_the_rivals_intervals():
    rows = table("docs/rivals.md", "Their intervals")
    assert len(rows) == 5
    for name, *cells in rows:
        where = {"estimator": name.split("`")[1].upper(), "N": [50, 100, 200],
                 "variant": ["", "R=3" if "R = 3" in name else DEFAULT_R]}
        columns = [(experiment, method) for experiment in ("E1", "E1.F") for method in ("cluster", "two_way")]
        for column, cell in zip(columns, cells, strict=True):
            assert_range(cell, coverage("rivals", *column, **where))
    assert_rounded(quoted("docs/rivals.md", "`cluster` covers # in E1"),
                   coverage("rivals", "E1", "cluster", variant=DEFAULT_R, N=20))


def test_the_intervals_of_ife():
    rows = table("docs/rivals.md", "The intervals of `ife`")
    assert len(rows) == 10
    for design, experiment, counts, sizes, *cells in rows:
        names = [DEFAULT_R if count == "default" else f"R={count}" for count in counts.split(", ")]
        where = {"variant": [f"{design.lower()} {name}" if experiment == "`paper`" else name for name in names]}
        assert {*listed("factors", "intervals", "N", experiment=experiment.strip("`"))} == {*map(int, sizes.split(","))}
        for method, cell in zip(["cluster", "adjusted"], cells, strict=True):
            assert_range(cell, coverage("factors", experiment.strip("`"), method, **where))
    assert_rounded(quoted("docs/rivals.md", "R = 2 that is #, of an RMSE of #"),
                   accuracy("factors", "CES, IFE", "R=2", 60))


def test_the_bias_correction_of_ife():
    rows = table("docs/rivals.md", "The bias correction of `ife`")
    assert len(rows) == 3
    for periods, *cells in rows:
        variants = ["bias_correction=false", "bias_correction=true"]
        biases = [accuracy("factors", "feedback, IFE", variant, 100, periods)[0] for variant in variants]
        assert_rounded(cells, biases + coverage("factors", "feedback", "adjusted", variant=variants, T=int(periods)))
        assert abs(biases[1]) < abs(biases[0]) / 2


def test_the_rivals_biases():
    bias, = quoted("docs/rivals.md", "keep a bias** of about # in Linked")
    assert_rounded([bias] * 3, [accuracy("rivals", name, "Linked", 100)[0] for name in ("SCCE", "CCEP", "GFE")])
    bias, = quoted("docs/rivals.md", "are biased by about # in E2 and CES")
    found = [accuracy("rivals", name, design, 100)[0] for name in ("OLS", "FE", "MG") for design in ("E2", "CES")]
    assert_rounded([bias], [pd.Series(found).median()])


@pytest.mark.parametrize("page, typed, results, printed", [
    ("README.md", "Of the # identified cells, # are within #%", "comparison", "Of # cells compared, # are within #%"),
    ("README.md", "and # published cells are not identified", "comparison", "# published cells are not identified"),
    ("docs/rivals.md", "Of the # rows, # agree in bias", "juodis_weidner", "Of # rows, # agree in bias"),
    ("docs/rivals.md", "Of the # rows", "juodis_weidner", "and # in variance")])
def test_the_comparisons_with_papers(page, typed, results, printed):
    assert quoted(page, typed) == quoted(f"results/{results}.txt", printed)
