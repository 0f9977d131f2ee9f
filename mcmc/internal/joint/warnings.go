package joint

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/internal/dist"
)

// Review returns what a verdict should say about the priors, given some of a run's
// draws. A doubt means that the results may be wrong, and a note that they are not.
func (p *Prior) Review(draws [][]float64) (doubts, notes []string) {
	var doubted, noted complaints
	for i := range p.params {
		c := &p.params[i]
		if c.kind == derived {
			continue
		}
		if c.invalidAt != "" {
			noted.add("invalid", "The prior of %s has invalid settings for some values of the earlier parameters, such as %s. "+
				"Those count as impossible, which lowers the evidence: give their priors no mass there.", c.Name, c.invalidAt)
		}
		if c.mismatch > mismatchTolerance {
			doubted.add("mismatch", "The LogProb and the Quantile of the prior of %s disagree, by %.2g in probability: "+
				"correct one, or give the quantile function alone to prior.FromQuantile.", c.Name, c.mismatch)
		}
		if !c.latent() {
			p.reviewOwnScale(i, draws, &doubted)
			continue
		}
		if c.massVaries() {
			noted.add("mass", "The LogProb of the prior of %s lacks a normalising constant that depends on the earlier parameters. "+
				"The run went by its Quantile, which is the normalised prior.", c.Name)
		}
		if c.kind == score && slices.ContainsFunc(extremes(draws, i), func(x []float64) bool {
			return p.scale(i, x).score.Exhausted(x[i])
		}) {
			doubted.add("tail", "The draws of %s reach the last 1e-14 of its prior, which is as far as a quantile function goes: "+
				"the data conflict with the prior, so widen it.", c.Name)
		}
	}
	return doubted.texts(), noted.texts()
}

// reviewOwnScale is for a parameter whose own value was moved.
func (p *Prior) reviewOwnScale(i int, draws [][]float64, doubted *complaints) {
	const remedy = "start a new run with the default kernel and the problem's own LogPrior and Draw."
	c := &p.params[i]
	switch {
	case c.mixed():
		doubted.add("atoms", "The prior of %s has mass at single values, which a kernel that moves the values by small steps "+
			"can neither find nor leave: "+remedy, c.Name)
	case c.massVaries() || c.Conditional && c.leaks:
		doubted.add("mass", "The LogProb of the prior of %s is not normalised for every value of the earlier parameters: "+
			"include its normalising constant and return -Inf outside its support, or "+remedy, c.Name)
	case c.gaps && c.unknownMass && !c.noDensity:
		doubted.add("gaps", "The LogProb of the prior of %s is not -Inf at the numbers that it skips: correct it, or "+remedy, c.Name)
	case c.rounds:
		if slices.ContainsFunc(extremes(draws, i), func(x []float64) bool { return nearEdge(p.prior(i, x), x[i]) }) {
			doubted.add("edge", "The posterior of %s has mass too near the edge of its support for float64, and that mass was lost: "+
				remedy, c.Name)
		}
	case c.Conditional && c.massKnown():
		// The posterior may lie where no probe of the prior fell.
		for _, x := range draws[:min(len(draws), 3)] {
			if d := p.prior(i, x); !dist.Trusted(d) && !c.sometimesFixed && c.differs(dist.Inspect(d)) {
				doubted.add("differs", "At %s, the prior of %s is not normalised, or not of the kind that it is elsewhere: "+
					"correct it, or have its Given return prior.FromQuantile(d.Quantile) for each prior d.", p.Describe(x[:i]), c.Name)
				break
			}
		}
	}
}

func (c *parameter) differs(r dist.Report) bool {
	return r.Atoms || r.Whole != (c.kind == integer) || r.Mismatch > mismatchTolerance || math.Abs(r.LogMass-c.leastLogMass) > 10*massTolerance
}

// nearEdge reports whether x is close to where values begin to round onto an edge.
func nearEdge(d dist.Dist, x float64) bool {
	low, high := dist.Edges(d)
	size := math.Abs(x)
	return size < 1e-30 || size > 1e30 || min(x-low, high-x) < 1e-10*size
}

// extremes returns the draws with the least and the greatest value of parameter i.
func extremes(draws [][]float64, i int) [][]float64 {
	if len(draws) == 0 {
		return nil
	}
	least, greatest := draws[0], draws[0]
	for _, x := range draws {
		if x[i] < least[i] {
			least = x
		}
		if x[i] > greatest[i] {
			greatest = x
		}
	}
	return [][]float64{least, greatest}
}

// complaints keeps the first of each sort, since the priors of a vector fail alike.
type complaints []complaint

type complaint struct {
	sort, text string
	others     int
}

func (c *complaints) add(sort, format string, args ...any) {
	if i := slices.IndexFunc(*c, func(c complaint) bool { return c.sort == sort }); i >= 0 {
		(*c)[i].others++
		return
	}
	*c = append(*c, complaint{sort: sort, text: fmt.Sprintf(format, args...)})
}

func (c complaints) texts() (texts []string) {
	for _, one := range c {
		if one.others > 0 {
			one.text += fmt.Sprintf(" The same holds for %d more of the parameters.", one.others)
		}
		texts = append(texts, one.text)
	}
	return texts
}
