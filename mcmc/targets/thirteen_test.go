package targets_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/targets"
)

// On a mode, between two, among three, and where the density underflows.
var thirteenPoints = [][]float64{{0.003, -0.01}, {0.0502, 0.0499}, {0.1001, 0.0003}, {-0.9, 0.4}, {30, -7}}

func TestThirteenModesEnergy(t *testing.T) {
	target := targets.ThirteenModes{}
	x, y := target.Centres()
	for _, p := range thirteenPoints {
		logs := make([]float64, 13)
		for k := range logs {
			logs[k] = distuv.Normal{Mu: x[k], Sigma: 0.01}.LogProb(p[0]) + distuv.Normal{Mu: y[k], Sigma: 0.01}.LogProb(p[1])
		}
		want := math.Log(13) - floats.LogSumExp(logs)
		if got := target.Model().Energy(p); math.Abs(got-want) > 1e-12*math.Abs(want) {
			t.Errorf("h(%v) = %v, want %v", p, got, want)
		}
		out := make([]float64, 3)
		if target.Model().Record(p, out); int(out[2]) != floats.MaxIdx(logs)+1 {
			t.Errorf("%v is given to mode %v", p, out[2])
		}
	}
}

func TestThirteenModesDerivatives(t *testing.T) {
	const beta = 0.3
	target := targets.ThirteenModes{}
	model := target.Model()
	for _, p := range thirteenPoints {
		grad, hess := make([]float64, 2), make([]float64, 4)
		model.Gradient(p, beta, grad)
		target.Hessian(p, beta, hess)
		wantGrad := fd.Gradient(nil, func(p []float64) float64 { return -beta * model.Energy(p) }, p, &fd.Settings{Formula: fd.Central, Step: 1e-7})
		wantHess := mat.NewDense(2, 2, nil)
		fd.Jacobian(wantHess, func(g, p []float64) { model.Gradient(p, beta, g) }, p, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-7})
		if !floats.EqualApprox(grad, wantGrad, 1e-5) || !floats.EqualApprox(hess, wantHess.RawMatrix().Data, 1e-4) {
			t.Errorf("at %v: gradient %v, want %v; Hessian %v, want %v", p, grad, wantGrad, hess, wantHess.RawMatrix().Data)
		}
	}
}
