package search

import (
	"math"

	"modehop/mcmc/internal/proposal"
)

// A Shortfall is some mass that the search found and the draws lack.
type Shortfall struct {
	// Candidates are those that hold it, and Peak is the heaviest one's.
	Candidates []int
	Peak       proposal.Point
	// Expected is its share of the mass, and Observed its share of the draws.
	Expected, Observed float64
}

// A visit compares a candidate's mass with its draws through the bridge function
// g = m·q/(m·q + p), where q is its fit and m its mass. The mean of g over the
// posterior is m/Z times the mean of 1 − g over q, whatever other modes overlap it.
type visit struct {
	candidate          int
	mass, overlap, got float64
}

// Audit checks draws from the posterior, worth so many independent ones, against
// the masses of the candidates. Those left out of the reference are a sample of
// all the modes that it lacks: if the draws reach them in due proportion, the
// sampler finds such modes by itself. scale is the share of the posterior that all the candidates hold.
func (s *Search) Audit(draws []proposal.Point, effective float64) (shortfalls []Shortfall, scale float64) {
	const (
		// A fit that overlaps its mode less than this says too little about the mass.
		leastOverlap = 0.1
		// So many expected draws make a third as many a matter of 1 in 10,000.
		leastExpected = 25
	)
	var visits []visit
	var scratch proposal.Scratch
	var expected, got [2]float64 // in the reference, and outside it
	var outside []int
	total := s.LogMass()
	for k := range s.Candidates {
		c := &s.Candidates[k]
		v := visit{candidate: k, mass: math.Exp(c.Mode.LogMass - total), overlap: c.Mode.Overlap()}
		if c.Fate == Negligible || c.Fate == Undecided || v.overlap < leastOverlap || v.mass < negligibleShare {
			continue
		}
		for _, p := range draws {
			v.got += 1 / (1 + math.Exp(p.LogDensity(1)-c.Mode.LogMass-c.Mode.LogDensityAt(p.X, 1, &scratch))) / float64(len(draws))
		}
		if visits = append(visits, v); c.Fate == Covered { // its mass is counted in that of another
			continue
		}
		group := 0
		if c.Fate == Audited {
			group, outside = 1, append(outside, k)
		}
		expected[group], got[group] = expected[group]+v.mass*v.overlap, got[group]+v.got
	}
	// The candidates' total over Z. If the draws miss them all, nothing else is known of Z.
	scale = 1
	if got[0]+got[1] > 0 {
		scale = (got[0] + got[1]) / (expected[0] + expected[1])
	}
	for _, v := range visits {
		if due := scale * v.mass * v.overlap; due*effective > leastExpected && v.got < due/3 {
			shortfalls = append(shortfalls, Shortfall{[]int{v.candidate}, s.Candidates[v.candidate].Peak, scale * v.mass, v.got / v.overlap})
		}
	}
	if due := expected[1] * got[0] / expected[0]; due*effective > leastExpected && got[1] < due/2 {
		const typicalOverlap = 0.5
		shortfalls = append(shortfalls, Shortfall{outside, s.Candidates[outside[0]].Peak, scale * expected[1] / typicalOverlap, got[1] / typicalOverlap})
	}
	return shortfalls, scale
}
