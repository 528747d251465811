"""Many cells take little memory, and one panel takes no look at the others."""

import re
import sys

import pytest
from support import BIN, BUILD, read_rows, run, scce, write_config

# A child's peak starts from its parent's, so a small parent measures it.
MEASURE = ("import os, sys; _, status, used = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0); "
           "print(used.ru_maxrss); sys.exit(status != 0)")
ONCE = "[run]\nreplications = 1\n"


def listed(numbers):
    return ", ".join(map(str, numbers))


def peak_megabytes(*flags):
    return int(run(sys.executable, "-S", "-c", MEASURE, BIN / "scce_mc", *flags).stdout.split()[-1]) / 1024


# A quarter of 1,999 experiments in 200 MB, and a tenth of 96,000 cells in 400.
@pytest.mark.skipif(BUILD.name == "sanitize", reason="the sanitizers take memory of their own")
@pytest.mark.parametrize("text, most", [
    ("".join(f"[experiment e{k}]\nN = 10\nT = 20\npi = {k / 1000}\n" for k in range(500)), 50),
    (f"[experiment e]\nN = {listed(range(5, 25))}\nT = {listed(range(20, 40))}\n"
     f"pi = {listed(k / 10 for k in range(8))}\n", 40)], ids=["experiments", "cells"])
def test_memory_is_small_and_as_a_dry_run_states(tmp_path, text, most):
    least = peak_megabytes(write_config(tmp_path, ONCE + "[experiment e]\nN = 10\nT = 20\n", "least"),
                           "--output", tmp_path / "least.h5")
    flags = write_config(tmp_path, ONCE + text), "--output", tmp_path / "study.h5"
    assert peak_megabytes(*flags) - least < most

    # It holds the config's study and the file's.
    both = peak_megabytes(*flags, "--status") - least
    stated = re.search(r"beside\s+([\d.]+)\s+MB", run(BIN / "scce_mc", *flags, "--dry-run").stdout)
    assert both < most and 2 / 3 < 2 * float(stated[1]) / both < 3 / 2


def test_a_panel_is_warned_of_its_own_negative_sd_only(tmp_path):
    config = write_config(tmp_path, "[dgp d]\nbeta = 1\nunit.s = normal(1.4, 1)\nx1 = s\nu = normal(0, s)\n"
                                    "[experiment e]\ndgp = d\nN = 8\nT = 20\n")
    seen = set()
    for replication in range(1, 7):
        done = scce("panel", config, "-N", 8, "-T", 20, "--replication", replication)
        negative = min(float(row["x1"]) for row in read_rows(done.stdout)) < 0
        assert ("goes negative" in done.stderr) == negative
        seen.add(negative)
    assert seen == {False, True}
