"""Run one peer on one problem, and print a line of JSON for each seed.

Standard input holds the request, as ../peers.go writes it. Its probes are points
of the unit cube with the log-likelihoods that Go computes there, so that a peer
cannot be timed on a different problem by mistake.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

# One thread, asked for before the libraries size their pools: idle threads burn CPU time.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NPROC="1", JAX_PLATFORMS="cpu")
os.environ.update(XLA_FLAGS="--xla_cpu_multi_thread_eigen=false")

import numpy as np
import problems
from problems import Floats, Problem, Sampler


def load(
    request: dict[str, Any], problem: Problem
) -> tuple[Callable[[], Sampler], Callable[[Floats], float]]:
    """Import one peer. Return what compiles it, and its log-likelihood on the unit cube."""
    name = request["problem"]
    if request["sampler"] == "blackjax":
        import jax
        import jax_problems
        import run_blackjax

        target = jax_problems.named(name, np.array(request["data"]))
        on_unit = jax.jit(lambda u: target.log_likelihood(target.from_unit(u)))
        return lambda: run_blackjax.prepare(name, problem.dim, target), lambda u: float(on_unit(u))

    import run_dynesty
    import run_ptemcee

    prepare = {"dynesty": run_dynesty.prepare, "ptemcee": run_ptemcee.prepare}[request["sampler"]]
    return lambda: prepare(name, problem), lambda u: problem.log_likelihood(problem.from_unit(u))


def main() -> None:
    request = json.load(sys.stdin)
    problem = problems.named(request["problem"], np.array(request["data"]))
    prepare, log_likelihood = load(request, problem)
    began = time.process_time()
    sample = prepare()
    compile_seconds = time.process_time() - began
    for probe in request["probes"]:
        np.testing.assert_allclose(
            log_likelihood(np.array(probe["unit"])), probe["log_likelihood"], rtol=1e-9
        )

    for seed in request["seeds"]:
        began = time.process_time()
        answer = sample(seed)
        seconds = time.process_time() - began
        counts = np.bincount(problem.mode_of(answer.points), answer.weights, problem.modes)
        trial = {
            "problem": request["problem"],
            "sampler": request["sampler"],
            "seed": seed,
            "weights": (counts / counts.sum()).tolist(),
            "log_z": answer.log_z,
            "cpu_seconds": seconds,
            "compile_seconds": compile_seconds,
        }
        print(json.dumps(trial, allow_nan=False), flush=True)


if __name__ == "__main__":
    main()
