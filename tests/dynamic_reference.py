"""Dynamic CCE as one least-squares regression with dummies, sharing no code with the product."""

import numpy as np
import pandas as pd
from reference import basis_of
from scipy.linalg import block_diag, orth


def lagged(panel, name, periods=1):
    """Along the time index."""
    earlier = panel[["unit", "time", name]].assign(time=panel.time + periods)
    return panel[["unit", "time"]].merge(earlier, how="left")[name].to_numpy()


class Dummies:
    """`panel` has every variable as a column. `sieve` is None for no averages, or the arguments of basis_of."""

    def __init__(self, panel, x, averaged=(), lags=0, sieve=("linear",), common=(), trend=False):
        self.x, self.sieve = list(x), sieve
        self.panel = panel.dropna(subset=["y", *x, *averaged, *common]).sort_values(["unit", "time"])
        self.means = self.panel.groupby("time")[list(averaged)].mean()
        linear = [self.panel.groupby("time")[list(common)].first()]
        linear += [self.means.set_axis(self.means.index + k) for k in range(1, lags + 1)]
        linear += [self.means.index.to_series()] * trend
        self.linear = pd.concat(linear, axis=1).reindex(self.means.index).dropna()
        self.times = self.linear.index

    def parts(self, times):
        """Each unit's rows, and its own columns."""
        curved = basis_of(self.means.loc[times].to_numpy(), *self.sieve)
        linear = self.linear.loc[times].to_numpy(float)
        whole = np.c_[curved, linear - linear.mean(0)]
        for unit, rows in self.panel[self.panel.time.isin(times)].groupby("unit"):
            yield unit, rows, orth(whole[times.get_indexer(rows.time)], rcond=1e-11)

    def pooled(self, times=None):
        """The slopes, and their covariance clustered by unit."""
        parts = [part for part in self.parts(self.times if times is None else times) if len(part[1]) > part[2].shape[1]]
        rows, k = pd.concat([part[1] for part in parts]), len(self.x)
        design = np.c_[rows[self.x], block_diag(*(part[2] for part in parts))]
        weights = np.linalg.pinv(design)
        slopes = weights @ rows.y
        shares = pd.DataFrame((weights[:k] * (rows.y
                                              - design @ slopes).to_numpy()).T).groupby(rows.unit.to_numpy()).sum()
        return slopes[:k], (shares.T @ shares).to_numpy() * len(parts) / (len(parts) - 1)

    def own(self, times=None):
        k = len(self.x)
        return pd.DataFrame({unit: np.linalg.lstsq(np.c_[rows[self.x], columns], rows.y, rcond=None)[0][:k]
                             for unit, rows, columns in self.parts(self.times if times is None else times)
                             if len(rows) >= k + columns.shape[1]}).T

    def corrected(self, estimate):
        middle = (len(self.times) + 1) // 2
        return 2 * estimate(self.times) - (estimate(self.times[:middle]) + estimate(self.times[middle:])) / 2

    def answer(self, mean_group, jackknife=False):
        """The slopes and their errors."""
        if mean_group:
            own = self.corrected(self.own).dropna() if jackknife else self.own()
            return own.mean().to_numpy(), own.sem().to_numpy()
        slopes, covariance = self.pooled()
        return self.corrected(lambda times: self.pooled(times)[0]) if jackknife else slopes, np.sqrt(
            np.diag(covariance))
