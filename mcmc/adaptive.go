package mcmc

import (
	"math"

	"modehop/internal/shape"
)

// AdaptiveMetropolis is the default kernel for a []float64, and has nothing to set.
//
// Tuning fits a mixture of t distributions to each level's draws, after
// straightening skews, heavy tails, curved ridges and funnels. The kernel then
// proposes fresh draws from the mixture, which hop between the modes that are
// known, and local steps in the scale and correlations of the nearest part; with
// a gradient, Hamiltonian trajectories too. Tuning favours the moves that travel
// furthest for an evaluation, and decides how many make a step.
//
// All this is frozen before the draws that count, so they are exact. On a
// [NewChain], which has had no tuning, it is a random walk of many sizes.
type AdaptiveMetropolis struct{}

func (AdaptiveMetropolis) learns() bool { return true }

// Step implements [Kernel].
func (AdaptiveMetropolis) Step(c *Chain[[]float64]) {
	m := &c.mover
	if !m.enter(c) {
		RandomWalk{Size: math.Exp(2 * c.Rand.NormFloat64()), Update: InTurn}.Step(c)
		return
	}
	for range m.moves {
		m.make(m.level.pick(c.Rand.Float64()), 0)
	}
}

// A mover makes one chain's moves in the charts of a shape. Between steps it
// holds only memory, and what it has to tell the scheme.
type mover struct {
	c     *Chain[[]float64]
	space *space
	level *levelShape
	shape *shape.Shape
	moves int

	here, there *position
	positions   [2]position
	// The proposal's, in c.scratch.
	logPrior, energy float64

	findings
}

type position struct {
	shape.Place
	logSlope float64
	located  bool
}

// enter reports false if nothing has been learned, or if the state is on the
// very edge of its support, where it can only have started.
func (m *mover) enter(c *Chain[[]float64]) bool {
	all := &c.family.shapes
	if len(all.Levels) == 0 {
		return false
	}
	own := all.nearest(c.Level, c.Beta)
	used := own
	// Now and then a neighbour's shape, which may know a mode that this level has not seen.
	if u := c.Rand.Uint32(); u>>1 < math.MaxInt32/10 {
		used = max(0, min(own+2*int(u&1)-1, len(all.Levels)-1))
	}
	m.c, m.space, m.level = c, c.family.model.space, &all.Levels[used]
	m.shape, m.moves = &m.level.Shape, all.Levels[own].Moves
	m.watch(all, own, used)

	m.here, m.there = &m.positions[0], &m.positions[1]
	m.here.Reserve(len(m.space.free), len(m.shape.Parts))
	m.there.Reserve(len(m.space.free), len(m.shape.Parts))
	for j, i := range m.space.free {
		m.here.Z[j] = m.space.jittered(c.Rand, c.State, i)
	}
	m.here.logSlope, m.here.located = m.shape.In(m.here.Z, m.here.Z), false
	if len(c.scratch) != len(c.State) {
		c.Scratch()
	}
	return math.Abs(m.here.logSlope) < math.Inf(1)
}

func (m *mover) locate(p *position) *position {
	if !p.located {
		m.shape.Locate(&p.Place)
		p.located = true
	}
	return p
}

// owner picks the part whose scale a local move takes. Given that choice the
// target is p times the part's share of the mixture, which settleLocal allows for.
func (m *mover) owner() int {
	if len(m.shape.Parts) == 1 {
		return 0
	}
	return m.shape.Owner(m.c.Rand, &m.locate(m.here).Place)
}

// unchart writes the proposal into the chain's scratch, if it is a finite point.
func (m *mover) unchart() bool {
	x, free := m.c.scratch, m.space.free
	if len(free) == len(x) {
		m.there.logSlope = m.shape.Out(m.there.Z, x)
	} else {
		values := x[len(x)-len(free):] // each moves down to its place, over none that is still needed
		m.there.logSlope = m.shape.Out(m.there.Z, values)
		for j, i := range free {
			x[i] = values[j]
		}
	}
	m.there.located = false
	return math.Abs(m.there.logSlope) < math.Inf(1)
}

// gain evaluates the proposal, and returns the log ratio of the target in the charts.
func (m *mover) gain() float64 {
	c := m.c
	c.Moves.Proposed++
	if !m.unchart() {
		return math.Inf(-1)
	}
	m.logPrior, m.energy = c.evaluate(&c.scratch)
	if m.energy < m.notable {
		m.notice(c, c.scratch, m.logPrior, m.energy)
	}
	return c.tempered(m.logPrior, m.energy) - c.tempered(c.LogPrior, c.Energy) + m.there.logSlope - m.here.logSlope
}

// settle moves to the proposal if slack, the log acceptance ratio plus an
// exponential draw, is positive.
func (m *mover) settle(slack float64) bool {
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

// settleLocal decides a move made in the scale of part k.
func (m *mover) settleLocal(k int, logRatio float64) bool {
	slack := logRatio + m.c.Rand.ExpFloat64()
	if len(m.shape.Parts) == 1 {
		return m.settle(slack)
	}
	// The share can rise at most to 1, so most refusals need no look at the mixture.
	share := m.here.Shares[k] / m.here.Total
	if !(slack+1/share-1 > 0) {
		return false
	}
	m.locate(m.there)
	return m.settle(slack + math.Log(m.there.Shares[k]/m.there.Total/share))
}

// fresh proposes an independent draw from the mixture.
func (m *mover) fresh() bool {
	r := m.c.Rand
	m.locate(m.here)
	k, distance := m.shape.Draw(r, m.there.Z)
	gain, own := m.gain()+m.here.LogDensity, m.shape.LogPart(k, distance)
	slack := gain + r.ExpFloat64()
	switch {
	case len(m.shape.Parts) == 1:
		m.there.Distances[0], m.there.LogDensity, m.there.located = distance, own, true
	case !m.bridges && !(slack > own): // the mixture's density is at least its part's
		return false
	}
	m.locate(m.there)
	if m.bridges {
		weight := m.c.LogPrior - m.c.Energy + m.here.logSlope - m.here.LogDensity - m.level.LogNorm
		m.bridge.add(weight, weight+gain-m.there.LogDensity)
	}
	return m.settle(slack - m.there.LogDensity)
}

func (m *mover) blend(size float64) bool {
	m.shape.Blend(m.c.Rand, &m.locate(m.here).Place, m.owner(), size, m.there.Z)
	slack := m.gain() + m.c.Rand.ExpFloat64()
	return slack > math.Inf(-1) && m.settle(slack+m.here.LogDensity-m.locate(m.there).LogDensity)
}

// walk and the moves below return the squared distance moved, in the part's units.
func (m *mover) walk(size float64) float64 {
	k := m.owner()
	distance := m.shape.Parts[k].Noise(m.c.Rand, size, m.there.Z)
	for j, z := range m.here.Z {
		m.there.Z[j] += z
	}
	return onlyIf(m.settleLocal(k, m.gain()), distance)
}

// nudge moves one coordinate, by its spread given the others or by its whole spread.
func (m *mover) nudge(size float64, whole bool) float64 {
	k, j := m.owner(), m.c.Rand.IntN(len(m.here.Z))
	part := &m.shape.Parts[k]
	step := size * m.c.Rand.NormFloat64()
	if whole {
		step *= part.Marginal[j] / part.Conditional[j]
	}
	copy(m.there.Z, m.here.Z)
	m.there.Z[j] += step * part.Conditional[j]
	return onlyIf(m.settleLocal(k, m.gain()), min(step*step, 4))
}

// shift moves one coordinate by the difference of two past draws. It finds the
// modes of a product of mixtures, which are too many to fit.
func (m *mover) shift() float64 {
	r, sample := m.c.Rand, m.level.Charted
	j := r.IntN(len(m.here.Z))
	copy(m.there.Z, m.here.Z)
	m.there.Z[j] += sample[r.IntN(len(sample))][j] - sample[r.IntN(len(sample))][j]
	return onlyIf(m.settle(m.gain()+r.ExpFloat64()), 1)
}

func onlyIf(accepted bool, distance float64) float64 {
	if accepted {
		return distance
	}
	return 0
}
