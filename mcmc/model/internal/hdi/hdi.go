// Package hdi finds the shortest set of intervals that holds a given share of
// some draws.
//
// It estimates no density, since no one bandwidth suits modes of very different
// widths. The region where the density is above λ is the one that maximises its
// mass less λ times its length (Müller and Sawitzki 1991), and that can be
// found from the sorted draws alone.
package hdi

import (
	"math"
	"slices"
)

// A Piece is one interval of the region, and the share of the draws in it.
type Piece struct{ Lower, Upper, Mass float64 }

// A span is the sorted draws from first to last, both included.
type span struct{ first, last int }

func (s span) count() int { return s.last - s.first + 1 }

const (
	// pieceCost is the number of effective draws that a piece must gain to be considered.
	pieceCost = 4
	// valleyEvidence is the log likelihood ratio with which the gap between two
	// pieces must be less dense than both. It is high because the pieces were
	// chosen for being dense, and the gap for being sparse.
	valleyEvidence = 15
)

// Continuous returns the region for sorted draws, which are worth ess independent ones.
func Continuous(x []float64, ess, mass float64) []Piece {
	want, tau := min(int(mass*float64(len(x)))+1, len(x)), max(float64(len(x))/ess, 1)
	candidates, level := holding(want, len(x), func(level float64) []span { return excessMass(x, level, pieceCost*tau) })
	cells := splitAtValleys(x, closeGaps(x, candidates, level, tau), tau)
	spans := cells
	if len(cells) > 1 {
		spans, _ = holding(want, len(x), func(level float64) (spans []span) {
			for _, cell := range cells {
				spans = append(spans, densest(x, cell, level))
			}
			return spans
		})
	}
	// Where the density is flat, the mass jumps past what is wanted.
	pieces, held := make([]Piece, len(spans)), count(spans)
	for i, s := range spans {
		size := min(max(s.count()*want/held, 1), s.count())
		held, want = held-s.count(), want-size
		s = shortest(x, s, size)
		pieces[i] = Piece{x[s.first], x[s.last], float64(size) / float64(len(x))}
	}
	return pieces
}

// holding returns the spans of the highest level at which they hold enough of the
// n draws. A level is in draws for each unit of x.
func holding(want, n int, spansAt func(level float64) []span) (spans []span, level float64) {
	spans = []span{{0, n - 1}}
	for low, high := -700.0, 700.0; high-low > 1e-4; {
		middle := (low + high) / 2
		if found := spansAt(math.Exp(middle)); count(found) >= want {
			low, spans, level = middle, found, math.Exp(middle)
		} else {
			high = middle
		}
	}
	return spans, level
}

func count(spans []span) (total int) {
	for _, s := range spans {
		total += s.count()
	}
	return total
}

// excessMass returns the spans that maximise their count of draws, less level
// times their length, less cost for each. It is Viterbi's algorithm, with each
// draw either inside or outside.
func excessMass(x []float64, level, cost float64) []span {
	opens := make([]bool, len(x))   // if this draw is inside, it is best for it to start a span
	follows := make([]bool, len(x)) // the best path through the earlier draws ends inside
	inside, outside := math.Inf(-1), 0.0
	for i := range x {
		best, extended := max(inside, outside), math.Inf(-1)
		if i > 0 {
			extended = inside - level*(x[i]-x[i-1])
		}
		follows[i], opens[i] = inside > outside, best-cost > extended
		inside, outside = 1+max(best-cost, extended), best
	}
	var spans []span
	for i, in, last := len(x)-1, inside > outside, len(x)-1; i >= 0; i-- {
		if in && !opens[i] {
			continue
		}
		if in {
			spans = append(spans, span{i, last})
		}
		in, last = follows[i], i-1
	}
	slices.Reverse(spans)
	return spans
}

// densest is excessMass for exactly one span, within a cell.
func densest(x []float64, cell span, level float64) span {
	best, most := span{cell.first, cell.first}, 1.0
	for i, first, excess := cell.first+1, cell.first, 1.0; i <= cell.last; i++ {
		if excess -= level * (x[i] - x[i-1]); excess < 0 {
			first, excess = i, 0
		}
		if excess++; excess > most {
			best, most = span{first, i}, excess
		}
	}
	return best
}

// closeGaps joins neighbours unless the gap between them is surely below the level.
func closeGaps(x []float64, spans []span, level, tau float64) []span {
	joined := spans[:1]
	for _, next := range spans[1:] {
		last := &joined[len(joined)-1]
		seen, expected := float64(next.first-last.last)/tau, level*(x[next.first]-x[last.last])/tau
		if expected > seen && expected-seen-seen*math.Log(expected/seen) > valleyEvidence {
			joined = append(joined, next)
		} else {
			last.last = next.last
		}
	}
	return joined
}

// splitAtValleys divides all the draws into one cell for each of the spans that
// is a mode. Of two neighbours that chance could have parted, it keeps the larger.
func splitAtValleys(x []float64, spans []span, tau float64) []span {
	for len(spans) > 1 {
		weakest, least := 0, math.Inf(1)
		for i := range spans[1:] {
			gap := span{spans[i].last, spans[i+1].first}
			if evidence := min(denser(x, spans[i], gap), denser(x, spans[i+1], gap)) / tau; evidence < least {
				weakest, least = i, evidence
			}
		}
		if least > valleyEvidence {
			break
		}
		if spans[weakest+1].count() < spans[weakest].count() {
			weakest++
		}
		spans = slices.Delete(spans, weakest, weakest+1)
	}
	cells := []span{{0, len(x) - 1}}
	for k := range spans[1:] {
		cut := spans[k].last
		for i := cut; i < spans[k+1].first; i++ {
			if x[i+1]-x[i] > x[cut+1]-x[cut] {
				cut = i
			}
		}
		cells[k].last = cut
		cells = append(cells, span{cut + 1, len(x) - 1})
	}
	return cells
}

// denser is the log likelihood ratio for a piece being denser than a gap, against
// their being equally dense.
func denser(x []float64, piece, gap span) float64 {
	inPiece, inGap, gapLength := float64(piece.count()), float64(gap.count()-1), x[gap.last]-x[gap.first]
	// A draw that a chain repeated has no length, and would pass for infinitely dense.
	pieceLength := max(x[piece.last]-x[piece.first], gapLength/100)
	if !(inPiece/pieceLength > inGap/gapLength) {
		return 0
	}
	fit := func(draws, length float64) float64 { return draws * math.Log(draws/length) }
	return fit(inPiece, pieceLength) + fit(inGap, gapLength) - fit(inPiece+inGap, pieceLength+gapLength)
}

// shortest returns the shortest span of so many draws within s.
func shortest(x []float64, s span, size int) span {
	best := span{s.first, s.first + size - 1}
	for first := s.first; first+size-1 <= s.last; first++ {
		if x[first+size-1]-x[first] < x[best.last]-x[best.first] {
			best = span{first, first + size - 1}
		}
	}
	return best
}
