"""Means, groups and neighbours in designs, against NumPy on the exported shocks."""

import numpy as np
import pandas as pd
import pytest
from design_support import PLAIN, assert_close, config, drawn, lagged, said
from scipy import stats
from support import assert_kernels_agree, long_table, run_study

SIZES = [(21, 9), (299, 70)]


def standardised(w):
    return w / np.maximum(w.sum(axis=1, keepdims=True), 1e-300)


def by_distance(units, k, wraps):
    apart = np.abs(np.subtract.outer(np.arange(units), np.arange(units)))
    apart = np.minimum(apart, units - apart) if wraps else apart
    return standardised((apart > 0) * (apart <= k))


def rook(units, columns):
    row, column = np.divmod(np.arange(units), columns)
    return standardised(1.0 * (np.abs(np.subtract.outer(row, row)) + np.abs(np.subtract.outer(column, column)) == 1))


def group_means(values, groups):
    return pd.DataFrame(values).groupby(groups).transform("mean").to_numpy()


@pytest.mark.parametrize("units, periods", SIZES)
def test_means_and_groups(tmp_path, units, periods):
    v = drawn(tmp_path, """beta = 1
        unit.g = floor(uniform(-2, 3))/10
        unit.a = normal(1, 1)
        panel.level = mean(a^2)
        unit.centred = a - mean(a) + group_mean(a, g)
        obs.e = ar1(0.5, 1) + sin(a*t)
        time.m = mean(e)
        obs.shared = by(g, e)
        obs.blocks = group_mean(e*lag(e), floor((i - 1)/4))
        x1 = e - m + diff(mean(e)) + level
        u = mean(x1^2 - group_mean(x1, g)) + if(mean(e) > 0, a, 2)""",
              "g,a,level,centred,e,m,shared,blocks,u", units, periods, 2)
    groups, a, e, x = v["g"][:, 0], v["a"], v["e"], v["x1"]
    assert len(set(groups)) == 5
    assert_close(v["level"], np.mean(a**2))
    assert_close(v["centred"], a - a.mean() + group_means(a, groups))
    assert_close(v["m"], e.mean(axis=0))
    assert_close(v["shared"], e[[list(groups).index(g) for g in groups]])
    assert_close(v["blocks"], group_means(e * lagged(e), np.arange(units) // 4))
    assert_close(x, e - lagged(e).mean(axis=0) + v["level"])
    assert_close(v["y"], x + (x**2 - group_means(x, groups)).mean(axis=0) + np.where(e.mean(axis=0) > 0, a, 2))


@pytest.mark.parametrize("units, periods", SIZES)
@pytest.mark.parametrize("layout", ["line(1)", "line(3)", "ring(2)", "ring(k)", "grid", "grid(1)", "w.csv"])
def test_neighbours(tmp_path, units, periods, layout):
    random = np.random.default_rng(units)
    weights = random.uniform(size=(units, units)) * (random.uniform(size=(units, units)) < 4 / units)
    np.fill_diagonal(weights, 0)
    np.savetxt(tmp_path / "w.csv", weights, delimiter=",")
    w = {"line(1)": by_distance(units, 1, False), "line(3)": by_distance(units, 3, False),
         "ring(2)": by_distance(units, 2, True), "ring(k)": by_distance(units, 10, True),
         "grid": rook(units, {21: 7, 299: 23}[units]), "grid(1)": rook(units, 1),
         "w.csv": standardised(weights)}[layout]
    v = drawn(tmp_path, f"""beta = 1
        param.k = 10
        neighbours = {layout}
        panel.r = uniform(-0.9, 0.9)
        unit.rho = uniform(-0.5, 0.99)
        unit.b = sar(spatial(rho), 0.3)
        obs.e = normal(0, 1)
        obs.own = sar(e, rho)
        obs.drawn = sar(lag(e), r)
        x1 = spatial(e)
        u = sar(e + b, 0.95)""", "r,rho,b,e,own,drawn", units, periods, 3)

    def sar(values, rho):
        return np.linalg.solve(np.eye(units) - np.reshape(rho, (-1, 1)) * w, values)

    assert_close(v["b"], sar(w @ v["rho"], 0.3))
    assert_close(v["own"], sar(v["e"], v["rho"][:, 0]))
    assert_close(v["drawn"], sar(lagged(v["e"]), v["r"][0, 0]))
    assert_close(v["x1"], w @ v["e"])
    assert_close(v["y"], v["x1"] + sar(v["e"] + v["b"], 0.95))


def test_a_dynamic_model_takes_spatial_errors(tmp_path):
    v = drawn(tmp_path, "beta = 0.5, 1\nneighbours = line(1)\nburn_in = 70\nobs.e = student_t(5)\nx1 = lag(y)\n"
              "x2 = 0.3*lag(y) + lag(mean(e))\nu = sar(e, 0.4)", "e", 27, 80)
    errors = np.linalg.solve(np.eye(27) - 0.4 * by_distance(27, 1, False), v["e"])
    assert_close(v["x2"][:, 1:], (0.3 * v["y"] + v["e"].mean(axis=0))[:, :-1])
    assert_close(v["y"][:, 1:], 0.5 * v["y"][:, :-1] + (v["x2"] + errors)[:, 1:])


def test_a_stage_sees_the_whole_of_a_dynamic_model(tmp_path):
    v = drawn(tmp_path, "beta = 0.5\nx1 = lag(y)\nobs.z = mean(x1) + mean(lag(u, 2))\nu = normal(0, 1)", "z,u", 13, 70)
    assert_close(v["z"], (lagged(v["y"]) + lagged(v["u"], 2)).mean(axis=0))


def test_a_draw_inside_by_is_one_for_each_group(tmp_path):
    v = drawn(tmp_path, "beta = 1\nunit.g = floor((i - 1)/3)\nunit.a = by(g, normal(0, 1))\n"
              "x1 = by(g, normal(0, 1))\nu = by(g, ar1(0.6, 0.8))", "a,u", 900, 40)
    for name in "a", "x1", "u":
        assert_close(v[name], np.repeat(v[name][::3], 3, axis=0))
        assert stats.kstest(v[name][::3, -1], "norm").pvalue > 1e-3 and len(set(v[name][:, 0].round(9))) == 300
    assert abs(np.corrcoef(v["u"][::3, 1:].ravel(), v["u"][::3, :-1].ravel())[0, 1] - 0.6) < 0.03


def test_a_panel_variable_is_one_draw_for_each_replication(tmp_path):
    design = ("beta = 1\npanel.r = uniform(0.2, 0.8)\npanel.held = fixed(normal(0, 1))\npanel.twice = 2*r + N\n"
              "time.f = ar1(r, 1)\ntime.scaled = r*t\nunit.a = r*i\nx1 = twice*f\nu = ar1(r, 1)")
    first, second = (drawn(tmp_path, design, "r,held,f,scaled,a,u", 9, 4000, r) for r in (1, 2))
    assert first["r"][0, 0] != second["r"][0, 0] and first["held"][0, 0] == second["held"][0, 0] != 0
    for v in first, second:
        r = v["r"][0, 0]
        assert_close(v["scaled"], r * np.arange(1, 4001))
        assert_close(v["a"], r * np.arange(1, 10)[:, None])
        assert_close(v["x1"], (2 * r + 9) * v["f"])
        for series in v["f"][0], v["u"][8]:
            assert abs(np.corrcoef(series[1:], series[:-1])[0, 1] - r) < 0.05


def test_every_kernel_draws_the_same(tmp_path):
    assert_kernels_agree(tmp_path, config(
        "beta = 1\nneighbours = grid\nunit.g = floor(i/5)\nx1 = by(g, normal(0, 1)) + normal(0, 1)\n"
        "u = sar(normal(0, 1), 0.5) + mean(x1)", 30, 20))


def test_a_drawn_rho_that_is_out_of_range_fails_its_replication(tmp_path):
    cell = long_table(run_study(tmp_path, config(
        "beta = 1\nneighbours = ring(1)\npanel.r = uniform(0, 2)\nx1 = normal(0, 1)\nu = sar(normal(0, 1), r)",
        replications=200))).iloc[0]
    assert 70 < cell.failed_not_finite < 130 and cell.not_finite_in == "u"


@pytest.mark.parametrize("lines, line, words", [
    ("neighbours = ring(2)\nobs.v = sar(x1, 1)", 6, "rho must be strictly between -1 and 1"),
    ("neighbours = line(1)\nparam.r = -1\nobs.v = sar(x1, r)", 7, "not -1"),
    ("neighbours = ring(2)\nobs.v = sar(x1, t/100)", 6, "not over time"),
    ("obs.v = spatial(x1)", 5, "needs a key such as neighbours"),
    ("neighbours = ring(6)\nobs.v = spatial(x1)", 5, "N = 12 leaves room for 5 on each side"),
    ("neighbours = ring(1.5)\nobs.v = spatial(x1)", 5, "whole number"),
    ("neighbours = grid(5)\nobs.v = spatial(x1)", 5, "does not fill a grid of 5 columns"),
    ("neighbours = ring\nobs.v = spatial(x1)", 5, "write ring(k)"),
    ("neighbours = circle(2)", 5, "is not line(k), ring(k), grid or the name of a file"),
    ("neighbours = ring(i)", 5, "not on 'i'"),
    ("neighbours = absent.csv", 5, "absent.csv"),
    ("obs.v = 0.5*mean(lag(v)) + normal(0, 1)", 5, "feedback across units"),
    ("obs.v = group_mean(x1, x1)", 5, "the group of group_mean() may vary by unit, but not over time"),
    ("unit.v = mean(x1)", 5, "'x1' varies by observation"),
    ("time.v = by(1, normal(0, 1))", 5, "by() varies by observation, but v has one value for each period"),
    ("panel.v = i", 5, "one value for each replication"),
    ("panel.v = ar1(0.5, 1)", 5, "a panel. variable cannot use it"),
    ("panel.p = uniform(0, 0.1)\nobs.v = dependent(p)", 6, "the same in every replication"),
    ("factors = x1", 5, "x1 is not a time. variable"),
])
def test_a_mistake_is_refused_with_its_line(tmp_path, lines, line, words):
    message = said(tmp_path, PLAIN + lines)
    assert f"study.ini:{line}: " in message and words in message


@pytest.mark.parametrize("feedback", ["x1 = spatial(lag(y))\nu = normal(0, 1)", "x1 = lag(y)\nu = mean(x1)",
                                      "x1 = lag(m)\nobs.m = sar(x1, 0.2)\nu = m"])
def test_feedback_across_units_is_refused(tmp_path, feedback):
    assert "feedback across units" in said(tmp_path, f"beta = 0.5\nneighbours = ring(1)\n{feedback}")


def test_a_prime_fills_no_grid(tmp_path):
    assert "N = 13 is a prime" in said(tmp_path, PLAIN + "neighbours = grid\nobs.v = spatial(x1)", units=13)


@pytest.mark.parametrize("lines, words", [
    ("neighbours = ring(1)", "no effect without spatial() or sar()"),
    ("time.f = normal(0, 1)\ntime.g = f - mean(f)", "over units and not over time"),
    ("time.f = normal(0, 1)\nobs.g = by(i, f)", "write the draw inside it"),
    ("neighbours = ring(1)\nobs.v = spatial(normal(0, x1))", "the standard deviation goes negative"),
])
def test_what_was_hardly_meant_is_warned_of(tmp_path, lines, words):
    assert words in said(tmp_path, PLAIN + lines, status=0)


def test_the_new_words_are_still_names(tmp_path):
    """Names do not key the draws, so the same design under plain names gives the same panel."""
    design = ("beta = 1\nparam.{} = 2\ntime.{} = normal(0, 1)\nunit.{} = normal(0, 1)\nobs.{} = {}*{}\n"
              "obs.{} = lag({})\nx1 = {} + normal(0, 1)\nu = normal(0, {})")

    def panel(a, b, c, d, e):
        return drawn(tmp_path, design.format(a, b, c, d, b, c, e, d, e, a))["y"]

    for names in ("mean", "sar", "by", "observed", "spatial"), ("observed", "factors", "panel.a", "resample", "data.x"):
        np.testing.assert_array_equal(panel(*names), panel(*"abcde"))


WEIGHTS = np.array([[0, 2, 0, 0.5], [1, 0, 1, 0], [0, 1, 0, 0], [3, 0, 1.5, 0]])
NAMES = ["New York", "Ohio", "Texas", "Utah"]
PAIRS = pd.DataFrame([(i + 1, j + 1, w) for (i, j), w in np.ndenumerate(WEIGHTS) if w],
                     columns=["from", "to", "weight"])
SPATIAL = "beta = 1\nneighbours = w.txt\nobs.e = normal(0, 1)\nx1 = spatial(e)\nu = e"


@pytest.mark.parametrize("saved", [
    pd.DataFrame(WEIGHTS).to_csv(),
    pd.DataFrame(WEIGHTS).to_csv(index=False),
    pd.DataFrame(WEIGHTS, NAMES, NAMES).to_csv(sep=";", decimal=",").replace("\n", "\r\n"),
    pd.DataFrame(WEIGHTS, NAMES, NAMES).to_csv(header=False, sep="\t"),
    pd.DataFrame(WEIGHTS, NAMES, NAMES).to_csv(sep=" ", index_label=False, quoting=2),
    "\ufeff# weights\n" + "\n".join("  ".join(f"{w:5.1f}" for w in row) for row in WEIGHTS) + "\n\n",
    PAIRS.to_csv(index=False),
    PAIRS.to_csv(),
    PAIRS[["weight", "to", "from"]].assign(note="a").to_csv(index=False),
    "Weights\n\n" + pd.DataFrame(WEIGHTS, NAMES, NAMES)[NAMES[::-1]].to_csv(),
    PAIRS[::-1].to_csv(index=False, header=False, sep=" "),
])
def test_a_file_of_neighbours_is_read_as_people_save_it(tmp_path, saved):
    (tmp_path / "w.txt").write_bytes(saved.encode())
    v = drawn(tmp_path, SPATIAL, "e", 4)
    assert_close(v["x1"], standardised(WEIGHTS) @ v["e"])
    np.savetxt(tmp_path / "w.txt", WEIGHTS)
    np.testing.assert_array_equal(drawn(tmp_path, SPATIAL, "e", 4)["y"], v["y"])


def test_pairs_that_go_one_way_only_are_mutual(tmp_path):
    (tmp_path / "w.txt").write_text("1,2\n2,3\n")
    v = drawn(tmp_path, SPATIAL, "e", 3)
    assert_close(v["x1"], by_distance(3, 1, False) @ v["e"])
    assert "taken to be mutual" in said(tmp_path, SPATIAL, 0, units=3)


def test_named_neighbours_follow_the_units_of_the_data(tmp_path):
    pd.DataFrame({"state": NAMES, "size": [3, 1, 4, 1]}).to_csv(tmp_path / "states.csv", index=False)
    order = [NAMES[k] for k in (2, 0, 3, 1)]
    for saved in (pd.DataFrame(WEIGHTS, NAMES, NAMES).loc[order, order].to_csv(),
                  PAIRS.replace({key: dict(enumerate(NAMES, 1)) for key in ("from", "to")}).to_csv(index=False)):
        (tmp_path / "w.txt").write_text(saved)
        v = drawn(tmp_path, SPATIAL + "*s.size", "e", 4, more="[data s]\nfile = states.csv\nunit = state")
        assert_close(v["x1"], standardised(WEIGHTS) @ v["e"])


@pytest.mark.parametrize("saved, words", [
    ("0,1,1\n1,0,1\n1,1,0\n", "w.txt is for 3 units, but N is 4"),
    ("0,1,0,0\n1,0,x,0\n0,1,0,1\n0,0,1,0\n", "w.txt: line 2: 'x' is not a number"),
    ("0,1,0,0\n1,1,1,0\n0,1,0,1\n0,0,1,0\n", "line 2 makes a unit its own neighbour"),
    ("0,1,0,0\n1,0,1,0\n0,-1,0,1\n0,0,1,0\n", "line 3: a weight must be from 0"),
    ("0,1,0,0\n1,0,1,0\n", "neither a square matrix nor pairs"),
    ("i,j\n0,1\n1,2\n2,3\n", "line 2: '0' is not the number of a unit, counting from 1"),
    ("1,2\n3,4\n1,2\n", "line 3 repeats the pair on line 1"),
    ("", "empty"),
])
def test_a_bad_file_of_neighbours_is_refused(tmp_path, saved, words):
    (tmp_path / "w.txt").write_text(saved)
    message = said(tmp_path, SPATIAL, units=4)
    assert "study.ini:3: neighbours: " in message and words in message
