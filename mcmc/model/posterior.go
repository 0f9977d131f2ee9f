package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"modehop/mcmc"
)

// A Posterior is a run together with the model that it came from.
type Posterior[P any] struct {
	*Ensemble[P]
	run   *mcmc.Run
	modes func() []mcmc.Mode `keep:"-"` // the run's, found once
}

// Posterior joins the model to a run of it, which may have been kept or saved.
// It refuses a run of another likelihood or of other data, but cannot tell if a
// prior has changed, so long as that still allows the draws.
func (m Of[P]) Posterior(run *mcmc.Run) (*Posterior[P], error) {
	c, err := m.compile()
	if err != nil {
		return nil, err
	}
	if run == nil {
		return nil, errors.New("model: Posterior needs a run, not nil: check the error from Sample")
	}
	if run.Len() == 0 {
		return nil, errors.New("model: the run has no draws: its verdict says why")
	}
	e := &Ensemble[P]{model: c, rows: upTo(run.Len()), seed: run.Seed}
	variables := run.Names()
	for _, name := range c.names() {
		if !slices.Contains(variables, name) {
			return nil, fmt.Errorf("model: the run is of another model: it has %s, but no %s", listing(variables), name)
		}
		e.columns = append(e.columns, run.Draws(name))
	}
	if err := attempt(func() error { return e.checkAgainst(run.Energies()) }); err != nil {
		return nil, fmt.Errorf("model: %w", err)
	}
	return &Posterior[P]{e, run, sync.OnceValue(run.Modes)}, nil
}

// checkAgainst evaluates the model at a few draws, whose energies the run kept.
func (e *Ensemble[P]) checkAgainst(energies []float64) error {
	const checks = 5
	for k := range checks {
		row := k * (len(energies) - 1) / (checks - 1)
		x := e.vector(row)
		for i, param := range e.model.params {
			prior := priorOf(param, x[:i])
			if fixed, ok := prior.(mcmc.Fixed); ok && differ(float64(fixed), x[i]) {
				return fmt.Errorf("the run is of another model: it has %s at %g, which this one fixes at %g", param.Name, x[i], float64(fixed))
			}
			// A draw may have rounded to the very edge of the support, which is no mismatch.
			if math.IsInf(anyLogProb(prior, x[i]), -1) && differ(x[i], min(max(x[i], prior.Quantile(1e-12)), prior.Quantile(1-1e-12))) {
				return fmt.Errorf("the run is of another model: it has %s at %g, which this one's prior rules out", param.Name, x[i])
			}
		}
		if now := e.model.logLikelihood(x); differ(now, -energies[row]) {
			return fmt.Errorf("the run is of another model or of other data: at draw %d its log likelihood was %.10g, and this model's is %.10g; "+
				"sample again, with the run as Options.WarmStart if the change is small", row, -energies[row], now)
		}
	}
	return nil
}

// differ allows for the rounding of another machine.
func differ(a, b float64) bool { return !(math.Abs(a-b) <= 1e-7*max(1, math.Abs(b))) }

// Run returns the run that the draws came from.
func (p *Posterior[P]) Run() *mcmc.Run { return p.run }

// Prior returns draws from the model's prior, as [Of.Prior] does with the run's seed.
func (p *Posterior[P]) Prior() (*Ensemble[P], error) { return p.model.Prior(p.seed) }

// LogEvidence is the run's estimate of log Z.
func (p *Posterior[P]) LogEvidence() mcmc.Estimate { return p.run.LogEvidence() }

// Verdict is the run's verdict. It judges the sampling, and not the model.
func (p *Posterior[P]) Verdict() mcmc.Verdict { return p.run.Verdict() }

// Expect estimates the posterior mean of f.
func (p *Posterior[P]) Expect(f func(p P) float64) mcmc.Estimate {
	variables, places := p.run.Names(), []int(nil)
	for _, name := range p.model.names() {
		places = append(places, slices.Index(variables, name))
	}
	x := make([]float64, len(places))
	return p.run.Expect(func(row []float64) float64 {
		for i, place := range places {
			x[i] = row[place]
		}
		return f(p.model.value(x))
	})
}

// Probability estimates the posterior probability of an event.
func (p *Posterior[P]) Probability(event func(p P) bool) mcmc.Estimate {
	return p.Expect(func(draw P) float64 {
		if event(draw) {
			return 1
		}
		return 0
	})
}
