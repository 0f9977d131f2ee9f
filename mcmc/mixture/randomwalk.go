package mixture

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc"
)

// RandomWalk returns the reversible sweep of Behrens (2008, section 7.6), which
// leaves K as it is. It proposes all the weights afresh from their prior; then
// makes 2K Metropolis moves, each on a mean or a variance picked at random; then
// proposes the weights again. If the prior makes the variances' scale random, an
// exact draw of it opens and closes the sweep.
//
// The steps are the standard deviations of the normal proposals; a variance is
// reflected at zero. Give one step for each level of the ladder, as package
// ladder's plans do, or a single one for all levels.
func (p *Posterior) RandomWalk(meanSteps, varianceSteps []float64) mcmc.Kernel[*State] {
	return &randomWalk{p, slices.Clone(meanSteps), slices.Clone(varianceSteps)}
}

type randomWalk struct {
	*Posterior
	meanSteps, varianceSteps []float64
}

func (w *randomWalk) Step(c *mcmc.Chain[*State]) {
	meanStep, varianceStep := stepAt(c, "mean", w.meanSteps), stepAt(c, "variance", w.varianceSteps)
	k := c.State.K()
	w.redrawScale(c)
	w.moveWeights(c)
	for range 2 * k {
		choice := c.Rand.IntN(2 * k)
		position := choice / 2
		if k < w.maxK {
			position = c.State.nth(position, true)
		}
		if component := &c.State.Components[position]; choice%2 == 0 {
			w.moveMean(c, component, meanStep)
		} else {
			w.moveVariance(c, component, varianceStep)
		}
	}
	w.moveWeights(c)
	w.redrawScale(c)
}

func stepAt(c *mcmc.Chain[*State], what string, steps []float64) float64 {
	level := c.Level
	if len(steps) == 1 {
		level = 0
	}
	if level >= len(steps) {
		c.Fail(fmt.Errorf("mixture: RandomWalk has %d %s steps but is at level %d: give one for each level, or a single one",
			len(steps), what, level))
	}
	if step := steps[level]; !(step > 0 && step < math.Inf(1)) {
		c.Fail(fmt.Errorf("mixture: RandomWalk's %s step is %v at level %d: make it positive and finite", what, step, level))
	}
	return steps[level]
}

// redrawScale is a Gibbs step. The likelihood does not involve the scale, so
// neither does β.
func (p *Posterior) redrawScale(c *mcmc.Chain[*State]) {
	if !p.prior.hierarchical() {
		return
	}
	shape, rate := p.prior.ScaleShape, p.prior.ScaleRate
	for _, component := range c.State.Components {
		if component.occupied() {
			shape, rate = shape+p.prior.VarianceShape, rate+1/component.Variance
		}
	}
	c.State.VarianceScale = max(drawGamma(c.Rand, shape)/rate, leastPositive)
	c.LogPrior = p.logPrior(c.State)
}

// moveWeights proposes from the prior, which then cancels from the ratio.
func (w *randomWalk) moveWeights(c *mcmc.Chain[*State]) {
	c.State.remember()
	w.prior.drawWeights(c.Rand, c.State)
	if !w.accept(c, 0) {
		c.State.undo()
	}
}

func (w *randomWalk) moveMean(c *mcmc.Chain[*State], component *Component, step float64) {
	old := component.Mean
	component.Mean += step * c.Rand.NormFloat64()
	from, to := old-w.prior.MeanCentre, component.Mean-w.prior.MeanCentre
	if !w.accept(c, (from*from-to*to)/(2*w.prior.MeanVariance)) {
		component.Mean = old
	}
}

func (w *randomWalk) moveVariance(c *mcmc.Chain[*State], component *Component, step float64) {
	from := component.Variance
	to := math.Abs(from + step*c.Rand.NormFloat64())
	component.Variance = to
	if !w.accept(c, (w.prior.VarianceShape+1)*math.Log(from/to)+c.State.VarianceScale*(1/from-1/to)) {
		component.Variance = from
	}
}
