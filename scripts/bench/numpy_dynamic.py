"""The design of configs/dynamic.ini and its CCEMG in careful NumPy, vectorised over units. One thread.

Prints the first slope's bias, and then the seconds taken on standard error.
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

UNITS, PERIODS, BURN_IN, LAGS = 100, 100, 50, 4


def draw(rng: np.random.Generator) -> np.ndarray:
    """y, its lag and x2, by period and unit."""
    drawn = BURN_IN + PERIODS
    f = rng.normal(0, 0.8, drawn)
    for t in range(1, drawn):
        f[t] += 0.6 * f[t - 1]
    c, a, b = rng.normal([[1.0], [1.0], [0.5]], [[1.0], [0.2], [0.2]], (3, UNITS))
    x, y = rng.standard_normal((2, drawn, UNITS))
    x += np.outer(f, b)
    y += c + np.outer(f, a) + 0.5 * x

    # With x2 substituted out, only y needs a loop.
    for t in range(1, drawn):
        y[t] += (0.4 + 0.5 * 0.2) * y[t - 1]
    past = y[BURN_IN - 1:-1]
    return np.array([y[BURN_IN:], past, x[BURN_IN:] + 0.2 * past])


def ccemg(z: np.ndarray) -> np.ndarray:
    means = z[::2].mean(2)
    basis = np.vstack([np.ones(PERIODS - LAGS), *(means[:, LAGS - k:PERIODS - k] for k in range(LAGS + 1))])
    z = z[:, LAGS:]
    explained = np.linalg.qr(basis.T)[0].T @ z
    moments = np.einsum("ati,bti->iab", z[1:], z) - np.einsum("aki,bki->iab", explained[1:], explained)
    return np.asarray(np.linalg.solve(moments[:, :, 1:], moments[:, :, :1]).mean(0)[:, 0])


def main() -> None:
    rng = np.random.Generator(np.random.PCG64DXSM(1))
    start = time.perf_counter()
    slopes = [ccemg(draw(rng))[0] for _ in range(int(sys.argv[1]))]
    print(f"{np.mean(slopes) - 0.4:.5f}")
    print(f"{time.perf_counter() - start:.3f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
