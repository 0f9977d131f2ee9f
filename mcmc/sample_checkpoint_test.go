package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

type boxed struct{ X float64 }

// boxedModel panics if it is ever shown a state that was not drawn.
func boxedModel() Model[*boxed] {
	return Model[*boxed]{
		LogPrior: func(b *boxed) float64 { return -b.X * b.X / 2 },
		Energy:   func(b *boxed) float64 { return 8 * (b.X - 1) * (b.X - 1) },
		Draw:     func(r *rand.Rand, b **boxed) { *b = &boxed{r.NormFloat64()} },
		Copy:     func(dst **boxed, src *boxed) { *dst = &boxed{src.X} },
		Kernel: KernelFunc[*boxed](func(c *Chain[*boxed]) {
			(*c.Scratch()).X += c.Rand.NormFloat64()
			c.Propose(0)
		}),
		Names:  []string{"x0"},
		Record: func(b *boxed, out []float64) { out[0] = b.X },
	}
}

// resumingAtEveryStep is Sample, but saves and restores the run before each step.
// Sample does so only when the clock says, which no test can aim at a step.
func resumingAtEveryStep(t *testing.T, target Target, options Options) (*Run, error) {
	t.Helper()
	d, err := newDriver(t.Context(), target, options)
	if err != nil {
		return nil, err
	}
	defer d.pool.Close()
	return d.conclude(guard(func() {
		d.sampler.start()
		for d.stop = d.finished(); d.stop == ""; d.stop = d.finished() {
			d.takeSnapshot()
			check(d.resume(d.resumableResult()))
			d.sampler.step()
			d.adapt()
		}
		d.takeSnapshot()
	}))
}

// The default kernel has state of its own to save: proposals, candidates and bridges.
func TestTheDefaultKernelResumesAtEveryStep(t *testing.T) {
	problem := Problem{
		Params:        []Param{{Name: "x", Prior: distuv.LogNormal{Sigma: 1}}},
		LogLikelihood: func(p []float64) float64 { return -math.Pow((p[0]-1)*(p[0]-3), 2) },
	}
	requireResumesAtEveryStep(t, problem, Options{Seed: 1, Iterations: 30, MaxEvaluations: 16_000})
	requireResumesAtEveryStep(t, problem, Options{Seed: 1, Frugal: true})
}

func requireResumesAtEveryStep(t *testing.T, problem Problem, options Options) {
	t.Helper()
	want, err := Sample(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	got, err := resumingAtEveryStep(t, problem, options)
	if err != nil {
		t.Fatal(err)
	}
	if want.Len() == 0 || !slices.Equal(got.Draws("x"), want.Draws("x")) || got.String() != want.String() {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestEverySchemeResumesAPointerStateAtEveryStep(t *testing.T) {
	toPrior := []float64{1, 0.2, 0}
	for name, scheme := range map[string]Scheme{
		"plain":                 Plain{},
		"transitions":           TemperedTransitions{Ladder: toPrior},
		"parallel":              ParallelTempering{Ladder: toPrior},
		"self-tuned parallel":   ParallelTempering{},
		"simulated":             SimulatedTempering{Ladder: toPrior},
		"perfect":               PerfectTempering{Ladder: toPrior},
		"sequential":            SequentialMonteCarlo{Ladder: toPrior, Particles: 10},
		"self-tuned sequential": SequentialMonteCarlo{Particles: 10},
		"annealed":              AnnealedImportance{Ladder: toPrior, Particles: 10},
		"self-tuned annealed":   AnnealedImportance{Particles: 10},
	} {
		t.Run(name, func(t *testing.T) {
			options := Options{Seed: 1, Scheme: scheme, Iterations: 30}
			want, err := Sample(t.Context(), boxedModel(), options)
			if err != nil {
				t.Fatal(err)
			}
			got, err := resumingAtEveryStep(t, boxedModel(), options)
			if err != nil {
				t.Fatal(err)
			}
			if want.Len() == 0 || !slices.Equal(got.Draws("x0"), want.Draws("x0")) || got.String() != want.String() {
				t.Errorf("got\n%v\nwant\n%v", got, want)
			}
		})
	}
}
