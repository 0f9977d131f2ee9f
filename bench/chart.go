package main

import (
	"slices"

	"modehop/plotting"
)

func chart(scores []score) plotting.Chart {
	var names, samplers []string
	var ticks []float64
	for _, s := range scores {
		if !slices.Contains(names, s.problem) {
			names, ticks = append(names, s.problem), append(ticks, float64(len(ticks)))
		}
		if !slices.Contains(samplers, s.sampler) {
			samplers = append(samplers, s.sampler)
		}
	}
	panel := func(title, unit string, value func(score) float64) plotting.Chart {
		var all plotting.Chart
		for i, sampler := range samplers {
			var x, y []float64
			for _, s := range scores {
				if s.sampler == sampler {
					x, y = append(x, float64(slices.Index(names, s.problem))+0.1*(float64(i)-float64(len(samplers)-1)/2)), append(y, value(s))
				}
			}
			all = plotting.Overlay(all, plotting.Points(x, y).Weight(4).Label(sampler))
		}
		return all.Title(title).Axes("", unit).LogY().XTicks(ticks, names...).XLim(-0.5, float64(len(names))-0.5)
	}
	return plotting.Grid(2,
		panel("Weights of the modes", "effective draws a CPU second", score.weights),
		panel("Log evidence", "1/MSE a CPU second", score.evidence)).Size(900, 360)
}
