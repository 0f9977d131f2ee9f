package mixture

import (
	"math"
	"math/rand/v2"

	"modehop/mcmc"
)

// A pair describes two components by the one with the same weight, mean and
// variance, and by how they divide it (Richardson and Green 1997, section 3.2).
type pair struct {
	whole  Component
	share  float64 // the first's part of the weight, in (0, 1)
	apart  float64 // the distance between the means, in (−1, 1); positive if the first is lower
	spread float64 // the first's part of the variance within the two, in (0, 1)
}

func combine(a, b Component) pair {
	weight := a.Weight + b.Weight
	u, v, gap := a.Weight/weight, b.Weight/weight, b.Mean-a.Mean
	within := u*a.Variance + v*b.Variance
	variance := within + u*v*gap*gap
	return pair{Component{weight, a.Mean + v*gap, variance}, u, gap * math.Sqrt(u*v/variance), u * a.Variance / within}
}

// valid is also false where rounding has lost too much of a component for split
// to give it back. Every move of a pair keeps to valid ones, at both ends.
func (p pair) valid() bool {
	const margin = 1e-9 // leaves seven digits
	return min(p.share, 1-p.share, 1-p.apart*p.apart, p.spread, 1-p.spread) > margin
}

func (p pair) split() (a, b Component) {
	u, v := p.share, 1-p.share
	gap, within := p.apart*math.Sqrt(p.whole.Variance/(u*v)), (1-p.apart*p.apart)*p.whole.Variance
	return Component{u * p.whole.Weight, p.whole.Mean - v*gap, p.spread * within / u},
		Component{v * p.whole.Weight, p.whole.Mean + u*gap, (1 - p.spread) * within / v}
}

// logPairDensity is the prior density of a pair, which splits into a and b, in
// the pair's own coordinates. It lacks the terms of logConstant.
func (p *Prior) logPairDensity(of pair, a, b Component, varianceScale float64) float64 {
	spread := of.whole.Variance / (of.share * (1 - of.share))
	jacobian := of.whole.Weight * (1 - of.apart*of.apart) * spread * math.Sqrt(spread)
	return p.logComponent(a, varianceScale) + p.logComponent(b, varianceScale) + math.Log(jacobian)
}

func (p *Prior) logComponent(c Component, varianceScale float64) float64 {
	sum := p.logMeanRatio(p.MeanCentre, c.Mean) - (p.VarianceShape+1)*math.Log(c.Variance) - varianceScale/c.Variance
	if p.Concentration != 1 {
		sum += (p.Concentration - 1) * math.Log(c.Weight)
	}
	return sum
}

// reshapePair changes how two neighbours divide their sum. The data fix that
// sum's moments far better than the division, so where components overlap this
// follows a ridge on which single steps are short.
func (w *sweep) reshapePair(c *mcmc.Chain[*State]) {
	s, k := c.State, c.State.K()
	if k == 1 {
		return
	}
	a := w.component(s, k, c.Rand.IntN(k))
	b := s.above(a)
	if b == nil {
		return
	}
	oldA, oldB := *a, *b
	from := combine(oldA, oldB)
	effectiveCount := c.Beta * w.n * from.whole.Weight
	const leastCount = 100  // fewer observations make no ridge
	const largestStep = 0.4 // in coordinates that run from 0 to 1
	if effectiveCount < leastCount {
		return
	}
	// The ridge's length is unknown: try every scale from the shortest to the whole.
	size := largestStep * math.Exp(-c.Rand.Float64()/2*math.Log(effectiveCount))
	to, shift := from, size*c.Rand.NormFloat64()
	to.share += shift
	to.spread += shift + size*c.Rand.NormFloat64()/2
	to.apart += size * c.Rand.NormFloat64()
	if !from.valid() || !to.valid() || to.apart <= 0 {
		return
	}
	*a, *b = to.split()
	if s.above(a) != b || !w.decide(c, w.prior.logPairDensity(to, *a, *b, s.VarianceScale)-w.prior.logPairDensity(from, oldA, oldB, s.VarianceScale)) {
		*a, *b = oldA, oldB
	}
}

// above returns the component with the next higher mean, or nil.
func (s *State) above(c *Component) (next *Component) {
	for k := range s.Components {
		if other := &s.Components[k]; other.occupied() && other.Mean > c.Mean && (next == nil || other.Mean < next.Mean) {
			next = other
		}
	}
	return next
}

// splitOrCombine is the move of Richardson and Green (1997) on components whose
// means are neighbours. A coin decides which of two keeps the whole's position.
func (w *sweep) splitOrCombine(c *mcmc.Chain[*State]) {
	s, k, r := c.State, c.State.K(), c.Rand
	s.remember()
	a := w.component(s, k, r.IntN(k))
	accepted := false
	switch split, swap := r.IntN(2) == 0, r.IntN(2) == 0; {
	case split && k < w.maxK:
		b := &s.Components[s.pick(r, false, w.maxK-k)]
		p := pair{*a, drawBeta22(r), drawBeta22(r), r.Float64()}
		if swap {
			a, b = b, a
		}
		*a, *b = p.split()
		accepted = p.valid() && s.above(a) == b && w.decide(c, w.logSplitRatio(p, *a, *b, k, s.VarianceScale))
	case !split && k > w.minK:
		b := s.above(a)
		if b == nil {
			return
		}
		p := combine(*a, *b)
		logRatio := -w.logSplitRatio(p, *a, *b, k-1, s.VarianceScale)
		if swap {
			a, b = b, a
		}
		*a, *b = p.whole, Component{}
		accepted = p.valid() && w.decide(c, logRatio)
	}
	if !accepted {
		s.undo()
	}
}

// logSplitRatio is for the split of one of k components into a and b.
func (w *sweep) logSplitRatio(p pair, a, b Component, k int, varianceScale float64) float64 {
	// Each of share and apart is Beta(2, 2), with the density 6u(1−u).
	proposal := 36 * p.share * (1 - p.share) * p.apart * (1 - p.apart)
	sum := w.splitTerms[k] - math.Log(proposal) +
		w.prior.logPairDensity(p, a, b, varianceScale) - w.prior.logComponent(p.whole, varianceScale)
	if w.prior.hierarchical() {
		sum += w.prior.VarianceShape * math.Log(varianceScale)
	}
	return sum
}

// drawBeta22 returns a draw from Beta(2, 2): the median of three uniform draws.
func drawBeta22(r *rand.Rand) float64 {
	a, b, c := r.Float64(), r.Float64(), r.Float64()
	return max(min(a, b), min(max(a, b), c))
}
