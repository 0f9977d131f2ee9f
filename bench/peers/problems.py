"""The benchmark's problems for the NumPy peers, with likelihoods compiled by Numba.

Each is the problem of the same name in ../problems.go. The peers sample the unit
cube, on which the prior is uniform, and `from_unit` maps it to the parameters.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

MEAN_VARIANCE = 1000.0  # of the prior of a galaxy component's mean
PEAK_WIDTH = 0.04
PEAK_CENTRES = (0.3, 0.8)
PEAK_MASS = 5000.0
BOX_SIDE = 10 * math.pi


@dataclass(frozen=True)
class Problem:
    dim: int
    from_unit: Callable[[Floats], Floats]  # of a point, or of rows of points
    log_likelihood: Callable[[Floats], float]
    modes: int
    mode_of: Callable[[Floats], Integers]  # of rows of points


@dataclass(frozen=True)
class Answer:
    """What one run of a sampler says."""

    points: Floats
    weights: Floats | None  # None: equal
    log_z: float


Sampler = Callable[[int], Answer]  # of a seed


def galaxies(data: Floats) -> Problem:
    """Two stick-breaking fractions, three means and three variances."""

    @numba.njit
    def finish(u: Floats, x: Floats) -> Floats:
        x[..., 0] = 1 - np.sqrt(1 - u[..., 0])
        x[..., 1] = u[..., 1]
        x[..., 2:5] *= math.sqrt(MEAN_VARIANCE)
        x[..., 5:] = -1 / np.log(u[..., 5:])
        return x

    @numba.njit
    def log_likelihood(x: Floats) -> float:
        rest = 1 - x[0]
        c0 = math.log(x[0] / math.sqrt(2 * math.pi * x[5]))
        c1 = math.log(rest * x[1] / math.sqrt(2 * math.pi * x[6]))
        c2 = math.log(rest * (1 - x[1]) / math.sqrt(2 * math.pi * x[7]))
        h0, h1, h2 = 0.5 / x[5], 0.5 / x[6], 0.5 / x[7]
        total = 0.0
        for y in data:
            t0, t1, t2 = (
                c0 - h0 * (y - x[2]) ** 2,
                c1 - h1 * (y - x[3]) ** 2,
                c2 - h2 * (y - x[4]) ** 2,
            )
            top = max(t0, t1, t2)
            total += top + math.log(math.exp(t0 - top) + math.exp(t1 - top) + math.exp(t2 - top))
        return total

    def ordering(x: Floats) -> Integers:
        order = np.argsort(x[:, 2:5], axis=1)
        return np.asarray(2 * order[:, 0] + (order[:, 1] > order[:, 2]))

    return Problem(8, lambda u: finish(u, ndtri(u)), log_likelihood, 6, ordering)


def egg_box() -> Problem:
    @numba.njit
    def log_likelihood(x: Floats) -> float:
        return (2 + math.cos(x[0] / 2) * math.cos(x[1] / 2)) ** 5

    def cell(x: Floats) -> Integers:
        return np.asarray(np.rint(x / (2 * math.pi)).astype(np.int64) @ np.array([6, 1]))

    return Problem(2, lambda u: BOX_SIDE * u, log_likelihood, 36, cell)


def two_peaks() -> Problem:
    @numba.njit
    def log_likelihood(x: Floats) -> float:
        near, far, origin = 0.0, 0.0, 0.0
        for value in x:
            near -= 0.5 * ((value - PEAK_CENTRES[0]) / PEAK_WIDTH) ** 2
            far -= 0.5 * ((value - PEAK_CENTRES[1]) / PEAK_WIDTH) ** 2
            origin -= 0.5 * value**2
        return float(
            math.log(PEAK_MASS) - len(x) * math.log(PEAK_WIDTH) + np.logaddexp(near, far) - origin
        )

    def peak(x: Floats) -> Integers:
        return np.asarray(x.mean(axis=1) > np.mean(PEAK_CENTRES), dtype=np.int64)

    return Problem(8, ndtri, log_likelihood, 2, peak)


def named(name: str, data: Floats) -> Problem:
    if name == "galaxies":
        return galaxies(data)
    return {"eggbox": egg_box, "twopeaks": two_peaks}[name]()
