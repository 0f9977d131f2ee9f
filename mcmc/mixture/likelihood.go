package mixture

import (
	"math"

	"modehop/internal/vector"
)

// observations are the data, in the form that the vector kernels need.
type observations struct {
	y      []float64
	padded []float64
	cells  *cells // if the values are rounded or grouped; y is then their centres
}

func newObservations(y []float64) *observations {
	padded := vector.Pad(y)
	return &observations{y: padded[:len(y)], padded: padded}
}

// energy returns minus the log likelihood.
func (o *observations) energy(s *State) float64 {
	h, _ := o.energyAtMost(s, math.Inf(1))
	return h
}

// energyAtMost returns the energy of s, and true, if that is at most limit; s
// is then taken as accepted, and its rows are kept. Otherwise it returns +Inf
// and false, often without having to finish the calculation.
func (o *observations) energyAtMost(s *State, limit float64) (float64, bool) {
	h := math.Inf(1)
	if loaded := s.cache.load(o, s.Components); loaded && o.cells != nil {
		h = o.cells.energy(s, limit)
	} else if loaded {
		switch p := vector.ProductOfSums(s.cache.rows, s.cache.scales, len(o.y)); {
		case -p.LogBound() > limit: // safe: underflow only ever overstates the product
		case p.Least < s.cache.trusted():
			h = -o.logLikelihoodInTails(s)
		default:
			h = -p.Log()
		}
	}
	if h <= limit {
		s.cache.keep()
		return h, true
	}
	s.cache.discard()
	return math.Inf(1), false
}

// trusted returns the least density that neither the rows' floor nor underflow
// can have disturbed, for the mixture last loaded.
func (c *rowCache) trusted() float64 {
	sum := 0.0
	for _, scale := range c.scales {
		sum += scale
	}
	return sum*(0x1p52*vector.Floor) + 0x1p-960
}

// logLikelihoodInTails takes from the rows the densities that can be trusted,
// and finds the others by log-sum-exp.
func (o *observations) logLikelihoodInTails(s *State) float64 {
	cache := &s.cache
	cache.parabolas = cache.parabolas[:0]
	for _, c := range s.Components {
		if c.occupied() {
			cache.parabolas = append(cache.parabolas, parabola{c.logDensity(c.Mean), c.Mean, 0.5 / c.Variance})
		}
	}
	trusted := cache.trusted()
	sum, product := 0.0, 1.0
	for i, y := range o.y {
		density := 0.0
		for k, r := range cache.rows {
			density += cache.scales[k] * r[i]
		}
		if density < trusted {
			var largest float64
			largest, density = sumExp(cache.parabolas, y)
			sum += largest
		}
		// One logarithm serves as many factors as stay within range.
		if next := product * density; next > 0x1p-1000 && next < 0x1p1000 {
			product = next
		} else {
			sum += math.Log(product)
			product = density
		}
	}
	return sum + math.Log(product)
}

// A parabola is the log of a weighted normal density.
type parabola struct{ top, mean, curvature float64 }

func (p parabola) at(y float64) float64 { return p.top - p.curvature*(y-p.mean)*(y-p.mean) }

// sumExp returns Σ exp(parabola) at y as exp(largest)·rest, with rest ≥ 1.
func sumExp(parabolas []parabola, y float64) (largest, rest float64) {
	const negligible = -37 // exp of it is lost when added to one
	largest, rest = parabolas[0].at(y), 1
	for _, p := range parabolas[1:] {
		v := p.at(y)
		switch d := v - largest; {
		case d > -negligible:
			largest, rest = v, 1
		case d > 0:
			largest, rest = v, rest*math.Exp(-d)+1
		case d > negligible:
			rest += math.Exp(d)
		}
	}
	return largest, rest
}
