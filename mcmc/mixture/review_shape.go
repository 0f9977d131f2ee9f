package mixture

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/digits"
)

const (
	// leastForShape is the number of values below which no shape can be told from another.
	leastForShape = 20
	// shapeGain is how much greater its log likelihood must be than a single normal's, for a
	// group to count as not normal. Chance gives so much about once in 200.
	shapeGain = 4
	// aicSlack is the doubt in a comparison by Akaike's criterion, in log likelihood: the best
	// draw is not the maximum, and the components were free to follow the sample's quirks.
	aicSlack = 2
	// credibleShare is the posterior probability below which smaller K count as ruled out.
	credibleShare = 0.01
)

// reviewShape looks for one skewed or heavy-tailed group that the fit has drawn with several components.
// It takes the best draw of the most probable K, and tries one such group in place of neighbouring ones.
// The verdict fails if the posterior of K rules out the smaller number of groups that this leaves.
func (r *Result) reviewShape(ctx context.Context) {
	draws := r.draws(r.MostProbableK(), summaryDraws)
	if len(draws) == 0 || len(r.data.y) < leastForShape {
		return
	}
	components := byMean(r.best(draws).components)
	edges, leastK := peakEdges(components), r.leastCredibleK()
	peaks := len(edges) - 1
	ruledOut := func(replaced int) bool { return len(components)-replaced+1 < leastK }
	var best replacement
	for first := range peaks {
		for last := first; last < peaks && ctx.Err() == nil; last++ {
			from, to := edges[first], edges[last+1]
			// Peaks may be bumps in one group's tail, but joining some of them takes better grounds.
			partial, needed := first < last && to-from < len(components), -float64(aicSlack)
			if partial {
				needed = aicSlack
			}
			if to-from > max(1, best.replaced) && (!partial || ruledOut(to-from)) {
				if next := r.data.replace(components, from, to); next.advantage > needed {
					best = next
				}
			}
		}
	}
	switch {
	case best.advice != "" && r.minK < r.maxK && ruledOut(best.replaced):
		r.concernf("%s Then compare the evidence. If you know that the groups are normal, set Spec.K.", best.advice)
	case best.advice != "":
		r.notef("%s", best.advice)
	case r.minK < r.maxK && peaks < leastK:
		r.notef("The %d components make only %s. Those under one peak may be overlapping groups, or one group that is skewed or "+
			"heavy-tailed. To tell, compare the evidence with Spec.Log, with Spec.DegreesOfFreedom, or with known errors given to FitMeasurements.",
			len(components), plural(peaks, "peak"))
	}
}

func plural(n int, noun string) string {
	if n == 1 {
		return "one " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (r *Result) best(draws []draw) draw {
	energies := r.Run.Energies()
	return slices.MinFunc(draws, func(a, b draw) int { return cmp.Compare(energies[a.index], energies[b.index]) })
}

func (r *Result) leastCredibleK() int {
	below := 0
	return slices.IndexFunc(r.visits(), func(visits int) bool {
		below += visits
		return float64(below) > credibleShare*float64(r.Run.Len())
	})
}

// peakEdges divides components, in the order of their means, where the density has a dip.
// Those of peak i are components[edges[i]:edges[i+1]].
func peakEdges(components []Component) (edges []int) {
	const points = 50 // between two means
	const dip = 0.9   // of the lower side; a shallower one is a shoulder
	s, edges := &State{Components: components}, []int{0}
	grid, density := make([]float64, points), make([]float64, points)
	for k := 1; k < len(components); k++ {
		for i, y := range floats.Span(grid, components[k-1].Mean, components[k].Mean) {
			density[i] = s.Density(y)
		}
		if floats.Min(density) < dip*min(density[0], density[points-1]) {
			edges = append(edges, k)
		}
	}
	return append(edges, len(components))
}

// A replacement is one group in place of several components.
type replacement struct {
	replaced  int
	advantage float64 // over them, in log likelihood less the number of parameters
	advice    string
}

// replace fits each family in place of components[from:to] by maximum likelihood, and returns the best.
func (d *dataset) replace(components []Component, from, to int) replacement {
	replaced, others := components[from:to], d.asNormals(slices.Concat(components[:from], components[to:]))
	weight := 0.0
	for _, c := range replaced {
		weight += c.Weight
	}
	data, state := d.seen.withNormalComponents(), new(State)
	energy := func(normals []Component) float64 {
		// The state keeps its length, and so its cache of the others' rows.
		length := len(state.Components)
		clear(state.Components)
		state.Components = append(append(state.Components[:0], others...), located(normals, Component{weight, 0, 1})...)
		state.Components = state.Components[:max(length, len(state.Components))]
		return data.energy(state)
	}
	const interquartile = 1.349 // of a standard normal
	start := singleGroup{median: quantile(replaced, 0.5), scale: (quantile(replaced, 0.75) - quantile(replaced, 0.25)) / interquartile}
	// A single component of the kind that was fitted is the null hypothesis.
	single := func(s singleGroup) []Component { return d.asNormals([]Component{{1, s.median, s.scale * s.scale}}) }
	_, plain := maximise(family{parameters: 2, normals: single}, start, energy)
	mixtureScore := -energy(located(d.asNormals(replaced), Component{1 / weight, 0, 1})) - float64(3*len(replaced)-1)
	best, which := replacement{advantage: math.Inf(-1)}, "The"
	if len(replaced) < len(components) {
		which = fmt.Sprint(len(replaced), " of the")
	}
	for _, f := range d.families() {
		group, logLikelihood := maximise(f, start, energy)
		if advantage := logLikelihood - float64(f.parameters) - mixtureScore; advantage > best.advantage && logLikelihood > plain+shapeGain {
			shape, remedy := f.advice(group, d.sorted[0], d.sorted[len(d.sorted)-1])
			median := digits.BySpread(d.inUnits(group.median), d.inUnits(group.median+group.scale)-d.inUnits(group.median-group.scale))
			best = replacement{len(replaced), advantage, fmt.Sprintf("%s %d components may be one group: a single %s group fits as well as they do, "+
				"with its median at %s. %s.", which, len(components), shape, median, remedy)}
		}
	}
	return best
}

// asNormals writes Student-t components as scale mixtures.
func (d *dataset) asNormals(components []Component) (normals []Component) {
	if d.student == nil {
		return components
	}
	for _, c := range components {
		normals = append(normals, located(d.student.normals, c)...)
	}
	return normals
}

func (o *observations) withNormalComponents() *observations {
	if o.general == nil {
		return o
	}
	normal, m := *o, *o.general
	normal.general, m.student = &m, nil
	return &normal
}

// maximise returns the member of a family with the greatest likelihood, and its log likelihood.
func maximise(f family, start singleGroup, energy func([]Component) float64) (singleGroup, float64) {
	const firstStep, tolerance, patience, mostEvaluations = 0.3, 0.01, 20, 300 // far finer than shapeGain needs
	group := func(x []float64) singleGroup {
		s := singleGroup{median: start.median + start.scale*x[0], scale: start.scale * math.Exp(x[1])}
		if len(x) > 2 {
			s.shape = x[2]
		}
		return s
	}
	objective := func(x []float64) float64 { return min(energy(f.normals(group(x))), math.MaxFloat64) }
	result, err := optimize.Minimize(optimize.Problem{Func: objective}, make([]float64, f.parameters),
		&optimize.Settings{FuncEvaluations: mostEvaluations, Converger: &optimize.FunctionConverge{Absolute: tolerance, Iterations: patience}},
		&optimize.NelderMead{SimplexSize: firstStep})
	if err != nil {
		return start, math.Inf(-1)
	}
	return group(result.X), -result.F
}

// quantile is that of a mixture of normals, whose weights need not sum to one.
func quantile(components []Component, p float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range components {
		own := distuv.Normal{Mu: c.Mean, Sigma: sdOf(c)}.Quantile(p)
		low, high = min(low, own), max(high, own)
	}
	const bisections = 50
	for range bisections {
		middle, excess := (low+high)/2, 0.0
		for _, c := range components {
			excess += c.Weight * (distuv.Normal{Mu: c.Mean, Sigma: sdOf(c)}.CDF(middle) - p)
		}
		if excess < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
