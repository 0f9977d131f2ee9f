package mixture

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// maxComponents bounds the positions of a state.
const maxComponents = 1000

// A Posterior is the distribution of a normal mixture given data. It does not
// change, and may be shared between goroutines.
type Posterior struct {
	data       *observations
	prior      Prior
	minK, maxK int
}

// New returns the posterior of a mixture for the data y, of which it keeps a
// copy. The number of components is uniform on minK, …, maxK a priori; make the
// two equal to fix it.
func New(y []float64, prior Prior, minK, maxK int) (*Posterior, error) {
	if len(y) == 0 {
		return nil, errors.New("mixture: there are no data; pass at least one value")
	}
	for i, v := range y {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("mixture: y[%d] is %v; remove or replace the values that are not finite", i, v)
		}
	}
	if minK < 1 || maxK < minK || maxK > maxComponents {
		return nil, fmt.Errorf("mixture: K cannot run from %d to %d; choose 1 ≤ minK ≤ maxK ≤ %d", minK, maxK, maxComponents)
	}
	if err := prior.check(); err != nil {
		return nil, err
	}
	return &Posterior{data: newObservations(y), prior: prior, minK: minK, maxK: maxK}, nil
}

// logPrior spreads the probability of each K evenly over the ways to place K
// components in maxK positions.
func (p *Posterior) logPrior(s *State) float64 {
	k := s.K()
	if k < p.minK || len(s.Components) != p.maxK {
		return math.Inf(-1)
	}
	logPlacings := logGamma(float64(p.maxK+1)) - logGamma(float64(k+1)) - logGamma(float64(p.maxK-k+1))
	return p.prior.logDensity(s) - logPlacings - math.Log(float64(p.maxK-p.minK+1))
}

// draw replaces s by a draw from the prior.
func (p *Posterior) draw(r *rand.Rand, s *State) {
	if len(s.Components) != p.maxK {
		s.Components = make([]Component, p.maxK)
	}
	clear(s.Components)
	s.VarianceScale = p.prior.drawScale(r)
	for k := range p.minK + r.IntN(p.maxK-p.minK+1) {
		s.Components[s.pick(r, false, p.maxK-k)] = p.prior.drawComponent(r, 1, s.VarianceScale)
	}
	p.prior.drawWeights(r, s)
}
