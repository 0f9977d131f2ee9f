package mixture

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/internal/digits"
)

// noticeableShare is the share of draws at MaxK that moves P(K) in its second digit.
const noticeableShare = 0.01

// review looks for what the data, rather than the sampler, have done to a fit.
func (r *Result) review() {
	sorted := r.data.sorted
	if inner := withoutOutliers(sorted); len(inner) < len(sorted) && r.Prior == RichardsonGreenPrior(sorted) {
		low, high := r.data.inUnits(inner[0]), r.data.inUnits(inner[len(inner)-1])
		r.notef("Most values lie from %s to %s, but outliers stretch the range to %.6g. The prior stretches with it, and then favours "+
			"fewer components. Fit again without them, or take logarithms.", digits.BySpread(low, high-low), digits.BySpread(high, high-low),
			r.data.inUnits(sorted[len(sorted)-1])-r.data.inUnits(sorted[0]))
	}
	if r.Run.Len() == 0 {
		return
	}
	if share := float64(r.visits()[r.maxK]) / float64(r.Run.Len()); r.minK < r.maxK && share > noticeableShare {
		r.notef("K is at its limit of %d in %.0f%% of the draws, so the answer depends on Spec.MaxK.", r.maxK, 100*share)
	}
	if r.data.cells != nil && r.data.errorVariances == nil {
		r.findCollapse()
	}
	if r.data.unbinned != nil {
		r.correctForBinning()
	}
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Result) concernf(format string, args ...any) {
	r.concerns = append(r.concerns, fmt.Sprintf(format, args...))
}

// withoutOutliers is sorted data without the values that lie far outside the rest.
func withoutOutliers(sorted []float64) []float64 {
	const fence = 5 // in ranges of the middle 80%
	cut := (len(sorted) + 5) / 10
	low, high := sorted[cut], sorted[len(sorted)-1-cut]
	if low >= high {
		return sorted
	}
	from, _ := slices.BinarySearch(sorted, low-fence*(high-low))
	to, _ := slices.BinarySearch(sorted, high+fence*(high-low))
	return sorted[from:to]
}

// findCollapse looks for a component that often holds one crowded cell and
// little else. The data then only bound its variance, which pulls down the others'.
func (r *Result) findCollapse() {
	const often, enoughDraws = 0.1, 1000    // so the share is known to 0.01
	const leastRatio, mostRatio = 0.25, 1.5 // the component's weight, over the cell's
	c, draws := r.data.cells, r.draws(0, enoughDraws)
	shares := make([]float64, len(c.centres))
	for _, d := range draws {
		last := -1
		for _, component := range byMean(d.components) {
			if component.Mean = r.data.inUnits(component.Mean); r.data.log {
				component.Variance *= component.Mean * component.Mean
			}
			i := nearest(c.centres, component.Mean)
			ratio := component.Weight * float64(len(r.data.y)) / c.counts[i]
			if i != last && c.counts[i] > 1 && ratio > leastRatio && ratio < mostRatio &&
				math.Sqrt(component.Variance) < c.width/2 && math.Abs(component.Mean-c.centres[i]) < c.width/2 {
				shares[i] += 1 / float64(len(draws))
				last = i
			}
		}
	}
	if i := floats.MaxIdx(shares); floats.Sum(shares) > often {
		r.concernf("In %.0f%% of the draws a component has shrunk onto the %.0f values at %s, "+
			"and is narrower than the resolution of %.3g. If they are a code, a limit or a class of their own, fit without them; "+
			"otherwise set Spec.Resolution to the step to which the data were rounded.", 100*shares[i], c.counts[i], digits.BySpread(c.centres[i], c.width), c.width)
	}
}

// correctForBinning weights some draws from the likelihood of the cells to that of the
// values. The weights' mean corrects the evidence, and their spread shows
// whether the cells were fine enough.
func (r *Result) correctForBinning() {
	const tolerable = 1     // as the standard deviation of the log weights
	const enoughDraws = 200 // each costs a likelihood of all the values
	draws, energies := r.draws(0, enoughDraws), r.Run.Energies()
	weights := make([]float64, len(draws))
	s := &State{Components: make([]Component, r.maxK)}
	for i, d := range draws {
		clear(s.Components)
		copy(s.Components, d.components)
		weights[i] = energies[d.index] - r.data.unbinned.energy(s)
	}
	if stat.StdDev(weights, nil) > tolerable {
		r.concernf("Cells of width %.3g hide detail that bears on the fit: set Spec.Resolution to less.", r.data.cells.width)
	}
	largest := floats.Max(weights)
	for i, logWeight := range weights {
		weights[i] = math.Exp(logWeight - largest)
	}
	mean, sd := stat.MeanStdDev(weights, nil)
	r.evidence.Value += largest + math.Log(mean)
	r.evidence.StdErr = math.Hypot(r.evidence.StdErr, stat.StdErr(sd, float64(len(weights)))/mean)
}
