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

// separable tests whether the log density is a sum over the coordinates. If it
// is, then exchanging some coordinates between two points leaves their sum the same.
// The points pair the summit with every other candidate, and with draws from all over the prior.
func (s *Search) separable(t Target, r *rand.Rand, c *Candidate) bool {
	const tests = 32
	d := len(s.Axes)
	others := s.drawsFromPrior(t, r, tests)
	for n := range min(len(s.Candidates), tests/2) {
		others[n] = s.Candidates[n].Summit.At
	}
	var at [][]float64
	for _, other := range others {
		a, b := slices.Clone(c.Summit.At), slices.Clone(other)
		for _, j := range r.Perm(d)[:(d+1)/2] {
			a[j], b[j] = b[j], a[j]
		}
		at = append(at, other, a, b)
	}
	values := s.values(t, at)
	for n := range others {
		whole, exchanged := c.Summit.Value+values[3*n], values[3*n+1]+values[3*n+2]
		if !(math.Abs(whole-exchanged) < 1e-6+1e-10*math.Abs(whole)) {
			return false
		}
	}
	return d > 1
}
