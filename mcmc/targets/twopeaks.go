package targets

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// TwoPeaks is a density p₁ of two round normal peaks on the diagonal, reached
// from the reference p₀ = N(0, I): π is p₀ and h = log p₀ − log p₁, so the
// evidence is the integral of p₁.
//
// The defaults are those of Figure 3 of Daghofer and von der Linden (2005). The
// peaks have equal mass, but in many dimensions the hot levels hide the second:
// near β = 0.02 it is about exp(Dim/4) times rarer than the first.
type TwoPeaks struct {
	// Dim is the number of coordinates, named x0, x1…. Default: 1.
	Dim int
	// Peaks defaults to centres 0.3 and 0.8, each of width 0.04 and mass 5000.
	Peaks [2]Peak
}

// A Peak is Mass times the normal density with mean Centre and standard
// deviation Width in every coordinate. Width and Mass must be positive.
type Peak struct{ Centre, Width, Mass float64 }

// peaks holds what the energy needs. It depends on x only through Σx and Σx².
type peaks struct {
	dim   int
	terms [2]peakTerm
}

// A peakTerm gives log(peak/p₀) as constant + linear·Σx − quadratic·Σx².
type peakTerm struct{ constant, linear, quadratic float64 }

func (t TwoPeaks) withDefaults() TwoPeaks {
	if t.Peaks == [2]Peak{} {
		t.Peaks = [2]Peak{{0.3, 0.04, 5000}, {0.8, 0.04, 5000}}
	}
	if t.Dim == 0 {
		t.Dim = 1
	}
	return t
}

func (t TwoPeaks) peaks() *peaks {
	t = t.withDefaults()
	p, dim := &peaks{dim: t.Dim}, float64(t.Dim)
	for i, peak := range t.Peaks {
		precision := 1 / (peak.Width * peak.Width)
		p.terms[i] = peakTerm{
			constant:  math.Log(peak.Mass) - dim*(math.Log(peak.Width)+precision*peak.Centre*peak.Centre/2),
			linear:    precision * peak.Centre,
			quadratic: (precision - 1) / 2,
		}
	}
	return p
}

func (p *peaks) validate() error {
	if p.dim < 0 {
		return fmt.Errorf("targets: TwoPeaks has Dim %d: make it positive", p.dim)
	}
	for i, term := range p.terms {
		if math.IsNaN(term.constant) || math.IsInf(term.constant, 0) {
			return fmt.Errorf("targets: TwoPeaks.Peaks[%d] needs a finite Centre, and a positive Width and Mass", i)
		}
	}
	return nil
}

func (p *peaks) logRatios(sum, squares float64) (first, second float64) {
	a, b := &p.terms[0], &p.terms[1]
	return a.constant + a.linear*sum - a.quadratic*squares, b.constant + b.linear*sum - b.quadratic*squares
}

func (p *peaks) energy(sum, squares float64) float64 {
	high, low := p.logRatios(sum, squares)
	if low > high {
		high, low = low, high
	}
	if high-low < negligibleLog {
		high += math.Log1p(math.Exp(low - high))
	}
	return -high
}

func sumAndSquares(x []float64) (sum, squares float64) {
	for _, v := range x {
		sum += v
		squares += v * v
	}
	return sum, squares
}

func (p *peaks) gradient(x []float64, beta float64, grad []float64) {
	first, second := p.logRatios(sumAndSquares(x))
	share := 1 / (1 + math.Exp(second-first))
	a, b := &p.terms[0], &p.terms[1]
	floats.ScaleTo(grad, -1-2*beta*(share*a.quadratic+(1-share)*b.quadratic), x)
	floats.AddConst(beta*(share*a.linear+(1-share)*b.linear), grad)
}

// Model has a kernel that knows the peaks' width: one sweep of Metropolis
// updates, a coordinate at a time, each at a cost that does not grow with Dim.
func (t TwoPeaks) Model() mcmc.Model[[]float64] {
	p := t.peaks()
	if err := p.validate(); err != nil {
		return refused[[]float64](err)
	}
	return mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 {
			_, squares := sumAndSquares(x)
			return p.logPrior(squares)
		},
		Energy:   func(x []float64) float64 { return p.energy(sumAndSquares(x)) },
		Gradient: p.gradient,
		Draw: func(r *rand.Rand, x *[]float64) {
			if len(*x) != p.dim {
				*x = make([]float64, p.dim)
			}
			for i := range *x {
				(*x)[i] = r.NormFloat64()
			}
		},
		Kernel: mcmc.KernelFunc[[]float64](p.sweep),
	}
}

func (p *peaks) logPrior(squares float64) float64 {
	const logTwoPi = 1.8378770664093453
	return -(squares + float64(p.dim)*logTwoPi) / 2
}

func (p *peaks) sweep(c *mcmc.Chain[[]float64]) {
	// Uniform steps of up to 3.5 standard deviations are accepted 44% of the time.
	reach := 3.5 / math.Sqrt(1+2*c.Beta*max(p.terms[0].quadratic, p.terms[1].quadratic))
	x, energy, accepted := c.State, c.Energy, 0
	sum, squares := sumAndSquares(x)
	for i := range x {
		if c.Reversed {
			i = len(x) - 1 - i
		}
		step, allowance := reach*(2*c.Rand.Float64()-1), c.Rand.ExpFloat64()
		growth := step * (2*x[i] + step)
		rise := p.energy(sum+step, squares+growth) - energy
		// Arithmetic stands in for a branch that no processor could predict.
		moved := int(math.Float64bits(growth/2+c.Beta*rise-allowance) >> 63)
		m := float64(moved)
		x[i] += m * step
		sum, squares, energy = sum+m*step, squares+m*growth, energy+m*rise
		accepted += moved
	}
	c.Energy, c.LogPrior = energy, p.logPrior(squares)
	c.Count(len(x), accepted)
}

// Problem is the same target as a black box, with no kernel and no gradient,
// for a sampler that must tune itself.
func (t TwoPeaks) Problem() mcmc.Problem {
	p := t.peaks()
	problem := mcmc.Problem{LogLikelihood: func(x []float64) float64 { return -p.energy(sumAndSquares(x)) }}
	for i := range p.dim {
		problem.Params = append(problem.Params, mcmc.Param{Name: fmt.Sprint("x", i), Prior: distuv.UnitNormal})
	}
	return problem
}

// LogZ returns the exact log evidence: the logarithm of the peaks' total mass.
func (t TwoPeaks) LogZ() float64 {
	t = t.withDefaults()
	return math.Log(t.Peaks[0].Mass + t.Peaks[1].Mass)
}

// Mean returns the exact mean of each coordinate at β = 1.
func (t TwoPeaks) Mean() float64 {
	t = t.withDefaults()
	a, b := t.Peaks[0], t.Peaks[1]
	return (a.Mass*a.Centre + b.Mass*b.Centre) / (a.Mass + b.Mass)
}
