"""Runs the commands of the README and the manual, each page in its own copy of the project.

A block marked sh is run. One marked ini, or python, is saved under any name in its first line. Commands that
need SLURM or root are marked text, and tests/system runs those.
"""

import os
import re
import shutil
import sys

import pytest
from support import BIN, BUILD, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def copy_project(folder):
    """With the objects, so that make has only to link."""
    ignored = shutil.ignore_patterns(".*", "build", "scce_mc", "*.h5", "*.h5.*", "figures", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=ignored, symlinks=True)
    shutil.copytree(BUILD / "src", folder / "build" / "src")
    shutil.copy2(BUILD / "flags", folder / "build")
    for program in ("scce", "scce_mc"):
        shutil.copy2(BIN / program, folder)
    return folder


def run_page(page, tmp_path):
    project = copy_project(tmp_path / "project")
    for config in blocks(page, "ini"):
        (project / config.split()[1]).write_text(config)
    for code in blocks(page, "python"):
        if re.match(r"# \w+\.py\n", code):
            (project / code.split()[1]).write_text(code)
    (project / "python3").symlink_to(sys.executable)

    # The test command is what is running now.
    commands = re.sub(r"(?m)^scripts/test\.sh.*", "", "".join(blocks(page, "sh")))
    path = f"{project}:{project / 'scripts'}:{os.environ['PATH']}"
    done = run("bash", "-euo", "pipefail", "-c", commands, cwd=project, timeout=900,
               env={"PATH": path, "HOME": str(tmp_path), "MAKEFLAGS": "", "QUICK_START": ""})
    return project, done.stdout


def test_the_readme_regenerates_the_committed_tables(tmp_path):
    project, _ = run_page(ROOT / "README.md", tmp_path)
    assert (project / "results" / "figures" / "accuracy.pdf").stat().st_size > 5000
    for name in ("supplement.txt", "comparison.txt"):
        made, committed = project / "results" / name, ROOT / "results" / name
        assert made.stat().st_mtime > committed.stat().st_mtime
        assert made.read_text() == committed.read_text()


def test_the_c_example_covers_its_true_slope(tmp_path):
    _, printed = run_page(ROOT / "docs" / "library.md", tmp_path)
    low, high = map(float, re.search(r"interval (\S+) to (\S+)", printed).groups())
    assert 1.8 < low < 2 < high < 2.2
    assert low < float(re.search(r"scce gives (\S+)", printed)[1]) < high


def test_the_applied_page_shows_the_table_that_it_makes(tmp_path):
    page = ROOT / "docs" / "applied.md"
    (shown,) = blocks(page, "text")
    assert "Speed of adjustment" in shown and shown in run_page(page, tmp_path)[1]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")
                                  and page.stem not in ("README", "library", "applied")], ids=lambda page: page.name)
def test_the_commands_succeed(page, tmp_path):
    run_page(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
