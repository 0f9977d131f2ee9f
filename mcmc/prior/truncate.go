package prior

import (
	"errors"

	"modehop/mcmc"
	"modehop/mcmc/internal/dist"
)

// Truncate returns a prior cut to the values from low to high, both included,
// and normalised again. Either end may be infinite. The prior may be continuous
// or discrete, and in a Given its settings may depend on other parameters.
func Truncate(prior mcmc.Prior, low, high float64) mcmc.Prior {
	if prior == nil {
		return dist.Invalid{Err: errors.New("prior.Truncate needs a prior to truncate")}
	}
	return dist.Truncate(prior, low, high)
}

// FromQuantile returns the prior of transform(u), for u uniform between 0 and 1,
// which is how a prior is written for nested sampling. The function must rise
// throughout or fall throughout; it may have steps and flat parts.
//
// The default kernel moves u, and so needs no density. The prior's LogProb is a
// numerical approximation, for other kernels.
func FromQuantile(transform func(u float64) float64) mcmc.Prior {
	if transform == nil {
		return dist.Invalid{Err: errors.New("prior.FromQuantile needs a function")}
	}
	if transform(1e-9) > transform(1-1e-9) {
		return dist.FromQuantile(func(p float64) float64 { return transform(1 - p) })
	}
	return dist.FromQuantile(transform)
}
