"""The installed Python package's statistics of fit, and its fits side by side."""

import pickle

import numpy as np
import pytest
import scce
import statsmodels.formula.api as smf
from fit_support import fit
from model_support import make_panel

PANEL = make_panel(True).sample(frac=1, random_state=1)
pytestmark = pytest.mark.filterwarnings("error")


def fitted(y, x, estimator, **options):
    return scce.fit(PANEL, y, x, "unit", "time", estimator, **options)


def test_fitted_values_and_r_squared_are_statsmodels():
    ours, peer = fitted("y", "x", ["fe", "ccep"]), smf.ols("y ~ x + C(unit)", PANEL).fit()
    np.testing.assert_allclose(ours.fittedvalues, peer.fittedvalues.reindex(PANEL.index), atol=1e-10)
    assert (ours.rsquared, ours.rmse**2) == pytest.approx((peer.rsquared, peer.scale))
    means = smf.ols("y ~ C(unit)", PANEL.dropna(subset=["y", "x"])).fit()
    assert ours.rsquared_within == pytest.approx(1 - peer.ssr / means.ssr)
    assert (ours.unit_slopes.se > 0).all()


@pytest.mark.parametrize("form", ["text", "latex"])
def test_the_table_is_the_command_s(form):
    fits = {"A & B": fitted("y", "x", ["fe", "ccep"]), "ECM": fitted("D.y", ["L.y", "x"], "ccemg", average_lags=1)}
    table = scce.side_by_side(pickle.loads(pickle.dumps(fits)), stars=True, digits=2, below=["se", "ci"],
                              title="Debt, again", rename={"x": "Debt"})
    flags = ["--y", "y", "--x", "x", "--estimators", "fe,ccep", "--label", "A & B", "--and", "--y", "D.y",
             "--x", "L.y,x", "--estimators", "ccemg", "--average-lags", 1, "--label", "ECM", "--stars", "--digits", 2,
             "--below", "se,ci", "--title", "Debt, again", "--rename", "x=Debt", "--format", form]
    assert getattr(table, f"as_{form}")() == fit(PANEL.to_csv(index=False), *flags).stdout


def test_fits_come_singly_or_in_a_list_and_mistakes_are_named():
    one = fitted("y", "x", "fe")
    assert str(scce.side_by_side(one, one)) == str(scce.side_by_side([one, one]))
    assert f"| x | {one.params.x:.3f} |" in scce.side_by_side(one).as_markdown()
    for fits, options, kind, cause in [([], {}, scce.ScceError, "no fit"), ([one.params], {}, TypeError, "Series"),
                                       (one, {"below": "t"}, scce.ScceError, "below: "),
                                       (one, {"rename": {"w": "a"}}, scce.ScceError, "no variable 'w'")]:
        with pytest.raises(kind, match=cause):
            scce.side_by_side(fits, **options)
