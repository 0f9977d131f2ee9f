package mcmc

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"modehop/internal/cluster"
	"modehop/internal/progress"
)

// Sample draws from a target. With zero Options it runs non-reversible parallel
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
	_, d.report = progress.Claim(ctx)
	if err := guard(d.open); err != nil {
		return nil, err
	}
	defer d.report("sampling", 1)
	defer d.watch()()
	return d.conclude(guard(d.run))
}

// flags are requests to the driver's loop.
type flags uint32

const (
	tick flags = 1 << iota
	cancelled
	timeUp
	wantSnapshot
	wantCheckpoint
)

// A driver steps a sampler until it is time to stop.
type driver struct {
	*engine
	sampler sampler
	ctx     context.Context
	report  progress.Func
	raised  atomic.Uint32

	stop                         Stop
	last                         *snapshot // nil before the first step
	nextSnapshot, nextCheckpoint time.Time
	ess                          float64 // at the last check, for the progress bar
	trips                        float64
	shown                        float64
	searching                    bool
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
	if options, err = options.withDefaults(len(sys.traits().names)); err != nil {
		return nil, err
	}
	d := &driver{engine: newEngine(sys, options, cluster.From(ctx)), ctx: ctx}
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

// watch turns time and cancellation into flags, so that the loop reads one word
// for each step. It returns the function that ends the watch.
func (d *driver) watch() func() {
	// A step that outlasts this is abandoned for the last snapshot.
	const grace = 300 * time.Millisecond
	finished := make(chan struct{})
	var deadline <-chan time.Time
	if d.options.MaxTime > 0 {
		deadline = time.After(d.options.MaxTime)
	}
	if d.ctx.Err() != nil {
		d.raised.Or(uint32(cancelled))
	}
	go func() {
		ticks := time.Tick(min(50*time.Millisecond, d.options.CheckpointEvery))
		done, overdue := d.ctx.Done(), (<-chan time.Time)(nil)
		for {
			select {
			case <-ticks:
				d.raised.Or(uint32(tick))
			case <-done:
				d.raised.Or(uint32(cancelled))
				done, overdue = nil, time.After(grace)
			case <-deadline:
				d.raised.Or(uint32(timeUp))
				overdue = time.After(grace)
			case <-overdue:
				d.common().aborted.Store(true)
			case <-finished:
				return
			}
		}
	}()
	return func() { close(finished) }
}

func (d *driver) run() {
	if d.last == nil {
		d.sampler.start()
		d.takeSnapshot()
		d.writeCheckpoint() // a bad path or state type should fail now, not in an hour
	}
	for d.stop = d.finished(); d.stop == ""; d.stop = d.finished() {
		if d.raised.Load() != 0 || d.group != nil {
			if d.stop = d.attend(); d.stop != "" {
				break
			}
		}
		d.sampler.step()
	}
	d.takeSnapshot()
}

// attend serves the flags, and says whether one of them stops the run.
func (d *driver) attend() Stop {
	raised := flags(d.raised.And(^uint32(tick)))
	if raised&tick != 0 {
		d.showProgress()
		now := time.Now()
		if now.After(d.nextSnapshot) {
			raised |= wantSnapshot
		}
		if d.options.Checkpoint != "" && now.After(d.nextCheckpoint) {
			raised |= wantSnapshot | wantCheckpoint
		}
	}
	switch raised = d.agree(raised); {
	case raised&cancelled != 0:
		return Interrupted
	case raised&timeUp != 0:
		return OutOfTime
	case raised&wantSnapshot != 0:
		d.takeSnapshot()
	}
	if raised&wantCheckpoint != 0 {
		d.writeCheckpoint()
	}
	return ""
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
		err = orDefault(d.ctx.Err(), context.Canceled) // it may be another rank that was cancelled
	}
	var run *Run
	if failure := guard(func() { run = d.resumableResult() }); failure != nil {
		return nil, errors.Join(err, failure)
	}
	if d.options.Checkpoint != "" && d.owns(0) && d.last != nil && run.detail.NoResume == "" {
		if failure := run.Save(d.options.Checkpoint); failure != nil && d.stop != Failed {
			err = errors.Join(err, failure)
		}
	}
	return run, err
}

// result is the run as it stands, sharing the engine's draws.
func (d *driver) result() *Run {
	run := &Run{Seed: d.options.Seed, Stop: d.stop, Iterations: d.iterations(), Evaluations: d.evaluations()}
	run.detail = detail{Names: d.model.names, Auxiliary: d.model.auxiliary, Traces: frozen(d.traces), NoEvidence: noReference}
	d.sampler.finish(run)
	return run
}

// WithProgress returns a context under which long work calls observe with the
// fraction done, which for a run that decides its own length is a forecast.
// Only the outermost task reports.
func WithProgress(ctx context.Context, observe func(task string, done float64)) context.Context {
	return progress.With(ctx, observe)
}
