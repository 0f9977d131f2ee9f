package mcmc

// A Stop says why a run ended.
type Stop string

// The reasons to stop.
const (
	Enough      Stop = "the draws are enough"
	Completed   Stop = "the iterations asked for are done"
	OutOfBudget Stop = "the budget is spent"
	OutOfTime   Stop = "the time is up"
	Interrupted Stop = "it was interrupted"
	Failed      Stop = "it ended in an error"
)

// A goal is what a run must reach.
type goal struct {
	ess, roundTrips int
	rHat            float64
}

const (
	ampleRoundTrips = 1000
	fewRoundTrips   = 50
	// Fast mixing among the modes found says nothing of those not yet found. So
	// a run that searches spends at least leastSearch evaluations, and
	// fewRoundTrips will do only after ampleSearch.
	leastSearch, ampleSearch = 1e6, 3e6
	// Convergence is first checked at this many draws and iterations.
	leastDraws, leastIterations = 200, 20
)

func (d *driver) goal() goal {
	g := goal{ess: d.options.MinESS, roundTrips: d.options.MinRoundTrips, rHat: 1.01}
	if g.roundTrips == 0 {
		g.roundTrips = ampleRoundTrips
		if d.evaluations() >= ampleSearch {
			g.roundTrips = fewRoundTrips
		}
	}
	return g
}

// finished says why the run should stop before its next step, if it should.
func (d *driver) finished() Stop {
	o, n := &d.options, d.iterations()
	switch {
	case o.Iterations > 0 && n >= o.Iterations:
		return Completed
	case n >= max(d.NextCheck, leastIterations) && d.kept() >= leastDraws && d.checkConvergence():
		return Enough
	case o.MaxEvaluations > 0 && d.evaluations() >= o.MaxEvaluations:
		return OutOfBudget
	case o.Iterations == 0 && (int64(n) >= o.MaxEvaluations || d.kept() >= maxAutomaticDraws):
		return OutOfBudget
	}
	return ""
}

// checkConvergence runs at iterations that no option changes, and leaves the
// next check where it is on success, so that a run extended with a higher goal
// retraces one that had that goal from the start.
func (d *driver) checkConvergence() bool {
	next := d.iterations() + d.iterations()/5
	r, reviews := d.sampler.(reviewer)
	if d.options.Iterations > 0 && !reviews {
		d.NextCheck = next
		return false
	}
	run := d.result()
	if reviews {
		if r.review(run); d.Steps == 0 {
			d.ess, d.trips = 0, 0
			return false
		}
	}
	d.searching = run.detail.Searches && d.options.MinRoundTrips == 0 && d.evaluations() < d.leastSearch()
	if d.options.Iterations == 0 && !d.searching {
		g := d.goal()
		d.ess, d.trips = run.leastMeanESS()/float64(run.Iterations), 1
		if run.detail.Travels {
			d.trips = float64(run.RoundTrips) / float64(run.Iterations)
		}
		// The cheap tests come first: the full diagnostics sort every variable.
		if d.ess*float64(run.Iterations) >= float64(g.ess)/100 && len(run.travelShortfalls(g)) == 0 && len(run.shortfalls(g)) == 0 {
			return true
		}
	}
	d.NextCheck = next
	return false
}

func (d *driver) leastSearch() int64 { return min(leastSearch, d.options.MaxEvaluations/2) }

func (d *driver) kept() int {
	if len(d.traces) == 0 {
		return 0
	}
	return len(d.traces[0].Energy)
}

// mixesBadly reports whether a run is so far from its goal that it should tune again.
func (r *Run) mixesBadly() bool {
	return r.RoundTrips < fewRoundTrips/5 || r.leastMeanESS() < 50
}

func (d *driver) showProgress() {
	o, n, spent := &d.options, float64(d.iterations()), float64(d.evaluations())
	done := 0.0
	if o.Iterations > 0 {
		done = float64(d.Steps) / float64(o.BurnIn+o.Iterations)
	} else {
		travelled := n * d.trips / float64(d.goal().roundTrips)
		if o.MinRoundTrips == 0 {
			travelled = max(travelled, min(spent/ampleSearch, n*d.trips/fewRoundTrips))
		}
		done = 0.9 * min(n*d.ess/float64(o.MinESS), travelled)
		if d.searching || n == 0 {
			done = min(spent/ampleSearch, 1.0/3)
		}
	}
	if o.MaxEvaluations > 0 {
		done = max(done, spent/float64(o.MaxEvaluations))
	}
	d.shown = max(d.shown, min(done, 0.99))
	d.report("sampling", d.shown)
}
