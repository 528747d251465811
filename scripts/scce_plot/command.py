"""The command line."""

import argparse
import csv
import re
import sys
import warnings
from pathlib import Path
from typing import Callable, Dict, Tuple

import matplotlib

from .fit_figures import averages, knots
from .page import Page
from .rows import BadInput, Options
from .study_figures import accuracy, estimators, normal, published, rivals
from .sweeps import bias, coverage, power, rmse

FIGURES: Dict[str, Callable[[Page, Options], None]] = {each.__name__: each for each in (
    accuracy, estimators, rivals, bias, rmse, coverage, power, published, normal, averages, knots)}
TAKERS = {"against": ("bias", "rmse", "coverage", "power"), "se": ("coverage", "power")}
PER_INCH = {"": 1, "in": 1, "cm": 2.54, "mm": 25.4}


def size(typed: str) -> Tuple[float, float]:
    found = re.fullmatch(r"(\d+\.?\d*) *(in|cm|mm|) *[x×] *(\d+\.?\d*) *(in|cm|mm|)", typed.strip().lower())
    if not found:
        raise argparse.ArgumentTypeError(f"'{typed}' is not a width and a height such as 6x4 or 16x9cm")
    width, height = float(found[1]) / PER_INCH[found[2] or found[4]], float(found[3]) / PER_INCH[found[4] or found[2]]
    if not 1 <= min(width, height) <= max(width, height) <= 50:
        raise argparse.ArgumentTypeError(f"'{typed}' is not from 1 to 50 inches each way; write 16x9cm or 160x90mm "
                                         "for other units")
    return width, height


def read_options() -> Options:
    parser = argparse.ArgumentParser(prog="scce-plot", usage="%(prog)s FIGURE FILE -o OUT (--help says more)")
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("file")
    parser.add_argument("-o", "--output", action="append", required=True)
    parser.add_argument("--experiment", action="append")

    # --p meant --published before there was --plain.
    parser.add_argument("--published", "--p", nargs=1, default=[])
    parser.add_argument("--size", type=size)
    parser.add_argument("--plain", action="store_true")
    for name in ("--variant", "--estimator", "--term", "--against", "--se"):
        parser.add_argument(name)
    parser.set_defaults(cautions=[])
    options = parser.parse_args()
    for path in options.output:
        if Path(path).suffix.lower() not in (".pdf", ".png", ".svg"):
            parser.error(f"{path} must end in .pdf, .png or .svg")
    for name, takers in TAKERS.items():
        if getattr(options, name) is not None and options.figure not in takers:
            parser.error(f"--{name} is only for {', '.join(takers)}")
    return options


def run() -> None:
    options = read_options()
    matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "pdf.fonttype": 42,
                                "axes.spines.top": False, "axes.spines.right": False})
    warnings.filterwarnings("error", "Tight layout not applied")
    page = Page()
    try:
        FIGURES[options.figure](page, options)
        page.lay_out(options)
        for path in options.output:
            page.figure.savefig(path, dpi=160)
    except (BadInput, OSError, csv.Error) as error:
        print(f"scce-plot: {error}" if isinstance(error, OSError) else f"scce-plot: {options.file}: {error}",
              file=sys.stderr)
        sys.exit(2)
