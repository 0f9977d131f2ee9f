package mcmc

import (
	"context"
	"sync"
	"time"

	"modehop/internal/progress"
)

// WithProgress returns a context under which long work calls observe with the
// fraction done, which for a run that decides its own length is a forecast.
// Only the outermost task reports, and never from two goroutines at once.
func WithProgress(ctx context.Context, observe func(task string, done float64)) context.Context {
	return progress.With(ctx, observe)
}

// A forecaster reports a run's progress, for the main loop or, during a long step, for the watcher.
type forecaster struct {
	mu           sync.Mutex
	report       progress.Func
	began, shown time.Time
	// first is the fraction that was done when this call began, and done the greatest reported.
	first, done float64
	ended       bool
	// mayBeFrugal says that Options.Frugal would help, and slow that the forecast has been long.
	mayBeFrugal, slow bool
	// A run in tuning has done about one tuningUnit for each evaluation, up to mostInTuning.
	tuningUnit, mostInTuning float64
	spent                    int64 // at the last snapshot
}

func (d *driver) startForecast(report progress.Func) {
	// A run without a ladder spends about so many evaluations for each coordinate.
	const perCoordinate = 6000
	f, o := &d.progress, &d.options
	f.report, f.began, f.shown = report, time.Now(), time.Now()
	f.mayBeFrugal = !o.Frugal && !d.schemeGiven && d.model.learns && o.Iterations == 0
	switch {
	case o.Iterations > 0:
	case d.model.learns && (o.Frugal || d.manyParameters()):
		f.tuningUnit, f.mostInTuning = 1/float64(perCoordinate*d.fittedDimension()), 0.6
	default:
		f.tuningUnit, f.mostInTuning = 1/ampleSearch, 1.0/3
	}
	if o.MaxEvaluations > 0 {
		f.tuningUnit = max(f.tuningUnit, 1/float64(o.MaxEvaluations))
	}
	f.spent = d.evaluations()
	f.first = d.fractionDone()
}

func (f *forecaster) inTuning(spent int64) float64 {
	return min(float64(spent)*f.tuningUnit, f.mostInTuning)
}

func (f *forecaster) snapshotAt(spent int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.spent = spent
}

// duringStep reports for a main loop that has long been silent, given the evaluations since its snapshot.
func (f *forecaster) duringStep(since int) {
	const silence = 200 * time.Millisecond
	f.mu.Lock()
	due, done := time.Since(f.shown) > silence, f.inTuning(f.spent+int64(since))
	f.mu.Unlock()
	if due {
		f.show(done)
	}
}

func (f *forecaster) show(done float64) {
	// A forecast is taken as long from this, once it rests on some seconds of work.
	const long, measured = 10 * time.Minute, 2 * time.Second
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ended {
		return
	}
	f.done, f.shown = max(f.done, min(done, 0.99)), time.Now()
	if elapsed := time.Since(f.began); f.mayBeFrugal && elapsed > measured && f.done > f.first {
		f.slow = f.slow || elapsed.Seconds()*(1-f.done)/(f.done-f.first) > long.Seconds()
	}
	if f.slow {
		f.report("sampling a slow likelihood (Options.Frugal would need far fewer evaluations)", f.done)
	} else {
		f.report("sampling", f.done)
	}
}

func (f *forecaster) end() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ended = true
	f.report("sampling", 1)
}

// reportProgress forecasts the fraction done, at each tick of the clock.
func (d *driver) reportProgress(requests flags) {
	if requests&tick != 0 {
		d.progress.show(d.fractionDone())
	}
}

func (d *driver) fractionDone() (done float64) {
	o, n, spent := &d.options, float64(d.iterations()), float64(d.evaluations())
	switch {
	case o.Iterations > 0:
		done = float64(d.Steps) / float64(o.BurnIn+o.Iterations)
	case d.exploring || n == 0:
		done = d.progress.inTuning(d.evaluations())
	default:
		travelled := n * d.trips / float64(d.goal().roundTrips)
		if o.MinRoundTrips == 0 {
			travelled = max(travelled, min(spent/ampleSearch, n*d.trips/fewRoundTrips))
		}
		done = 0.9 * min(n*d.ess/float64(o.MinESS), travelled)
	}
	if o.MaxEvaluations > 0 {
		done = max(done, spent/float64(o.MaxEvaluations))
	}
	return done
}
