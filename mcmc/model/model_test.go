package model_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/model"
	"modehop/mcmc/prior"
)

type planet struct{ Period, Size float64 }

type nested struct {
	Line
	scratch string
	Count   int
	Pair    [2]planet
	Grid    [2][2]float64
	Others  []planet
	Tail    []float64
}

func TestEveryKindOfFieldIsNamedAndFilled(t *testing.T) {
	var got nested
	unit := distuv.UnitUniform
	problem := must(model.Of[nested]{
		Priors: model.Priors{"Intercept": unit, "Slope": unit, "Count": distuv.Bernoulli{P: 0.5},
			"Pair.Period": unit, "Pair[1].Period": mcmc.Fixed(7), "Pair.Size": unit, "Grid": unit,
			"Others.Period": unit, "Others.Size": unit, "Tail": unit},
		Lengths:       map[string]int{"Others": 2, "Tail": 1},
		Derive:        func(p *nested) { p.scratch = "derived" },
		LogLikelihood: func(p nested) float64 { got = p; return 0 },
	}.Problem())
	var names []string
	var x []float64
	for i, param := range problem.Params {
		names, x = append(names, param.Name), append(x, float64(i))
	}
	if want := []string{"Intercept", "Slope", "Count", "Pair[0].Period", "Pair[0].Size", "Pair[1].Period", "Pair[1].Size",
		"Grid[0][0]", "Grid[0][1]", "Grid[1][0]", "Grid[1][1]",
		"Others[0].Period", "Others[0].Size", "Others[1].Period", "Others[1].Size", "Tail[0]"}; !slices.Equal(names, want) {
		t.Fatalf("the names are %q", names)
	}
	problem.LogLikelihood(x)
	want := nested{Line{0, 1}, "derived", 2, [2]planet{{3, 4}, {5, 6}}, [2][2]float64{{7, 8}, {9, 10}}, []planet{{11, 12}, {13, 14}}, []float64{15}}
	if !reflect.DeepEqual(got, want) || cap(got.Others) != 2 {
		t.Errorf("got %+v", got)
	}
	if problem.Params[3].Prior != unit || problem.Params[5].Prior != mcmc.Fixed(7) {
		t.Error("the prior with an index does not override just its own element")
	}
}

type system struct {
	Noise   float64
	Planets []planet
}

func planets(n int) model.Of[system] {
	return model.Of[system]{
		Priors:        model.Priors{"Noise": distuv.UnitUniform, "Planets.Period": distuv.Uniform{Min: 5, Max: 6}, "Planets.Size": prior.Simplex{}},
		Lengths:       map[string]int{"Planets": n},
		LogLikelihood: func(system) float64 { return 0 },
	}
}

func TestAJointPriorReachesAcrossASliceOfStructs(t *testing.T) {
	for _, p := range must(planets(3).Prior(1)).Draws()[:20] {
		within(t, "the sum of the sizes", p.Planets[0].Size+p.Planets[1].Size+p.Planets[2].Size, 1, 1e-12)
	}
	if params := must(planets(0).Problem()).Params; len(params) != 1 {
		t.Errorf("a model of no planets has the parameters %v", params)
	}
}

func TestWithReplacesAVectorsPriorsAndLeavesTheOriginal(t *testing.T) {
	first := planets(2).With(model.Priors{"Planets[1].Period": mcmc.Fixed(1)})
	second := first.With(model.Priors{"Planets.Period": mcmc.Fixed(2)})
	a, b := must(first.Prior(1)).Draws()[0], must(second.Prior(1)).Draws()[0]
	if a.Planets[0].Period < 5 || a.Planets[1].Period != 1 || b.Planets[0].Period != 2 || b.Planets[1].Period != 2 {
		t.Errorf("drew %v and %v", a, b)
	}
}

type walk struct {
	Step   float64
	Levels [3]float64
}

func TestConditionalPriorsSeeEarlierFields(t *testing.T) {
	draws := must(model.Of[walk]{
		Priors: model.Priors{
			"Step": mcmc.Fixed(2), "Levels[0]": func(w walk) mcmc.Prior { return distuv.Normal{Sigma: w.Step} },
			"Levels": func(w walk, i int) mcmc.Prior { return distuv.Normal{Mu: w.Levels[i-1], Sigma: w.Step} },
		},
		LogLikelihood: func(walk) float64 { return 0 },
	}.Prior(1))
	last := must(draws.Values("Levels[2]"))
	within(t, "the variance after three steps", stat.Variance(last, nil), 12, 5*12*math.Sqrt(2/float64(len(last))))
}

type withMisfit struct {
	Line
	Misfit    float64
	Residuals []float64
}

func TestByProductsAreKeptWithEachDraw(t *testing.T) {
	d := randomRegression(1, 3)
	m := model.Of[withMisfit]{
		Priors: d.model().Priors,
		Derive: func(p *withMisfit) {
			p.Misfit = 0
			for i, y := range d.y {
				z := (y - p.At(d.x[i])) / d.noise[i]
				p.Residuals, p.Misfit = append(p.Residuals, z), p.Misfit+z*z
			}
		},
		LogLikelihood: func(p withMisfit) float64 { return -p.Misfit / 2 },
	}
	posterior := fit(t, m)
	run := posterior.Run()
	misfit, last, energies := run.Draws("Misfit"), run.Draws("Residuals[2]"), run.Energies()
	for k, p := range posterior.Draws() {
		if misfit[k] != 2*energies[k] || misfit[k] != p.Misfit || last[k] != p.Residuals[2] {
			t.Fatalf("draw %d is %+v, but the run has the misfit %v and the energy %v", k, p, misfit[k], energies[k])
		}
	}
	if !slices.Equal(must(posterior.Values("Misfit")), misfit) {
		t.Error("Values differs from the run's by-product")
	}
	near(t, "the intercept", run.Mean("Intercept"), d.curve(0, -1).Mu)
}

func TestMistakesAreNamed(t *testing.T) {
	d := randomRegression(2, 5)
	line, unit := d.model(), distuv.UnitNormal
	edit := func(change func(*model.Of[Line])) error {
		m := line.With(nil)
		change(&m)
		return errorOf(m.Sample(t.Context(), quick()))
	}
	with := func(name string, value any) error {
		return edit(func(m *model.Of[Line]) { m.Priors[name] = value })
	}
	observing := func(y ...float64) error {
		return edit(func(m *model.Of[Line]) { m.Data = model.Observe(y, func(Line, int) distuv.Normal { return unit }) })
	}
	type flag struct{ On bool }
	type count struct{ N int }
	unsized := planets(1)
	unsized.Lengths = nil
	partly := planets(1)
	delete(partly.Priors, "Planets.Size")
	d.noise[3] = -1
	for want, err := range map[string]error{
		`prior for "slope", but the exported numbers of model_test.Line are Intercept, Slope`: with("slope", unit),

		"Slope has no prior":                        edit(func(m *model.Of[Line]) { delete(m.Priors, "Slope") }),
		"Slope has no prior: add one":               edit(func(m *model.Of[Line]) { delete(m.Priors, "Slope"); m.Derive = func(*Line) {} }),
		"Slope has a prior, but Derive changes it":  edit(func(m *model.Of[Line]) { m.Derive = func(l *Line) { l.Slope++ } }),
		"the prior of Slope is a float64":           with("Slope", 2.0),
		"Intercept depends on a field that is not":  with("Intercept", func(l Line) mcmc.Prior { return distuv.Normal{Mu: l.Slope, Sigma: 1} }),
		"the one of the same name in package prior": with("Slope", distuv.Poisson{Lambda: 1}),
		"the prior of Slope: prior.LogUniform":      with("Slope", prior.LogUniform{Max: 1}),
		"there is no likelihood":                    edit(func(m *model.Of[Line]) { m.Data = model.Data[Line]{} }),
		`a length for "Slope"`:                      edit(func(m *model.Of[Line]) { m.Lengths = map[string]int{"Slope": 2} }),
		"observation 1 is +Inf":                     observing(0, math.Inf(1)),
		"only missing ones":                         observing(math.NaN()),
		"was given no values":                       observing(),
		"model: observation 3, which is":            edit(func(*model.Of[Line]) {}),
		"the slice Planets has no length":           errorOf(unsized.Problem()),
		"only some of the numbers in Planets":       errorOf(partly.Problem()),
		"the field On is a bool":                    errorOf(model.Of[flag]{LogLikelihood: func(flag) float64 { return 0 }}.Problem()),
		"make them the fields of a struct":          errorOf(model.Of[*Line]{LogLikelihood: func(*Line) float64 { return 0 }}.Problem()),
		"N is an int, but its prior": errorOf(model.Of[count]{
			Priors: model.Priors{"N": unit}, LogLikelihood: func(count) float64 { return 0 }}.Problem()),
	} {
		refused(t, err, want)
	}
}

func TestPosteriorRefusesARunOfSomethingElse(t *testing.T) {
	d := randomRegression(3, 10)
	run := fit(t, d.model()).Run()
	refused(t, errorOf(d.model().With(model.Priors{"Slope": mcmc.Fixed(0)}).Posterior(run)), "which this one fixes at 0")
	refused(t, errorOf(d.model().With(model.Priors{"Slope": distuv.Uniform{Min: 90, Max: 91}}).Posterior(run)), "which this one's prior rules out")
	refused(t, errorOf(planets(1).Posterior(run)), "but no Noise")
	refused(t, errorOf(d.model().Posterior(nil)), "not nil")
	refused(t, errorOf(d.model().Posterior(&mcmc.Run{})), "no draws")
	d.y[4] += 0.01
	refused(t, errorOf(d.model().Posterior(run)), "of other data")
}

// A needle has a by-product, so that it is sampled as an mcmc.Model.
type needle struct{ X, Y, Height float64 }

func TestGuessesAndWarmStartsFindAModeThatNothingPointsTo(t *testing.T) {
	at := func(centre float64) model.Of[needle] {
		spike := distuv.Normal{Mu: centre, Sigma: 1e-5}
		return model.Of[needle]{
			Priors: model.Priors{"X": distuv.UnitNormal, "Y": distuv.UnitNormal},
			Derive: func(p *needle) {
				p.Height = spike.Prob(p.X) * spike.Prob(p.Y) / distuv.UnitNormal.Prob(centre) / distuv.UnitNormal.Prob(centre)
			},
			LogLikelihood: func(p needle) float64 { return math.Log(1 + p.Height) }, // half of the mass is in the spike
		}
	}
	inSpike := func(p needle) bool { return p.Height > 1 }
	guided, options := at(1), quick()
	guided.Guesses = []needle{{X: 1, Y: 1}}
	first := fit(t, guided)
	near(t, "the spike's weight, from a guess", first.Probability(inSpike), 0.5)
	options.WarmStart = first.Run()
	moved := at(1.00001)
	near(t, "its weight, from the earlier run", must(moved.Posterior(must(moved.Sample(t.Context(), options)))).Probability(inSpike), 0.5)
}
