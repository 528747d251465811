"""Which figures there are, and drawing one."""

import re
import warnings
from typing import Any, Callable, Dict, List, Tuple

import matplotlib

from .._errors import ScceError
from .fit_figures import averages, factors, knots
from .laws import normal, t
from .page import Page
from .rows import Options
from .study_figures import accuracy, estimators, published, rivals
from .sweeps import bias, coverage, power, rmse

Figures = Dict[str, Callable[[Page, Options], None]]
OF_STUDIES: Figures = {each.__name__: each for each in (
    accuracy, estimators, rivals, bias, rmse, coverage, power, normal, t)}
FIGURES: Figures = {**OF_STUDIES, **{each.__name__: each for each in (published, averages, factors, knots)}}
TAKERS = {"against": ("bias", "rmse", "coverage", "power"), "se": ("coverage", "power", "t")}
PER_INCH = {"": 1, "in": 1, "cm": 2.54, "mm": 25.4}
LOOK: Dict[Any, Any] = {"font.size": 9, "axes.titlesize": 9, "axes.spines.top": False, "axes.spines.right": False}


def read_size(typed: str) -> Tuple[float, float]:
    found = re.fullmatch(r"(\d+\.?\d*) *(in|cm|mm|) *[x×] *(\d+\.?\d*) *(in|cm|mm|)", typed.strip().lower())
    if not found:
        raise ScceError(f"'{typed}' is not a width and a height such as 6x4 or 16x9cm")
    width, height = float(found[1]) / PER_INCH[found[2] or found[4]], float(found[3]) / PER_INCH[found[4] or found[2]]
    if not 1 <= min(width, height) <= max(width, height) <= 50:
        raise ScceError(f"'{typed}' is not from 1 to 50 inches each way; write 16x9cm or 160x90mm for other units")
    return width, height


def check_options(figure: str, options: Options) -> None:
    for name, takers in TAKERS.items():
        if getattr(options, name) is not None and figure not in takers:
            raise ScceError(f"--{name} is only for {', '.join(takers)}")


def draw(figure: str, canvas: Any, options: Options, paths: List[str]) -> List[str]:
    """Draws on an empty matplotlib figure, and saves it. Returns what its reader must be told."""
    page = Page(canvas)
    with matplotlib.rc_context({**LOOK, "pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("error", "Tight layout not applied")
        FIGURES[figure](page, options)
        page.lay_out(options)
        for path in paths:
            canvas.savefig(path, dpi=160)
    return page.cautions(options)
