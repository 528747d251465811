"""Sieve common correlated effects (Maschmann and Westerlund) and related estimators: fits and Monte Carlo studies."""

from importlib.metadata import version

from ._diagnose import Diagnosis, diagnose
from ._errors import ScceError, ScceWarning
from ._fit import FitResults, Summary, fit
from ._results import read_results
from ._side_by_side import SideBySide, side_by_side
from ._simulate import draw, simulate
from ._study import Study, read_study

__all__ = ["Diagnosis", "FitResults", "ScceError", "ScceWarning", "SideBySide", "Study", "Summary", "diagnose",
           "draw", "fit", "read_results", "read_study", "side_by_side", "simulate"]
__version__ = version("scce")
