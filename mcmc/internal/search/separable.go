package search

import (
	"math"
	"math/rand/v2"
	"slices"
)

// separableProfile values of each coordinate, evenly spread over its prior, reach any basin of 1%.
const separableProfile = 128

// listSeparable handles a posterior whose coordinates are independent. Its modes
// are the combinations of each coordinate's own maxima, so a fine profile of each
// finds them all, for far less than climbs from the prior would cost. It queues
// them and reports true, if the posterior is such and they are few.
func (s *Search) listSeparable(t Target, r *rand.Rand, c *Candidate) bool {
	const mostCombinations = 32
	// Starts test a quadratic as cheaply, and would also show a small mode that spoils the sum only nearby.
	if c.Quadratic || !s.separable(t, r, c) {
		return false
	}
	at, values := s.profiles(t, r, c, separableProfile)
	combinations := [][]float64{c.Summit.At}
	for j := range s.Axes {
		maxima := s.otherMaxima(c, j, at[j*separableProfile:], values[j*separableProfile:][:separableProfile])
		if len(combinations)*(1+len(maxima)) > mostCombinations {
			return false
		}
		for _, u := range combinations {
			for _, other := range maxima {
				combinations = append(combinations, slices.Clone(u))
				combinations[len(combinations)-1][j] = other.At[j]
			}
		}
	}
	for n, value := range s.values(t, combinations[1:]) {
		s.Queue = append(s.Queue, Start{At: combinations[n+1], Value: value, Origin: Derived})
	}
	return true
}

// separable tests whether the log density is a sum over the coordinates. The first
// points are the other candidates and a few starts, which fail most posteriors at once.
// The rest of the starts then look for a mode that spoils the sum only in its own basin.
func (s *Search) separable(t Target, r *rand.Rand, c *Candidate) bool {
	const firstTests = 16
	if len(s.Axes) == 1 || len(s.Starts) < firstTests {
		return false
	}
	first := slices.Clone(s.Starts[:firstTests])
	for _, other := range s.Candidates[:min(len(s.Candidates), firstTests)] {
		first = append(first, Start{At: other.Summit.At, Value: other.Summit.Value})
	}
	if len(s.notAdditive(t, r, c, first)) > 0 {
		return false
	}
	failed := s.notAdditive(t, r, c, s.Starts[firstTests:])
	s.Queue = append(s.Queue, highest(failed, leastClimbs)...)
	return len(failed) == 0
}

// notAdditive exchanges some coordinates between each point and the summit, and
// returns the points for which that changes the sum of the two log densities.
func (s *Search) notAdditive(t Target, r *rand.Rand, c *Candidate, points []Start) (failed []Start) {
	d := len(s.Axes)
	var at [][]float64
	for _, p := range points {
		a, b := slices.Clone(c.Summit.At), slices.Clone(p.At)
		for _, j := range r.Perm(d)[:(d+1)/2] {
			a[j], b[j] = b[j], a[j]
		}
		at = append(at, a, b)
	}
	values := s.values(t, at)
	for n, p := range points {
		whole, exchanged := c.Summit.Value+p.Value, values[2*n]+values[2*n+1]
		if !(math.Abs(whole-exchanged) < 1e-6+1e-10*math.Abs(whole)) {
			failed = append(failed, Start{At: p.At, Value: p.Value, Origin: Derived})
		}
	}
	return failed
}
