package mixture

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// review looks for what the data, rather than the sampler, have done to a fit.
func (r *Result) review(sorted []float64, ungrouped *observations) {
	switch {
	case ungrouped != nil:
		r.notef("For speed, the %d values were counted in %d cells of width %.3g. Set Spec.Resolution to choose the width.",
			len(sorted), len(r.cells.centres), r.cells.width)
	case r.cells != nil:
		r.notef("The values are taken as rounded to steps of %.3g, and each stands for an interval of that width. Spec.Resolution sets the step.",
			r.cells.width)
	}
	if inner := bulk(sorted); len(inner) < len(sorted) && r.Prior == RichardsonGreenPrior(sorted) {
		r.notef("Most values lie from %.6g to %.6g, but outliers stretch the range to %.6g. The prior stretches with it, and then favours "+
			"fewer components. Fit again without them, or take logarithms.", inner[0], inner[len(inner)-1], sorted[len(sorted)-1]-sorted[0])
	}
	if r.Run.Len() == 0 {
		return
	}
	if share := float64(r.visits()[r.maxK]) / float64(r.Run.Len()); r.minK < r.maxK && share > 0.01 {
		r.notef("K is at its limit of %d in %.0f%% of the draws, so the answer depends on Spec.MaxK.", r.maxK, 100*share)
	}
	if r.cells != nil {
		r.findCollapse()
	}
	if ungrouped != nil {
		r.ungroup(ungrouped)
	}
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// bulk is sorted data without any values that lie far outside the rest.
func bulk(sorted []float64) []float64 {
	const reach = 5 // in ranges of the middle 80%
	cut := (len(sorted) + 5) / 10
	low, high := sorted[cut], sorted[len(sorted)-1-cut]
	if low >= high {
		return sorted
	}
	from, _ := slices.BinarySearch(sorted, low-reach*(high-low))
	to, _ := slices.BinarySearch(sorted, high+reach*(high-low))
	return sorted[from:to]
}

// findCollapse looks for a component that often holds one crowded cell and
// little else. The data then only bound its variance, which pulls down the others'.
func (r *Result) findCollapse() {
	const often = 0.1
	c, draws := r.cells, r.draws(0, 1000)
	shares := make([]float64, len(c.centres))
	for _, d := range draws {
		last := -1
		for _, component := range byMean(d.components) {
			i := nearest(c.centres, component.Mean)
			held := component.Weight * float64(len(r.y)) / c.counts[i]
			if i != last && c.counts[i] > 1 && held > 0.25 && held < 1.5 &&
				math.Sqrt(component.Variance) < c.width/2 && math.Abs(component.Mean-c.centres[i]) < c.width/2 {
				shares[i] += 1 / float64(len(draws))
				last = i
			}
		}
	}
	if i := floats.MaxIdx(shares); floats.Sum(shares) > often {
		r.concerns = append(r.concerns, fmt.Sprintf("In %.0f%% of the draws a component has shrunk onto the %.0f values at %.6g, "+
			"and is narrower than the resolution of %.3g. If they are a code, a limit or a class of their own, fit without them; "+
			"otherwise set Spec.Resolution to the step to which the data were rounded.", 100*shares[i], c.counts[i], c.centres[i], c.width))
	}
}

// ungroup weights some draws from the likelihood of the cells to that of the
// values. The weights' mean corrects the evidence, and their spread shows
// whether the cells were fine enough.
func (r *Result) ungroup(values *observations) {
	const tolerable = 1 // as the standard deviation of the log weights
	draws, energies := r.draws(0, 200), r.Run.Energies()
	weights := make([]float64, len(draws))
	s := &State{Components: make([]Component, r.maxK)}
	for i, d := range draws {
		clear(s.Components)
		copy(s.Components, d.components)
		weights[i] = energies[d.index] - values.energy(s)
	}
	if stat.StdDev(weights, nil) > tolerable {
		r.concerns = append(r.concerns, fmt.Sprintf("Cells of width %.3g hide detail that bears on the fit: set Spec.Resolution to less.", r.cells.width))
	}
	largest := floats.Max(weights)
	for i, logWeight := range weights {
		weights[i] = math.Exp(logWeight - largest)
	}
	mean, sd := stat.MeanStdDev(weights, nil)
	r.evidence.Value += largest + math.Log(mean)
	r.evidence.StdErr = math.Hypot(r.evidence.StdErr, stat.StdErr(sd, float64(len(weights)))/mean)
}
