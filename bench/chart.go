package main

import (
	"math"
	"slices"

	"modehop/plotting"
)

// chart draws the scores of the draws, for time and for evaluations, with a colour for each sampler.
func chart(scores []score) plotting.Chart {
	const spacing = 0.1 // between the samplers of one problem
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
	panel := func(unit string, value func(score) float64) plotting.Chart {
		var all plotting.Chart
		for i, sampler := range samplers {
			var x, y []float64
			for _, s := range scores {
				if s.sampler == sampler && !math.IsInf(value(s), 0) {
					x = append(x, float64(slices.Index(names, s.problem))+spacing*(float64(i)-float64(len(samplers)-1)/2))
					y = append(y, value(s))
				}
			}
			all = plotting.Overlay(all, plotting.Points(x, y).Weight(4).Label(sampler))
		}
		return all.Axes("", unit).LogY().XTicks(ticks, names...).XLim(-0.5, float64(len(names))-0.5)
	}
	return plotting.Grid(1,
		panel("effective draws a CPU second", score.drawsPerSecond),
		panel("effective draws an evaluation", score.drawsPerEvaluation)).Size(900, 640)
}
