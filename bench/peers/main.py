"""Run one peer on one problem, and print a line of JSON for each seed.

Standard input holds the request, as ../peers.go writes it. Its probes are points
of the unit cube with the log-likelihoods that Go computes there, so that a peer
cannot be timed on a different problem by mistake.
"""

import importlib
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
from problems import Floats, Sampler


def load(request: dict[str, Any]) -> tuple[Callable[[], Sampler], Callable[[Floats], float]]:
    """Import one peer. Return what compiles it, and its log-likelihood on the unit cube."""
    kind, dim = request["kind"], request["dim"]
    data = {name: np.array(values, float) for name, values in (request["data"] or {}).items()}
    peer = importlib.import_module("run_" + request["sampler"])
    if request["sampler"] in ("blackjax", "nuts"):
        import jax
        import jax_problems

        target = jax_problems.KINDS[kind](dim, data)
        on_unit = jax.jit(lambda u: target.log_likelihood(target.from_unit(u)))
        return lambda: peer.prepare(kind, dim, target), lambda u: float(on_unit(u))

    problem = problems.KINDS[kind](dim, data)
    return lambda: peer.prepare(kind, problem), problem.on_unit


def main() -> None:
    request = json.load(sys.stdin)
    prepare, log_likelihood = load(request)
    began = time.process_time()
    sample = prepare()
    for probe in request["probes"]:
        np.testing.assert_allclose(
            log_likelihood(np.array(probe["unit"])), probe["log_likelihood"], rtol=1e-9
        )
    compile_seconds = time.process_time() - began

    for seed in request["seeds"]:
        began = time.process_time()
        answer = sample(seed)
        seconds = time.process_time() - began
        weights = np.ones(len(answer.points)) if answer.weights is None else answer.weights
        line = vars(answer) | {
            "points": answer.points.tolist(),
            "weights": (weights / weights.sum()).tolist(),
            "cpu_seconds": seconds,
            "compile_seconds": compile_seconds,
        }
        print(json.dumps(line, allow_nan=False), flush=True)


if __name__ == "__main__":
    main()
