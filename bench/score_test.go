package main

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestScoresFollowTheirDefinition(t *testing.T) {
	coin := problem{logZ: 1, truth: modeWeights{[]float64{0.5, 0.5}, func(x []float64) int { return int(x[0]) }}}
	toss := func(heads, logZ, stdErr, seconds float64) trial {
		return newTrial(coin, 1, answer{Points: [][]float64{{0}, {1}}, Weights: []float64{heads, 1 - heads},
			LogZ: &logZ, LogZStdErr: &stdErr, Evaluations: 100, Seconds: seconds})
	}
	var text strings.Builder
	if err := writeCSV(&text, []score{newScore("coin", "x", []trial{toss(0.6, 1.5, 0.1, 1), toss(0.4, 0.5, 1, 3)})}); err != nil {
		t.Fatal(err)
	}
	// 0.25/0.01 draws and 1/0.25, in 2 seconds and 100 evaluations. The first log Z is five errors out.
	if want := "\ncoin,x,12.5,2,0.25,0.04,2,1\n"; !strings.HasSuffix(text.String(), want) {
		t.Errorf("got %q, want it to end in %q", text.String(), want)
	}
	lost, warned := toss(0.01, 1, 1, 1), toss(0.01, 1, 1, 1)
	warned.warned = true
	if s := newScore("coin", "x", []trial{lost, warned}); s.lostMode != 1 || s.warned != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestIndependentDrawsScoreAsMany(t *testing.T) {
	const draws, dim = 50, 1000
	r, a := rand.New(rand.NewPCG(1, 2)), answer{Weights: slices.Repeat([]float64{1.0 / draws}, draws)}
	for range draws {
		x := make([]float64, dim)
		for j := range x {
			x[j] = float64(4*r.IntN(2)) + r.NormFloat64()
		}
		a.Points = append(a.Points, x)
	}
	exact := slices.Repeat(moments{marginalOf(node{1, 0, 1}, node{1, 4, 1})}, dim)
	if squaredError, _ := exact.compare(a); math.Abs(squaredError*draws-1) > 5/math.Sqrt(dim) {
		t.Errorf("%d draws scored as %v", draws, 1/squaredError)
	}
}

func TestModesAreNumberedOnceAndWeighOne(t *testing.T) {
	for want, means := range [][]float64{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {3, 1, 2}, {2, 3, 1}, {3, 2, 1}} {
		if got := ordering(means...); got != want {
			t.Errorf("order %d is numbered %d", want, got)
		}
	}
	for _, e := range catalogue() {
		if modes, ok := e.build(1).truth.(modeWeights); ok && math.Abs(floats.Sum(modes.weights)-1) > 1e-12 {
			t.Errorf("%s: the weights are %v", e.name, modes.weights)
		}
	}
}

// In few dimensions, weighting draws from the prior checks each problem's truth by another method.
func TestTruthAgreesWithImportanceSampling(t *testing.T) {
	const draws = 300_000
	for name, p := range map[string]problem{
		"regression": regression(1), "hierarchical": hierarchical(2), "twomodes": twoModes(2),
		"loggamma": logGamma(2), "funnel": funnel(2), "rosenbrock": rosenbrock(2),
	} {
		r, a := rand.New(rand.NewPCG(1, 2)), answer{}
		for range draws {
			x := make([]float64, len(p.Params))
			for j, param := range p.Params {
				x[j] = param.Prior.Quantile(r.Float64())
			}
			a.Points, a.Weights = append(a.Points, x), append(a.Weights, math.Exp(p.LogLikelihood(x)-p.logZ))
		}
		if mean, sd := stat.MeanStdDev(a.Weights, nil); math.Abs(mean-1) > 5*sd/math.Sqrt(draws)+p.logZError {
			t.Errorf("%s: Z is %v times the stated value", name, mean)
		}
		floats.Scale(1/floats.Sum(a.Weights), a.Weights)
		if squaredError, _ := p.truth.compare(a); squaredError > 25*floats.Dot(a.Weights, a.Weights) {
			t.Errorf("%s: %v effective draws scored as %v", name, 1/floats.Dot(a.Weights, a.Weights), 1/squaredError)
		}
	}
}

func TestGradientsAreRight(t *testing.T) {
	x := []float64{0.3, -1.2, 0.7, 0.1}
	for _, p := range []problem{regression(4), hierarchical(2), twoModes(4)} {
		got := make([]float64, len(x))
		if p.Gradient(x, got); !floats.EqualApprox(got, fd.Gradient(nil, p.LogLikelihood, x, &fd.Settings{Formula: fd.Central}), 1e-5) {
			t.Errorf("%s: the gradient is not %v", p.kind, got)
		}
	}
}

func TestStoredTrialsComeBack(t *testing.T) {
	s, want := store(t.TempDir()), []trial{{3, 1.5, 0.25, 12345678, 1e-5, 2, -0.5, 0.125, true}, {seed: 4}}
	if err := s.save("p", "s", want); err != nil {
		t.Fatal(err)
	}
	if got, err := s.load("p", "s"); err != nil || !reflect.DeepEqual(got, want) {
		t.Error(got, err)
	}
	for _, e := range catalogue() {
		for _, sampler := range e.samplers {
			if _, err := store("results").load(e.name, sampler); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestSelectionRefusesUnknownNames(t *testing.T) {
	entries, err := selectProblems([]string{"orbit"})
	if err != nil {
		t.Fatal(err)
	}
	if pairings, err := selectPairings(entries, []string{"nautilus"}); err != nil || len(pairings) != 1 {
		t.Error(pairings, err)
	}
	if _, err := selectPairings(entries, []string{"nuts"}); err == nil || !strings.Contains(err.Error(), "dynesty") {
		t.Error(err)
	}
	if _, err := selectProblems([]string{"orbits"}); err == nil || !strings.Contains(err.Error(), "eggbox") {
		t.Error(err)
	}
}
