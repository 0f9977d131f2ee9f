package targets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// Gaussian is the standard normal distribution, with the whole density
// tempered: π is flat and h = |x|²/2 (Neal 1994, section 4). At β > 0 each
// coordinate has variance 1/β, so it can be drawn exactly at every level, and
// what is left to study is the cost of moving between levels.
type Gaussian struct {
	// Dim is the number of coordinates. Default: 1.
	Dim int
}

func (g Gaussian) dim() int { return cmp.Or(g.Dim, 1) }

func (g Gaussian) validate() error {
	if g.Dim < 0 {
		return fmt.Errorf("targets: Gaussian has Dim %d: make it positive", g.Dim)
	}
	return nil
}

// Model starts from an exact draw at β = 1. Its kernel is an exact draw at the
// chain's β, and it has a gradient for other kernels.
func (g Gaussian) Model() mcmc.Model[[]float64] {
	if err := g.validate(); err != nil {
		return refused[[]float64](err)
	}
	draw := func(r *rand.Rand, beta float64, x *[]float64) {
		if len(*x) != g.dim() {
			*x = make([]float64, g.dim())
		}
		width := 1 / math.Sqrt(properBeta(beta))
		for i := range *x {
			(*x)[i] = width * r.NormFloat64()
		}
	}
	return mcmc.Model[[]float64]{
		Energy:   func(x []float64) float64 { return floats.Dot(x, x) / 2 },
		Gradient: func(x []float64, beta float64, grad []float64) { floats.ScaleTo(grad, -beta, x) },
		Start:    func(r *rand.Rand, x *[]float64) { draw(r, 1, x) },
		Kernel:   mcmc.Gibbs(draw),
	}
}

// EnergyModel is [Gaussian.Model] with the state reduced to its energy, named
// "h", which is all that a tempering scheme sees. An exact draw is then one
// gamma variate, whatever the dimension.
func (g Gaussian) EnergyModel() mcmc.Model[float64] {
	if err := g.validate(); err != nil {
		return refused[float64](err)
	}
	draw := func(r *rand.Rand, beta float64, h *float64) {
		*h = distuv.Gamma{Alpha: float64(g.dim()) / 2, Beta: properBeta(beta), Src: r}.Rand()
	}
	return mcmc.Model[float64]{
		Energy: func(h float64) float64 { return h },
		Start:  func(r *rand.Rand, h *float64) { draw(r, 1, h) },
		Kernel: mcmc.Gibbs(draw),
		Names:  []string{"h"},
	}
}

// properBeta panics within a kernel, which Sample reports as an error.
func properBeta(beta float64) float64 {
	if beta <= 0 {
		panic(fmt.Errorf("targets: Gaussian is improper at β=%v: keep every β of the ladder above 0", beta))
	}
	return beta
}

// LogZ returns log ∫ exp(−β·h) = (Dim/2)·log(2π/β).
func (g Gaussian) LogZ(beta float64) float64 { return float64(g.dim()) / 2 * math.Log(2*math.Pi/beta) }

// MeanEnergy returns the mean of h under p_β, Dim/(2β).
func (g Gaussian) MeanEnergy(beta float64) float64 { return float64(g.dim()) / (2 * beta) }

// EnergyVariance returns the variance of h under p_β, Dim/(2β²).
func (g Gaussian) EnergyVariance(beta float64) float64 { return g.MeanEnergy(beta) / beta }
