"""The tree is as docs/architecture.md says."""

import re
from graphlib import TopologicalSorter

from support import BUILD, ROOT, run

SOURCES = sorted((ROOT / "src").rglob("*.[ch]"))
FOLDERS = re.findall(r"^\| `([\w/]+)/` \|", (ROOT / "docs" / "architecture.md").read_text(), re.MULTILINE)


def module(path):
    """A source file and its header are one module."""
    return str(path.relative_to(ROOT / "src").with_suffix(""))


def included():
    found = {module(path): set() for path in SOURCES}
    for path in SOURCES:
        found[module(path)] |= set(re.findall(r'#include "([\w/]+)\.h"', path.read_text())) - {module(path)}
    return found


def called():
    """The modules whose functions or data each one's object refers to."""
    objects = {module(path): BUILD / path.relative_to(ROOT).with_suffix(".o") for path in SOURCES
               if path.suffix == ".c"}
    names = {str(path): name for name, path in objects.items() if path.exists()}
    symbols = {name: [] for name in names.values()}
    for line in run("nm", "-gA", *names).stdout.splitlines():
        symbols[names[line.split(":")[0]]].append(line.split()[-2:])
    owners = {symbol: name for name, listed in symbols.items() for kind, symbol in listed if kind != "U"}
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
    homes = {"mpi.h": "study/cluster", "hdf5.h": "study/store", "csv.h": "files", "readstat.h": "files",
             "zlib.h": "files", "ini.h": "study/config"}
    for header, home in homes.items():
        assert {folder(module(path)) for path in SOURCES if f"#include <{header}>" in path.read_text()} == {home}
