// Package shape fits a mixture of Student's t distributions to a cloud of
// points, for use as a proposal. The exported fields of its types are part of
// the format of saved runs.
package shape

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Shape is a distribution over the coordinates z of its atlas.
type Shape struct {
	Atlas
	Parts []Part
	// LogPeak is the greatest log density that one part contributes.
	LogPeak float64
}

// A Part is one t distribution. Its degrees of freedom are the dimension plus
// 6: tails heavier than a normal's at little cost in overlap in any dimension,
// and a density that is a whole power, needing no logarithm.
type Part struct {
	Normal
	Weight float64
	// Peak is the part's greatest weighted density, over exp(LogPeak).
	Peak float64
}

// A Place is a point, with what Locate found out about it.
type Place struct {
	Z []float64
	// Distances are squared, in each part's own units.
	Distances []float64
	// Shares are the parts' densities, on any one scale; Total is their sum.
	Shares     []float64
	Total      float64
	LogDensity float64
	offset     []float64
}

// Reserve makes room for a shape of d dimensions and so many parts.
func (p *Place) Reserve(d, parts int) {
	if len(p.Z) != d || len(p.Shares) < parts {
		// The padding keeps places on different cores out of one cache line.
		memory := make([]float64, 2*d+2*parts+8)
		p.Z, p.offset, p.Distances, p.Shares = memory[:d], memory[d:2*d], memory[2*d:][:parts], memory[2*d+parts:][:parts]
	}
}

func (s *Shape) freedom() float64 { return float64(len(s.Charts) + 6) }

// Locate evaluates the shape at p.Z.
func (s *Shape) Locate(p *Place) {
	total, perFreedom := 0.0, 1/s.freedom()
	for k := range s.Parts {
		part := &s.Parts[k]
		p.Distances[k] = part.distance(p.Z, p.offset)
		p.Shares[k] = part.Peak / power(1+p.Distances[k]*perFreedom, len(s.Charts)+3)
		total += p.Shares[k]
	}
	if total > 1e-280 {
		p.Total, p.LogDensity = total, s.LogPeak+math.Log(total)
		return
	}
	shares := p.Shares[:len(s.Parts)]
	for k := range shares {
		shares[k] = s.LogPart(k, p.Distances[k])
	}
	most := slices.Max(shares)
	p.Total = 0
	for k, share := range shares {
		shares[k] = math.Exp(share - most)
		p.Total += shares[k]
	}
	p.LogDensity = most + math.Log(p.Total)
}

// LogPart is the log weighted density of part k, at a squared distance from its centre.
func (s *Shape) LogPart(k int, distance float64) float64 {
	part, base := &s.Parts[k], 1+distance/s.freedom()
	if share := part.Peak / power(base, len(s.Charts)+3); share > 1e-280 {
		return s.LogPeak + math.Log(share)
	}
	return s.logPeak(part) - float64(len(s.Charts)+3)*math.Log(base)
}

func (s *Shape) logPeak(part *Part) float64 {
	d, freedom := float64(len(s.Charts)), s.freedom()
	above, _ := math.Lgamma((freedom + d) / 2)
	below, _ := math.Lgamma(freedom / 2)
	return math.Log(part.Weight) - part.LogVolume + above - below - d/2*math.Log(freedom*math.Pi)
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

// Owner picks a part in proportion to its density at a located place.
func (s *Shape) Owner(r *rand.Rand, p *Place) int {
	last, u := len(s.Parts)-1, r.Float64()*p.Total
	for k, share := range p.Shares[:last] {
		if u -= share; u < 0 {
			return k
		}
	}
	return last
}

// Draw sets z to a draw, and returns its part and its squared distance there.
func (s *Shape) Draw(r *rand.Rand, z []float64) (k int, distance float64) {
	if last := len(s.Parts) - 1; last > 0 {
		for u := r.Float64() - s.Parts[0].Weight; k < last && u >= 0; u -= s.Parts[k].Weight {
			k++
		}
	}
	part := &s.Parts[k]
	distance = part.Noise(r, math.Sqrt(s.freedom()/chiSquared(r, s.freedom())), z)
	for j, mean := range part.Mean {
		z[j] += mean
	}
	return k, distance
}

// Blend sets z to a mix of a located place and fresh noise, a move that is
// reversible for part k: preconditioned Crank–Nicolson, given a draw of the
// t's scale. size runs from 0, no move, to 1.
func (s *Shape) Blend(r *rand.Rand, from *Place, k int, size float64, z []float64) {
	part := &s.Parts[k]
	variance := (s.freedom() + from.Distances[k]) / chiSquared(r, s.freedom()+float64(len(z)))
	part.Noise(r, size*math.Sqrt(variance), z)
	kept := math.Sqrt(1 - size*size)
	for j, mean := range part.Mean {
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

// Spread is the typical standard deviation of x[j] within a part.
func (s *Shape) Spread(j int) float64 {
	logSpread, centre, aside := 0.0, make([]float64, len(s.Charts)), make([]float64, len(s.Charts))
	for _, part := range s.Parts {
		copy(aside, part.Mean)
		aside[j] += part.Marginal[j]
		s.Out(part.Mean, centre)
		s.Out(aside, aside)
		spread := math.Abs(aside[j] - centre[j])
		if !(spread > 0 && spread < math.Inf(1)) {
			spread = part.Marginal[j]
		}
		logSpread += part.Weight * math.Log(spread)
	}
	return math.Exp(logSpread)
}

// With returns the shape with one more part, which takes the given share.
func (s Shape) With(normal Normal, share float64) Shape {
	s.Parts = append(slices.Clone(s.Parts), Part{Normal: normal, Weight: share / (1 - share)})
	s.normalise()
	return s
}

func (s *Shape) normalise() {
	total := 0.0
	for _, part := range s.Parts {
		total += part.Weight
	}
	s.LogPeak = math.Inf(-1)
	for k := range s.Parts {
		s.Parts[k].Weight /= total
		s.LogPeak = max(s.LogPeak, s.logPeak(&s.Parts[k]))
	}
	for k := range s.Parts {
		s.Parts[k].Peak = math.Exp(s.logPeak(&s.Parts[k]) - s.LogPeak)
	}
}
