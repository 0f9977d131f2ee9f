package mcmc

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// newJointPrior learns by probing what the Prior interface does not say: which
// parameters are fixed or whole numbers, their supports, and whether each
// LogProb and Quantile describe the same distribution.
func newJointPrior(params []Param) (*jointPrior, error) {
	n := len(params)
	j := &jointPrior{params: params, isFree: make([]bool, n), width: make([]float64, n)}
	j.space = space{size: n, isolated: true, normalised: true,
		integer: make([]bool, n), low: make([]float64, n), high: make([]float64, n)}
	typical := make([]float64, n)
	for i, param := range params {
		err := guard(func() {
			prior := param.prior(typical[:i])
			// Off the median, where a derived scale such as |x| would be zero.
			typical[i] = prior.Quantile(0.6)
			j.probe(i, prior)
		})
		if err != nil {
			return nil, fmt.Errorf("%w (the prior of %q)", err, param.Name)
		}
		if !j.isFree[i] || j.integer[i] {
			j.complete = j.completeState
		}
		j.bells = append(j.bells, bellOf(param.Prior))
		j.conditional = j.conditional || param.Given != nil
	}
	if len(j.free) == 0 {
		return nil, errors.New("mcmc: the problem has no parameter to sample: list in Params one that is not fixed")
	}
	return j, nil
}

func (j *jointPrior) probe(i int, prior Prior) {
	q1, q2, q3 := prior.Quantile(0.25), prior.Quantile(0.5), prior.Quantile(0.75)
	if !allFinite([]float64{q1, q2, q3}) || q1 > q2 || q2 > q3 {
		failf("a prior has the quartiles %v, %v and %v: it must be a proper distribution, so check its settings", q1, q2, q3)
	}
	if _, fixed := prior.(Fixed); fixed || prior.Quantile(1e-12) == prior.Quantile(1-1e-12) && j.params[i].Given == nil {
		return
	}
	j.isFree[i], j.free, j.width[i] = true, append(j.free, i), q3-q1
	j.low[i], j.high[i] = -math.MaxFloat64, math.MaxFloat64
	if j.params[i].Given == nil {
		j.low[i], j.high[i] = supportEdge(prior, 0, j.low[i]), supportEdge(prior, 1, j.high[i])
	}
	if logProb := prior.LogProb(q2); !allFinite([]float64{logProb}) && !math.IsInf(logProb, 1) {
		failf("a prior's LogProb is %v at its median %v: check its settings", logProb, q2)
	}
	if j.integer[i] = isDiscrete(prior); j.integer[i] {
		j.normalised = j.normalised && sumsToOne(prior)
		return
	}
	j.checkDensity(prior)
}

// supportEdge is the quantile at 0 or 1, or else unbounded.
func supportEdge(prior Prior, p, unbounded float64) float64 {
	edge := math.NaN()
	if guard(func() { edge = prior.Quantile(p) }) != nil || !(math.Abs(edge) < math.MaxFloat64) {
		return unbounded
	}
	if math.Abs(edge-prior.Quantile(0.5)) > 1e12*(prior.Quantile(0.75)-prior.Quantile(0.25)) && prior.LogProb(2*edge) > math.Inf(-1) {
		return unbounded // such as a tangent's large but finite value at π/2
	}
	return edge
}

func isDiscrete(prior Prior) bool {
	for k := range 16 {
		x := prior.Quantile((float64(k) + 1/math.Pi) / 16)
		if x != math.Round(x) || math.Abs(x) > 1<<40 {
			return false
		}
	}
	return true
}

func sumsToOne(prior Prior) bool {
	total, last := 0.0, prior.Quantile(1-1e-9)
	for k, n := prior.Quantile(1e-9), 0; k <= last && n < 1e6; k, n = k+1, n+1 {
		total += math.Exp(prior.LogProb(k))
	}
	return math.Abs(total-1) < 1e-6
}

// checkDensity integrates the density between close quantiles. Each piece should
// hold the same mass; the median ratio forgives kinks and gaps in a few of them.
func (j *jointPrior) checkDensity(prior Prior) {
	const pieces, mass = 9, 1e-3
	var logRatios []float64
	for k := range pieces {
		p := (float64(k) + 0.4) / pieces
		from, to := prior.Quantile(p), prior.Quantile(p+mass)
		if to-from <= 1e-10*math.Abs(from) || to < 1e-250 && from >= 0 { // beyond the precision of float64
			j.normalised = false
			return
		}
		shift := prior.LogProb((from + to) / 2)
		area := quad.Fixed(func(x float64) float64 { return math.Exp(prior.LogProb(x) - shift) }, from, to, 8, nil, 0)
		logRatios = append(logRatios, shift+math.Log(area/mass))
	}
	median, odd := medianOf(logRatios), 0
	for _, r := range logRatios {
		if !(math.Abs(r-median) < 0.25) {
			odd++
		}
	}
	if odd > 2 {
		failf("a prior's LogProb and Quantile describe different distributions: make Quantile the inverse of the integral of exp(LogProb)")
	}
	j.normalised = j.normalised && math.Abs(median) < 1e-3
}

func medianOf(x []float64) float64 {
	return slices.Sorted(slices.Values(x))[len(x)/2]
}
