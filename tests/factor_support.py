"""What the tests of `ife` and `gfe` share: panels as arrays, and the estimator's formulas in NumPy."""

import sys

import numpy as np
import pandas as pd
from fit_support import fit_json
from scipy import stats
from support import ROOT

sys.path.insert(0, str(ROOT / "scripts"))
import rivals  # noqa: E402


def as_frame(z, seen=None):
    unit, time = np.indices(z.shape[1:]).reshape(2, -1)
    frame = pd.DataFrame({"unit": unit, "time": time, "y": z[0].ravel(),
                          **{f"x{j}": z[j].ravel() for j in range(1, len(z))}})
    return frame if seen is None else frame[seen.ravel()]


def e1(units, periods, seed=1):
    return rivals.draw(np.random.default_rng(seed), units, periods, "nonlinear", 0)[0]


def report(panel, *flags, **settings):
    text = (as_frame(panel) if isinstance(panel, np.ndarray) else panel).to_csv(index=False)
    return fit_json(text, "--estimators", *flags, **settings)


def one_fit(panel, *flags, **settings):
    return report(panel, *flags, **settings)["estimates"][0]


def slopes(result, key="estimate"):
    return np.array([term[key] for term in result["terms"]])


def columns(rows):
    """The factors or loadings of a JSON report."""
    return pd.DataFrame(rows).filter(like="factor").to_numpy(float)


def gaps(kind, units, periods, seed=1):
    if kind == "random":
        return np.random.default_rng(seed).random((units, periods)) > 0.2
    time, first = np.arange(periods), (np.arange(units) % 4 * periods // 8)[:, None]
    return (time >= first) & ((time < first + 5 * periods // 8 + 1) | (kind == "cohorts"))


def off_columns(values, design):
    return values - design @ np.linalg.lstsq(design, values, rcond=1e-11)[0]


class Model:
    """Y - Xb = known series, time effects and factors + errors, by least squares on dummies, at given factors."""

    def __init__(self, z, seen, b, factors, effects, known=None):
        self.z, self.seen, self.b, self.count = z, seen, b, factors.shape[1]
        self.unit, self.time = np.nonzero(seen)
        units, periods = seen.shape
        self.known = np.hstack([np.ones((periods, int(effects in ("unit", "twoway")))),
                                np.empty((periods, 0)) if known is None else known])
        self.ones = np.ones((units, int(effects in ("time", "twoway"))))
        self.x = z[1:, seen].T
        self.settle(factors, b)

    def of_units(self, series):
        return (np.eye(len(self.seen))[self.unit][:, :, None] * series[self.time][:, None]).reshape(len(self.unit), -1)

    def of_periods(self, loadings):
        return (np.eye(self.seen.shape[1])[self.time][:, :, None] * loadings[self.unit][:, None]).reshape(
            len(self.unit), -1)

    def settle(self, factors, b):
        self.factors, self.series = factors, np.hstack([self.known, factors])
        design = np.hstack([self.of_units(self.series), self.of_periods(self.ones)])
        rest = self.z[0, self.seen] - self.x @ b
        found = np.linalg.lstsq(design, rest, rcond=1e-11)[0]
        self.loadings = found[:len(self.seen) * self.series.shape[1]].reshape(len(self.seen), -1)[:, -self.count:]
        self.errors = rest - design @ found
        self.sides = np.hstack([self.ones, self.loadings])
        self.tangent = np.hstack([self.of_units(self.series), self.of_periods(self.sides)])
        self.projected = off_columns(self.x, self.tangent)

    def pull(self, b):
        """X'e once the factors have moved to the minimum for other slopes."""
        moved = Model(self.z, self.seen, b, self.factors, "none")
        moved.known, moved.ones = self.known, self.ones
        moved.settle(self.factors, b)
        for _ in range(300):
            step = np.linalg.lstsq(moved.tangent, moved.errors, rcond=1e-11)[0][-moved.sides.shape[1] * len(
                self.factors):].reshape(len(self.factors), -1)[:, -self.count:]
            moved.settle(moved.factors + step, b)
            if abs(step).max() < 1e-10:
                return self.x.T @ moved.errors
        raise AssertionError("the reference did not converge")

    def unit_sums(self, values):
        return np.eye(len(self.seen))[self.unit].T @ values

    def cluster(self):
        shares = np.linalg.solve(self.projected.T @ self.projected,
                                 self.unit_sums(self.projected * self.errors[:, None]).T)
        return np.sqrt((shares**2).sum(1) * len(self.seen) / (len(self.seen) - 1))

    def adjusted(self, pull=None):
        """The standard errors, their degrees of freedom, and by how much each was stretched."""
        pull = pull or self.pull
        by_period = self.of_periods(self.sides)
        leverage = (by_period * np.linalg.pinv(by_period).T).sum(1)
        scores = self.unit_sums(self.projected * (self.errors / np.sqrt(1 - leverage))[:, None])
        steps = np.diag(1e-3 * self.cluster())
        inverse = np.linalg.inv([(pull(self.b - step) - pull(self.b + step)) / (2 * step.sum()) for step in steps])
        degrees = len(self.seen) - self.sides.shape[1] - 1
        errors, stretches = [], []
        for j, row in enumerate(inverse):
            own = self.unit_sums((self.projected @ row) ** 2)
            errors.append(np.sqrt(((scores @ row) ** 2 / (1 - own / own.sum())).sum()))
            reach = stats.t.ppf(0.975, degrees) * errors[-1]
            flattest = min(-sign * row @ pull(self.b + sign * reach * row / row[j]) / reach for sign in (-1, 1))
            stretches.append(1 / max(flattest, 0.5))
        return np.array(errors) * stretches, degrees, stretches

    def corrected(self, window):
        """With each unit's and period's own moments of the factors and loadings."""
        x = off_columns(self.x, np.hstack([self.of_units(self.known), self.of_periods(self.ones)]))
        by_unit, by_period = self.of_units(self.series), self.of_periods(self.sides)
        of_factors, of_loadings = (
            np.linalg.pinv(design).T.reshape(len(x), size, -1)[np.arange(len(x)), own, -self.count:]
            for design, size, own in ((by_unit, len(self.seen), self.unit), (by_period, len(self.factors), self.time)))
        inverse, squares = (of_factors * of_loadings).sum(1), self.errors**2
        shift = (np.bincount(self.unit, squares)[self.unit] * inverse) @ off_columns(x, by_period)
        shift += (np.bincount(self.time, squares)[self.time] * inverse) @ off_columns(x, by_unit)
        known = self.of_units(self.known)
        projection = by_unit @ np.linalg.pinv(by_unit) - known @ np.linalg.pinv(known)
        later = self.time - self.time[:, None]
        shift += self.errors @ (projection * (later > 0) * (later <= window)) @ x
        return self.b + np.linalg.solve(self.projected.T @ self.projected, shift)


def fitted_model(z, seen, count, effects, *flags, known=None, frame=None):
    """The program's result, and the reference at its slopes and factors."""
    frame = as_frame(z, seen) if frame is None else frame
    found = report(frame, "ife", "--factors", count, "--effects", effects, *flags)
    result = found["estimates"][0]
    return result, Model(z, seen, slopes(result), columns(found["factors"]), effects, known)
