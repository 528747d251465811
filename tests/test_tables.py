"""Tables, the comparison with the paper, and figures."""

import re

import pytest
from matplotlib import image

from plot_support import plot
from support import DATA, ROOT, compile_latex, long_table, read_rows, run_study, scce

SMALL_GRID = {"N = 20, 50, 100, 200, 300": "N = 20, 50", "T = 20, 50, 100, 200, 300": "T = 20, 50"}
ODD_NAME = "=a_b & 5% {c} | $d$ \\e, \"é\" κ 中"


@pytest.fixture(scope="module")
def supplement(tmp_path_factory):
    text = (ROOT / "configs" / "supplement.ini").read_text()
    for whole, small in SMALL_GRID.items():
        text = text.replace(whole, small)
    return run_study(tmp_path_factory.mktemp("supplement"), text, "--replications", 300)


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    text = (f"[experiment {ODD_NAME}]\ndgp = d\nparam.k_1 = 0, 1\nN = 12\nT = 12, 25\n"
            "se = cluster, hac\ntests = score\n"
            "knots = 3\n[dgp d]\nbeta = 1\nparam.k_1 = 0\ntime.f = normal(0, 1)\nx1 = i*f + normal(0, 1)\n"
            "u = k_1*i*f^2 + normal(0, 1)")
    return run_study(tmp_path_factory.mktemp("odd"), text, "--replications", 30)


def test_the_three_tables_have_the_supplements_layout(supplement):
    tables = scce("table", supplement, "--estimator", "scce").stdout.split("bias and RMSE of the slope of x1\n")[1:]
    headings = [table.splitlines()[0].split() for table in tables]
    assert headings[:2] == [["E1.A", "E1.B", "E1.C", "E1.D", "E1.E"], ["pi=0.2", "pi=0.5"]]
    assert [len(row) for row in headings] == [5, 2, 6]
    cells = long_table(supplement).query("N == 50 and T == 20 and estimator == 'scce' and term == 'x1'")
    printed = [word for table in tables for word in re.search(r"^ *50 +20 (.*)", table, re.M)[1].split()]
    expected = [f"{value:.4f}".replace("-0.0000", "0.0000").replace("nan", "n.i.")
                for cell in cells.itertuples() for value in (cell.bias, cell.rmse)]
    assert printed == expected and printed.count("n.i.") == 6


def test_every_format_shows_the_same_numbers(odd):
    def numbers(style):
        return re.findall(r"\d\.\d{3,4}", scce("table", odd, "--format", style).stdout)

    assert numbers("text") == numbers("markdown") == numbers("latex")
    cell = long_table(odd).query("T == 25").iloc[0]
    for name in ("coverage_hac", "se_ratio_cluster", "reject_score"):
        assert f"{cell[name]:.3f} ({cell[name + '_mcse']:.3f})" in scce("table", odd).stdout


def test_names_stay_text(odd, supplement, tmp_path):
    assert set(long_table(odd).experiment) == {"'" + ODD_NAME}
    assert r"=a\_b \& 5% {c} \| \$d\$ \\e" in scce("table", odd, "--format", "markdown").stdout
    body = "".join(scce(*command, "--format", "latex").stdout
                   for command in (("table", odd), ("table", supplement), ("compare", supplement)))
    assert "& 5% {c} | $d$" in compile_latex(tmp_path, body)


def test_compare_says_what_does_not_match(supplement, odd, tmp_path):
    published = ROOT / "results" / "published.csv"
    report = scce("compare", supplement, published).stdout
    assert "E1.D does not match" in report and "E1.B does not match" not in report
    assert "6 published cells are not identified" in report
    rows = read_rows(scce("compare", supplement, published, "--format", "csv").stdout)
    assert len(rows) == 52 and rows[0]["published_rmse"] == "0.142"
    assert float(rows[0]["ratio"]) == long_table(supplement).rmse[0] / 0.142
    assert "among the published" in scce("compare", odd, published, status=2).stderr
    (tmp_path / "bad.csv").write_text(published.read_text().replace("0.1420", "n/a?"))
    assert "line 2" in scce("compare", supplement, tmp_path / "bad.csv", status=2).stderr


def assert_drawn(path):
    pixels = image.imread(path)[..., :3]
    assert (pixels.max(2) - pixels.min(2) > 0.3).sum() > 300


def test_figures_of_studies(supplement, odd, tmp_path):
    for kind, results, flags in [
            ("accuracy", supplement, ()), ("estimators", odd, ()), ("coverage", odd, ()), ("power", odd, ()),
            ("published", supplement, ("--published", ROOT / "results" / "published.csv")), ("normal", odd, ())]:
        plot(kind, results, "-o", tmp_path / f"{kind}.png", *flags)
        assert_drawn(tmp_path / f"{kind}.png")
    plot("accuracy", supplement, "-o", tmp_path / "a.pdf", "-o", tmp_path / "a.svg")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF") and "<svg" in (tmp_path / "a.svg").read_text()
    assert "no intervals" in plot("coverage", supplement, "-o", tmp_path / "b.png", status=2).stderr
    assert "results file" in plot("accuracy", ROOT / "README.md", "-o", tmp_path / "b.png", status=2).stderr


def test_figures_of_a_fit(tmp_path):
    fitted = scce("fit", ROOT / "tests" / "data" / "panels" / "nonlinear.csv", "--unit", "unit", "--time", "time",
                  "--y", "y", "--x", "x1,x2", "--knots", "0,1,2,3", "--format", "csv",
                  "--averages", tmp_path / "averages.csv")
    (tmp_path / "knots.csv").write_text(fitted.stdout)
    for kind in ("averages", "knots"):
        plot(kind, tmp_path / f"{kind}.csv", "-o", tmp_path / f"{kind}.png")
        assert_drawn(tmp_path / f"{kind}.png")
    assert "'estimator'" in plot("knots", tmp_path / "averages.csv", "-o", tmp_path / "b.png", status=2).stderr


def test_figures_of_a_resaved_file_equal_the_clean_one(tmp_path):
    def draw(content, status=0):
        (tmp_path / "averages.csv").write_bytes(content)
        done = plot("averages", tmp_path / "averages.csv", "-o", tmp_path / "a.png", status=status)
        return done.stderr if status else (tmp_path / "a.png").read_bytes()

    clean = draw(b"time,y\n1990,1250.5\n1991,\n1992,990.25\n1993,2000\n")
    assert draw(b'Averages\n\n Time , y,Remarks\n"1,990", "1,250.5",good\n  \n1991,NA\n1992,990.25\n'
                b'1993,"2,000"\nSource: ours\n') == clean
    assert draw("sep=;\r\ntime;y\r\n1.990;1 250,5\r\n1991;\r\n1992;990,25\r\n1993;2.000".encode("utf-16")) == clean
    assert "line 3: column 'y' has '2,000', which may" in draw(b"time;y\n1;5\n2;2,000\n", status=2)
    assert "line 2: column 'y' has 'inf'" in draw(b"time,y\n1,inf\n2,3\n", status=2)


def test_long_latex_tables_break_across_pages_and_have_labels(tmp_path):
    sizes = range(101, 252)
    text = (DATA / "designs" / "mostly_fails.ini").read_text().replace("20, 50, 100, 200", ", ".join(map(str, sizes)))
    body = scce("table", run_study(tmp_path, text + "se = cluster", "--replications", 3), "--format", "latex").stdout
    labels = re.findall(r"\\label\{(.*)\}", body)
    assert len(set(labels)) == len(labels) == 2 and labels[0] == "tab:a-bias-and-rmse-of-the-slope-of-x1"
    pages = compile_latex(tmp_path, body)
    assert set(re.findall(r"Table (\d+):", pages)) == {"1", "2"}
    assert all(len(re.findall(rf"(?m)^(30 )?{size}\b", pages)) >= 2 for size in sizes)
    assert "too large for page" not in (tmp_path / "paper.log").read_text(errors="replace")


def test_figures_mark_failures_and_partial_data(tmp_path):
    text = (DATA / "designs" / "mostly_fails.ini").read_text() + "se = cluster"
    whole, shard = run_study(tmp_path, text), run_study(tmp_path, text, "--shard", "1/2", name="shard")
    failed = long_table(whole).failed.max()
    for kind in ("accuracy", "estimators", "coverage", "normal"):
        for results, mark in ((whole, f"{failed} failed" if kind == "normal" else f"{failed}/200"), (shard, "PARTIAL")):
            plot(kind, results, "-o", tmp_path / "a.svg")
            assert mark in (tmp_path / "a.svg").read_text()
