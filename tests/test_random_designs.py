"""Random formulas across units, lags and masks, against the same formulas in NumPy."""

import os
import random

import numpy as np
import pytest
from design_support import assert_close, drawn, lagged
from test_crossings import by_distance, group_means

UNIT, TIME = 1, 2
KEYS = ["panel", "unit", "time", "obs"]


class Writer:
    """Writes formulas that are valid both in a design and in Python."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.scopes = {"p": 0, "a": UNIT, "f": TIME, "e": UNIT | TIME}

    def formula(self, room, depth):
        pick = self.chance.choice
        if not depth:
            name = pick([name for name, scope in self.scopes.items() if not scope & ~room])
            return pick([name, f"lag({name}, {pick([1, 2])})"]) if self.scopes[name] & TIME else name
        forms = ["({0} + {1})", "({0}*{1})", "sin({0} - {1})", "(0.5*{0} - {1})", "mean({2})"]
        if room & UNIT:
            forms += ["spatial({0})", "sar({0}, rho)", "sar({0}, p)", "group_mean({0}, g)", "by(g, {0})"]
        parts = [self.formula(own, self.chance.randrange(depth)) for own in (room, room, room | UNIT)]
        return pick(forms).format(*parts)

    def variable(self, name, room):
        text = self.formula(room, 3)
        self.scopes[name] = room
        return text


@pytest.mark.parametrize("seed", range(int(os.environ.get("SCCE_DESIGNS", 25))))
def test_a_random_design_is_its_formulas(tmp_path, seed):
    writer = Writer(seed)
    units, periods = writer.chance.choice([(5, 3), (13, 66), (263, 4)])
    formulas = {f"v{k}": writer.variable(f"v{k}", writer.chance.randrange(4)) for k in range(4)}
    formulas["x1"] = writer.variable("x1", UNIT | TIME)
    error = writer.variable("y", UNIT | TIME)
    mask = writer.formula(UNIT | TIME, 2)
    design = ("beta = 2\nneighbours = line(2)\npanel.p = uniform(-0.5, 0.5)\nunit.a = normal(0, 1)\n"
              "unit.rho = uniform(-0.5, 0.5)\nunit.g = floor(uniform(0, 3))\ntime.f = ar1(p, 1)\n"
              "obs.e = dependent(0.1)\n"
              + "".join(f"{'' if name == 'x1' else KEYS[writer.scopes[name]] + '.'}{name} = {text}\n"
                        for name, text in formulas.items()) + f"u = {error}\n")
    options = {"more": writer.chance.choice(["", "draws = common"])}
    found = drawn(tmp_path, design, "p,a,rho,g,f,e,v0,v1,v2,v3", units, periods, **options)
    w, groups = by_distance(units, 2, False), found["g"][:, 0]
    known = {**found, "sin": np.sin, "lag": lagged, "spatial": lambda v: w @ v,
             "mean": lambda v: np.broadcast_to(v.mean(axis=0), v.shape),
             "sar": lambda v, rho: np.linalg.solve(np.eye(units) - rho[:, :1] * w, v),
             "group_mean": lambda v, _: group_means(v, groups),
             "by": lambda _, v: v[[list(groups).index(g) for g in groups]]}
    for name, text in {**formulas, "y": f"2*x1 + {error}"}.items():
        assert_close(found[name], eval(text, known))
    masked = drawn(tmp_path, f"{design}observed = {mask} > 0.01 or e > 1 or i + t == 2", "", units, periods, **options)
    is_seen = (eval(mask, known) > 0.01) | (found["e"] > 1)
    is_seen[0, 0] = True
    np.testing.assert_array_equal(masked["y"], np.where(is_seen, found["y"], np.nan))
