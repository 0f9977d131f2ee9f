package mixture

import (
	"context"
	"sync"
	"time"

	"modehop/internal/progress"
	"modehop/mcmc"
	"modehop/mcmc/internal/proposal"
)

// addIndependenceMove makes a pilot run, and adds to the sweep a move that proposes whole
// mixtures from a reference of that run's draws. The draws keep their labels, so
// the reference has only the modes that tempering found, as often as it found
// them. With more than three components a short run would find too few.
//
// It returns the evaluations spent, and takes them from the options' budgets.
func (w *sweep) addIndependenceMove(ctx context.Context, model mcmc.Model[*State], options *mcmc.Options) (int64, error) {
	const (
		mostK           = 3
		mostEvaluations = 500_000 // enough for pilotRoundTrips on most data
		pilotRoundTrips = 100     // so that each of six orderings is reached many times
		mostFitted      = 2000    // draws; more would only slow the fit
		share           = 5       // the pilot takes at most a fifth of a budget
	)
	if w.minK < w.maxK || w.maxK == 1 || w.maxK > mostK || options.Scheme != nil || options.MaxTime < 0 ||
		options.MaxEvaluations != 0 && options.MaxEvaluations < share*mostEvaluations {
		return 0, nil
	}
	begin := time.Now()
	quiet, _ := progress.Claim(ctx)
	run, err := mcmc.Sample(quiet, model, mcmc.Options{Seed: ^options.Seed, Workers: options.Workers,
		MinRoundTrips: pilotRoundTrips, MaxEvaluations: mostEvaluations, MaxTime: options.MaxTime / share})
	if err != nil {
		if ctx.Err() != nil { // the main run says so, and has a result to return
			err = nil
		}
		return 0, err
	}
	if options.MaxEvaluations > 0 {
		options.MaxEvaluations -= run.Evaluations
	}
	if options.MaxTime > 0 {
		options.MaxTime = max(1, options.MaxTime-time.Since(begin))
	}
	draws := (&Result{Run: run, minK: w.minK, maxK: w.maxK}).draws(0, mostFitted)
	if q := newReference(w.Posterior, draws, run.Energies()); q != nil {
		w.moves = mcmc.Cycle(w.moves, w.independenceMove(q))
	}
	return run.Evaluations, nil
}

// independenceMove makes independence proposals from a reference, at β = 1 only.
func (w *sweep) independenceMove(q *reference) mcmc.Kernel[*State] {
	const tries = 4 // a good part of them are accepted, so the next draw is nearly independent
	positions := &sync.Pool{New: func() any { return q.newPosition() }}
	return mcmc.KernelFunc[*State](func(c *mcmc.Chain[*State]) {
		if c.Beta != 1 {
			return
		}
		s, position := c.State, positions.Get().(*proposal.Position)
		defer positions.Put(position)
		q.coordinates(position.Z, s.Components)
		here := q.logWeight(position, s.Components)
		for range tries {
			s.remember()
			if q.draw(c.Rand, position, s.Components) {
				if there := q.logWeight(position, s.Components); w.decide(c, there-here) {
					here = there
					w.redrawScale(c) // the ratio had it integrated out
					continue
				}
			}
			s.undo()
		}
	})
}
