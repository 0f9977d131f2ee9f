package mcmc

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"modehop/internal/progress"
	"modehop/mcmc/internal/cluster"
)

// Sample draws from a target. With zero Options it searches for modes, runs non-reversible parallel
// tempering from the prior to the posterior, tunes it, and stops when the draws
// are enough or the budget is spent. Read the run's [Run.Verdict] before its draws.
//
// If ctx is cancelled or the model fails, Sample returns the run so far together
// with the error, and [Options.Resume] can go on from it. The run is nil only if
// the target, the options or the checkpoint were refused.
func Sample(ctx context.Context, target Target, options Options) (*Run, error) {
	d, err := newDriver(ctx, target, options)
	if err != nil {
		return nil, err
	}
	defer d.pool.Close()
	if err := guard(d.open); err != nil {
		return nil, err
	}
	_, report := progress.Claim(ctx)
	d.startForecast(report)
	defer d.progress.end()
	defer d.watch()()
	return d.conclude(guard(d.run))
}

// A driver steps a sampler until it is time to stop.
type driver struct {
	*engine
	sampler  sampler
	ctx      context.Context
	progress forecaster
	interim  interimSaver
	raised   atomic.Uint32
	checks   modelChecks

	stop                         Stop
	last                         *snapshot // nil before the first step
	nextSnapshot, nextCheckpoint time.Time
	ess                          float64 // at the last check, for the progress bar
	trips                        float64
	exploring                    bool
}

func newDriver(ctx context.Context, target Target, options Options) (*driver, error) {
	if target == nil {
		return nil, errors.New("mcmc: there is nothing to sample: pass a Problem or a Model")
	}
	sys, err := target.system()
	if err != nil {
		return nil, err
	}
	if options.Workers == 0 && insideReplicate(ctx) {
		options.Workers = 1
	}
	schemeGiven := options.Scheme != nil
	if options, err = options.withDefaults(len(sys.traits().names)); err != nil {
		return nil, err
	}
	d := &driver{engine: newEngine(sys, options, cluster.From(ctx)), ctx: ctx}
	d.schemeGiven = schemeGiven
	d.sampler, err = options.Scheme.sampler(d.engine)
	if _, ok := d.sampler.(distributor); err == nil && d.group != nil && !ok {
		err = errors.New("mcmc: only ParallelTempering runs on a cluster: choose it, or use one process")
	}
	if err != nil {
		d.pool.Close()
		return nil, err
	}
	return d, nil
}

// run is the main loop. With the default scheme it is algorithm 4 of Syed,
// Bouchard-Côté, Deligiannidis and Doucet (2022), and then the draws that count.
func (d *driver) run() {
	if d.last == nil {
		d.sampler.start()
		check(d.checkGuesses())
		d.checkpoint(wantSnapshot | wantCheckpoint) // a bad path or state type should fail now, not in an hour
	} else {
		d.renewJournal()
	}
	for d.stop = d.finished(); d.stop == ""; d.stop = d.finished() {
		requests := d.runRound()
		if d.stop = requests.stop(); d.stop != "" {
			break
		}
		d.adapt()
		d.reportProgress(requests)
		d.checkpoint(requests)
	}
	d.takeSnapshot()
}

// runRound steps until a round of tuning ends, convergence is due to be checked
// or a limit is reached; or until the clock or the caller has a request.
func (d *driver) runRound() (requests flags) {
	rounds, adapts := d.sampler.(adapter)
	for {
		if d.raised.Load() != 0 || d.group != nil {
			if requests = d.poll(); requests != 0 {
				return requests
			}
		}
		d.sampler.step()
		if adapts && rounds.roundEnded() || d.completed() || d.checkDue() || d.outOfBudget() {
			return 0
		}
	}
}

func (d *driver) adapt() {
	if rounds, ok := d.sampler.(adapter); ok && rounds.roundEnded() {
		rounds.adapt()
	}
}

func (d *driver) checkpoint(requests flags) {
	if requests&wantSnapshot != 0 {
		d.takeSnapshot()
	}
	if requests&wantCheckpoint != 0 {
		d.writeCheckpoint()
	}
}

// conclude builds the result, from the last snapshot if a step was left unfinished.
func (d *driver) conclude(err error) (*Run, error) {
	if err != nil {
		d.stop = Failed
		if errors.Is(err, errAborted) {
			d.stop, err = Interrupted, nil
			if d.ctx.Err() == nil && d.options.MaxTime > 0 {
				d.stop = OutOfTime
			}
		}
		err = errors.Join(err, guard(func() { d.restore(d.last) }))
	}
	if d.stop == Interrupted {
		cause := orDefault(d.ctx.Err(), context.Canceled) // it may be another rank that was cancelled
		err = joinNew(cause, err)
	}
	err = joinNew(err, guard(d.checkModel))
	var run *Run
	if failure := guard(func() { run = d.resumableResult() }); failure != nil {
		return nil, errors.Join(err, failure)
	}
	if d.options.Checkpoint != "" && d.owns(0) && d.last != nil {
		if run.detail.NoResume != "" {
			return run, joinNew(err, errors.New(run.detail.NoResume))
		}
		err = joinNew(err, d.save(run, true))
	}
	return run, err
}

// result is the run as it stands, sharing the engine's draws.
func (d *driver) result() *Run {
	run := &Run{Seed: d.options.Seed, Stop: d.stop, Iterations: d.iterations(), Evaluations: d.evaluations()}
	run.detail = detail{Names: d.model.names, Auxiliary: d.model.auxiliary, Traces: frozen(d.traces), NoEvidence: noReference, Model: d.modelRecord()}
	d.sampler.finish(run)
	return run
}
