"""A finished study."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ._errors import ScceError, ScceWarning
from ._library import decode, encode, lib
from ._results import single_replications
from ._study_library import Handle


class Study:
    """What `simulate` found, or `read_study` read. It can be pickled, and holds no function.

    Attributes:
        table: a row for each cell and term, with the columns of `scce table --format csv`.
        replications: a row for each replication of those, as `read_results` gives them, and then their parameters.
        warnings: those that the run gave.
    """

    def __init__(self, words: np.ndarray, name: str, said: Sequence[str] = ()) -> None:
        self._words, self._name, self.warnings = words, name, list(said)

    def _open(self) -> Handle:
        return Handle(lib.scce_study_unpack, self._words.ctypes.data, len(self._words), encode(self._name))

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.summary()

    @cached_property
    def replications(self) -> pd.DataFrame:
        handle = self._open()
        single = single_replications(handle.table("stored"), handle.values(), handle.numbers())
        for name, column in handle.table("parameters").items():
            if name not in single:
                single[name] = column.to_numpy()[single["row"]]
        return single

    def summary(self, **flags: Any) -> pd.DataFrame:
        """The table with flags of `scce table` that add columns or choose rows, such as quantiles=True."""
        return self._open().show(flags).table("summary")

    def report(self, format: str = "text", **flags: Any) -> str:
        """What `scce table` prints, as "text", "markdown", "latex" or "csv".

        It takes any of that command's flags, as in layout="journal", statistics=["bias", "rmse"] or mcse=True.
        """
        handle = self._open().show(flags)
        return decode(handle.require(lib.scce_study_report(handle, encode(format))))

    def __repr__(self) -> str:
        return self.report()

    def plot(self, figure: str = "rmse", **options: Any) -> Any:
        """Draws a figure of scce-plot on a new figure of pyplot's, and returns that. It needs matplotlib.

        It takes that command's options, as in against="shrink", estimator=["ridge", "ccep"] or size=(6, 4).
        """
        from matplotlib import pyplot

        from ._figures.calls import draw_study
        from ._figures.sources import Results
        handle = self._open()
        values = lru_cache(handle.values)
        results = Results(dict(handle.table("stored").items()), set(handle.table("functions").estimator),
                          lambda row: values()[row])
        canvas = pyplot.figure()
        try:
            cautions = draw_study(figure, canvas, results, options)
        except (ScceError, TypeError):
            pyplot.close(canvas)
            raise
        for words in cautions if options.get("plain") else []:
            warnings.warn(words, ScceWarning, stacklevel=2)
        return canvas


def read_study(path: str | os.PathLike[str]) -> Study:
    """A finished results file of scce_mc, a shard of one, or a complete journal, as a study. It needs no h5py."""
    return Study(Handle(lib.scce_packages_read, os.fsencode(os.path.expanduser(path))).pack(), os.fspath(path))
