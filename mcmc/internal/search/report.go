package search

import (
	"cmp"
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Report says what a search did, and what that shows.
type Report struct {
	// Climbs counts them all. Tries is the number of random draws from the prior
	// that were climbed from, or were found to have a likelihood of zero.
	Climbs, Tries int
	// Modes are those that could matter, heaviest first.
	Modes []Found
	// LateShare is the share of the mass in the modes that only the later half of the climbs reached.
	LateShare float64
	// Many says that there were more modes than the reference has room for.
	Many bool
	// Unfinished says that some starts or candidates were left, for want of evaluations.
	Unfinished bool
}

// Found is a mode's peak, and an estimate of its share of the mass.
type Found struct {
	Peak  proposal.Point
	Share float64
}

// Report describes the search as it stands.
func (s *Search) Report() Report {
	report := Report{Climbs: s.FromPrior + s.Others, Tries: s.Drawn, Many: s.count(Audited) > 0}
	if s.Positive > 0 {
		report.Tries = s.Drawn * s.FromPrior / s.Positive
	}
	if report.LateShare, _ = s.lateShares(); s.Separable {
		report.Tries, report.LateShare = max(report.Tries, min(s.Drawn, 300)), 0 // 300 tries give the 1% of the profiles
	}
	report.Unfinished = len(s.Ends) > 0 || s.count(Undecided) > 0 || slices.ContainsFunc(s.Queue, func(q Start) bool { return q.Origin == Given })
	total := s.LogMass()
	for _, c := range s.Candidates {
		if c.Shoulder && c.Fate == Undecided {
			continue // until it is decided, its mass is a guess that includes its peak's
		}
		if share := math.Exp(c.Mode.LogMass - total); (!c.Mode.Adjoins || c.normal()) && share > negligibleShare {
			report.Modes = append(report.Modes, Found{c.Peak, share})
		}
	}
	slices.SortStableFunc(report.Modes, func(a, b Found) int { return cmp.Compare(b.Share, a.Share) })
	// A shoulder has the peak of the mode that it surrounds.
	var distinct []Found
	for _, mode := range report.Modes {
		if i := slices.IndexFunc(distinct, func(f Found) bool { return slices.Equal(f.Peak.X, mode.Peak.X) }); i >= 0 {
			distinct[i].Share += mode.Share
		} else {
			distinct = append(distinct, mode)
		}
	}
	report.Modes = distinct
	return report
}

// Settled reports whether modes that matter had stopped turning up.
func (r Report) Settled() bool { return r.LateShare <= smallShare }

// Complete reports whether the reference holds every mode that the search has reason to expect.
func (r Report) Complete() bool { return r.Settled() && !r.Many && !r.Unfinished }

// UnseenBasin is the share of the prior that an unfound mode is unlikely to
// attract: one that did would have been missed with a chance of 5%.
func (r Report) UnseenBasin() float64 { return -math.Expm1(math.Log(0.05) / float64(r.Tries)) }

// lateShares returns the shares of the mass in the modes that the later half of
// the climbs from the prior were the first to reach, and in those seldom reached.
func (s *Search) lateShares() (late, rare float64) {
	const fewHits = 3
	total := s.LogMass()
	for _, c := range s.Candidates {
		if c.Fate != Sampled && c.Fate != Audited || c.Origin == Given || c.Hits == 0 || c.Mode.Adjoins {
			continue
		}
		share := math.Exp(c.Mode.LogMass - total)
		// Where a coordinate has many maxima, modes are found more by its profile than by climbs from the prior.
		if c.Origin == Prior && 2*c.After > s.FromPrior && (!s.Rugged || c.Hits == c.PriorHits) {
			late += share
		}
		if c.PriorHits <= fewHits && !s.Rugged {
			rare += share
		}
	}
	return late, rare
}

// Simple reports whether the candidates alone describe the posterior, so that
// cooling particles from the prior has little to add. That is not so if a coordinate has many
// maxima, the likelihood is mostly zero, or the mass is far from any peak.
func (s *Search) Simple() bool {
	const leastOverlap = 0.1 // of a candidate with its approximation; ½ is a perfect fit
	floor := s.LogMass() + math.Log(smallShare)
	return len(s.Candidates) > 0 && len(s.Queue) == 0 && len(s.Ends) == 0 && !s.Rugged && 2*s.Positive > s.Drawn && 2*s.Singular < s.FromPrior &&
		!slices.ContainsFunc(s.Candidates, func(c Candidate) bool {
			return c.Mode.LogMass > floor && c.Mode.Overlap() < leastOverlap
		})
}
