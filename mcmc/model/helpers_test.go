package model_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/model"
)

type Line struct{ Intercept, Slope float64 }

func (l Line) At(x float64) float64 { return l.Intercept + l.Slope*x }

// A regression has known errors and normal priors, so all its answers are exact.
type regression struct{ x, y, noise []float64 }

const priorSD = 3

func randomRegression(stream uint64, n int) regression {
	r := rand.New(rand.NewPCG(stattest.Seed(), stream))
	truth := Line{r.NormFloat64(), 1 + r.Float64()}
	var d regression
	for range n {
		x, noise := 4*r.Float64()-1, 0.5+r.Float64()
		d.x, d.noise, d.y = append(d.x, x), append(d.noise, noise), append(d.y, truth.At(x)+noise*r.NormFloat64())
	}
	return d
}

func (d regression) model() model.Of[Line] {
	return model.Of[Line]{
		Priors: model.Priors{"Intercept": distuv.Normal{Sigma: priorSD}, "Slope": distuv.Normal{Sigma: priorSD}},
		Data: model.Observe(d.y, func(l Line, i int) distuv.Normal {
			return distuv.Normal{Mu: l.At(d.x[i]), Sigma: d.noise[i]}
		}),
	}
}

// curve is the exact posterior of the line at x, from all observations but one.
func (d regression) curve(x float64, without int) distuv.Normal {
	precision := mat.NewSymDense(2, []float64{1.0 / priorSD / priorSD, 0, 0, 1.0 / priorSD / priorSD})
	shift := mat.NewVecDense(2, nil)
	for i, y := range d.y {
		if row := mat.NewVecDense(2, []float64{1, d.x[i]}); i != without && !math.IsNaN(y) {
			weight := 1 / (d.noise[i] * d.noise[i])
			precision.SymRankOne(precision, weight, row)
			shift.AddScaledVec(shift, weight*y, row)
		}
	}
	var solved mat.VecDense
	at := mat.NewVecDense(2, []float64{1, x})
	if err := solved.SolveVec(precision, at); err != nil {
		panic(err)
	}
	return distuv.Normal{Mu: mat.Dot(&solved, shift), Sigma: math.Sqrt(mat.Dot(&solved, at))}
}

// logEvidence is exact, for the given standard deviation of the slope's prior.
func (d regression) logEvidence(slopeSD float64) float64 {
	covariance := mat.NewSymDense(len(d.y), nil)
	for i := range d.y {
		for j := range i + 1 {
			covariance.SetSym(i, j, priorSD*priorSD+slopeSD*slopeSD*d.x[i]*d.x[j])
		}
		covariance.SetSym(i, i, covariance.At(i, i)+d.noise[i]*d.noise[i])
	}
	marginal, _ := distmv.NewNormal(make([]float64, len(d.y)), covariance, nil)
	return marginal.LogProb(d.y)
}

func quick() mcmc.Options { return mcmc.Options{Seed: stattest.Seed(), Workers: 1, MinRoundTrips: 50} }

func fit[P any](t *testing.T, m model.Of[P]) *model.Posterior[P] {
	t.Helper()
	run, err := m.Sample(t.Context(), quick())
	if err != nil {
		t.Fatal(err)
	}
	return must(m.Posterior(run))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got mcmc.Estimate, want float64) {
	t.Helper()
	if err := stattest.Near(what, got, want); err != nil {
		t.Error(err)
	}
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && got != want {
		t.Errorf("%s is %.12g, not within %.3g of %.12g", what, got, tolerance, want)
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func errorOf[T any](_ T, err error) error { return err }
