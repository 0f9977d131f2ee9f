package record

import "math"

// BridgeTerms are the two sums of the optimal bridge (Meng and Wong 1996)
// between a target and a normalised proposal, over equally many draws from each.
type BridgeTerms struct{ AtProposals, AtStates float64 }

// Add takes the log importance weights, target over proposal, of a draw from
// the target and of one from the proposal, each less a guess at log Z.
func (t *BridgeTerms) Add(state, proposed float64) {
	if proposed > math.Inf(-1) {
		t.AtProposals += 1 / (1 + math.Exp(-proposed))
	}
	t.AtStates += 1 / (1 + math.Exp(state))
}

// A Bridge is a series of [BridgeTerms], one for each iteration of a chain.
type Bridge struct{ Sums Sums }

// Add takes one iteration's terms.
func (b *Bridge) Add(terms BridgeTerms) {
	row := b.Sums.Next(2)
	row[0] += terms.AtProposals
	row[1] += terms.AtStates
}

// Overlap is about the number of draws that could have come from either
// distribution. While it is small, the sums are too skewed for their error to hold.
func (b *Bridge) Overlap() float64 {
	return min(b.Sums.Mean(0), b.Sums.Mean(1)) * float64(b.Sums.Rows)
}

// LogZ estimates log Z, given the guess that was taken from the weights.
func (b *Bridge) LogZ(guess float64) Estimate {
	logZ := Delta{Sums: &b.Sums, Value: guess}
	logZ.AddBridge(0, 1)
	return logZ.Estimate()
}
