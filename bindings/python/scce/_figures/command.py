"""The command line of scce-plot."""

import argparse
import csv
import sys
from pathlib import Path
from typing import List, Tuple

from matplotlib.figure import Figure

from .._errors import ScceError
from .drawing import FIGURES, check_options, draw, read_size
from .rows import Options


def read_command() -> Tuple[str, List[str], Options]:
    parser = argparse.ArgumentParser(prog="scce-plot", usage="%(prog)s FIGURE FILE -o OUT (--help says more)")
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("file")
    parser.add_argument("-o", "--output", action="append", required=True)
    parser.add_argument("--experiment", action="append")

    # --p meant --published before there was --plain.
    parser.add_argument("--published", "--p", nargs=1, default=[])
    parser.add_argument("--plain", action="store_true")
    for name in ("--size", "--variant", "--estimator", "--term", "--against", "--se"):
        parser.add_argument(name)
    given = vars(parser.parse_args())
    figure, paths, size = given.pop("figure"), given.pop("output"), given.pop("size")
    for path in paths:
        if Path(path).suffix.lower() not in (".pdf", ".png", ".svg"):
            parser.error(f"{path} must end in .pdf, .png or .svg")
    try:
        options = Options(**given, size=None if size is None else read_size(size))
        check_options(figure, options)
    except ScceError as error:
        parser.error(str(error))
    return figure, paths, options


def run() -> None:
    figure, paths, options = read_command()
    try:
        for line in draw(figure, Figure(), options, paths):
            print(f"scce-plot: {line}", file=sys.stderr)
    except (ScceError, OSError, csv.Error) as error:
        print(f"scce-plot: {error}" if isinstance(error, OSError) else f"scce-plot: {options.file}: {error}",
              file=sys.stderr)
        sys.exit(2)
