package mixture

import (
	"errors"
	"fmt"
	"slices"

	"modehop/mcmc"
)

// A Result is the posterior that [Fit] found. Its methods do not depend on how
// the sampler labelled the components.
type Result struct {
	// Run has the draws as they were made. The component in position 1 is "w1",
	// "mu1" and "var1", and so on; a free position has weight zero. Its verdict
	// rests on "K", or with K fixed on the sorted means "ordered1", "ordered2"…,
	// and on the density at three percentiles of the data, "density10",
	// "density50" and "density90".
	Run *mcmc.Run
	// Prior is the one that was used.
	Prior Prior
	// Notes say how rounding, errors, limits and very many values were treated, and
	// what else in the data bears on the answer.
	Notes []string

	data       *dataset
	minK, maxK int
	concerns   []string // any one fails the verdict
	evidence   mcmc.Estimate
}

// ProbabilityOfK returns the posterior probability that there are k components.
func (r *Result) ProbabilityOfK(k int) mcmc.Estimate {
	switch {
	case k < r.minK || k > r.maxK:
		return mcmc.Estimate{}
	case r.minK == r.maxK:
		return mcmc.Estimate{Value: 1}
	}
	return r.Run.Probability(func(x []float64) bool { return x[0] == float64(k) })
}

// MostProbableK returns the posterior mode of the number of components.
func (r *Result) MostProbableK() int {
	visits := r.visits()[r.minK:]
	return r.minK + slices.Index(visits, slices.Max(visits))
}

// visits counts the draws by their K.
func (r *Result) visits() []int {
	visits := make([]int, r.maxK+1)
	for _, k := range r.sizes() {
		visits[int(k)]++
	}
	return visits
}

// sizes is the K of each draw.
func (r *Result) sizes() []float64 {
	if r.minK == r.maxK {
		return slices.Repeat([]float64{float64(r.maxK)}, r.Run.Len())
	}
	return r.Run.Draws("K")
}

// LogEvidence returns the log marginal likelihood of the data, as a density in
// their own units; a limit contributes its probability, and a heap that was left
// out nothing. With K unknown it is averaged over the prior of K. It is
// usually far more precise than the Run's, against which it has been checked.
func (r *Result) LogEvidence() mcmc.Estimate { return r.evidence }

// Verdict is the run's, unless the data have made the fit unsound or the two
// estimates of the evidence contradict each other.
func (r *Result) Verdict() mcmc.Verdict {
	v := r.Run.Verdict()
	if len(r.concerns) == 0 {
		return v
	}
	if !v.Healthy { // its headline may say that it was cut short
		return mcmc.Verdict{Headline: v.Headline, Advice: slices.Concat(r.concerns, v.Advice)}
	}
	return mcmc.Verdict{Headline: "Do not trust this fit yet.", Advice: slices.Clone(r.concerns)}
}

// summaryDraws is enough for the ends of a 95% interval, and quick to summarise.
const summaryDraws = 4000

// A draw is one mixture from the run, without its free positions.
type draw struct {
	index      int
	components []Component
}

var errNoDraws = errors.New("mixture: the run has no draws: let it run for longer")

// draws returns up to most of the draws with k components, or with any number
// if k is 0, evenly spaced through the run.
func (r *Result) draws(k, most int) []draw {
	var draws []draw
	sizes := r.sizes()
	for t, size := range sizes {
		if k == 0 || size == float64(k) {
			draws = append(draws, draw{index: t})
		}
	}
	draws = evenly(draws, most)
	for i, d := range draws {
		draws[i].components = make([]Component, 0, int(sizes[d.index]))
	}
	for position := 1; position <= r.maxK; position++ {
		column := func(stem string) []float64 { return r.Run.Draws(fmt.Sprint(stem, position)) }
		weights, means, variances := column("w"), column("mu"), column("var")
		for i, d := range draws {
			if c := (Component{weights[d.index], means[d.index], variances[d.index]}); c.occupied() {
				draws[i].components = append(d.components, c)
			}
		}
	}
	return draws
}

func evenly(draws []draw, most int) []draw {
	picked := make([]draw, min(most, len(draws)))
	for i := range picked {
		picked[i] = draws[i*len(draws)/len(picked)]
	}
	return picked
}
