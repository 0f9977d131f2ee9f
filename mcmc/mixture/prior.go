package mixture

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Prior describes the components of a mixture, given their number:
//
//	w ~ Dirichlet(Concentration, …, Concentration)
//	μₖ ~ N(MeanCentre, MeanVariance)
//	σₖ² ~ InverseGamma(VarianceShape, b)
//
// The scale b is either fixed at VarianceScale or, as in Richardson and Green
// (1997), has the prior Gamma(ScaleShape, ScaleRate). Set one or the other.
type Prior struct {
	Concentration                float64
	MeanCentre, MeanVariance     float64
	VarianceShape, VarianceScale float64
	ScaleShape, ScaleRate        float64
}

// BehrensPrior returns the prior of Behrens (2008, section 7.3.3): uniform
// weights, means N(0, 1000) and variances InverseGamma(1, 1). It suits data on
// the scale of the galaxies' velocities in 1000 km/s.
func BehrensPrior() Prior {
	return Prior{Concentration: 1, MeanVariance: 1000, VarianceShape: 1, VarianceScale: 1}
}

func (p *Prior) hierarchical() bool { return p.ScaleShape != 0 || p.ScaleRate != 0 }

func (p *Prior) check() error {
	type field struct {
		name  string
		value float64
	}
	positive := []field{{"Concentration", p.Concentration}, {"MeanVariance", p.MeanVariance}, {"VarianceShape", p.VarianceShape}}
	switch {
	case !p.hierarchical():
		positive = append(positive, field{"VarianceScale", p.VarianceScale})
	case p.VarianceScale != 0:
		return fmt.Errorf("mixture: set either Prior.VarianceScale or Prior.ScaleShape and ScaleRate, not both")
	default:
		positive = append(positive, field{"ScaleShape", p.ScaleShape}, field{"ScaleRate", p.ScaleRate})
	}
	for _, f := range positive {
		if !(f.value > 0) || math.IsInf(f.value, 0) {
			return fmt.Errorf("mixture: Prior.%s is %v; it must be positive and finite", f.name, f.value)
		}
	}
	if math.IsNaN(p.MeanCentre) || math.IsInf(p.MeanCentre, 0) {
		return fmt.Errorf("mixture: Prior.MeanCentre is %v; it must be finite", p.MeanCentre)
	}
	return nil
}

// logDensity lacks only the terms of logConstant.
func (p *Prior) logDensity(s *State) float64 {
	b := s.VarianceScale
	if !(b > 0) {
		return math.Inf(-1)
	}
	k, sum := 0.0, 0.0
	for _, c := range s.Components {
		if !c.occupied() {
			continue
		}
		if !c.valid() {
			return math.Inf(-1)
		}
		k++
		d := c.Mean - p.MeanCentre
		sum -= d*d/(2*p.MeanVariance) + (p.VarianceShape+1)*math.Log(c.Variance) + b/c.Variance
		if p.Concentration != 1 {
			sum += (p.Concentration - 1) * math.Log(c.Weight)
		}
	}
	if p.hierarchical() {
		sum += (k*p.VarianceShape+p.ScaleShape-1)*math.Log(b) - p.ScaleRate*b
	}
	return sum
}

// logConstant normalises logDensity for k components.
func (p *Prior) logConstant(k float64) float64 {
	sum := logGamma(k*p.Concentration) -
		k*(logGamma(p.Concentration)+logGamma(p.VarianceShape)+math.Log(2*math.Pi*p.MeanVariance)/2)
	if p.hierarchical() {
		return sum + p.ScaleShape*math.Log(p.ScaleRate) - logGamma(p.ScaleShape)
	}
	return sum + k*p.VarianceShape*math.Log(p.VarianceScale)
}

func (p *Prior) drawScale(r *rand.Rand) float64 {
	if p.hierarchical() {
		return max(drawGamma(r, p.ScaleShape)/p.ScaleRate, leastPositive)
	}
	return p.VarianceScale
}

func (p *Prior) drawComponent(r *rand.Rand, weight, varianceScale float64) Component {
	return Component{
		Weight:   weight,
		Mean:     p.MeanCentre + math.Sqrt(p.MeanVariance)*r.NormFloat64(),
		Variance: min(max(varianceScale/drawGamma(r, p.VarianceShape), leastPositive), 1/leastPositive),
	}
}

// drawWeights replaces the weights of the occupied positions.
func (p *Prior) drawWeights(r *rand.Rand, s *State) {
	for k, c := range s.Components {
		if c.occupied() {
			s.Components[k].Weight = drawGamma(r, p.Concentration)
		}
	}
	s.normalise()
}

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// drawGamma returns a draw from Gamma(shape, 1), never zero.
func drawGamma(r *rand.Rand, shape float64) float64 {
	var x float64
	if shape == 1 {
		x = r.ExpFloat64()
	} else {
		x = distuv.Gamma{Alpha: shape, Beta: 1, Src: r}.Rand()
	}
	if x < leastPositive {
		return leastPositive
	}
	return x
}
