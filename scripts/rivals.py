#!/usr/bin/python3
"""Interactive and grouped fixed effects in careful NumPy: second opinion and speed peer.

A panel z is a (1 + d) x N x T array, y first. Run as a program, it times `ife` on E1. One thread.
"""

import argparse
import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from numpy_baseline import Array, draw  # noqa: E402
from scipy import linalg  # noqa: E402


def demean(z: Array, effects: str) -> Array:
    if effects in ("unit", "twoway"):
        z = z - z.mean(2, keepdims=True)
    if effects in ("time", "twoway"):
        z = z - z.mean(1, keepdims=True)
    return z


def off(z: Array, q: Array) -> Array:
    """Projects each unit's series off the orthonormal columns of q."""
    return z - (z @ q) @ q.T


def pooled(z: Array) -> Array:
    flat = z.reshape(len(z), -1)
    return np.linalg.solve(flat[1:] @ flat[1:].T, flat[1:] @ flat[0])


def leading(gram: Array, count: int) -> tuple[Array, Array]:
    return linalg.eigh(gram, subset_by_index=(len(gram) - count, len(gram) - 1), check_finite=False)


def minima(z: Array, factors: int, effects: str = "unit", tolerance: float = 1e-8) -> list[tuple[float, Array]]:
    """The loss and the slopes that each of two starts leads to, with factors and loadings both projected out."""
    z = demean(z, effects)
    z = z if z.shape[1] >= z.shape[2] else np.ascontiguousarray(z.transpose(0, 2, 1))

    def state(b: Array) -> tuple[float, Array, Array]:
        w = z[0] - np.tensordot(b, z[1:], 1)
        gram = w.T @ w
        values, v = leading(gram, factors)
        return np.trace(gram) - values.sum(), w @ v / np.sqrt(values), v

    def descend(b: Array) -> tuple[float, Array]:
        loss, u, v = state(b)
        for _ in range(1000):
            rest = off(z, v)
            new = pooled(rest - u @ (u.T @ rest))
            after = state(new)
            if after[0] > loss * (1 + 1e-12):
                new = pooled(rest)  # slower, but it cannot raise the loss
                after = state(new)
            step, b, (loss, u, v) = abs(new - b).max(), new, after
            if step < tolerance:
                return loss, b
        return np.inf, b * np.nan

    stripped = [off(x, leading(x.T @ x, factors)[1]) for x in z[1:]]
    return [descend(pooled(start)) for start in (z, np.array([z[0], *stripped]))]


def ife(z: Array, factors: int, effects: str = "unit", tolerance: float = 1e-8) -> Array:
    """Bai's least squares: the better of the two minima."""
    return min(minima(z, factors, effects, tolerance), key=lambda r: r[0])[1]


def filled_descent(z: Array, seen: Array, b: Array, factors: int, effects: str, tolerance: float = 1e-8,
                   steps: int = 20000) -> tuple[float, Array]:
    """Bai's iteration for a panel with gaps, where `seen` is False: fill those of Y - Xb with the fitted effects,
    refit the effects and components, and update b on the other cells. It returns the loss and the slopes."""
    x, y, fitted = z[1:, seen], z[0, seen], np.zeros(seen.shape)
    solve = np.linalg.solve(x @ x.T, x)
    for _ in range(steps):
        filled = fitted.copy()
        filled[seen] = y - b @ x
        rest = demean(filled[None], effects)[0]
        v = leading(rest.T @ rest, factors)[1]
        fitted = filled - off(rest, v)
        new = solve @ (y - fitted[seen])
        step, b = abs(new - b).max(), new
        if step < tolerance:
            break
    return ((y - b @ x - fitted[seen]) ** 2).sum(), b


def demean_with_gaps(z: Array, seen: Array, effects: str) -> Array:
    z = np.where(seen, z, 0)
    for _ in range(1000 if effects == "twoway" else 1):
        before = z
        for axis in {"none": (), "unit": (2,), "time": (1,), "twoway": (2, 1)}[effects]:
            z = seen * (z - z.sum(axis, keepdims=True) / seen.sum(axis - 1, keepdims=True))
        if abs(z - before).max() < 1e-13 * abs(z).max():
            break
    return z


def ife_with_gaps(z: Array, seen: Array, factors: int, effects: str = "unit", tolerance: float = 1e-8,
                  steps: int = 20000) -> tuple[float, Array]:
    """That iteration from both starts, in which the gaps count as zeros."""
    z = demean_with_gaps(z, seen, effects)
    stripped = [seen * off(x, leading(x.T @ x, factors)[1]) for x in z[1:]]
    return min((filled_descent(z, seen, pooled(start), factors, effects, tolerance, steps)
                for start in (z, np.array([z[0], *stripped]))), key=lambda found: found[0])


def k_means(points: Array, count: int, rng: np.random.Generator) -> tuple[float, Array]:
    def distances(centres: Array) -> Array:
        return ((points[:, None] - centres) ** 2).sum(2)

    centres = points[[rng.integers(len(points))]]
    while len(centres) < count:
        far = distances(centres).min(1)
        centres = np.vstack([centres, points[rng.choice(len(points), p=far / far.sum())]])
    labels = np.full(len(points), -1)
    while ((new := distances(centres).argmin(1)) != labels).any():
        labels, member = new, np.eye(count)[new]
        sizes = member.sum(0)[:, None]
        centres = np.where(sizes > 0, member.T @ points / np.maximum(sizes, 1), centres)
    return ((points - centres[labels]) ** 2).sum(), labels


def unit_groups(z: Array, rng: np.random.Generator, starts: int) -> Array:
    """Orthonormal indicators of the fewest groups that fit the units' means to within their noise."""
    _, n, t = z.shape
    noise = (demean(z, "unit") ** 2).sum() / (t * t)
    for count in range(1, n + 1):
        loss, labels = min((k_means(z.mean(2).T, count, rng) for _ in range(starts)), key=lambda r: r[0])
        if loss <= noise:
            break
    member = np.eye(count)[labels][:, np.unique(labels)]
    return member / np.sqrt(member.sum(0))


def gfe(z: Array, rng: np.random.Generator, starts: int = 30) -> Array:
    """Beyhum and Mugnier's two-way grouped fixed effects."""
    units, periods = unit_groups(z, rng, starts), unit_groups(z.transpose(0, 2, 1), rng, starts)
    rest = off(z, periods)
    return pooled(rest - units @ (units.T @ rest))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, default in (("-N", 100), ("-T", 100), ("--factors", 6), ("--replications", 100)):
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--missing", type=float, default=0, help="the share of cells that are left out at random")
    args = parser.parse_args()
    rng = np.random.default_rng(1)

    def first_slope() -> float:
        z = draw(rng, args.N, args.T, "nonlinear", 0)[0]
        if not args.missing:
            return ife(z, args.factors)[0]
        return ife_with_gaps(z, rng.random(z.shape[1:]) >= args.missing, args.factors)[1][0]

    start = time.perf_counter()
    slopes = [first_slope() for _ in range(args.replications)]
    print(f"{time.perf_counter() - start:.3f} s; RMSE {np.sqrt(np.mean((np.array(slopes) - 1) ** 2)):.4f}")


if __name__ == "__main__":
    main()
