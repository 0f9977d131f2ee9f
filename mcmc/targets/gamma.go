package targets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// Gamma has independent gamma coordinates of rate 1, with the whole density
// tempered: π is flat on the positive numbers, and h = Σ xᵢ − (Shape−1)·log xᵢ. It is
// the example, in section 2.3 of Atchadé, Roberts and Rosenthal (2011), of a target
// whose best ladder is not geometric. Heat turns it from nearly normal to nearly
// exponential, which doubles its heat capacity.
//
// Its exact answers are NaN if a setting is out of range, or β is not positive.
type Gamma struct {
	// Dim is the number of coordinates. Default: 1.
	Dim int
	// Shape is at least 1. Default: 10.
	Shape float64
}

// at returns the number of coordinates, Shape−1, and the shape of a coordinate
// under p_β, whose rate is β.
func (g Gamma) at(beta float64) (dim, power, shape float64) {
	if g.validate() != nil || !(beta > 0) {
		return math.NaN(), math.NaN(), math.NaN()
	}
	power = cmp.Or(g.Shape, 10) - 1
	return float64(cmp.Or(g.Dim, 1)), power, beta*power + 1
}

func (g Gamma) validate() error {
	if g.Dim < 0 || g.Shape != 0 && !(g.Shape >= 1 && g.Shape < math.Inf(1)) {
		return fmt.Errorf("targets: Gamma has Dim %d and Shape %v: it needs a positive Dim, and a finite Shape of 1 or more", g.Dim, g.Shape)
	}
	return nil
}

// Model starts from an exact draw at β = 1. Its kernel is an exact draw at the chain's β.
func (g Gamma) Model() mcmc.Model[[]float64] {
	if err := g.validate(); err != nil {
		return refused[[]float64](err)
	}
	_, power, _ := g.at(1)
	draw := func(r *rand.Rand, beta float64, x *[]float64) {
		if beta <= 0 {
			panic(fmt.Errorf("targets: Gamma is improper at β=%v: keep every β of the ladder above 0", beta))
		}
		dim, _, shape := g.at(beta)
		*x = (*x)[:0]
		for range int(dim) {
			*x = append(*x, distuv.Gamma{Alpha: shape, Beta: beta, Src: r}.Rand())
		}
	}
	return mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 {
			for _, v := range x {
				if v <= 0 {
					return math.Inf(-1)
				}
			}
			return 0
		},
		Energy: func(x []float64) (h float64) {
			for _, v := range x {
				h += v - power*math.Log(v)
			}
			return h
		},
		Start:  func(r *rand.Rand, x *[]float64) { draw(r, 1, x) },
		Kernel: mcmc.Gibbs(draw),
	}
}

// LogZ returns log ∫ exp(−β·h).
func (g Gamma) LogZ(beta float64) float64 {
	dim, _, shape := g.at(beta)
	logGamma, _ := math.Lgamma(shape)
	return dim * (logGamma - shape*math.Log(beta))
}

// MeanEnergy returns the mean of h under p_β.
func (g Gamma) MeanEnergy(beta float64) float64 {
	dim, power, shape := g.at(beta)
	return dim * (shape/beta - power*(mathext.Digamma(shape)-math.Log(beta)))
}

// EnergyVariance returns the variance of h under p_β: the paper's Dim·I(β).
func (g Gamma) EnergyVariance(beta float64) float64 {
	dim, power, shape := g.at(beta)
	if math.IsNaN(shape) {
		return shape
	}
	trigamma := mathext.Zeta(2, shape)
	return dim * (shape/(beta*beta) - 2*power/beta + power*power*trigamma)
}
