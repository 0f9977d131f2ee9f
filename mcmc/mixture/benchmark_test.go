package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

// finalRun is the set-up of Behrens (2008, section 7.9).
func finalRun() (levels, meanSteps, varianceSteps []float64) {
	levels = ladder.Geometric(60, 1.0/8)
	return levels, ladder.ThermalSteps(levels, 1, 25), ladder.ThermalSteps(levels, 2, 50)
}

// plainSweep is RandomWalk as one would first write it: the same moves, each
// with a full evaluation in plain Go, and no allocation.
func plainSweep(p *Posterior, meanSteps, varianceSteps []float64) mcmc.Model[*State] {
	y := datasets.Galaxies()
	model := p.Model(mcmc.KernelFunc[*State](func(c *mcmc.Chain[*State]) {
		weights := func() {
			p.prior.drawWeights(c.Rand, *c.Scratch())
			c.Propose(0) // uniform weights: the proposal is symmetric
		}
		weights()
		for range 6 {
			choice := c.Rand.IntN(6)
			if component := &(*c.Scratch()).Components[choice/2]; choice%2 == 0 {
				component.Mean += meanSteps[c.Level] * c.Rand.NormFloat64()
			} else {
				component.Variance = math.Abs(component.Variance + varianceSteps[c.Level]*c.Rand.NormFloat64())
			}
			c.Propose(0)
		}
		weights()
	}))
	model.Energy = func(s *State) float64 { return plainEnergy(y, s) }
	return model
}

// BenchmarkGalaxyTransition times one tempered transition of the thesis's final
// run: 120 sweeps of 8 moves.
func BenchmarkGalaxyTransition(b *testing.B) {
	p := galaxyPosterior(b, 3, 3)
	levels, meanSteps, varianceSteps := finalRun()
	run := func(model mcmc.Model[*State]) func(*testing.B) {
		// A start in a posterior mode, so that no burn-in is timed.
		model.Start = func(_ *rand.Rand, s **State) {
			*s = &State{Components: []Component{{0.094, 9.7, 0.4}, {0.849, 21.4, 4.8}, {0.057, 32.4, 2}}, VarianceScale: 1}
		}
		return func(b *testing.B) {
			// The clock runs only for the transitions, not to set up or sum up the run.
			const warmUp = 3
			timed, sweeps, perTransition := model, 0, 2*len(levels)
			timed.Kernel = mcmc.KernelFunc[*State](func(c *mcmc.Chain[*State]) {
				model.Kernel.Step(c)
				switch sweeps++; sweeps {
				case warmUp * perTransition:
					b.ResetTimer()
				case (warmUp + b.N) * perTransition:
					b.StopTimer()
				}
			})
			b.ReportAllocs()
			scheme := mcmc.TemperedTransitions{Ladder: levels, ColdEnds: true}
			options := mcmc.Options{Scheme: scheme, BurnIn: warmUp, Iterations: b.N, Thin: b.N, Workers: 1}
			if _, err := mcmc.Sample(context.Background(), timed, options); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.Run("vector", run(p.Model(p.RandomWalk(meanSteps, varianceSteps))))
	b.Run("plain", run(plainSweep(p, meanSteps, varianceSteps)))
}

// The benchmark is fair only if its two cases are the same Markov chain.
func TestBenchmarkCasesAcceptAlike(t *testing.T) {
	p := galaxyPosterior(t, 3, 3)
	meanSteps, varianceSteps := []float64{25}, []float64{50}
	var differences []float64
	for seed := range uint64(20) {
		rate := func(model mcmc.Model[*State]) float64 {
			options := mcmc.Options{Seed: 100*stattest.Seed() + seed, Scheme: mcmc.Plain{Beta: 0.125}, BurnIn: 100, Iterations: 600}
			return sample(t, model, options).Acceptance.Value()
		}
		differences = append(differences, rate(p.Model(p.RandomWalk(meanSteps, varianceSteps)))-rate(plainSweep(p, meanSteps, varianceSteps)))
	}
	if err := stattest.Near("difference in acceptance", stattest.Mean(differences), 0); err != nil {
		t.Error(err)
	}
}
