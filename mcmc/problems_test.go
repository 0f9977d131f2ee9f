package mcmc_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// A solved problem has a known evidence, and an event of known probability.
type solved struct {
	name string
	mcmc.Problem
	logZ, chance float64
	event        func(x []float64) bool
}

func box(d int, low, high float64) (params []mcmc.Param) {
	for i := range d {
		params = append(params, mcmc.Param{Name: fmt.Sprint("x", i), Prior: distuv.Uniform{Min: low, Max: high}})
	}
	return params
}

func logNormal(x, mean, sd float64) float64 {
	z := (x - mean) / sd
	return -z*z/2 - math.Log(sd*math.Sqrt(2*math.Pi))
}

func logBall(x []float64, centre, sd float64) float64 {
	squares := 0.0
	for _, v := range x {
		squares += (v - centre) * (v - centre)
	}
	return -squares/(2*sd*sd) - float64(len(x))*math.Log(sd*math.Sqrt(2*math.Pi))
}

func logBlend(share, a, b float64) float64 {
	most := max(a, b)
	return most + math.Log(share*math.Exp(a-most)+(1-share)*math.Exp(b-most))
}

func firstPositive(x []float64) bool { return x[0] > 0 }

// twoBalls has 30% of its mass in a mode at +centre, and the rest in one at −centre.
func twoBalls(name string, d int, half, centre, sdPlus, sdMinus float64) solved {
	return solved{name, mcmc.Problem{Params: box(d, -half, half), LogLikelihood: func(x []float64) float64 {
		return logBlend(0.3, logBall(x, centre, sdPlus), logBall(x, -centre, sdMinus))
	}}, -float64(d) * math.Log(2*half), 0.3, func(x []float64) bool {
		return logBall(x, centre, sdPlus) > logBall(x, -centre, sdMinus)
	}}
}

// eggBox's evidence is by quadrature. The strip x < π holds 1¼ of its 12½ peaks.
var eggBox = solved{"egg box", mcmc.Problem{Params: box(2, 0, 10*math.Pi), LogLikelihood: func(x []float64) float64 {
	return math.Pow(2+math.Cos(x[0]/2)*math.Cos(x[1]/2), 5)
}}, 235.85594, 0.1, func(x []float64) bool { return x[0] < math.Pi }}

func bananas(name string, d int, width float64) solved {
	return solved{name, mcmc.Problem{Params: box(d, -40, 40), LogLikelihood: func(x []float64) (total float64) {
		for i := 0; i < d; i += 2 {
			total += logNormal(x[i], 0, 1) + logNormal(x[i+1], x[i]*x[i], width)
		}
		return total
	}}, -float64(d) * math.Log(80), distuv.UnitNormal.Survival(1), func(x []float64) bool { return x[0] > 1 }}
}

// shells are two thin spheres of radius 2, the one at x0 > 0 with a quarter of the mass.
func shells(name string, d int, width float64) solved {
	n := float64(d)
	logGamma, _ := math.Lgamma(n / 2)
	logArea := math.Log(2) + n/2*math.Log(math.Pi) - logGamma
	shell := func(x []float64, centre float64) float64 {
		squares := (x[0] - centre) * (x[0] - centre)
		for _, v := range x[1:] {
			squares += v * v
		}
		return logNormal(math.Sqrt(squares), 2, width) - logArea - (n-1)/2*math.Log(max(squares, 1))
	}
	return solved{name, mcmc.Problem{Params: box(d, -6, 6), LogLikelihood: func(x []float64) float64 {
		return logBlend(0.25, shell(x, 3.5), shell(x, -3.5))
	}}, -n * math.Log(12), 0.25, firstPositive}
}

var thinRidges = solved{"two thin ridges", mcmc.Problem{Params: box(4, -20, 20), LogLikelihood: func(x []float64) float64 {
	ridge := func(centre, slope float64) float64 {
		return logNormal(x[0], centre, 1) + logNormal(x[1], slope*x[0], 1e-5) + logNormal(x[2], x[1], 1e-3) + logNormal(x[3], 0, 1)
	}
	return logBlend(0.6, ridge(6, 1), ridge(-6, -1))
}}, -4 * math.Log(40), 0.6, firstPositive}

// islands are two cubes that fill a twenty-thousandth of the prior.
var islands = solved{"zero almost everywhere", mcmc.Problem{Params: box(3, -5, 5), LogLikelihood: func(x []float64) float64 {
	within := func(centre, half float64) bool {
		return max(math.Abs(x[0]-centre), math.Abs(x[1]-centre), math.Abs(x[2]-centre)) < half
	}
	switch {
	case within(2, 0.1):
		return math.Log(8)
	case within(-3, 0.175):
		return 0
	}
	return math.Inf(-1)
}}, math.Log((0.064 + 0.042875) / 1000), 0.064 / (0.064 + 0.042875), firstPositive}

var cauchy = distuv.StudentsT{Sigma: 1, Nu: 1}

// farTails has modes so narrow that the prior is flat across each.
var farTails = func() solved {
	near, far := math.Exp(3*cauchy.LogProb(-2)), math.Exp(3*cauchy.LogProb(30)+15)
	params := []mcmc.Param{{Name: "a", Prior: cauchy}, {Name: "b", Prior: cauchy}, {Name: "c", Prior: cauchy}}
	return solved{"heavy-tailed prior", mcmc.Problem{Params: params, LogLikelihood: func(x []float64) float64 {
		return logBlend(0.5, logBall(x, 30, 0.05)+15, logBall(x, -2, 0.005))
	}}, math.Log((near + far) / 2), far / (near + far), firstPositive}
}()

var scales = solved{"scales 10^16 apart", mcmc.Problem{Params: []mcmc.Param{
	{Name: "small", Prior: distuv.Uniform{Min: -1, Max: 1}},
	{Name: "large", Prior: distuv.Uniform{Min: -1e10, Max: 1e10}},
	{Name: "rate", Prior: distuv.LogNormal{Sigma: 10}},
}, LogLikelihood: func(x []float64) float64 {
	mode := func(sign float64) float64 { return logNormal(x[0], sign*1e-7, 1e-8) + logNormal(x[1], sign*2e9, 1e8) }
	return logBlend(0.8, mode(1), mode(-1)) + logNormal(math.Log(x[2]), -12, 1)
}}, -math.Log(4e10) + logNormal(-12, 0, math.Sqrt(101)), 0.8, firstPositive}

// funnel is Neal's (2003) as a hierarchical prior, with one observation of its log scale.
var funnel = func() solved {
	params := []mcmc.Param{{Name: "v", Prior: distuv.Normal{Sigma: 3}}}
	for i := range 8 {
		params = append(params, mcmc.Param{Name: fmt.Sprint("x", i), Given: func(p []float64) mcmc.Prior {
			return distuv.Normal{Sigma: math.Exp(p[0] / 2)}
		}})
	}
	return solved{"funnel", mcmc.Problem{Params: params, LogLikelihood: func(x []float64) float64 { return logNormal(x[0], -2, 3) }},
		logNormal(-2, 0, math.Sqrt(18)), distuv.Normal{Mu: -1, Sigma: math.Sqrt(4.5)}.Survival(0), firstPositive}
}()

var corners = solved{"1024 modes", mcmc.Problem{Params: box(10, -5, 5), LogLikelihood: func(x []float64) (total float64) {
	for _, v := range x {
		total += logBlend(0.3, logNormal(v, 2, 0.1), logNormal(v, -2, 0.2))
	}
	return total
}}, -10 * math.Log(10), 0.3, firstPositive}

// counts has a simplex, a whole number and a fixed value. Its likelihood of k is 2^−k.
var counts = solved{"simplex and integer", mcmc.Problem{
	Params: append(mcmc.Simplex([]string{"p", "q", "r"}),
		mcmc.Param{Name: "k", Prior: die{}}, mcmc.Param{Name: "base", Prior: mcmc.Fixed(2)}),
	LogLikelihood: func(x []float64) float64 { return 3*math.Log(x[0]) + math.Log(x[2]) - x[3]*math.Log(x[4]) },
}, math.Log(2 * 6.0 / 720 * 63 / 64 / 6), 32.0 / 63, func(x []float64) bool { return x[3] == 1 }}

type die struct{}

func (die) Quantile(p float64) float64 { return max(1, math.Ceil(6*p)) }
func (die) LogProb(float64) float64    { return -math.Log(6) }

// withSlope gives twoBalls' two modes of one width their gradient.
func withSlope(s solved, centre, sd float64) solved {
	s.name += " with a gradient"
	s.Gradient = func(x, grad []float64) {
		plus := 1 / (1 + 0.7/0.3*math.Exp(logBall(x, -centre, sd)-logBall(x, centre, sd)))
		for i, v := range x {
			grad[i] = (centre*(2*plus-1) - v) / (sd * sd)
		}
	}
	return s
}

var easy = twoBalls("two modes", 2, 5, 2, 0.3, 0.5)

var hardProblems = []solved{
	easy,
	eggBox,
	twoBalls("widths 100 apart", 2, 10, 3, 0.01, 1),
	twoBalls("widths 5 apart in 5 dimensions", 5, 6, 2, 0.15, 0.75),
	twoBalls("a spike on a slab", 10, 1, 0, 0.01, 0.1),
	twoBalls("two peaks in 8 dimensions", 8, 5, 2, 0.1, 0.1),
	bananas("a thin banana", 2, 0.01),
	bananas("five bananas", 10, 0.3),
	shells("thin rings", 2, 0.01),
	shells("shells", 5, 0.1),
	thinRidges, islands, farTails, scales, funnel, corners, counts,
	withSlope(twoBalls("20 dimensions", 20, 5, 1, 0.3, 0.3), 1, 0.3),
	twoBalls("50 dimensions", 50, 5, 0.5, 0.3, 0.3),
}
