package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/proposal"
)

const (
	// leastClimbs are made whatever they cost, short of the run's own limit.
	leastClimbs = 16
	// fullBatch is the number of points that the climbs under way aim to ask for together.
	fullBatch = 192
	// mostDrawsPerStart bounds the cost of a likelihood that is zero over most of the prior.
	mostDrawsPerStart = 8
	// One start in freeEvery moves its discrete coordinates from the first, in case no other values of them are good.
	freeEvery = 4
)

// An End is where a climb stopped, away from every candidate.
type End struct {
	climb.Position
	Origin Origin
	// After is the number of climbs from the prior that had ended before it.
	After int
}

// width is the number of climbs that run side by side.
func (s *Search) width(t Target) int {
	if t.HasGradient() {
		return fullBatch / 3
	}
	return max(4, min(fullBatch/3, 2*fullBatch/(len(s.Axes)+1)))
}

// waveSize is the number of climbs between measurements of their ends. The first
// wave is small, since a climb is much shorter once its mode is known.
func (s *Search) waveSize() int {
	return max(fullBatch/2/(len(s.Axes)+1), 4, 3*(s.FromPrior+s.Others))
}

// goal is the number of climbs from the prior that the search is now working towards.
// Starts that need no climb cost one evaluation each, so while nearly all are such, many more are tried.
func (s *Search) goal() int {
	const perCoordinate, most = 600, 6000
	if s.Climbs > 0 && s.Explained > s.FromPrior*3/4 {
		return max(s.Climbs, s.Goal, min(perCoordinate*len(s.Axes), most))
	}
	return max(s.Climbs, s.Goal)
}

func (s *Search) wantsClimbs() bool {
	goal := s.goal()
	return !(s.Separable && s.Sparing) && s.FromPrior < goal && (len(s.Starts) > 0 || s.Drawn < mostDrawsPerStart*goal) &&
		(s.Spent < s.Evaluations<<s.Doubled || s.FromPrior < leastClimbs)
}

func (s *Search) climbFromPrior(t Target, r *rand.Rand) {
	before := t.Evaluations()
	defer func() { s.Spent += t.Evaluations() - before }()
	wanted := s.goal() - s.FromPrior
	if len(s.Starts) == 0 {
		s.drawStarts(t, r, wanted)
		return
	}
	n := min(len(s.Starts), wanted, s.waveSize())
	allowed := before + s.Evaluations<<s.Doubled - s.Spent
	starts := s.Starts[:n]
	s.Starts = s.Starts[n:]
	begun := s.runClimbs(t, starts, func(begun int) bool {
		return t.Evaluations() < allowed || s.FromPrior < leastClimbs && begun < leastClimbs
	})
	s.Starts = slices.Concat(starts[begun:], s.Starts)
	s.measureEnds(t, r)
}

func (s *Search) drawStarts(t Target, r *rand.Rand, n int) {
	if n = max(n, fullBatch); s.Limit > 0 {
		n = int(min(int64(n), 1+(s.Limit-t.Evaluations())/8))
	}
	at := make([][]float64, n)
	for i := range at {
		at[i] = s.interior(t.Draw(r))
	}
	s.Drawn += n
	for i, value := range s.values(t, at) {
		if value > math.Inf(-1) {
			s.Positive++
			s.Starts = append(s.Starts, Start{At: at[i], Value: value, Origin: Prior, Holds: s.Positive%freeEvery != 0})
		}
	}
}

func (s *Search) climbFrom(t Target, r *rand.Rand, starts []Start) {
	s.runClimbs(t, starts, func(int) bool { return true })
	s.measureEnds(t, r)
}

// runClimbs begins climbs in order, for as long as goOn allows, and returns how many it began.
// Those begun are finished, so that the long ones are not left out of the count.
func (s *Search) runClimbs(t Target, starts []Start, goOn func(begun int) bool) (begun int) {
	lowest := s.LogMass() + math.Log(negligibleShare) - s.logWidest()
	width := s.width(t)
	if s.Limit > 0 { // few enough that most finish within the limit
		width = int(min(int64(width), 1+(s.Limit-t.Evaluations())/int64(100*len(s.Axes))))
	}
	inLockstep(s.function(t), width, func() func(climb.Function) {
		// A start that a known mode explains is counted at no cost, even once the allowance is spent.
		for begun < len(starts) && s.countIfExplained(starts[begun]) {
			begun++
		}
		if begun == len(starts) || !goOn(begun) {
			return nil
		}
		start := starts[begun]
		begun++
		return func(f climb.Function) { s.climb(t, f, start, lowest) }
	}, func() bool { return s.Limit > 0 && t.Evaluations() >= s.Limit })
	return begun
}

// climb stops early on joining a known mode, or when it is slow and far below lowest.
func (s *Search) climb(t Target, f climb.Function, start Start, lowest float64) {
	const window = 6 // steps over which the pace is measured
	var heights []float64
	joined, singular := -1, false
	stop := func(p climb.Position) bool {
		if joined, singular = s.joined(p), start.Origin != Given && s.singular(t, p.At); joined >= 0 || singular {
			return true
		}
		heights = append(heights, p.Height)
		n := len(heights) - 1
		return n >= window && start.Origin != Given && (heights[n]-heights[n-window])/window*s.Patience < lowest-p.Value
	}
	end := climb.Position{At: start.At, Value: start.Value}
	if start.Holds && slices.Contains(s.Discrete, true) {
		end = climb.Holding(f, s.Discrete, start.At, start.Value, stop)
		heights = nil
	}
	if f.PeakWidths = start.Widths; joined < 0 && !singular {
		end = climb.Climb(f, end.At, end.Value, stop)
	}
	if singular {
		s.Singular++
	} else if joined < 0 {
		s.Ends = append(s.Ends, End{end, start.Origin, s.FromPrior})
	}
	s.countClimb(start.Origin, joined)
}

func (s *Search) countClimb(origin Origin, candidate int) {
	if origin == Prior {
		s.FromPrior++
	} else {
		s.Others++
	}
	if candidate >= 0 {
		s.Candidates[candidate].hit(origin)
	}
}

// joined returns the candidate in whose bulk a climb stands, at a height that
// the candidate accounts for; or −1. A second mode nearby would show as a greater height.
func (s *Search) joined(p climb.Position) int {
	const roughest = 4 // the most that one ripple of a mode is taken to stand above another
	d := float64(len(p.At))
	bulk := 2*d + 8 // in squared standard deviations
	offset, scratch := make([]float64, len(p.At)), make([]float64, len(p.At))
	for k := range s.Candidates {
		c := &s.Candidates[k]
		fall := c.Summit.Height - p.Height
		if c.Shoulder || fall < -1-min(c.Misfit, roughest) || fall > bulk {
			continue
		}
		if c.Fate == Sampled && c.Mode.Explored && s.expects(&c.Mode, p) {
			return k
		}
		distance := c.Normal.SquaredLength(s.offset(offset, p.At, c.Normal.Mean), scratch)
		if distance < 1 || distance < bulk && math.Abs(fall-distance/2) < 0.5+0.1*distance || !c.normal() && distance < d+1 {
			return k
		}
	}
	return -1
}

// expects reports whether the fit to a mode expects about the density at which a climb stands.
func (s *Search) expects(mode *proposal.Mode, p climb.Position) bool {
	const within = 2 // in log density
	x := make([]float64, len(p.At))
	logDensity := p.Value - s.Transport.Inverse(p.At, x)
	return math.Abs(logDensity-mode.LogMass-mode.LogDensityAt(x, 1, new(proposal.Scratch))) < within
}
