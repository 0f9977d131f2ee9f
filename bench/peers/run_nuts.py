"""BlackJAX's NUTS with window adaptation on its defaults, compiled as one function of the seed.

As is usual, four chains each adapt for 1,000 steps and then keep 1,000. They start
from the prior, and the run counts as warned if they disagree or diverge.
"""

from typing import Any

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
from blackjax.adaptation.base import get_filter_adapt_info_fn
from jax import Array
from jax_problems import Target
from problems import Answer, Sampler

CHAINS = 4
STEPS = 1000
MAX_RHAT = 1.01


def prepare(kind: str, dim: int, target: Target) -> Sampler:
    def log_density(x: Array) -> Array:
        return target.log_prior(x) + target.log_likelihood(x)

    adaptation = blackjax.window_adaptation(
        blackjax.nuts,
        log_density,
        adaptation_info_fn=get_filter_adapt_info_fn(info_keys={"num_integration_steps"}),
    )

    def chain(key: Array) -> tuple[Array, Array, Array]:
        start, adapting, sampling = jax.random.split(key, 3)
        position = target.from_unit(jax.random.uniform(start, (dim,)))
        (state, tuned), history = adaptation.run(adapting, position, STEPS)
        kernel = blackjax.nuts(log_density, **tuned)

        def step(state: Any, key: Array) -> tuple[Any, tuple[Array, Array, Array]]:
            state, info = kernel.step(key, state)
            return state, (state.position, info.num_integration_steps, info.is_divergent)

        _, (draws, leaps, diverged) = jax.lax.scan(step, state, jax.random.split(sampling, STEPS))
        return draws, jnp.sum(leaps + history.info.num_integration_steps), jnp.any(diverged)

    def run(key: Array) -> tuple[Array, Array, Array]:
        draws, evaluations, diverged = jax.lax.map(chain, jax.random.split(key, CHAINS))
        rhat = blackjax.diagnostics.potential_scale_reduction(draws)
        warned = jnp.any(diverged) | jnp.any(rhat > MAX_RHAT)
        return draws.reshape(-1, dim), jnp.sum(evaluations), warned

    compiled = jax.jit(run).lower(jax.random.key(0)).compile()

    def sample(seed: int) -> Answer:
        points, evaluations, warned = compiled(jax.random.key(seed))
        return Answer(np.asarray(points), None, int(evaluations), warned=bool(warned))

    return sample
