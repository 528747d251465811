"""Tests of a panel's variables, before any model."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ._fit import Summary, panel_keys, require_frame, run
from ._library import Findings
from ._request import Request


class Diagnosis:
    """What `diagnose` found.

    Attributes:
        table: a row for each variable and test, with the columns of `scce diagnose --format csv`.
        messages: the notes and warnings.
    """

    def __init__(self, found: Findings) -> None:
        self._reports = found.reports
        self.table = pd.DataFrame(found.tables["diagnostics"]).astype({"N": int, "T": int})
        self.messages = pd.DataFrame(found.tables["messages"])

    def summary(self) -> Summary:
        return Summary(self._reports)

    def __repr__(self) -> str:
        return self._reports["text"]


def diagnose(data: pd.DataFrame, variables: Any, unit: Any = None, time: Any = None, **options: Any) -> Diagnosis:
    """Tests each variable for dependence between units and for a unit root, and counts its factors.

    Args:
        data, unit, time: as for `fit`.
        variables: columns, formulas or values, as the regressors of `fit`.
        options: any flag of `scce diagnose`, as in lags=2, trend=True or diff=True.

    Raises:
        ScceError: the data cannot be used.
    """
    require_frame(data)
    request = Request(data, {**panel_keys(data, unit, time), "variables": variables, **options})
    return Diagnosis(run(request, len(data), diagnoses=True)[0])
