package mcmc

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A searchSummary is what a run keeps of its mode search.
type searchSummary struct {
	Climbs int
	// UnseenBasin is the share of the prior that an unfound mode is unlikely to attract.
	UnseenBasin float64
	// Modes are the heaviest, and Count is the number of all that matter.
	Modes []foundMode
	Count int
	// Many says that there were too many to list them all.
	Many bool
	// Best is the densest point seen, in the order of the run's names.
	Best       []float64
	BestEnergy float64
	// Doubts are the search's reasons for distrust, each with its remedy.
	Doubts []string
}

type foundMode struct {
	Peak          []float64
	Energy, Share float64
}

// describeSearch adds the search's findings to a run, and checks the draws against them.
func (e *engine) describeSearch(run *Run) {
	const (
		listed  = 64
		matters = 1e-3 // of the mass
		// Fewer climbs than these could miss a mode that attracts a fifth of the prior.
		leastClimbs = 14
	)
	if e.search == nil {
		return
	}
	report := e.search.Report()
	s := &searchSummary{Climbs: report.Climbs, UnseenBasin: report.UnseenBasin(), Many: report.Many}
	run.detail.Search = s
	best := e.best
	for n, mode := range report.Modes {
		if mode.Peak.LogDensity(1) > best.LogDensity(1) || run.Len() > 0 && n == 0 {
			best = mode.Peak
		}
		if mode.Share > matters/10*report.Modes[0].Share {
			if s.Count++; n < listed {
				s.Modes = append(s.Modes, foundMode{e.valuesAt(mode.Peak), mode.Peak.Energy, mode.Share})
			}
		}
	}
	if best.X != nil {
		s.Best, s.BestEnergy = e.valuesAt(best), best.Energy
	}
	if run.Len() == 0 {
		return
	}
	doubt := func(format string, args ...any) { s.Doubts = append(s.Doubts, fmt.Sprintf(format, args...)) }
	shortfalls, share := e.shortfalls(run)
	for _, f := range shortfalls[:min(len(shortfalls), 3)] {
		what := "A mode"
		if len(f.Candidates) > 1 {
			what = fmt.Sprintf("A group of %d modes, one of them", len(f.Candidates))
		}
		doubt("%s at %s holds about %s of the mass but %s of the draws: run longer, or sample it apart under a narrower prior.",
			what, run.describeValues(e.valuesAt(f.Peak)), percent(f.Expected), percent(f.Observed))
	}
	if known := len(e.common().proposals.Reference); run.detail.Chains == 0 && e.lacksNewMode() {
		doubt("A mode at %s was found too late to be sampled: start a new run with it among the problem's Guesses, or with a larger budget.",
			run.describeValues(e.valuesAt(e.search.Reference[known].Sample[0])))
	}
	switch late := report.LateShare * min(share, 1); {
	case report.Many: // the audit has stood in for a complete list
	case report.Unfinished || report.Tries < leastClimbs && e.search.Climbs > 0:
		doubt("The budget ended the search for modes after %d climbs, with some left to do: raise Options.MaxEvaluations, and start a new run.", report.Climbs)
	case !report.Settled() && late > matters:
		doubt("New modes were still turning up after %d climbs, and those of the later half hold about %s of the mass, so others are likely: "+
			"narrow the prior, or give the problem Guesses.", report.Climbs, percent(late))
	}
}

// finding says what the search found, and what that shows.
func (s *searchSummary) finding() string {
	switch {
	case s == nil || s.Climbs == 0:
		return "No search by hill-climbing was made for other modes."
	case s.Many:
		return fmt.Sprintf("%d climbs found over %d modes, too many to list; the draws also reach those that were left out of the proposals.", s.Climbs, s.Count-1)
	}
	return fmt.Sprintf("%s found %s; one that attracts over %s of the prior is unlikely to remain.",
		counted(s.Climbs, "climb"), counted(max(s.Count, 1), "mode"), percentAbove(s.UnseenBasin))
}

// searchProgress says how far a run with no draws had come.
func (r *Run) searchProgress() []string {
	s := r.detail.Search
	if s == nil || s.Best == nil {
		return nil
	}
	return []string{fmt.Sprintf("So far %s have found %s, which Modes lists. The best point has a log likelihood of %.6g, at %s.",
		counted(s.Climbs, "climb"), counted(s.Count, "mode"), -s.BestEnergy, r.describeValues(s.Best))}
}

func (r *Run) describeValues(values []float64) string {
	const most = 8
	var parts []string
	for i, v := range values[:min(len(values), most)] {
		parts = append(parts, fmt.Sprintf("%s=%.8g", r.detail.Names[i], v))
	}
	if len(values) > most {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func percent(share float64) string {
	if share >= 0.095 {
		return fmt.Sprintf("%.0f%%", 100*min(share, 1))
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

// percentAbove rounds up, as a bound must be rounded.
func percentAbove(share float64) string {
	if share >= 0.02 {
		return fmt.Sprintf("%.0f%%", math.Ceil(100*share))
	}
	return fmt.Sprintf("%.1f%%", math.Ceil(1000*share)/10)
}

// searchedModes is for a run with no draws.
func (r *Run) searchedModes() (modes []Mode) {
	s := r.detail.Search
	if s == nil || s.Best == nil {
		return nil
	}
	total := 0.0
	for _, found := range s.Modes {
		total += found.Share
	}
	if s.Many { // the rest of the mass is in modes that are not listed
		total = max(total, 1)
	}
	for k, found := range orEmpty(s.Modes, []foundMode{{s.Best, s.BestEnergy, math.NaN()}}) {
		modes = append(modes, Mode{
			Weight: Estimate{Value: found.Share / total, StdErr: math.NaN()}, LogEvidence: unknown,
			Peak: slices.Clone(found.Peak), PeakEnergy: found.Energy, Run: r, Original: k,
		})
	}
	return modes
}
