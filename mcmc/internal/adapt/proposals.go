// Package adapt decides the next round's ladder and proposals from the last
// round's records. It evaluates no model and draws no random numbers: each
// function takes the state of adaptation as a value, and returns the next.
package adapt

import (
	"math"
	"slices"
	"sort"

	"modehop/mcmc/internal/proposal"
)

// Proposals is all that tuning has learned for the kernels. The zero value has
// learned nothing. No method changes it, so chains may read it at any time.
type Proposals struct {
	Levels []Level // coldest first
	// Reference holds the modes that the search found.
	Reference proposal.Reference
}

// Nearest is the index of the level to use at β; guess is tried first.
func (p *Proposals) Nearest(guess int, beta float64) int {
	if guess < len(p.Levels) && p.Levels[guess].Beta == beta {
		return guess
	}
	i := sort.Search(len(p.Levels)-1, func(i int) bool { return p.Levels[i].Beta <= beta })
	if i > 0 && beta > math.Sqrt(p.Levels[i-1].Beta)*math.Sqrt(p.Levels[i].Beta) {
		return i - 1
	}
	return i
}

// Spread is the scale of free coordinate j at β.
func (p *Proposals) Spread(beta float64, j int) float64 {
	if len(p.Levels) == 0 {
		return 1
	}
	return p.Levels[p.Nearest(0, beta)].Spreads[j]
}

// WithLevel returns the proposals with level i replaced.
func (p Proposals) WithLevel(i int, level Level) Proposals {
	p.Levels = slices.Clone(p.Levels)
	p.Levels[i] = level
	return p
}

// Fit learns a level from points, which it may reorder, and from the records of
// its moves. It includes the sample of an earlier fit at the same β,
// so that a mode once seen is not forgotten at once.
func (p *Proposals) Fit(target Target, beta float64, points []proposal.Point, records *MoveRecords) Level {
	// A nearby fit with more components or less efficiency shows that the level is far from normal.
	const fewComponents, fairEfficiency = 3, 0.25
	thorough := false
	if len(p.Levels) > 0 {
		old := &p.Levels[p.Nearest(0, beta)]
		thorough = len(old.Mixture.Components) > fewComponents || old.Efficiency < fairEfficiency
		if old.Beta == beta {
			points = slices.Concat(points, old.Sample)
		}
	}
	return fitLevel(target, beta, points, thorough).WithMoveWeights(records, target.Gradient)
}

// InUse returns the proposal that each level of a ladder used in a round, with
// its move weights adapted to that round.
func (p *Proposals) InUse(target Target, ladder []float64, round *Round) []Level {
	levels := make([]Level, len(ladder))
	for i, beta := range ladder {
		l := p.Levels[p.Nearest(i, beta)]
		if l.Beta != beta {
			l.Beta, l.Misfit = beta, math.Inf(1)
		}
		levels[i] = l.WithMoveWeights(&round.Moves[i], target.Gradient)
	}
	return levels
}

// Refit returns level i's next proposal, given the one that it used in a round.
// The coldest level, which gives the draws, is always fitted again.
func (p *Proposals) Refit(target Target, i int, used Level, round *Round) Level {
	if i > 0 && used.stillFits(round.Points[i]) {
		return used
	}
	return p.Fit(target, used.Beta, round.Points[i], &round.Moves[i])
}

// Validated adapts the move weights to a validation round, and restores a level's
// previous proposal if the new one jumps less than half as far, as a fit now and
// then does. The hottest level is drawn from the prior, and is left alone.
func (p Proposals) Validated(target Target, round *Round) Proposals {
	p.Levels = slices.Clone(p.Levels)
	for i, l := range p.Levels[:len(p.Levels)-1] {
		if l = l.WithMoveWeights(&round.Moves[i], target.Gradient); l.Efficiency < round.Previous[i].Efficiency/2 {
			l = round.Previous[i]
		}
		p.Levels[i] = l
	}
	return p
}

// ColdFactor multiplies the moves in a step at the coldest of so many levels, once
// tuning has ended, since that level gives the draws and the direct evidence.
func ColdFactor(levels int) int { return 2 + min(levels/6, 3) }

// FitColdest returns the proposals with a new coldest level, fitted to points.
// It replaces one of the same β, whose points had not yet spread out.
func (p Proposals) FitColdest(target Target, beta float64, points []proposal.Point, records *MoveRecords) Proposals {
	if len(p.Levels) > 0 && p.Levels[0].Beta == beta {
		p.Levels = p.Levels[1:]
	}
	p.Levels = slices.Concat([]Level{p.Fit(target, beta, points, records)}, p.Levels)
	return p
}
