package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

// galaxies is three normals under the prior of Behrens (2008), with the weights
// as two fractions of a broken stick. The likelihood is the plain log-sum-exp that the peers have.
func galaxies() problem {
	data := datasets.Galaxies()
	params := []mcmc.Param{{Name: "f1", Prior: distuv.Beta{Alpha: 1, Beta: 2}}, {Name: "f2", Prior: distuv.Uniform{Max: 1}}}
	for _, name := range []string{"mu1", "mu2", "mu3"} {
		params = append(params, mcmc.Param{Name: name, Prior: distuv.Normal{Sigma: math.Sqrt(1000)}})
	}
	for _, name := range []string{"var1", "var2", "var3"} {
		params = append(params, mcmc.Param{Name: name, Prior: distuv.InverseGamma{Alpha: 1, Beta: 1}})
	}
	logLikelihood := func(x []float64) (total float64) {
		var peak, curvature, terms [3]float64
		for k, weight := range [3]float64{x[0], (1 - x[0]) * x[1], (1 - x[0]) * (1 - x[1])} {
			peak[k], curvature[k] = math.Log(weight/math.Sqrt(2*math.Pi*x[5+k])), 0.5/x[5+k]
		}
		for _, y := range data {
			for k := range terms {
				terms[k] = peak[k] - curvature[k]*(y-x[2+k])*(y-x[2+k])
			}
			top := max(terms[0], terms[1], terms[2])
			total += top + math.Log(math.Exp(terms[0]-top)+math.Exp(terms[1]-top)+math.Exp(terms[2]-top))
		}
		return total
	}
	return problem{
		Problem: mcmc.Problem{Params: params, LogLikelihood: logLikelihood},
		logZ:    -226.135, logZError: 0.0005,
		truth: modeWeights{slices.Repeat([]float64{1.0 / 6}, 6), func(x []float64) int { return ordering(x[2], x[3], x[4]) }},
		kind:  "galaxies", data: arrays{"y": data},
	}
}

// ordering numbers the six orders of three means: by which is least, then by the order of the others.
func ordering(means ...float64) int {
	least := slices.Index(means, slices.Min(means))
	if others := slices.Delete(means, least, least+1); others[0] > others[1] {
		return 2*least + 1
	}
	return 2 * least
}

// eggBox has a peak at every other crossing of a 6×6 grid, of which an edge keeps half.
func eggBox() problem {
	side := distuv.Uniform{Max: 10 * math.Pi}
	inside := []float64{0.5, 1, 1, 1, 1, 0.5}
	weights := make([]float64, 36)
	for cell := range weights {
		if i, j := cell/6, cell%6; (i+j)%2 == 0 {
			weights[cell] = inside[i] * inside[j] / 12.5
		}
	}
	cellOf := func(x []float64) int { return int(6*math.Round(x[0]/(2*math.Pi)) + math.Round(x[1]/(2*math.Pi))) }
	return problem{
		Problem: mcmc.Problem{
			Params:        []mcmc.Param{{Name: "x", Prior: side}, {Name: "y", Prior: side}},
			LogLikelihood: func(x []float64) float64 { return math.Pow(2+math.Cos(x[0]/2)*math.Cos(x[1]/2), 5) },
		},
		logZ: 235.85594, truth: modeWeights{weights, cellOf}, kind: "eggbox",
	}
}

func twoPeaks() problem {
	target := targets.TwoPeaks{Dim: 8}
	peakOf := func(x []float64) int { return indicator(stat.Mean(x, nil) > target.Mean()) }
	return problem{Problem: target.Problem(), logZ: target.LogZ(), truth: modeWeights{[]float64{0.5, 0.5}, peakOf}, kind: "twopeaks"}
}
