"""Several specifications of `scce fit` in one table."""

import io
import json
import re

import pandas as pd
import pytest
from fit_support import fit, refusal
from model_support import make_panel
from support import compile_latex

PANEL = make_panel().to_csv(index=False)
FIRST = ["--x", "x", "--y", "y", "--estimators", "fe,ccep"]
OTHERS = [["--x", "z,x", "--sample", "time > 1909", "--tests", "cd_star", "--wald", "x = 1"],
          ["--y", "D.y", "--x", "L.y,x,D.x", "--estimators", "ccemg", "--trend"]]
ALL = [*FIRST, "--and", *OTHERS[0], "--and", *OTHERS[1]]


def alone(form):
    inherited = [FIRST, [*FIRST[2:], *OTHERS[0]], OTHERS[1]]
    return [fit(PANEL, *flags, "--format", form).stdout for flags in inherited]


def cells(printed):
    """Each line's label and cells, by where they stand under the columns' numbers."""
    lines = printed.split("\n")
    first = next(k for k, line in enumerate(lines) if " (1)" in line)
    ends = [number.end() for number in re.finditer(r"\(\d+\)", lines[first])]
    for line in lines[first + 1:]:
        row = [""] * (len(ends) + 1)
        for cell in re.finditer(r"\S+(?: \S+)*", line):
            row[cell.start() and 1 + min(range(len(ends)), key=lambda k: abs(ends[k] - cell.end()))] = cell[0]
        yield row


def test_each_number_is_that_of_its_own_fit_and_in_its_own_column():
    results = [one for report in alone("json") for one in json.loads(report)["estimates"]]
    printed = fit(PANEL, *ALL, "--stars", "--below", "se,p", "--digits", 4).stdout
    rows = list(cells(printed))
    labels = [row[0] for row in rows]

    def shown(effect):
        p = effect["p_value"]
        return [f"{effect['estimate']:.4f}" + "*" * sum(p < level for level in (0.1, 0.05, 0.01)),
                f"({effect['se']:.4f})", "[<0.001]" if p < 0.0005 else f"[{p:.3f}]"]

    def check(at, effects):
        assert [list(column) for column in zip(*rows[at:at + 3])][1:] == [
            shown(effect) if effect else [""] * 3 for effect in effects]

    assert rows[0] == ["", "FE", "CCEP", "FE", "CCEP", "CCEMG"] and re.search(r"Outcome +y +D\.y\n", printed)
    assert labels[2:14:3] == ["x", "z", "L.y", "D.x"]
    for at in range(2, 14, 3):
        check(at, [{term["term"]: term for term in one["terms"]}.get(labels[at]) for one in results])
    (long_run,) = results[-1]["long_run"]
    check(labels.index("Long run") + 1, [None] * 4 + [long_run])
    check(labels.index("Long run, at the mean slopes") + 1, [None] * 4 + [long_run["at_means"]])
    check(labels.index("Speed of adjustment"), [None] * 4 + [results[-1]["adjustment"]])
    for row in [["Observations", "720", "720", "480", "480", "696"], ["Trend", "", "", "", "", "yes"],
                ["R-squared", *(f"{one['r2']:.4f}" for one in results)],
                ["RMSE", *(f"{one['rmse']:.4f}" for one in results)],
                ["CD*", "", "", *(f"{one['cd_star']['statistic']:.2f}" for one in results[2:4]), ""],
                ["Wald F, b[x] = 1", "", "", *(f"{one['wald']['statistic']:.2f}" for one in results[2:4]), ""]]:
        assert row in rows


def test_csv_and_json_hold_every_specification():
    assert json.loads(fit(PANEL, *ALL, "--format", "json").stdout) == list(map(json.loads, alone("json")))
    whole = pd.read_csv(io.StringIO(fit(PANEL, *ALL, "--format", "csv").stdout))
    assert whole.columns[-1] == "specification"
    for number, printed in enumerate(alone("csv"), 1):
        own, part = pd.read_csv(io.StringIO(printed)), whole[whole.specification == number].reset_index(drop=True)
        pd.testing.assert_frame_equal(part[own.columns], own, check_dtype=False)
        assert part.drop(columns=[*own.columns, "specification"]).isna().all(axis=None)


def test_the_default_layout_prints_one_report_after_the_other():
    assert fit(PANEL, *ALL, "--layout", "default").stdout == "\n".join(alone("text"))


def test_stars_mark_the_default_table_only_on_request():
    assert "***" not in fit(PANEL, *FIRST).stdout
    assert re.search(r"(?m)^x( +\d\.\d{4}\*\*\*){2}\n.*\n.*\n  p-value +<0.001", fit(PANEL, *FIRST, "--stars").stdout)


def test_a_failed_specification_keeps_its_column():
    done = fit(PANEL, *FIRST, "--and", "--estimators", "scce", "--knots", 20, status=2)
    rows = list(cells(done.stdout))
    assert rows[2][3] == "not identified" and ["Observations", "720", "720", ""] in rows
    assert "\n(3): SCCE with J = 20 is not identified" in done.stdout
    assert "specification 2: standard input: SCCE with J = 20 is not identified" in done.stderr


def test_a_wide_table_is_cut_and_each_part_has_only_its_own_rows():
    many = ["--estimators", "ols,fe,twfe,mg,ccep,ccemg,scce,sccemg"]
    printed = fit(PANEL, "--y", "y", "--x", "x", *many, "--and", "--y", "D.y", "--x", "L.y,z").stdout
    assert max(map(len, printed.split("\n"))) <= 120
    assert [len(re.findall(rf"(?m)^{label}", printed)) for label in ("Units", "x ", "z ", "Long run$")] == [2, 1, 3, 1]


def test_a_specification_has_its_own_files(tmp_path):
    other = tmp_path / "other.csv"
    make_panel(units=9).to_csv(other, index=False)
    done = fit(PANEL, *FIRST, "--residuals", tmp_path / "e.csv", "--and", other, "--fitted", tmp_path / "f.csv")
    assert ["Units", "24", "24", "9", "9"] in cells(done.stdout)
    assert [len(pd.read_csv(tmp_path / name)) for name in ("e.csv", "f.csv")] == [720, 270]
    assert "never overwritten" in refusal(PANEL, *FIRST, "--fitted", other, "--and", other)
    assert "both name" in refusal(PANEL, *FIRST, "--fitted", other, "--and", "--residuals", other)


def test_renaming_joins_rows_and_allows_equals_signs():
    flags = ["--x", "x,i.kind", "--estimators", "fe", "--and", "--x", "2*x"]
    rows = list(cells(fit(PANEL, *flags, "--rename", "x=Debt; 2*x = Debt;kind=peg=Peg (yes=1);").stdout))
    assert [row[0] for row in rows[2:8:2]] == ["Debt", "kind=float", "Peg (yes=1)"] and all(rows[2])


def test_words_stay_text_in_latex(tmp_path):
    odd = r"\end{table} & 5% #1 $\input{paper}$"
    body = fit(PANEL, *FIRST, "--label", odd, "--title", odd, "--rename", rf"x={odd}; y=$\beta$", "--stars",
               "--format", "latex").stdout
    assert body.count(r"\end{table}") == 1 and r"\input" not in body and r"$\beta" in body
    assert " ".join(compile_latex(tmp_path, body).split()).count("& 5% #1") == 3


@pytest.mark.parametrize("flags, cause", [
    (["--and"], "--and needs options after it"), (["--x", "z"], "--and starts a further specification"),
    (["--and", "--x", "w"], "specification 2: "), (["--and", "--se", "none"], "specification 2: --se"),
    (["--digits", "3", "--and", "--digits", "2"], "holds for the whole table"), (["--digits", "99"], "--digits: '99'"),
    (["--below", "t"], "--below: "), (["--rename", "x"], "VARIABLE=TEXT"), (["--rename", "X1=a"], "no variable 'X1'"),
    (["--and", "--x", "x,z", "--rename", "x=z"], "column (3) would have two rows")])
def test_mistakes_are_named(flags, cause):
    assert cause in refusal(PANEL, *FIRST, *flags)


def test_only_its_own_idle_options_are_held_against_a_specification():
    flags = ["--x", "x", "--knots", 1, "--and", "--estimators=fe"]
    assert fit(PANEL, *flags).stderr == ""
    assert "specification 2: warning: --knots has no effect" in fit(PANEL, *flags, "--knots", 2).stderr


def test_a_setting_of_the_table_is_idle_in_csv():
    assert "--stars has no effect with --format csv" in fit(PANEL, *FIRST, "--stars", "--format", "csv").stderr
