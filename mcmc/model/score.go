package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/mcmc"
	"modehop/mcmc/diag"
	"modehop/mcmc/model/internal/psis"
)

// A Score says how well a model would predict new observations like its data
// (Vehtari, Gelman and Gabry 2017).
type Score struct {
	// Method is "PSIS-LOO" or "WAIC".
	Method string
	// ELPD is the expected log predictive density, summed over the observations.
	// Higher is better. Its error comes from the scatter among the observations,
	// so a longer run does not reduce it.
	ELPD mcmc.Estimate
	// Parameters is the effective number of parameters. If it is well above the
	// actual number, the model is probably wrong.
	Parameters float64
	// Pointwise is each observation's part of ELPD, and NaN if it is missing.
	Pointwise []float64
	// ParetoK is each observation's diagnostic for PSIS-LOO, and nil for WAIC.
	// Above 0.7, the observation has too much influence for its score to be trusted.
	ParetoK []float64
	// Warnings say why the score may be wrong, and what to do.
	Warnings []string
}

// mostScoredDraws is far more than the error of a score calls for.
const mostScoredDraws = 10_000

// LOO estimates leave-one-out cross-validation by Pareto-smoothed importance
// sampling, from at most 10,000 evenly spaced draws. Read its Warnings.
func (p *Posterior[P]) LOO() (Score, error) {
	s, draws, err := p.score("PSIS-LOO", func(logLikelihoods []float64) (float64, float64) {
		return leaveOneOut(logLikelihoods, efficiency(logLikelihoods))
	})
	threshold := psis.Threshold(draws)
	if bad := above(s.ParetoK, threshold); len(bad) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Pareto k is above %.2g for %s, so the score is unreliable, and probably too high: "+
			"look for outliers, use a distribution with heavier tails, or fit again without each of them.", threshold, these(bad)))
	}
	return s, err
}

// WAIC is the widely applicable information criterion (Watanabe 2010), on the
// scale of [Posterior.LOO], which is more robust and has the better diagnostic.
func (p *Posterior[P]) WAIC() (Score, error) {
	s, _, err := p.score("WAIC", func(logLikelihoods []float64) (float64, float64) {
		variance := stat.PopVariance(logLikelihoods, nil)
		return logMeanExp(logLikelihoods) - variance, variance
	})
	const mostVariance = 0.4
	if bad := above(s.ParetoK, mostVariance); len(bad) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("The variance of the log likelihood is above %g for %s, so the score is unreliable: use LOO.",
			mostVariance, these(bad)))
	}
	s.ParetoK = nil
	return s, err
}

// Pointwise returns the log likelihood of each observation under each draw, as
// [draw][observation], for use in other tools. It is NaN for a missing value.
func (p *Posterior[P]) Pointwise() ([][]float64, error) {
	observations, err := p.model.Data.observations()
	if err != nil {
		return nil, err
	}
	var all [][]float64
	for _, draw := range p.Draws() {
		row := slices.Repeat([]float64{math.NaN()}, len(observations))
		for i, o := range observations {
			if !math.IsNaN(o.value()) {
				row[i] = o.logProb(draw, o.i)
			}
		}
		all = append(all, row)
	}
	return all, nil
}

// score sums a rule over the observations, one at a time so that memory does not
// grow with their number. It leaves the rule's diagnostics in ParetoK.
func (p *Posterior[P]) score(method string, rule func(logLikelihoods []float64) (elpd, diagnostic float64)) (Score, int, error) {
	observations, err := p.model.Data.observations()
	if err != nil {
		return Score{}, 0, err
	}
	draws := p.some(mostScoredDraws)
	const fewest = 100
	if len(draws) < fewest {
		return Score{}, 0, fmt.Errorf("model: %s needs at least %d draws, and the run has %d: run longer", method, fewest, len(draws))
	}
	missing := slices.Repeat([]float64{math.NaN()}, len(observations))
	s := Score{Method: method, Pointwise: missing, ParetoK: slices.Clone(missing)}
	logLikelihoods := make([]float64, len(draws))
	for i, o := range observations {
		if math.IsNaN(o.value()) {
			continue
		}
		for k, draw := range draws {
			logLikelihoods[k] = o.logProb(draw, o.i)
		}
		s.Pointwise[i], s.ParetoK[i] = rule(logLikelihoods)
		s.Parameters += logMeanExp(logLikelihoods) - s.Pointwise[i]
	}
	s.ELPD = total(s.Pointwise)
	s.Warnings = distrust(p.Verdict())
	return s, len(draws), nil
}

func distrust(verdict mcmc.Verdict) []string {
	if verdict.Healthy {
		return nil
	}
	return []string{"The run's verdict is not healthy. " + verdict.Headline}
}

// leaveOneOut reweights the draws to the posterior without one observation.
func leaveOneOut(logLikelihoods []float64, efficiency float64) (elpd, k float64) {
	logWeights := floats.ScaleTo(make([]float64, len(logLikelihoods)), -1, logLikelihoods)
	k = psis.Smooth(logWeights, efficiency)
	floats.Add(logWeights, logLikelihoods)
	return floats.LogSumExp(logWeights), k
}

// efficiency is the effective sample size of the likelihood, for each draw.
func efficiency(logLikelihoods []float64) float64 {
	likelihoods, top := make([]float64, len(logLikelihoods)), floats.Max(logLikelihoods)
	for k, l := range logLikelihoods {
		likelihoods[k] = math.Exp(l - top)
	}
	ess, err := diag.MeanESS(likelihoods)
	if err != nil { // they are constant, or nearly
		return 1
	}
	return ess / float64(len(likelihoods))
}

func logMeanExp(x []float64) float64 { return floats.LogSumExp(x) - math.Log(float64(len(x))) }

// total sums the values that are not NaN, taking them as a random sample.
func total(pointwise []float64) mcmc.Estimate {
	x := present(pointwise)
	if len(x) < 2 {
		return mcmc.Estimate{Value: floats.Sum(x), StdErr: math.NaN()}
	}
	return mcmc.Estimate{Value: floats.Sum(x), StdErr: math.Sqrt(float64(len(x)) * stat.PopVariance(x, nil))}
}

// present returns a copy of x without its missing values.
func present(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }

func above(values []float64, threshold float64) (indices []int) {
	for i, v := range values {
		if v > threshold {
			indices = append(indices, i)
		}
	}
	return indices
}

func these(observations []int) string {
	if len(observations) == 1 {
		return fmt.Sprintf("the observation with index %d", observations[0])
	}
	return fmt.Sprintf("%d observations (with indices %s)", len(observations), listing(observations))
}

// String gives the score in a sentence, and then any warnings.
func (s Score) String() string {
	text := fmt.Sprintf("%s: the expected log predictive density is %v, with %.1f effective parameters.", s.Method, s.ELPD, s.Parameters)
	if k := present(s.ParetoK); len(k) > 0 {
		text += fmt.Sprintf(" The largest Pareto k is %.2f.", slices.Max(k))
	}
	return withWarnings(text, s.Warnings)
}

func withWarnings(text string, warnings []string) string {
	return strings.Join(append([]string{text}, warnings...), "\n- ")
}
