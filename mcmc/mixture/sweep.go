package mixture

import (
	"math"
	"math/rand/v2"

	"modehop/mcmc"
)

// A sweep is the kernel of [Fit]. At β, a component of weight w has the
// information of about β·n·w observations, and that sets the size of every step, so there is
// nothing to tune. The data's allocations to components are summed out
// throughout: a tempered likelihood has none.
type sweep struct {
	*Posterior
	moves          mcmc.Kernel[*State]
	n              float64
	means          meanProposal
	errorVariances []float64 // some typical ones, or nil
	birthTerms     []float64 // by K: the log of the constant in Beta(δ, Kδ)
	splitTerms     []float64 // by K: the part of a split's log ratio that depends on K alone
}

// These say how often a sweep makes the moves that are seldom accepted. Together they cost
// about as much as its moves of single components, and K, which mixes slowest, gets the most.
const (
	pairMoves        = 2
	relocations      = 2
	birthsOrDeaths   = 8
	splitsOrCombines = 4
	largeRescalings  = 4
)

func newSweep(p *Posterior, sorted []float64) *sweep {
	w := &sweep{Posterior: p, n: float64(len(sorted)), means: newMeanProposal(sorted, &p.prior),
		birthTerms: make([]float64, p.maxK), splitTerms: make([]float64, p.maxK)}
	for k, delta := 1, p.prior.Concentration; k < p.maxK; k++ {
		w.birthTerms[k] = logGamma(float64(k+1)*delta) - logGamma(float64(k)*delta) - logGamma(delta)
		w.splitTerms[k] = p.prior.logConstant(float64(k+1)) - p.prior.logConstant(float64(k)) + math.Log(float64(k))
	}
	var moves []mcmc.Kernel[*State]
	add := func(times int, move mcmc.KernelFunc[*State]) { moves = append(moves, mcmc.Repeat(times, move)) }
	add(1, w.adjustComponents)
	add(pairMoves, w.reshapePair)
	add(relocations, w.relocate)
	if p.minK < p.maxK {
		add(birthsOrDeaths, w.birthOrDeath)
		add(splitsOrCombines, w.splitOrCombine)
	}
	if p.prior.hierarchical() {
		add(1, w.redrawScale)
		add(1, w.rescaleVariances)
		add(largeRescalings, w.rescaleAllAboutValues)
		add(1, w.rescaleOneAboutValue)
	}
	w.moves = mcmc.Cycle(moves...)
	return w
}

func (w *sweep) Step(c *mcmc.Chain[*State]) {
	w.moves.Step(c)
	c.LogPrior = w.logPrior(c.State)
}

// decide is [Posterior.accept], but leaves c.LogPrior for the sweep to set once.
func (w *sweep) decide(c *mcmc.Chain[*State], logRatio float64) bool {
	slack := logRatio + c.Rand.ExpFloat64()
	// At β = 0 the limit is ±Inf, by the sign of the slack.
	if limit := min(c.Energy+slack/c.Beta, math.MaxFloat64); limit > math.Inf(-1) {
		if energy, ok := w.data.energyAtMost(c.State, limit); ok {
			c.Energy = energy
			c.Count(1, 1)
			return true
		}
	}
	c.Count(1, 0)
	return false
}

// bactrianStep is a symmetric step for a target of about unit variance. By never being
// small it is half as efficient again as a normal one (Yang and Rodríguez 2013).
func bactrianStep(r *rand.Rand) float64 {
	const least, most = 1.3, 3.8 // its size is uniform between these, around the random walk's optimum of 2.4
	u := float64(int64(r.Uint64())) / (1 << 63)
	return math.Copysign(least, u) + (most-least)*u
}

// adjustComponents moves the mean, the variance and the weight of each
// component in turn or, if they are many, of some that follow one another.
func (w *sweep) adjustComponents(c *mcmc.Chain[*State]) {
	const most = 6 // components, which bounds the cost of a sweep when K is large
	s, k := c.State, c.State.K()
	first, moves := c.Rand.IntN(k), 3*min(k, most)
	for i := range moves {
		if c.Reversed {
			i = moves - 1 - i
		}
		rank := (first + i/3) % k
		switch component := w.component(s, k, rank); {
		case i%3 == 0:
			w.moveMean(c, component)
		case i%3 == 1:
			w.moveVariance(c, component)
		case k > 1:
			w.shareWeight(c, component, w.component(s, k, otherThan(c.Rand, rank, k)))
		}
	}
}

// component returns one of the k that s has.
func (w *sweep) component(s *State, k, rank int) *Component {
	if k < w.maxK {
		rank = s.nth(rank, true)
	}
	return &s.Components[rank]
}

func otherThan(r *rand.Rand, rank, k int) int {
	other := r.IntN(k - 1)
	if other >= rank {
		other++
	}
	return other
}

func (w *sweep) moveMean(c *mcmc.Chain[*State], component *Component) {
	old := component.Mean
	precision := c.Beta*w.n*component.Weight/w.observedVariance(component.Variance) + 1/w.prior.MeanVariance
	component.Mean += bactrianStep(c.Rand) / math.Sqrt(precision)
	if !w.decide(c, w.prior.logMeanRatio(old, component.Mean)) {
		component.Mean = old
	}
}

// observedVariance is the harmonic mean, over the observations, of a component's variance plus the error's.
func (w *sweep) observedVariance(variance float64) float64 {
	if w.errorVariances == nil {
		return variance
	}
	precision := 0.0
	for _, errorVariance := range w.errorVariances {
		precision += 1 / (variance + errorVariance)
	}
	return float64(len(w.errorVariances)) / precision
}

// varianceInformation is the Fisher information about the log variance of components with this
// weight. Errors reduce it, to nothing if they are large. A step that depended on the variance
// would not be symmetric, so with errors half the steps take a random power of it instead.
func (w *sweep) varianceInformation(c *mcmc.Chain[*State], weight float64) float64 {
	information := c.Beta * w.n * weight / 2
	if w.errorVariances != nil && information > 1 {
		return math.Pow(information, min(1, 2*c.Rand.Float64()))
	}
	return information
}

func (p *Prior) logMeanRatio(from, to float64) float64 {
	return (from - to) * (from + to - 2*p.MeanCentre) / (2 * p.MeanVariance)
}

// moveVariance steps in the logarithm.
func (w *sweep) moveVariance(c *mcmc.Chain[*State], component *Component) {
	old, shape := component.Variance, w.prior.VarianceShape
	step := bactrianStep(c.Rand) / math.Sqrt(w.varianceInformation(c, component.Weight)+shape)
	component.Variance *= math.Exp(step)
	if !w.decide(c, c.State.VarianceScale*(1/old-1/component.Variance)-shape*step) {
		component.Variance = old
	}
}

// shareWeight rotates the square roots of two weights, since the angle has the
// same spread however the two divide their sum.
func (w *sweep) shareWeight(c *mcmc.Chain[*State], a, b *Component) {
	oldA, oldB, delta := a.Weight, b.Weight, w.prior.Concentration
	t := bactrianStep(c.Rand) / (4 * math.Sqrt(c.Beta*w.n*(oldA+oldB)+2*delta)) // tan of half the angle
	cos, sin := 1-t*t, 2*t
	x, y := math.Sqrt(oldA), math.Sqrt(oldB)
	x, y = cos*x-sin*y, sin*x+cos*y
	scale := (oldA + oldB) / (x*x + y*y)
	a.Weight, b.Weight = scale*x*x, scale*y*y
	if !(min(a.Weight, b.Weight) >= leastPositive) || !w.decide(c, (delta-0.5)*math.Log(a.Weight/oldA*(b.Weight/oldB))) {
		a.Weight, b.Weight = oldA, oldB
	}
}
