package mixture

import (
	"math"

	"modehop/mcmc"
)

// rescaleVariances multiplies the variances and their scale by one factor. When
// hot they roam over many orders of magnitude, but only together.
func (w *sweep) rescaleVariances(c *mcmc.Chain[*State]) {
	c.State.remember()
	w.rescale(c, c.State.Components, stride(c.Rand)/math.Sqrt(c.Beta*w.n/2+w.prior.ScaleShape), 0)
}

// zoomAll is for few data, or for much heat. Components can then shrink far,
// each onto a lone value or onto a cluster that an outlier makes look like one.
func (w *sweep) zoomAll(c *mcmc.Chain[*State]) {
	const few = 16
	if c.Beta*w.n <= few {
		w.zoom(c, c.State.Components)
	}
}

// zoomOne is for a tie, or a group far narrower than the rest.
func (w *sweep) zoomOne(c *mcmc.Chain[*State]) {
	position := c.State.pick(c.Rand, true, c.State.K())
	w.zoom(c, c.State.Components[position:position+1])
}

// zoom rescales the variances of some of the state's components by a large
// factor. One that is close to a value stays as many standard deviations from it.
func (w *sweep) zoom(c *mcmc.Chain[*State], some []Component) {
	const size, reach = 4, 4 // in the log variance, and in standard deviations
	values, step, logRatio := w.data.y, size*c.Rand.NormFloat64(), 0.0
	factor := math.Exp(step / 2)
	c.State.remember()
	for k, component := range some {
		if !component.occupied() {
			continue
		}
		own, within := nearest(values, component.Mean), reach*math.Sqrt(component.Variance)
		distance := component.Mean - values[own]
		reversible := math.Abs(distance) >= within*factor
		if math.Abs(distance) < within {
			some[k].Mean = values[own] + distance*factor
			logRatio += step/2 + w.prior.logMeanRatio(component.Mean, some[k].Mean)
			reversible = nearest(values, some[k].Mean) == own
		}
		if !reversible {
			c.State.undo()
			return
		}
	}
	w.rescale(c, some, step, logRatio)
}

// rescale finishes a proposal, begun with remember, by adding step to the
// logarithms of the variances' scale and of some of the variances.
func (w *sweep) rescale(c *mcmc.Chain[*State], some []Component, step, logRatio float64) {
	s, factor := c.State, math.Exp(step)
	scale := s.VarianceScale * factor
	logRatio += w.prior.ScaleShape*step - w.prior.ScaleRate*(scale-s.VarianceScale)
	for k := range some {
		some[k].Variance *= factor
	}
	for k, component := range s.Components {
		if component.occupied() && component.Variance == s.before[k].Variance {
			logRatio += w.prior.VarianceShape*step - (scale-s.VarianceScale)/component.Variance
		}
	}
	if scale >= leastPositive && w.decide(c, logRatio) {
		s.VarianceScale = scale
	} else {
		s.undo()
	}
}
