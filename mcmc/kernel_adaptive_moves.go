package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
)

// apply makes one of adapt.Moves. steps is for a trajectory, and 0 suits it to its size.
func (m *adaptiveKernel) apply(move, steps int) {
	size, d := adapt.Moves[move].Size, float64(len(m.here.Z))
	var distance float64
	switch adapt.Moves[move].Kind {
	case adapt.Independence:
		distance = onlyIf(m.independence(), 2*d)
	case adapt.CrankNicolson:
		distance = onlyIf(m.crankNicolson(size), d*size*size)
	case adapt.RandomWalk:
		distance = m.randomWalk(size / math.Sqrt(d))
	case adapt.MultiscaleWalk:
		const largest, logRange = 10, 16 // down to a millionth, for a mode of any width
		distance = m.randomWalk(largest * math.Exp(-logRange*m.c.Rand.Float64()*m.c.Rand.Float64()) / math.Sqrt(d))
	case adapt.SingleSite:
		distance = m.singleSite(size, false)
	case adapt.MarginalSingleSite:
		distance = m.singleSite(size, true)
	case adapt.DifferentialEvolution:
		distance = m.differentialEvolution()
	case adapt.Hamiltonian:
		distance = m.hamiltonian(size/math.Sqrt(math.Sqrt(d)), orDefault(steps, adapt.LeapfrogSteps(size, d)))
	}
	if m.recordsMoves {
		m.moveRecords[move].Tried++
		m.moveRecords[move].SquaredJump += min(distance/(2*d), 1) // independent draws are 2d apart
	}
}

// independence proposes an independent draw from the mixture.
func (m *adaptiveKernel) independence() bool {
	r := m.c.Rand
	m.withDensity(m.here)
	k, distance := m.mixture.Draw(r, m.there.Z)
	logRatio, own := m.logRatio()+m.here.LogDensity, m.mixture.LogComponent(k, distance)
	slack := logRatio + r.ExpFloat64()
	switch {
	case len(m.mixture.Components) == 1:
		m.there.Distances[0], m.there.LogDensity, m.there.evaluated = distance, own, true
	case !m.recordsBridge && !(slack > own): // the mixture's density is at least its component's
		return false
	}
	m.withDensity(m.there)
	if m.recordsBridge {
		weight := m.c.LogPrior - m.c.Energy + m.here.logJacobian - m.here.LogDensity - m.level.LogNorm
		m.bridge.Add(weight, weight+logRatio-m.there.LogDensity)
	}
	return m.decide(slack - m.there.LogDensity)
}

// crankNicolson proposes a mix of the state and noise, which is reversible for the mixture.
func (m *adaptiveKernel) crankNicolson(size float64) bool {
	m.mixture.CrankNicolson(m.c.Rand, &m.withDensity(m.here).Position, m.component(), size, m.there.Z)
	slack := m.logRatio() + m.c.Rand.ExpFloat64()
	return slack > math.Inf(-1) && m.decide(slack+m.here.LogDensity-m.withDensity(m.there).LogDensity)
}

// randomWalk and the moves below return the squared distance moved, in the component's units.
func (m *adaptiveKernel) randomWalk(size float64) float64 {
	k := m.component()
	distance := m.mixture.Components[k].Noise(m.c.Rand, size, m.there.Z)
	for j, z := range m.here.Z {
		m.there.Z[j] += z
	}
	return onlyIf(m.decideLocal(k, m.logRatio()), distance)
}

// singleSite moves one coordinate, by its spread given the others or by its marginal spread.
func (m *adaptiveKernel) singleSite(size float64, marginal bool) float64 {
	k, j := m.component(), m.c.Rand.IntN(len(m.here.Z))
	component := &m.mixture.Components[k]
	step := size * m.c.Rand.NormFloat64()
	if marginal {
		step *= component.Marginal[j] / component.Conditional[j]
	}
	copy(m.there.Z, m.here.Z)
	m.there.Z[j] += step * component.Conditional[j]
	return onlyIf(m.decideLocal(k, m.logRatio()), min(step*step, 4))
}

// differentialEvolution moves one coordinate by the difference of two past draws. It finds the
// modes of a product of mixtures, which are too many to fit.
func (m *adaptiveKernel) differentialEvolution() float64 {
	r, sample := m.c.Rand, m.level.Transformed
	j := r.IntN(len(m.here.Z))
	copy(m.there.Z, m.here.Z)
	m.there.Z[j] += sample[r.IntN(len(sample))][j] - sample[r.IntN(len(sample))][j]
	return onlyIf(m.decide(m.logRatio()+r.ExpFloat64()), 1)
}

func onlyIf(accepted bool, distance float64) float64 {
	if accepted {
		return distance
	}
	return 0
}
