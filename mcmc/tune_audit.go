package mcmc

import (
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

// An auditSample is every Stride-th kept draw, in the coordinates of the search,
// to check against the modes that it found.
type auditSample struct {
	Points []proposal.Point
	// Thinned is how often two points in three have been dropped. An odd factor
	// keeps all the parallel chains in the sample.
	Thinned int
}

func (a *auditSample) stride() int {
	stride := 1
	for range a.Thinned {
		stride *= 3
	}
	return stride
}

func (a *auditSample) add(points ...proposal.Point) {
	// Some thousands of points can show a mode of 1% to be missing.
	const mostPoints, leastPoints, mostValues = 4500, 600, 90_000
	for _, p := range points {
		if a.Points = append(a.Points, p); len(a.Points) < max(leastPoints, min(mostPoints, mostValues/len(p.X))) {
			continue
		}
		var kept []proposal.Point
		for i := 0; i < len(a.Points); i += 3 {
			kept = append(kept, a.Points[i])
		}
		a.Points, a.Thinned = kept, a.Thinned+1
	}
}

// auditsDraw reports whether a draw to be kept, so many after the next, joins the audit's sample.
func (e *engine) auditsDraw(after int) bool {
	return e.search != nil && (e.kept()+after)%e.auditDraws.stride() == 0
}

// shortfalls lists the mass that the search found and the run's draws lack. listed
// is the share of the posterior that the search's candidates account for.
func (e *engine) shortfalls(run *Run) (shortfalls []search.Shortfall, listed float64) {
	if e.search == nil || len(e.auditDraws.Points) == 0 {
		return nil, 1
	}
	return e.search.Audit(e.auditDraws.Points, min(float64(len(e.auditDraws.Points)), run.leastMeanESS()))
}

// adoptShortfalls adds to the reference the modes that the draws lack, and reports whether there were any to add.
func (e *engine) adoptShortfalls(run *Run) (added bool) {
	const most = 256 // beyond which a jump would cost too much
	shortfalls, _ := e.shortfalls(run)
	for _, shortfall := range shortfalls {
		for _, k := range shortfall.Candidates {
			if e.search.Candidates[k].Fate != search.Sampled && len(e.search.Reference) < most {
				e.search.Sample(k)
				added = true
			}
		}
	}
	return added
}
