"""The tests of a panel in plain NumPy, one unit at a time, and panels to try them on."""

import io

import numpy as np
import pandas as pd
from support import scce

KEYS = ["--unit", "unit", "--time", "time"]


def make_panel(units, periods, seed, gaps=0.0, walks=False):
    draw = np.random.default_rng(seed)
    factors = draw.normal(size=(periods, 2))

    def series():
        steps = draw.normal(1, 1, (units, 2)) @ factors.T + draw.normal(size=(units, periods))
        return (steps.cumsum(axis=1) if walks else steps) + draw.normal(0, 5, (units, 1))

    x1, x2 = series(), series()
    y = draw.normal(1, 0.1, (units, 1)) * x1 - x2 + series()
    frame = pd.DataFrame({"unit": np.repeat(np.arange(units), periods), "time": np.tile(np.arange(periods), units),
                          "y": y.ravel(), "x1": x1.ravel(), "x2": x2.ravel()})
    late = gaps * periods * (frame.unit % 3)
    return frame[(frame.time >= late) & ((draw.uniform(size=len(frame)) >= gaps) | (frame.unit % 2 == 0))].copy()


def run_on(frame, command, *flags, **settings):
    return scce(command, "-", *KEYS, *flags, input=frame.to_csv(index=False), **settings)


def as_table(done):
    return pd.read_csv(io.StringIO(done.stdout), float_precision="round_trip")


def diagnose(frame, variables, *flags, **settings):
    done = run_on(frame, "diagnose", "--variables", variables, "--format", "csv", *flags, **settings)
    return as_table(done).set_index(["variable", "test"])


def fitted(frame, *flags, x="x1,x2", **settings):
    """A row for each estimator."""
    done = run_on(frame, "fit", "--y", "y", "--x", x, "--format", "csv", *flags, **settings)
    return as_table(done).groupby("estimator").first()


def wide(frame, column):
    """Periods by units, with NaN in the gaps."""
    return frame.pivot(index="time", columns="unit", values=column).reindex(
        range(frame.time.min(), frame.time.max() + 1))


def projected(frame, with_averages):
    """Each unit's times, MZ, and the basis's rank."""
    means = frame.groupby("time")[["y", "x1", "x2"]].mean()
    for _, own in frame.groupby("unit"):
        basis = np.column_stack([np.ones(len(own))] + ([means.loc[own.time]] if with_averages else []))
        values = own[["y", "x1", "x2"]].to_numpy()
        yield own.time.to_numpy(), values - basis @ np.linalg.lstsq(basis, values, rcond=None)[0], basis.shape[1]


def slopes_of(values):
    return np.linalg.lstsq(values[:, 1:], values[:, 0], rcond=None)[0]


def homogeneity(frame, with_averages, hac_lags=None):
    units = list(projected(frame, with_averages))
    pooled, k, parts = slopes_of(np.vstack([values for _, values, _ in units])), 2, []
    for times, values, rank in units:
        x, degrees = values[:, 1:], len(times) - rank
        if degrees < k + 2:
            continue
        errors, moments = values[:, 0] - x @ pooled, x.T @ x
        if hac_lags is None:
            variance, spread = moments * (errors @ errors) / degrees, 2 * k * (degrees - k - 1) / (degrees + 1)
        else:
            kernel = np.maximum(1 - abs(times[:, None] - times) / (hac_lags + 1), 0)
            variance, spread = (x.T * errors) @ kernel @ (x.T * errors).T * len(times) / degrees, 2 * k
        parts.append((slopes_of(values), moments @ np.linalg.solve(variance, moments), spread))
    weighted = np.linalg.solve(sum(w for _, w, _ in parts), sum(w @ b for b, w, _ in parts))
    return sum(((b - weighted) @ w @ (b - weighted) - k) / np.sqrt(v) for b, w, v in parts) / np.sqrt(len(parts))


def cd(values):
    present = values.notna().to_numpy(float)
    upper = np.triu_indices(values.shape[1], 1)
    terms = (np.sqrt(present.T @ present) * values.corr(min_periods=2).to_numpy())[upper]
    return np.nansum(terms) / np.sqrt(np.isfinite(terms).sum())


def standardised(values):
    return ((values - values.mean()) / values.std(ddof=0)).to_numpy()


def cd_star(values, count):
    z = standardised(values)
    left, sizes, right = np.linalg.svd(z, full_matrices=False)
    rests = z - left[:, :count] * sizes[:count] @ right[:count]
    loadings, spreads = right[:count].T * np.sqrt(z.shape[1]), rests.std(axis=0)
    theta = 1 - np.mean((1 - spreads * (loadings @ (loadings / spreads[:, None]).mean(axis=0))) ** 2)
    return (cd(pd.DataFrame(rests)) + theta * np.sqrt(len(z) / 2)) / (1 - theta)


def factor_counts(z):
    """By ICp2, ER and GR."""
    (periods, units), most = z.shape, min(8, min(z.shape) // 3)
    values = np.linalg.svd(z, compute_uv=False) ** 2
    rests = values.sum() - np.r_[0, values.cumsum()][:most + 2]
    values = np.r_[values.sum() / np.log(min(z.shape)), values][:most + 2]
    growth = np.log1p(values / rests)
    penalty = (units + periods) / z.size * np.log(min(z.shape))
    return (np.argmin(np.log(rests[:-1]) + penalty * np.arange(most + 1)), np.argmax(values[:-1] / values[1:]),
            np.argmax(growth[:-1] / growth[1:]))


def cips(values, lags, trend):
    """`values` is an array of periods by units."""
    times = np.arange(len(values), dtype=float)
    if trend:
        ends = [np.flatnonzero(np.isfinite(own))[[0, -1]] for own in values.T]
        values = values - np.outer(times, [(own[b] - own[a]) / (b - a) for own, (a, b) in zip(values.T, ends)])

    def lagged(series, lag):
        return np.r_[[np.nan] * lag, series[:len(series) - lag]]

    steps = np.diff(values, axis=0, prepend=np.nan)
    mean_steps = np.nansum(steps, axis=1) / np.maximum(np.isfinite(steps).sum(axis=1), 1)
    common = [times**0, lagged(mean_steps.cumsum(), 1), *(lagged(mean_steps, lag) for lag in range(lags + 1))]
    ratios = []
    for level, step in zip(values.T, steps.T):
        rows = np.column_stack([step, lagged(level, 1), *(lagged(step, lag + 1) for lag in range(lags)), *common]
                               + [times] * trend)
        rows = rows[np.isfinite(rows).all(axis=1)]
        degrees = len(rows) - rows.shape[1] + 1
        if degrees >= 3:
            inverse = np.linalg.pinv(rows[:, 1:])
            errors = rows[:, 0] - rows[:, 1:] @ (inverse @ rows[:, 0])
            ratios.append(inverse[0] @ rows[:, 0] / np.sqrt(errors @ errors / degrees * inverse[0] @ inverse[0]))
    return np.mean(ratios)
