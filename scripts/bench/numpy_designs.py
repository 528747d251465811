"""The designs of designs.py and their SCCE in careful NumPy. One thread.

Prints the first slope's RMSE, and then the seconds taken on standard error.
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

SIZE, KNOTS, COHORTS, ENTRY_STEP = 100, 3, 4, 15
LOADING_MEANS = np.array([[1.0, 1], [1, 0], [0, 1]])[:, None]


def sar_inverse() -> np.ndarray:
    """At this size a dense product beats a banded solve."""
    w = sum(np.roll(np.eye(SIZE), shift, axis=1) for shift in (-2, -1, 1, 2)) / 4
    return np.linalg.inv(np.eye(SIZE) - 0.5 * w)


def draw(rng: np.random.Generator, inverse: np.ndarray | None) -> np.ndarray:
    """y, x1 and x2, by unit and period."""
    z = rng.standard_normal((3, SIZE, SIZE))
    if inverse is not None:
        z[0] = inverse @ z[0]
    z += (rng.standard_normal((3, SIZE, 2)) + LOADING_MEANS) @ rng.standard_normal((2, SIZE))
    z[0] += z[1] + z[2]
    return z


def spline(series: np.ndarray) -> np.ndarray:
    series = (series - series.mean(1, keepdims=True)) / series.std(1, keepdims=True)
    at = np.quantile(series, np.arange(1, KNOTS + 1) / (KNOTS + 1), axis=1)
    tails = np.maximum(series - at[..., None], 0).reshape(-1, SIZE)
    return np.vstack([np.ones(SIZE), series, series * series, series * series * series, tails * tails * tails]).T


def scce(z: np.ndarray, cohorts: int) -> float:
    """Cohort c has a run of the units, and enters after c steps."""
    each = SIZE // cohorts
    parts = [z[:, c * each:(c + 1) * each, c * ENTRY_STEP:] for c in range(cohorts)]
    sums, counts = np.zeros((3, SIZE)), np.zeros(SIZE)
    for part in parts:
        sums[:, -part.shape[2]:] += part.sum(1)
        counts[-part.shape[2]:] += each
    basis, moments = spline(sums / counts), np.zeros((3, 3))
    for part in parts:
        flat = part.reshape(3, -1)
        explained = (flat.reshape(-1, part.shape[2]) @ np.linalg.qr(basis[-part.shape[2]:])[0]).reshape(3, -1)
        moments += flat @ flat.T - explained @ explained.T
    return float(np.linalg.solve(moments[1:, 1:], moments[1:, 0])[0])


def main() -> None:
    rng = np.random.Generator(np.random.PCG64DXSM(1))
    inverse, cohorts = (sar_inverse(), 1) if sys.argv[1] == "sar" else (None, COHORTS)
    start = time.perf_counter()
    slopes = np.array([scce(draw(rng, inverse), cohorts) for _ in range(int(sys.argv[2]))])
    print(f"{np.sqrt(np.mean((slopes - 1) ** 2)):.5f}")
    print(f"{time.perf_counter() - start:.3f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
