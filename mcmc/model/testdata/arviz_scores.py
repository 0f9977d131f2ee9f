"""Read cases of pointwise log likelihoods as JSON, and print ArviZ's scores of each."""

import json
import sys
import warnings

import arviz as az
import numpy as np
from scipy.special import logsumexp


def score(pointwise: np.ndarray) -> dict[str, object]:
    """Return LOO and WAIC for log likelihoods indexed by draw and observation."""
    data = az.from_dict(log_likelihood={"y": pointwise[np.newaxis]})
    waic = az.waic(data, pointwise=True)
    # az.loo takes one efficiency for all observations, so smooth each with its own.
    scores, shapes = [], []
    for column in pointwise.T:
        efficiency = float(az.ess(np.exp(column - column.max()), method="mean")) / len(column)
        log_weights, shape = az.psislw(-column, efficiency)
        scores.append(float(logsumexp(log_weights + column)))
        shapes.append(float(shape))
    loo = az.loo(data, reff=1.0)
    return {
        "Pointwise": scores,
        "ParetoK": shapes,
        "LOO": [loo.elpd_loo, loo.se, loo.p_loo],
        "LOOWarns": bool(loo.warning),
        "WAIC": [waic.elpd_waic, waic.se, waic.p_waic],
        "WAICWarns": bool(waic.warning),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cases = json.load(sys.stdin)
    json.dump({name: score(np.array(c, dtype=float)) for name, c in cases.items()}, sys.stdout)
