package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/model"
)

type one struct{ X float64 }

func ofOne(data model.Data[one]) model.Of[one] {
	return model.Of[one]{Priors: model.Priors{"X": distuv.UnitUniform}, Data: data}
}

func always[D model.Distribution](d D, y ...float64) model.Data[one] {
	return model.Observe(y, func(one, int) D { return d })
}

func logLikelihood(data model.Data[one]) float64 {
	return must(ofOne(data).Problem()).LogLikelihood([]float64{0.5})
}

func TestTheNormalLikelihoodIsGonumsAtAnyScale(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, decades := range []float64{0, 1, 30, 140} {
		var each []distuv.Normal
		y, want := []float64{}, 0.0
		for range 500 {
			d := distuv.Normal{Sigma: math.Pow(10, decades*(2*r.Float64()-1))}
			each, y = append(each, d), append(y, d.Sigma*r.NormFloat64())
			want += d.LogProb(y[len(y)-1])
		}
		got := logLikelihood(model.Observe(append(y, math.NaN()), func(_ one, i int) distuv.Normal { return each[i] }))
		within(t, "the log likelihood", got, want, 1e-9)
	}
}

func TestStudentsLikelihoodIsGonums(t *testing.T) {
	each := []distuv.StudentsT{{Mu: 1, Sigma: 2, Nu: 3}, {Mu: 0, Sigma: 5, Nu: 3}, {}, {Mu: -1, Sigma: 0.1, Nu: 0.5}}
	got := logLikelihood(model.Observe([]float64{4, 5, math.NaN(), 6}, func(_ one, i int) distuv.StudentsT { return each[i] }))
	within(t, "the log likelihood", got, each[0].LogProb(4)+each[1].LogProb(5)+each[3].LogProb(6), 1e-12)
}

func TestDensitiesThatGonumGetsWrong(t *testing.T) {
	logistic := distuv.Logistic{Mu: 3, S: 2}
	for name, c := range map[string]struct {
		data model.Data[one]
		want float64
	}{
		"logistic":                {always(logistic, 4), math.Log(logistic.Prob(4))},
		"logistic as interface":   {always[model.Distribution](logistic, 4), math.Log(logistic.Prob(4))},
		"logistic as another one": {always[distuv.LogProber](logistic, 4), math.Log(logistic.Prob(4))},
		"no rate":                 {always(distuv.Poisson{}, 0), 0},
		"endless rate":            {always(distuv.Poisson{Lambda: math.Inf(1)}, 2), math.Inf(-1)},
		"certain success":         {always(distuv.Binomial{N: 4, P: 1}, 4), 0},
		"joined":                  {model.Join(always(distuv.Poisson{Lambda: 2}, 0, math.NaN()), always(distuv.Exponential{Rate: 1}, 3)), -5},
	} {
		within(t, name, logLikelihood(c.data), c.want, 1e-12)
	}
}

func TestTheLikelihoodAllocatesNothing(t *testing.T) {
	y := []float64{1, 2, 3}
	for name, data := range map[string]model.Data[one]{
		"normal":  model.Observe(y, func(p one, _ int) distuv.Normal { return distuv.Normal{Mu: p.X, Sigma: 1} }),
		"Poisson": model.Observe(y, func(p one, _ int) distuv.Poisson { return distuv.Poisson{Lambda: p.X} }),
		"Laplace": model.Observe(y, func(p one, _ int) distuv.Laplace { return distuv.Laplace{Mu: p.X, Scale: 1} }),
		"Student": model.Observe(y, func(p one, _ int) distuv.StudentsT { return distuv.StudentsT{Mu: p.X, Sigma: 1, Nu: 4} }),
	} {
		f, x := must(ofOne(data).Problem()).LogLikelihood, []float64{0.5}
		if n := testing.AllocsPerRun(10, func() { f(x) }); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

// onlyCDF hides a distribution's Quantile.
type onlyCDF struct{ d distuv.Laplace }

func (o onlyCDF) LogProb(x float64) float64 { return o.d.LogProb(x) }
func (o onlyCDF) CDF(x float64) float64     { return o.d.CDF(x) }

type onlyLogProb struct{}

func (onlyLogProb) LogProb(float64) float64 { return 0 }

func TestPredictionsComeFromEachKindOfDistribution(t *testing.T) {
	counts, trials, laplace := distuv.Poisson{Lambda: 700}, distuv.Binomial{N: 9, P: 0.2}, distuv.Laplace{Mu: -40.5, Scale: 0.01}
	prior := must(ofOne(model.Join(always(counts, 0), always(trials, 0), always(onlyCDF{laplace}, 0))).Prior(1))
	simulated := must(prior.Predict())
	for i, d := range []interface {
		Mean() float64
		StdDev() float64
	}{counts, trials, laplace} {
		var values []float64
		for _, row := range simulated {
			values = append(values, row[i])
		}
		n := float64(len(values))
		within(t, "the mean", stat.Mean(values, nil), d.Mean(), 5*d.StdDev()/math.Sqrt(n))
		within(t, "the spread", stat.StdDev(values, nil), d.StdDev(), 5*d.StdDev()*math.Sqrt(1.25/n)) // by Laplace's kurtosis
		if whole := !slices.ContainsFunc(values, func(v float64) bool { return v != math.Round(v) }); whole != (i < 2) {
			t.Errorf("predictions from %T are whole numbers: %v", d, whole)
		}
	}
	within(t, "the centre by quantiles", must(prior.Fitted())[2].Expected, laplace.Mu, 1e-9)
	refused(t, errorOf(must(ofOne(always(onlyLogProb{}, 0)).Prior(1)).Predict()), "give it the method Quantile")
	refused(t, errorOf(must(planets(1).Prior(1)).Predict()), "there are no observations")
}

func TestPredictionsOfARegressionAreExact(t *testing.T) {
	d := randomRegression(4, 12)
	d.x, d.y, d.noise = append(d.x, 6), append(d.y, math.NaN()), append(d.noise, 0.7) // a forecast
	posterior := fit(t, d.model())
	curve := d.curve(6, -1)
	data := distuv.Normal{Mu: curve.Mu, Sigma: math.Hypot(curve.Sigma, 0.7)}
	prior := distuv.Normal{Sigma: priorSD * math.Hypot(1, 6)}
	const ess = 400 // the least in a healthy run
	for name, c := range map[string]struct {
		got   model.Prediction
		point int
		want  distuv.Normal
	}{
		"curve":       {posterior.Curve(Line.At, []float64{0, 6}), 1, curve},
		"new data":    {must(posterior.Predict()), 12, data},
		"prior curve": {must(posterior.Prior()).Curve(Line.At, []float64{6}), 0, prior},
	} {
		within(t, name+": mean", c.got.Mean()[c.point], c.want.Mu, 5*c.want.Sigma/math.Sqrt(ess))
		for _, q := range []float64{0.1, 0.9} {
			within(t, name+": share below a quantile", c.want.CDF(c.got.Quantile(q)[c.point]), q, 5*math.Sqrt(q*(1-q)/ess))
		}
	}
	fitted := must(posterior.Fitted())[12]
	within(t, "the expected value", fitted.Expected, curve.Mu, 5*curve.Sigma/math.Sqrt(ess))
	within(t, "the noise", fitted.Noise, 0.7, 0)
	near(t, "Expect", posterior.Expect(func(l Line) float64 { return l.At(6) }), curve.Mu)
	near(t, "Probability", posterior.Probability(func(l Line) bool { return l.At(6) < curve.Quantile(0.3) }), 0.3)
}

type wave struct{ Level, Amplitude, Period, Phase float64 }

func (w wave) at(t float64) float64 {
	return w.Level + w.Amplitude*math.Sin(2*math.Pi*t/w.Period+w.Phase)
}

// BenchmarkAgainstHandWritten reports the model's time as a multiple of that of
// the same likelihood written for an mcmc.Problem: plainly, with distuv, or tuned,
// with its logarithms taken once and for all.
func BenchmarkAgainstHandWritten(b *testing.B) {
	d := randomRegression(5, 200)
	constant, counts := 0.0, make([]float64, len(d.y))
	for i, noise := range d.noise {
		constant, counts[i] = constant-math.Log(noise*math.Sqrt(2*math.Pi)), math.Round(math.Abs(d.y[i]))
	}
	unit := distuv.UnitNormal
	priors := model.Priors{"Level": unit, "Amplitude": unit, "Period": unit, "Phase": unit}
	waves := model.Of[wave]{Priors: priors, Data: model.Observe(d.y, func(w wave, i int) distuv.Normal {
		return distuv.Normal{Mu: w.at(d.x[i]), Sigma: d.noise[i]}
	})}
	rates := model.Of[Line]{Priors: d.model().Priors, Data: model.Observe(counts, func(l Line, i int) distuv.Poisson {
		return distuv.Poisson{Lambda: math.Exp(l.At(d.x[i]))}
	})}
	sharp := model.Of[Line]{Priors: d.model().Priors, Data: model.Observe(d.y, func(l Line, i int) distuv.Laplace {
		return distuv.Laplace{Mu: l.At(d.x[i]), Scale: d.noise[i]}
	})}
	robust := model.Of[Line]{Priors: d.model().Priors, Data: model.Observe(d.y, func(l Line, i int) distuv.StudentsT {
		return distuv.StudentsT{Mu: l.At(d.x[i]), Sigma: d.noise[i], Nu: 4}
	})}
	for _, c := range []struct {
		name       string
		ours, hand func([]float64) float64
	}{
		{"wave, plain", must(waves.Problem()).LogLikelihood, func(p []float64) (total float64) {
			for i, y := range d.y {
				total += distuv.Normal{Mu: p[0] + p[1]*math.Sin(2*math.Pi*d.x[i]/p[2]+p[3]), Sigma: d.noise[i]}.LogProb(y)
			}
			return total
		}},
		{"wave, tuned", must(waves.Problem()).LogLikelihood, func(p []float64) (squares float64) {
			for i, y := range d.y {
				z := (y - p[0] - p[1]*math.Sin(2*math.Pi*d.x[i]/p[2]+p[3])) / d.noise[i]
				squares += z * z
			}
			return constant - squares/2
		}},
		{"line, plain", must(d.model().Problem()).LogLikelihood, func(p []float64) (total float64) {
			for i, y := range d.y {
				total += distuv.Normal{Mu: p[0] + p[1]*d.x[i], Sigma: d.noise[i]}.LogProb(y)
			}
			return total
		}},
		{"line, tuned", must(d.model().Problem()).LogLikelihood, func(p []float64) (squares float64) {
			for i, y := range d.y {
				z := (y - p[0] - p[1]*d.x[i]) / d.noise[i]
				squares += z * z
			}
			return constant - squares/2
		}},
		{"Poisson, plain", must(rates.Problem()).LogLikelihood, func(p []float64) (total float64) {
			for i, y := range counts {
				total += distuv.Poisson{Lambda: math.Exp(p[0] + p[1]*d.x[i])}.LogProb(y)
			}
			return total
		}},
		{"Laplace, plain", must(sharp.Problem()).LogLikelihood, func(p []float64) (total float64) {
			for i, y := range d.y {
				total += distuv.Laplace{Mu: p[0] + p[1]*d.x[i], Scale: d.noise[i]}.LogProb(y)
			}
			return total
		}},
		{"Student, plain", must(robust.Problem()).LogLikelihood, func(p []float64) (total float64) {
			for i, y := range d.y {
				total += distuv.StudentsT{Mu: p[0] + p[1]*d.x[i], Sigma: d.noise[i], Nu: 4}.LogProb(y)
			}
			return total
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			p, ratios := []float64{0.3, 1.2, 2.5, 0.7}, []float64(nil)
			timed := func(f func([]float64) float64) float64 {
				start := time.Now()
				for range 20 {
					f(p)
				}
				return time.Since(start).Seconds()
			}
			for b.Loop() {
				ratios = append(ratios, timed(c.ours)/timed(c.hand))
			}
			slices.Sort(ratios)
			b.ReportMetric(ratios[len(ratios)/2], "×hand-written")
		})
	}
}
