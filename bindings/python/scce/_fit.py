"""A fit, under the names that statsmodels and linearmodels use."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _library
from ._columns import convert, level_names, named_series
from ._library import Column, Findings, ScceError, ScceWarning


class Summary:
    """The tables that `scce fit` prints."""

    def __init__(self, reports: dict[str, str]) -> None:
        self._reports = reports

    def as_text(self) -> str:
        return self._reports["text"]

    def as_latex(self) -> str:
        return self._reports["latex"]

    def as_csv(self) -> str:
        return self._reports["csv"]

    def as_json(self) -> str:
        return self._reports["json"]

    __str__ = __repr__ = as_text


class FitResults:
    """What `fit` found.

    With several estimators or knot rules, `estimates`, `unit_slopes` and `summary()` have them all, and the other
    attributes are those of the first.

    Attributes:
        params, bse, tvalues, pvalues: by regressor. The p-values use the law of the intervals, or the normal one
            after a bootstrap.
        resid: with the data's own index, and NaN in the rows that were not used.
        nobs, df_resid: of the estimate.
        estimates, unit_slopes, averages, unit_roots, sample, messages: libscce's tables.
    """

    def __init__(self, found: Findings, index: pd.Index, columns: list[tuple[str, Column]],
                 options: dict[str, str]) -> None:
        self._found, self._columns, self._options = found, columns, options
        estimates, residuals = found.tables["estimates"], dict(found.tables["residuals"])
        self._size = len(found.tables["covariances"]["term"]) // len(estimates["term"])
        self._terms = pd.Index(estimates["term"][:self._size])
        self.params = self._by_term("estimate", "params")
        self.bse = self.std_errors = self._by_term("se", "bse")
        self.tvalues = self.tstats = self._by_term("statistic", "tvalues")
        self.pvalues = self._by_term("p_value", "pvalues")
        self.nobs, self.df_resid = (int(np.nan_to_num(estimates[name][0])) for name in ("observations", "residual_df"))
        rows, values = residuals.pop("row").astype(int), np.full(len(index), np.nan)
        values[rows] = next(iter(residuals.values()))
        self.resid = self.resids = pd.Series(values, index, name="resid")

    def _by_term(self, column: str, name: str) -> pd.Series:
        return pd.Series(self._found.tables["estimates"][column][:self._size], self._terms, name=name, copy=True)

    def _table(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self._found.tables[name])

    estimates = property(lambda self: self._table("estimates"))
    unit_slopes = property(lambda self: self._table("unit_slopes"))
    averages = property(lambda self: self._table("averages"))
    unit_roots = property(lambda self: self._table("unit_roots"))
    messages = property(lambda self: self._table("messages"))
    sample = property(lambda self: self._table("sample").iloc[0])
    cov = property(lambda self: self.cov_params())

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of the slopes."""
        values = self._found.tables["covariances"]["covariance"][:self._size**2]
        return pd.DataFrame(values.reshape(self._size, -1), self._terms, self._terms, copy=True)

    def conf_int(self, alpha: float | None = None, *, level: float | None = None) -> pd.DataFrame:
        """The intervals, in the columns `lower` and `upper`. Any but the fit's own level fits again."""
        estimates = self._found.tables["estimates"]
        level = level if alpha is None else 1 - alpha
        if level is not None and not abs(level - estimates["level"][0]) < 1e-12:
            spec = _library.create_spec({**self._options, "level": f"{level:.15g}"})
            estimates = _library.analyse(self._columns, len(self.resid), spec).tables["estimates"]
        ends = {"lower": estimates["ci_low"][:self._size], "upper": estimates["ci_high"][:self._size]}
        return pd.DataFrame(ends, self._terms)

    def summary(self) -> Summary:
        return Summary(self._found.reports)

    def __repr__(self) -> str:
        return self._found.reports["text"]


def spell_option(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return ",".join(map(spell_option, value))
    return str(value)


def fit(data: pd.DataFrame, y: str, x: str | Sequence[str], unit: str | None = None, time: str | None = None,
        estimator: str | Sequence[str] | None = None, **options: Any) -> FitResults:
    """Fits a panel model, as the command `scce fit` does.

    Args:
        data: a row for each unit and period, in any order.
        y, x: the outcome and the regressors: columns, or formulas such as "log(price)" and "lag(y)".
        unit, time: columns or levels of the index; by default the two levels of a MultiIndex.
        estimator: "scce" by default; or "ccep", "ccemg", "sccemg", "ols", "fe", "twfe", "mg", "ife", "gfe".
        options: any flag of `scce fit` that describes the model, as in se="two_way", knots=2, diff=True,
            where="year >= 1970" or average_lags=3.

    Raises:
        ScceError: the data or the model cannot be used.
    """
    if not isinstance(data, pd.DataFrame):
        raise TypeError(f"data must be a pandas DataFrame, not {type(data).__name__}")
    levels = dict(zip(("unit", "time"), level_names(data))) if data.index.nlevels == 2 else {}
    if estimator is not None and "estimators" in options:
        raise TypeError("give estimator or estimators, not both")
    given = {"unit": levels.get("unit") if unit is None else unit, "time": levels.get("time") if time is None else time,
             "y": y, "x": x, "estimators": "scce" if estimator is None else estimator, **options}
    spelled = {name: spell_option(value) for name, value in given.items() if value is not None}
    spec = _library.create_spec(spelled)
    columns = [(name, convert(values()) if _library.may_use(spec, name) else None)
               for name, values in named_series(data)]
    found = _library.analyse(columns, len(data), spec)
    messages = found.tables["messages"]
    for kind, words in zip(messages["kind"], messages["message"]):
        if kind == "warning" or (kind == "failure" and not found.error):
            warnings.warn(words, ScceWarning, stacklevel=2)
    if found.error:
        raise ScceError(found.error)
    return FitResults(found, data.index, columns, spelled)
