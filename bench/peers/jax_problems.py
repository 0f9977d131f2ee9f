"""The problems for BlackJAX, on coordinates that suit gradient moves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import jax
import jax.numpy as jnp
from jax import Array
from jax.nn import log_sigmoid, sigmoid
from jax.scipy.special import logit, ndtri
from jax.scipy.stats import norm
from problems import BOX_SIDE, MEAN_VARIANCE, PEAK_CENTRES, PEAK_MASS, PEAK_WIDTH, Data

jax.config.update("jax_enable_x64", True)

Map = Callable[[Array], Array]


@dataclass(frozen=True)
class Target:
    """Functions of one point."""

    from_unit: Map
    log_prior: Map
    log_likelihood: Map
    parameters: Map  # the point as Go has it


def galaxies(dim: int, data: Data) -> Target:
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
        t0, t1, t2 = (scale[k] - precision[k] * (data["y"] - z[2 + k]) ** 2 for k in range(3))
        top = jax.lax.stop_gradient(jnp.maximum(t0, jnp.maximum(t1, t2)))
        return jnp.sum(top + jnp.log(jnp.exp(t0 - top) + jnp.exp(t1 - top) + jnp.exp(t2 - top)))

    def parameters(z: Array) -> Array:
        return jnp.concatenate([sigmoid(z[:2]), z[2:5], jnp.exp(z[5:])])

    return Target(from_unit, log_prior, log_likelihood, parameters)


def egg_box(dim: int, data: Data) -> Target:
    return Target(
        lambda u: BOX_SIDE * u,
        lambda x: jnp.where(jnp.all((x >= 0) & (x <= BOX_SIDE)), 0.0, -jnp.inf),
        lambda x: (2 + jnp.cos(x[0] / 2) * jnp.cos(x[1] / 2)) ** 5,
        lambda x: x,
    )


def two_peaks(dim: int, data: Data) -> Target:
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


def with_normal_prior(data: Data, log_likelihood: Map) -> Target:
    sd = data["prior_sd"]
    return Target(
        lambda u: sd * ndtri(u),
        lambda x: -0.5 * jnp.sum((x / sd) ** 2),
        log_likelihood,
        lambda x: x,
    )


def regression(dim: int, data: Data) -> Target:
    gram, xy, constant = jnp.array(data["gram"]).reshape(dim, dim), data["xy"], data["constant"][0]

    # Written out so that the value and the gradient share one product with the matrix.
    def with_gradient(b: Array) -> tuple[Array, Array]:
        product = gram @ b
        return constant + b @ (xy - product / 2), xy - product

    log_likelihood = jax.custom_vjp(lambda b: with_gradient(b)[0])
    log_likelihood.defvjp(with_gradient, lambda gradient, scale: (scale * gradient,))
    return with_normal_prior(data, log_likelihood)


def hierarchical(dim: int, data: Data) -> Target:
    def log_likelihood(p: Array) -> Array:
        return jnp.sum(norm.logpdf(data["y"], p[1] + jnp.exp(p[0]) * p[2:], data["s"]))

    return with_normal_prior(data, log_likelihood)


def two_modes(dim: int, data: Data) -> Target:
    centres, widths = data["centres"].reshape(-1, dim), data["widths"].reshape(-1, dim)

    def log_likelihood(x: Array) -> Array:
        terms = data["log_peaks"] - 0.5 * jnp.sum(((x - centres) / widths) ** 2, axis=1)
        return jnp.logaddexp(terms[0], terms[1])

    return with_normal_prior(data, log_likelihood)


KINDS = {
    "galaxies": galaxies,
    "eggbox": egg_box,
    "twopeaks": two_peaks,
    "regression": regression,
    "hierarchical": hierarchical,
    "twomodes": two_modes,
}
