package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// probe queues climbs from points derived from the heaviest candidate that has
// not given any yet. It reports whether there was such a candidate.
func (s *Search) probe(t Target, r *rand.Rand) bool {
	floor, heaviest := s.LogMass()+math.Log(smallShare), -1
	varies := func(c *Candidate) bool {
		return !c.Varied && (s.Probed < s.Varied || c.Mode.LogMass > s.bestVaried()+2)
	}
	for k := range s.Candidates {
		c := &s.Candidates[k]
		matters := c.Fate == Sampled || c.Fate == Undecided && len(s.Reference) < mostModes
		if matters && !c.Shoulder && c.Mode.LogMass > floor && (varies(c) || c.Fate == Sampled && !c.Relabelled) &&
			(heaviest < 0 || c.Mode.LogMass > s.Candidates[heaviest].Mode.LogMass) {
			heaviest = k
		}
	}
	if heaviest < 0 {
		return false
	}
	if c := &s.Candidates[heaviest]; varies(c) {
		c.Varied = true
		s.Probed++
		if !s.Separable {
			s.vary(t, r, c)
		}
	} else {
		c.Relabelled = true
		s.relabel(t, c)
	}
	return true
}

func (s *Search) bestVaried() float64 {
	best := math.Inf(-1)
	for _, c := range s.Candidates {
		if c.Varied {
			best = max(best, c.Mode.LogMass)
		}
	}
	return best
}

const (
	// coarseProfile values of a coordinate show whether it has a second maximum, or many.
	coarseProfile = 28
	// manyMaxima in a coarse profile call for a fine one.
	manyMaxima = 3
	// A line that passes a few modes, or cuts curved ones twice, has fewer than ruggedMaxima.
	ruggedMaxima = 12
	// valleyDepth, in log density, parts two maxima of a profile.
	valleyDepth = 2
	// oversampling is the number of draws from the prior from which each value of a profile is picked.
	oversampling = 8
	// Near the summit, the deepest dip and the watchedMaxima highest maxima of a fine profile, each point gets
	// partnerDraws more tries. A peak spans a few points, and one try in four of its phase is near enough.
	watchedMaxima, partnerDraws = 3, 8
	// Each of those neighbourhoods is one part in watchedPart of the profile.
	watchedPart = 32
)

// vary redraws each coordinate of a peak from its prior, with the others held,
// and queues the other maxima of those profiles.
func (s *Search) vary(t Target, r *rand.Rand, c *Candidate) {
	d := len(s.Axes)
	at, values := s.profiles(t, r, c, coarseProfile)
	falls, maxima := make([]float64, d), make([][]Start, d)
	for j := range d {
		own := values[j*coarseProfile:][:coarseProfile]
		falls[j], maxima[j] = c.Summit.Value-quantile(own, 0.5), s.otherMaxima(c, j, at[j*coarseProfile:], own)
	}
	var found []Start
	for j := range d {
		if len(maxima[j]) >= manyMaxima && (s.Limit == 0 || t.Evaluations()+2*int64(s.Profile) < s.Limit) {
			s.Queue = append(s.Queue, highest(s.fineProfile(t, r, c, j, falls), 4+s.Profile/400)...)
		} else {
			found = append(found, maxima[j]...)
		}
	}
	s.Queue = append(s.Queue, highest(found, 2*leastClimbs)...)
}

// profiles evaluates the summit with each coordinate in turn set to n values, spread evenly over its prior.
func (s *Search) profiles(t Target, r *rand.Rand, c *Candidate, n int) (at [][]float64, values []float64) {
	draws := s.drawsFromPrior(t, r, n*oversampling)
	for j := range s.Axes {
		sortBy(draws, j)
		for k := range n {
			at = append(at, slices.Clone(c.Summit.At))
			at[len(at)-1][j] = draws[k*oversampling+oversampling/2][j]
		}
	}
	return at, s.values(t, at)
}

// fineProfile sets coordinate j to many values. A period shows only at the right
// phase, so half of the points also change one other coordinate, among those whose
// redrawing lowers the density about as little. That partner is in turn redrawn and set to
// its prior's median, which takes away an amplitude that would have the wrong sign.
// The other half show whether the posterior is rugged.
func (s *Search) fineProfile(t Target, r *rand.Rand, c *Candidate, j int, falls []float64) []Start {
	var partners []int
	for i, fall := range falls {
		if i != j && fall < 3*falls[j] {
			partners = append(partners, i)
		}
	}
	draws := s.drawsFromPrior(t, r, s.Profile*oversampling)
	medians := make([]float64, len(falls))
	for _, i := range partners {
		sortBy(draws[:s.Profile], i)
		medians[i] = draws[s.Profile/2][i]
	}
	// Even spacing leaves no gap for a narrow peak to hide in.
	sortBy(draws, j)
	at := make([][]float64, s.Profile)
	for n := range at {
		draw := draws[n*oversampling+oversampling/2]
		at[n] = slices.Clone(c.Summit.At)
		if at[n][j] = draw[j]; len(partners) > 0 && n%2 == 1 {
			i, turn := partners[n/2%len(partners)], n/2/len(partners)
			if at[n][i] = draw[i]; turn%2 == 1 {
				at[n][i] = medians[i]
			}
		}
	}
	values := s.values(t, at)
	s.Rugged = s.Rugged || len(s.otherMaxima(c, j, everyOther(at), everyOther(values))) >= ruggedMaxima
	// A partner that hardly lowers the density is not a phase.
	if partners = slices.DeleteFunc(partners, func(i int) bool { return falls[i] < falls[j]/4 }); len(partners) > 0 {
		peaks := append(highest(s.otherMaxima(c, j, at, values), watchedMaxima), Start{At: c.Summit.At})
		// A period that fits at the opposite phase shows as the deepest dip.
		peaks = append(peaks, Start{At: everyOther(at)[floats.MinIdx(everyOther(values))]})
		s.redrawPartners(t, r, nearest(at, j, peaks, s.Profile/watchedPart), partners, at, values)
	}
	return s.otherMaxima(c, j, at, values)
}

// nearest returns the indices of about n points around each peak of a profile along coordinate j.
func nearest(at [][]float64, j int, peaks []Start, n int) (indices []int) {
	reach := n / 2
	for _, peak := range peaks {
		middle, _ := slices.BinarySearchFunc(at, peak.At[j], func(u []float64, v float64) int { return cmp.Compare(u[j], v) })
		for k := max(0, middle-reach); k < min(len(at), middle+reach); k++ {
			indices = append(indices, k)
		}
	}
	return indices
}

// redrawPartners tries several values of the partners at some points of a profile, and keeps the best at each.
// A period's aliases lie beside it and at other phases, so one try at each point often sees only the aliases.
func (s *Search) redrawPartners(t Target, r *rand.Rand, indices, partners []int, at [][]float64, values []float64) {
	tries := s.drawsFromPrior(t, r, len(indices)*partnerDraws)
	for n, draw := range tries {
		i := partners[n%len(partners)]
		tries[n] = slices.Clone(at[indices[n/partnerDraws]])
		tries[n][i] = draw[i]
	}
	for n, value := range s.values(t, tries) {
		if k := indices[n/partnerDraws]; value > values[k] {
			at[k], values[k] = tries[n], value
		}
	}
}

func everyOther[T any](all []T) (even []T) {
	for i := 0; i < len(all); i += 2 {
		even = append(even, all[i])
	}
	return even
}

func sortBy(points [][]float64, j int) {
	slices.SortFunc(points, func(a, b []float64) int { return cmp.Compare(a[j], b[j]) })
}

// otherMaxima returns the points of a profile along coordinate j that a valley parts from the summit, and from every higher point.
func (s *Search) otherMaxima(c *Candidate, j int, at [][]float64, values []float64) (maxima []Start) {
	// A climb stops a little short of the top, so a point must be well above the summit to be a peak beside it.
	profile := []Start{{At: c.Summit.At, Value: c.Summit.Value + valleyDepth, Origin: Given}}
	for n, value := range values {
		profile = append(profile, Start{At: at[n], Value: value, Origin: Derived})
	}
	slices.SortStableFunc(profile, func(a, b Start) int { return cmp.Compare(a.At[j], b.At[j]) })
	// Among many points, a neighbour may be low only for its redrawn partner.
	near := 1 + len(values)/500
	parted := func(n, step int) bool {
		least := profile[n].Value
		for m := n + step; m >= 0 && m < len(profile); m += step {
			if profile[m].Value > profile[n].Value {
				return least < profile[n].Value-valleyDepth && (m-n)*step > near
			}
			least = min(least, profile[m].Value)
		}
		return true
	}
	for n, p := range profile {
		if p.Origin == Derived && p.Value > math.Inf(-1) && parted(n, 1) && parted(n, -1) {
			p.Widths = c.Summit.Widths
			maxima = append(maxima, p)
		}
	}
	return maxima
}

func highest(starts []Start, n int) []Start {
	slices.SortStableFunc(starts, func(a, b Start) int { return cmp.Compare(b.Value, a.Value) })
	return starts[:min(n, len(starts))]
}

func (s *Search) drawsFromPrior(t Target, r *rand.Rand, n int) [][]float64 {
	draws := make([][]float64, n)
	for i := range draws {
		draws[i] = s.interior(t.Draw(r))
	}
	return draws
}
