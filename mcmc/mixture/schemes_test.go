package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// indicatorsOfK keeps, for each K, whether the state has that many components.
func indicatorsOfK(p *Posterior, kernel mcmc.Kernel[*State]) mcmc.Model[*State] {
	model := p.Model(kernel)
	model.Names = numbered(p.maxK, "K=")
	model.Record = func(s *State, out []float64) {
		clear(out)
		out[s.K()-1] = 1
	}
	return model
}

// chancesOfK weights independent draws from the prior by their likelihood.
func chancesOfK(p *Posterior, draws int) []mcmc.Estimate {
	r := rand.New(rand.NewPCG(stattest.Seed(), 7))
	sums, squares := make([]float64, p.maxK), make([]float64, p.maxK)
	total, totalSquares := 0.0, 0.0
	var s State
	for range draws {
		p.draw(r, &s)
		w := math.Exp(-plainEnergy(p.data.y, &s))
		sums[s.K()-1], squares[s.K()-1] = sums[s.K()-1]+w, squares[s.K()-1]+w*w
		total, totalSquares = total+w, totalSquares+w*w
	}
	chances := make([]mcmc.Estimate, p.maxK)
	for k := range chances {
		q := sums[k] / total
		chances[k] = mcmc.Estimate{Value: q, StdErr: math.Sqrt(squares[k]*(1-2*q)+totalSquares*q*q) / total}
	}
	return chances
}

func TestReversibleJumpUnderEveryScheme(t *testing.T) {
	p := tinyPosterior(t, 1, 4)
	want := chancesOfK(p, 300_000)
	if stattest.Near("P(K=1)", want[0], 0.25) == nil {
		t.Fatal("the posterior is so like the prior that a wrong scheme would pass")
	}
	runs := 40
	if testing.Short() {
		runs = 20
	}
	toPrior := []float64{1, 0.4, 0}
	for name, scheme := range map[string]mcmc.Scheme{
		"plain":                mcmc.Plain{},
		"tempered transitions": mcmc.TemperedTransitions{Ladder: toPrior},
		"with cold ends":       mcmc.TemperedTransitions{Ladder: []float64{1, 0.5, 0.25}, ColdEnds: true},
		"parallel tempering":   mcmc.ParallelTempering{Ladder: toPrior},
		"simulated tempering":  mcmc.SimulatedTempering{Ladder: toPrior, LogWeights: []float64{0, -3.2, -5.5}},
		"perfect tempering":    mcmc.PerfectTempering{Ladder: toPrior, LogWeights: []float64{0, -3.2, -5.5}},
		"annealed importance":  mcmc.AnnealedImportance{Ladder: toPrior, Particles: 4},
		"sequential":           mcmc.SequentialMonteCarlo{Ladder: toPrior, Particles: 4},
	} {
		for kind, jump := range map[string]mcmc.Kernel[*State]{"built in": p.BirthDeath(), "general": generalBirthDeath(p, 1)} {
			t.Run(name+"/"+kind, func(t *testing.T) {
				model := indicatorsOfK(p, mcmc.Cycle(jump, p.RandomWalk([]float64{2}, []float64{1})))
				rows, err := mcmc.Replicate(t.Context(), runs, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) (*mcmc.Run, error) {
					return mcmc.Sample(ctx, model, mcmc.Options{Seed: seed, Scheme: scheme, BurnIn: 50, Iterations: 400})
				})
				if err != nil {
					t.Fatal(err)
				}
				for k, name := range model.Names {
					// Counts, not shares, since some schemes leave the number of draws to chance.
					var excess, lengths []float64
					for _, run := range rows {
						n := float64(run.Len())
						excess, lengths = append(excess, n*(run.Mean(name).Value-want[k].Value)), append(lengths, n)
					}
					got, n := stattest.Mean(excess), stattest.Mean(lengths).Value
					difference := mcmc.Estimate{Value: got.Value / n, StdErr: math.Hypot(got.StdErr/n, want[k].StdErr)}
					if err := stattest.Near("the error in P("+name+")", difference, 0); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
}

func TestResumedRunIsTheUnbrokenOne(t *testing.T) {
	p := galaxyPosterior(t, 1, 6)
	model := p.Model(mcmc.Cycle(p.BirthDeath(), p.RandomWalk([]float64{3}, []float64{5})))
	options := mcmc.Options{Seed: 3, Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.5, 0.1, 0}}, Iterations: 400}
	whole := sample(t, model, options)

	options.Checkpoint, options.Iterations = filepath.Join(t.TempDir(), "run"), 150
	sample(t, model, options)
	options.Iterations = 400
	if resumed := sample(t, model, options); !slices.Equal(resumed.Energies(), whole.Energies()) {
		t.Error("the run that went on from its checkpoint differs from the unbroken one")
	}
	for _, size := range []int{0, 7, 9, 24} {
		if err := new(State).UnmarshalBinary(make([]byte, size)); err == nil {
			t.Errorf("%d bytes passed for a state", size)
		}
	}
}

func TestRandomWalkMovesARandomScale(t *testing.T) {
	p, err := New([]float64{1}, Prior{Concentration: 1, MeanVariance: 4, VarianceShape: 2, ScaleShape: 3, ScaleRate: 2}, 1, 3)
	if err != nil {
		t.Fatal(err)
	}
	model := p.Model(mcmc.Cycle(p.BirthDeath(), p.RandomWalk([]float64{2}, []float64{1})))
	model.Names, model.Record = []string{"scale"}, func(s *State, out []float64) { out[0] = s.VarianceScale }
	run := sample(t, model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{Prior: true}, Iterations: 30_000})
	if err := stattest.Near("the mean scale", run.Mean("scale"), 1.5); err != nil {
		t.Error(err)
	}
}
