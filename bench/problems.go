package main

import (
	"fmt"
	"math"

	"modehop/mcmc"
)

// A problem is a posterior whose evidence, and whose modes or moments, are known without sampling.
type problem struct {
	mcmc.Problem
	logZ, logZError float64 // the second is the reference value's own uncertainty
	truth           truth
	// The peers build the same problem from its kind and data.
	kind string
	data arrays
}

// arrays holds named vectors, and matrices row by row.
type arrays map[string][]float64

// An entry is a problem of the benchmark.
type entry struct {
	name string
	// build makes the problem. It depends on the seed only if family is set.
	build    func(seed uint64) problem
	family   bool
	samplers []string
}

// catalogue lists the problems, each with the samplers that suit it.
func catalogue() []entry {
	cheap := []string{ourSample, ourFrugal, "blackjax", "ptemcee", "dynesty"}
	expensive := []string{ourSample, ourFrugal, "dynesty", "nautilus", "pocomc"}
	gradient := []string{ourSample, ourFrugal, "nuts"}
	fixed := func(name string, build func() problem, samplers []string) entry {
		return entry{name: name, build: func(uint64) problem { return build() }, samplers: samplers}
	}
	return []entry{
		fixed("galaxies", galaxies, append([]string{ourFit}, cheap...)),
		fixed("eggbox", eggBox, cheap),
		fixed("twopeaks", twoPeaks, cheap),
		{name: "modes", build: randomModes, family: true, samplers: expensive},
		{name: "modes-small", build: smallRandomModes, family: true, samplers: expensive},
		fixed("regression-3", func() problem { return regression(3).withoutGradient() }, expensive),
		fixed("regression-30", func() problem { return regression(30).withoutGradient() }, expensive),
		fixed("orbit", circularOrbit, expensive),
		fixed("loggamma-10", func() problem { return logGamma(10) }, expensive),
		fixed("funnel-10", func() problem { return funnel(10) }, expensive),
		fixed("rosenbrock-10", func() problem { return rosenbrock(10) }, expensive),
		fixed("gradient-100", func() problem { return regression(100) }, gradient),
		fixed("gradient-300", func() problem { return regression(300) }, gradient),
		fixed("hierarchical-50", func() problem { return hierarchical(48) }, gradient),
		fixed("twomodes-50", func() problem { return twoModes(50) }, gradient),
	}
}

func (p problem) withoutGradient() problem {
	p.Gradient = nil
	return p
}

func repeated(name string, count int, prior mcmc.Prior) []mcmc.Param {
	params := make([]mcmc.Param, count)
	for i := range params {
		params[i] = mcmc.Param{Name: fmt.Sprint(name, i), Prior: prior}
	}
	return params
}

func indicator(event bool) int {
	if event {
		return 1
	}
	return 0
}

var logRoot2Pi = math.Log(2*math.Pi) / 2

func logNormal(x, mean, sd float64) float64 {
	z := (x - mean) / sd
	return -z*z/2 - math.Log(sd) - logRoot2Pi
}

func logAdd(a, b float64) float64 { return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b))) }
