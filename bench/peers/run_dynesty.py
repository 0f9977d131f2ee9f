"""Static nested sampling by dynesty, on its defaults where SETTINGS has none."""

from typing import Any

import dynesty
import numpy as np
from problems import Answer, Problem, Sampler

# On these, dynesty's own warning advises random walks or no bootstrap. With its default uniform
# proposals it can take over ten times as long on a mixture.
SETTINGS: dict[str, dict[str, Any]] = {
    "galaxies": {"nlive": 500, "sample": "rwalk", "bootstrap": 0},
    "eggbox": {"nlive": 1000, "sample": "unif", "bootstrap": 0},
    "twopeaks": {"nlive": 500, "sample": "rwalk", "bootstrap": 0},
    "modes": {"sample": "rwalk", "bootstrap": 0},
}


def prepare(kind: str, problem: Problem) -> Sampler:
    def sample(seed: int) -> Answer:
        sampler = dynesty.NestedSampler(
            problem.log_likelihood,
            problem.from_unit,
            problem.dim,
            rstate=np.random.default_rng(seed),
            **SETTINGS.get(kind, {}),
        )
        sampler.run_nested(print_progress=False)
        results = sampler.results
        return Answer(
            results.samples,
            results.importance_weights(),
            int(sampler.ncall),
            float(results.logz[-1]),
            float(results.logzerr[-1]),
        )

    return sample
