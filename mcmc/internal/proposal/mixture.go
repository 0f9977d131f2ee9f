// Package proposal fits a mixture of Student's t distributions to points, and
// proposes from it. A transport map first removes skews, heavy tails, curved
// ridges and funnels, and the mixture is fitted in its coordinates.
package proposal

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Mixture is a distribution over the coordinates z of its transport map.
type Mixture struct {
	Transport
	Components []Component
	// LogPeak is the greatest log density that one component contributes.
	LogPeak float64
}

// A Component is one t distribution. Its degrees of freedom are the dimension plus
// 6: tails heavier than a normal's at little cost in overlap in any dimension,
// and a density that is a whole power, needing no logarithm.
type Component struct {
	Normal
	Weight float64
	// Peak is the component's greatest weighted density, over exp(LogPeak).
	Peak float64
}

// A Position is a point, with what Evaluate found out about it.
type Position struct {
	Z []float64
	// Distances are squared, in each component's own units.
	Distances []float64
	// Shares are the components' densities, on any one scale; Total is their sum.
	Shares     []float64
	Total      float64
	LogDensity float64
	offset     []float64
}

// Reserve makes room for a mixture of d dimensions and so many components.
func (p *Position) Reserve(d, components int) {
	if len(p.Z) != d || len(p.Shares) < components {
		// The padding keeps positions on different cores out of one cache line.
		memory := make([]float64, 2*d+2*components+8)
		p.Z, p.offset, p.Distances, p.Shares = memory[:d], memory[d:2*d], memory[2*d:][:components], memory[2*d+components:][:components]
	}
}

func (s *Mixture) freedom() float64 { return float64(len(s.Marginals) + 6) }

// Evaluate evaluates the mixture at p.Z.
func (s *Mixture) Evaluate(p *Position) {
	total, perFreedom := 0.0, 1/s.freedom()
	components, z, exponent := s.Components, p.Z, len(s.Marginals)+3
	distances, shares := p.Distances[:len(components)], p.Shares[:len(components)]
	// This is the sampler's hottest code. Short loops without calls let the processor overlap the components.
	for k := range components {
		if component := &components[k]; component.Root == nil {
			distances[k] = diagonalDistance(z, component.Mean, component.Inverse)
		} else {
			distances[k] = component.distance(z, p.offset)
		}
	}
	for k, distance := range distances {
		shares[k] = components[k].Peak / power(1+distance*perFreedom, exponent)
		total += shares[k]
	}
	if total > 1e-280 {
		p.Total, p.LogDensity = total, s.LogPeak+math.Log(total)
		return
	}
	for k := range shares {
		shares[k] = s.LogComponent(k, distances[k])
	}
	most := slices.Max(shares)
	p.Total = 0
	for k, share := range shares {
		shares[k] = math.Exp(share - most)
		p.Total += shares[k]
	}
	p.LogDensity = most + math.Log(p.Total)
}

// LogComponent is the log weighted density of component k, at a squared distance from its centre.
func (s *Mixture) LogComponent(k int, distance float64) float64 {
	component, base := &s.Components[k], 1+distance/s.freedom()
	if share := component.Peak / power(base, len(s.Marginals)+3); share > 1e-280 {
		return s.LogPeak + math.Log(share)
	}
	return s.logPeak(component) - float64(len(s.Marginals)+3)*math.Log(base)
}

func (s *Mixture) logPeak(component *Component) float64 {
	d, freedom := float64(len(s.Marginals)), s.freedom()
	above, _ := math.Lgamma((freedom + d) / 2)
	below, _ := math.Lgamma(freedom / 2)
	return math.Log(component.Weight) - component.LogVolume + above - below - d/2*math.Log(freedom*math.Pi)
}

func power(base float64, n int) float64 {
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result *= base
		}
		base *= base
	}
	return result
}

// Assign draws a component in proportion to its density at an evaluated position.
func (s *Mixture) Assign(r *rand.Rand, p *Position) int {
	last, u := len(s.Components)-1, r.Float64()*p.Total
	for k, share := range p.Shares[:last] {
		if u -= share; u < 0 {
			return k
		}
	}
	return last
}

// Draw sets z to a draw, and returns its component and its squared distance there.
func (s *Mixture) Draw(r *rand.Rand, z []float64) (k int, distance float64) {
	if last := len(s.Components) - 1; last > 0 {
		for u := r.Float64() - s.Components[0].Weight; k < last && u >= 0; u -= s.Components[k].Weight {
			k++
		}
	}
	component := &s.Components[k]
	distance = component.Noise(r, math.Sqrt(s.freedom()/chiSquared(r, s.freedom())), z)
	for j, mean := range component.Mean {
		z[j] += mean
	}
	return k, distance
}

// CrankNicolson sets z to a mix of an evaluated position and fresh noise, a move that is
// reversible for component k: preconditioned Crank–Nicolson, given a draw of the
// t's scale. size runs from 0, no move, to 1.
func (s *Mixture) CrankNicolson(r *rand.Rand, from *Position, k int, size float64, z []float64) {
	component := &s.Components[k]
	variance := (s.freedom() + from.Distances[k]) / chiSquared(r, s.freedom()+float64(len(z)))
	component.Noise(r, size*math.Sqrt(variance), z)
	kept := math.Sqrt(1 - size*size)
	for j, mean := range component.Mean {
		z[j] += mean + kept*(from.Z[j]-mean)
	}
}

// chiSquared follows Marsaglia and Tsang (2000), for 2 or more degrees of
// freedom. gonum's makes a new generator for every draw.
func chiSquared(r *rand.Rand, freedom float64) float64 {
	d := freedom/2 - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := r.NormFloat64()
		v := 1 + c*x
		v *= v * v
		if u := r.Float64(); v > 0 && (u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+d*(1-v+math.Log(v))) {
			return 2 * d * v
		}
	}
}

// Spread is the typical standard deviation of x[j] within a component.
func (s *Mixture) Spread(j int) float64 {
	logSpread, centre, aside := 0.0, make([]float64, len(s.Marginals)), make([]float64, len(s.Marginals))
	for _, component := range s.Components {
		copy(aside, component.Mean)
		aside[j] += component.Marginal[j]
		s.Inverse(component.Mean, centre)
		s.Inverse(aside, aside)
		spread := math.Abs(aside[j] - centre[j])
		if !(spread > 0 && spread < math.Inf(1)) {
			spread = component.Marginal[j]
		}
		logSpread += component.Weight * math.Log(spread)
	}
	return math.Exp(logSpread)
}

// With returns the mixture with one more component, which takes the given share.
func (s Mixture) With(normal Normal, share float64) Mixture {
	s.Components = append(slices.Clone(s.Components), Component{Normal: normal, Weight: share / (1 - share)})
	s.normalise()
	return s
}

func (s *Mixture) normalise() {
	total := 0.0
	for _, component := range s.Components {
		total += component.Weight
	}
	s.LogPeak = math.Inf(-1)
	for k := range s.Components {
		s.Components[k].Weight /= total
		s.LogPeak = max(s.LogPeak, s.logPeak(&s.Components[k]))
	}
	for k := range s.Components {
		s.Components[k].Peak = math.Exp(s.logPeak(&s.Components[k]) - s.LogPeak)
	}
}
