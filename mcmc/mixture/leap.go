package mixture

import (
	"context"
	"sync"
	"time"

	"modehop/internal/progress"
	"modehop/internal/shape"
	"modehop/mcmc"
)

// rehearse makes a short run, and adds to the sweep a move that proposes whole
// mixtures from an outline of that run's draws. The draws keep their labels, so
// the outline has only the modes that tempering found, as often as it found
// them. With more than three components a short run would find too few.
//
// It returns the evaluations spent, and takes them from the options' budgets.
func (w *sweep) rehearse(ctx context.Context, model mcmc.Model[*State], options *mcmc.Options) (int64, error) {
	const mostK, mostEvaluations, mostFitted, share = 3, 500_000, 2000, 5
	if w.minK < w.maxK || w.maxK == 1 || w.maxK > mostK || options.Scheme != nil || options.MaxTime < 0 ||
		options.MaxEvaluations != 0 && options.MaxEvaluations < share*mostEvaluations {
		return 0, nil
	}
	begin := time.Now()
	quiet, _ := progress.Claim(ctx)
	run, err := mcmc.Sample(quiet, model, mcmc.Options{Seed: ^options.Seed, Workers: options.Workers,
		MinRoundTrips: 100, MaxEvaluations: mostEvaluations, MaxTime: options.MaxTime / share})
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
	if o := newOutline(w.Posterior, draws, run.Energies()); o != nil {
		w.moves = mcmc.Cycle(w.moves, w.leap(o))
	}
	return run.Evaluations, nil
}

// leap makes independence proposals from an outline, at β = 1 only.
func (w *sweep) leap(o *outline) mcmc.Kernel[*State] {
	const tries = 4
	places := &sync.Pool{New: func() any { return o.newPlace() }}
	return mcmc.KernelFunc[*State](func(c *mcmc.Chain[*State]) {
		if c.Beta != 1 {
			return
		}
		s, place := c.State, places.Get().(*shape.Place)
		defer places.Put(place)
		o.coordinates(place.Z, s.Components)
		here := o.logOdds(place, s.Components)
		for range tries {
			s.remember()
			if o.draw(c.Rand, place, s.Components) {
				if there := o.logOdds(place, s.Components); w.decide(c, there-here) {
					here = there
					w.redrawScale(c) // the ratio had it integrated out
					continue
				}
			}
			s.undo()
		}
	})
}
