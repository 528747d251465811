"""A study with all that users' functions bring to a results file, for the checks of its readers."""

import sys

from support import run_study

# Loading it leaves a mark, whatever the working folder is.
FUNCTIONS = '''import numpy as np
open({mark!r}, "w").close()


def slopes(y, x, shift):
    found = np.linalg.lstsq(x.reshape(y.size, -1), y.ravel(), rcond=None)[0] + shift
    return {{"estimate": found, "se": [0.1, 0.1], "my_Test": 1 / (1 + abs(y[0, 0]) ** 9), "façade": y[0, 1]}}


def mean(y, x):
    return {{"estimate": [y.mean()], "se": [y.mean(1).std() / len(y) ** 0.5], "own_mcse": y[0, 2]}}
'''

STUDY = """[run]
replications = 12
[dgp dynamic]
beta = 0.5, 1
time.f = normal(0, 1)
unit.a = normal(1, 1)
x1 = lag(y)
x2 = a*f + normal(0, 1)
u = a*f + normal(0, 1)
[estimator _Mean.of-y]
function = functions.py:mean
term.effect = 0
findings = own_mcse
[estimator my_ols.v-2]
function = functions.py:slopes
param.shift = 0
tests = my_Test
findings = façade
[experiment roots]
N = 12
T = 20, 30
estimators = none
tests = adf
[experiment mixed]
dgp = dynamic
N = 12
T = 20, 30
estimators = _Mean.of-y, my_ols.v-2, ccep
param.shift = 0, 0.1
long_run = true
se = own, cluster
alternatives = 0.2
tests = adf, cd, my_Test
[experiment level]
dgp = dynamic
N = 12
T = 20, 30
estimators = _Mean.of-y
se = own
"""
PANEL_TESTS = "[run]\nreplications = 12\n[experiment roots]\nN = 12\nT = 20, 30\nestimators = none\ntests = adf\n"


def run_mixed_study(folder, text=STUDY):
    """The results file, and a file that exists only if its code has run since."""
    mark = folder / "ran"
    (folder / "functions.py").write_text(FUNCTIONS.format(mark=str(mark)), encoding="utf-8")
    results = run_study(folder, text, name="mixed", env={"SCCE_PYTHON": sys.executable})
    mark.unlink()
    return results, mark
