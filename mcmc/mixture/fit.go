package mixture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"modehop/mcmc"
)

const (
	defaultBudget = 60_000_000 // evaluations: several times what most fits need, and a minute or two
	defaultMaxK   = 30         // as in Richardson and Green (1997)
	greatestK     = 100        // a run keeps three numbers for each component, at every draw
)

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
	// stands for an interval of that width. Default: found from the ties and the
	// round numbers in the data, and none if they have no ties. Many thousands of
	// values are counted in fine cells. [Result.Notes] reports either.
	Resolution float64
	// Log fits the components to the natural logarithms of the values, which suits
	// positive data that are skewed to the right. The Prior and the groups are on that
	// scale. Resolution, the density and the evidence stay in the values' own units.
	Log bool
	// DegreesOfFreedom, from 1 to 30, makes the components Student-t, which suits
	// groups with heavy tails or outliers; 4 is a usual choice. A component's variance
	// is then its squared scale. Default: the components are normal.
	DegreesOfFreedom int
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

// Fit samples the posterior of a mixture for the values y, with nothing to tune.
// The options are those of [mcmc.Sample], whose self-tuning parallel tempering
// it runs, except that the budget defaults to 60 million evaluations. Read the
// result's [Result.Verdict] before its numbers.
//
// Fit looks for heaps of equal values and for rounding, and afterwards for one
// skewed or heavy-tailed group posing as several. The verdict and
// [Result.Notes] say what it found.
//
// If ctx is cancelled, Fit returns the result so far together with the error,
// and its Run serves as [mcmc.Options.Resume].
func Fit(ctx context.Context, y []float64, spec Spec, options mcmc.Options) (*Result, error) {
	return FitMeasurements(ctx, Measurements{Values: y}, spec, options)
}

// FitMeasurements is [Fit] for values that have known errors, or of which some are only limits.
func FitMeasurements(ctx context.Context, m Measurements, spec Spec, options mcmc.Options) (*Result, error) {
	if err := cmp.Or(spec.check(), m.check(spec)); err != nil {
		return nil, err
	}
	data, err := newDataset(m, spec, true)
	if err != nil {
		return nil, err
	}
	result, err := data.fit(ctx, spec, options)
	if result != nil || !data.inferred || options.Resume == nil && options.Checkpoint == "" {
		return result, err
	}
	// A run saved in format 1 took heaps and round numbers literally, and can go on only in that way.
	if literal, failure := newDataset(m, spec, false); failure == nil {
		literal.concerns = []string{"The data have heaps or rounding that the resumed run did not allow for: fit again from the start."}
		if result, failure := literal.fit(ctx, spec, options); result != nil {
			return result, failure
		}
	}
	return nil, err
}

func (d *dataset) fit(ctx context.Context, spec Spec, options mcmc.Options) (*Result, error) {
	if spec.Prior == (Prior{}) {
		spec.Prior = RichardsonGreenPrior(d.sorted)
	}
	minK, maxK := spec.limits()
	p, err := New(d.sorted, spec.Prior, minK, maxK)
	if err != nil {
		return nil, err
	}
	p.data = d.seen
	if options.Iterations == 0 {
		options.MaxEvaluations = cmp.Or(options.MaxEvaluations, defaultBudget)
	}
	kernel := newSweep(p, d.sorted)
	kernel.errorVariances = d.errorVariances
	model := p.fitModel(kernel, d)
	pilotEvaluations, err := kernel.addIndependenceMove(ctx, model, &options)
	if err != nil {
		return nil, err
	}
	run, err := mcmc.Sample(ctx, model, options)
	if run == nil {
		return nil, err
	}
	run.Evaluations += pilotEvaluations
	r := &Result{Run: run, Prior: spec.Prior, Notes: d.notes, data: d, minK: minK, maxK: maxK, concerns: d.concerns, evidence: run.LogEvidence()}
	if err == nil {
		r.refineEvidence(ctx, p)
		r.reviewShape(ctx)
		err = ctx.Err()
	}
	r.review()
	return r, err
}

func (s Spec) check() error {
	switch {
	case s.K < 0 || s.K > greatestK:
		return fmt.Errorf("mixture: Spec.K is %d: make it from 1 to %d, or 0 if it is unknown", s.K, greatestK)
	case s.MaxK < 0 || s.MaxK > greatestK:
		return fmt.Errorf("mixture: Spec.MaxK is %d: make it from 1 to %d, or 0 for the default", s.MaxK, greatestK)
	case s.K > 0 && s.MaxK > 0:
		return errors.New("mixture: Spec has both K and MaxK: set K to fix the number of components, or MaxK to bound it")
	case s.DegreesOfFreedom < 0 || s.DegreesOfFreedom > maxDegreesOfFreedom:
		return fmt.Errorf("mixture: Spec.DegreesOfFreedom is %d: make it from 1 to %d, or 0 for normal components", s.DegreesOfFreedom, maxDegreesOfFreedom)
	}
	return nil
}

func (s Spec) limits() (minK, maxK int) {
	if s.K > 0 {
		return s.K, s.K
	}
	return 1, cmp.Or(s.MaxK, defaultMaxK)
}

// fitModel is judged by variables that do not depend on the labels: K, or else
// the means in order, and the density at some of the data's quantiles. The
// labelled components follow, as auxiliary variables.
func (p *Posterior) fitModel(kernel mcmc.Kernel[*State], d *dataset) mcmc.Model[*State] {
	model := p.Model(kernel)
	model.Names = []string{"K"}
	if p.minK == p.maxK {
		model.Names = numbered(p.maxK, "ordered")
	}
	first := len(model.Names)
	var probes []float64
	for _, percent := range []int{10, 50, 90} {
		probes = append(probes, d.sorted[percent*len(d.sorted)/100])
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
			out[first+i] = d.typicalDensity(s, y)
		}
		recordComponents(s, out[labelled:])
	}
	return model
}
