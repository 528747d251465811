"""What the checks of the installed packages share. tests/system/packages.sh runs those."""

import io
import os
from pathlib import Path

import pandas as pd
from support import ROOT, replay, run

HOME = Path(os.environ["SCCE_PACKAGES"])
PANEL = replay(ROOT / "configs" / "e1.ini", 50, 50).query("unit <= 30 and time <= 32").reset_index(drop=True)
MODEL = {"y": "y", "x": ["x1", "x2"], "unit": "unit", "time": "time"}


def command(language, script, source="built"):
    if language == "python":
        return [HOME / source / "bin" / "python", "-c", script]
    return ["env", f"R_LIBS={HOME / source / 'R'}", "LANG=C.UTF-8", "Rscript", "-e", script]


def read(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def from_r(script, **settings):
    """The data frame that the script ends with, to the last bit."""
    printed = run(*command("r", f"""found <- local({{ {script} }})
        found[] <- lapply(found, function(v) if (is.double(v)) sprintf("%.17g", v) else v)
        write.csv(found, row.names = FALSE)"""), **settings).stdout
    return read(printed)
