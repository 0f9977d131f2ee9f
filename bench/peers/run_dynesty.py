"""Static nested sampling by dynesty."""

from dataclasses import dataclass

import dynesty
import numpy as np
from problems import Answer, Problem, Sampler


@dataclass(frozen=True)
class Settings:
    live_points: int
    proposal: str


SETTINGS = {
    "galaxies": Settings(500, "rwalk"),
    "eggbox": Settings(1000, "unif"),
    "twopeaks": Settings(500, "rwalk"),
}


def prepare(name: str, problem: Problem) -> Sampler:
    settings = SETTINGS[name]
    problem.log_likelihood(problem.from_unit(np.full(problem.dim, 0.5)))  # compiles

    def sample(seed: int) -> Answer:
        sampler = dynesty.NestedSampler(
            problem.log_likelihood,
            problem.from_unit,
            problem.dim,
            nlive=settings.live_points,
            bound="multi",
            bootstrap=0,  # as dynesty's own warning advises here: it is several times faster
            sample=settings.proposal,
            rstate=np.random.default_rng(seed),
        )
        sampler.run_nested(print_progress=False)
        results = sampler.results
        return Answer(results.samples, results.importance_weights(), float(results.logz[-1]))

    return sample
