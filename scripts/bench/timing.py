"""Timing programs in turns, so that a slow spell of the machine slows them all."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUPPLEMENT = ROOT / "configs" / "supplement.ini"
PHASES = ("drawing", "basis", "projection", "rest")
Timer = Callable[[], float]
Word = str | int | Path

# What holds scce, NumPy and OpenBLAS to one instruction set.
WIDE = "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL"
LIMITS: dict[str, dict[str, str]] = {
    "": {}, "avx512": {"SCCE_ISA": "avx512"}, "generic": {"SCCE_ISA": "generic"},
    "avx2": {"SCCE_ISA": "avx2", "NPY_DISABLE_CPU_FEATURES": WIDE, "OPENBLAS_CORETYPE": "Haswell"}}


def call(*command: Word, isa: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True,
                          env={**os.environ, **LIMITS[isa]})


def wall(*command: Word, isa: str = "") -> float:
    start = time.perf_counter()
    call(*command, isa=isa)
    return time.perf_counter() - start


def peak_megabytes(*command: Word) -> float:
    """Linux carries a parent's peak across exec, so a small program must be the parent."""
    return int(call("time", "-f", "%M", *command).stderr.split()[-1]) / 1024


def processor() -> str:
    """A virtual machine may hide the model's name, but not its numbers."""
    lines = Path("/proc/cpuinfo").read_text().split("\n\n")[0].splitlines()
    facts = {name.strip(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
    numbers = [f"{name} {facts[name]}"
               for name in ("cpu family", "model", "CPU implementer", "CPU part") if name in facts]
    return ", ".join([facts.get("model name", os.uname().machine), *numbers])


def spread(values: Iterable[float], form: str = ".2f") -> str:
    ordered = sorted(values)
    return f"{statistics.median(ordered):{form}} ({ordered[0]:{form}}–{ordered[-1]:{form}})"


def ratio(above: Sequence[float], below: Sequence[float], form: str = ".2f") -> str:
    """The median and the range of the rounds' own ratios."""
    return spread((a / b for a, b in zip(above, below)), form)


class Bench:
    def __init__(self, programs: Path, release: Path, tools: Path, scratch: Path, rounds: int) -> None:
        self.programs, self.release, self.tools, self.scratch, self.rounds = programs, release, tools, scratch, rounds

    def turns(self, *timers: Timer, more: int = 1) -> list[Sequence[float]]:
        """Each timer's times. Small differences need `more` times the rounds, of shorter runs."""
        return list(zip(*([timer() for timer in timers] for _ in range(more * self.rounds))))

    def offered(self, *sets: str) -> list[str]:
        return [isa for isa in sets if not subprocess.run(
            [self.programs / "scce", "--version"], env={**os.environ, **LIMITS[isa]}, capture_output=True).returncode]

    def config(self, units: int, periods: int, keys: str = "estimators = scce") -> Path:
        path = self.scratch / f"cell{len(list(self.scratch.iterdir()))}.ini"
        path.write_text(f"[experiment E1.A]\nN = {units}\nT = {periods}\n{keys}\n")
        return path

    def command(self, config: Path, replications: int, released: bool = False) -> list[Word]:
        return [(self.release if released else self.programs) / "scce_mc", config, "--replications", replications,
                "--output", self.scratch / "out.h5", "--overwrite"]

    def engine(self, config: Path, replications: int, isa: str = "", released: bool = False) -> Timer:
        """Seconds for one replication of the whole program, files and start-up included."""
        return lambda: wall(*self.command(config, replications, released), isa=isa) / replications

    def baseline(self, replications: int, *flags: Word, isa: str = "") -> Timer:
        """Its own clock, which leaves out Python's start-up."""
        script = ROOT / "scripts" / "numpy_baseline.py"
        command: list[Word] = [sys.executable, script, "--replications", replications, *flags]
        return lambda: float(call(*command, isa=isa).stderr.split()[-2]) / replications

    def phases(self, config: Path, replications: int, *mode: str) -> dict[str, float]:
        return dict(json.loads(call(self.tools / "phases", config, replications, *mode).stdout))

    def split(self, config: Path, replications: int) -> str:
        found = self.phases(config, replications)
        return " / ".join(f"{100 * found[phase] / found['total']:.0f}" for phase in PHASES)

    def panel(self, units: int, periods: int) -> Path:
        path = self.scratch / f"panel{units}x{periods}.csv"
        with path.open("w") as out:
            subprocess.run([self.programs / "scce", "panel", self.config(units, periods), "-N",
                            str(units), "-T", str(periods), "--replication", "1"], stdout=out, check=True)
        return path

    def fit(self, panel: Path, released: bool = False) -> list[Word]:
        return [(self.release if released else self.programs) / "scce", "fit", panel, "--unit", "unit", "--time",
                "time",
                "--y", "y", "--x", "x1,x2"]


def table(title: str, *headings: str) -> None:
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
