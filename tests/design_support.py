"""What the tests of designs with neighbours, groups, gaps and data share."""

import numpy as np
from support import engine, replay, write_config

PLAIN = "beta = 1\nx1 = normal(0, 1)\nu = normal(0, 1)\n"


def config(design, units=12, periods=9, keys="estimators = fe", replications=3, more=""):
    """The design's first key is on line 2."""
    return (f"[dgp d]\n{design}\n[experiment e]\ndgp = d\nN = {units}\nT = {periods}\n{keys}\n"
            f"[run]\nreplications = {replications}\n{more}")


def drawn(folder, design, names="", units=12, periods=9, replication=1, **options):
    """Each variable as a matrix of units by periods, with NaN in the cells that are not observed."""
    path = write_config(folder, config(design, units, periods, **options))
    panel = replay(path, units, periods, replication, *(["--variables", names] if names else []))
    matrices = {name: np.full((units, periods), np.nan) for name in panel.columns[2:]}
    for name, matrix in matrices.items():
        matrix[panel.unit - 1, panel.time - 1] = panel[name]
    return matrices


def said(folder, design, status=2, **options):
    """What a dry run says of a config."""
    return engine(write_config(folder, config(design, **options)), "--dry-run", status=status).stderr


def assert_close(found, wanted):
    assert np.isfinite(wanted).all()
    np.testing.assert_allclose(found, np.broadcast_to(wanted, found.shape), rtol=1e-10, atol=1e-10)


def lagged(values, k=1):
    return np.pad(values, [(0, 0), (k, 0)])[:, :-k]
