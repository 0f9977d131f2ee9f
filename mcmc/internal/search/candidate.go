package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/proposal"
)

// A Candidate is a place that may hold some of the posterior's mass.
type Candidate struct {
	// Summit and Normal, its approximation, are in the search's coordinates.
	Summit climb.Summit
	Normal proposal.Normal
	Peak   proposal.Point
	// Mode is the best fit so far, with its estimate of the mass.
	Mode proposal.Mode
	// Misfit is how far the log density departs from the normal approximation's,
	// over its draws. Quadratic says that it does so only by rounding.
	Misfit    float64
	Quadratic bool
	// Shoulder marks mass that lies around the summit on a much larger scale, as a slab lies under a spike.
	Shoulder bool
	Fate     Fate
	// Origin and After are those of the first climb that ended here.
	Origin Origin
	After  int
	// Hits counts the climbs that ended here, and PriorHits those of them from the prior.
	Hits, PriorHits int
	// Varied and Relabelled say which probes have been made from it.
	Varied, Relabelled bool
}

func (c *Candidate) hit(origin Origin) {
	if c.Hits++; origin == Prior {
		c.PriorHits++
	}
}

const (
	// negligibleShare of the mass may be left out: it is a tenth of the smallest error that a long run states.
	negligibleShare = 1e-5
	// smallShare of the mass is not worth more climbs, or an unhealthy verdict.
	smallShare = 3e-3
	// severalShare in a second mode makes a posterior one of several modes.
	severalShare = 0.03
	// measuredAtOnce keeps a step short, and lets higher ends come in before low ones are paid for.
	measuredAtOnce = 8
)

// measureEnds makes candidates of the highest ends, and drops those that cannot matter.
func (s *Search) measureEnds(t Target, r *rand.Rand) {
	slices.SortStableFunc(s.Ends, func(a, b End) int { return cmp.Compare(b.Value, a.Value) })
	for measured := 0; len(s.Ends) > 0; s.Ends = s.Ends[1:] {
		end := s.Ends[0]
		if end.Value+s.logWidest() < s.LogMass()+math.Log(negligibleShare) {
			continue
		}
		k := s.joined(end.Position)
		if k < 0 {
			if measured++; measured > measuredAtOnce || s.Limit > 0 && t.Evaluations() >= s.Limit && len(s.Candidates) > 0 {
				return
			}
			summit := climb.Measure(s.function(t), end.Position)
			if k = s.joined(summit.Position); k < 0 {
				k = len(s.Candidates)
				s.addCandidates(t, r, summit, end)
			}
		}
		c := &s.Candidates[k]
		c.hit(end.Origin)
		c.After = min(c.After, end.After)
	}
}

// addCandidates adds the summit's candidate, and one for each shoulder around it.
func (s *Search) addCandidates(t Target, r *rand.Rand, summit climb.Summit, end End) {
	first := s.approximate(t, r, Candidate{Summit: summit, Origin: end.Origin, After: end.After})
	s.Candidates = append(s.Candidates, first)
	for _, scale := range s.shoulders(t, r, &first.Summit) {
		shoulder := Candidate{Summit: summit, Origin: end.Origin, After: end.After, Shoulder: true}
		spokes, _ := s.widened(first.Summit.Spokes, scale.widening)
		shoulder = s.weigh(t, r, shoulder, first.Normal.Mean, spokes)
		shoulder.Mode.LogMass = max(shoulder.Mode.LogMass, scale.logMass)
		s.Candidates = append(s.Candidates, shoulder)
	}
}
