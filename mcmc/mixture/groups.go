package mixture

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/diag"
)

// A Group is the posterior of one component, followed through changes of label.
// Its spread may have no finite mean, so prefer the medians. For a Student-t
// component SD is the scale, and with [Spec.Log] both are of the logarithms.
type Group struct {
	Weight, Mean, SD diag.Summary
}

// Groups summarises the components of the draws that have k of them, in the
// order of their means.
//
// Sorting each draw by its means would confuse groups that differ mainly in
// spread. Instead each draw's components are matched to the groups, so as to
// make their Kullback–Leibler divergence least, after Stephens (2000).
func (r *Result) Groups(k int) ([]Group, error) {
	draws, err := r.matched(k)
	if err != nil {
		return nil, err
	}
	summarise := func(group int, value func(Component) float64) diag.Summary {
		// Draws too few or too alike for the diagnostics leave those NaN.
		summary, _ := diag.Summarise(follow(draws, group, value))
		return summary
	}
	groups := make([]Group, k)
	for g := range groups {
		groups[g] = Group{summarise(g, weightOf), summarise(g, meanOf), summarise(g, sdOf)}
	}
	return groups, nil
}

func weightOf(c Component) float64 { return c.Weight }
func meanOf(c Component) float64   { return c.Mean }
func sdOf(c Component) float64     { return math.Sqrt(c.Variance) }

func follow(draws []draw, group int, value func(Component) float64) []float64 {
	series := make([]float64, len(draws))
	for t, d := range draws {
		series[t] = value(d.components[group])
	}
	return series
}

// Membership returns, for each value given to [Fit], the posterior probability
// that it belongs to each of the k [Result.Groups]. They are all zero for a
// value in a heap that was left out.
func (r *Result) Membership(k int) ([][]float64, error) {
	draws, err := r.matched(k)
	if err != nil {
		return nil, err
	}
	const work, leastDraws = 2e7, 200 // about a second of densities, unless that leaves too few draws
	seen := r.data.seen
	every := min(1+len(draws)*len(seen.y)*k/work, 1+len(draws)/leastDraws)
	used := float64((len(draws) + every - 1) / every)
	shares, logs := make([]float64, len(seen.y)*k), make([]float64, k)
	for i := range seen.y {
		for t := 0; t < len(draws); t += every {
			total := math.Inf(-1)
			for g, c := range draws[t].components {
				logs[g] = seen.logDensity(c, i)
				total = logAdd(total, logs[g])
			}
			for g, v := range logs {
				shares[i*k+g] += math.Exp(v-total) / used
			}
		}
	}
	membership := make([][]float64, len(r.data.places))
	for i, place := range r.data.places {
		if membership[i] = make([]float64, k); place != setAside {
			copy(membership[i], shares[place*k:])
		}
	}
	return membership, nil
}

// matched returns draws of k components, with each group always in one place.
// It alternates between matching the draws to centres and moving the centres.
func (r *Result) matched(k int) ([]draw, error) {
	const mostRounds = 50 // it nearly always settles in a few
	if r.Run.Len() == 0 {
		return nil, errNoDraws
	}
	var draws []draw
	if k > 0 {
		draws = r.draws(k, summaryDraws)
	}
	if len(draws) == 0 {
		return nil, fmt.Errorf("mixture: no draw has %d components: ask for %d, the most probable, or fit again with Spec.K set", k, r.MostProbableK())
	}
	for _, d := range draws {
		byMean(d.components)
	}
	// Starting from the best fit, and not from an average, keeps like groups apart.
	centres := slices.Clone(r.best(draws).components)
	for range mostRounds {
		changed := match(draws, centres)
		if centres = centresOf(draws); !changed {
			break
		}
	}
	medians, order := make([]float64, k), make([]int, k)
	for g := range k {
		medians[g], order[g] = diag.Quantile(follow(draws, g, meanOf), 0.5), g
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(medians[a], medians[b]) })
	for _, d := range draws {
		reorder(d.components, order)
	}
	return draws, nil
}

// byMean sorts components in place.
func byMean(components []Component) []Component {
	slices.SortFunc(components, func(a, b Component) int { return cmp.Compare(a.Mean, b.Mean) })
	return components
}

func reorder(components []Component, order []int) {
	old := slices.Clone(components)
	for to, from := range order {
		components[to] = old[from]
	}
}

// centresOf returns, for each group, the component that diverges least from its draws.
func centresOf(draws []draw) []Component {
	centres := make([]Component, len(draws[0].components))
	for g := range centres {
		origin := draws[0].components[g].Mean
		var weight, shift, squares float64
		for _, d := range draws {
			weight += d.components[g].Weight
			shift += d.components[g].Weight * (d.components[g].Mean - origin)
		}
		mean := origin + shift/weight
		for _, d := range draws {
			c := d.components[g]
			squares += c.Weight * (c.Variance + (c.Mean-mean)*(c.Mean-mean))
		}
		centres[g] = Component{weight / float64(len(draws)), mean, squares / weight}
	}
	return centres
}

// match orders each draw's components like the centres, and reports any change.
func match(draws []draw, centres []Component) (changed bool) {
	k := len(centres)
	cost, logPeaks := make([]float64, k*k), make([]float64, k)
	for g, centre := range centres {
		logPeaks[g] = centre.logDensity(centre.Mean)
	}
	for _, d := range draws {
		for g, centre := range centres {
			for j, c := range d.components {
				squares := c.Variance + (c.Mean-centre.Mean)*(c.Mean-centre.Mean)
				cost[g*k+j] = c.Weight * (squares/(2*centre.Variance) - logPeaks[g])
			}
		}
		if order := assign(cost, k); !slices.IsSorted(order) {
			reorder(d.components, order)
			changed = true
		}
	}
	return changed
}
