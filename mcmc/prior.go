package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A Prior is the distribution of one parameter, over the reals or the
// integers. The types of gonum's distuv are priors.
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
		piece := stickPiece{a: concentrations[i], b: sum(concentrations[i+1:])}
		piece.logNorm = mathext.Lbeta(piece.a, piece.b)
		params[i].Given = func(earlier []float64) Prior {
			piece := piece
			piece.left = 1 - sum(earlier[len(earlier)-i:])
			if i == len(names)-1 {
				return Fixed(piece.left)
			}
			return piece
		}
	}
	return params
}

// stickPiece is a Beta(a, b) share of what is left of a stick.
type stickPiece struct{ a, b, logNorm, left float64 }

func (s stickPiece) LogProb(x float64) float64 {
	if !(x > 0 && x < s.left) {
		return math.Inf(-1)
	}
	share := x / s.left
	return (s.a-1)*math.Log(share) + (s.b-1)*math.Log1p(-share) - s.logNorm - math.Log(s.left)
}

func (s stickPiece) Quantile(p float64) float64 {
	if s.a == 1 {
		return -s.left * math.Expm1(math.Log1p(-p)/s.b)
	}
	return s.left * mathext.InvRegIncBeta(s.a, s.b, p)
}

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}
