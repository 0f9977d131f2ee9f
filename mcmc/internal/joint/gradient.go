package joint

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// Gradient returns the gradient of LogProb + β·log likelihood along the free
// coordinates of a completed state, given that of the log likelihood in the values.
// It takes the likelihood's slope through derived values and latent coordinates
// by the chain rule.
//
// The prior's part is by central differences, over the priors that were seen to
// depend on each parameter. An error costs a trajectory a little acceptance, and
// no correctness.
func (p *Prior) Gradient(likelihood func(values, grad []float64)) func(x []float64, beta float64, grad []float64) {
	n := len(p.params)
	// The tag tells nb.Keep that these change without changing any result.
	lazy := &struct {
		dependents func() [][]int `keep:"-"`
		memory     sync.Pool
	}{sync.OnceValue(p.dependents), sync.Pool{New: func() any { return new(make([]float64, p.Size+n)) }}}
	return func(x []float64, beta float64, grad []float64) {
		buffer := lazy.memory.Get().(*[]float64)
		defer lazy.memory.Put(buffer)
		y, slopes := (*buffer)[:p.Size], (*buffer)[p.Size:]
		if clear(slopes); beta > 0 {
			copy(y, x)
			likelihood(y[:n:n], slopes)
		}
		copy(y, x)
		clear(grad)
		for i, affected := range lazy.dependents() {
			c := &p.params[i]
			switch b := &c.bell; {
			case c.kind == derived || c.kind == integer:
			case b.known && len(affected) == 1:
				grad[i] = beta*slopes[i] - (x[i]-b.centre)*b.perWidth*b.perWidth
			case !c.Conditional && !c.latent() && len(affected) == 1:
				step := c.step(x[i])
				grad[i] = beta*slopes[i] + (c.constant.LogProb(x[i]+step)-c.constant.LogProb(x[i]-step))/(2*step)
			case c.latent():
				grad[c.slot] = p.difference(c.slot, 1e-6, affected, x, y, beta, slopes)
			default:
				grad[i] = beta*slopes[i] + p.difference(i, c.step(x[i]), affected, x, y, beta, slopes)
			}
		}
	}
}

// step is small beside the prior's width, and stays inside its support.
func (c *parameter) step(x float64) float64 { return 1e-5 * min(c.width, x-c.low, c.high-x) }

// difference is the slope, along one coordinate, of the affected parameters' terms
// and of the likelihood through those of their values that follow it. y is a copy
// of x, and is left so.
func (p *Prior) difference(slot int, step float64, affected []int, x, y []float64, beta float64, slopes []float64) float64 {
	var sides [2]float64
	for side, sign := range [2]float64{1, -1} {
		y[slot] = x[slot] + sign*step
		for _, k := range affected {
			if c := &p.params[k]; c.kind == derived || c.latent() {
				if y[k] = p.value(k, y); y[k] != x[k] && slopes[k] != 0 {
					sides[side] += beta * slopes[k] * (y[k] - x[k])
				}
			}
			if sides[side] += p.term(k, y); math.IsInf(sides[side], -1) {
				break
			}
		}
	}
	y[slot] = x[slot]
	for _, k := range affected {
		y[k] = x[k]
	}
	return (sides[0] - sides[1]) / (2 * step)
}

// dependents lists for each parameter, in order, itself and the later ones whose
// term or value changes with it at any of a few draws from the prior.
func (p *Prior) dependents() [][]int {
	all := make([][]int, len(p.params))
	for i := range all {
		all[i] = []int{i}
	}
	if !slices.ContainsFunc(p.params, func(c parameter) bool { return c.Conditional }) {
		return all
	}
	r := rand.New(rand.NewPCG(2, 2))
	for range min(max(200/len(all), 2), 16) {
		p.addDependents(all, r)
	}
	for i := range all {
		slices.Sort(all[i])
		all[i] = slices.Compact(all[i])
	}
	return all
}

func (p *Prior) addDependents(all [][]int, r *rand.Rand) {
	// A fault here is reported by the run, if it ever comes to such values.
	defer func() { _ = recover() }()
	x, ok := p.tryDraw(r)
	if !ok {
		return
	}
	y, terms := make([]float64, p.Size), make([]float64, len(all))
	for k := range terms {
		terms[k] = p.term(k, x)
	}
	for i := range all {
		c := &p.params[i]
		if c.kind == derived || c.kind == integer {
			continue
		}
		copy(y, x)
		if c.latent() {
			// Far enough to leave a stretch where the value has rounded to an edge.
			y[c.slot] = r.NormFloat64()
			y[i] = p.value(i, y)
		} else {
			y[i] += 1e-4 * min(c.width, c.high-x[i])
		}
		for k := i + 1; k < len(all) && !math.IsInf(p.term(i, y), -1); k++ {
			later := &p.params[k]
			if !later.Conditional {
				continue
			}
			if later.kind == derived || later.latent() {
				y[k] = p.value(k, y)
			}
			if y[k] != x[k] || p.term(k, y) != terms[k] {
				all[i] = append(all[i], k)
			}
		}
	}
}
