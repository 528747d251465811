"""A panel with categories and clusters, and statsmodels' fit of it with dummies for the effects."""

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from fit_support import fit_json


def make_panel(ragged=False, units=24, periods=30):
    """`region` and `state` belong to a unit, `season` to a period, and `kind` and `size` to a row."""
    draw = np.random.default_rng(7)
    f = draw.normal(size=periods)
    x, z, y = draw.normal(size=(3, units, periods)) + draw.normal(1, 1, (3, units, 1)) * f
    size = draw.choice([2, 10, 30], y.shape)
    y += x + 0.05 * size
    for t in range(1, periods):
        y[:, t] += 0.4 * y[:, t - 1]
    unit, time = np.indices(y.shape).reshape(2, -1)
    panel = pd.DataFrame({"unit": unit, "time": 1900 + time, "y": y.ravel(), "x": x.ravel(), "z": z.ravel(),
                          "size": size.ravel(), "kind": draw.choice(["peg", "float", "band"], y.size),
                          "region": np.array(["west", "east", "north"])[unit % 3], "state": unit * unit % 13,
                          "season": time % 4})
    if not ragged:
        return panel
    panel.loc[draw.random(len(panel)) < 0.01, "x"] = np.nan
    panel.loc[draw.random(len(panel)) < 0.01, "kind"] = None
    late, early = (unit == 1) & (time < 4), (unit == 2) & (time > 25)
    return panel[(draw.random(len(panel)) > 0.02) & ~late & ~early].sample(frac=1, random_state=1)


def shifted(panel, name, lag):
    """By the time index; a lag below 0 is a lead."""
    values = panel.set_index(["unit", "time"])[name]
    return values.reindex(pd.MultiIndex.from_arrays([panel.unit, panel.time - lag])).to_numpy()


def report_of(panel, x, *flags, **settings):
    return fit_json(panel.to_csv(index=False), "--x", x, *flags, **settings)


def slopes(estimate, key="terms"):
    return pd.DataFrame(estimate[key]).set_index("term")


def peer_fit(rows, formula, groups="unit"):
    """With the factor G/(G-1) alone, and Student's t on G - 1 degrees of freedom."""
    model = smf.ols(formula, rows)
    clusters = pd.factorize(rows.loc[model.data.row_labels, groups])[0]
    found = model.fit(cov_type="cluster", cov_kwds={"groups": clusters, "use_correction": False}, use_t=True)
    found._results.cov_params_default *= (clusters.max() + 1) / clusters.max()
    return found


def assert_matches(estimate, peer, names):
    """`names` are the peer's for the fit's terms, in their order."""
    ours = slopes(estimate)
    np.testing.assert_allclose(ours.estimate, peer.params[names], rtol=1e-8)
    np.testing.assert_allclose(ours.se, np.sqrt(np.diag(peer.cov_params().loc[names, names])), rtol=1e-8)
    assert estimate["observations"] == peer.nobs
