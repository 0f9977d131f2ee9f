"""Importance nested sampling by nautilus, on its defaults.

The points of the exploration phase are discarded, as its manual recommends for
results that are to be published.
"""

import math

import nautilus
import numpy as np
from problems import Answer, Problem, Sampler


def prepare(kind: str, problem: Problem) -> Sampler:
    def sample(seed: int) -> Answer:
        sampler = nautilus.Sampler(
            problem.from_unit, problem.log_likelihood, n_dim=problem.dim, seed=seed
        )
        converged = sampler.run(discard_exploration=True)
        points, log_weights, _ = sampler.posterior()
        return Answer(
            points,
            np.exp(log_weights),
            int(sampler.n_like),
            float(sampler.log_z),
            1 / math.sqrt(sampler.n_eff),
            warned=not converged,
        )

    return sample
