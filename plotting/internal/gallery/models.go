package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/model"
	"modehop/mcmc/prior"
	"modehop/plotting"
)

type wave struct{ Amplitude, Period, Phase float64 }

func (w wave) at(t float64) float64 { return w.Amplitude * math.Sin(2*math.Pi*t/w.Period+w.Phase) }

// nightly is a wave seen about once a night, so that two periods fit.
func nightly() (m model.Of[wave], days []float64) {
	const noise = 0.35
	r, truth := rand.New(rand.NewPCG(1, 2)), wave{Amplitude: 1, Period: 3.3, Phase: 0.1}
	var y []float64
	for night := range 14 {
		t := float64(night) + 0.01*r.NormFloat64()
		days, y = append(days, t), append(y, truth.at(t)+noise*r.NormFloat64())
	}
	return model.Of[wave]{
		Priors: model.Priors{"Amplitude": prior.HalfNormal{Sigma: 1}, "Period": prior.LogUniform{Min: 1.1, Max: 6}, "Phase": prior.Angle{}},
		Data:   model.Observe(y, func(w wave, i int) distuv.Normal { return distuv.Normal{Mu: w.at(days[i]), Sigma: noise} }),
	}, days
}

func addModelPictures(charts map[string]plotting.Chart) error {
	free, days := nightly()
	results, runs := model.Results{}, map[string]*mcmc.Run{}
	var posterior *model.Posterior[wave]
	for name, m := range map[string]model.Of[wave]{
		"free":  free,
		"slow":  free.With(model.Priors{"Period": prior.LogUniform{Min: 2, Max: 6}}),
		"faint": free.With(model.Priors{"Amplitude": prior.HalfNormal{Sigma: 0.2}}),
	} {
		run, err := m.Sample(context.Background(), mcmc.Options{Seed: 1, MinRoundTrips: 100})
		if err != nil {
			return err
		}
		p, err := m.Posterior(run)
		if err != nil {
			return err
		}
		if results[name], runs[name] = p, run; name == "free" {
			posterior = p
		}
	}
	comparison, err := model.Compare(results)
	charts["corner"] = plotting.Corner(runs["free"]).Truth(map[string]float64{"Amplitude": 1, "Period": 3.3, "Phase": 0.1}).Size(500, 500)
	charts["corners"] = plotting.Corners(map[string]*mcmc.Run{"slow": runs["slow"], "faint": runs["faint"]}, "Amplitude", "Period").Size(width, width)
	charts["fit"] = plotting.Fit(posterior, days, wave.at).Axes("day", "brightness").Size(760, 260)
	charts["predictions"] = plotting.Predictions(posterior, days).Axes("day", "brightness").Size(width, height)
	charts["residuals"] = plotting.Residuals(posterior, days).Axes("day", "residual").Size(width, 180)
	charts["check"] = plotting.PredictiveCheck(posterior).Size(width, height)
	charts["statistic"] = plotting.PredictiveStatistic(posterior, slices.Max).Axes("largest value", "density").Size(width, height)
	charts["prior"] = plotting.PriorPosterior(posterior, "Amplitude", "Period").Size(width, 180)
	charts["forest"] = plotting.Forest(runs, "Amplitude", "Period").Size(width, 180)
	charts["comparison"] = plotting.Comparison(comparison).Size(width, 160)
	return err
}
