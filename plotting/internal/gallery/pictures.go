package main

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/plotting"
)

// energy has two curved valleys, the left one deeper.
func energy(x, y float64) float64 {
	return 4*(x*x-1)*(x*x-1) + 0.4*x + 3*(y-x*x*x/2)*(y-x*x*x/2)
}

func sample() (*mcmc.Run, error) {
	box := distuv.Uniform{Min: -3, Max: 3}
	problem := mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: box}, {Name: "y", Prior: box}},
		LogLikelihood: func(p []float64) float64 { return -energy(p[0], p[1]) },
	}
	return mcmc.Sample(context.Background(), problem, mcmc.Options{
		Seed: 1, BurnIn: 1000, Iterations: 10_000,
		Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.45, 0.2, 0.08, 0.03, 0.01, 0.003, 0}},
	})
}

// pictures returns the charts of the gallery by file name.
func pictures() (map[string]plotting.Chart, error) {
	run, err := sample()
	if err != nil {
		return nil, err
	}
	charts := slicePictures()
	charts["traces"] = plotting.Traces(run)
	charts["marginals"] = plotting.Marginals(run).Size(width, height)
	charts["ranks"] = plotting.Ranks(run, "x").Size(width, height)
	charts["autocorrelations"] = plotting.Autocorrelations(run, "x").Size(width, height)
	charts["ladder"] = plotting.Ladder(run).Size(width, height)
	charts["paths"] = plotting.ReplicaPaths(run).XLim(0, 80).Size(width, height)
	charts["clouds"] = plotting.Grid(2,
		plotting.Points(run.Draws("x"), run.Draws("y")).Title("Points"),
		plotting.Histogram2D(run.Draws("x"), run.Draws("y")).Title("Histogram2D"),
	).Size(width, height)
	if err := addModelPictures(charts); err != nil {
		return nil, err
	}
	charts["start"], err = stuckAndFree()
	return charts, err
}

// stuckAndFree is the README's picture, of the README's problem.
func stuckAndFree() (plotting.Chart, error) {
	logLikelihood := func(x, y float64) float64 { return -math.Pow(x*x+y-11, 2) - math.Pow(x+y*y-7, 2) }
	box := distuv.Uniform{Min: -6, Max: 6}
	problem := mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: box}, {Name: "y", Prior: box}},
		LogLikelihood: func(p []float64) float64 { return logLikelihood(p[0], p[1]) },
	}
	var panels []plotting.Chart
	for i, options := range []mcmc.Options{{Seed: 1, Scheme: mcmc.Plain{}, BurnIn: 1000, Iterations: 50_000}, {Seed: 1}} {
		run, err := mcmc.Sample(context.Background(), problem, options)
		if err != nil {
			return plotting.Chart{}, err
		}
		panels = append(panels, plotting.Overlay(
			plotting.Contour(logLikelihood, -6, 6, -6, 6).Levels(-320, -160, -80, -40).Color(plotting.Grey),
			plotting.Points(run.Draws("x")[:1500], run.Draws("y")[:1500]).Weight(2).Color([]plotting.RGB{plotting.Red, plotting.Blue}[i]),
		).Axes("x", "y").Title([]string{"One Markov chain", "mcmc.Sample"}[i]))
	}
	return plotting.Grid(2, panels...).Size(600, 310), nil
}

const width, height = 400, 240

func slicePictures() map[string]plotting.Chart {
	galaxies := datasets.Galaxies()
	density := func(x, y float64) float64 { return math.Exp(-energy(x, y)) }
	ladder := []float64{1, 0.5, 0.25, 0.125}
	schemes := []string{"plain", "simulated", "parallel"}
	stripes := make([]int, 32*32)
	for i := range stripes {
		x, y := float64(i%32), float64(i/32)
		stripes[i] = int(math.Copysign(1, math.Sin(x/3+2*math.Sin(y/4))+math.Cos(y/2.5)/2))
	}
	charts := map[string]plotting.Chart{
		"lines": plotting.Overlay(
			plotting.Points([]int{1, 2, 4, 8, 16}, []float64{1.3, 3.6, 19, 58, 290}).
				Errors([]float64{0.4, 1, 5, 14, 90}).Label("Points"),
			plotting.Func(func(d float64) float64 { return d * d }, 1, 16).Label("Func: D²"),
			plotting.HLine(100).Label("HLine"),
		).LogX().LogY().Axes("D", "cost"),
		"histogram": plotting.Overlay(
			plotting.Histogram(galaxies).Bins(30).Color(plotting.Grey).Label("Histogram"),
			plotting.Density(galaxies).Label("Density"),
		).Axes("velocity (1000 km/s)", "density"),
		"bars": plotting.Overlay(
			plotting.Bars(schemes, []float64{2, 5, 8}).Errors([]float64{0.5, 0.6, 0.4}).Label("first"),
			plotting.Bars(schemes, []float64{1, 6, 7}).Errors([]float64{0.3, 0.8, 0.5}).Label("second"),
		),
		"steps": plotting.Overlay(
			plotting.StepBand(ladder, []float64{1, 2, 4}, []float64{2, 4, 8}).Label("StepBand"),
			plotting.Func(func(beta float64) float64 { return 1 / beta }, 0.125, 1).Label("1/β"),
		).Axes("β", "mean energy"),
		"maps": plotting.Overlay(
			plotting.HeatMap(density, -2, 2, -2, 2).Label("density"),
			plotting.Contour(energy, -2, 2, -2, 2).Levels(2, 4, 8).Label("energy 2, 4, 8"),
		).Axes("x", "y"),
		"lattice": plotting.Grid(2,
			plotting.Lattice(stripes, 32).Title("Lattice"),
			plotting.Matrix([][]int{{9, 2, 0}, {2, 6, 3}, {0, 3, 8}}).Title("Matrix"),
		),
		"melt": plotting.Melt(func(x, beta float64) float64 { return -beta * energy(x, x*x*x/2) }, -2, 2, ladder),
	}
	for name, chart := range charts {
		charts[name] = chart.Size(width, height)
	}
	charts["melt2d"] = plotting.Melt2D(func(x, y, beta float64) float64 { return -beta * energy(x, y) },
		-2, 2, -2, 2, []float64{1, 0.3, 0.1})
	return charts
}
