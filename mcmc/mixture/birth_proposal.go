package mixture

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc"
)

// A meanProposal draws a new component's mean from the prior, or else from a
// histogram of the data with equally likely bins.
type meanProposal struct {
	prior *Prior
	edges []float64
}

const (
	priorShare    = 0.25 // lets a component outside the data's range die, since it could have been added there
	histogramBins = 16   // enough to favour the groups over the gaps between them
)

func newMeanProposal(sorted []float64, prior *Prior) meanProposal {
	edges := make([]float64, histogramBins+1)
	for i := range edges {
		edges[i] = sorted[i*(len(sorted)-1)/histogramBins]
	}
	return meanProposal{prior, slices.Compact(edges)}
}

func (s meanProposal) draw(r *rand.Rand) float64 {
	if r.Float64() < priorShare {
		return s.prior.MeanCentre + math.Sqrt(s.prior.MeanVariance)*r.NormFloat64()
	}
	bin := r.IntN(len(s.edges) - 1)
	return s.edges[bin] + r.Float64()*(s.edges[bin+1]-s.edges[bin])
}

// densityRatio is the proposal's density at a mean, over the prior's.
func (s meanProposal) densityRatio(mean float64) float64 {
	end, _ := slices.BinarySearch(s.edges, mean)
	if end == 0 || end == len(s.edges) {
		return priorShare
	}
	d, variance := mean-s.prior.MeanCentre, s.prior.MeanVariance
	histogram := 1 / (float64(len(s.edges)-1) * (s.edges[end] - s.edges[end-1]))
	return priorShare + (1-priorShare)*histogram*math.Sqrt(2*math.Pi*variance)*math.Exp(d*d/(2*variance))
}

// A birthProposal proposes one more component beside k others. Its weight is
// Beta(1, restShape), and its variance comes from the prior.
type birthProposal struct {
	*sweep
	k         int
	restShape float64
}

// newBirthProposal picks the weight's scale at random, from the prior's down to that of
// a single observation. A move and its reverse share the choice, so it cancels.
func (w *sweep) newBirthProposal(c *mcmc.Chain[*State], k int) birthProposal {
	u := c.Rand.Float64()
	return birthProposal{w, k, float64(k) * math.Exp(u*u*math.Log(1+c.Beta*w.n/float64(k)))}
}

// place puts a new component in a position, which it takes from any that was there.
func (n birthProposal) place(r *rand.Rand, s *State, position *Component) Component {
	added := Component{
		Weight:   max(-math.Expm1(-r.ExpFloat64()/n.restShape), leastPositive),
		Mean:     n.means.draw(r),
		Variance: s.VarianceScale / drawGamma(r, n.prior.VarianceShape),
	}
	position.Weight = 0
	others := 0.0
	for k := range s.Components {
		others += s.Components[k].Weight
	}
	*position = added
	position.Weight *= others / (1 - added.Weight)
	s.normalise()
	return added
}

// logRatio is that of a birth: the prior over the proposal, with the Jacobian.
func (n birthProposal) logRatio(added Component) float64 {
	delta := n.prior.Concentration
	sum := n.birthTerms[n.k] + (float64(n.k)*delta-n.restShape)*math.Log(1-added.Weight) - math.Log(n.restShape*n.means.densityRatio(added.Mean))
	if delta != 1 {
		sum += (delta - 1) * math.Log(added.Weight)
	}
	return sum
}

// relocate is a death and a birth in one position. It lets a component reach a
// distant group without crossing the gap between.
func (w *sweep) relocate(c *mcmc.Chain[*State]) {
	s, k := c.State, c.State.K()
	if k == 1 {
		return
	}
	s.remember()
	n, position := w.newBirthProposal(c, k-1), w.component(s, k, c.Rand.IntN(k))
	removed := *position
	if added := n.place(c.Rand, s, position); !w.decide(c, n.logRatio(added)-n.logRatio(removed)) {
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
		n := w.newBirthProposal(c, k)
		logRatio = n.logRatio(n.place(c.Rand, s, &s.Components[s.pick(c.Rand, false, w.maxK-k)]))
	case !birth && k > w.minK:
		removed := &s.Components[s.pick(c.Rand, true, k)]
		logRatio = -w.newBirthProposal(c, k-1).logRatio(*removed)
		*removed = Component{}
		s.normalise()
	default:
		return
	}
	if !w.decide(c, logRatio) {
		s.undo()
	}
}
