package mcmc_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// randomMixture has normals of random widths and weights, the last of 2%, which lie
// far apart on the first axis. weights are in the order of that axis.
func randomMixture(r *rand.Rand, d, k int) (problem mcmc.Problem, weights []float64) {
	widths := make([]float64, k)
	for i := range k {
		weights, widths[i] = append(weights, 1+3*r.Float64()), 0.3*math.Pow(4, -r.Float64())
	}
	floats.Scale(0.98/floats.Sum(weights[:k-1]), weights)
	weights[k-1] = 0.02
	return mcmc.Problem{Params: box(d, -2, 4*float64(k)-2), LogLikelihood: func(x []float64) float64 {
		i := min(int((x[0]+2)/4), k-1) // the others are over six widths away
		return math.Log(weights[i]) + logBall(x, 4*float64(i), widths[i])
	}}, weights
}

func TestModeWeightsAreCalibratedUnderEveryScheme(t *testing.T) {
	skipIfShort(t)
	for name, options := range map[string]mcmc.Options{
		"parallel":    {Iterations: 5000},
		"perfect":     {Scheme: mcmc.PerfectTempering{}, Iterations: 700},
		"simulated":   {Scheme: mcmc.SimulatedTempering{}, Iterations: 40_000},
		"transitions": {Scheme: mcmc.TemperedTransitions{Ladder: []float64{1, 0.3, 0.1, 0.02, 0}, ColdSteps: 1}, Iterations: 5000},
		"sequential":  {Scheme: mcmc.SequentialMonteCarlo{Particles: 200}, Iterations: 25},
		"annealed":    {Scheme: mcmc.AnnealedImportance{}, Iterations: 25},
	} {
		t.Run(name, func(t *testing.T) {
			var scores []float64
			for i := range *modeRuns {
				r := rand.New(rand.NewPCG(stattest.Seed(), uint64(i)))
				d := 1 + r.IntN(2)
				problem, weights := randomMixture(r, d, 2+r.IntN(3))
				options.Seed, options.Workers = r.Uint64(), 1
				run, err := mcmc.Sample(t.Context(), problem, options)
				if err != nil {
					t.Fatal(err)
				}
				found := run.Modes()
				if len(found) != len(weights) {
					t.Errorf("want the weights %.3f, and got\n%v", weights, run)
					continue
				}
				for _, m := range found {
					want := weights[int(math.Round(m.Peak[0]/4))]
					scores = append(scores, (m.Weight.Value-want)/m.Weight.StdErr)
					share := math.Log(want) - float64(d)*math.Log(4*float64(len(weights)))
					if err := stattest.Near("a mode's log evidence", m.LogEvidence, share); err != nil && name != "transitions" {
						t.Error(err)
					}
				}
			}
			// A run's scores are correlated, so each run counts as only two.
			rms, limit := floats.Norm(scores, 2)/math.Sqrt(float64(len(scores))), stattest.Limit/math.Sqrt(4*float64(*modeRuns))
			if t.Logf("%d weights are off by %.2f standard errors", len(scores), rms); !(math.Abs(math.Log(rms)) < limit) {
				t.Errorf("the weights are off by %.2f standard errors, in the root mean square", rms)
			}
		})
	}
}

var modeRuns = flag.Int("mode-runs", 6, "the number of mixtures on which each scheme's weights of modes are checked")

func TestModesOfAStoredRunAreViewsOfItsDraws(t *testing.T) {
	run, err := mcmc.Load("testdata/format1.run")
	if err != nil {
		t.Fatal(err)
	}
	found, x := run.Modes(), run.Draws("x")
	if len(found) != 2 || found[0].Weight.Value < found[1].Weight.Value || found[0].Run.Len()+found[1].Run.Len() != run.Len() {
		t.Fatalf("want two modes, the heavier first, in\n%v", run)
	}
	for k, m := range found {
		for i, own := range reloaded(t, m.Run).Draws("x") {
			if own != x[m.Indices[i]] || own*m.Peak[0] < 0 {
				t.Fatalf("draw %d of the mode at %v is %v", i, m.Peak, own)
			}
		}
		if m.PeakEnergy != slices.Min(m.Run.Energies()) || m.Original != k || m.Run.LogEvidence() != m.LogEvidence {
			t.Errorf("mode %d is %+v", k, m)
		}
	}
	if _, err := mcmc.Sample(t.Context(), storedProblem, mcmc.Options{Seed: 1, Resume: found[0].Run}); err == nil {
		t.Error("a view of one mode was resumed")
	}
	if none := new(mcmc.Run).Modes(); none != nil {
		t.Errorf("an empty run has the modes %v", none)
	}
}

func TestAnglesAndDerivedVariablesMakeNoModes(t *testing.T) {
	run := mustSample(t, mcmc.Problem{
		Params: []mcmc.Param{
			{Name: "phase", Prior: prior.Angle{}}, {Name: "x", Prior: distuv.Normal{Sigma: 1}}, {Name: "fixed", Prior: mcmc.Fixed(2)},
			{Name: "step", Given: func(p []float64) mcmc.Prior { return mcmc.Fixed(p[1] + math.Copysign(10, p[1])) }},
		},
		LogLikelihood: func(p []float64) float64 { return 20 * math.Cos(p[0]) },
	}, mcmc.Options{Iterations: 2000})
	if found := reloaded(t, run).Modes(); len(found) != 1 || found[0].Weight != (mcmc.Estimate{Value: 1}) {
		t.Errorf("want one mode of weight 1 in\n%v", run)
	}
}

func TestSwappedLabelsAreNamed(t *testing.T) {
	difference := mcmc.Param{Name: "difference", Given: func(p []float64) mcmc.Prior { return mcmc.Fixed(p[0] - p[1]) }}
	run := mustSample(t, mcmc.Problem{Params: append(box(3, -5, 5), difference), LogLikelihood: func(p []float64) float64 {
		low, high := min(p[0], p[1]), max(p[0], p[1])
		return logNormal(low, -2, 0.2) + logNormal(high, 1, 0.3) + logNormal(math.Abs(p[2]), 3.5, 0.1)
	}}, mcmc.Options{Iterations: 3000})
	found := run.Modes()
	for _, m := range found {
		if first := slices.IndexFunc(found, func(o mcmc.Mode) bool { return o.Peak[2]*m.Peak[2] > 0 }); m.Original != first {
			t.Errorf("the mode at %.1f copies mode %d, want %d", m.Peak, m.Original, first)
		}
	}
	if len(found) != 4 || strings.Count(run.String(), "differ only by swapped labels") != 2 {
		t.Errorf("want two pairs of modes in\n%v", run)
	}
}
