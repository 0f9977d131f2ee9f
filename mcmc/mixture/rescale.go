package mixture

import (
	"math"

	"modehop/mcmc"
)

// rescaleVariances multiplies the variances and their scale by one factor. At
// small β they range over many orders of magnitude, but only together.
func (w *sweep) rescaleVariances(c *mcmc.Chain[*State]) {
	c.State.remember()
	w.rescale(c, c.State.Components, bactrianStep(c.Rand)/math.Sqrt(w.varianceInformation(c, 1)+w.prior.ScaleShape), 0)
}

// rescaleAllAboutValues is for few data, or for small β. Components can then shrink far,
// each onto a lone value or onto a cluster that an outlier makes look like one.
// Known errors can hide how far they shrink, however many the data.
func (w *sweep) rescaleAllAboutValues(c *mcmc.Chain[*State]) {
	const few = 16 // effective observations; with more, a step so large is never accepted
	if c.Beta*w.n <= few || w.errorVariances != nil {
		w.rescaleAboutValues(c, c.State.Components)
	}
}

// rescaleOneAboutValue is for a tie, or a group far narrower than the rest.
func (w *sweep) rescaleOneAboutValue(c *mcmc.Chain[*State]) {
	position := c.State.pick(c.Rand, true, c.State.K())
	w.rescaleAboutValues(c, c.State.Components[position:position+1])
}

// rescaleAboutValues rescales the variances of some of the state's components by a large
// factor. One that is close to a value stays as many standard deviations from it.
func (w *sweep) rescaleAboutValues(c *mcmc.Chain[*State], some []Component) {
	const size = 4   // of the step in the log variance: a few steps cross the prior's many orders of magnitude
	const nearby = 4 // standard deviations, beyond which a component does not explain a value
	values, step, logRatio := w.data.y, size*c.Rand.NormFloat64(), 0.0
	factor := math.Exp(step / 2)
	c.State.remember()
	for k, component := range some {
		if !component.occupied() {
			continue
		}
		own, within := nearest(values, component.Mean), nearby*math.Sqrt(component.Variance)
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
