package methods

import (
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// invariant checks that a step keeps every level of a population of exact draws.
// past, if not nil, fills the rings, given a function that draws from a level.
func invariant(t *testing.T, ladder []float64, step func(*stepper), past func(p *population, draw func(level int) member)) {
	t.Helper()
	for _, target := range stattest.Targets() {
		model := target.Model(mcmc.RandomWalk{})
		whole, err := populationModel(model, "test", ladder, step)
		if err != nil {
			t.Fatal(err)
		}
		exact := func(r *rand.Rand, p *population) {
			draw := func(level int) (m member) {
				target.Exact(ladder[level])(r, &m.State)
				m.LogPrior, m.Energy = model.LogPrior(m.State), model.Energy(m.State)
				return m
			}
			*p = population{Method: "test", Iteration: r.IntN(2)}
			for level := range ladder {
				p.Members = append(p.Members, draw(level))
			}
			if past != nil {
				past(p, draw)
			}
		}
		statistics := func(p population) (all []float64) {
			for level, m := range p.Members {
				all = append(all, target.Scores(ladder[level])(m.State)...)
				all = append(all, m.Energy-model.Energy(m.State), m.LogPrior-model.LogPrior(m.State))
			}
			return all
		}
		if err := stattest.Invariant(whole, 1, exact, statistics); err != nil {
			t.Errorf("%s: %v", target.Name, err)
		}
	}
}

func TestEvolutionIsInvariant(t *testing.T) {
	e := Evolution{Ladder: []float64{1, 1, 0.3, 0}, Crossovers: 2, Differences: 2}
	invariant(t, e.Ladder, e.step, nil)
}

// Only the first jump from a past of exact draws is exactly invariant: a second
// could return to the state that the first found.
func TestEquiEnergyJumpIsInvariant(t *testing.T) {
	e := EquiEnergy{Ladder: []float64{1, 0.3, 0}, Rings: []float64{1, 6, 8}, Jump: 0.9}
	step := func(s *stepper) {
		e.step(s, math.MaxInt)
		s.outer.State.Rings = nil
	}
	invariant(t, e.Ladder, step, func(p *population, draw func(int) member) {
		for level := range e.Ladder {
			rings := make([][]member, len(e.Rings)+1)
			for range 4 {
				m := draw(level)
				rings[e.ring(m)] = append(rings[e.ring(m)], m)
			}
			p.Rings = append(p.Rings, rings)
		}
	})
}

func TestFirstOrderAcceptsTheCentre(t *testing.T) {
	for _, centre := range []float64{-30, -2, 0, 5} {
		for _, slope := range []float64{0, 1e-9, -0.5, 3, 1e4} {
			v := unitRatioVariance(centre, slope)
			if logRatio := centre + math.Log(2*math.Pi*v)/2 + v*slope*slope/2; !(math.Abs(logRatio) < 1e-9) {
				t.Errorf("centre %v, slope %v: log A(0) is %v, want 0", centre, slope, logRatio)
			}
		}
	}
}
