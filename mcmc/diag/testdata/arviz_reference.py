"""Read cases (lists of chains) as JSON, and print ArviZ's diagnostics of each."""

import json
import sys

import arviz as az
import numpy as np
from arviz.stats.diagnostics import _rhat, _split_chains, _z_scale


def rhat(chains: np.ndarray) -> float:
    """Return R-hat. ArviZ refuses a single chain, so split that one with its parts."""
    if len(chains) > 1:
        return float(az.rhat(chains, method="rank"))
    halves = _split_chains(chains)
    folded = np.abs(halves - np.median(halves))
    return float(max(_rhat(_z_scale(halves)), _rhat(_z_scale(folded))))


def diagnose(chains: np.ndarray) -> dict[str, float]:
    """Return every statistic that the Go test compares."""
    pooled = chains.ravel()
    hdi = az.hdi(pooled, hdi_prob=0.9)
    return {
        "rhat": rhat(chains),
        "bulk": float(az.ess(chains, method="bulk")),
        "tail": float(az.ess(chains, method="tail")),
        "mean": float(az.ess(chains, method="mean")),
        "mcse": np.asarray(az.mcse(chains, method="mean")).item(),
        "mcse10": np.asarray(az.mcse(chains, method="quantile", prob=0.1)).item(),
        "mcse50": np.asarray(az.mcse(chains, method="median")).item(),
        "hdiLo": float(hdi[0]),
        "hdiHi": float(hdi[1]),
        "lower": float(np.quantile(pooled, 0.025)),
        "upper": float(np.quantile(pooled, 0.975)),
        "rho3": float(az.autocorr(chains[0])[3]),
    }


if __name__ == "__main__":
    cases = json.load(sys.stdin)
    json.dump({name: diagnose(np.array(c, dtype=float)) for name, c in cases.items()}, sys.stdout)
