"""The installed Python package's arguments, columns and messages."""

import pickle
import re
import warnings

import numpy as np
import pandas as pd
import pytest
import scce
from fit_support import CASES
from packages_support import MODEL, PANEL
from scipy import stats

CASE = pd.read_csv(CASES / "panel.csv").set_index(["id", "year"])
pytestmark = pytest.mark.filterwarnings("ignore::scce.ScceWarning")


def test_the_habits_of_statsmodels():
    indexed = PANEL.set_index(["unit", "time"]).sample(frac=1, random_state=2)
    found = scce.fit(indexed, "y", "x1, lag(x2)", estimator=["ccep", "ccemg"])
    assert found.resid.index.equals(indexed.index)
    assert found.resid.isna().equals(pd.Series(indexed.index.get_level_values("time") == 1, indexed.index))
    assert found.params.equals(scce.fit(indexed.rename_axis([None, None]), "y", ["x1", "lag(x2)"],
                                        estimator="ccep").params)
    np.testing.assert_allclose(found.pvalues, 2 * stats.t.sf(abs(found.params / found.bse), 29), rtol=1e-10)
    np.testing.assert_allclose(found.conf_int(0.1).upper, found.params + stats.t.ppf(0.95, 29) * found.bse)
    np.testing.assert_allclose(np.diag(found.cov_params()), found.bse**2)
    assert list(found.estimates.estimator) == ["ccep", "ccep", "ccemg", "ccemg"]
    assert "CCEMG" in str(pickle.loads(pickle.dumps(found)).summary()) and r"\toprule" in found.summary().as_latex()


MONTHS = pd.date_range("2001-01-01", periods=33, freq="MS")[PANEL.time]


def hours(start):
    return (pd.Timestamp(start, tz="UTC") + pd.to_timedelta(PANEL.time, "h")).dt.tz_convert("Europe/Berlin")


@pytest.mark.parametrize("change", [
    {"time": MONTHS}, {"time": MONTHS.tz_localize("Asia/Tehran")}, {"time": MONTHS.to_period("M")},
    {"time": MONTHS.date},
    {"time": pd.period_range("2001", periods=33, freq="W")[PANEL.time]}, {"time": PANEL.time.astype("category")},
    {"unit": PANEL.unit + 2**60}, {"unit": PANEL.unit.map("é{:02}".format).astype("string")},
    {"x1": PANEL.x1.astype(object), "x2": PANEL.x2.astype("Float64"), "other": [[1]] * len(PANEL)},
    {"time": pd.Series(MONTHS.tz_localize("Asia/Tehran").to_pydatetime(), dtype=object)},
    {"time": MONTHS.tz_localize("UTC").tz_convert("Europe/Berlin")}, {"time": MONTHS.tz_localize("Europe/Berlin")},
    {"time": hours("2021-03-27 12:00")}, {"time": hours("2021-10-30 12:00")},
    {"time": pd.Series([pd.Timestamp(str(stamp)) for stamp in hours("2021-10-30 12:00")], dtype=object)},
    {"time": pd.period_range("2001", periods=33, freq="2W")[PANEL.time]},
    {"time": pd.to_timedelta(PANEL.time, "D")}, {"time": pd.to_timedelta(PANEL.time * 90, "s")},
    {"unit": [b"a" + bytes([0xe0 + unit]) for unit in PANEL.unit]},
    {"unit": pd.Series([f"a{chr(0xdce0 + unit)}" for unit in PANEL.unit], dtype=object)},
], ids=range(20))
@pytest.mark.filterwarnings("error::FutureWarning")
def test_kinds_of_columns(change):
    assert scce.fit(PANEL.assign(**change), **MODEL,
                    diff=True).params.equals(scce.fit(PANEL, **MODEL, diff=True).params)


@pytest.mark.parametrize("column, kind", [("x1", "Float64"), ("x1", object), ("unit", "Int64"), ("time", "category")])
def test_missing_values(column, kind):
    table = PANEL.astype({column: kind})
    table.loc[7, column] = None
    found = scce.fit(table, **MODEL)
    assert found.params.equals(scce.fit(PANEL.drop(7), **MODEL).params) and list(found.resid.isna()).index(True) == 7


@pytest.mark.parametrize("table, options, cause", [
    (PANEL, {"x": "x3"}, "no column is named 'x3'; the columns are 'unit', 'time', 'y', 'x1', 'x2'"),
    (PANEL, {"knts": 2}, "unknown option 'knts'"), (PANEL, {"unit": None}, "`unit` is needed"),
    (PANEL[:0], {}, "no rows"), (pd.DataFrame(), {}, "no column"), (PANEL.assign(y=np.inf), {}, "is infinite"),
    (PANEL.assign(y=1j), {}, "not a finite number"), (PANEL.assign(y=[[1]] * len(PANEL)), {}, "not a finite number"),
    (PANEL.assign(unit="a\0b"), {}, "zero byte"), (PANEL.assign(y="\ud800é" * 60), {}, "not a finite number"),
    (pd.concat([PANEL, PANEL.y], axis=1), {}, "both named 'y'"), (PANEL, {"knots": 40}, "T = 32 is too small"),
], ids=range(12))
def test_errors(table, options, cause):
    with pytest.raises(scce.ScceError, match=cause):
        scce.fit(table, **{**MODEL, **options})


def test_warnings():
    with pytest.warns(scce.ScceWarning, match="'x1' is -999 in 1 row") as caught:
        scce.fit(PANEL.assign(x1=PANEL.x1.mask(PANEL.index == 3, -999)), **MODEL)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert scce.fit(PANEL, **MODEL, where="time > 2", missing=[-999, -9]).nobs == 900


def within(y, *xs):
    columns = [series - series.groupby("id").transform("mean") for series in (y, *xs)]
    return np.linalg.lstsq(np.column_stack(columns[1:]), columns[0], rcond=None)[0]


LOGGED = np.log(CASE[["x"]])


@pytest.mark.parametrize("x", [
    LOGGED, LOGGED.x, [LOGGED.x], LOGGED.sample(frac=1, random_state=1), LOGGED.swaplevel(), LOGGED.to_numpy(),
    LOGGED.x.to_numpy(), list(LOGGED.x), {"logged": LOGGED.x}, LOGGED.rename(columns={"x": "a, `b` + z"}),
], ids=range(10))
def test_values_are_fitted_and_not_their_names(x):
    np.testing.assert_allclose(scce.fit(CASE, "y", x, estimator="fe").params, within(CASE.y, LOGGED.x))


def test_values_keep_their_names_and_texts_their_meaning():
    for y in (CASE.y**2, CASE[["y"]]**2):
        found = scce.fit(CASE, y, [LOGGED, "z"], estimator="fe")
        np.testing.assert_allclose(found.params[["x", "z"]], within(CASE.y**2, LOGGED.x, CASE.z))
    for raw in ("x", CASE.x):
        with pytest.warns(scce.ScceWarning, match="named 'x_2'"):
            found = scce.fit(CASE, "y", [raw, LOGGED], estimator="fe")
        np.testing.assert_allclose(found.params[["x", "x_2"]], within(CASE.y, CASE.x, LOGGED.x))
    names = CASE.columns[1:3]
    for x in (names, pd.Series(names), names.to_numpy(), CASE[names]):
        assert scce.fit(CASE, "y", x, estimator="fe").params.equals(scce.fit(CASE, "y", "x,z", estimator="fe").params)


def test_values_in_other_arguments():
    expected = scce.fit(PANEL, **MODEL, where="time > 3", averages_of="y,exp(x1)")
    assert scce.fit(PANEL.drop(columns=["unit", "time"]), "y", "x1,x2", PANEL.unit, PANEL.time.to_numpy(),
                    where=PANEL.time > 3, averages_of=["y", np.exp(PANEL.x1).rename("e")]
                    ).params.to_numpy() == pytest.approx(expected.params.to_numpy(), rel=1e-9)
    assert scce.fit(CASE, "y", LOGGED[3:], estimator="fe").nobs == len(CASE) - 3


class Foreign:
    def to_pandas(self):
        return CASE


@pytest.mark.parametrize("call, kind, cause", [
    (lambda: scce.fit(CASE, "y", LOGGED.reset_index(drop=True)), scce.ScceError, "index of x does not match"),
    (lambda: scce.fit(CASE, "y", LOGGED.x.to_numpy()[1:]), scce.ScceError, "x has 159 values"),
    (lambda: scce.fit(CASE, CASE[["y", "z"]], "x"), scce.ScceError, "`y` takes one variable"),
    (lambda: scce.fit(CASE, "y", {"z": "log(x)"}), TypeError, "must give the values"),
    (lambda: scce.fit(CASE, "y", "x", where=CASE.x), TypeError, "True or False"),
    (lambda: scce.fit(CASE, "y", "x", X="z"), TypeError, "x is given twice"),
    (lambda: scce.fit(CASE, "y", "x", knots={2: 3}), TypeError, "cannot be a dict"),
    (lambda: scce.fit(CASE, "y", "x").conf_int(0.1, level=0.5), TypeError, "not both"),
    (lambda: scce.fit(Foreign(), "y", "x"), TypeError, r"not packages_python_check.Foreign; its method to_pandas"),
], ids=range(9))
def test_an_argument_that_cannot_count_is_refused(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_a_category_of_numbers_is_warned_of():
    table = CASE.astype({"regime": "category"})
    for x in ("x,regime", ["x", "lag(regime)"], table[["x", "regime"]], ["x", table.regime.rename("other")]):
        with pytest.warns(scce.ScceWarning, match="is a category, and its labels are used as numbers"):
            scce.fit(table, "y", x, estimator="fe")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        scce.fit(table, "y", "x, (regime == 2) * z", estimator="fe", where="regime != 9")


def test_where_on_times_that_were_moved_to_utc_is_warned_of():
    with pytest.warns(scce.ScceWarning, match="compares its times in UTC"):
        scce.fit(PANEL.assign(time=hours("2021-03-27 12:00")), **MODEL, where='time > "2021-03-27"', estimator="fe")


@pytest.mark.parametrize("table, options, words", [
    (PANEL.assign(x1=PANEL.x1.mask(PANEL.index == 3, -999)), {}, "add missing=-999."),
    (PANEL, {"seed": 2}, "`seed` has no effect without se='bootstrap'"), (PANEL, {"cr_lags": 2}, "'average_lags'"),
    (PANEL, {"x": "x1,time"}, "from `x` to `common`"), (PANEL, {"x": "x1+x2"}, "write x=['x1', 'x2'];"),
    (PANEL[1:], {"estimator": "gfe"}, "balanced=True keeps"), (PANEL, {"hac_lags": "-"}, "`hac_lags`: "),
    (PANEL.astype({"unit": str}).replace({"unit": {"1": "World"}}), {}, """where='unit != "World"'."""),
], ids=range(8))
def test_messages_name_arguments(table, options, words):
    with warnings.catch_warnings(), pytest.raises((scce.ScceError, scce.ScceWarning), match=re.escape(words)):
        warnings.simplefilter("error", scce.ScceWarning)
        scce.fit(table, **{**MODEL, **options})


def test_notes_name_arguments():
    found = scce.fit(PANEL, **{**MODEL, "x": "lag(y),x1"}, estimator="ccep", where="time > 1")
    for said in (" ".join(found.messages.message), found.summary().as_text()):
        assert "jackknife=True" in said and not re.search("--[a-z]", said)


@pytest.mark.parametrize("change", [
    {}, {"time": MONTHS, "unit": PANEL.unit + 2**60}, {"time": MONTHS.to_period("M"), "unit": PANEL.unit / 2},
    {"time": hours("2021-10-30 12:00"), "unit": PANEL.unit.map(" a  {:02}".format)},
], ids=range(4))
def test_units_and_times_come_back_in_their_own_types(change):
    table = PANEL.assign(**change)
    found = scce.fit(table.sample(frac=1, random_state=3), **MODEL, estimator="ccemg")
    for ours, column in ((found.unit_slopes.unit, table.unit), (found.averages.time, table.time)):
        pd.testing.assert_series_equal(ours.drop_duplicates(), column.drop_duplicates(), check_index=False)


def test_a_fit_has_the_librarys_tables():
    found = pickle.loads(pickle.dumps(scce.fit(PANEL, **MODEL, estimator="ccemg")))
    for name in ("estimates", "unit_slopes", "averages", "unit_roots", "messages"):
        assert name in dir(found) and isinstance(getattr(found, name), pd.DataFrame)
    assert not hasattr(found, "estimate")
