package mixture

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/combin"
)

// maxComponents bounds the positions of a state.
const maxComponents = 1000

// A Posterior is the distribution of a normal mixture given data. It does not
// change, and may be shared between goroutines.
type Posterior struct {
	data       *observations
	prior      Prior
	minK, maxK int

	logConstants []float64 // of the prior, by K
}

// New returns the posterior of a mixture for the data y, of which it keeps a
// copy. The number of components is uniform on minK, …, maxK a priori; make the
// two equal to fix it.
func New(y []float64, prior Prior, minK, maxK int) (*Posterior, error) {
	if err := checkFinite(y); err != nil {
		return nil, err
	}
	if minK < 1 || maxK < minK || maxK > maxComponents {
		return nil, fmt.Errorf("mixture: K cannot run from %d to %d; choose 1 ≤ minK ≤ maxK ≤ %d", minK, maxK, maxComponents)
	}
	if err := prior.check(); err != nil {
		return nil, err
	}
	p := &Posterior{data: newObservations(y), prior: prior, minK: minK, maxK: maxK, logConstants: make([]float64, maxK+1)}
	for k := minK; k <= maxK; k++ {
		// Each K's probability is spread evenly over the ways to place its components.
		logPlacings := combin.LogGeneralizedBinomial(float64(maxK), float64(k))
		p.logConstants[k] = prior.logConstant(float64(k)) - logPlacings - math.Log(float64(maxK-minK+1))
	}
	return p, nil
}

func checkFinite(y []float64) error {
	if len(y) == 0 {
		return errors.New("mixture: there are no data; pass at least one value")
	}
	for i, v := range y {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("mixture: y[%d] is %v; remove or replace the values that are not finite", i, v)
		}
	}
	return nil
}

func (p *Posterior) logPrior(s *State) float64 {
	k := s.K()
	if k < p.minK || len(s.Components) != p.maxK {
		return math.Inf(-1)
	}
	return p.prior.logDensity(s) + p.logConstants[k]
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
