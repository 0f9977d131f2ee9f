"""The problems of problems.py in JAX, on coordinates that suit gradient moves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import jax
import jax.numpy as jnp
from jax import Array
from jax.nn import log_sigmoid, sigmoid
from jax.scipy.special import logit, ndtri
from problems import BOX_SIDE, MEAN_VARIANCE, PEAK_CENTRES, PEAK_MASS, PEAK_WIDTH, Floats

jax.config.update("jax_enable_x64", True)

Map = Callable[[Array], Array]


@dataclass(frozen=True)
class Target:
    """Functions of one point."""

    from_unit: Map
    log_prior: Map
    log_likelihood: Map
    parameters: Map  # the point as problems.py has it


def galaxies(data: Floats) -> Target:
    """The logits of the fractions, the means, and the logarithms of the variances."""

    def from_unit(u: Array) -> Array:
        fractions = jnp.array([1 - jnp.sqrt(1 - u[0]), u[1]])
        return jnp.concatenate(
            [logit(fractions), math.sqrt(MEAN_VARIANCE) * ndtri(u[2:5]), -jnp.log(-jnp.log(u[5:]))]
        )

    def log_weights(z: Array) -> Array:
        rest = log_sigmoid(-z[0])
        return jnp.array([log_sigmoid(z[0]), rest + log_sigmoid(z[1]), rest + log_sigmoid(-z[1])])

    def log_prior(z: Array) -> Array:
        return jnp.sum(log_weights(z) - z[2:5] ** 2 / (2 * MEAN_VARIANCE) - z[5:] - jnp.exp(-z[5:]))

    def log_likelihood(z: Array) -> Array:
        scale = log_weights(z) - 0.5 * (z[5:] + math.log(2 * math.pi))
        precision = 0.5 * jnp.exp(-z[5:])
        t0, t1, t2 = (scale[k] - precision[k] * (data - z[2 + k]) ** 2 for k in range(3))
        top = jax.lax.stop_gradient(jnp.maximum(t0, jnp.maximum(t1, t2)))
        return jnp.sum(top + jnp.log(jnp.exp(t0 - top) + jnp.exp(t1 - top) + jnp.exp(t2 - top)))

    def parameters(z: Array) -> Array:
        return jnp.concatenate([sigmoid(z[:2]), z[2:5], jnp.exp(z[5:])])

    return Target(from_unit, log_prior, log_likelihood, parameters)


def egg_box() -> Target:
    return Target(
        lambda u: BOX_SIDE * u,
        lambda x: jnp.where(jnp.all((x >= 0) & (x <= BOX_SIDE)), 0.0, -jnp.inf),
        lambda x: (2 + jnp.cos(x[0] / 2) * jnp.cos(x[1] / 2)) ** 5,
        lambda x: x,
    )


def two_peaks() -> Target:
    def log_prior(x: Array) -> Array:
        return -0.5 * jnp.sum(x**2)

    def log_likelihood(x: Array) -> Array:
        near, far = (log_prior((x - centre) / PEAK_WIDTH) for centre in PEAK_CENTRES)
        return (
            math.log(PEAK_MASS)
            - len(x) * math.log(PEAK_WIDTH)
            + jnp.logaddexp(near, far)
            - log_prior(x)
        )

    return Target(ndtri, log_prior, log_likelihood, lambda x: x)


def named(name: str, data: Floats) -> Target:
    if name == "galaxies":
        return galaxies(data)
    return {"eggbox": egg_box, "twopeaks": two_peaks}[name]()
