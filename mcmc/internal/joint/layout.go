package joint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/internal/dist"
)

// New examines the priors, and returns their joint prior over the parameters' own
// values. It and the prior's methods report a fault through faults.
func New(params []Param, faults Faults) *Prior {
	p := &Prior{params: make([]parameter, len(params)), faults: faults}
	for i, param := range params {
		p.params[i].Param = param
	}
	p.examine()
	for i := range p.params {
		p.params[i].kind = p.params[i].ownKind()
	}
	p.layOut()
	if len(p.Free) == 0 {
		p.failf("the problem has no parameter to sample: list in Params one that is not fixed")
	}
	return p
}

// Reparametrised returns the same prior with a latent coordinate for each
// parameter that needs one, and with each density normalised where its integral is
// known. It returns nil if that changes nothing.
func (p *Prior) Reparametrised() *Prior {
	q := &Prior{params: slices.Clone(p.params), faults: p.faults}
	changed := false
	for i := range q.params {
		c := &q.params[i]
		switch {
		case c.kind == derived:
			continue
		case c.needsLatent():
			c.kind = c.latentKind()
		case c.massKnown() && !c.normalised():
			c.offset = c.leastLogMass
		default:
			continue
		}
		changed = true
	}
	if !changed {
		return nil
	}
	q.layOut()
	return q
}

// Continuous lists the parameters whose values can change by small steps.
func (p *Prior) Continuous() (list []int) {
	for i := range p.params {
		if c := &p.params[i]; c.ownKind() == real && !c.mixed() {
			list = append(list, i)
		}
	}
	return list
}

// Derives reports whether any value is a function of others.
func (p *Prior) Derives() bool {
	return slices.ContainsFunc(p.params, func(c parameter) bool { return c.kind == derived && c.Conditional })
}

// Derived lists the parameters that are fixed, or functions of the earlier ones.
func (p *Prior) Derived() (indices []int) {
	for i, c := range p.params {
		if c.kind == derived {
			indices = append(indices, i)
		}
	}
	return indices
}

// Misjudged names a parameter whose prior at typical earlier values is fixed or
// whole, though elsewhere it is not; or it returns "". Runs in format 1 took the
// typical kind to hold everywhere.
func (p *Prior) Misjudged() string {
	for i := range p.params {
		if c := &p.params[i]; c.typicalKind != c.ownKind() {
			return c.Name
		}
	}
	return ""
}

// layOut gives each parameter its coordinate, by its kind.
func (p *Prior) layOut() {
	p.Size, p.Normalised = len(p.params), true
	for i := range p.params {
		c := &p.params[i]
		_, gammaOrBeta := dist.LogScaleOf(c.constant)
		c.slot, c.bell, c.ordinary = i, bell{}, !c.Conditional && !c.latent() && !c.rounds && !gammaOrBeta
		if c.latent() {
			c.slot, c.period = p.Size, 0
			p.Size++
		}
	}
	p.Integer, p.Low, p.High = make([]bool, p.Size), make([]float64, p.Size), make([]float64, p.Size)
	p.Atoms = make([]bool, p.Size)
	for i := range p.params {
		c := &p.params[i]
		if c.kind == derived {
			continue
		}
		p.Free = append(p.Free, c.slot)
		p.Low[i], p.High[i], p.Integer[i] = c.low, c.high, c.kind == integer
		if c.latent() {
			p.Low[c.slot], p.High[c.slot] = -math.MaxFloat64, math.MaxFloat64
			p.Atoms[c.slot] = c.atoms || c.sometimesWhole
			if c.Conditional {
				p.guarded = i
			}
			continue
		}
		c.bell = bellOf(c.constant)
		p.Normalised = p.Normalised && (c.offset != 0 || c.normalised() && !c.rounds && !c.atoms)
		if c.period > 0 {
			if p.Period == nil {
				p.Period = make([]float64, p.Size)
			}
			p.Period[i] = c.period
		}
	}
	slices.Sort(p.Free)
}

// A bell stands for the two commonest priors, whose own LogProb takes the same
// logarithm at every call. A uniform is a bell of infinite width.
type bell struct {
	known                     bool
	centre, perWidth, logPeak float64
}

func bellOf(prior dist.Dist) bell {
	switch p := prior.(type) {
	case distuv.Uniform:
		return bell{true, p.Min, 0, p.LogProb(p.Min)}
	case distuv.Normal:
		return bell{true, p.Mu, 1 / p.Sigma, dist.StandardLogProb(0) - math.Log(p.Sigma)}
	}
	return bell{}
}
