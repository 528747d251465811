"""What the end-to-end tests share: where things are, and how to run the programs."""

import csv
import io
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = (ROOT / os.environ.get("SCCE_BIN", ".")).resolve()
BUILD = (ROOT / os.environ.get("SCCE_BUILD", "build")).resolve()
DATA = ROOT / "tests" / "data"

os.environ.update(
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
    OMPI_MCA_hwloc_base_binding_policy="none",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_oob_tcp_if_include="lo",
)


def run(*command, status=0, env=None, **options):
    """Runs a command and checks its exit status; status=None accepts any."""
    options.setdefault("text", True)
    options.setdefault("timeout", 300)
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        env={**os.environ, **(env or {})},
        **options,
    )
    assert status is None or done.returncode == status, f"exit {done.returncode}: {done.stderr}"
    return done


def scce(*arguments, **options):
    return run(BIN / "scce", *arguments, **options)


def read_rows(text):
    return list(csv.DictReader(io.StringIO(text)))
