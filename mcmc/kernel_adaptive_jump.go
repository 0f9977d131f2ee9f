package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// jumper is the memory of a chain's proposals from the reference.
type jumper struct {
	scratch proposal.Scratch
	x       []float64
	saved   []float64
}

// freeCoordinates returns the state's, with its integers jittered, in memory that the next call reuses.
func (j *jumper) freeCoordinates(c *Chain[[]float64]) []float64 {
	space := c.family.model.space
	j.x = j.x[:0]
	for _, i := range space.free {
		j.x = append(j.x, space.jittered(c.Rand, c.State, i))
	}
	return j.x
}

// jump proposes an independent draw from the reference, widened for β. It returns
// the log importance weights of the state and of the proposal.
func (j *jumper) jump(c *Chain[[]float64], logWeights []float64, beta float64) (accepted bool, state, proposed float64) {
	reference, x := c.family.proposals.Reference[:len(logWeights)], j.freeCoordinates(c)
	here, _ := reference.LogDensity(x, beta, logWeights, &j.scratch)
	state = c.tempered(c.LogPrior, c.Energy) - here
	if !reference[proposal.Pick(c.Rand, logWeights, 0)].DrawAt(c.Rand, beta, x) {
		c.Moves.Proposed++
		return false, state, math.Inf(-1)
	}
	y := *c.Scratch()
	for n, i := range c.family.model.space.free {
		y[i] = x[n]
	}
	logPrior, energy := c.evaluate(&c.scratch)
	there, _ := reference.LogDensity(x, beta, logWeights, &j.scratch)
	if accepted = c.decide(logPrior, energy, here-there); accepted {
		c.State, c.scratch = c.scratch, c.State
	}
	return accepted, state, c.tempered(logPrior, energy) - there
}

// maybeJump gives the chain its level's chance of a jump.
func (m *adaptiveKernel) maybeJump(c *Chain[[]float64]) {
	all := &c.family.proposals
	if len(all.Reference) == 0 || len(all.Levels) == 0 {
		return
	}
	if l := &all.Levels[all.Nearest(c.Level, c.Beta)]; c.Beta > 0 && c.Rand.Float64() < l.Jump.Chance {
		m.jump(c, l.Jump.LogWeights, l.Beta)
	}
}

// stepInMode makes local moves at β = 1 with the proposal of one mode of the
// reference, picked by its share of the reference's density at the state. So that
// the choice is reversible, the moves are then accepted together by the ratio of that share.
// levels has one entry for each mode. It returns the mode that it picked.
func (m *adaptiveKernel) stepInMode(c *Chain[[]float64], levels []adapt.Level, logWeights []float64) int {
	if len(levels) == 1 {
		m.stepWith(c, &levels[0], levels[0].MovesPerStep)
		return 0
	}
	reference := c.family.proposals.Reference
	total, terms := reference.LogDensity(m.freeCoordinates(c), 1, logWeights, &m.scratch)
	k := proposal.Pick(c.Rand, terms, total)
	logShare, logPrior, energy := terms[k]-total, c.LogPrior, c.Energy
	m.saved = append(m.saved[:0], c.State...)
	if m.stepWith(c, &levels[k], levels[k].MovesPerStep); floats.Equal(m.saved, c.State) {
		return k
	}
	total, terms = reference.LogDensity(m.freeCoordinates(c), 1, logWeights, &m.scratch)
	if !metropolis(c.Rand, terms[k]-total-logShare) {
		copy(c.State, m.saved)
		c.LogPrior, c.Energy = logPrior, energy
	}
	return k
}
