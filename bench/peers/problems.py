"""The benchmark's problems for the NumPy peers, with likelihoods compiled by Numba.

Each is the problem of the same kind in ../problems*.go. The peers sample the unit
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
Data = dict[str, Floats]

MEAN_VARIANCE = 1000.0  # of the prior of a galaxy component's mean
PEAK_WIDTH = 0.04
PEAK_CENTRES = (0.3, 0.8)
PEAK_MASS = 5000.0
BOX_SIDE = 10 * math.pi
LOG_ROOT_2PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True)
class Problem:
    dim: int
    from_unit: Callable[[Floats], Floats]  # of a point, or of rows of points
    log_likelihood: Callable[[Floats], float]

    def on_unit(self, u: Floats) -> float:
        return self.log_likelihood(self.from_unit(u))


@dataclass(frozen=True)
class Answer:
    """What one run of a sampler says."""

    points: Floats
    weights: Floats | None  # None: equal
    evaluations: int
    log_z: float | None = None
    log_z_std_err: float | None = None
    warned: bool = False  # the sampler's own checks failed


Sampler = Callable[[int], Answer]  # of a seed


def galaxies(dim: int, data: Data) -> Problem:
    """Two stick-breaking fractions, three means and three variances."""
    velocities = data["y"]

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
        for y in velocities:
            t0, t1, t2 = (
                c0 - h0 * (y - x[2]) ** 2,
                c1 - h1 * (y - x[3]) ** 2,
                c2 - h2 * (y - x[4]) ** 2,
            )
            top = max(t0, t1, t2)
            total += top + math.log(math.exp(t0 - top) + math.exp(t1 - top) + math.exp(t2 - top))
        return total

    return Problem(dim, lambda u: finish(u, ndtri(u)), log_likelihood)


def egg_box(dim: int, data: Data) -> Problem:
    @numba.njit
    def log_likelihood(x: Floats) -> float:
        return (2 + math.cos(x[0] / 2) * math.cos(x[1] / 2)) ** 5

    return Problem(dim, lambda u: BOX_SIDE * u, log_likelihood)


def two_peaks(dim: int, data: Data) -> Problem:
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

    return Problem(dim, ndtri, log_likelihood)


def modes(dim: int, data: Data) -> Problem:
    log_peaks = data["log_peaks"]
    centres, widths = data["centres"].reshape(-1, dim), data["widths"].reshape(-1, dim)

    @numba.njit
    def log_likelihood(x: Floats) -> float:
        total = -math.inf
        for k, term in enumerate(log_peaks):
            for i in range(dim):
                term -= 0.5 * ((x[i] - centres[k, i]) / widths[k, i]) ** 2
            total = np.logaddexp(total, term)
        return total

    return Problem(dim, lambda u: 20 * u - 10, log_likelihood)


def regression(dim: int, data: Data) -> Problem:
    gram, xy, constant = data["gram"].reshape(dim, dim), data["xy"], data["constant"][0]

    @numba.njit
    def log_likelihood(b: Floats) -> float:
        total = float(constant)
        for j in range(dim):
            total += b[j] * xy[j]
            for i in range(dim):
                total -= 0.5 * b[j] * gram[j, i] * b[i]
        return total

    return Problem(dim, lambda u: data["prior_sd"] * ndtri(u), log_likelihood)


def orbit(dim: int, data: Data) -> Problem:
    t, y = data["t"], data["y"]

    def from_unit(u: Floats) -> Floats:
        x: Floats = data["prior_sd"] * ndtri(u)
        x[..., 0] = u[..., 0]
        return x

    @numba.njit
    def log_likelihood(p: Floats) -> float:
        total = 0.0
        for i in range(len(t)):
            phase = 2 * math.pi * p[0] * t[i]
            residual = y[i] - p[1] * math.sin(phase) - p[2] * math.cos(phase) - p[3]
            total -= residual**2 / 2 + LOG_ROOT_2PI
        return total

    return Problem(dim, from_unit, log_likelihood)


def log_gamma(dim: int, data: Data) -> Problem:
    @numba.njit
    def term(x: float, centre: float, skewed: bool) -> float:
        z = 30 * (x - centre)
        return math.log(30) + (z - math.exp(z) if skewed else -z * z / 2 - LOG_ROOT_2PI)

    @numba.njit
    def log_likelihood(x: Floats) -> float:
        total = -math.log(4)
        for i in range(2):
            total += np.logaddexp(term(x[i], 1 / 3, i == 0), term(x[i], 2 / 3, i == 0))
        for i in range(2, dim):
            total += term(x[i], 2 / 3, i <= dim // 2)
        return total

    return Problem(dim, lambda u: u, log_likelihood)


def funnel(dim: int, data: Data) -> Problem:
    rho, constant, n = data["rho"][0], data["constant"][0], dim - 1

    @numba.njit
    def log_likelihood(x: Floats) -> float:
        total, squares = np.sum(x[1:]), np.sum(x[1:] ** 2)
        distance = (squares - rho * total**2 / (1 + (n - 1) * rho)) / (1 - rho)
        return float(constant - (x[0] ** 2 + n * x[0] + distance * math.exp(-x[0])) / 2)

    return Problem(dim, lambda u: 20 * u - 10, log_likelihood)


def rosenbrock(dim: int, data: Data) -> Problem:
    @numba.njit
    def log_likelihood(x: Floats) -> float:
        total = 0.0
        for i in range(dim - 1):
            total -= 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2
        return total

    return Problem(dim, lambda u: 10 * u - 5, log_likelihood)


KINDS = {
    "galaxies": galaxies,
    "eggbox": egg_box,
    "twopeaks": two_peaks,
    "modes": modes,
    "regression": regression,
    "orbit": orbit,
    "loggamma": log_gamma,
    "funnel": funnel,
    "rosenbrock": rosenbrock,
}
