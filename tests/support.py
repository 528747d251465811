"""What the end-to-end tests share: where things are, and how to run the programs."""

import csv
import io
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
BIN = (ROOT / os.environ.get("SCCE_BIN", ".")).resolve()
BUILD = (ROOT / os.environ.get("SCCE_BUILD", "build")).resolve()
DATA = ROOT / "tests" / "data"
SANITIZED = "-fsanitize=address" in (BUILD / "flags").read_text() if (BUILD / "flags").exists() else False

os.environ.update(
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
    OMPI_MCA_hwloc_base_binding_policy="none",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_oob_tcp_if_include="lo",
    # Half of a launch would go to probing devices and loading drivers that one machine does not use.
    HWLOC_COMPONENTS="-linuxio,-x86",
    HWLOC_PLUGINS_PATH=os.devnull,
    OMPI_MCA_osc="sm",
    OMPI_MCA_coll="basic,libnbc,self,tuned",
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


def engine_command(*arguments, ranks=None):
    # Open MPI never frees some of its own memory.
    launcher = ["mpirun", "-x", "LSAN_OPTIONS=detect_leaks=0", "-np", ranks] if ranks else []
    return [str(word) for word in (*launcher, BIN / "scce_mc", *arguments)]


def engine(*arguments, ranks=None, **options):
    return run(*engine_command(*arguments, ranks=ranks), **options)


def write_config(folder, text, name="study"):
    path = Path(folder) / f"{name}.ini"
    path.write_text(text)
    return path


def run_study(folder, text, *flags, name="study", **options):
    """Writes a config, runs it, and returns the results file."""
    output = Path(folder) / f"{name}.h5"
    engine(write_config(folder, text, name), "--output", output, *flags, **options)
    return output


def long_table(results, *flags):
    printed = scce("table", results, "--format", "csv", *flags).stdout
    frame = pd.read_csv(io.StringIO(printed), float_precision="round_trip")
    return frame.fillna({"knots": "", "variant": ""})


def replay(config, units, periods, replication=1, *flags):
    printed = scce("panel", config, "-N", units, "-T", periods, "--replication", replication, *flags)
    return pd.read_csv(io.StringIO(printed.stdout), float_precision="round_trip")


def stored(results):
    """The summary columns as a frame, and the matrix of single replications."""
    with h5py.File(results) as file:
        columns = {name: data.asstr()[:] if data.dtype.kind == "S" else data[:]
                   for name, data in file["summary"].items()}
        values = file["replications/values"][:] if "replications" in file else None
    return pd.DataFrame(columns), values


def offered_kernels():
    return [isa for isa in ("generic", "avx2", "avx512")
            if scce("--version", env={"SCCE_ISA": isa}, status=None).returncode == 0]


def assert_kernels_agree(folder, text):
    found = {isa: stored(run_study(folder, text, name=isa, env={"SCCE_ISA": isa}))[1]
             for isa in offered_kernels()}
    assert np.isfinite(found["generic"]).all()
    for values in found.values():
        np.testing.assert_allclose(values, found["generic"], rtol=1e-8, atol=1e-8)
    if "avx512" in found:
        np.testing.assert_array_equal(found["avx512"], found["avx2"])


def compile_latex(folder, body):
    """Typesets tables, and returns the text on the pages."""
    (Path(folder) / "paper.tex").write_text(
        "\\documentclass{article}\n\\usepackage{booktabs}\n\\begin{document}\n" + body + "\\end{document}\n",
        encoding="utf-8")
    run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex", cwd=folder, errors="replace")
    return run("pdftotext", "paper.pdf", "-", cwd=folder).stdout
