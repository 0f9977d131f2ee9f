package mcmc

import "modehop/internal/batch"

// A swapSeries remembers the course of each pair's swaps, for their standard
// errors. It is part of the file format.
type swapSeries struct {
	Sums batch.Sums // proposed and accepted, pair after pair
}

// next begins an iteration.
func (s *swapSeries) next(pairs int) { s.Sums.Next(2 * pairs) }

func (s *swapSeries) add(pair int, accepted bool) {
	sums := s.Sums.Batches[len(s.Sums.Batches)-s.Sums.Width+2*pair:]
	sums[0]++
	if accepted {
		sums[1]++
	}
}

// describe sets the errors of a run whose Levels and Acceptance are filled in.
// Each is a smooth function of the sums' means, so its derivatives weight them.
func (s *swapSeries) describe(run *Run) {
	if run.Acceptance.Proposed == 0 {
		return
	}
	ratio := func(pair int, rate Rate, scale float64) []batch.Term {
		weight := scale * float64(s.Sums.Rows) / float64(rate.Proposed)
		return []batch.Term{{Column: 2 * pair, Weight: -weight * rate.Value()}, {Column: 2*pair + 1, Weight: weight}}
	}
	var pooled, jump []batch.Term
	for pair, level := range run.Levels[:len(run.Levels)-1] {
		gap := level.Beta - run.Levels[pair+1].Beta
		pooled = append(pooled, ratio(pair, run.Acceptance, 1)...)
		jump = append(jump, ratio(pair, level.Swaps, gap*gap)...)
	}
	// A rate of exactly 0 or 1 is still uncertain by about one count.
	run.detail.AcceptanceError = max(s.Sums.StdErr(pooled...), 1/float64(run.Acceptance.Proposed))
	run.detail.JumpError = s.Sums.StdErr(jump...)
}
