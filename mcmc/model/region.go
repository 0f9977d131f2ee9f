package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"modehop/internal/digits"
	"modehop/internal/seam"
	"modehop/mcmc"
	"modehop/mcmc/diag"
	"modehop/mcmc/model/internal/hdi"
)

// An Interval is one piece of a [Region].
type Interval struct {
	Lower, Upper float64
	// Mass is the share of the draws that lie in it.
	Mass float64
}

// A Region is one or more intervals, in rising order.
type Region []Interval

// HDI returns the highest-density region of a variable of any run: the shortest
// set of intervals that holds the given share of the draws, such as 0.95. It has
// several pieces only where the draws show a valley that chance would not explain.
//
// For a discrete variable it may hold more than was asked.
// A piece that crosses the seam of a periodic variable ends beyond it.
func HDI(run *mcmc.Run, name string, mass float64) (Region, error) {
	switch {
	case run == nil:
		return nil, errors.New("model: HDI needs a run, not nil: check the error from Sample")
	case !(mass > 0 && mass < 1):
		return nil, fmt.Errorf("model: HDI needs a mass between 0 and 1, such as 0.95, not %v", mass)
	case !slices.Contains(run.Names(), name):
		return nil, fmt.Errorf("model: the run has no variable %q: it has %s", name, listing(run.Names()))
	}
	x := run.Draws(name)
	if len(x) == 0 || slices.ContainsFunc(x, func(v float64) bool { return !finite(v) }) {
		return nil, fmt.Errorf("model: HDI needs draws that are all finite, and those of %s are not: see the run's verdict", name)
	}
	low, high, periodic := run.Period(name)
	if periodic {
		start := seam.Cut(x, low, high)
		for t := range x {
			x[t] = seam.From(start, high-low, x[t])
		}
	}
	var region Region
	for _, piece := range pieces(x, mass) {
		if periodic && piece.Lower >= high {
			piece.Lower, piece.Upper = piece.Lower-(high-low), piece.Upper-(high-low)
		}
		region = append(region, Interval(piece))
	}
	slices.SortFunc(region, func(a, b Interval) int { return cmp.Compare(a.Lower, b.Lower) })
	return region, nil
}

func pieces(x []float64, mass float64) []hdi.Piece {
	sorted := slices.Sorted(slices.Values(x))
	distinct := len(slices.Compact(slices.Clone(sorted)))
	whole := !slices.ContainsFunc(x, func(v float64) bool { return v != math.Round(v) })
	// Values that recur this often are the only ones possible. Many whole numbers
	// are not taken one by one, since their order by frequency is partly noise.
	const drawsEach = 50
	if distinct == 1 || whole && distinct <= 12 || !whole && distinct <= len(x)/drawsEach {
		return hdi.Discrete(x, mass)
	}
	if whole {
		return hdi.Whole(sorted, localESS(x, sorted), mass)
	}
	return hdi.Continuous(sorted, localESS(x, sorted), mass)
}

// localESS is the effective sample size for the density near a point. A chain
// that is slow to change mode has a much lower ESS for the mean, but that says
// nothing against the valley between the modes.
func localESS(x, sorted []float64) float64 {
	const bins = 20
	var sizes []float64
	inside := make([]float64, len(x))
	for k := range bins {
		low, high := sorted[k*len(x)/bins], sorted[max((k+1)*len(x)/bins-1, 0)]
		for t, v := range x {
			if inside[t] = 0; v >= low && v <= high {
				inside[t] = 1
			}
		}
		if ess, err := diag.MeanESS(inside); err == nil {
			sizes = append(sizes, ess)
		}
	}
	if sizes == nil {
		return float64(len(x))
	}
	return diag.Quantile(sizes, 0.5)
}

// String lists the intervals, each with its mass.
func (r Region) String() string {
	var texts []string
	for _, piece := range r {
		ends := digits.Quantiles(piece.Lower, piece.Upper)
		texts = append(texts, fmt.Sprintf("%s (%.3g%%)", strings.Join(slices.Compact(ends), " to "), 100*piece.Mass))
	}
	return strings.Join(texts, ", ")
}
