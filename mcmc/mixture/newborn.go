package mixture

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc"
)

// sites propose where a new component goes: by the prior, or else by a
// histogram of the data with equally likely bins.
type sites struct {
	prior *Prior
	edges []float64
}

const priorShare, siteBins = 0.25, 16

func newSites(sorted []float64, prior *Prior) sites {
	edges := make([]float64, siteBins+1)
	for i := range edges {
		edges[i] = sorted[i*(len(sorted)-1)/siteBins]
	}
	return sites{prior, slices.Compact(edges)}
}

func (s sites) draw(r *rand.Rand) float64 {
	if r.Float64() < priorShare {
		return s.prior.MeanCentre + math.Sqrt(s.prior.MeanVariance)*r.NormFloat64()
	}
	bin := r.IntN(len(s.edges) - 1)
	return s.edges[bin] + r.Float64()*(s.edges[bin+1]-s.edges[bin])
}

// excess is the proposal's density at a mean, over the prior's.
func (s sites) excess(mean float64) float64 {
	end, _ := slices.BinarySearch(s.edges, mean)
	if end == 0 || end == len(s.edges) {
		return priorShare
	}
	d, variance := mean-s.prior.MeanCentre, s.prior.MeanVariance
	histogram := 1 / (float64(len(s.edges)-1) * (s.edges[end] - s.edges[end-1]))
	return priorShare + (1-priorShare)*histogram*math.Sqrt(2*math.Pi*variance)*math.Exp(d*d/(2*variance))
}

// A nursery proposes one more component beside k others. Its weight is
// Beta(1, rivals), and its variance comes from the prior.
type nursery struct {
	*sweep
	k      int
	rivals float64
}

// nursery picks the weight's scale at random, from the prior's down to that of
// a single observation. A move and its reverse share the choice, so it cancels.
func (w *sweep) nursery(c *mcmc.Chain[*State], k int) nursery {
	u := c.Rand.Float64()
	return nursery{w, k, float64(k) * math.Exp(u*u*math.Log(1+c.Beta*w.n/float64(k)))}
}

// place puts a new component in a position, which it takes from any that was there.
func (n nursery) place(r *rand.Rand, s *State, position *Component) Component {
	born := Component{
		Weight:   max(-math.Expm1(-r.ExpFloat64()/n.rivals), leastPositive),
		Mean:     n.sites.draw(r),
		Variance: s.VarianceScale / drawGamma(r, n.prior.VarianceShape),
	}
	position.Weight = 0
	others := 0.0
	for k := range s.Components {
		others += s.Components[k].Weight
	}
	*position = born
	position.Weight *= others / (1 - born.Weight)
	s.normalise()
	return born
}

// logRatio is that of a birth: the prior over the proposal, with the Jacobian.
func (n nursery) logRatio(born Component) float64 {
	delta := n.prior.Concentration
	sum := n.birthTerms[n.k] + (float64(n.k)*delta-n.rivals)*math.Log(1-born.Weight) - math.Log(n.rivals*n.sites.excess(born.Mean))
	if delta != 1 {
		sum += (delta - 1) * math.Log(born.Weight)
	}
	return sum
}

// relocate is a death and a birth in one position. It lets a component reach a
// distant group without crossing the emptiness between.
func (w *sweep) relocate(c *mcmc.Chain[*State]) {
	s, k := c.State, c.State.K()
	if k == 1 {
		return
	}
	s.remember()
	n, position := w.nursery(c, k-1), w.component(s, k, c.Rand.IntN(k))
	dead := *position
	if born := n.place(c.Rand, s, position); !w.decide(c, n.logRatio(born)-n.logRatio(dead)) {
		s.undo()
	}
}

// birthOrDeath proposes each with equal chance, and stays put if K forbids it.
func (w *sweep) birthOrDeath(c *mcmc.Chain[*State]) {
	s, k := c.State, c.State.K()
	s.remember()
	var logRatio float64
	switch birth := c.Rand.IntN(2) == 0; {
	case birth && k < w.maxK:
		n := w.nursery(c, k)
		logRatio = n.logRatio(n.place(c.Rand, s, &s.Components[s.pick(c.Rand, false, w.maxK-k)]))
	case !birth && k > w.minK:
		dying := &s.Components[s.pick(c.Rand, true, k)]
		logRatio = -w.nursery(c, k-1).logRatio(*dying)
		*dying = Component{}
		s.normalise()
	default:
		return
	}
	if !w.decide(c, logRatio) {
		s.undo()
	}
}
