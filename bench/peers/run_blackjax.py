"""BlackJAX's adaptive tempered SMC, compiled as one function of the seed.

After each stage the moves are retuned: their shape from the particles' spread,
and their size from the acceptance rate.
"""

from dataclasses import dataclass
from typing import Any

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
from blackjax.smc import extend_params, resampling
from jax import Array
from jax_problems import Target
from problems import Answer, Sampler

MAX_STAGES = 1000


@dataclass(frozen=True)
class Settings:
    particles: int
    target_ess: float
    moves: int  # of each particle at each stage
    leapfrog: int  # steps in a Hamiltonian move; 0 for a random walk
    first_size: float  # of a move, relative to the particles' spread


SETTINGS = {
    "galaxies": Settings(1000, 0.75, 5, 10, 0.1),
    "eggbox": Settings(100_000, 0.5, 5, 0, 0.5),
    "twopeaks": Settings(10_000, 0.75, 20, 0, 0.5),
}

Carry = tuple[Array, Any, Array, Array, Array]  # key, state, size of moves, log Z, stage


def prepare(name: str, dim: int, target: Target) -> Sampler:
    settings = SETTINGS[name]
    hmc, walk = blackjax.hmc.build_kernel(), blackjax.additive_step_random_walk.build_kernel()

    def move(key: Array, state: Any, log_density: Any, size: Array, spread: Array) -> Any:
        if settings.leapfrog:
            return hmc(key, state, log_density, size, spread**2, settings.leapfrog)
        return walk(key, state, log_density, blackjax.mcmc.random_walk.normal(size * spread))

    init, aim = (
        (blackjax.hmc.init, 0.7)
        if settings.leapfrog
        else (blackjax.additive_step_random_walk.init, 0.25)
    )
    advance = blackjax.adaptive_tempered_smc.build_kernel(
        target.log_prior,
        target.log_likelihood,
        move,
        init,
        resampling.systematic,
        settings.target_ess,
    )

    def stage(carry: Carry) -> Carry:
        key, state, size, log_z, count = carry
        key, used = jax.random.split(key)
        tuning = extend_params({"size": size, "spread": jnp.std(state.particles, axis=0)})
        state, info = advance(used, state, settings.moves, tuning)
        size *= jnp.sqrt(jnp.maximum(jnp.mean(info.update_info.is_accepted) / aim, 0.1))
        return key, state, size, log_z + info.log_likelihood_increment, count + 1

    def run(key: Array) -> tuple[Array, Array, Array, Array]:
        key, used = jax.random.split(key)
        start = jax.vmap(target.from_unit)(jax.random.uniform(used, (settings.particles, dim)))
        size = jnp.array(settings.first_size)
        first = (
            key,
            blackjax.adaptive_tempered_smc.init(start),
            size,
            jnp.array(0.0),
            jnp.array(0),
        )
        _, state, _, log_z, stages = jax.lax.while_loop(
            lambda carry: (carry[1].tempering_param < 1) & (carry[4] < MAX_STAGES), stage, first
        )
        finished = jnp.where(state.tempering_param < 1, jnp.nan, log_z)
        return jax.vmap(target.parameters)(state.particles), state.weights, finished, stages

    compiled = jax.jit(run).lower(jax.random.key(0)).compile()

    def sample(seed: int) -> Answer:
        points, weights, log_z, stages = compiled(jax.random.key(seed))
        moves = int(stages) * settings.moves * settings.particles
        evaluations = moves * max(1, settings.leapfrog)
        return Answer(np.asarray(points), np.asarray(weights), evaluations, float(log_z))

    return sample
