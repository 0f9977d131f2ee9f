"""Preconditioned Monte Carlo by pocoMC, on its defaults."""

import pocomc
from problems import Answer, Problem, Sampler
from scipy.stats import uniform


def prepare(kind: str, problem: Problem) -> Sampler:
    def sample(seed: int) -> Answer:
        prior = pocomc.Prior([uniform()] * problem.dim)
        sampler = pocomc.Sampler(prior, problem.on_unit, random_state=seed)
        sampler.run(progress=False)
        units, weights, _, _ = sampler.posterior()
        log_z, std_err = sampler.evidence()
        return Answer(
            problem.from_unit(units), weights, int(sampler.calls), float(log_z), float(std_err)
        )

    return sample
