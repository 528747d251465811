"""What the tests of users' estimators share."""

import os
import sys
import textwrap
from pathlib import Path

import numpy as np
from support import ROOT, run, stored

EXAMPLES = ROOT / "configs" / "own"
os.environ["SCCE_PYTHON"] = sys.executable

C_HEAD = "".join(f"#include <{name}.h>\n" for name in "math scce/estimator signal stdio stdlib unistd".split())


def write_function(folder, name, code):
    """Code in C is the body of the function, and is compiled."""
    path = Path(folder) / name
    if path.suffix != ".so":
        path.write_text(textwrap.dedent(code).lstrip("\n"))
    else:
        compile_library(path, "-xc", "-",
                        input=f"{C_HEAD}int estimate(const scce_call *call, scce_answer *answer) {{{code}}}")
    return path


def compile_library(path, *sources, **options):
    run("cc", "-shared", "-fPIC", f"-I{ROOT / 'include'}", *sources, "-lm", "-o", path, **options)


def study_of(function, keys="", experiment="", replications=20, size="N = 5\nT = 6"):
    """Of one slope, beside fixed effects."""
    return (f"[run]\nreplications = {replications}\n"
            "[dgp plain]\nbeta = 1\nx1 = normal(0, 1)\nu = normal(0, 1)\n"
            f"[estimator mine]\nfunction = {function}\n{keys}\n"
            f"[experiment e]\ndgp = plain\n{size}\nestimators = mine, fe\n{experiment}\n")


def replications_of(results, column="row_estimate", offset=0, **wanted):
    """A row for each of the summary's rows that has the wanted values."""
    summary, values = stored(results)
    for name, value in wanted.items():
        summary = summary[summary[name] == value]
    assert len(summary) and (summary[column] >= 0).all()
    return values[np.asarray(summary[column]) + offset]
