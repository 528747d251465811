"""The tree is as docs/architecture.md says."""

import re
from graphlib import TopologicalSorter

from support import BIN, BUILD, ROOT, run

SOURCES = sorted((ROOT / "src").rglob("*.[ch]"))
PAGE = (ROOT / "docs" / "architecture.md").read_text()
FOLDERS = re.findall(r"^\| `([\w/]+)/` \|", PAGE, re.MULTILINE)
PRIVATE = re.findall(r"^\| `([\w/]+)/` \| Private", PAGE, re.MULTILINE)


def module(path):
    """A source file and its header are one module."""
    return str(path.relative_to(ROOT / "src").with_suffix(""))


def included():
    found = {module(path): set() for path in SOURCES}
    for path in SOURCES:
        found[module(path)] |= set(re.findall(r'#include "([\w/]+)\.h"', path.read_text())) - {module(path)}
    return found


def called(but=()):
    """The modules whose functions or data each one's object refers to, but for names with those prefixes."""
    objects = {module(path): BUILD / path.relative_to(ROOT).with_suffix(".o") for path in SOURCES
               if path.suffix == ".c"}
    names = {str(path): name for name, path in objects.items() if path.exists()}
    symbols = {name: [] for name in names.values()}
    for line in run("nm", "-gA", *names).stdout.splitlines():
        symbols[names[line.split(":")[0]]].append(line.split()[-2:])
    owners = {symbol: name for name, listed in symbols.items() for kind, symbol in listed
              if kind != "U" and not symbol.startswith(but)}
    return {name: {owners[symbol] for kind, symbol in listed if kind == "U" and symbol in owners}
            for name, listed in symbols.items()}


def folder(name):
    return name.rsplit("/", 1)[0]


def test_the_page_lists_every_folder():
    assert sorted(FOLDERS) == sorted({folder(module(path)) for path in SOURCES})


def test_a_folder_uses_only_those_above_it():
    assert [(name, used) for graph in (included(), called()) for name, uses in graph.items() for used in uses
            if FOLDERS.index(folder(used)) > FOLDERS.index(folder(name))] == []


def test_there_is_no_circle():
    for graph in (included(), called()):
        assert len(list(TopologicalSorter(graph).static_order())) > 100


def test_each_outside_library_stays_in_its_folder():
    homes = {"mpi.h": "study/cluster", "hdf5.h": "study/store", "readstat.h": "files",
             "zlib.h": "files"}
    for header, home in homes.items():
        assert {folder(module(path)) for path in SOURCES if f"#include <{header}>" in path.read_text()} == {home}


def is_outside(name, *folders):
    return name.split("/")[0] not in folders


def test_the_insides_of_the_built_in_estimators_are_private():
    """Headers that are public include none that is private, so nothing reaches one on the way either."""
    assert {"estimate/regression", "estimate/projection", "estimate/estimators"} <= set(PRIVATE)
    assert [(name, used) for graph in (included(), called(but="scce_")) for name, uses in graph.items()
            for used in uses if is_outside(name, "estimate") and folder(used) in PRIVATE] == []
    assert [(str(path), used) for path in SOURCES if path.suffix == ".h" and folder(module(path)) not in PRIVATE
            for used in re.findall(r'#include "([\w/]+)\.h"', path.read_text()) if folder(used) in PRIVATE] == []


def test_no_estimators_option_is_named_outside_their_layer():
    ids = set(re.findall(r"^    (OPTION_\w+),$", (ROOT / "src/options/options.h").read_text(), re.MULTILINE))
    assert {"OPTION_KNOTS", "OPTION_FACTORS", "OPTION_LEVEL"} <= ids
    assert [(module(path), word) for path in SOURCES if is_outside(module(path), "estimate", "options")
            for word in re.findall(r"\w+", path.read_text()) if word in ids - {"OPTION_LEVEL"}] == []


def test_the_library_is_the_folders_down_to_api_and_needs_no_mpi_or_hdf5():
    listed = run("make", "-s", "-f", "src/library.mk", "--eval", "show:; @echo $(LIBRARY_FOLDERS)", "show", cwd=ROOT,
                 env={"MAKEFLAGS": ""}).stdout.split()
    assert [name for name in FOLDERS if name in listed or name.split("/")[0] in listed] \
        == FOLDERS[:FOLDERS.index("api") + 1]
    assert not re.search(r" (MPI_|H5)", run("nm", "-D", "--undefined-only", BUILD / "libscce.so").stdout)


def test_the_program_that_opens_results_cannot_run_a_users_code():
    def has_host(program):
        return " function_host_load" in run("nm", program).stdout

    assert has_host(BIN / "scce_mc") and not has_host(BIN / "scce")
