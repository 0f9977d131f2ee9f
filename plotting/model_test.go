package plotting

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/model"
	"modehop/mcmc/prior"
)

// A ray has a slope whose square the data measure, so that it has two modes.
type ray struct{ Slope, Level float64 }

func (r ray) signed(x float64) float64  { return r.Level + r.Slope*x }
func (r ray) squared(x float64) float64 { return r.Level + r.Slope*r.Slope*x }

var rayX, rayY, rayNoise = []float64{3, 1, 2, 4}, []float64{12.1, 3.9, math.NaN(), 16}, []float64{0.2, 0.1, 0.3, 0.4}

func rays() model.Of[ray] {
	return model.Of[ray]{
		Priors: model.Priors{"Slope": distuv.Normal{Sigma: 3}, "Level": mcmc.Fixed(0)},
		Data: model.Observe(rayY, func(r ray, i int) distuv.Normal {
			return distuv.Normal{Mu: r.squared(rayX[i]), Sigma: rayNoise[i]}
		}),
	}
}

func posteriorOf[P any](t *testing.T, m model.Of[P]) *model.Posterior[P] {
	t.Helper()
	run, err := m.Sample(t.Context(), mcmc.Options{Seed: 1, Workers: 1, MinRoundTrips: 50})
	if err != nil {
		t.Fatal(err)
	}
	posterior, err := m.Posterior(run)
	if err != nil {
		t.Fatal(err)
	}
	return posterior
}

func mentions(t *testing.T, c Chart, wants ...string) {
	t.Helper()
	svg, err := c.SVG()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range wants {
		if !strings.Contains(string(svg), want) {
			t.Errorf("%q is not in the chart: %v", want, c)
		}
	}
}

func TestChartsOfAModelShowItsNumbers(t *testing.T) {
	posterior := posteriorOf(t, rays())
	fit := Fit(posterior, rayX, ray.squared)
	if got := shapeOf[*whiskers](t, fit).e; !slices.Equal(got, rayNoise) {
		t.Errorf("the error bars are %v", got)
	}
	if got := shapeOf[*whiskers](t, fit.Errors(rayX)).e; !slices.Equal(got, rayX) {
		t.Errorf("the given error bars became %v", got)
	}
	// The weighted least-squares slope is 3.98 ± 0.05.
	band := shapeOf[*area](t, fit.XLim(0, 10))
	if last := len(band.x) - 1; band.x[last] != 10 || math.Abs(band.lower[last]-38.9) > 0.3 || math.Abs(band.upper[last]-40.8) > 0.3 {
		t.Errorf("at %v the band is from %v to %v", band.x[last], band.lower[last], band.upper[last])
	}
	if got := shapeOf[*dots](t, Residuals(posterior, rayX)).y; math.Abs(got[0]-0.14) > 0.04 || !math.IsNaN(got[2]) {
		t.Errorf("the residuals are %v", got)
	}
	if got := shapeOf[*area](t, Predictions(posterior, rayX)); !slices.IsSorted(got.x) || math.Abs(got.upper[1]-got.lower[1]-1.24) > 0.2 {
		t.Errorf("the band of new data is %+v", got)
	}
	if counts := shapeOf[*curve](t, Chart{layers: PredictiveCheck(posterior).layers[1:]}).y; slices.Max(counts) != 1 {
		t.Errorf("the three observations are counted as %v", counts)
	}
	mentions(t, PredictiveStatistic(posterior, func(y []float64) float64 { return float64(len(y)) }), "reached by 100%")
	mentions(t, PriorPosterior(posterior), "Level = 0", "posterior")
	before, _ := posterior.Prior()
	for _, c := range []Chart{fit, Fit(before, rayX, ray.signed), Predictions(before, rayX), PredictiveCheck(before), PriorPosterior(posterior)} {
		if html, err := c.Interactive().HTML(); err != nil || strings.Contains(html, "no values") {
			t.Errorf("%v: %v", c, err)
		}
	}
	for want, c := range map[string]Chart{
		"Fit needs draws, not nil":          Fit((*model.Posterior[ray])(nil), rayX, ray.signed),
		"Fit needs a curve":                 Fit(posterior, rayX, nil),
		"has 1 x values, but the model has": Residuals(posterior, rayX[:1]),
		"index out of range":                PredictiveStatistic(posterior, func(y []float64) float64 { return y[9] }),
		"the statistic is NaN":              PredictiveStatistic(posterior, func([]float64) float64 { return math.NaN() }),
		`no variable "slope"`:               PriorPosterior(posterior, "slope"),
		"shows no variable with any such":   Corner(posterior.Run()).Truth(map[string]float64{"slope": 2}),
		"Forest needs at least one run":     Forest(nil),
		"Corners needs a run, not nil":      Corners(map[string]*mcmc.Run{"a": nil}),
		"needs the result of model.Compare": Comparison(model.Comparison{}),
		"Columns needs a table, not nil":    Columns((*datasets.Table)(nil), "a", "b"),
	} {
		if _, err := c.PNG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestModesAreDrawnApartOnlyWhereTheyDiffer(t *testing.T) {
	posterior := posteriorOf(t, rays())
	if same := resolved(t, Fit(posterior, rayX, ray.squared)); len(same.marks) != 2 {
		t.Errorf("modes with one curve are drawn as %v", same.describe())
	}
	apart := resolved(t, Fit(posterior, rayX, ray.signed))
	if len(apart.marks) != 3 || apart.marks[0].shapes[0].(*curve).y[0]*apart.marks[1].shapes[0].(*curve).y[0] > -3.9 {
		t.Errorf("modes with slopes of 2 and −2 are drawn as %v", apart.describe())
	}
	histograms := resolved(t, Corner(posterior.Run())).marks
	for k, mode := range posterior.Modes() {
		if got := mass(histograms[k].shapes[0].(*boxes)); math.Abs(got-mode.Weight.Value) > 1e-9 || histograms[k].color != apart.marks[k].color {
			t.Errorf("mode %d has the weight %v, but a histogram of area %v in %v", k, mode.Weight, got, histograms[k].color)
		}
	}
}

func TestSeveralRunsSideBySide(t *testing.T) {
	level, free := posteriorOf(t, rays()), posteriorOf(t, rays().With(model.Priors{"Level": distuv.UnitNormal}))
	runs := map[string]*mcmc.Run{"through zero": level.Run(), "free": free.Run(), "other": smallRun(t, 1, mcmc.Plain{})}
	pieces := shapeOf[*curve](t, Forest(runs, "Slope").panels[0])
	if rows := slices.DeleteFunc(slices.Clone(pieces.y), math.IsNaN); !slices.Equal(rows, []float64{0, 0, 0, 0, 2, 2, 2, 2}) {
		t.Errorf("want two pieces in the first and last rows, and got %v", pieces.xy)
	}
	mentions(t, Corners(runs), ">through zero<", "free: ", ">x0<")
	comparison, err := model.Compare(model.Results{"through zero": level, "free": free})
	if err != nil {
		t.Fatal(err)
	}
	if got := shapeOf[*dots](t, Comparison(comparison).panels[0]).x; got[0] != 0 || got[1] != comparison.Models[1].LogBayesFactor.Value {
		t.Errorf("the log Bayes factors are drawn at %v", got)
	}

	corner := Corner(free.Run()).Truth(map[string]float64{"Level": 50})
	if got := shapeOf[*rules](t, corner.panels[2]); got.vertical || got.at[0] != 50 || resolved(t, corner.panels[3]).x1 < 50 {
		t.Errorf("a true value far from the draws is marked as %+v", got)
	}
	if p := resolved(t, corner); len(p.legend) != 3 || p.cells[0].legend != nil {
		t.Errorf("the two modes and the true value do not share one legend: %v", corner)
	}
	if c := Corner(level.Run()); c.panels != nil || !strings.Contains(c.title, "not drawn: Level = 0") {
		t.Errorf("a fixed parameter is drawn: %v", c)
	}
}

func TestColumnsAreLabelledWithTheirUnits(t *testing.T) {
	table, err := datasets.Read(strings.NewReader("t (d),v (m/s),e\n1,5,0.5\n2,6,0.25\n"))
	if err != nil {
		t.Fatal(err)
	}
	c := Columns(table, "t (d)", "v (m/s)", "e")
	if mentions(t, c, ">t (d)<", ">v (m/s)<"); !slices.Equal(shapeOf[*whiskers](t, c).e, []float64{0.5, 0.25}) {
		t.Error("the error bars are not the third column")
	}
}

func TestANarrowRangeFarFromZeroKeepsItsDigits(t *testing.T) {
	dates := []float64{2459000.1231, 2459000.1239}
	mentions(t, Points(dates, []float64{-1e9 - 3, -1e9 - 1}).Axes("epoch", ""),
		"epoch − 2,459,000<", ">0.1235<", "value + 1,000,000,000<", ">−2.0<", "from 2459000.12306")
	mentions(t, Points(dates, dates).XTicks(dates), ">2459000.1231")
	mentions(t, Points([]float64{2459000, 2459900}, dates), ">2,459,200<")
}

func TestAModeAcrossTheSeamIsDrawnWhole(t *testing.T) {
	type clock struct{ Hour float64 }
	posterior := posteriorOf(t, model.Of[clock]{
		Priors:        model.Priors{"Hour": prior.Angle{Max: 24}},
		LogLikelihood: func(c clock) float64 { return 15 * math.Cos(2*math.Pi*c.Hour/24) }, // midnight ± 1
	})
	run := posterior.Run()
	for _, c := range []Chart{Marginals(run), Corner(run), Traces(run).panels[1], Forest(map[string]*mcmc.Run{"": run}).panels[0]} {
		c = c.Truth(map[string]float64{"Hour": 1})
		if p := resolved(t, c); p.x0 < 17 || p.x1 > 31 || shapeOf[*rules](t, c).at[0] != 25 {
			t.Errorf("the axis is from %v to %v: %v", p.x0, p.x1, c)
		}
		if svg, _ := c.SVG(); !strings.Contains(string(svg), ">0<") || regexp.MustCompile(`>2[4-9](\.\d)?<`).Match(svg) {
			t.Errorf("the ticks do not wrap at 24: %v", c)
		}
	}
	if p := resolved(t, PriorPosterior(posterior)); p.x0 > 15 || p.x1 < 33 {
		t.Errorf("the prior's circle is drawn from %v to %v", p.x0, p.x1)
	}
}
