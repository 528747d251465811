"""The estimators and tests from their definitions, in plain NumPy: slow, and sharing no code."""

import numpy as np
from scipy import stats
from scipy.interpolate import BSpline
from scipy.linalg import orth

GAMMA, MASK = 0x9E3779B97F4A7C15, 2**64 - 1


def basis_of(series, basis, knots=0, degree=3):
    columns = [np.ones(len(series))]
    for x in series.T:
        x = (x - x.mean()) / x.std()
        if basis == "spline":
            inner = np.quantile(x, np.arange(1, knots + 1) / (knots + 1))
            columns.append(BSpline.design_matrix(x, np.r_[[x.min()] * 4, inner, [x.max()] * 4], 3).toarray())
        else:
            columns.append(np.polynomial.hermite_e.hermevander(x, degree if basis == "hermite" else 1))
    return np.column_stack(columns)


class Fit:
    def __init__(self, panel, basis, knots=0, degree=3, proxies=None):
        names = [name for name in panel if name == "y" or name.startswith("x")]
        series = panel.groupby("time")[proxies or names].mean()
        whole = basis_of(series.to_numpy(), basis, knots, degree)
        self.periods = len(series)
        self.q, self.z, self.rows = [], [], []
        panel = panel.sort_values("time")
        places, values = series.index.get_indexer(panel.time), panel[names].to_numpy()
        for _, own in sorted(panel.groupby("unit").indices.items()):
            as_before = bool(self.rows) and np.array_equal(places[own], self.rows[-1])
            self.rows.append(places[own])
            self.q.append(self.q[-1] if as_before else orth(whole[places[own]], rcond=1e-11))
            self.z.append(values[own] - self.q[-1] @ (self.q[-1].T @ values[own]))
        self.moments = np.array([z.T @ z for z in self.z])
        total = self.moments.sum(0)
        self.bread = np.linalg.inv(total[1:, 1:])
        self.pooled = self.bread @ total[1:, 0]
        self.own = np.array([np.linalg.solve(m[1:, 1:], m[1:, 0]) for m in self.moments])
        self.mean_group = self.own.mean(0)
        self.errors = [z[:, 0] - z[:, 1:] @ self.pooled for z in self.z]

    def se(self, method, lags=0):
        n = len(self.z)
        if method == "mean_group":
            return self.own.std(0, ddof=1) / np.sqrt(n)
        meat = 0
        for z, e, moments, own in zip(self.z, self.errors, self.moments, self.own):
            scores = z[:, 1:] * e[:, None]
            if method == "hac":
                gap = np.abs(np.subtract.outer(np.arange(len(e)), np.arange(len(e))))
                meat += scores.T @ np.maximum(1 - gap / (lags + 1), 0) @ scores
            else:
                part = scores.sum(0) if method == "cluster" else moments[1:, 1:] @ (own - self.mean_group)
                meat += np.outer(part, part) * n / (n - 1)
        return np.sqrt(np.diag(self.bread @ meat @ self.bread))


def linearity(linear, sieve):
    """Each test's statistic and p-value."""
    shares, means, variances, step = [], [], [], int(np.ceil(linear.periods / 400))
    for u, small, large in zip(linear.errors, linear.q, sieve.q):
        shifted = np.column_stack([np.roll(u, -k * step) for k in range(linear.periods // step)])
        shifted -= small @ (small.T @ shifted)
        shares.append(((large.T @ shifted) ** 2).sum(0) / (shifted**2).sum(0))
        q, m = large.shape[1] - small.shape[1], len(u) - small.shape[1]
        means.append(stats.beta.mean(q / 2, (m - q) / 2))
        variances.append(stats.beta.var(q / 2, (m - q) / 2))
    shares = np.array(shares)
    z = (shares[:, 0].sum() - sum(means)) / np.sqrt(sum(variances))
    by_shift = shares.mean(0)
    return {"score": (z, stats.norm.sf(z)), "time_shift": (by_shift[0], np.mean(by_shift >= by_shift[0]))}


def mix(x):
    x %= 2**64
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


def hash_words(words):
    high, low = 0, 0
    for word in words:
        high = mix((high ^ word) + GAMMA)
        low = mix(low + high + GAMMA)
        high = (high + low) & MASK
    return high, low


def lane_generator(key_words, lane):
    """NumPy's generator in the state that docs/random.md gives a lane of a stream."""
    high, low = hash_words(key_words)
    start = mix(high + (lane + 1) * GAMMA) << 64 | mix(low + (lane + 1) * GAMMA)
    generator = np.random.PCG64DXSM()
    generator.state = {**generator.state, "state": {"state": start, "inc": mix(high) << 64 | mix(low) | 1}}
    return generator


def shares_of_error(fit, mean_group):
    """For each unit, each observation's share of the error in the slopes."""
    slopes = fit.mean_group if mean_group else fit.pooled
    breads = [np.linalg.inv(m[1:, 1:]) / len(fit.z) if mean_group else fit.bread for m in fit.moments]
    return [(z[:, 1:] * (z[:, :1] - z[:, 1:] @ slopes[:, None])) @ bread for z, bread in zip(fit.z, breads)]


def two_way(fit, mean_group=False):
    """Standard errors and degrees of freedom, with every T by T matrix written out."""
    n, t = len(fit.z), fit.periods
    squared, psi = np.zeros((t, t)), np.zeros((n, t, len(fit.pooled)))
    for i, (q, rows, shares) in enumerate(zip(fit.q, fit.rows, shares_of_error(fit, mean_group))):
        if i == 0 or q is not fit.q[i - 1]:
            spread = np.zeros((t, q.shape[1]))
            spread[rows] = q
            own = spread @ -spread.T
            own[rows, rows] += 1
            own *= own
        squared += own
        psi[i, rows] = shares
    weights = squared.sum(1)
    waves = np.array([np.cos(np.pi * k * (np.arange(t) + 0.5) / t) for k in range(1, t) if k**3 <= t**2])
    waves -= np.average(waves, axis=1, weights=weights)[:, None]
    g = waves @ squared @ waves.T
    scale, parts = weights.sum() / np.trace(g), waves @ psi
    in_time = scale * (parts.sum(0) ** 2).sum(0)
    extra = np.maximum(n / (n - 1) * (psi.sum(1) ** 2).sum(0) - scale * (parts**2).sum((0, 1)), 0)
    noise = in_time**2 * np.trace(g @ g) / np.trace(g) ** 2 + extra**2 / (n - 1)
    return np.sqrt(in_time + extra), (in_time + extra) ** 2 / noise


def auto_knots(panel, mean_group=False):
    """The rung chosen, with 0 for the linear basis, and its fit."""
    fits = [Fit(panel, "linear")]
    t, series = fits[0].periods, len(fits[0].pooled) + 1
    fits += [Fit(panel, "spline", j) for j in range(2 * int(t**0.25 + 1e-9) + 1) if 1 + series * (3 + j) + 4 <= t]
    slopes = [fit.mean_group if mean_group else fit.pooled for fit in fits]
    totals = [np.array([shares.sum(0) for shares in shares_of_error(fit, mean_group)]) for fit in fits]
    rung = next(k for k in range(len(fits)) if all(
        (abs(slopes[k] - slopes[m]) <= 2 * np.sqrt(((totals[k] - totals[m]) ** 2).sum(0))).all()
        for m in range(k + 1, len(fits))))
    return rung, fits[rung]
