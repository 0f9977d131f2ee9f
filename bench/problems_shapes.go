package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// logGamma has four modes and skewed tails (Beaujean and Caldwell 2013).
func logGamma(dim int) problem {
	const sharpness, left, right = 30.0, 1.0 / 3, 2.0 / 3
	skewed := func(x, centre float64) float64 { z := sharpness * (x - centre); return z - math.Exp(z) }
	normal := func(x, centre float64) float64 { z := sharpness * (x - centre); return -z*z/2 - logRoot2Pi }
	constant := float64(dim)*math.Log(sharpness) - math.Log(4)
	logLikelihood := func(x []float64) float64 {
		total := constant + logAdd(skewed(x[0], left), skewed(x[0], right)) + logAdd(normal(x[1], left), normal(x[1], right))
		for i := 2; i < dim; i++ {
			if i <= dim/2 {
				total += skewed(x[i], right)
			} else {
				total += normal(x[i], right)
			}
		}
		return total
	}
	below := func(centre float64) float64 { return -math.Expm1(-math.Exp(sharpness * (0.5 - centre))) }
	low := (below(left) + below(right)) / 2 // the chance that x0 < 1/2
	quadrant := func(x []float64) int { return 2*indicator(x[0] > 0.5) + indicator(x[1] > 0.5) }
	return problem{
		Problem:   mcmc.Problem{Params: repeated("x", dim, distuv.Uniform{Max: 1}), LogLikelihood: logLikelihood},
		logZError: 1e-4, // the mass outside the unit cube
		truth:     modeWeights{[]float64{low / 2, low / 2, (1 - low) / 2, (1 - low) / 2}, quadrant}, kind: "loggamma",
	}
}

// funnel has a standard normal x0, and other coordinates of variance exp(x0) and
// correlation 0.95 (Karamanis and Beutler 2021). Only x0, the hard one, is scored.
func funnel(dim int) problem {
	const rho = 0.95
	n := float64(dim - 1)
	constant := float64(dim)*(math.Log(2*halfWidth)-logRoot2Pi) - ((n-1)*math.Log(1-rho)+math.Log(1+(n-1)*rho))/2
	logLikelihood := func(x []float64) float64 {
		sum, squares := floats.Sum(x[1:]), floats.Dot(x[1:], x[1:])
		distance := (squares - rho*sum*sum/(1+(n-1)*rho)) / (1 - rho)
		return constant - (x[0]*x[0]+n*x[0]+distance*math.Exp(-x[0]))/2
	}
	return problem{
		Problem:   mcmc.Problem{Params: repeated("x", dim, distuv.Uniform{Min: -halfWidth, Max: halfWidth}), LogLikelihood: logLikelihood},
		logZError: 1e-3, // the mass outside the prior
		truth:     moments{marginalOf(node{1, 0, 1})}, kind: "funnel", data: arrays{"rho": {rho}, "constant": {constant}},
	}
}

// rosenbrock is a chain of curved ridges on [−5, 5]. Each term links two
// neighbours, so the forward–backward recursion on a grid gives its answer.
func rosenbrock(dim int) problem {
	const cells = 1000
	link := func(a, b float64) float64 { return -100*(b-a*a)*(b-a*a) - (1-a)*(1-a) }
	logLikelihood := func(x []float64) (total float64) {
		for i := range dim - 1 {
			total += link(x[i], x[i+1])
		}
		return total
	}
	grid := floats.Span(make([]float64, cells), -5+5.0/cells, 5-5.0/cells)
	links := make([][]float64, cells)
	for a := range links {
		for _, b := range grid {
			links[a] = append(links[a], math.Exp(link(grid[a], b))/cells)
		}
	}
	forward, backward := make([][]float64, dim), make([][]float64, dim)
	forward[0], backward[dim-1] = slices.Repeat([]float64{1.0 / cells}, cells), slices.Repeat([]float64{1}, cells)
	for i := 1; i < dim; i++ {
		forward[i], backward[dim-1-i] = make([]float64, cells), make([]float64, cells)
		for a, row := range links {
			floats.AddScaled(forward[i], forward[i-1][a], row)
			backward[dim-1-i][a] = floats.Dot(row, backward[dim-i])
		}
	}
	exact, nodes := make(moments, dim), make([]node, cells)
	for i := range exact {
		for a, x := range grid {
			nodes[a] = node{forward[i][a] * backward[i][a], x, 0}
		}
		exact[i] = marginalOf(nodes...)
	}
	return problem{
		Problem: mcmc.Problem{Params: repeated("x", dim, distuv.Uniform{Min: -5, Max: 5}), LogLikelihood: logLikelihood},
		logZ:    math.Log(floats.Sum(forward[dim-1])), logZError: 1e-3, truth: exact, kind: "rosenbrock",
	}
}
