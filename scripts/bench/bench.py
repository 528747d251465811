"""Times the engine beside its peers and a release. Ratios are medians, with their ranges. Use an idle machine."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from designs import designs
from diagnostics import diagnostics
from functions import functions
from gaps import gaps
from packages import packages
from timing import (PHASES, ROOT, SUPPLEMENT, Bench, Timer, Word, call, peak_megabytes, processor, ratio, row, spread,
                    table, wall)
from waits import waits


def replications_for(units: int, periods: int, seconds: float, nanoseconds: float) -> int:
    return max(5, round(seconds * 1e9 / nanoseconds / (units + 25) / (periods + 10)))


def supplement(bench: Bench) -> None:
    observations = bench.phases(SUPPLEMENT, 1)["observations"]
    table("The supplement, one core", "Kernels", "Seconds for 1,000 replications", "ns an observation",
          "Times NumPy's speed", "Times the release's")
    for isa in bench.offered("avx512", "avx2", "generic"):
        count = 60 if isa == "generic" else 250
        peer, ours, before = bench.turns(bench.baseline(25, isa=isa), bench.engine(SUPPLEMENT, count, isa),
                                         bench.engine(SUPPLEMENT, count, isa, released=True))
        row(isa, spread((1000 * seconds for seconds in ours), ".1f"), f"{1e9 * median(ours) / observations:.1f}",
            ratio(peer, ours, ".1f"), ratio(before, ours))
    print(f"\nPercent in {' / '.join(PHASES)}: {bench.split(SUPPLEMENT, 100)}")


def common(bench: Bench) -> None:
    config = bench.scratch / "common.ini"
    config.write_text(SUPPLEMENT.read_text().replace("[run]", "[run]\ndraws = common"))
    table("The supplement with common draws, one core", "Kernels", "Seconds for 1,000 replications",
          "Times the speed without", "NumPy, likewise", "Times the speed of NumPy with them")
    for isa in bench.offered("avx512", "avx2"):
        separate, ours, plain_peer, peer = bench.turns(
            bench.engine(SUPPLEMENT, 500, isa), bench.engine(config, 500, isa), bench.baseline(12, isa=isa),
            bench.baseline(12, "--common", isa=isa))
        row(isa, spread((1000 * seconds for seconds in ours), ".1f"), ratio(separate, ours), ratio(plain_peer, peer),
            ratio(peer, ours, ".1f"))


def cells(bench: Bench) -> None:
    sizes = [(20, 20), (37, 23), (137, 211), (300, 300), (2001, 31), (23, 1001), (1000, 1000), (10000, 100)]
    for isa in bench.offered("avx512", "avx2"):
        table(f"E1.A with SCCE, one core, {isa}", "N x T", "ns an observation", "Times NumPy's speed",
              "Times the release's", f"Percent in {' / '.join(PHASES)}")
        for units, periods in sizes:
            config, count = bench.config(units, periods), replications_for(units, periods, 1, 5)
            peer, ours, before = bench.turns(
                bench.baseline(max(5, count // 15), "--experiments", "E1.A", "-N", units, "-T", periods, isa=isa),
                bench.engine(config, count, isa), bench.engine(config, count, isa, released=True))
            row(f"{units:,} x {periods:,}", f"{1e9 * median(ours) / (units * periods):.1f}", ratio(peer, ours, ".1f"),
                ratio(before, ours), bench.split(config, max(5, count // 4)))


def extras(bench: Bench) -> None:
    alone, three = "estimators = scce\n", "estimators = scce, ccep, ccemg\n"
    typed = (ROOT / "tests" / "data" / "paper_formulas.ini").read_text()
    table("What more costs, 100 x 100", "Work", "Over", "Time")
    for name, keys, other, other_keys in (
            ("SCCE, CCEP and CCEMG", three, "SCCE", alone),
            ("SCCE with cluster", alone + "se = cluster", "SCCE", alone),
            ("SCCE with two_way", alone + "se = two_way", "SCCE", alone),
            ("The three, each with two_way", three + "se = two_way", "The three", three),
            ("knots = auto", alone + "knots = auto",
             "CCEP, and J = 0 to 6", "estimators = scce, ccep\nknots = 0, 1, 2, 3, 4, 5, 6"),
            ("E1 typed as formulas", f"dgp = typed_e1\n{typed}", "The built-in", f"dgp = e1\n{typed}")):
        times = bench.turns(*(bench.engine(bench.config(100, 100, own), 3000) for own in (keys, other_keys)), more=3)
        row(name, other, ratio(times[0], times[1]))


def dynamics(bench: Bench) -> None:
    shipped = (ROOT / "configs" / "dynamic.ini").read_text()
    config = bench.config(100, 100, "dgp = dynamic\nestimators = ccemg\n"
                          + shipped[shipped.index("[dgp"):shipped.index("[experiment")])
    script = Path(__file__).with_name("numpy_dynamic.py")
    peer, ours = bench.turns(lambda: float(call(sys.executable, script, 2000).stderr.split()[-2]) / 2000,
                             bench.engine(config, 20000))
    table("The dynamic design with CCEMG, 100 x 100", "NumPy, us a replication", "scce", "Times NumPy's speed",
          f"Percent in {' / '.join(PHASES)}")
    row(f"{1e6 * median(peer):.0f}", f"{1e6 * median(ours):.0f}", ratio(peer, ours, ".1f"), bench.split(config, 5000))


def rivals(bench: Bench) -> None:
    def peer(size: int, factors: int, count: int) -> Timer:
        command: list[Word] = [sys.executable, ROOT / "scripts" / "rivals.py", "-N", size, "-T", size,
                               "--factors", factors, "--replications", count]
        return lambda: float(call(*command).stdout.split()[0]) / count

    table("Interactive fixed effects on E1", "N x T", "R", "NumPy, ms a replication", "scce", "Times NumPy's speed")
    for size, factors, count in ((20, 3, 500), (100, 6, 80), (100, 16, 40), (300, 6, 12)):
        theirs, ours = bench.turns(peer(size, factors, count), bench.engine(
            bench.config(size, size, f"estimators = ife\nfactors = {factors}"), 10 * count))
        row(f"{size} x {size}", str(factors), f"{1e3 * median(theirs):.3g}", f"{1e3 * median(ours):.3g}",
            ratio(theirs, ours, ".1f"))
    table("The memory of a fit by ife", "N x T", "The panel, MB", "Seconds", "Peak MB")
    for units, periods in ((5000, 100), (10000, 100), (100, 5000)):
        words = [*bench.fit(bench.panel(units, periods)), "--estimators", "ife"]
        start = time.perf_counter()
        peak = peak_megabytes(*words)
        row(f"{units:,} x {periods:,}", f"{24 * units * periods / 2**20:.0f}", f"{time.perf_counter() - start:.1f}",
            f"{peak:.0f}")


def ranks(bench: Bench) -> None:
    command = bench.command(SUPPLEMENT, 300)
    one, two = bench.turns(lambda: wall("mpirun", "-np", 1, *command),
                           lambda: wall("mpirun", "-np", 2, *command))
    table("The supplement under mpirun", "Two ranks, times one's speed")
    row(ratio(one, two))


def scale(bench: Bench) -> None:
    table("Time and memory of one rank, which is also the master", "Work", "Seconds", "Peak MB")
    work = [("supplement, 100 replications", SUPPLEMENT, 100),
            ("supplement, 2,000 replications", SUPPLEMENT, 2000),
            ("20 x 20", bench.config(20, 20), 50),
            ("1,000 x 1,000 (a panel is 23 MB)", bench.config(1000, 1000), 50),
            ("10,000 x 100 (23 MB)", bench.config(10000, 100), 50)]
    for name, config, count in work:
        start = time.perf_counter()
        peak = peak_megabytes(*bench.command(config, count))
        row(name, f"{time.perf_counter() - start:.1f}", f"{peak:.0f}")


def master(bench: Bench) -> None:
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
    runs = [json.loads(call(bench.tools / "kernels").stdout) for _ in range(bench.rounds)]
    table("Kernels beside the library calls they replace", "Work", "Ours, ns", "Times the library's speed")
    own = {}
    for name in runs[0]["pairs"]:
        ours, peer = zip(*(found["pairs"][name] for found in runs))
        own[name] = median(ours)
        row(name, f"{1e9 * own[name]:.4g}", ratio(peer, ours, ".1f"))
    work, peak = bench.phases(SUPPLEMENT, 1), median(found["peak_flops"] for found in runs)

    # Each observation takes three normals, and two sines in four of the five designs.
    floor = work["flops"] / peak + work["observations"] * (3 * own["normal (scalar ziggurat)"]
                                                           + 1.6 * own["sine (libm)"])
    print(f"\nPeak {peak / 1e9:.0f} GFlop/s; the supplement's floor is {1000 * floor:.1f} s.")


def beside_plm(bench: Bench) -> None:
    call("R", "CMD", "INSTALL", f"--library={bench.scratch}", "--clean", ROOT / "bindings" / "r")
    table("In a running R, beside one call of plm::pcce", "Work", "Seconds", "plm, seconds", "Times plm's speed")
    for name, units, periods, options in (("CCEP with its errors", 300, 300, "ccep pesaran"),
                                          ("SCCE with 999 resamples", 313, 47, "scce bootstrap")):
        printed = call("Rscript", Path(__file__).with_name("beside_plm.R"), bench.scratch, bench.panel(units, periods),
                       3 * bench.rounds, *options.split()).stdout
        ours, peer = zip(*(map(float, line.split()) for line in printed.splitlines()))
        row(f"{name}, {units} x {periods}", f"{median(ours):.3f}", f"{median(peer):.2f}", ratio(peer, ours, ".1f"))


def fits(bench: Bench) -> None:
    if shutil.which("Rscript") and not subprocess.run(["Rscript", "-e", "library(plm)"],
                                                      capture_output=True).returncode:
        beside_plm(bench)
    table("scce fit on CSV files", "N x T", "Seconds", "Over the release's", "Peak MB")
    for units, periods in ((300, 300), (10000, 100), (1000, 1000), (100, 10000)):
        panel = bench.panel(units, periods)
        ours, before = bench.turns(lambda: wall(*bench.fit(panel)), lambda: wall(*bench.fit(panel, True)), more=3)
        row(f"{units:,} x {periods:,}", f"{median(ours):.2f}", ratio(ours, before),
            f"{peak_megabytes(*bench.fit(panel)):.0f}")


def main() -> None:
    sections = {each.__name__: each for each in (
        supplement, common, cells, extras, dynamics, designs, rivals, gaps, waits, functions, packages, kernels, fits,
        diagnostics, ranks, master, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(sections)}")
    parser.add_argument("--bin", type=Path, required=True)
    parser.add_argument("--release", type=Path, required=True)
    parser.add_argument("--tools", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=7)
    given = parser.parse_args()
    if set(given.sections) - set(sections):
        parser.error(f"the sections are {', '.join(sections)}")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    print(f"{call(given.bin.resolve() / 'scce', '--version').stdout}processor: {processor()}")
    for name in given.sections or sections:
        with tempfile.TemporaryDirectory() as scratch:
            sections[name](Bench(given.bin.resolve(), given.release.resolve(), given.tools.resolve(), Path(scratch),
                                 given.rounds))


if __name__ == "__main__":
    main()
