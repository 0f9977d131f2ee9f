package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/internal/dist"
)

// A Prior is the distribution of one parameter: continuous, discrete or a mixture
// of the two. The types of gonum's distuv that have a Quantile are priors, and
// package [modehop/mcmc/prior] has more.
type Prior interface {
	// LogProb is the log density, and −Inf outside the support.
	LogProb(x float64) float64
	// Quantile is the inverse of the distribution function.
	Quantile(p float64) float64
}

// Fixed is the prior that holds a parameter at one value.
type Fixed float64

// LogProb is 0 at the value and −Inf elsewhere.
func (f Fixed) LogProb(x float64) float64 {
	if x == float64(f) {
		return 0
	}
	return math.Inf(-1)
}

// Quantile is the value.
func (f Fixed) Quantile(float64) float64 { return float64(f) }

// Simplex returns parameters that are positive and sum to 1, with a Dirichlet
// prior of the given concentrations, one for each name. With none given the
// prior is uniform. Keep the parameters together and in order.
func Simplex(names []string, concentrations ...float64) []Param {
	if len(concentrations) == 0 {
		concentrations = slices.Repeat([]float64{1}, len(names))
	}
	params := make([]Param, len(names))
	for i, name := range names {
		params[i].Name = name
		if len(concentrations) != len(names) || !(slices.Min(concentrations) > 0) {
			params[i].Given = func([]float64) Prior {
				failf("Simplex needs %d positive concentrations, or none, and was given %v", len(names), concentrations)
				return nil
			}
			continue
		}
		// Each takes a beta share of what those before it have left.
		piece := dist.NewShare(concentrations[i], sum(concentrations[i+1:]))
		params[i].Given = func(earlier []float64) Prior {
			piece := piece
			piece.Whole = max(1-sum(earlier[len(earlier)-i:]), dist.Tiny)
			if i == len(names)-1 {
				return Fixed(piece.Whole)
			}
			return piece
		}
	}
	return params
}

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}
