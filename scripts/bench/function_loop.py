"""Plain loops around the NumPy CCEP of configs/own. One thread. Prints the seconds for one replication.

Usage: function_loop.py SIZE REPLICATIONS alone|drawing
"""

import os
import sys
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "scripts"), str(ROOT / "configs" / "own")]

import numpy as np  # noqa: E402
from ccep import estimate  # noqa: E402
from numpy_baseline import draw  # noqa: E402


def panel(rng: np.random.Generator, size: int) -> tuple[np.ndarray, np.ndarray]:
    series, _ = draw(rng, size, size, "nonlinear", 0)
    return series[0], np.stack(list(series[1:]), axis=2)


def main() -> None:
    size, count, drawing = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3] == "drawing"
    rng = np.random.Generator(np.random.PCG64DXSM(1))
    same = panel(rng, size)
    estimate(*same)
    start = time.perf_counter()
    for _ in range(count):
        estimate(*(panel(rng, size) if drawing else same))
    print((time.perf_counter() - start) / count)


if __name__ == "__main__":
    main()
