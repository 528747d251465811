"""Times the engine beside its peers, in one run. Use it on an idle machine."""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUPPLEMENT = ROOT / "configs" / "supplement.ini"
PHASES = ("drawing", "basis", "projection", "rest")
Timer = Callable[[], float]
Word = str | int | Path

PCCE = """suppressMessages(library(plm))
panel <- pdata.frame(read.csv(commandArgs(TRUE)[1]), index = c("unit", "time"))
calls <- as.integer(commandArgs(TRUE)[2])
cat(median(replicate(calls, system.time(pcce(y ~ x1 + x2, panel, model = "p"))[["elapsed"]])))"""


def call(*command: Word, isa: str = "") -> subprocess.CompletedProcess[str]:
    extra = {"SCCE_ISA": isa} if isa else {}
    return subprocess.run(
        [str(word) for word in command],
        check=True, capture_output=True, text=True, env={**os.environ, **extra},
    )


def wall(*command: Word, isa: str = "") -> float:
    start = time.perf_counter()
    call(*command, isa=isa)
    return time.perf_counter() - start


def peak_megabytes(*command: Word) -> float:
    """Linux carries a parent's peak across exec, so a small program must be the parent."""
    return int(call("time", "-f", "%M", *command).stderr.split()[-1]) / 1024


class Bench:
    def __init__(self, programs: Path, tools: Path, scratch: Path, rounds: int) -> None:
        self.programs, self.tools, self.scratch, self.rounds = programs, tools, scratch, rounds

    def medians(self, *timers: Timer) -> list[float]:
        """Takes the timers in turn, so that a busy spell slows them all."""
        rounds = [[timer() for timer in timers] for _ in range(self.rounds)]
        return [statistics.median(column) for column in zip(*rounds)]

    def ratios(self, first: Timer, *others: Timer) -> list[float]:
        """A few percent is below a machine's drift, so this compares many neighbouring short runs."""
        rounds = [[timer() for timer in (first, *others)] for _ in range(10 * self.rounds)]
        return [statistics.median(times[k + 1] / times[0] for times in rounds) for k in range(len(others))]

    def config(self, units: int, periods: int, keys: str = "estimators = scce") -> Path:
        path = self.scratch / f"cell{len(list(self.scratch.iterdir()))}.ini"
        path.write_text(f"[experiment E1.A]\nN = {units}\nT = {periods}\n{keys}\n")
        return path

    def command(self, config: Path, replications: int) -> list[Word]:
        return [self.programs / "scce_mc", config, "--replications", replications,
                "--output", self.scratch / "out.h5", "--overwrite"]

    def engine(self, config: Path, replications: int, isa: str = "") -> Timer:
        """Seconds for one replication of the whole program, files and start-up included."""
        return lambda: wall(*self.command(config, replications), isa=isa) / replications

    def baseline(self, replications: int, *flags: Word) -> Timer:
        """Its own clock, which leaves out Python's start-up."""
        script = ROOT / "scripts" / "numpy_baseline.py"
        command: list[Word] = [sys.executable, script, "--replications", replications, *flags]
        return lambda: float(call(*command).stderr.split()[-2]) / replications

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

    def fit(self, panel: Path) -> list[Word]:
        return [self.programs / "scce", "fit", panel, "--unit", "unit", "--time", "time",
                "--y", "y", "--x", "x1,x2"]


def table(title: str, *headings: str) -> None:
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def replications_for(units: int, periods: int, seconds: float, nanoseconds: float) -> int:
    return max(5, round(seconds * 1e9 / nanoseconds / (units + 25) / (periods + 10)))


def supplement(bench: Bench) -> None:
    offered = [isa for isa in ("avx512", "avx2", "generic") if subprocess.run(
        [bench.programs / "scce", "--version"], env={**os.environ, "SCCE_ISA": isa},
        capture_output=True).returncode == 0]
    peer, *ours = bench.medians(bench.baseline(50), *(
        bench.engine(SUPPLEMENT, {"avx512": 1000, "avx2": 300, "generic": 100}[isa], isa) for isa in offered))
    observations = bench.phases(SUPPLEMENT, 1)["observations"]
    table("The supplement, one core", "Program", "Seconds for 1,000 replications",
          "ns an observation", "Times NumPy's speed")
    for name, seconds in zip(["NumPy, SCCE only", *offered], [peer, *ours]):
        row(name, f"{1000 * seconds:.1f}", f"{1e9 * seconds / observations:.1f}", f"{peer / seconds:.1f}")
    print(f"\nPercent in {' / '.join(PHASES)}: {bench.split(SUPPLEMENT, 100)}")


def cells(bench: Bench) -> None:
    table("E1.A, one core", "N x T", "NumPy, ns an observation", "scce", "Times NumPy's speed",
          f"Percent in {' / '.join(PHASES)}")
    sizes = [(300, 300), (20, 20), (137, 211), (37, 23), (2001, 31), (23, 1001), (1000, 1000),
             (10000, 100)]
    for units, periods in sizes:
        config, count = bench.config(units, periods), replications_for(units, periods, 3, 5)
        peer, ours = bench.medians(
            bench.baseline(max(5, count // 15), "--experiments", "E1.A", "-N", units, "-T", periods),
            bench.engine(config, count))
        each = 1e9 / (units * periods)
        row(f"{units} x {periods}", f"{peer * each:.0f}", f"{ours * each:.1f}", f"{peer / ours:.1f}",
            bench.split(config, max(5, count // 4)))


def extras(bench: Bench) -> None:
    table("What more costs, over SCCE alone", "N x T", "CCEP and CCEMG", "Cluster errors")
    variants = ("estimators = scce", "estimators = scce, ccep, ccemg", "estimators = scce\nse = cluster")
    for size in (20, 100, 300):
        count = replications_for(size, size, 0.25, 5)
        ratios = bench.ratios(*(bench.engine(bench.config(size, size, keys), count) for keys in variants))
        row(f"{size} x {size}", *(f"{100 * (ratio - 1):+.1f}%" for ratio in ratios))


def inference(bench: Bench) -> None:
    table("Two-way errors and knots from the data, 100 x 100", "Work", "Over", "Ratio")
    alone, three = "estimators = scce\n", "estimators = scce, ccep, ccemg\n"
    for name, keys, other, other_keys in (
            ("SCCE with two_way", alone + "se = two_way", "SCCE", alone),
            ("SCCE, CCEP and CCEMG, each with two_way", three + "se = two_way", "The three", three),
            ("knots = auto", alone + "knots = auto",
             "Its rungs: CCEP, and J = 0 to 6", "estimators = scce, ccep\nknots = 0, 1, 2, 3, 4, 5, 6")):
        ratio, = bench.ratios(*(bench.engine(bench.config(100, 100, own), 1500) for own in (other_keys, keys)))
        row(name, other, f"{ratio:.2f}")


def formulas(bench: Bench) -> None:
    written = (ROOT / "tests" / "data" / "paper_formulas.ini").read_text()
    table("The paper's designs typed as formulas, 200 x 200", "Design", "Time over the built-in")
    for name in ("e1", "e2"):
        own, built_in = bench.medians(*(
            bench.engine(bench.config(200, 200, f"dgp = {dgp}\n{written}"), 3000)
            for dgp in (f"typed_{name}", name)))
        row(name, f"{own / built_in:.2f}")


def dynamics(bench: Bench) -> None:
    shipped = (ROOT / "configs" / "dynamic.ini").read_text()
    config = bench.config(100, 100, "dgp = dynamic\nestimators = ccemg\n"
                          + shipped[shipped.index("[dgp"):shipped.index("[experiment")])
    script = Path(__file__).with_name("numpy_dynamic.py")
    peer, ours = bench.medians(lambda: float(call(sys.executable, script, 2000).stderr.split()[-2]) / 2000,
                               bench.engine(config, 20000))
    table("The dynamic design with CCEMG, 100 x 100", "NumPy, us a replication", "scce", "Times NumPy's speed",
          f"Percent in {' / '.join(PHASES)}")
    row(f"{1e6 * peer:.0f}", f"{1e6 * ours:.0f}", f"{peer / ours:.1f}", bench.split(config, 5000))


def rivals(bench: Bench) -> None:
    def peer(size: int, factors: int, count: int) -> Timer:
        command: list[Word] = [sys.executable, ROOT / "scripts" / "rivals.py", "-N", size, "-T", size,
                               "--factors", factors, "--replications", count]
        return lambda: float(call(*command).stdout.split()[0]) / count

    table("Interactive fixed effects on E1", "N x T", "R", "NumPy, ms a replication", "scce", "Times NumPy's speed")
    for size, factors, count in ((20, 3, 500), (100, 6, 80), (100, 16, 40), (300, 6, 12)):
        theirs, ours = bench.medians(peer(size, factors, count), bench.engine(
            bench.config(size, size, f"estimators = ife\nfactors = {factors}"), 10 * count))
        row(f"{size} x {size}", str(factors), f"{1e3 * theirs:.3g}", f"{1e3 * ours:.3g}", f"{theirs / ours:.1f}")
    table("The memory of a fit by ife", "N x T", "The panel, MB", "Seconds", "Peak MB")
    for units, periods in ((5000, 100), (10000, 100), (100, 5000)):
        words = [*bench.fit(bench.panel(units, periods)), "--estimators", "ife"]
        start = time.perf_counter()
        peak = peak_megabytes(*words)
        row(f"{units:,} x {periods:,}", f"{24 * units * periods / 2**20:.0f}", f"{time.perf_counter() - start:.1f}",
            f"{peak:.0f}")


def ranks(bench: Bench) -> None:
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    command = bench.command(SUPPLEMENT, 1000)
    one, two = bench.medians(lambda: wall("mpirun", "-np", 1, *command),
                             lambda: wall("mpirun", "-np", 2, *command))
    table("The supplement under mpirun", "One rank, s", "Two ranks, s", "Speed-up")
    row(f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")


def scale(bench: Bench) -> None:
    table("Time and memory of one rank, which is also the master", "Work", "Seconds", "Peak MB")
    work = [("supplement, 1,000 replications", SUPPLEMENT, 1000),
            ("supplement, 10,000 replications", SUPPLEMENT, 10000),
            ("20 x 20", bench.config(20, 20), 50),
            ("1,000 x 1,000 (a panel is 23 MB)", bench.config(1000, 1000), 50),
            ("10,000 x 100 (23 MB)", bench.config(10000, 100), 50)]
    for name, config, count in work:
        start = time.perf_counter()
        peak = peak_megabytes(*bench.command(config, count))
        row(name, f"{time.perf_counter() - start:.1f}", f"{peak:.0f}")


def master(bench: Bench) -> None:
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    table("The master, fed the supplement by a worker that answers at once", "keep", "Tasks a second",
          "KB a task")
    for keep, count in (("summaries", 4_000_000), ("replications", 50_000)):
        config = bench.scratch / "flood.ini"
        config.write_text(SUPPLEMENT.read_text().replace("replications = 1000",
                                                         f"replications = {count}\nkeep = {keep}"))
        found = json.loads(call("mpirun", "-np", 2, bench.tools / "master", config,
                                bench.scratch / "flood.h5").stdout)
        row(keep, f"{found['tasks'] / found['seconds']:.0f}", f"{found['bytes'] / found['tasks'] / 1024:.0f}")
    found = bench.phases(SUPPLEMENT, 1000, str(bench.scratch / "timed.h5"))
    table("Saving the supplement", "Computing, s", "Journal", "Results file")
    computing = found["total"] - found["journal"] - found["results"]
    row(f"{computing:.1f}", *(f"{100 * found[part] / computing:.2f}%" for part in ("journal", "results")))


def kernels(bench: Bench) -> None:
    found = json.loads(call(bench.tools / "kernels").stdout)
    table("Kernels beside the library calls they replace", "Work", "Ours, ns", "Library", "Ratio")
    for name, (ours, peer) in found["pairs"].items():
        row(name, f"{1e9 * ours:.4g}", f"{1e9 * peer:.4g}", f"{peer / ours:.1f}")
    work = bench.phases(SUPPLEMENT, 1)
    normal, sine = (found["pairs"][name][0] for name in ("normal (scalar ziggurat)", "sine (libm)"))

    # Each observation takes three normals, and two sines in four of the five designs.
    floor = work["flops"] / found["peak_flops"] + work["observations"] * (3 * normal + 1.6 * sine)
    print(f"\nPeak {found['peak_flops'] / 1e9:.0f} GFlop/s; the supplement's floor is {1000 * floor:.1f} s.")


def fits(bench: Bench) -> None:
    has_plm = shutil.which("Rscript") and not subprocess.run(
        ["Rscript", "-e", "library(plm)"], capture_output=True).returncode
    small, large = bench.panel(313, 47), bench.panel(300, 300)
    library = json.loads(call(bench.tools / "kernels").stdout)
    command, = bench.medians(lambda: wall(*bench.fit(large)))

    def one_call(panel: Path) -> float:
        return float(call("Rscript", "-e", PCCE, panel, 5).stdout)

    def whole_script(panel: Path) -> float:
        return bench.medians(lambda: wall("Rscript", "-e", PCCE, panel, 1))[0]

    table("Fits beside plm::pcce", "Ours", "Seconds", "Theirs", "Seconds", "Ratio")
    for name, ours, timer, panel in (
            ("libscce: SCCE with 999 resamples, 313 x 47", library["bootstrap"], one_call, small),
            ("libscce: CCEP with its errors, 300 x 300", library["ccep"], one_call, large),
            ("scce fit, 300 x 300", command, one_call, large),
            ("scce fit, 300 x 300", command, whole_script, large)):
        peer = timer(panel) if has_plm else None
        row(name, f"{ours:.4f}", timer.__name__.replace("_", " "),
            *((f"{peer:.2f}", f"{peer / ours:.1f}") if peer else ("no plm", "")))
    table("scce fit on large files", "N x T", "Seconds", "Peak MB")
    for units, periods in ((10000, 100), (1000, 1000), (100, 10000), (100000, 100)):
        words = bench.fit(bench.panel(units, periods))
        seconds, = bench.medians(lambda: wall(*words))
        row(f"{units:,} x {periods:,}", f"{seconds:.2f}", f"{peak_megabytes(*words):.0f}")


def main() -> None:
    sections = {each.__name__: each for each in (
        supplement, cells, extras, inference, formulas, dynamics, rivals, kernels, fits, ranks, master, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(sections)}")
    parser.add_argument("--bin", type=Path, required=True)
    parser.add_argument("--tools", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    if set(given.sections) - set(sections):
        parser.error(f"the sections are {', '.join(sections)}")
    print(call(given.bin.resolve() / "scce", "--version").stdout, end="")
    for name in given.sections or sections:
        with tempfile.TemporaryDirectory() as scratch:
            sections[name](Bench(given.bin.resolve(), given.tools.resolve(), Path(scratch), given.rounds))


if __name__ == "__main__":
    main()
