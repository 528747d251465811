"""Brown, Butts and Westerlund's difference-in-differences by CCE, for a treatment in the last period."""

from typing import Any

import numpy as np


def estimate(y: Any, x: Any, d: Any) -> "dict[str, float]":
    """The untreated units' averages stand for the factors, and impute what the treated would have had."""
    treated = d == 1
    factors = np.column_stack([y[~treated].mean(0), x[~treated, :, 1:].mean(0)])
    weights = factors[-1] @ np.linalg.pinv(factors[:-1])
    effects = y[treated, -1] - y[treated, :-1] @ weights
    return {"estimate": effects.mean(), "se": effects.std(ddof=1) / np.sqrt(len(effects))}
