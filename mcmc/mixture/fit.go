package mixture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

const defaultBudget = 60_000_000

// A Spec says which mixture to fit. The zero value is a good choice.
type Spec struct {
	// K is the number of components. Default: unknown, and equally likely a
	// priori to be anything from 1 to MaxK.
	K int
	// MaxK bounds an unknown K. Default: 30.
	MaxK int
	// Prior defaults to the [RichardsonGreenPrior] of the data.
	Prior Prior
	// Resolution is the step to which the data were rounded. Each value then
	// stands for an interval of that width. Default: the least gap between two
	// values if any are tied, and otherwise none; and many thousands of values
	// are counted in fine cells, which [Result.Notes] reports.
	Resolution float64
}

// RichardsonGreenPrior returns the prior of Richardson and Green (1997) for data
// of range R: uniform weights, means normal about the middle of the range with
// standard deviation R, and variances InverseGamma(2, b), where b is
// Gamma(0.2, 10/R²). It changes with the data's units, so that results do not.
func RichardsonGreenPrior(y []float64) Prior {
	least, most := math.Inf(1), math.Inf(-1)
	for _, v := range y {
		least, most = min(least, v), max(most, v)
	}
	span := most - least
	return Prior{Concentration: 1, MeanCentre: least + span/2, MeanVariance: span * span,
		VarianceShape: 2, ScaleShape: 0.2, ScaleRate: 10 / (span * span)}
}

// Fit samples the posterior of a normal mixture for the values y, with nothing
// to tune. The options are those of [mcmc.Sample], whose self-tuning parallel
// tempering it runs, except that the budget defaults to 60 million evaluations.
// Read the result's [Result.Verdict] before its numbers.
//
// If ctx is cancelled, Fit returns the result so far together with the error,
// and its Run serves as [mcmc.Options.Resume].
func Fit(ctx context.Context, y []float64, spec Spec, options mcmc.Options) (*Result, error) {
	minK, maxK, err := spec.limits()
	if err != nil {
		return nil, err
	}
	sorted, err := checked(y)
	if err != nil {
		return nil, err
	}
	if spec.Prior == (Prior{}) {
		spec.Prior = RichardsonGreenPrior(y)
	}
	p, err := New(y, spec.Prior, minK, maxK)
	if err != nil {
		return nil, err
	}
	var ungrouped *observations
	if p.data, ungrouped, err = observe(sorted, spec.Resolution); err != nil {
		return nil, err
	}
	if options.Iterations == 0 {
		options.MaxEvaluations = cmp.Or(options.MaxEvaluations, defaultBudget)
	}
	kernel := newSweep(p, sorted)
	model := p.fitModel(kernel, sorted)
	rehearsed, err := kernel.rehearse(ctx, model, &options)
	if err != nil {
		return nil, err
	}
	run, err := mcmc.Sample(ctx, model, options)
	if run == nil {
		return nil, err
	}
	run.Evaluations += rehearsed
	r := &Result{Run: run, Prior: spec.Prior, y: slices.Clone(y), cells: p.data.cells, minK: minK, maxK: maxK, evidence: run.LogEvidence()}
	if err == nil {
		r.refineEvidence(ctx, p)
		err = ctx.Err()
	}
	r.review(sorted, ungrouped)
	return r, err
}

func (s Spec) limits() (minK, maxK int, err error) {
	const mostK = 100 // a run keeps three numbers for each, at every draw
	switch {
	case s.K < 0 || s.K > mostK:
		return 0, 0, fmt.Errorf("mixture: Spec.K is %d: make it from 1 to %d, or 0 if it is unknown", s.K, mostK)
	case s.MaxK < 0 || s.MaxK > mostK:
		return 0, 0, fmt.Errorf("mixture: Spec.MaxK is %d: make it from 1 to %d, or 0 for the default", s.MaxK, mostK)
	case s.K > 0 && s.MaxK > 0:
		return 0, 0, errors.New("mixture: Spec has both K and MaxK: set K to fix the number of components, or MaxK to bound it")
	case s.K > 0:
		return s.K, s.K, nil
	}
	return 1, cmp.Or(s.MaxK, 30), nil
}

// checked returns y in order, if a mixture can be fitted to it.
func checked(y []float64) ([]float64, error) {
	if err := checkFinite(y); err != nil {
		return nil, err
	}
	sorted := slices.Sorted(slices.Values(y))
	least, most := sorted[0], sorted[len(y)-1]
	distinct := tally(sorted).centres
	if len(distinct) == 1 {
		return nil, fmt.Errorf("mixture: the only value in the data is %v: a mixture needs at least two different values", least)
	}
	if span := most - least; !(span > 1e-100 && span < 1e100) {
		return nil, fmt.Errorf("mixture: the data run from %v to %v, too large or small a range to square: "+
			"remove any value that stands for a missing one, or change the units", least, most)
	}
	if middle := distinct[len(distinct)*3/4] - distinct[len(distinct)/4]; most-least > 1e12*middle {
		return nil, fmt.Errorf("mixture: the data run from %v to %v, over 10¹² times the range of their middle half: "+
			"remove any value that stands for a missing one, or take logarithms", least, most)
	}
	return sorted, nil
}

// observe returns the data as the sampler sees them and, if it has grouped
// them for speed, as they are.
func observe(sorted []float64, resolution float64) (seen, ungrouped *observations, err error) {
	n, distinct := len(sorted), tally(sorted)
	if resolution != 0 {
		span := sorted[n-1] - sorted[0]
		if !(resolution >= 1e-15*span && resolution < 1.5*span) {
			return nil, nil, fmt.Errorf("mixture: Spec.Resolution is %v, for data with a range of %v: "+
				"make it the step to which they were rounded, or 0 for the default", resolution, span)
		}
		if resolution > distinct.width {
			distinct = distinct.regroup(distinct.centres[floats.MaxIdx(distinct.counts)], resolution)
		}
		distinct.width = resolution
		return distinct.observations(), nil, nil
	}
	seen = newObservations(sorted)
	if len(distinct.centres) < n {
		seen = distinct.observations()
	}
	if grouped := distinct.coarsened(n); grouped != nil {
		return grouped.observations(), seen, nil
	}
	return seen, nil, nil
}

// fitModel is judged by variables that do not depend on the labels: K, or else
// the means in order, and the density at some of the data's quantiles. The
// labelled components follow, as auxiliary variables.
func (p *Posterior) fitModel(kernel mcmc.Kernel[*State], sorted []float64) mcmc.Model[*State] {
	model := p.Model(kernel)
	model.Names = []string{"K"}
	if p.minK == p.maxK {
		model.Names = numbered(p.maxK, "ordered")
	}
	first := len(model.Names)
	var probes []float64
	for _, percent := range []int{10, 50, 90} {
		probes = append(probes, sorted[percent*len(sorted)/100])
		model.Names = append(model.Names, fmt.Sprint("density", percent))
	}
	labelled := len(model.Names)
	model.Names, model.Auxiliary = append(model.Names, numbered(p.maxK, "w", "mu", "var")...), 3*p.maxK
	model.Record = func(s *State, out []float64) {
		if p.minK < p.maxK {
			out[0] = float64(s.K())
		} else {
			for k, c := range s.Components {
				out[k] = c.Mean
			}
			slices.Sort(out[:first])
		}
		for i, y := range probes {
			out[first+i] = s.Density(y)
		}
		recordComponents(s, out[labelled:])
	}
	return model
}
