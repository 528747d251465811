"""A study of a user's function, beside that function in a plain loop."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from timing import ROOT, Bench, Timer, Word, call, ratio, row, table, wall

EXAMPLES, HERE = ROOT / "configs" / "own", Path(__file__).parent
STUDY_SECONDS = 4

# What the engine gives a function's process. It can halve the function's time.
KEEPING_MEMORY = ["MALLOC_MMAP_THRESHOLD_=33554432", "MALLOC_TRIM_THRESHOLD_=134217728"]


def loop(file: str, size: int, count: int, mode: str = "alone", settings: Sequence[str] = ()) -> Timer:
    command: list[Word] = [sys.executable, HERE / "function_loop.py", size, count, mode]
    if file.endswith(".R"):
        command = ["Rscript", HERE / "function_loop.R", EXAMPLES / file, size, count]
    return lambda: float(call("env", "OPENBLAS_NUM_THREADS=1", *settings, *command).stdout)


def study(bench: Bench, file: str, size: int) -> Path:
    return bench.config(size, size, f"estimators = mine\nse = own\n"
                                    f"[estimator mine]\nfunction = {EXAMPLES / file}:estimate")


def family_megabytes(process: int) -> float:
    """The peaks of a process and of all that it started."""
    try:
        status = Path(f"/proc/{process}/status").read_text()
        own = int(status.split("VmHWM:")[1].split()[0]) / 1024
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    except (OSError, IndexError):
        return 0
    return own + sum(family_megabytes(int(child)) for child in children)


def peak_of_family(command: list[Word]) -> float:
    peak = 0.0
    with subprocess.Popen([str(word) for word in [*command, "--quiet"]]) as running:
        while running.poll() is None:
            peak = max(peak, family_megabytes(running.pid))
            time.sleep(0.05)
    if running.returncode:
        raise subprocess.CalledProcessError(running.returncode, running.args)
    return peak


def time_function(bench: Bench, file: str, size: int) -> None:
    count = round(STUDY_SECONDS / loop(file, size, 100_000 // size, settings=KEEPING_MEMORY)())
    config, built_in = study(bench, file, size), bench.config(size, size, "estimators = ccep")
    command, few = bench.command(config, 2 * count), count // 4
    alone, keeping, drawing, ours, plain = bench.turns(
        loop(file, size, few), loop(file, size, few, settings=KEEPING_MEMORY),
        lambda: bench.phases(built_in, few)["drawing"] / few,
        bench.engine(config, count), loop("ccep.py", size, few // 2, "drawing"))
    one, two = bench.turns(lambda: wall("mpirun", "-np", 1, *command), lambda: wall("mpirun", "-np", 2, *command))
    row(file, f"{size} x {size}", " / ".join(f"{1e6 * median(times):.0f}" for times in (alone, keeping, drawing, ours)),
        *(ratio(ours, [a + b for a, b in zip(times, drawing)]) for times in (alone, keeping)),
        ratio(plain, ours), ratio(one, two))


def functions(bench: Bench) -> None:
    os.environ["SCCE_PYTHON"] = sys.executable
    files = ["ccep.py", "ccep.R"] if shutil.which("Rscript") else ["ccep.py"]
    table("CCEP as a user's function on E1.A", "File", "N x T",
          "us for the function / keeping memory / drawing / the study", "Over function and drawing",
          "The same, keeping memory", "Times a plain NumPy loop's speed", "Two ranks, times one's speed")
    for file in files:
        for size in (50, 200):
            time_function(bench, file, size)
    table("Peak MB of a rank and its processes, 50 x 50", "File", "4,000 replications", "40,000")
    for file in files:
        row(file, *(f"{peak_of_family(bench.command(study(bench, file, 50), count)):.0f}"
                    for count in (4_000, 40_000)))
