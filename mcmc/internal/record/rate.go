package record

// A Rate counts proposals and acceptances.
type Rate struct{ Proposed, Accepted int64 }

// Value is the share accepted, and NaN if nothing was proposed.
func (r Rate) Value() float64 { return float64(r.Accepted) / float64(r.Proposed) }

// Add counts one proposal.
func (r *Rate) Add(accepted bool) {
	r.Proposed++
	if accepted {
		r.Accepted++
	}
}

// Merge adds another rate's counts.
func (r *Rate) Merge(other Rate) {
	r.Proposed += other.Proposed
	r.Accepted += other.Accepted
}

// atLeastOneCount raises a standard error to one count, by which a rate of
// exactly 0 or 1 is still uncertain.
func (r Rate) atLeastOneCount(stdErr float64) float64 { return max(stdErr, 1/float64(r.Proposed)) }

// A RateSeries is a Rate with its course in time, from which its error follows.
type RateSeries struct {
	Total Rate
	Sums  Sums // proposed, accepted
}

// Add takes one iteration's counts.
func (s *RateSeries) Add(r Rate) {
	s.Total.Merge(r)
	row := s.Sums.Next(2)
	row[0] += float64(r.Proposed)
	row[1] += float64(r.Accepted)
}

// StdErr is the standard error of the rate, and 0 if nothing was proposed.
func (s *RateSeries) StdErr() float64 {
	if s.Total.Proposed == 0 {
		return 0
	}
	return s.Total.atLeastOneCount(s.Sums.Ratio(1, 0).StdErr)
}

// Swaps counts the swaps between each level and the next hotter.
type Swaps struct {
	Rates []Rate // by level; the hottest has none
	Sums  Sums   // proposed and accepted, pair after pair
}

// Next begins an iteration.
func (s *Swaps) Next() { s.Sums.Next(2 * (len(s.Rates) - 1)) }

// Add counts a swap between a level and the next hotter.
func (s *Swaps) Add(cold int, accepted bool) {
	s.Rates[cold].Add(accepted)
	row := s.Sums.Batches[len(s.Sums.Batches)-s.Sums.Width+2*cold:]
	row[0]++
	if accepted {
		row[1]++
	}
}

// StdErrs returns the standard errors of the rate of all swaps, and of the sum
// of each pair's rate times its squared gap in β. Both are 0 if there were no swaps.
func (s *Swaps) StdErrs(ladder []float64) (rate, squaredJump float64) {
	var total Rate
	for _, r := range s.Rates {
		total.Merge(r)
	}
	if total.Proposed == 0 {
		return 0, 0
	}
	derivatives := func(cold int, r Rate, scale float64) []Term {
		weight := scale * float64(s.Sums.Rows) / float64(r.Proposed)
		return []Term{{Column: 2 * cold, Weight: -weight * r.Value()}, {Column: 2*cold + 1, Weight: weight}}
	}
	var pooled, jump []Term
	for cold := range len(ladder) - 1 {
		gap := ladder[cold] - ladder[cold+1]
		pooled = append(pooled, derivatives(cold, total, 1)...)
		jump = append(jump, derivatives(cold, s.Rates[cold], gap*gap)...)
	}
	return total.atLeastOneCount(s.Sums.StdErr(pooled...)), s.Sums.StdErr(jump...)
}
