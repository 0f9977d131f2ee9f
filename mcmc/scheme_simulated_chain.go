package mcmc

import (
	"math"
	"math/rand/v2"

	"modehop/mcmc/internal/record"
)

// A levelChain is the Markov chain of simulated tempering, once tuned. Tours on
// several cores read one at once.
type levelChain struct {
	Ladder, LogWeights []float64
	Gibbs              bool
	LocalSteps         int
	// Exact says that the hottest level has β = 0, and is drawn from exactly.
	Exact bool
}

func (l *levelChain) hottest() int { return len(l.Ladder) - 1 }

// iterate moves the state at its level, and returns the next level.
func (l *levelChain) iterate(w replica, level int, tally *record.Tally) int {
	l.explore(w, level)
	tally.Levels[level].Moves.Merge(record.Rate(w.base().takeMoves()))
	tally.Visit(l.Ladder, level, w.energy())
	if l.Gibbs {
		return l.gibbsMove(w, level, tally)
	}
	return l.metropolisMove(w.random(), w.energy(), level, tally)
}

// explore keeps the exact level to states of finite energy, the only ones that
// can leave it. Its Moves then measure their share of π, for the evidence.
func (l *levelChain) explore(w replica, level int) {
	if !l.Exact || level != l.hottest() {
		for range l.LocalSteps {
			w.move(level, l.Ladder[level], false)
		}
		return
	}
	tried, found := w.redraw(startTries)
	if !found {
		failf("the likelihood is zero at all of %d draws from the prior: narrow the prior to where it is positive", tried)
	}
	w.base().Moves.merge(Rate{Proposed: int64(tried), Accepted: 1})
}

func (l *levelChain) logDensity(level int, energy float64) float64 {
	if l.Ladder[level] == 0 { // 0·Inf must not become NaN
		return l.LogWeights[level]
	}
	return l.LogWeights[level] - l.Ladder[level]*energy
}

func (l *levelChain) metropolisMove(r *rand.Rand, energy float64, level int, tally *record.Tally) int {
	next := level - 1 + 2*int(r.Uint64()&1)
	accepted := false
	if next >= 0 && next <= l.hottest() {
		accepted = metropolis(r, l.logDensity(next, energy)-l.logDensity(level, energy))
		tally.Levels[min(level, next)].Swaps.Add(accepted)
	}
	if tally.Changes.Add(accepted); !accepted {
		return level
	}
	return next
}

// gibbsMove counts as a proposal to cross each of the gaps beside its level.
func (l *levelChain) gibbsMove(w replica, level int, tally *record.Tally) int {
	odds := w.base().floats(len(l.Ladder))
	u := l.conditional(w.energy(), odds) * w.random().Float64()
	next := level // should rounding leave u beyond the last level
	for i, p := range odds {
		if u -= p; u < 0 {
			next = i
			break
		}
	}
	tally.Changes.Add(next != level)
	if level > 0 {
		tally.Levels[level-1].Swaps.Add(next < level)
	}
	if level < l.hottest() {
		tally.Levels[level].Swaps.Add(next > level)
	}
	return next
}

// conditional writes the odds of each level given the energy, and returns their sum.
func (l *levelChain) conditional(energy float64, odds []float64) (total float64) {
	top := math.Inf(-1)
	for i := range odds {
		odds[i] = l.logDensity(i, energy)
		top = max(top, odds[i])
	}
	for i := range odds {
		odds[i] = math.Exp(odds[i] - top)
		total += odds[i]
	}
	return total
}
