"""Estimators that share work get the bits that each would get alone."""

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


def test_interactive_effects_do_not_depend_on_those_that_share_their_matrices(tmp_path):
    """At this size one factor is found by Lanczos's iteration, and four are not."""
    def estimates(factors, effects):
        text = ("[run]\nreplications = 3\n[experiment a]\nN = 37\nT = 41\nestimators = ife\n"
                f"se = adjusted, bootstrap\nresamples = 5\nfactors = {factors}\neffects = {effects}")
        summary, values = stored(run_study(tmp_path, text, "--overwrite"))
        return values[summary[["row_estimate", "row_adjusted", "row_bootstrap"]]]

    kinds = ["unit", "twoway", "time"]
    together = estimates("4, 1", ", ".join(kinds))
    alone = np.concatenate([estimates(factors, effects) for factors in (4, 1) for effects in kinds])
    assert np.isfinite(together).all() and len(np.unique(together[:, 0, 0])) == len(together)
    assert sorted(alone.tolist()) == sorted(together.tolist())
