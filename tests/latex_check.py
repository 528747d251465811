"""The check `latex`: the tables compile at 12 points with margins of an inch, and stay within the page.

It needs pdflatex with booktabs and geometry, and pdftotext.
"""

import os
import re
import sys

import pytest
from fit_support import fit
from model_support import make_panel
from support import DATA, ROOT, engine, run, run_study, scce

# A4 is the narrower paper, and letter the shorter.
PREAMBLE = r"""\documentclass[12pt]{article}
\usepackage[paperwidth=210mm, paperheight=11in, margin=1in]{geometry}
\usepackage{booktabs}
\begin{document}
"""
os.environ["SCCE_PYTHON"] = sys.executable
CONFIGS = ROOT / "configs"
SHIPPED = [*sorted(CONFIGS.glob("*.ini")), *sorted((CONFIGS / "own").glob("*_python.ini")),
           CONFIGS / "own" / "brown_butts_westerlund.ini", *sorted((DATA / "tables").glob("*.ini"))]

LONG_WORDS = "Heterogeneous slopes with weak factors and strongly dependent errors, WHERE MUCH GOES WRONG"
CROWDED = f"""[run]
replications = 25
label.ccep = {LONG_WORDS}
label.fe = {"W" * 60}
label.rho = $\\hat\\rho_{{\\mathrm{{max}}}} \\times \\sqrt{{T}} \\le \\Omega^2$
[dgp d]
beta = 1
param.rho = 0
param.a_long_name_for_a_parameter = 0
time.f = normal(0, 1)
x1 = i*f + normal(0, 1)
u = rho*f + normal(0, 1) + a_long_name_for_a_parameter + log(normal(3.3, 1))
[experiment {"中&" * 20}{"m" * 200}]
label = {LONG_WORDS} {LONG_WORDS} {"M" * 100}
dgp = d
param.rho = -0.123456789, 0.5
param.a_long_name_for_a_parameter = 1000000, 2
N = 10
T = {", ".join(map(str, range(8, 28)))}
estimators = ccep, fe, scce
knots = 2*floor(min(N,T)^(1/4))
se = cluster, two_way
alternatives = -0.123456, 0.1, 0.2, 0.3
"""


def typeset(folder, body):
    """The text of each page."""
    (folder / "paper.tex").write_text(PREAMBLE + body + "\\end{document}\n", encoding="utf-8")
    run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex", cwd=folder, errors="replace")
    log = (folder / "paper.log").read_text(errors="replace")
    assert re.findall(r"(?m)^.*(?:Overfull|too large for page|Missing character).*", log) == []
    return run("pdftotext", "-layout", "paper.pdf", "-", cwd=folder).stdout.split("\f")[:-1]


def latex(results, *flags):
    return scce("table", results, "--format", "latex", *flags).stdout


def test_the_check_sees_a_table_that_is_too_wide(tmp_path):
    with pytest.raises(AssertionError, match="Overfull"):
        typeset(tmp_path, "\\begin{table}\\begin{tabular}{l}" + "wide " * 30 + "\\end{tabular}\\end{table}\n")


def test_four_estimators_fit_on_one_page(tmp_path):
    results = run_study(tmp_path, (DATA / "tables" / "journal_table.ini").read_text(), "--replications", 20)
    body = latex(results, "--layout", "journal", "--variant", "het=1,deficient=0", "--scale", 100, "--digits", 2,
                 "--statistics", "bias,rmse,size_pesaran,power_pesaran_-0.05")
    (page,) = typeset(tmp_path, body)
    assert body.count("\\toprule") == 1
    assert re.search(r"Bias.*RMSE.*Size.*Power", page)
    assert re.findall(r"(?m)^ *([A-Z]+) *$", page) == ["CCEMG", "CCEP", "MG", "FE"]
    assert len(re.findall(r"(?m)^ *\d+( +[−-]?\d+\.\d\d){12} *$", page)) == 12


@pytest.mark.parametrize("config", SHIPPED, ids=lambda path: path.stem)
def test_every_table_of_a_shipped_config_fits(config, tmp_path):
    results = tmp_path / "study.h5"
    engine(config, "--output", results, "--replications", 2, cwd=config.parent)
    bodies = [latex(results), latex(results, "--mcse"), latex(results, "--layout", "journal"),
              scce("compare", results, "--format", "latex", status=None).stdout]
    pages = typeset(tmp_path, "\\clearpage\n".join(bodies))
    assert len(set(re.findall(r"Table (\d+):", "".join(pages)))) == "".join(bodies).count("\\label{")


@pytest.mark.parametrize("flags", ["", "--mcse --quantiles --size-adjusted --relative-to ccep --digits 8",
                                   "--layout journal --statistics bias,size --mcse",
                                   "--layout journal --estimator scce --statistics rmse,variant",
                                   "--statistics bias,rmse,coverage,power,failed_not_finite --mcse"])
def test_long_names_and_many_columns_fit(flags, tmp_path):
    body = latex(run_study(tmp_path, CROWDED), "--variant", "a_long_name_for_a_parameter=1000000,rho=-0.123456789",
                 *flags.split())
    assert "Heterogeneous" in typeset(tmp_path, body)[0]


def test_a_label_can_set_symbols_but_run_nothing(tmp_path):
    labels = [r"$\rho_{i,1}^2 \ne \bar{x}'$", r"$\input{paper}$", "$x_1_2$", "$a^b^c$", "${x$", "$x}$", "$x'^2$",
              r"$\hat$", "$x_$", "$%$", "$#1 & 2$", "US$ 5 & 10% of CA$", r"\rho $$ \end{table}", "$ρ ≤ 1$", "$é$",
              r"$\,\%\{\}$", "$x_ ^2$", r"$\mathrm a\text{b c}\sqrt\pi$", "$\\"]
    config = "".join(f'[experiment e{k}]\nlabel = "{label}"\nN = 9\nT = 9\nestimators = fe\n'
                     for k, label in enumerate(labels))
    text = "".join(typeset(tmp_path, latex(run_study(tmp_path, config, "--replications", 2), "--layout", "journal")))
    assert text.count("Table ") == len(labels)
    assert "$\\input{paper}$" in text and "US$ 5 & 10% of CA$" in text and "ρ ≤ 1" in text


def test_six_fits_stand_on_one_page(tmp_path):
    flags = ("--y y --x x --estimators fe,ccep --stars --and --x x,z --estimators ccep,scce --tests cd_star "
             "--and --y D.y --x L.y,x,D.x --estimators ccep,ccemg --format latex")
    body = fit(make_panel().to_csv(index=False), *flags.split()).stdout
    (page,) = typeset(tmp_path, body)
    assert body.count("\\toprule") == 1
    assert re.search(r"FE +CCEP +CCEP +SCCE +CCEP +CCEMG", page) and "Speed of adjustment" in page


@pytest.mark.parametrize("layout", [[], ["--below", "se,ci,p", "--label", LONG_WORDS, "--rename", f"x={LONG_WORDS}",
                                         "--title", "M" * 200, "--and", "--y", "y*1e9", "--wald", "x=z,L.y=0"]])
def test_many_fits_with_long_names_fit(layout, tmp_path):
    flags = ("--y y --x L.y,x,z,i.kind --estimators ols,fe,twfe,mg,ccep,ccemg,scce,ife --knots 0,9 --stars "
             "--format latex")
    body = fit(make_panel().to_csv(index=False), *flags.split(), *layout, status=2).stdout
    assert "not identified" in "".join(typeset(tmp_path, body))
