package mcmc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"modehop/mcmc/diag"
	"modehop/mcmc/internal/audit"
	"modehop/mcmc/internal/saved"
)

// comparedStates is the number of replicas, and of kept draws, that a resume evaluates again.
const comparedStates = 24

// adoptScale makes the states mean what they did in an earlier run.
func (d *driver) adoptScale(earlier saved.Model) error {
	if !earlier.Reparametrised && d.asWritten() != d.system {
		d.system = d.asWritten()
		d.model = d.traits()
	}
	d.common().literal = earlier.Literal || !earlier.Recorded
	s := d.model.space
	if s == nil || s.origin == nil {
		if earlier.Reparametrised {
			return errors.New("it was a Problem, and is now a Model")
		}
		return nil
	}
	if !earlier.Recorded {
		if name := s.origin.prior.Misjudged(); name != "" {
			return fmt.Errorf("an earlier modehop took the prior of %q to be of one kind for all values of its parents, "+
				"so the draws are wrong", name)
		}
	} else if earlier.Priors.Params != nil {
		if change := s.origin.prior.Changed(earlier.Priors); change != "" {
			return errors.New(change)
		}
	}
	return nil
}

// compareModel says how the model differs from that of an earlier run, if it does,
// and otherwise takes over what that run knew of it. Every rank calls it. If the
// context is cancelled while it takes long, it gives up with the context's error.
func (d *driver) compareModel(earlier *Run, replicas []replica) error {
	const grace = 300 * time.Millisecond
	aborted, compared := &d.common().aborted, make(chan struct{})
	defer close(compared)
	defer context.AfterFunc(d.ctx, func() {
		select {
		case <-time.After(grace):
			aborted.Store(true)
		case <-compared:
		}
	})()
	err := d.firstChange(earlier, replicas)
	if err != nil && aborted.Load() {
		check(d.ctx.Err())
	}
	return err
}

func (d *driver) firstChange(earlier *Run, replicas []replica) error {
	const changed = "the %s at %.300s was %v, and is now %v"
	likelihood := func(r recheck) error {
		what, was, _ := d.likelihoodTerms(r.was)
		_, is, _ := d.likelihoodTerms(r.is)
		return fmt.Errorf(changed+", so the likelihood or its data have changed, or it is not repeatable", what, r.at(), was, is)
	}
	replicas = slices.DeleteFunc(slices.Clone(replicas), func(w replica) bool { return w.base().Evaluations == 0 })
	replicas = replicas[:min(len(replicas), comparedStates)]
	for k, now := range d.evaluateAll(len(replicas), 2, func(k int, out []float64) { out[0], out[1] = d.reevaluate(replicas[k]) }) {
		switch w := replicas[k]; {
		case math.IsNaN(now[0]):
			return fmt.Errorf("the model now fails at %.300s: %w", w.describeState(),
				orDefault(guard(func() { d.reevaluate(w) }), errors.New("it returns NaN")))
		case !audit.Same(w.logPrior(), now[0]):
			return fmt.Errorf(changed, "log prior", w.describeState(), w.logPrior(), now[0])
		case !audit.Same(w.energy(), now[1]):
			return likelihood(recheck{w.energy(), now[1], w.describeState})
		}
	}
	record, draws := earlier.detail.Model, d.drawsOf(earlier.detail.Traces)
	for k, now := range d.evaluateWitnesses(record.Witnesses) {
		was := record.Witnesses[k]
		at := func() string { return describeValues(d.model.names, was.Values) }
		if was.Values == nil {
			at = func() string { return "one of the model's draws from its prior" }
		}
		switch i := firstDifference(was.Variables, now.Variables); {
		case !audit.Same(was.LogPrior, now.LogPrior):
			return fmt.Errorf(changed, "log prior", at(), was.LogPrior, now.LogPrior)
		case i >= 0 && !math.IsInf(max(was.Energy, now.Energy), 1):
			return fmt.Errorf(changed+", so Draw or Record has changed", "variable "+d.model.names[i], at(), was.Variables[i], now.Variables[i])
		case !audit.Same(was.Energy, now.Energy):
			return likelihood(recheck{was.Energy, now.Energy, at})
		}
	}
	if err := d.checkSupport(draws); err != nil {
		return err
	}
	for _, r := range d.recheckDraws(draws, comparedStates) {
		// A user's kernel may keep the energy by sums whose rounding adds up.
		if r.difference() > 0.01 || r.difference() > 0 && !d.audited() {
			return likelihood(r)
		}
	}
	if len(record.Witnesses) == 0 {
		if err := d.checkNotCutOff(draws); err != nil {
			return err
		}
	}
	d.checks = modelChecks{Model: record, witnessed: len(draws.Energy) + 1}
	if len(record.Witnesses) == 0 {
		d.checks.witnessed = 0
	}
	return nil
}

// checkSupport fails if the prior now excludes one of the outermost draws.
func (d *driver) checkSupport(draws audit.Draws) error {
	for _, t := range draws.Extremes() {
		if values := draws.At(t); !math.IsInf(draws.Energy[t], 1) && d.excludes(values) {
			return fmt.Errorf("the prior now excludes the draw %.300s", describeValues(d.model.names, values))
		}
	}
	return nil
}

// checkNotCutOff is for a run with no witnesses, such as one in format 1.
func (d *driver) checkNotCutOff(draws audit.Draws) error {
	independent := float64(len(draws.Energy))
	for _, column := range draws.Values {
		if ess, err := diag.MeanESS(column); err == nil {
			independent = min(independent, ess)
		} else if !errors.Is(err, diag.ErrConstant) {
			return nil // too few draws, or stuck ones, say nothing of their range
		}
	}
	variable, at, found := draws.CutOff(int(independent), func(points [][]float64) []float64 {
		return slices.Concat(d.evaluateAll(len(points), 1, func(k int, out []float64) {
			logPrior, energy := d.witness(saved.Witness{Values: points[k]}, nil)
			out[0] = logPrior - energy
		})...)
	})
	if found {
		return fmt.Errorf("its draws of %s stop at %v, and the posterior now goes on beyond that", d.model.names[variable], at)
	}
	return nil
}
