"""A fit, under the names that statsmodels and linearmodels use."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _library
from ._columns import level_names
from ._errors import ScceError, ScceWarning
from ._library import Column, Findings
from ._messages import in_python_spelling
from ._request import Request, spell_option

# Those are given as `cov_params()`, `resid` and `fittedvalues`.
PLAIN_TABLES = set(_library.TABLE_NAMES) - {"covariances", "residuals", "fitted"}


class Printed:
    def __init__(self, reports: dict[str, str]) -> None:
        self._reports = reports

    def as_text(self) -> str:
        return self._reports["text"]

    def as_latex(self) -> str:
        return self._reports["latex"]

    __str__ = __repr__ = as_text


class Summary(Printed):
    """The tables that the command prints."""

    def as_csv(self) -> str:
        return self._reports["csv"]

    def as_json(self) -> str:
        return self._reports["json"]


class FitResults:
    """What `fit` found.

    With several estimators or knot rules, `estimates`, `unit_slopes` and `summary()` have them all, and the other
    attributes are those of the first.

    Attributes:
        params, bse, tvalues, pvalues: by regressor. The p-values use the law of the intervals, or the normal one
            after a bootstrap.
        resid, fittedvalues: with the data's own index, and NaN in the rows that were not used.
        nobs, df_resid, rsquared, rsquared_within, rmse: of the estimate.
        estimates, unit_slopes, averages, unit_roots, sample, messages: libscce's tables.
        factors, loadings, groups: likewise; the first two of ife, and the last of gfe.
    """

    def __init__(self, found: Findings, index: pd.Index, columns: list[tuple[str, Column]],
                 options: dict[str, str]) -> None:
        self._found, self._columns, self._options = found, columns, options
        estimates, residuals = found.tables["estimates"], found.tables["residuals"]
        self._size = len(found.tables["covariances"]["term"]) // len(estimates["term"])
        self._terms = pd.Index(estimates["term"][:self._size])
        self.params = self._by_term("estimate", "params")
        self.bse = self.std_errors = self._by_term("se", "bse")
        self.tvalues = self.tstats = self._by_term("statistic", "tvalues")
        self.pvalues = self._by_term("p_value", "pvalues")
        self.nobs, self.df_resid = (int(np.nan_to_num(estimates[name][0])) for name in ("observations", "residual_df"))
        values = np.full(len(index), np.nan)
        values[residuals["row"].astype(int)] = next(residuals[name] for name in residuals
                                                    if name not in ("unit", "time", "row"))
        self.resid = self.resids = pd.Series(values, index, name="resid")

    def _by_term(self, column: str, name: str) -> pd.Series:
        return pd.Series(self._found.tables["estimates"][column][:self._size].copy(), self._terms, name=name)

    def _table(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self._found.tables[name])

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in PLAIN_TABLES:
            raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")
        return self._table(name)

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *PLAIN_TABLES})

    sample = property(lambda self: self._table("sample").iloc[0])
    cov = property(lambda self: self.cov_params())
    rsquared = property(lambda self: float(self._found.tables["estimates"]["r2"][0]))
    rsquared_within = property(lambda self: float(self._found.tables["estimates"]["r2_within"][0]))
    rmse = property(lambda self: float(self._found.tables["estimates"]["rmse"][0]))
    fitted_values = property(lambda self: self.fittedvalues)

    @property
    def fittedvalues(self) -> pd.Series:
        values = np.full(len(self.resid), np.nan)
        values[self._found.tables["residuals"]["row"].astype(int)] = self._found.tables["fitted"]["first"]
        return pd.Series(values, self.resid.index, name="fittedvalues")

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of the slopes."""
        values = self._found.tables["covariances"]["covariance"][:self._size**2]
        return pd.DataFrame(values.reshape(self._size, -1), self._terms, self._terms, copy=True)

    def conf_int(self, alpha: float | None = None, *, level: float | None = None) -> pd.DataFrame:
        """The intervals, in the columns `lower` and `upper`. Any but the fit's own level fits again."""
        estimates = self._found.tables["estimates"]
        if alpha is not None and level is not None:
            raise TypeError("give alpha or level, not both")
        level = level if alpha is None else 1 - alpha
        if level is not None and not abs(level - estimates["level"][0]) < 1e-12:
            spec = create_spec({**self._options, "level": f"{level:.15g}"})
            estimates = _library.analyse(self._columns, len(self.resid), spec).tables["estimates"]
        ends = {"lower": estimates["ci_low"][:self._size], "upper": estimates["ci_high"][:self._size]}
        return pd.DataFrame(ends, self._terms)

    def wald_test(self, restrictions: str | Sequence[str]) -> pd.Series:
        """Fits again with `wald`, such as "x1 + x2 = 1", and gives the F `statistic`, its `pvalue` and its degrees."""
        spec = create_spec({**self._options, "wald": spell_option("wald", restrictions)})
        found = _library.analyse(self._columns, len(self.resid), spec)
        if found.error:
            raise ScceError(in_python_spelling(found.error))
        columns = {"statistic": "wald", "pvalue": "wald_p", "df_num": "wald_restrictions", "df_denom": "wald_df"}
        return pd.Series({name: found.tables["estimates"][column][0] for name, column in columns.items()}, name="wald")

    def summary(self) -> Summary:
        return Summary(self._found.reports)

    def __repr__(self) -> str:
        return self._found.reports["text"]


def create_spec(options: dict[str, str]) -> _library.Owner:
    try:
        return _library.create_spec(options)
    except ScceError as error:
        raise ScceError(in_python_spelling(str(error))) from None


def require_frame(data: Any) -> None:
    if not isinstance(data, pd.DataFrame):
        kind = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}".removeprefix("builtins.")
        cure = "; its method to_pandas() gives one" if hasattr(data, "to_pandas") else ""
        raise TypeError(f"data must be a pandas DataFrame, not {kind}{cure}")


def panel_keys(data: pd.DataFrame, unit: Any, time: Any) -> dict[str, Any]:
    """By default the two levels of a MultiIndex."""
    levels = dict(zip(("unit", "time"), level_names(data))) if data.index.nlevels == 2 else {}
    return {"unit": levels.get("unit") if unit is None else unit, "time": levels.get("time") if time is None else time}


def run(request: Request, rows: int, diagnoses: bool = False) -> tuple[Findings, list[tuple[str, Column]]]:
    """Raises the library's warnings and error, in Python's spelling."""
    spec = create_spec(request.options)
    columns = request.columns(lambda name: _library.may_use(spec, name))
    found = _library.analyse(columns, rows, spec, diagnoses)
    messages = found.tables["messages"]
    messages["message"] = np.array([in_python_spelling(words) for words in messages["message"]], object)
    raised = ["warning"] if found.error else ["warning", "failure"]
    for words in [*request.warnings, *messages["message"][np.isin(messages["kind"], raised)]]:
        warnings.warn(words, ScceWarning, stacklevel=3)
    if found.error:
        raise ScceError(in_python_spelling(found.error))
    found.reports["text"] = in_python_spelling(found.reports["text"])
    return found, columns


def fit(data: pd.DataFrame, y: Any, x: Any, unit: Any = None, time: Any = None,
        estimator: str | Sequence[str] | None = None, **options: Any) -> FitResults:
    """Fits a panel model, as the command `scce fit` does.

    Args:
        data: a row for each unit and period, in any order.
        y, x: the outcome and the regressors: columns, or formulas such as "log(price)" and "lag(y)"; or their
            values, as series, frames or arrays. A list may mix them. Texts, categories with text labels and
            "factor(v)" give dummies. Series and frames are matched to the data by
            their index, and arrays by position.
        unit, time: columns, levels of the index, or values; by default the two levels of a MultiIndex.
        estimator: "scce" by default; or "ccep", "ccemg", "sccemg", "ols", "fe", "twfe", "mg", "ife", "gfe".
        options: any flag of `scce fit` that describes the model, as in se="two_way", knots=2, diff=True,
            cluster="region", wald="x1 = x2",
            sample="year >= 1970", average_lags=3 or tests=["homogeneity", "cd_star"].

    Raises:
        ScceError: the data or the model cannot be used.
    """
    require_frame(data)
    if estimator is not None and "estimators" in options:
        raise TypeError("give estimator or estimators, not both")
    if options.get("estimators") is None:
        options["estimators"] = "scce" if estimator is None else estimator
    request = Request(data, {**panel_keys(data, unit, time), "y": y, "x": x, **options})
    found, columns = run(request, len(data))
    request.restore_keys(found.tables)
    return FitResults(found, data.index, columns, request.options)
