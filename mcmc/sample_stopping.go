package mcmc

import (
	"slices"

	"modehop/mcmc/internal/proposal"
)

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
	// A mode's weight is known to about 1/√(round trips): 3% with ample, 14% with few.
	ampleRoundTrips = 1000
	fewRoundTrips   = 50
	// Fast mixing among the modes found says nothing of those not yet found. So
	// a run that searches spends at least leastSearch evaluations, and
	// fewRoundTrips will do only after ampleSearch.
	leastSearch, ampleSearch = 1e6, 3e6
	// Convergence is first checked at this many draws and iterations.
	leastDraws, leastIterations = 200, 20
	// The default gives at least ampleDraws, which a chart or a tail probability needs.
	ampleDraws = 4000
	// evidenceError is the most that a frugal run, or one without a ladder, leaves in its log evidence.
	evidenceError = 0.08
)

func (d *driver) goal() goal {
	g := goal{ess: d.options.MinESS, roundTrips: d.options.MinRoundTrips, rHat: 1.01}
	if g.roundTrips == 0 {
		g.roundTrips = ampleRoundTrips
		if d.evaluations() >= ampleSearch || d.options.Frugal || d.modesAreKnown() {
			g.roundTrips = fewRoundTrips
		}
	}
	return g
}

// modesAreKnown reports whether jumps among well-fitted modes, and not round trips, are what weighs them.
func (d *driver) modesAreKnown() bool {
	reference := d.common().proposals.Reference
	return d.search != nil && len(reference) > 0 && !slices.ContainsFunc(reference, func(m proposal.Mode) bool { return !m.Even }) &&
		d.search.Simple() && d.search.Report().Complete()
}

// finished says why the run should stop before its next step, if it should.
func (d *driver) finished() Stop {
	switch {
	case d.completed():
		return Completed
	case d.checkDue() && d.checkConvergence():
		return Enough
	case d.outOfBudget():
		return OutOfBudget
	}
	return ""
}

func (d *driver) completed() bool {
	return d.options.Iterations > 0 && d.iterations() >= d.options.Iterations
}

func (d *driver) checkDue() bool {
	return d.iterations() >= max(d.NextCheck, leastIterations) && d.kept() >= leastDraws
}

func (d *driver) outOfBudget() bool {
	o := &d.options
	return o.MaxEvaluations > 0 && d.evaluations() >= o.MaxEvaluations ||
		o.Iterations == 0 && (int64(d.iterations()) >= o.MaxEvaluations || d.kept() >= maxAutomaticDraws)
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
	enough := d.options.Iterations == 0 && d.enough(run)
	if reviews {
		if r.review(run, enough); d.Steps == 0 {
			d.ess, d.trips = 0, 0
			return false
		}
	}
	if !enough {
		d.NextCheck = next
	}
	return enough
}

// enough reports whether a run has reached its goal, and updates the forecast.
func (d *driver) enough(run *Run) bool {
	ample := d.options.MinRoundTrips == 0 && !d.options.Frugal
	if d.exploring = ample && run.detail.Searches && d.evaluations() < d.leastSearch(); d.exploring {
		return false
	}
	g := d.goal()
	d.ess, d.trips = run.leastMeanESS()/float64(run.Iterations), 1
	if run.detail.Travels {
		d.trips = float64(run.RoundTrips) / float64(run.Iterations)
	}
	switch {
	case ample && d.model.learns && !d.schemeGiven && run.Len() < ampleDraws:
		return false
	case run.detail.WantsMore || (d.options.Frugal || run.detail.Chains > 0) && run.LogEvidence().StdErr > evidenceError:
		return false
	}
	// The cheap tests come first: the full diagnostics sort every variable.
	return d.ess*float64(run.Iterations) >= float64(g.ess)/100 && len(run.travelShortfalls(g)) == 0 && len(run.shortfalls(g)) == 0
}

func (d *driver) leastSearch() int64 { return min(leastSearch, d.options.MaxEvaluations/2) }

// mixesBadly reports whether a run is so far from its goal that it should tune again.
func (r *Run) mixesBadly() bool {
	const poorRoundTrips, poorESS = fewRoundTrips / 5, 50 // a small part of what a healthy run needs
	return r.RoundTrips < poorRoundTrips || r.leastMeanESS() < poorESS
}
