package mcmc

import "modehop/mcmc/internal/journal"

// energyQuestion tells an energy from a gradient in the journal, whose question is its β.
const energyQuestion = -1

// journalledEnergy is the model's energy at a []float64, which a resumed run may already know.
func (c *Chain[S]) journalledEnergy(x *S) float64 {
	j := &c.family.journal
	key := journal.KeyOf(*any(x).(*[]float64), energyQuestion)
	if known := j.Recall(key); known != nil {
		return known[0]
	}
	energy := c.modelEnergy(*x)
	if energy-energy == 0 || energy > 0 { // a fault is left for the model to repeat, once it has been mended
		j.Record(key, energy)
	}
	return energy
}

// journalledGradient does the same for the gradient.
func (c *Chain[S]) journalledGradient(x S, grad []float64) {
	j := &c.family.journal
	key := journal.KeyOf(any(x).([]float64), c.Beta)
	if known := j.Recall(key); known != nil {
		copy(grad, known)
		return
	}
	c.modelGradient(x, grad)
	j.Record(key, grad...)
}

func (c *Chain[S]) modelEnergy(x S) float64 {
	if c.isolate != nil {
		x = c.isolate(x)
	}
	return c.family.model.Energy(x)
}

func (c *Chain[S]) modelGradient(x S, grad []float64) {
	if c.isolate != nil {
		x = c.isolate(x)
	}
	c.family.model.Gradient(x, c.Beta, grad)
}
