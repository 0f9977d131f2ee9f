package mixture

import (
	"math"

	"modehop/mcmc/mixture/internal/vector"
)

// observations are the data, in the form that the vector kernels need. With
// neither cells nor general they are exact values under normal components.
type observations struct {
	y      []float64
	padded []float64
	counts []float64 // padded with zeros; nil if each observation counts once

	cells   *cells        // if the values are rounded or binned; y is then their centres
	general *intervalData // for errors, limits, unequal intervals or Student-t components

	// logJacobian turns the likelihood of y into that of the data, if y are their logarithms.
	logJacobian float64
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
	if s.cache.load(o, s.Components) {
		h = -o.logLikelihood(s, -limit-o.logJacobian) - o.logJacobian
	}
	if h <= limit {
		s.cache.keep()
		return h, true
	}
	s.cache.discard()
	return math.Inf(1), false
}

// logLikelihood is that of the mixture in the state's cache, or -Inf once it is sure to
// be below least. That shortcut is safe, since underflow only ever overstates a density.
func (o *observations) logLikelihood(s *State, least float64) float64 {
	cache := &s.cache
	if o.counts != nil {
		switch sum, smallest := vector.WeightedLogOfSums(cache.rows, cache.scales, o.counts); {
		case sum < least:
			return math.Inf(-1)
		case smallest >= cache.trusted():
			return sum
		}
	} else {
		switch p := vector.ProductOfSums(cache.rows, cache.scales, len(o.y)); {
		case p.LogBound() < least:
			return math.Inf(-1)
		case p.Least >= cache.trusted():
			return p.Log()
		}
	}
	if o.cells == nil && o.general == nil {
		return o.exactLogLikelihoodInTails(s)
	}
	return o.logLikelihoodInTails(s)
}

func (o *observations) newScratch() []float64 {
	if o.general == nil {
		return nil
	}
	return make([]float64, 2*len(o.general.centres))
}

// row sets values so that peak·values[i] is a component's likelihood for observation i.
func (o *observations) row(values, scratch []float64, mean, variance float64) (peak float64) {
	switch {
	case o.general != nil:
		return o.general.row(values, scratch, mean, variance)
	case o.cells != nil:
		return o.cells.row(values, o.padded, mean, variance)
	}
	vector.Bell(values, o.padded, mean, variance)
	return 1 / math.Sqrt(2*math.Pi*variance)
}

// logDensity is the log of a component's weighted likelihood for observation i. It does not underflow.
func (o *observations) logDensity(c Component, i int) float64 {
	switch {
	case o.general != nil:
		return o.general.logDensity(c, i)
	case o.cells != nil:
		return o.cells.logDensity(c, o.y[i])
	}
	return c.logDensity(o.y[i])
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
func (o *observations) logLikelihoodInTails(s *State) (sum float64) {
	cache := &s.cache
	trusted := cache.trusted()
	for i, y := range o.y {
		var logDensity float64
		switch density := cache.density(i); {
		case density >= trusted:
			logDensity = math.Log(density)
		case o.cells != nil:
			logDensity = o.cells.logDensityInTail(s.Components, y)
		default:
			logDensity = o.general.logDensityInTail(s.Components, i)
		}
		if o.counts != nil {
			logDensity *= o.counts[i]
		}
		sum += logDensity
	}
	return sum
}

// exactLogLikelihoodInTails is logLikelihoodInTails for exact values, with far fewer logarithms.
func (o *observations) exactLogLikelihoodInTails(s *State) float64 {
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
		density := cache.density(i)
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
