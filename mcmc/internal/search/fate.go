package search

import (
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Fate is what became of a candidate.
type Fate uint8

// The fates of a candidate.
const (
	Undecided Fate = iota
	// Sampled candidates are in the reference.
	Sampled
	// Covered candidates lie within modes of the reference, as the peaks of a ring do.
	Covered
	Negligible
	// Audited candidates matter, but the reference had no room for them.
	Audited
)

const (
	// mostModes bounds the reference, whose density every proposal from it needs.
	mostModes = 64
	// mostExplored bounds the modes in which chains are run. Others keep their normal approximation.
	mostExplored = 24
	// wellFitted is an overlap with which a mode is proposed well.
	wellFitted = 0.3
)

// logMargin is how far the mass of a mode that is not normal may exceed its first
// estimate. At the neck of a funnel that falls short by about 1 for each coordinate.
func logMargin(d int) float64 { return 3 + float64(d) }

// decide settles the fates of candidates, heaviest first, until one has needed
// exploring. It reports whether there was any to settle.
func (s *Search) decide(t Target) (any bool) {
	for k := s.nextUndecided(); k >= 0; k = s.nextUndecided() {
		c, floor := &s.Candidates[k], s.LogMass()+math.Log(negligibleShare)
		any = true
		switch {
		case c.Mode.LogMass+min(3*c.Misfit, logMargin(len(s.Axes))) < floor:
			c.Fate = Negligible
		case s.cover(c):
		case len(s.Reference) >= mostModes:
			c.Fate = Audited
		case c.normal() || s.explored() >= mostExplored:
			s.Sample(k)
		default:
			before := t.Evaluations()
			c.Mode = t.Explore(c.Mode, s.othersThan(k))
			s.Exploring += t.Evaluations() - before
			if c.Mode.LogMass < floor {
				c.Fate = Negligible
			} else if !s.cover(c) {
				s.passHits(c)
				s.Sample(k)
			}
			return true
		}
	}
	return any
}

// othersThan returns the modes that are known to be apart from a candidate.
func (s *Search) othersThan(k int) proposal.Reference {
	others := slices.Clip(s.Reference)
	for i, c := range s.Candidates {
		if s.Separable && i != k && c.Fate == Undecided && !c.Shoulder && s.squaredGap(c.Summit.At, s.Candidates[k].Summit.At) > 0.1 {
			others = append(others, c.Mode)
		}
	}
	return others
}

// Sample adds a candidate to the reference.
func (s *Search) Sample(k int) {
	c := &s.Candidates[k]
	c.Fate, s.Reference = Sampled, append(s.Reference, c.Mode)
}

func (s *Search) explored() (n int) {
	for _, c := range s.Candidates {
		if c.Mode.Explored && c.Fate != Negligible {
			n++
		}
	}
	return n
}

// nextUndecided returns, of the heaviest candidates, the one furthest from those
// sampled; or −1. When there are too many, the reference then spans them all.
func (s *Search) nextUndecided() int {
	const alike = 2 // in log mass
	heaviest, most := -1, math.Inf(-1)
	for k := range s.Candidates {
		if c := &s.Candidates[k]; c.Fate == Undecided && (heaviest < 0 || c.priority() > most) {
			heaviest, most = k, c.priority()
		}
	}
	if heaviest < 0 || len(s.Reference) == 0 || len(s.Reference) >= mostModes || len(s.Candidates) <= mostModes {
		return heaviest
	}
	var sampled [][]float64
	for _, c := range s.Candidates {
		if c.Fate == Sampled {
			sampled = append(sampled, c.Summit.At)
		}
	}
	best, furthest := heaviest, 0.0
	for k, c := range s.Candidates {
		if c.Fate != Undecided || c.priority() < most-alike {
			continue
		}
		nearest := math.Inf(1)
		for _, at := range sampled {
			nearest = min(nearest, s.squaredGap(c.Summit.At, at))
		}
		if nearest > furthest {
			best, furthest = k, nearest
		}
	}
	return best
}

// priority puts a peak ahead of a shoulder or a sample of like mass, which may be no more than several peaks together.
func (c *Candidate) priority() float64 {
	const behind = 5 // in log mass
	if c.Shoulder {
		return c.Mode.LogMass - behind
	}
	return c.Mode.LogMass
}

// squaredGap is in units of the prior's scales.
func (s *Search) squaredGap(a, b []float64) (total float64) {
	for j, axis := range s.Axes {
		gap := (a[j] - b[j]) / axis.Scale
		total += gap * gap
	}
	return total
}

// cover marks a candidate as covered if the reference expects the density at most of its draws.
func (s *Search) cover(c *Candidate) bool {
	if !s.Covers(c.Mode.Sample) {
		return false
	}
	// A good fit is given up only to one that is nearly as dense there.
	if c.Mode.Overlap() > wellFitted {
		var scratch proposal.Scratch
		var shortfalls []float64
		for _, p := range c.Mode.Sample {
			shortfalls = append(shortfalls, p.LogDensity(1)-s.Reference.LogMassDensity(p.X, &scratch))
		}
		if quantile(shortfalls, 0.5) > 1 {
			return false
		}
	}
	c.Fate, c.Mode.Adjoins = Covered, true
	s.passHits(c)
	return true
}

// passHits credits the climbs that ended in a part of another mode to that mode.
func (s *Search) passHits(c *Candidate) {
	if !c.Mode.Adjoins {
		return
	}
	var scratch proposal.Scratch
	owner, densest := c, math.Inf(-1)
	for k := range s.Candidates {
		if other := &s.Candidates[k]; other.Fate == Sampled && !other.Mode.Adjoins {
			if density := other.Mode.LogMass + other.Mode.LogDensityAt(c.Mode.Sample[0].X, 1, &scratch); density > densest {
				owner, densest = other, density
			}
		}
	}
	if owner != c {
		owner.Hits, owner.PriorHits, owner.After = owner.Hits+c.Hits, owner.PriorHits+c.PriorHits, min(owner.After, c.After)
	}
}

// Covers reports whether the reference expects the density at nine in ten of the points.
func (s *Search) Covers(points []proposal.Point) bool {
	const mostPoints = 64
	if len(s.Reference) == 0 {
		return false
	}
	var scratch proposal.Scratch
	excess := make([]float64, min(len(points), mostPoints))
	for i := range excess {
		excess[i] = s.Reference.Excess(points[i*len(points)/len(excess)], &scratch)
	}
	return quantile(excess, 0.9) < 0
}

// AddSample makes a candidate of a fit to draws from the posterior, and returns its index.
func (s *Search) AddSample(mode proposal.Mode) int {
	peak := mode.Sample[0]
	c := Candidate{Peak: peak, Mode: mode, Misfit: math.Inf(1), Shoulder: true, Origin: Derived}
	c.Summit.At = s.interior(peak.X)
	s.Candidates = append(s.Candidates, c)
	return len(s.Candidates) - 1
}
