package mcmc_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// groupMeans has data yⱼ ~ N(μ + τηⱼ, sⱼ²) with standard normal ηⱼ, and a gradient. Given τ all is
// normal, so the answer is a sum over τ. The event is τ > 1.
func groupMeans(r *rand.Rand, groups int) solved {
	const muSD, step = 5, 0.01
	y, s := make([]float64, groups), make([]float64, groups)
	params := []mcmc.Param{{Name: "logTau", Prior: distuv.UnitNormal}, {Name: "mu", Prior: distuv.Normal{Sigma: muSD}}}
	for j := range y {
		s[j] = 0.5 + 1.5*r.Float64()
		y[j] = 2 + r.NormFloat64() + s[j]*r.NormFloat64()
		params = append(params, mcmc.Param{Name: fmt.Sprint("eta", j), Prior: distuv.UnitNormal})
	}
	var total, above float64
	for logTau := -8 + step/2; logTau < 4; logTau += step {
		logMass, mean, variance := logNormal(logTau, 0, 1), 0.0, float64(muSD*muSD)
		for j := range y {
			predictive := variance + math.Exp(2*logTau) + s[j]*s[j]
			logMass += logNormal(y[j], mean, math.Sqrt(predictive))
			mean, variance = mean+variance/predictive*(y[j]-mean), variance*(1-variance/predictive)
		}
		if total += step * math.Exp(logMass); logTau > 0 {
			above += step * math.Exp(logMass)
		}
	}
	return solved{fmt.Sprint(groups, " groups"), mcmc.Problem{
		Params: params,
		LogLikelihood: func(p []float64) (total float64) {
			tau := math.Exp(p[0])
			for j, eta := range p[2:] {
				total += logNormal(y[j], p[1]+tau*eta, s[j])
			}
			return total
		},
		Gradient: func(p, grad []float64) {
			tau := math.Exp(p[0])
			grad[0], grad[1] = 0, 0
			for j, eta := range p[2:] {
				slope := (y[j] - p[1] - tau*eta) / (s[j] * s[j])
				grad[0], grad[1], grad[2+j] = grad[0]+slope*tau*eta, grad[1]+slope, slope*tau
			}
		},
	}, math.Log(total), above / total, firstPositive}
}

func TestHierarchyOfManyGroupsHasItsEvidence(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	s := groupMeans(rand.New(rand.NewPCG(stattest.Seed(), 6)), 98)
	if err := s.verify(mustSample(t, s.Problem, mcmc.Options{Workers: 1})); err != nil {
		t.Error(err)
	}
}

// The last parameter chooses between two fits, and from nearly anywhere the broad one looks the better.
func TestFrugalFitsEachValueOfADiscreteChoice(t *testing.T) {
	skipIfShort(t)
	for i := range uint64(6) {
		r := rand.New(rand.NewPCG(stattest.Seed(), i))
		d, broad, narrow := 4+r.IntN(5), 4*r.Float64()-2, 4*r.Float64()-2
		choice := []mcmc.Prior{distuv.Bernoulli{P: 0.5}, prior.Choice{Values: []float64{0, 0.3}}}[i%2]
		problem := mcmc.Problem{
			Params: append(box(d, -10, 10), mcmc.Param{Name: "choice", Prior: choice}),
			LogLikelihood: func(x []float64) float64 {
				if x[d] == 0 {
					return logBall(x[:d], broad, 1)
				}
				return logBall(x[:d], narrow, 0.03)
			},
		}
		run := mustSample(t, problem, mcmc.Options{Frugal: true})
		if err := errors.Join(stattest.Near("log Z", run.LogEvidence(), -float64(d)*math.Log(20)),
			stattest.Near("the chance of the broad fit", run.Probability(func(x []float64) bool { return x[d] == 0 }), 0.5)); err != nil {
			t.Errorf("problem %d: %v", i, err)
		}
	}
}
