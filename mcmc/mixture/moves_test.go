package mixture

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func sample(t *testing.T, model mcmc.Model[*State], options mcmc.Options) *mcmc.Run {
	t.Helper()
	run, err := mcmc.Sample(t.Context(), model, options)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// tinyPosterior has so few data that the prior makes a good rejection sampler.
// No setting is 0 or 1, which could hide a missing term.
func tinyPosterior(t *testing.T, minK, maxK int) *Posterior {
	t.Helper()
	prior := Prior{Concentration: 1.7, MeanCentre: 0.5, MeanVariance: 4, VarianceShape: 3, VarianceScale: 2}
	p, err := New([]float64{-1.5, 2.5}, prior, minK, maxK)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// exactDraw samples a tinyPosterior by rejection. Its likelihood is at most
// 1/(8πσ²) for the least variance, which is below 0.08 once in 10⁸ draws.
func exactDraw(p *Posterior, beta float64) func(*rand.Rand, **State) {
	leastEnergy := math.Log(8 * math.Pi * 0.08)
	return func(r *rand.Rand, s **State) {
		for range 1_000_000 {
			if p.draw(r, allocated(s)); r.ExpFloat64() > beta*(plainEnergy(p.data.y, *s)-leastEnergy) {
				return
			}
		}
		panic("no draw was accepted")
	}
}

func summaries(p *Posterior) func(*State) []float64 {
	return func(s *State) []float64 {
		out := []float64{plainEnergy(p.data.y, s), 0, 0, 0, 0, 0}
		for _, c := range s.Components {
			if c.occupied() {
				for i, v := range []float64{c.Weight * c.Weight, c.Mean, c.Mean * c.Mean, math.Log(c.Variance), 1 / c.Variance} {
					out[i+1] += v
				}
			}
		}
		if p.minK < p.maxK {
			out = append(out, float64(s.K()), s.Components[0].Weight, s.Components[p.maxK-1].Weight)
		}
		return out
	}
}

// generalBirthDeath is BirthDeath spelt out for the general kernel. Without
// the Jacobian it is wrong.
func generalBirthDeath(p *Posterior, jacobian float64) mcmc.Kernel[*State] {
	logBirthRatio := func(s *State, k int, born Component) float64 {
		delta := p.prior.Concentration
		proposal := distuv.Beta{Alpha: delta, Beta: float64(k) * delta}.LogProb(born.Weight) +
			distuv.Normal{Mu: p.prior.MeanCentre, Sigma: math.Sqrt(p.prior.MeanVariance)}.LogProb(born.Mean) +
			distuv.InverseGamma{Alpha: p.prior.VarianceShape, Beta: s.VarianceScale}.LogProb(born.Variance)
		return math.Log(float64(p.maxK-k)/float64(k+1)) - proposal + jacobian*float64(k-1)*math.Log1p(-born.Weight)
	}
	return mcmc.ReversibleJump(mcmc.JumpPair[*State]{
		Forward: mcmc.JumpMove[*State]{
			Chance: func(s *State) float64 { return float64(p.maxK - s.K()) },
			Propose: func(r *rand.Rand, x **State) float64 {
				s, k := *x, (*x).K()
				w := distuv.Beta{Alpha: p.prior.Concentration, Beta: float64(k) * p.prior.Concentration, Src: r}.Rand()
				position := s.pick(r, false, p.maxK-k)
				s.Components[position] = p.prior.drawComponent(r, w/(1-w), s.VarianceScale)
				s.normalise()
				return logBirthRatio(s, k, s.Components[position])
			},
		},
		Backward: mcmc.JumpMove[*State]{
			Chance: func(s *State) float64 { return float64(s.K() - p.minK) },
			Propose: func(r *rand.Rand, x **State) float64 {
				s, k := *x, (*x).K()
				position := s.pick(r, true, k)
				dead := s.Components[position]
				s.Components[position] = Component{}
				s.normalise()
				return -logBirthRatio(s, k-1, dead)
			},
		},
	})
}

func TestMovesAreInvariant(t *testing.T) {
	fixed, varying := tinyPosterior(t, 3, 3), tinyPosterior(t, 1, 4)
	check := func(p *Posterior, kernel mcmc.Kernel[*State], beta float64) error {
		return stattest.Invariant(p.Model(kernel), beta, exactDraw(p, beta), summaries(p))
	}
	for _, beta := range []float64{0, 0.6} {
		for name, err := range map[string]error{
			"random walk":         check(fixed, fixed.RandomWalk([]float64{2}, []float64{1}), beta),
			"random walk, any K":  check(varying, varying.RandomWalk([]float64{2}, []float64{1}), beta),
			"birth and death":     check(varying, varying.BirthDeath(), beta),
			"the general version": check(varying, generalBirthDeath(varying, 1), beta),
		} {
			if err != nil {
				t.Errorf("%s at β=%v: %v", name, beta, err)
			}
		}
	}
	if check(varying, generalBirthDeath(varying, 0), 0.6) == nil {
		t.Error("birth and death without the Jacobian passed")
	}
}

func chanceOfK(run *mcmc.Run, k int) mcmc.Estimate {
	return run.Probability(func(x []float64) bool { return x[0] == float64(k) })
}

func TestBirthDeathGivesBackThePrior(t *testing.T) {
	for _, limits := range [][2]int{{1, 10}, {1, 2}, {3, 6}} {
		minK, maxK := limits[0], limits[1]
		p := galaxyPosterior(t, minK, maxK)
		// The walk keeps K from merely alternating when it has two values.
		kernel := mcmc.Choose(p.BirthDeath(), p.BirthDeath(), p.RandomWalk([]float64{30}, []float64{2}))
		run := sample(t, p.Model(kernel), mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{Prior: true}, Iterations: 60_000})
		for k := minK; k <= maxK; k++ {
			if err := stattest.Near(fmt.Sprintf("P(K=%d)", k), chanceOfK(run, k), 1/float64(maxK-minK+1)); err != nil {
				t.Error(limits, err)
			}
		}
		for _, name := range numbered(maxK, "occupied") {
			if err := stattest.Near(name, run.Mean(name), float64(minK+maxK)/float64(2*maxK)); err != nil {
				t.Error(limits, err)
			}
		}
	}
}

func TestMoveRecomputesOnlyWhatItChanged(t *testing.T) {
	p := galaxyPosterior(t, 3, 3)
	c, err := mcmc.NewChain(p.Model(p.RandomWalk([]float64{1}, []float64{2})), 1)
	if err != nil {
		t.Fatal(err)
	}
	before := c.State.cache.computed
	for range 100 {
		if err := c.Move(); err != nil {
			t.Fatal(err)
		}
	}
	if got := c.State.cache.computed - before; got != 600 {
		t.Errorf("600 moves of one component and 200 of the weights computed %d rows", got)
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	p := galaxyPosterior(t, 1, 10)
	kernel := mcmc.Repeat(2000, mcmc.Cycle(p.BirthDeath(), p.RandomWalk([]float64{25}, []float64{50})))
	c, err := mcmc.NewChain(p.Model(kernel), 1)
	if err != nil {
		t.Fatal(err)
	}
	c.Beta = 0.01
	if n := testing.AllocsPerRun(3, func() { kernel.Step(c) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestLogPriorIsNormalised(t *testing.T) {
	for _, prior := range []Prior{
		BehrensPrior(),
		{Concentration: 2.5, MeanCentre: 3, MeanVariance: 7, VarianceShape: 2, ScaleShape: 0.2, ScaleRate: 4},
	} {
		p, err := New([]float64{1}, prior, 2, 4)
		if err != nil {
			t.Fatal(err)
		}
		s := &State{Components: []Component{{0.2, 1, 2}, {}, {0.5, -3, 0.4}, {0.3, 8, 9}}, VarianceScale: 1}
		want := -math.Log(3*4) + distmv.NewDirichlet(slices.Repeat([]float64{prior.Concentration}, 3), nil).LogProb([]float64{0.2, 0.5, 0.3})
		if prior.hierarchical() {
			s.VarianceScale = 0.3
			want += distuv.Gamma{Alpha: prior.ScaleShape, Beta: prior.ScaleRate}.LogProb(s.VarianceScale)
		}
		for _, k := range []int{0, 2, 3} {
			want += distuv.Normal{Mu: prior.MeanCentre, Sigma: math.Sqrt(prior.MeanVariance)}.LogProb(s.Components[k].Mean) +
				distuv.InverseGamma{Alpha: prior.VarianceShape, Beta: s.VarianceScale}.LogProb(s.Components[k].Variance)
		}
		if got := p.logPrior(s); !(math.Abs(got-want) < 1e-10) {
			t.Errorf("log prior %v, want %v", got, want)
		}
	}
}

func TestBadSettingsSayWhatToChange(t *testing.T) {
	y, good := []float64{1, 2}, BehrensPrior()
	both := good
	both.ScaleShape, both.ScaleRate = 1, 1
	build := func(y []float64, prior Prior, minK, maxK int) error {
		_, err := New(y, prior, minK, maxK)
		return err
	}
	walk := func(steps ...float64) error {
		p := galaxyPosterior(t, 2, 2)
		_, err := mcmc.Sample(t.Context(), p.Model(p.RandomWalk(steps, []float64{1})),
			mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: []float64{1, 0.5, 0.2}}, Iterations: 5})
		return err
	}
	for want, err := range map[string]error{
		"no data":             build(nil, good, 1, 1),
		"y[1] is NaN":         build([]float64{1, math.NaN()}, good, 1, 1),
		"from 0 to 2":         build(y, good, 0, 2),
		"from 3 to 2":         build(y, good, 3, 2),
		"Prior.Concentration": build(y, Prior{}, 1, 1),
		"not both":            build(y, both, 1, 1),
		"one for each level":  walk(1, 2),
		"mean step is -1":     walk(-1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
