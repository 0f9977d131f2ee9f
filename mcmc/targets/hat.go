package targets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/combin"

	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

// WitchsHat is the simplified witch's hat of Geyer and Thompson (1995) in one
// dimension, as in Behrens (2008, section 6.2): on [0, 1], a peak over [0, A]
// that stands 1 + B times as high as the brim. π is uniform, and h is −log(1 + B)
// on the peak and 0 on the brim.
//
// It is a rare target on which even the acceptance rate of tempered transitions
// is known exactly, and one on which a geometric ladder is poor.
type WitchsHat struct {
	// A is the width of the peak, between 0 and 1. Default: 0.001.
	A float64
	// B is the peak's excess height, above 0. Default: 10,000.
	B float64
}

// shape returns the peak's width and its depth in energy: NaN if either is invalid.
func (w WitchsHat) shape() (width, depth float64) {
	if w.check() != nil {
		return math.NaN(), math.NaN()
	}
	return cmp.Or(w.A, 1e-3), math.Log1p(cmp.Or(w.B, 1e4))
}

func (w WitchsHat) check() error {
	if !(w.A >= 0 && w.A < 1 && w.B >= 0 && w.B < math.Inf(1)) {
		return fmt.Errorf("targets: the witch's hat has A = %v and B = %v: it needs 0 < A < 1 and a finite B > 0", w.A, w.B)
	}
	return nil
}

// Model returns the model, whose state is a vector of one number, "x". It starts
// from an exact draw, and its kernel draws exactly from p_β: the thesis's "ideal
// world".
func (w WitchsHat) Model() mcmc.Model[[]float64] {
	width, depth := w.shape()
	draw := func(r *rand.Rand, beta float64, x *[]float64) {
		u := r.Float64()
		if r.Float64() < w.PeakMass(beta) {
			*x = append((*x)[:0], width*u)
		} else {
			*x = append((*x)[:0], 1-(1-width)*u)
		}
	}
	err := w.check()
	return mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 {
			if err != nil {
				panic(err) // a run returns it as its error
			}
			if x[0] < 0 || x[0] > 1 {
				return math.Inf(-1)
			}
			return 0
		},
		Energy: func(x []float64) float64 {
			if x[0] <= width {
				return -depth
			}
			return 0
		},
		Draw:   func(r *rand.Rand, x *[]float64) { draw(r, 0, x) },
		Start:  func(r *rand.Rand, x *[]float64) { draw(r, 1, x) },
		Kernel: mcmc.Gibbs(draw),
		Names:  []string{"x"},
	}
}

// PeakMass returns the probability of the peak under p_β.
func (w WitchsHat) PeakMass(beta float64) float64 {
	width, depth := w.shape()
	return width / (width + (1-width)*math.Exp(-beta*depth))
}

// LogZ returns log ∫ exp(−βh).
func (w WitchsHat) LogZ(beta float64) float64 {
	width, depth := w.shape()
	return math.Log1p(width * math.Expm1(beta*depth))
}

// MeanEnergy returns g(β), the thesis's equation 6.1.
func (w WitchsHat) MeanEnergy(beta float64) float64 {
	_, depth := w.shape()
	return -depth * w.PeakMass(beta)
}

// Mean returns the mean of x at β = 1.
func (w WitchsHat) Mean() float64 {
	width, _ := w.shape()
	return (width + 1 - w.PeakMass(1)) / 2
}

// maxHatTerms keeps the exact sums to a few seconds.
const maxHatTerms = 2e8

// Acceptance returns the exact acceptance rate of tempered transitions on a
// ladder when every kernel draws exactly (section 6.4). It sums 3ⁿ⁻¹ terms for n
// levels, and refuses more than 18.
func (w WitchsHat) Acceptance(levels []float64) (float64, error) {
	if err := cmp.Or(w.check(), ladder.Check(levels)); err != nil {
		return 0, err
	}
	if math.Pow(3, float64(len(levels)-1)) > maxHatTerms {
		return 0, fmt.Errorf("targets: the exact acceptance for %d levels is too long a sum: use 18 at most, or run the sampler", len(levels))
	}
	return hatAcceptance(w.rungs(levels), 1), nil
}

// BestLadder returns the ladder of n levels, chosen from grid and keeping both of
// its ends, with the highest [WitchsHat.Acceptance]. It tries them all, so it
// refuses a large search; five levels may have a grid of about 240.
func (w WitchsHat) BestLadder(n int, grid []float64) ([]float64, error) {
	if err := cmp.Or(w.check(), ladder.Check(grid)); err != nil {
		return nil, err
	}
	m := len(grid)
	if n < 2 || n > m {
		return nil, fmt.Errorf("targets: cannot choose %d levels from a grid of %d: ask for at least 2, and no more than the grid holds", n, m)
	}
	if combin.GeneralizedBinomial(float64(m-2), float64(n-2))*math.Pow(3, float64(n-1)) > maxHatTerms {
		return nil, fmt.Errorf("targets: there are too many ladders of %d levels on a grid of %d to try: use fewer levels or a coarser grid", n, m)
	}
	candidates := w.rungs(grid)
	trial, inner := make([]hatRung, n), make([]int, n-2)
	trial[0], trial[n-1] = candidates[0], candidates[m-1]
	best, highest := make([]float64, n), -1.0
	for choices := combin.NewCombinationGenerator(m-2, n-2); choices.Next(); {
		for i, k := range choices.Combination(inner) {
			trial[i+1] = candidates[k+1]
		}
		if rate := hatAcceptance(trial, 1); rate > highest {
			highest = rate
			for i, rung := range trial {
				best[i] = rung.beta
			}
		}
	}
	return best, nil
}

// A hatRung is a level, with the peak's mass and its height above the brim there.
type hatRung struct{ beta, mass, height float64 }

func (w WitchsHat) rungs(levels []float64) []hatRung {
	_, depth := w.shape()
	rungs := make([]hatRung, len(levels))
	for i, beta := range levels {
		rungs[i] = hatRung{beta, w.PeakMass(beta), math.Exp(beta * depth)}
	}
	return rungs
}

// hatAcceptance is the mean of min(1, ratio × the factors of the remaining gaps).
// A gap is crossed upwards by a draw from its colder level and downwards by one
// from its hotter level, and its factor is 1 unless just one is on the peak.
func hatAcceptance(rungs []hatRung, ratio float64) float64 {
	if len(rungs) == 1 {
		return min(1, ratio)
	}
	cold, hot, rest := rungs[0], rungs[1], rungs[1:]
	factor := cold.height / hot.height
	upOnly, downOnly := cold.mass*(1-hot.mass), hot.mass*(1-cold.mass)
	return upOnly*hatAcceptance(rest, ratio/factor) +
		downOnly*hatAcceptance(rest, ratio*factor) +
		(1-upOnly-downOnly)*hatAcceptance(rest, ratio)
}
