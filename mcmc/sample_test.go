package mcmc_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a long statistical run")
	}
}

// verify wants a healthy run whose errors are both honest and small.
func (s solved) verify(run *mcmc.Run) error {
	z, chance := run.LogEvidence(), run.Probability(s.event)
	errs := []error{stattest.Near("log Z", z, s.logZ), stattest.Near("the probability", chance, s.chance)}
	// A thousand effective draws give the first; they are the goal for each variable.
	if chance.StdErr > 1.5*math.Sqrt(s.chance*(1-s.chance)/1000) || z.StdErr > 0.2 {
		errs = append(errs, errors.New("the errors are too wide"))
	}
	if !run.Verdict().Healthy || run.Stop != mcmc.Enough {
		errs = append(errs, errors.New(run.String()))
	}
	return errors.Join(errs...)
}

func TestSampleIsRightOnItsDefaults(t *testing.T) {
	skipIfShort(t)
	for _, s := range hardProblems {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			if err := s.verify(mustSample(t, s.Problem, mcmc.Options{Workers: 1})); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestSecondOpinionsAgree(t *testing.T) {
	skipIfShort(t)
	for _, scheme := range []mcmc.Scheme{mcmc.SequentialMonteCarlo{}, mcmc.AnnealedImportance{}} {
		for _, s := range []solved{easy, eggBox, counts, halfEmpty} {
			if err := s.verify(mustSample(t, s.Problem, mcmc.Options{Scheme: scheme})); err != nil {
				t.Errorf("%T on %s: %v", scheme, s.name, err)
			}
		}
	}
}

// halfEmpty is a normal prior under a likelihood that is zero for x < 1.
var halfEmpty = solved{"a cut normal", mcmc.Problem{
	Params: []mcmc.Param{{Name: "x0", Prior: distuv.UnitNormal}},
	LogLikelihood: func(x []float64) float64 {
		if x[0] < 1 {
			return math.Inf(-1)
		}
		return 2 * x[0]
	},
}, 2 + math.Log(distuv.UnitNormal.CDF(1)), 0.5 / distuv.UnitNormal.CDF(1), func(x []float64) bool { return x[0] > 2 }}

func TestIntervalsCoverTheEvidence(t *testing.T) {
	skipIfShort(t)
	const runs = 200
	for _, s := range []solved{easy, halfEmpty, counts} {
		all, err := mcmc.Replicate(t.Context(), runs, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) (mcmc.Evidence, error) {
			run, err := mcmc.Sample(ctx, s.Problem, mcmc.Options{Seed: seed, MinRoundTrips: 50})
			if err != nil {
				return mcmc.Evidence{}, err
			}
			return run.Evidence()
		})
		if err != nil {
			t.Fatal(err)
		}
		covered := map[string]float64{}
		for _, z := range all {
			z.Thermodynamic.StdErr = math.Hypot(z.Thermodynamic.StdErr, z.Discretisation)
			for name, e := range map[string]mcmc.Estimate{
				"best": z.Best, "bridge": z.Bridge, "stepping stone": z.SteppingStone, "thermodynamic": z.Thermodynamic,
			} {
				if math.Abs(e.Value-s.logZ) <= 1.96*e.StdErr {
					covered[name]++
				}
			}
		}
		t.Log(s.name, covered)
		if share := covered["best"] / runs; share < 0.90 || share > 0.99 {
			t.Errorf("%s: the 95%% interval covered %.1f%% of runs", s.name, 100*share)
		}
		for name, count := range covered {
			if count < runs*0.95-stattest.Limit*math.Sqrt(runs*0.95*0.05) {
				t.Errorf("%s: the %s interval covered %v of %d runs", s.name, name, count, runs)
			}
		}
	}
}

func TestTunedKernelsAndSchemesAreInvariant(t *testing.T) {
	skipIfShort(t)
	given := mcmc.ParallelTempering{Ladder: toPrior}
	for name, c := range map[string]struct {
		kernel     kernel
		scheme     mcmc.Scheme
		iterations int
	}{
		"default":             {nil, nil, 1000},
		"own kernel":          {sweep, nil, 1000},
		"one chain":           {nil, mcmc.Plain{}, 1000},
		"transitions":         {nil, mcmc.TemperedTransitions{Ladder: toLukewarm}, 300},
		"slice":               {mcmc.Slice{}, given, 200},
		"Hamiltonian":         {mcmc.Hamiltonian{Steps: 3}, given, 200},
		"SMC":                 {nil, mcmc.SequentialMonteCarlo{Particles: 300}, 2},
		"annealed importance": {sweep, mcmc.AnnealedImportance{Ladder: []float64{1, 0.6, 0.3, 0.1, 0}, Particles: 500}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			if err := stattest.Scheme(c.kernel, mcmc.Options{Scheme: c.scheme, Iterations: c.iterations, MaxEvaluations: 60_000}); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestBudgetStopsTheRunAndIsSaid(t *testing.T) {
	for _, budget := range []int64{300, 5000, 40_000} {
		run := mustSample(t, eggBox.Problem, mcmc.Options{MaxEvaluations: budget, MinESS: 1e6})
		if run.Stop != mcmc.OutOfBudget || run.Evaluations < budget || run.Evaluations > budget+budget/10+200 {
			t.Errorf("a budget of %d ended with %d evaluations, because %s", budget, run.Evaluations, run.Stop)
		}
	}
}

func TestFixedParameterKeepsItsValue(t *testing.T) {
	run := mustSample(t, counts.Problem, mcmc.Options{Iterations: 300, MaxEvaluations: 30_000})
	for i, base := range run.Draws("base") {
		p, q, r, k := run.Draws("p")[i], run.Draws("q")[i], run.Draws("r")[i], run.Draws("k")[i]
		if base != 2 || k != math.Round(k) || math.Abs(p+q+r-1) > 1e-12 || min(p, q, r) < 0 {
			t.Fatalf("draw %d is p=%v q=%v r=%v k=%v base=%v", i, p, q, r, k, base)
		}
	}
	if run.Len() != 300 {
		t.Errorf("there are %d draws", run.Len())
	}
}
