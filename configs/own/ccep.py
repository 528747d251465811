"""Pesaran's (2006) CCEP with errors clustered by unit, as a user's estimator."""

from typing import Any

import numpy as np


def estimate(y: Any, x: Any) -> "dict[str, Any]":
    """y is N by T, and x is N by T by k."""
    units, periods, k = x.shape
    basis, _ = np.linalg.qr(np.column_stack([np.ones(periods), y.mean(0), x.mean(0)]))
    x = x - basis @ (basis.T @ x)
    y = y - (y @ basis) @ basis.T
    stacked = x.reshape(-1, k)
    inverse = np.linalg.inv(stacked.T @ stacked)
    slopes = inverse @ (stacked.T @ y.ravel())
    shares = ((y - x @ slopes)[:, None, :] @ x)[:, 0] @ inverse
    return {"estimate": slopes, "se": np.sqrt((shares ** 2).sum(0) * units / (units - 1)), "df": units - 1}
