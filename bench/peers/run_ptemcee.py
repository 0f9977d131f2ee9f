"""Adaptive parallel tempering of ensembles by ptemcee, helped in two ways.

It evaluates all walkers in one compiled call, where ptemcee would make a Python
call for each. Its evidence is a stepping-stone estimate, since ptemcee's own
trapezoid rule is far off on a ladder that is short enough to mix well.
"""

from dataclasses import dataclass

import numba
import numpy as np
import ptemcee
from problems import Answer, Floats, Problem, Sampler
from scipy.special import logsumexp

vars(np)["float"] = float  # ptemcee uses this alias, which NumPy has removed

ADAPTING = 0.3  # the part of a run that tunes the ladder and is then dropped


@dataclass(frozen=True)
class Settings:
    temperatures: int
    walkers: int
    iterations: int
    thin: int


SETTINGS = {
    "galaxies": Settings(12, 20, 14_000, 8),
    "eggbox": Settings(6, 200, 2000, 1),
    "twopeaks": Settings(14, 20, 16_000, 10),
}


def stepping_stone(betas: Floats, log_likelihoods: Floats) -> float:
    """Return log Z from a row of log-likelihoods at each beta, cold first."""
    terms = -np.diff(betas)[:, None] * log_likelihoods[1:]
    return float(np.sum(logsumexp(terms, axis=1) - np.log(terms.shape[1])))


def prepare(name: str, problem: Problem) -> Sampler:
    settings, log_likelihood = SETTINGS[name], problem.log_likelihood

    @numba.njit
    def each(points: Floats) -> Floats:
        return np.array([log_likelihood(point) for point in points])

    evaluations = 0

    def evaluate(units: Floats) -> tuple[Floats, Floats]:
        nonlocal evaluations
        inside = np.all((units > 0) & (units < 1), axis=-1)
        evaluations += int(np.count_nonzero(inside))
        values = np.zeros(inside.shape)
        values[inside] = each(problem.from_unit(units[inside]))
        return values, np.where(inside, 0.0, -np.inf)

    evaluate(np.full((1, 1, problem.dim), 0.5))  # compiles

    def sample(seed: int) -> Answer:
        before, random = evaluations, np.random.RandomState(seed)
        sampler = ptemcee.Sampler(
            settings.walkers,
            problem.dim,
            None,
            None,
            ntemps=settings.temperatures,
            Tmax=np.inf,
            adaptation_lag=1000,
            adaptation_time=10,
            random=random,
        )
        sampler._evaluate = evaluate
        start = random.uniform(size=(settings.temperatures, settings.walkers, problem.dim))
        adapting = int(ADAPTING * settings.iterations)
        sampler.run_mcmc(start, iterations=adapting, adapt=True, storechain=False)
        sampler.run_mcmc(iterations=settings.iterations - adapting, thin=settings.thin)
        log_z = stepping_stone(
            sampler.betas, sampler.loglikelihood.reshape(settings.temperatures, -1)
        )
        points = problem.from_unit(sampler.chain[0].reshape(-1, problem.dim))
        return Answer(points, None, evaluations - before, log_z)

    return sample
