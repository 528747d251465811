"""Designs that take values from a [data] section."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pytest
from design_support import assert_close, config, drawn, lagged, said
from support import DATA, engine, long_table, replay, run_study, scce, stored, write_config

UNITS, PERIODS = 261, 12
RANDOM = np.random.default_rng(4)
X, E = RANDOM.normal(size=(2, UNITS, PERIODS)).round(6)
FACTOR, SIZE = RANDOM.normal(size=PERIODS).round(6), RANDOM.normal(size=UNITS).round(6)
FIRMS = pd.DataFrame({"id": np.repeat(np.arange(UNITS) * 7, PERIODS), "year": np.tile(1990 + np.arange(PERIODS), UNITS),
                      "x": X.ravel(), "e": E.ravel(), "f": np.tile(FACTOR, UNITS), "size": np.repeat(SIZE, PERIODS),
                      "region": np.repeat(np.resize(["west", "east", "north"], UNITS), PERIODS)})
SECTION = "[data firms]\nfile = firms.csv\nunit = id\ntime = year\n"
REAL = "beta = 1\nx1 = firms.x\nu = resample(firms.e)"


@pytest.fixture
def folder(tmp_path):
    FIRMS.sample(frac=1, random_state=1).to_csv(tmp_path / "firms.csv", index=False)
    return tmp_path


@pytest.mark.parametrize("units, periods", [(UNITS, PERIODS), (13, 7)])
def test_a_column_is_a_variable_of_its_scope(folder, units, periods):
    FIRMS.groupby("id")["size"].first().to_csv(folder / "units.csv")
    FIRMS.groupby("year").f.first().to_csv(folder / "years.csv")
    v = drawn(folder, "beta = 1\ntime.f = firms.f + macro.f\nunit.a = firms.size*own.size\n"
              "obs.m = group_mean(firms.x, firms.region)\nx1 = firms.x + a*f\nu = lag(firms.e, 2)", "m,u",
              units, periods,
              more=f"{SECTION}[data own]\nfile = units.csv\nunit = id\n[data macro]\nfile = years.csv\ntime = year")
    x = X[:units, :periods]
    assert_close(v["x1"], x + 2 * np.outer(SIZE[:units] ** 2, FACTOR[:periods]))
    assert_close(v["u"], lagged(E[:units, :periods], 2))
    assert_close(v["m"], pd.DataFrame(x).groupby(np.arange(units) % 3).transform("mean").to_numpy())


def test_the_burn_in_holds_the_first_period(folder):
    v = drawn(folder, "beta = 1\nburn_in = 3\nx1 = firms.x\nu = lag(x1) + lag(firms.x)", "u", more=SECTION)
    assert_close(v["x1"], X[:12, :9])
    assert_close(v["u"], 2 * X[:12, [0, *range(8)]])


def sources(rows, among):
    return np.array([np.abs(among - row).reshape(len(among), -1).sum(axis=1).argmin() for row in rows])


def test_resample_draws_whole_units_with_replacement(folder):
    design = ("beta = 1\nunit.a = resample(2*firms.size)\nobs.held = fixed(resample(firms.x))\n"
              "obs.other = resample(twin.x)\nx1 = resample(firms.x)\nu = lag(resample(firms.e))")
    both = SECTION + SECTION.replace("firms]", "twin]")
    first, second = (drawn(folder, design, "a,held,other,u", 3000, PERIODS, r, more=both) for r in (1, 2))
    picks = sources(first["x1"], X)
    assert_close(first["x1"], X[picks])
    assert_close(first["u"], lagged(E[picks]))
    assert_close(first["a"], 2 * SIZE[picks, None])
    counts = np.bincount(picks, minlength=UNITS)
    assert 0.75 < counts.var() / counts.mean() < 1.25
    np.testing.assert_array_equal(first["held"], second["held"])
    assert all((sources(other, X) == picks).mean() < 0.02 for other in (second["x1"], first["other"], first["held"]))


def test_resample_draws_the_periods_of_a_time_series(folder):
    FIRMS.query("id == 0").to_csv(folder / "years.csv")
    v = drawn(folder, "beta = 1\ntime.f = resample(macro.f)\nx1 = resample(macro.x)\nu = normal(0, 1)", "f", 3, 200,
              more="[data macro]\nfile = years.csv\ntime = year")
    picks = sources(v["f"][0], FACTOR)
    assert len(set(picks)) == PERIODS
    assert_close(v["f"], FACTOR[picks])
    assert_close(v["x1"], X[0, picks])


def test_the_gaps_of_the_data_are_not_observed(folder):
    FIRMS.assign(x=FIRMS.x.mask(FIRMS.index == 15)).drop([2, 30]).to_csv(folder / "firms.csv", index=False)
    design = "beta = 1\nx1 = firms.x\nu = lag(x1) + mean(firms.x)"
    x = X[:12, :9].copy()
    x[[0, 1, 2], [2, 3, 6]] = np.nan
    np.testing.assert_allclose(drawn(folder, design, more=SECTION)["y"], x + lagged(x) + np.nanmean(x, axis=0),
                               atol=1e-12)
    assert "firms.x has gaps" in said(folder, design, 0, more=SECTION)
    assert "gaps" not in said(folder, design, 0, periods=2, more=SECTION)
    cells = long_table(run_study(folder, config(design, more=SECTION)))
    assert cells.mean_share_observed[0] == pytest.approx(102 / 108)


def test_a_file_saved_otherwise_is_the_same_design(folder):
    clean = drawn(folder, REAL, more=SECTION)["y"]
    (folder / "excel.csv").write_bytes(
        FIRMS.to_csv(sep=";", decimal=",", index=False).replace("\n", "\r\n").encode("utf-16"))
    (folder / "firms.gz").write_bytes(gzip.compress(FIRMS.assign(more=1).to_csv().encode()))
    FIRMS.to_stata(folder / "firms.dta")
    for name in "excel.csv", "firms.gz", "firms.dta":
        np.testing.assert_array_equal(drawn(folder, REAL, more=SECTION.replace("firms.csv", name))["y"], clean)


def test_a_study_opens_and_extends_after_its_files_are_deleted(folder):
    (folder / "pairs.csv").write_text("".join(f"{i},{i + 1}\n" for i in range(1, 12)))
    design = "neighbours = pairs.csv\n" + REAL + " + spatial(normal(0, 1))"
    longer = config(design, periods="9, 12", replications=8, more=SECTION)
    fresh = run_study(folder, longer, name="fresh")
    results = run_study(folder, config(design, more=SECTION))
    for name in "firms.csv", "pairs.csv":
        (folder / name).unlink()
    assert len(long_table(results)) == 1
    done = engine(write_config(folder, longer), "--output", results, ranks=2)
    assert "firms.csv is gone" in done.stderr
    assert stored(results)[1].tobytes() == stored(fresh)[1].tobytes()
    assert scce("table", results).stdout == scce("table", fresh).stdout
    assert "firms.csv: cannot open it" in engine(folder / "study.ini", "--output", folder / "new.h5", status=2).stderr


def test_an_edited_file_is_a_changed_design(folder):
    results = run_study(folder, config(REAL, more=SECTION))
    before = results.read_bytes()
    FIRMS.assign(f=0).to_csv(folder / "firms.csv", index=False)
    engine(folder / "study.ini", "--output", results)
    FIRMS.assign(x=FIRMS.x + (FIRMS.index == 5)).to_csv(folder / "firms.csv", index=False)
    refusal = engine(folder / "study.ini", "--output", results, status=2).stderr
    assert "firms.csv" in refusal and "has changed" in refusal and results.read_bytes() == before


@pytest.mark.parametrize("design, options, place, words", [
    (REAL, {"units": 262}, 3, "firms.csv has 261 units, but N is 262; resample(firms.x) would"),
    ("beta = 1\nx1 = normal(0, 1)\nu = resample(firms.e)", {"periods": 13}, 4, "has 12 periods, but T is 13"),
    (REAL.replace("firms.x", "firms.sise"), {}, 3, "no column is named 'sise'"),
    (REAL.replace("x1 =", "unit.a = firms.x\nx1 ="), {}, 3, "'firms.x' varies by observation"),
    (REAL.replace("firms.e", "firms.e*x1"), {}, 4, "resample() takes columns of data, and 'x1' is none"),
    (REAL.replace("firms.e", "x1"), {}, 4, "resample() takes a column of a [data NAME] section"),
    (REAL.replace("beta = 1", "beta = firms.f"), {}, 2, "only numbers and parameters"),
    (REAL, {"more": SECTION.replace("time = year\n", "")}, 13, "duplicate of the unit on line"),
    (REAL, {"more": SECTION.replace("unit = id", "unit = firm")}, 13, "no column is named 'firm'"),
    (REAL, {"more": "[data firms]\nfile = firms.csv"}, 12, "needs a file, and its unit or time column"),
    (REAL, {"more": SECTION + "frequency = often"}, 16, "often"),
    (REAL, {"more": SECTION + "colour = red"}, 16, "colour"),
])
def test_a_mistake_is_refused_with_its_line(folder, design, options, place, words):
    message = said(folder, design, **{"more": SECTION, **options})
    assert f"study.ini:{place}: " in message and words in message


def test_a_bad_cell_is_named_and_advice_is_in_keys(folder):
    FIRMS.astype({"x": object}).assign(x=lambda frame: frame.x.mask(frame.index == 3, "lost")).to_csv(
        folder / "firms.csv", index=False)
    message = said(folder, REAL, more=SECTION)
    assert "firms.csv: line 5" in message and "'lost'" in message and "--" not in message
    assert np.isnan(drawn(folder, REAL, more=SECTION + "missing = lost")["y"]).sum() == 1


def test_a_stored_study_of_this_format_is_still_the_same_design(tmp_path):
    """Its data exist only in the file. Its draws and its hashes must stay, or it could not be extended."""
    for name in "calibrated.ini", "calibrated.h5":
        shutil.copy(DATA / "format2" / name, tmp_path)
    before = stored(tmp_path / "calibrated.h5")[1]
    engine("calibrated.ini", "--replications", 7, cwd=tmp_path)
    engine("calibrated.ini", "--replications", 7, "--status", cwd=tmp_path)
    panel = replay(tmp_path / "calibrated.h5", 5, 6, 6)
    x = panel.x1 - panel.groupby("unit").x1.transform("mean")
    assert x @ panel.y / (x @ x) == pytest.approx(before[1, 5], rel=1e-9)
