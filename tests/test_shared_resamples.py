"""Estimators that share their resamples get the intervals that each would get alone."""

import numpy as np
from support import run_study, stored

ESTIMATORS = ["scce", "ccep", "ccemg", "fe", "twfe"]


def intervals(folder, estimators):
    """At T = 10 the sieve leaves no degree of freedom, so the first of the fellows never asks for resamples."""
    text = ("[run]\nreplications = 5\n[experiment a]\nN = 13\nT = 10, 40\njackknife = false, true\n"
            f"se = bootstrap\nresamples = 19\nestimators = {', '.join(estimators)}")
    summary, values = stored(run_study(folder, text, "--overwrite"))
    return {name: values[rows.row_bootstrap] for name, rows in summary.groupby("estimator")}


def test_a_bootstrap_does_not_depend_on_its_fellows(tmp_path):
    together = intervals(tmp_path, ESTIMATORS)
    assert len(together) == len(ESTIMATORS) and np.isnan(together["scce"]).any()
    for name in ESTIMATORS:
        alone = intervals(tmp_path, [name])[name]
        assert np.isfinite(alone).any()
        np.testing.assert_array_equal(alone, together[name])
