package targets_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

func TestGaussianDrawsHaveTheExactEnergy(t *testing.T) {
	const beta = 0.25
	g := targets.Gaussian{Dim: 7}
	for _, model := range []mcmc.Target{g.Model(), g.EnergyModel()} {
		run, err := mcmc.Sample(t.Context(), model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{Beta: beta}, Iterations: 20000})
		if err != nil {
			t.Fatal(err)
		}
		var rows [][]float64
		for _, h := range run.Energies() {
			excess := h - g.MeanEnergy(beta)
			rows = append(rows, []float64{excess, excess*excess - g.EnergyVariance(beta)})
		}
		if err := stattest.Zero(rows); err != nil {
			t.Errorf("%T: %v", model, err)
		}
	}
	if slope := fd.Derivative(g.LogZ, beta, &fd.Settings{Formula: fd.Central}); math.Abs(slope+g.MeanEnergy(beta)) > 1e-6 {
		t.Errorf("log Z has slope %v, want minus the mean energy, %v", slope, g.MeanEnergy(beta))
	}
}

func TestGridsStartFromExactDraws(t *testing.T) {
	var g targets.Grids
	model, want := g.Model(), g.Probabilities(1)
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	rows := make([][]float64, 20000)
	var x []float64
	for i := range rows {
		model.Start(r, &x)
		rows[i] = floats.ScaleTo(make([]float64, 4), -1, want[:])
		rows[i][g.Quadrant(x[0], x[1])]++
	}
	if err := stattest.Zero(rows); err != nil {
		t.Error(err)
	}
	energy := func(x []float64) []float64 { return []float64{model.Energy(x)} }
	if err := stattest.Invariant(model, 1, model.Start, energy); err != nil {
		t.Error(err)
	}
}

var unequalPeaks = [2]targets.Peak{{Centre: -1, Width: 0.1, Mass: 3}, {Centre: 0.5, Width: 0.3, Mass: 7}}

func TestTwoPeaksAgainstQuadrature(t *testing.T) {
	for _, peaks := range []targets.TwoPeaks{{}, {Peaks: unequalPeaks}} {
		model := peaks.Model()
		moment := func(power float64) float64 {
			return quad.Fixed(func(x float64) float64 {
				return math.Pow(x, power) * math.Exp(model.LogPrior([]float64{x})-model.Energy([]float64{x}))
			}, -3, 3, 1000, nil, 0)
		}
		if logZ, mean := math.Log(moment(0)), moment(1)/moment(0); math.Abs(logZ-peaks.LogZ())+math.Abs(mean-peaks.Mean()) > 1e-9 {
			t.Errorf("%v: log Z %v and mean %v, want %v and %v", peaks, logZ, mean, peaks.LogZ(), peaks.Mean())
		}
	}
}

func TestTwoPeaksSweepIsInvariant(t *testing.T) {
	exact := func(r *rand.Rand, x *[]float64) {
		peak := unequalPeaks[0]
		if r.Float64() < 0.7 {
			peak = unequalPeaks[1]
		}
		*x = (*x)[:0]
		for range 3 {
			*x = append(*x, peak.Centre+peak.Width*r.NormFloat64())
		}
	}
	model := targets.TwoPeaks{Dim: 3, Peaks: unequalPeaks}.Model()
	statistics := func(x []float64) []float64 { return []float64{x[0], x[2] * x[2], x[0] * x[1], model.Energy(x)} }
	if err := errors.Join(stattest.Invariant(model, 1, exact, statistics), stattest.Invariant(model, 0, model.Draw, statistics)); err != nil {
		t.Error(err)
	}
}

func TestTemperingTargetsHaveTrueGradients(t *testing.T) {
	const beta = 0.4
	x := []float64{-0.7, -0.65, -0.6} // where both peaks matter
	for name, model := range map[string]mcmc.Model[[]float64]{
		"Gaussian": targets.Gaussian{Dim: 3}.Model(), "two peaks": targets.TwoPeaks{Dim: 3, Peaks: unequalPeaks}.Model(),
	} {
		want := fd.Gradient(nil, func(x []float64) float64 {
			if model.LogPrior == nil {
				return -beta * model.Energy(x)
			}
			return model.LogPrior(x) - beta*model.Energy(x)
		}, x, &fd.Settings{Formula: fd.Central})
		got := make([]float64, len(x))
		if model.Gradient(x, beta, got); !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("%s: gradient %v, want %v", name, got, want)
		}
	}
}

func TestTwoPeaksProblemIsTheModel(t *testing.T) {
	peaks, x := targets.TwoPeaks{Dim: 2}, []float64{0.4, 0.7}
	problem, model := peaks.Problem(), peaks.Model()
	got := problem.Params[0].Prior.LogProb(x[0]) + problem.Params[1].Prior.LogProb(x[1]) + problem.LogLikelihood(x)
	if want := model.LogPrior(x) - model.Energy(x); len(problem.Params) != 2 || math.Abs(got-want) > 1e-12 {
		t.Errorf("%d parameters and log density %v, want 2 and %v", len(problem.Params), got, want)
	}
}

func TestTemperingTargetsRefuseBadSettings(t *testing.T) {
	for want, model := range map[string]mcmc.Target{
		"Gaussian has Dim -1": targets.Gaussian{Dim: -1}.Model(),
		"Gaussian has Dim -2": targets.Gaussian{Dim: -2}.EnergyModel(),
		"improper at β=0":     targets.Gaussian{}.Model(),
		"TwoPeaks has Dim -1": targets.TwoPeaks{Dim: -1}.Model(),
		"Peaks[1]":            targets.TwoPeaks{Peaks: [2]targets.Peak{{Width: 1, Mass: 1}}}.Model(),
		"at least two sites":  targets.Discrete{}.Model(),
	} {
		_, err := mcmc.Sample(t.Context(), model, mcmc.Options{Scheme: mcmc.Plain{Prior: true}, Iterations: 1})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
