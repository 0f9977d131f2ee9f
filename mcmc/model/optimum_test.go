package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/model"
	"modehop/mcmc/prior"
)

func TestTheBestFitOfARegressionIsExact(t *testing.T) {
	d := randomRegression(13, 8)
	for i := range d.x {
		d.x[i] += 10 // so that the parameters are strongly correlated
	}
	posterior := fit(t, d.model())
	best, likeliest := must(posterior.BestFit()), must(posterior.MaxLikelihood())
	var weights []float64
	for _, noise := range d.noise {
		weights = append(weights, 1/noise/noise)
	}
	intercept, slope := stat.LinearRegression(d.x, d.y, weights, false)
	for _, x := range []float64{0, 11} {
		exact := d.curve(x, -1)
		within(t, "the best fit", best.Params.At(x), exact.Mu, exact.Sigma/100)
		within(t, "the maximum likelihood", likeliest.Params.At(x), intercept+slope*x, exact.Sigma/100)
	}
	normal := distuv.Normal{Sigma: priorSD}
	within(t, "the log prior", best.LogPrior, normal.LogProb(best.Params.Intercept)+normal.LogProb(best.Params.Slope), 1e-12)
}

type awkward struct {
	Edge, Phase, Choice float64
	Count               int
	Shares              [3]float64
}

func TestTheBestFitRespectsEachKindOfPrior(t *testing.T) {
	best := must(fit(t, model.Of[awkward]{
		Priors: model.Priors{"Edge": distuv.UnitUniform, "Phase": prior.Angle{}, "Choice": prior.Choice{Values: []float64{0.5, 1.5}},
			"Count": prior.Poisson{Lambda: 3.5}, "Shares": prior.Simplex{Concentrations: []float64{2, 3, 6}}},
		LogLikelihood: func(p awkward) float64 { return 3*p.Edge + 4*math.Cos(p.Phase+0.01) + p.Choice },
	}).BestFit()).Params
	for what, pair := range map[string][2]float64{
		"a bound": {best.Edge, 1}, "an angle by the seam": {best.Phase, 2*math.Pi - 0.01}, "a choice": {best.Choice, 1.5},
		"a count": {float64(best.Count), 3}, "a free share": {best.Shares[0], 1.0 / 8}, "the last share": {best.Shares[2], 5.0 / 8},
	} {
		within(t, what, pair[0], pair[1], 0.005)
	}
}

type funnel struct {
	Scale   float64
	Effects [4]float64
}

func TestADensityWithoutATopHasNoBestFit(t *testing.T) {
	posterior := fit(t, model.Of[funnel]{
		Priors: model.Priors{"Scale": prior.HalfNormal{Sigma: 1},
			"Effects": func(f funnel) mcmc.Prior { return distuv.Normal{Sigma: f.Scale} }},
		LogLikelihood: func(f funnel) float64 { return -f.Effects[0] * f.Effects[0] },
	})
	refused(t, errorOf(posterior.BestFit()), "there is no best fit")
}

// twoPeaks has a heavy, wide mode at −5, and a lighter but higher one at 5.
func twoPeaks() model.Of[one] {
	return model.Of[one]{
		Priors: model.Priors{"X": distuv.Uniform{Min: -10, Max: 10}},
		LogLikelihood: func(p one) float64 {
			return math.Log(0.7*distuv.Normal{Mu: -5, Sigma: 0.5}.Prob(p.X) + 0.3*distuv.Normal{Mu: 5, Sigma: 0.05}.Prob(p.X))
		},
	}
}

func TestEachModeHasItsBestFitAndItsInterval(t *testing.T) {
	posterior := fit(t, twoPeaks())
	region := must(model.HDI(posterior.Run(), "X", 0.95))
	if len(region) != 2 || region[0].Lower > -5.5 || region[0].Upper > -3.5 || region[1].Lower < 4.75 || !strings.Contains(region.String(), "%), ") {
		t.Errorf("the region is %v", region)
	}
	within(t, "the best fit", must(posterior.BestFit()).Params.X, 5, 0.001)
	optima := must(posterior.BestFits())
	if len(optima) != 2 || !strings.Contains(optima.String(), "mode 2") {
		t.Fatal(optima)
	}
	within(t, "the top of the heavier mode", optima[0].Params.X, -5, 0.01)
	near(t, "its weight", optima[0].Weight, 0.7)
	if light := must(posterior.Modes()[1].Values("X")); slices.Min(light) < 4.5 {
		t.Errorf("the lighter mode has a draw at %v", slices.Min(light))
	}
	refused(t, errorOf(model.HDI(posterior.Run(), "X", 95)), "between 0 and 1")
	refused(t, errorOf(model.HDI(posterior.Run(), "x", 0.5)), "it has X")
}

func TestARegionCrossesTheSeamOfAnAngle(t *testing.T) {
	// The modes are opposite each other, at 0 and π, and each has a standard deviation of 0.1.
	run := fit(t, model.Of[one]{
		Priors:        model.Priors{"X": prior.Angle{}},
		LogLikelihood: func(p one) float64 { return 25*math.Cos(2*p.X) - 0.2*math.Cos(p.X) },
	}).Run()
	region := must(model.HDI(run, "X", 0.9))
	if len(region) != 2 {
		t.Fatalf("the region is %v", region)
	}
	for i, centre := range []float64{math.Pi, 2 * math.Pi} {
		within(t, "the lower end", region[i].Lower, centre-0.165, 0.08)
		within(t, "the upper end", region[i].Upper, centre+0.165, 0.08)
	}
}
