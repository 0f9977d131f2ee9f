package mcmc_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// brief tunes in full, and takes a few milliseconds.
var brief = mcmc.Options{Iterations: 400, MaxEvaluations: 80_000}

func withLikelihood(f func([]float64) float64) mcmc.Problem {
	return mcmc.Problem{Params: easy.Params, LogLikelihood: f}
}

func spoiledAbove(edge float64, spoil func() float64) mcmc.Problem {
	return withLikelihood(func(x []float64) float64 {
		if x[0] > edge {
			return spoil()
		}
		return easy.LogLikelihood(x)
	})
}

func TestFaultsSayWhatToChange(t *testing.T) {
	flat := func([]float64) float64 { return 0 }
	with := func(params ...mcmc.Param) mcmc.Problem { return mcmc.Problem{Params: params, LogLikelihood: flat} }
	normal := mcmc.Param{Name: "a", Prior: distuv.UnitNormal}
	const values = ` at x0=4\.\d+, x1=-?\d`
	for _, c := range []struct {
		target  mcmc.Target
		options mcmc.Options
		want    string
	}{
		{spoiledAbove(4, math.NaN), brief, "log likelihood is NaN" + values},
		{spoiledAbove(4, func() float64 { return math.Inf(1) }), brief, `log likelihood is \+Inf` + values},
		{spoiledAbove(4, func() float64 { panic("diverged") }), brief, "panic in .*" + values + ".*diverged"},
		{spoiledAbove(-9, func() float64 { return math.Inf(-1) }), brief, `zero at all \d+ points tried, the last being x0=.*narrow the prior`},
		{withLikelihood(nil), brief, "no LogLikelihood"},
		{nil, brief, "nothing to sample"},
		{with(), brief, "no parameter"},
		{with(normal, normal), brief, `"a" is used twice`},
		{with(mcmc.Param{Prior: distuv.UnitNormal}), brief, "no name"},
		{with(mcmc.Param{Name: "a"}), brief, `"a" needs a Prior`},
		{with(mcmc.Param{Name: "a", Prior: mcmc.Fixed(1)}), brief, "not fixed"},
		{with(mcmc.Param{Name: "a", Prior: distuv.Uniform{Min: 2, Max: 1}}), brief, `check its settings.*"a"`},
		{with(mcmc.Param{Name: "a", Prior: distuv.Uniform{Max: math.Inf(1)}}), brief, "proper distribution"},
		{with(mcmc.Param{Name: "a", Prior: mismatched{}}), brief, "different distributions"},
		{with(mcmc.Simplex([]string{"p", "q"}, 1)...), brief, "2 positive concentrations"},
		{easy.Problem, mcmc.Options{Workers: -1}, "Workers is negative"},
		{easy.Problem, mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: []float64{0.5, 1}}}, "fall towards 0"},
		{easy.Problem, mcmc.Options{Scheme: mcmc.AnnealedImportance{Ladder: toLukewarm}}, "ends in a single 0"},
		{easy.Problem, mcmc.Options{Scheme: mcmc.SequentialMonteCarlo{Particles: 1}}, "at least 2"},
		{withoutDraw, brief, "set the model's Draw"},
		{mcmc.Problem{Params: easy.Params, LogLikelihood: flat, Kernel: mcmc.Hamiltonian{}}, brief, "needs a gradient"},
		{mcmc.Problem{Params: easy.Params, LogLikelihood: easy.LogLikelihood, Kernel: mcmc.KernelFunc[[]float64](func(c *chain) {
			c.State[0] /= 2
		})}, brief, "call Refresh"},
	} {
		run, err := mcmc.Sample(t.Context(), c.target, c.options)
		if err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("the error is %v, want %s", err, c.want)
		}
		if run != nil && run.Verdict().Healthy {
			t.Errorf("a run that failed with %v is healthy", err)
		}
	}
}

type mismatched struct{}

func (mismatched) LogProb(x float64) float64  { return -x * x * 5 }
func (mismatched) Quantile(p float64) float64 { return 4*p - 2 }

var withoutDraw = mcmc.Model[[]float64]{
	Energy: func(x []float64) float64 { return x[0] * x[0] / 2 },
	Start:  func(_ *rand.Rand, x *[]float64) { *x = []float64{0} },
}

func TestEvidenceNeedsAReference(t *testing.T) {
	for _, scheme := range []mcmc.Scheme{mcmc.Plain{}, mcmc.ParallelTempering{Ladder: toLukewarm}} {
		run := mustSample(t, withoutDraw, mcmc.Options{Scheme: scheme, Iterations: 300})
		if _, err := run.Evidence(); err == nil || !math.IsNaN(run.LogEvidence().Value) {
			t.Errorf("%T gave an evidence of %v", scheme, run.LogEvidence())
		}
	}
}

func TestLikelihoodMayKeepOrSpoilItsArgument(t *testing.T) {
	var kept [][]float64
	rude := withLikelihood(func(x []float64) float64 {
		value := easy.LogLikelihood(x)
		if kept = append(kept, x); len(kept) > 40 {
			kept = kept[20:]
		}
		for _, old := range kept {
			old[0], old[1] = math.NaN(), 1e9
		}
		return value
	})
	options := brief
	options.Workers = 1
	requireSameRun(t, mustSample(t, rude, options), mustSample(t, easy.Problem, options))
}

func requireSameRun(t *testing.T, got, want *mcmc.Run) {
	t.Helper()
	same := want.Len() > 0 && got.String() == want.String() && got.LogEvidence().String() == want.LogEvidence().String()
	for _, name := range want.Names() {
		same = same && slices.Equal(got.Draws(name), want.Draws(name))
	}
	if !same {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestWorkersDoNotChangeTheRun(t *testing.T) {
	// Slow enough that the workers really share each iteration.
	slow := withLikelihood(func(x []float64) float64 {
		value := easy.LogLikelihood(x)
		for range 300 {
			value += 0 * math.Sqrt(math.Abs(value))
		}
		return value
	})
	for _, options := range []mcmc.Options{
		{Iterations: 200, MaxEvaluations: 50_000},
		{Iterations: 2, MaxEvaluations: 20_000, Scheme: mcmc.SequentialMonteCarlo{Particles: 100}},
		{Iterations: 2, MaxEvaluations: 20_000, Scheme: mcmc.AnnealedImportance{Particles: 50}},
	} {
		options.Workers = 1
		want := mustSample(t, slow, options)
		for _, options.Workers = range []int{2, 7} {
			requireSameRun(t, mustSample(t, slow, options), want)
		}
	}
}

func TestSwapsNeverDuplicateAState(t *testing.T) {
	var made atomic.Int64
	tagged := mcmc.Model[int]{
		Energy: func(tag int) float64 { return float64(tag%5) / 2 },
		Start:  func(_ *rand.Rand, tag *int) { *tag = int(made.Add(1)) },
		Kernel: mcmc.KernelFunc[int](func(*mcmc.Chain[int]) {}),
	}
	ladder := []float64{1, 0.8, 0.6, 0.4, 0.2}
	for _, rule := range []mcmc.SwapRule{mcmc.NonReversible, mcmc.EvenOrOdd, mcmc.RandomPair, mcmc.EveryPair} {
		run := mustSample(t, tagged, mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: ladder, Swaps: rule}, Iterations: 200, AllLevels: true})
		seen := map[[2]float64]bool{}
		for level := range ladder {
			view, err := run.AtLevel(level)
			if err != nil {
				t.Fatal(err)
			}
			for draw, tag := range view.Draws("x") {
				seen[[2]float64{float64(draw), tag}] = true
			}
		}
		if len(seen) != 200*len(ladder) || run.Acceptance.Accepted < 100 {
			t.Errorf("rule %d: %d distinct states in 200 iterations of 5 levels, after %d swaps", rule, len(seen), run.Acceptance.Accepted)
		}
	}
}

// cancelAfter returns a problem that cancels the context at its nth evaluation.
func cancelAfter(t *testing.T, n int64, then func()) (context.Context, mcmc.Problem) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	var calls atomic.Int64
	var once sync.Once
	return ctx, withLikelihood(func(x []float64) float64 {
		if calls.Add(1) >= n {
			once.Do(cancel)
			then()
		}
		return easy.LogLikelihood(x)
	})
}

func TestErrorKeepsTheDrawsSoFar(t *testing.T) {
	whole := mustSample(t, easy.Problem, brief)
	var calls atomic.Int64
	failing := withLikelihood(func(x []float64) float64 {
		if calls.Add(1) > 2000 {
			panic(errors.ErrUnsupported)
		}
		return easy.LogLikelihood(x)
	})
	run, err := mcmc.Sample(t.Context(), failing, mcmc.Options{Seed: whole.Seed, Resume: whole, Iterations: 1e6})
	if !errors.Is(err, errors.ErrUnsupported) || run.Stop != mcmc.Failed || run.Len() < whole.Len() {
		t.Errorf("after %v the run is %v", err, run)
	}
}
