package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// AdaptiveMetropolis is the default kernel for a []float64, and has nothing to set.
//
// Tuning fits a mixture of t distributions to each level's draws, after
// straightening skews, heavy tails, curved ridges and funnels. The kernel then
// proposes independent draws from the mixture, which hop between the modes that are
// known, and local steps in the scale and correlations of the nearest component; with
// a gradient, Hamiltonian trajectories too. It also jumps among the modes that
// hill-climbing has found, at any level whose own mixture lacks one. Tuning weights the moves by their
// squared jump per evaluation, and decides how many make a step.
//
// All this is frozen before the draws that count, so they are exact. On a
// [NewChain], which has had no tuning, it is a random walk of many sizes.
type AdaptiveMetropolis struct{}

func (AdaptiveMetropolis) learns() bool { return true }

// Step implements [Kernel].
func (AdaptiveMetropolis) Step(c *Chain[[]float64]) {
	m := &c.kernel
	if !c.Reversed {
		m.maybeJump(c)
	}
	m.makeMoves(c, m.enter(c))
	if c.Reversed {
		m.maybeJump(c)
	}
}

// stepWith makes moves at β = 1 with the given proposal, and records them as the scheme has asked.
func (m *adaptiveKernel) stepWith(c *Chain[[]float64], level *adapt.Level, moves int) {
	m.recordsMoves, m.recordsBridge = c.family.recording.moves, c.family.recording.bridge
	m.watchBelow, m.moves = math.Inf(-1), moves
	m.makeMoves(c, m.enterLevel(c, level))
}

func (m *adaptiveKernel) makeMoves(c *Chain[[]float64], entered bool) {
	if !entered {
		RandomWalk{Size: math.Exp(2 * c.Rand.NormFloat64()), Update: InTurn}.Step(c)
		return
	}
	for range m.moves {
		m.apply(m.level.Pick(c.Rand.Float64()), 0)
	}
}

// An adaptiveKernel makes one chain's moves, in the coordinates of a level's
// transport map. Between steps it holds only memory, and its records.
type adaptiveKernel struct {
	c       *Chain[[]float64]
	space   *space
	level   *adapt.Level
	mixture *proposal.Mixture
	moves   int // in this step

	here, there *position
	positions   [2]position
	// The proposal's, in c.scratch.
	logPrior, energy float64

	kernelRecords
	jumper
}

// A position is a point in the transformed coordinates.
type position struct {
	proposal.Position
	logJacobian float64
	evaluated   bool
}

// enter picks a level's proposal and maps the state into its coordinates. It
// reports false if nothing has been learned, or if the state is on the very
// edge of its support, where it can only have started.
func (m *adaptiveKernel) enter(c *Chain[[]float64]) bool {
	all := &c.family.proposals
	if len(all.Levels) == 0 {
		return false
	}
	own := all.Nearest(c.Level, c.Beta)
	used := own
	// One step in ten uses a neighbour's proposal, which may know a mode that this level has not seen.
	if u := c.Rand.Uint32(); u>>1 < math.MaxInt32/10 {
		used = max(0, min(own+2*int(u&1)-1, len(all.Levels)-1))
	}
	m.moves = all.Levels[own].MovesPerStep
	m.prepare(&c.family.shared, own, used)
	return m.enterLevel(c, &all.Levels[used])
}

func (m *adaptiveKernel) enterLevel(c *Chain[[]float64], level *adapt.Level) bool {
	m.c, m.space, m.level, m.mixture = c, c.family.model.space, level, &level.Mixture
	m.here, m.there = &m.positions[0], &m.positions[1]
	m.here.Reserve(len(m.space.free), len(m.mixture.Components))
	m.there.Reserve(len(m.space.free), len(m.mixture.Components))
	for j, i := range m.space.free {
		m.here.Z[j] = m.space.jittered(c.Rand, c.State, i)
	}
	m.here.logJacobian, m.here.evaluated = m.mixture.Forward(m.here.Z, m.here.Z), false
	if len(c.scratch) != len(c.State) {
		c.Scratch()
	}
	return math.Abs(m.here.logJacobian) < math.Inf(1)
}

func (m *adaptiveKernel) withDensity(p *position) *position {
	if !p.evaluated {
		m.mixture.Evaluate(&p.Position)
		p.evaluated = true
	}
	return p
}

// component picks the component whose scale a local move takes. Given that choice the
// target is p times the component's share of the mixture, which decideLocal allows for.
func (m *adaptiveKernel) component() int {
	if len(m.mixture.Components) == 1 {
		return 0
	}
	return m.mixture.Assign(m.c.Rand, &m.withDensity(m.here).Position)
}

// untransform writes the proposal into the chain's scratch, if it is a finite point.
func (m *adaptiveKernel) untransform() bool {
	x, free := m.c.scratch, m.space.free
	if len(free) == len(x) {
		m.there.logJacobian = m.mixture.Inverse(m.there.Z, x)
	} else {
		values := x[len(x)-len(free):] // each moves down to its place, over none that is still needed
		m.there.logJacobian = m.mixture.Inverse(m.there.Z, values)
		for j, i := range free {
			x[i] = values[j]
		}
	}
	m.there.evaluated = false
	return math.Abs(m.there.logJacobian) < math.Inf(1)
}

// logRatio evaluates the proposal, and returns the log ratio of the target in the transformed coordinates.
func (m *adaptiveKernel) logRatio() float64 {
	c := m.c
	c.Moves.Proposed++
	if !m.untransform() {
		return math.Inf(-1)
	}
	m.logPrior, m.energy = c.evaluate(&c.scratch)
	if m.energy < m.watchBelow {
		m.watch(c, c.scratch, m.logPrior, m.energy)
	}
	return c.tempered(m.logPrior, m.energy) - c.tempered(c.LogPrior, c.Energy) + m.there.logJacobian - m.here.logJacobian
}

// decide moves to the proposal if slack, the log acceptance ratio plus an
// exponential draw, is positive.
func (m *adaptiveKernel) decide(slack float64) bool {
	if !(slack > 0) {
		return false
	}
	c := m.c
	c.Moves.Accepted++
	c.State, c.scratch = c.scratch, c.State
	c.LogPrior, c.Energy = m.logPrior, m.energy
	m.here, m.there = m.there, m.here
	return true
}

// decideLocal decides a move made in the scale of component k.
func (m *adaptiveKernel) decideLocal(k int, logRatio float64) bool {
	slack := logRatio + m.c.Rand.ExpFloat64()
	if len(m.mixture.Components) == 1 {
		return m.decide(slack)
	}
	// The share can rise at most to 1, so most refusals need no look at the mixture.
	share := m.here.Shares[k] / m.here.Total
	if !(slack+1/share-1 > 0) {
		return false
	}
	m.withDensity(m.there)
	return m.decide(slack + math.Log(m.there.Shares[k]/m.there.Total/share))
}
