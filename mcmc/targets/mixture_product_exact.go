package targets

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
)

// LogZ returns the logarithm of ∫ exp(−β·h) dx for β > 0, by quadrature.
func (t MixtureProduct) LogZ(beta float64) float64 {
	return t.marginal(beta).logZ
}

// MeanEnergy returns the mean of h under p_β for β > 0, by quadrature.
func (t MixtureProduct) MeanEnergy(beta float64) float64 {
	m := t.marginal(beta)
	return m.dim * stat.Mean(m.energies, m.weights)
}

// EnergyVariance returns the variance of h under p_β for β > 0, by quadrature.
func (t MixtureProduct) EnergyVariance(beta float64) float64 {
	m := t.marginal(beta)
	return m.dim * stat.PopVariance(m.energies, m.weights)
}

// SwapRate returns the share of swaps between the levels a > 0 and b > 0 that
// parallel tempering accepts in equilibrium. It is good to about five decimal
// places from five dimensions up, and to three in one dimension.
//
// For the log ratio B of a swap, min(1, e^B) = e^(B/2)·e^(−|B|/2), and the second
// factor is the characteristic function of a Cauchy distribution. So the rate is
// the mean of |Z(β+iεt)|²/(Z(a)·Z(b)) over a Cauchy t of scale 1/2, where β is
// midway between the levels and ε is their gap. Z factorises over coordinates.
func (t MixtureProduct) SwapRate(a, b float64) float64 {
	const angles = 64
	middle := t.marginal((a + b) / 2)
	damping := quad.Fixed(func(angle float64) float64 {
		return math.Pow(middle.power((a-b)*math.Tan(angle)/2), middle.dim)
	}, 0, math.Pi/2, angles, nil, 0) / (math.Pi / 2)
	return damping * math.Exp(2*middle.logZ-t.LogZ(a)-t.LogZ(b))
}

// energyGrid is the distribution of one coordinate's energy, on the nodes of a
// quadrature rule.
type energyGrid struct {
	energies, weights []float64
	dim, logZ         float64 // of the whole target
}

// marginal lays a trapezium rule over all of one coordinate's mass at beta. For
// bad settings every answer that follows from it is NaN.
func (t MixtureProduct) marginal(beta float64) energyGrid {
	const (
		reach        = 9.0 // standard deviations beyond the outer modes
		nodesPerSD   = 64.0
		maximumNodes = 1 << 22
	)
	nan := energyGrid{[]float64{math.NaN()}, []float64{math.NaN()}, math.NaN(), math.NaN()}
	t, err := t.withDefaults()
	if err != nil || !(beta > 0) {
		return nan
	}
	sd := t.SD / math.Sqrt(beta)
	low, high, step := slices.Min(t.Means)-reach*sd, slices.Max(t.Means)+reach*sd, sd/nodesPerSD
	nodes := (high - low) / step
	if !(nodes < maximumNodes) {
		return nan
	}
	grid := energyGrid{energies: make([]float64, int(nodes)+1), dim: float64(t.Dim)}
	for i := range grid.energies {
		grid.energies[i] = t.energy(low + float64(i)*step)
	}
	grid.weights = floats.ScaleTo(make([]float64, len(grid.energies)), -beta, grid.energies)
	logSum := floats.LogSumExp(grid.weights)
	for i, logWeight := range grid.weights {
		grid.weights[i] = math.Exp(logWeight - logSum)
	}
	grid.logZ = grid.dim * (logSum + math.Log(step))
	return grid
}

// power returns |E exp(i·frequency·h)|².
func (g energyGrid) power(frequency float64) float64 {
	var re, im float64
	for i, h := range g.energies {
		sin, cos := math.Sincos(frequency * h)
		re += g.weights[i] * cos
		im += g.weights[i] * sin
	}
	return re*re + im*im
}
