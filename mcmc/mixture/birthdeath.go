package mixture

import (
	"math"

	"modehop/mcmc"
)

// BirthDeath returns the reversible jump move of Behrens (2008, section 9.4).
// With equal chance, where K allows both, it proposes either a component drawn
// from the prior in a free position, or the removal of one; the other weights
// are rescaled. Positions are picked at random. With K fixed it does nothing.
//
// It is what [mcmc.ReversibleJump] makes of these two moves, but faster: the
// prior, the proposal and the Jacobian cancel, and are never worked out.
func (p *Posterior) BirthDeath() mcmc.Kernel[*State] {
	return mcmc.KernelFunc[*State](p.birthOrDeath)
}

func (p *Posterior) birthOrDeath(c *mcmc.Chain[*State]) {
	if p.minK == p.maxK {
		return
	}
	s, k := c.State, c.State.K()
	s.remember()
	next := k - 1
	if k == p.minK || k < p.maxK && c.Rand.IntN(2) == 0 {
		next = k + 1
		// Against the others' total of one, these odds make the new weight
		// Beta(δ, Kδ), its prior among K+1.
		odds := drawGamma(c.Rand, p.prior.Concentration) / drawGamma(c.Rand, float64(k)*p.prior.Concentration)
		s.Components[s.pick(c.Rand, false, p.maxK-k)] = p.prior.drawComponent(c.Rand, max(odds, leastPositive), s.VarianceScale)
	} else {
		s.Components[s.pick(c.Rand, true, k)] = Component{}
	}
	s.normalise()
	if !p.accept(c, p.logChance(next)-p.logChance(k)) {
		s.undo()
	}
}

// logChance is the log probability of each move that is open to k components.
func (p *Posterior) logChance(k int) float64 {
	if k == p.minK || k == p.maxK {
		return 0
	}
	return -math.Ln2
}
