"""What the tests of stopping, resuming and damage share."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
from support import ROOT, SANITIZED, engine, engine_command, run, write_config

STUDY = """[run]
replications = 1500
[experiment a]
N = 15, 40
T = 20, 45
knots = 1, 2
se = cluster
[experiment b]
dgp = e2
N = 30
T = 30
tests = score
[experiment c]
dgp = lagged
N = 9
T = 30
estimators = ccep
jackknife = true
[dgp lagged]
beta = 0.5
burn_in = 5
x1 = lag(y)
u = fixed(normal(0, 1)) + gamma(1 + abs(x1)/9, 1)
"""

# Long enough to be caught while it runs. The sanitizers make each replication five times as slow.
LASTING_REPLICATIONS = 360 if SANITIZED else 1500
LASTING = STUDY.replace("1500", str(LASTING_REPLICATIONS))
ENDLESS = "[run]\nreplications = 100000000\n[experiment e]\nN = 60\nT = 60\n"


class Job:
    """A run in the background, whose processes this test may signal."""

    def __init__(self, config, *flags, ranks=None, env=None):
        self.output = config.with_suffix(".h5")
        self.journal = Path(f"{self.output}.journal")
        self.process = subprocess.Popen(
            engine_command(config, "--output", self.output, *flags, ranks=ranks),
            stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env={**os.environ, **(env or {})})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill([*self.ranks(), self.process.pid])
        self.process.communicate()

    def ranks(self):
        """In the order of their launch, so the master is first."""
        try:
            pid = self.process.pid
            return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
        except OSError:
            return []

    def kill(self, pids):
        for pid in pids if self.process.poll() is None else []:
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass

    def wait_for(self, path, size=0):
        """False if the job ended first."""
        deadline = time.monotonic() + 60
        while self.process.poll() is None:
            assert time.monotonic() < deadline
            try:
                if path.stat().st_size >= size:
                    return True
            except FileNotFoundError:
                pass
            time.sleep(0.0002)
        return False

    def finish(self):
        return self.process.communicate(timeout=60)[1]


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def make_shards(folder, text, count, *flags):
    config = write_config(folder, text)
    for shard in range(1, count + 1):
        engine(config, "--shard", f"{shard}/{count}", *flags, cwd=folder)
    return [folder / f"study.shard-{shard}-of-{count}.h5" for shard in range(1, count + 1)]


def preloading(folder, name):
    shim = folder / f"{name}.so"
    run("cc", "-shared", "-fPIC", ROOT / "tests" / "unit" / f"{name}.c", "-o", shim)
    return {"LD_PRELOAD": str(shim), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def journal_of(config, output, *flags):
    """The words that a run leaves in its journal when only the last write fails, and what it said."""
    obstacle = Path(f"{output}.tmp")
    obstacle.mkdir()
    said = engine(config, "--output", output, *flags, status=1).stderr
    obstacle.rmdir()
    return np.fromfile(f"{output}.journal", "<u8").tolist(), said


def computed_outputs(journal):
    """The hashes in its batches, by the layout in docs/results.md."""
    found, at = set(), 2
    while at < len(journal):
        kind, length = divmod(journal[at + 1], 1 << 56)
        body, at, part = journal[at + 4:at + 4 + length], at + 4 + length, 4
        while kind == 3 and part < length:
            found.add(tuple(body[part:part + 2]))
            part += 4 + body[part + 2] + body[part + 3] * body[1]
    return found


def stored_outputs(results):
    with h5py.File(results) as file:
        return set(map(tuple, file["state/outputs"][:, :2].view("<u8").tolist()))
