package mixture

import (
	"fmt"
	"math"
	"math/rand/v2"

	"modehop/mcmc"
)

// Model returns the posterior as a target for [mcmc.Sample], moved by kernel:
// one of the posterior's own, such as [Posterior.RandomWalk], a combination of
// them, or yours. Chains start from a draw of the prior.
//
// With K fixed, a run keeps each component's weight, mean and variance, as
// "w1", "mu1", "var1", "w2" and so on. With K unknown it keeps "K", and for each
// position "occupied1", "occupied2"…, which is 1 or 0: the mean of that is the
// position's occupation rate (Behrens 2008, equation 9.1). Set the model's
// Names and Record to keep something else.
func (p *Posterior) Model(kernel mcmc.Kernel[*State]) mcmc.Model[*State] {
	model := mcmc.Model[*State]{
		LogPrior: p.logPrior,
		Energy:   p.data.energy,
		Draw:     func(r *rand.Rand, s **State) { p.draw(r, allocated(s)) },
		Copy:     func(dst **State, src *State) { allocated(dst).copyFrom(src) },
		Kernel:   kernel,
	}
	if p.minK == p.maxK {
		model.Names, model.Record = numbered(p.maxK, "w", "mu", "var"), recordComponents
	} else {
		model.Names, model.Record = append([]string{"K"}, numbered(p.maxK, "occupied")...), recordOccupation
	}
	return model
}

func allocated(s **State) *State {
	if *s == nil {
		*s = new(State)
	}
	return *s
}

func numbered(n int, stems ...string) (names []string) {
	for k := 1; k <= n; k++ {
		for _, stem := range stems {
			names = append(names, fmt.Sprint(stem, k))
		}
	}
	return names
}

func recordComponents(s *State, out []float64) {
	for k, c := range s.Components {
		out[3*k], out[3*k+1], out[3*k+2] = c.Weight, c.Mean, c.Variance
	}
}

func recordOccupation(s *State, out []float64) {
	clear(out)
	for k, c := range s.Components {
		if c.occupied() {
			out[0]++
			out[1+k] = 1
		}
	}
}

// accept makes the Metropolis–Hastings decision on c.State, which a move has
// edited into its proposal. logRatio is the log of the acceptance ratio without
// the likelihood. On false the move must undo its edit.
//
// The random threshold comes first, so that a hopeless proposal can be dropped
// before its energy is known exactly.
func (p *Posterior) accept(c *mcmc.Chain[*State], logRatio float64) bool {
	slack := logRatio + c.Rand.ExpFloat64()
	limit := c.Energy + slack/c.Beta
	if c.Beta == 0 {
		limit = math.Inf(1)
	}
	if slack > 0 || c.Beta > 0 && slack > math.Inf(-1) {
		if energy, ok := p.data.energyAtMost(c.State, limit); ok {
			if logPrior := p.logPrior(c.State); !math.IsInf(logPrior, -1) {
				c.Energy, c.LogPrior = energy, logPrior
				c.Count(1, 1)
				return true
			}
		}
	}
	c.Count(1, 0)
	return false
}

// remember notes the components, for undo to put back.
func (s *State) remember() { s.before = append(s.before[:0], s.Components...) }

func (s *State) undo() { copy(s.Components, s.before) }
