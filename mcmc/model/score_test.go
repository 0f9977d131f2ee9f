package model_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/model"
)

// exactLOO returns each observation's exact leave-one-out score.
func (d regression) exactLOO() (scores []float64) {
	for i, y := range d.y {
		curve := d.curve(d.x[i], i)
		scores = append(scores, distuv.Normal{Mu: curve.Mu, Sigma: math.Hypot(curve.Sigma, d.noise[i])}.LogProb(y))
	}
	return scores
}

func TestScoresAgreeWithExactCrossValidation(t *testing.T) {
	d := randomRegression(6, 60)
	d.y[7] = math.NaN()
	posterior := fit(t, d.model())
	loo, waic := must(posterior.LOO()), must(posterior.WAIC())
	pointwise, exact := must(posterior.Pointwise()), 0.0
	for i, want := range d.exactLOO() {
		if i == 7 {
			if !math.IsNaN(loo.Pointwise[i]) || !math.IsNaN(pointwise[0][i]) {
				t.Error("a missing value has a score")
			}
			continue
		}
		// The relative error of the mean importance weight is the error of the score.
		weight := posterior.Expect(func(l Line) float64 { return 1 / distuv.Normal{Mu: l.At(d.x[i]), Sigma: d.noise[i]}.Prob(d.y[i]) })
		within(t, "a pointwise score", loo.Pointwise[i], want, 5*weight.StdErr/weight.Value)
		exact += want
	}
	// To first order the error is that of the variance of a χ² on 2 degrees of freedom, halved, from 400 draws.
	const tolerance = 5 * 0.1
	within(t, "LOO", loo.ELPD.Value, exact, tolerance)
	within(t, "WAIC", waic.ELPD.Value, exact, tolerance)
}

// outlying has one observation that decides the slope alone.
func outlying() regression {
	d := randomRegression(7, 20)
	d.x[5], d.y[5] = 60, -40
	return d
}

func TestAnInfluentialObservationIsNamed(t *testing.T) {
	posterior := fit(t, outlying().model())
	loo := must(posterior.LOO())
	if loo.ParetoK[5] < 0.7 || !strings.Contains(loo.String(), "Pareto k is above") || must(posterior.WAIC()).Warnings == nil {
		t.Errorf("k is %v, and the score says: %v", loo.ParetoK[5], loo)
	}
}

func TestScoresAgreeWithArviZ(t *testing.T) {
	python := stattest.PythonWithArviZ(t)
	sticky := randomRegression(8, 30).model() // its draws repeat, so its weights have ties
	posteriors := map[string]*model.Posterior[Line]{
		"sticky": must(sticky.Posterior(must(sticky.Sample(t.Context(), mcmc.Options{Seed: 1, Scheme: mcmc.Plain{}, BurnIn: 500, Iterations: 3000})))),
	}
	for name, d := range map[string]regression{"ordinary": randomRegression(9, 40), "outlying": outlying()} {
		posteriors[name] = must(d.model().Posterior(must(d.model().Sample(t.Context(), mcmc.Options{Seed: 1, Iterations: 3000}))))
	}
	cases := map[string][][]float64{}
	for name, posterior := range posteriors {
		cases[name] = must(posterior.Pointwise())
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), python, "testdata/arviz_scores.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(must(json.Marshal(cases))), &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	var reference map[string]struct {
		Pointwise, ParetoK  []float64
		LOO, WAIC           [3]float64
		LOOWarns, WAICWarns bool
	}
	if err := json.Unmarshal(output, &reference); err != nil {
		t.Fatal(err)
	}
	warns := func(s model.Score) bool {
		return slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, "unreliable") })
	}
	for name, posterior := range posteriors {
		loo, waic, want := must(posterior.LOO()), must(posterior.WAIC()), reference[name]
		for i := range loo.Pointwise {
			within(t, name+": a pointwise score", loo.Pointwise[i], want.Pointwise[i], 1e-7)
			within(t, name+": a Pareto k", loo.ParetoK[i], want.ParetoK[i], 1e-7)
		}
		for i, got := range []float64{waic.ELPD.Value, waic.ELPD.StdErr, waic.Parameters} {
			within(t, name+": a figure of WAIC", got, want.WAIC[i], 1e-7)
		}
		if name == "ordinary" { // az.loo fits tails of another length, which matters little where k is small
			for i, got := range []float64{loo.ELPD.Value, loo.ELPD.StdErr, loo.Parameters} {
				within(t, name+": a figure of LOO", got, want.LOO[i], 0.02)
			}
		}
		if warns(loo) != want.LOOWarns || warns(waic) != want.WAICWarns {
			t.Errorf("%s: ArviZ warns %v and %v, and we say %v and %v", name, want.LOOWarns, want.WAICWarns, loo, waic)
		}
	}
}
