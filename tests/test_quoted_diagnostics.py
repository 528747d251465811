"""The manual's figures on the tests of a panel are those of results/diagnostics.txt, which its config gives."""

import re

import pytest
from support import ROOT, engine, scce
from test_quoted_figures import read, table

ROW = r"(?m)^(\S+) +([a-z_]+) +(\d+) +(\d+) +(\d\.\d+) \(\S+$"


def rejections(text):
    return {(part.split(":")[0], subject, test, int(units), int(periods)): rate
            for part in re.split(r"(?m)^(?=\w+: )", text) if ": tests of" in part
            for subject, test, units, periods, rate in re.findall(ROW, part)}


@pytest.mark.parametrize("heading, count", [("Equal slopes", 14), ("Dependence beyond", 6), ("Unit roots", 10)])
def test_the_tables_of_the_page(heading, count):
    known, rows = rejections(read("results/diagnostics.txt")), table("docs/diagnostics.md", heading)
    assert len(rows) == count
    for names, experiment, *cells in rows:
        test, subject = names.replace("`", "").split(", ")
        assert cells == [known[experiment.split("`")[1], subject, test, units, periods]
                         for units in (30, 100) for periods in (30, 100)]


def test_the_config_gives_those_figures(tmp_path):
    """At its smallest size, and for one experiment of each kind. A processor may tip a replication."""
    parts = re.split(r"(?m)^(?=\[)", (ROOT / "configs" / "diagnostics.ini").read_text().replace("30, 100", "30"))
    (tmp_path / "part.ini").write_text("".join(
        part for part in parts if not re.match(r"\[experiment (?!serial\]|cohorts\])", part)))
    engine(tmp_path / "part.ini", "--output", tmp_path / "part.h5")
    found, known = rejections(scce("table", tmp_path / "part.h5").stdout), rejections(read("results/diagnostics.txt"))
    assert len(found) == 9
    assert [float(rate) for rate in found.values()] == pytest.approx([float(known[key]) for key in found], abs=0.0011)
