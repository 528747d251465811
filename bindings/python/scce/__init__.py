"""Sieve common correlated effects (Maschmann and Westerlund) and related estimators for panel data."""

from importlib.metadata import version

from ._errors import ScceError, ScceWarning
from ._fit import FitResults, Summary, fit
from ._results import read_results

__all__ = ["FitResults", "ScceError", "ScceWarning", "Summary", "fit", "read_results"]
__version__ = version("scce")
