package proposal

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// A Mode is a mixture fitted to one mode of the posterior, in a transport map
// of its own, with an estimate of the mode's mass.
type Mode struct {
	Mixture
	// LogMass is the log of the integral over the mode of the posterior's density, unnormalised.
	LogMass float64
	// Energy is the mode's mean energy.
	Energy float64
	// LogWeights are the log ratios of that density to the mixture's, at some draws from the mixture.
	LogWeights []float64
	// Misfit is how far above LogMass that log ratio commonly goes within the mode.
	Misfit float64
	// Sample is some points of the mode. They are draws from it if chains have Explored it.
	Sample   []Point
	Explored bool
	// Even says that the importance weights are known to be even, out to the mode's tails.
	Even bool
	// Adjoins says that it is only a further part of another mode.
	Adjoins bool
}

// Scratch is memory for evaluating modes. The zero value is ready to use.
type Scratch struct {
	position Position
	terms    []float64
}

// Weigh sets a mode's mass, energy and sample from evaluated draws of its mixture.
func (m *Mode) Weigh(draws []Point) {
	var scratch Scratch
	m.LogWeights, m.Sample, m.Energy = nil, nil, 0
	for _, p := range draws {
		logWeight := p.LogDensity(1) - m.LogDensityAt(p.X, 1, &scratch)
		if math.Abs(logWeight) < math.Inf(1) {
			m.Sample = append(m.Sample, p.Clone())
		} else {
			logWeight = math.Inf(-1)
		}
		m.LogWeights = append(m.LogWeights, logWeight)
	}
	total := floats.LogSumExp(m.LogWeights)
	for i, logWeight := range m.LogWeights {
		if logWeight > math.Inf(-1) {
			m.Energy += draws[i].Energy * math.Exp(logWeight-total)
		}
	}
	m.LogMass = total - math.Log(float64(len(draws)))
}

// Overlap is the mean over the mixture of p/(p + m·q), where p is the posterior's
// density, m the mass and q the mixture's density. It is ½ for a perfect fit.
func (m *Mode) Overlap() (overlap float64) {
	for _, logWeight := range m.LogWeights {
		overlap += 1 / (1 + math.Exp(m.LogMass-logWeight)) / float64(len(m.LogWeights))
	}
	return overlap
}

// LogDensityAt is the log density at x of the mixture with each component's
// variance divided by β, as heat would widen a normal mode.
func (s *Mixture) LogDensityAt(x []float64, beta float64, scratch *Scratch) float64 {
	p, d := &scratch.position, len(s.Marginals)
	p.Reserve(d, len(s.Components))
	logJacobian := s.Forward(x, p.Z)
	if !(math.Abs(logJacobian) < math.Inf(1)) {
		return math.Inf(-1)
	}
	if beta == 1 {
		s.Evaluate(p)
		return p.LogDensity - logJacobian
	}
	terms := p.Shares[:len(s.Components)]
	for k := range terms {
		terms[k] = s.LogComponent(k, beta*s.Components[k].distance(p.Z, p.offset))
	}
	return logSumExp(terms) + float64(d)/2*math.Log(beta) - logJacobian
}

// DrawAt sets x to a draw from the mixture widened as in LogDensityAt. It reports
// false if the draw falls outside the support.
func (s *Mixture) DrawAt(r *rand.Rand, beta float64, x []float64) bool {
	k, _ := s.Draw(r, x)
	if beta != 1 {
		for j, mean := range s.Components[k].Mean {
			x[j] = mean + (x[j]-mean)/math.Sqrt(beta)
		}
	}
	return math.Abs(s.Inverse(x, x)) < math.Inf(1)
}

func logSumExp(terms []float64) float64 {
	if len(terms) == 1 {
		return terms[0]
	}
	return floats.LogSumExp(terms)
}

// A Reference is the mixture of all the modes that a search has found.
// Proposals from it jump straight from one mode to another.
type Reference []Mode

// evenAmongModes of the proposals is divided evenly among the modes that matter, so
// that one whose mass was underestimated is still proposed.
const evenAmongModes = 0.1

// LogMass is the log of the modes' total mass.
func (ref Reference) LogMass() float64 {
	terms := []float64{math.Inf(-1)}
	for i := range ref {
		terms = append(terms, ref[i].LogMass)
	}
	return floats.LogSumExp(terms)
}

// Masses returns each mode's share of the mass at β, were the modes normal.
func (ref Reference) Masses(beta float64) []float64 {
	masses := make([]float64, len(ref))
	for i := range ref {
		masses[i] = ref[i].LogMass + (1-beta)*ref[i].Energy
	}
	total := logSumExp(masses)
	for i, logMass := range masses {
		masses[i] = math.Exp(logMass - total)
	}
	return masses
}

// LogWeights returns the log of the chance of proposing each mode at β.
func (ref Reference) LogWeights(beta float64) []float64 {
	// Below this share, a mode's even part shrinks with its mass.
	const matters = 1e-3
	weights := ref.Masses(beta)
	even := make([]float64, len(ref))
	for i, mass := range weights {
		even[i] = min(1, math.Sqrt(mass/matters)) + 1e-3
	}
	floats.Scale(1-evenAmongModes, weights)
	floats.AddScaled(weights, evenAmongModes/floats.Sum(even), even)
	for i, w := range weights {
		weights[i] = math.Log(w)
	}
	return weights
}

// LogDensity is that of the modes, weighted and widened for β. It also returns
// each mode's term of the sum, in scratch's memory.
func (ref Reference) LogDensity(x []float64, beta float64, logWeights []float64, scratch *Scratch) (total float64, terms []float64) {
	scratch.terms = scratch.terms[:0]
	for i := range ref {
		scratch.terms = append(scratch.terms, logWeights[i]+ref[i].LogDensityAt(x, beta, scratch))
	}
	return logSumExp(scratch.terms), scratch.terms
}

// LogMassDensity is the reference's estimate of the posterior's log density, unnormalised.
func (ref Reference) LogMassDensity(x []float64, scratch *Scratch) float64 {
	scratch.terms = scratch.terms[:0]
	for i := range ref {
		scratch.terms = append(scratch.terms, ref[i].LogMass+ref[i].LogDensityAt(x, 1, scratch))
	}
	return logSumExp(scratch.terms)
}

// Pick returns an index with the chance exp(terms[i] − total).
func Pick(r *rand.Rand, terms []float64, total float64) int {
	u := r.Float64()
	for i, term := range terms[:len(terms)-1] {
		if u -= math.Exp(term - total); u < 0 {
			return i
		}
	}
	return len(terms) - 1
}

// Excess is the log of how much denser the posterior is at p than the reference
// can account for, its known misfit allowed.
func (ref Reference) Excess(p Point, scratch *Scratch) float64 {
	// A fit that falls short by this factor, e², still proposes the place often enough.
	const allowance = 2
	logMasses := make([]float64, len(ref))
	for i := range ref {
		logMasses[i] = ref[i].LogMass + ref[i].Misfit + allowance
	}
	total, _ := ref.LogDensity(p.X, 1, logMasses, scratch)
	return p.LogDensity(1) - total
}
