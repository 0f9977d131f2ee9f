package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// earliest stops as soon as is healthy.
var earliest = mcmc.Options{Workers: 1, MinRoundTrips: 50, MaxEvaluations: 300_000}

func oneParameter(prior mcmc.Prior, logLikelihood func(x float64) float64) mcmc.Problem {
	return mcmc.Problem{Params: []mcmc.Param{{Name: "x", Prior: prior}}, LogLikelihood: func(p []float64) float64 { return logLikelihood(p[0]) }}
}

func TestStandInForImpossibleIsTakenAsMeant(t *testing.T) {
	cut := func(impossible float64) mcmc.Problem {
		return oneParameter(distuv.UnitUniform, func(x float64) float64 {
			if x < 0.5 || x > 0.7 {
				return impossible
			}
			return logNormal(x, 0.6, 0.02)
		})
	}
	want := mustSample(t, cut(math.Inf(-1)), earliest)
	for _, standIn := range []float64{-1e300, -1e100, -math.MaxFloat64, -1e30} {
		run := mustSample(t, cut(standIn), earliest)
		if v := run.Verdict(); run.LogEvidence() != want.LogEvidence() || !v.Healthy || !strings.Contains(v.String(), fmt.Sprint(standIn)) {
			t.Errorf("with %v:\n%v\nwith -Inf:\n%v", standIn, run, want)
		}
	}
	// One that float64 can resolve is tempered like any other value.
	if err := stattest.Near("log Z", mustSample(t, cut(-1e10), earliest).LogEvidence(), math.Log(math.Erf(5/math.Sqrt2))); err != nil {
		t.Error(err)
	}
	_, err := mcmc.Sample(t.Context(), oneParameter(distuv.UnitUniform, func(float64) float64 { return -1e300 }), brief)
	if !regexp.MustCompile(`zero at all \d+ points tried.*-1e\+300 counts as impossible`).MatchString(fmt.Sprint(err)) {
		t.Errorf("a likelihood that is impossible everywhere gives the error %v", err)
	}
}

func TestUnrepeatableLikelihoodIsNamed(t *testing.T) {
	r, stale := rand.New(rand.NewPCG(stattest.Seed(), 1)), 0.0
	wide := distuv.Uniform{Min: -10, Max: 10}
	noisy := func(sd float64) mcmc.Problem {
		return oneParameter(wide, func(x float64) float64 { return -x*x/2 + sd*r.NormFloat64() })
	}
	for name, c := range map[string]struct {
		target mcmc.Target
		want   string
	}{
		"a shared buffer": {oneParameter(wide, func(x float64) float64 {
			if r.IntN(100) > 0 {
				stale = x
			}
			return -stale * stale / 2
		}), "^Do not trust(?s:.*)log likelihood is not repeatable.* at x="},
		"a simulation": {noisy(0.3), "^Do not trust(?s:.*)not repeatable"},
		"a solver":     {noisy(1e-4), "^Healthy(?s:.*)not quite repeatable"},
		"rounding":     {noisy(1e-12), "^Healthy[^\n]*$"},
	} {
		if said := mustSample(t, c.target, earliest).Verdict().String(); !regexp.MustCompile(c.want).MatchString(said) {
			t.Errorf("%s: got %s\nwant %s", name, said, c.want)
		}
	}
}

func TestWrongGradientIsNamed(t *testing.T) {
	var calls atomic.Int64
	shares := mcmc.Problem{Params: append(box(2, -5, 5), mcmc.Simplex([]string{"p", "q"})...), LogLikelihood: func(x []float64) float64 {
		calls.Add(1)
		return logBall(x[:2], 1, 0.5) + 3*math.Log(x[2]) + 2*math.Log(x[3])
	}}
	for factor, want := range map[float64]bool{1: false, 0.5: true} {
		shares.Gradient = func(x, grad []float64) {
			calls.Add(1)
			copy(grad, []float64{4 * (1 - x[0]), factor * 4 * (1 - x[1]), 3 / x[2], 2 / x[3]})
		}
		calls.Store(0)
		run := mustSample(t, shares, brief)
		said := run.Verdict().String()
		if strings.Contains(said, "gradient") != want || want && !strings.Contains(said, "wrong in coordinate 1, x1") {
			t.Errorf("with a factor of %v: %s", factor, said)
		}
		if extra := calls.Load() - run.Evaluations; extra > 400 {
			t.Errorf("the checks took %d evaluations", extra)
		}
	}
}

func TestResumeSaysWhatChanged(t *testing.T) {
	peak := func(x float64) float64 { return logNormal(x, 10, 0.2) }
	cutAt := func(edge float64) mcmc.Problem {
		return oneParameter(distuv.Uniform{Max: 1000}, func(x float64) float64 {
			if x > edge {
				return math.Inf(-1)
			}
			return peak(x)
		})
	}
	child := func(given func(x float64) mcmc.Prior) mcmc.Problem {
		p := oneParameter(distuv.Uniform{Max: 20}, peak)
		p.Params = append(p.Params, mcmc.Param{Name: "y", Given: func(p []float64) mcmc.Prior { return given(p[0]) }})
		return p
	}
	slid := func(low float64) mcmc.Model[float64] {
		draw := func(r *rand.Rand, x *float64) { *x = low + 10*r.Float64() }
		return mcmc.Model[float64]{Energy: func(x float64) float64 { return max(x, 11) }, Draw: draw, Kernel: mcmc.Gibbs(func(r *rand.Rand, _ float64, x *float64) { draw(r, x) })}
	}
	vague := func(shape float64) mcmc.Problem {
		return oneParameter(distuv.Gamma{Alpha: shape, Beta: 0.001}, func(x float64) float64 { return -x })
	}
	byHand := vague(0.001)
	byHand.Kernel = mcmc.RandomWalk{}
	for _, c := range []struct {
		was, is mcmc.Target
		want    string
	}{
		{oneParameter(distuv.Uniform{Max: 10}, peak), oneParameter(distuv.Uniform{Min: 1, Max: 11}, peak), `prior of "x" was Uniform{Min: 0, Max: 10}, and is now Uniform{Min: 1, Max: 11}`},
		{vague(0.001), vague(0.0011), `"x" was Gamma{Alpha: 0.001,.* now Gamma{Alpha: 0.0011`},
		{vague(0.001), byHand, `"x" was sampled as a logarithm`},
		{child(func(x float64) mcmc.Prior { return distuv.Uniform{Min: x, Max: x + 100} }),
			child(func(x float64) mcmc.Prior { return distuv.Uniform{Min: x + 0.5, Max: x + 100.5} }), `prior of "y", given x=`},
		{child(func(x float64) mcmc.Prior { return mcmc.Fixed(x) }), child(func(x float64) mcmc.Prior { return mcmc.Fixed(2 * x) }), `"y", given x=.* was Fixed`},
		{cutAt(10), cutAt(10.1), `log likelihood at x=10\.0.* was -Inf, and is now`},
		{cutAt(11), oneParameter(distuv.Uniform{Max: 1000}, func(x float64) float64 { return cutAt(11).LogLikelihood([]float64{x}) + 1e-3 }), "log likelihood at x="},
		{oneParameter(distuv.Uniform{Max: 100}, peak), oneParameter(distuv.Uniform{Max: 100}, func(x float64) float64 { return peak(min(x, 170-x)) }), `log likelihood at x=[89]\d`},
		{slid(0), slid(1), "variable x .* Draw or Record has changed"},
	} {
		options := mcmc.Options{Iterations: 400, MaxEvaluations: 40_000, Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.1, 0.01}},
			BurnIn: 200, Seed: stattest.Seed(), Checkpoint: filepath.Join(t.TempDir(), "run")}
		mustSample(t, c.was, options)
		options.Iterations, options.MaxEvaluations = 500, 0
		if _, err := mcmc.Sample(t.Context(), c.is, options); !regexp.MustCompile(c.want).MatchString(fmt.Sprint(err)) {
			t.Errorf("the error is %v\nwant %s", err, c.want)
		}
		if run := mustSample(t, c.was, options); run.Iterations != 500 {
			t.Errorf("the model as it was went on for %d iterations", run.Iterations)
		}
	}
}

func TestFailedRunReportsACheckpointThatIsLostToo(t *testing.T) {
	folder, failure := filepath.Join(t.TempDir(), "gone"), errors.New("diverged")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	path, calls := filepath.Join(folder, "run"), 0
	failing := oneParameter(distuv.UnitNormal, func(float64) float64 {
		if calls++; calls > 1000 {
			panic(errors.Join(failure, os.RemoveAll(folder), os.WriteFile(folder, nil, 0o600)))
		}
		return 0
	})
	failing.Kernel = mcmc.RandomWalk{}
	_, err := mcmc.Sample(t.Context(), failing, mcmc.Options{Scheme: mcmc.Plain{}, Workers: 1, Iterations: 1e6, Checkpoint: path})
	if !errors.Is(err, failure) || !strings.Contains(err.Error(), "saving the run") {
		t.Errorf("the error is %v", err)
	}
}

func TestRecordedNaNGivesTheValues(t *testing.T) {
	model, err := oneParameter(distuv.Normal{Mu: 1, Sigma: 1}, func(float64) float64 { return 0 }).Model()
	if err != nil {
		t.Fatal(err)
	}
	model.Names, model.Record = []string{"x", "root"}, func(x, out []float64) { out[0], out[1] = x[0], math.Sqrt(x[0]) }
	if v := mustSample(t, model, brief).Verdict(); v.Healthy || !strings.Contains(v.String(), "root is NaN at x=-") {
		t.Error(v)
	}
}

func TestComparisonOnResumeCanBeCancelled(t *testing.T) {
	options := brief
	options.Workers = 1
	options.Resume = mustSample(t, easy.Problem, options)
	options.Seed = options.Resume.Seed
	var calls atomic.Int64
	ctx, slow := cancelAfter(t, 1, func() { calls.Add(1); time.Sleep(200 * time.Millisecond) })
	if _, err := mcmc.Sample(ctx, slow, options); !errors.Is(err, context.Canceled) || calls.Load() > 15 {
		t.Errorf("after %d evaluations the error is %v", calls.Load(), err)
	}
}
