package prior_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/prior"
)

var inf = math.Inf(1)

func TestDensityIntegratesToTheQuantiles(t *testing.T) {
	for _, p := range []mcmc.Prior{
		prior.HalfNormal{Sigma: 2}, prior.HalfCauchy{Scale: 3}, prior.LogUniform{Min: 1e-3, Max: 50},
		prior.ModifiedLogUniform{Knee: 1, Max: 2000}, prior.Angle{}, prior.Angle{Min: -180, Max: 180},
		prior.Truncate(distuv.Normal{Mu: 1, Sigma: 2}, 0, inf),
		prior.Truncate(distuv.UnitNormal, 60, inf), prior.Truncate(distuv.UnitNormal, -12, -11),
		prior.Truncate(distuv.Gamma{Alpha: 2, Beta: 1}, 50, 60), prior.Truncate(distuv.Gamma{Alpha: 0.001, Beta: 0.001}, 0.01, 100),
		prior.Truncate(distuv.LogNormal{Sigma: 1}, -inf, 2), prior.Truncate(distuv.ChiSquared{K: 3}, -1, 2),
		prior.Truncate(distuv.Logistic{Mu: 3, S: 2}, 100, inf), prior.Truncate(distuv.Exponential{Rate: 100}, 10, inf),
		prior.Truncate(prior.HalfCauchy{Scale: 1}, 0, 5), prior.Truncate(prior.Angle{}, 1, 2),
		prior.Truncate(prior.Truncate(distuv.UnitNormal, 0, inf), -5, 1),
		prior.FromQuantile(func(u float64) float64 { return -math.Log(u) }),
		prior.Truncate(prior.FromQuantile(func(u float64) float64 { return math.Asin(2*u - 1) }), 0, 1),
	} {
		for _, from := range []float64{0.001, 0.2, 0.49, 0.7, 0.97} {
			mass := quad.Fixed(func(x float64) float64 { return math.Exp(p.LogProb(x)) }, p.Quantile(from), p.Quantile(from+0.02), 24, nil, 0)
			if !(math.Abs(mass/0.02-1) < 1e-6) {
				t.Errorf("%v has mass %v between its quantiles at %v and 0.02 more", p, mass, from)
			}
		}
		if below := p.Quantile(0) - 1; !math.IsInf(p.LogProb(below), -1) {
			t.Errorf("%v has a density at %v, below its support", p, below)
		}
	}
}

func TestProbabilitiesSumToTheQuantiles(t *testing.T) {
	for _, p := range []mcmc.Prior{
		prior.Poisson{Lambda: 0.2}, prior.Poisson{Lambda: 40}, prior.Poisson{},
		prior.Binomial{N: 12, P: 0.9}, prior.Binomial{N: 5, P: 1}, prior.Binomial{P: 0.5},
		prior.Categorical{Weights: []float64{0, 2, 0, 5, 0}},
		prior.Choice{Values: []float64{7.5, 0.5, 3, 0.5}}, prior.Choice{Values: []float64{2, -1}, Weights: []float64{1, 3}},
		prior.Truncate(prior.Poisson{Lambda: 3}, 1, 5), prior.Truncate(prior.Choice{Values: []float64{0.5, 1.5, 4}}, 1.5, inf),
	} {
		total := 0.0
		for x := -2.0; x < 150; x += 0.5 {
			mass := math.Exp(p.LogProb(x))
			if mass > 1e-6 && (p.Quantile(total+mass/100) != x || p.Quantile(total+mass*0.99) != x) {
				t.Errorf("%v: the quantiles from %v to %v are not all %v", p, total, total+mass, x)
			}
			total += mass
		}
		if !(math.Abs(total-1) < 1e-9) {
			t.Errorf("%v sums to %v", p, total)
		}
	}
}

// logProb is the joint log density of params, which follow one other parameter.
func logProb(params []mcmc.Param, x []float64) (total float64) {
	for i, param := range params {
		if param.Given != nil {
			param.Prior = param.Given(append([]float64{99}, x[:i]...))
		}
		total += param.Prior.LogProb(x[i])
	}
	return total
}

func TestOrderedIsTheSortedSample(t *testing.T) {
	for _, base := range []mcmc.Prior{distuv.Normal{Mu: 1, Sigma: 0.1}, distuv.Uniform{Max: 9}, prior.HalfCauchy{Scale: 2}} {
		params := prior.Ordered{Prior: base}.Params("a", "b", "c")
		want := math.Log(6) + base.LogProb(0.5) + base.LogProb(6) + base.LogProb(8)
		if got := logProb(params, []float64{0.5, 6, 8}); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%v: the log density is %v, want %v", base, got, want)
		}
		if got := logProb(params, []float64{0.5, 8, 6}); !math.IsInf(got, -1) {
			t.Errorf("%v: the log density out of order is %v", base, got)
		}
		middle := params[1].Given([]float64{1.1})
		mass := quad.Fixed(func(x float64) float64 { return math.Exp(middle.LogProb(x)) }, 1.1, middle.Quantile(0.7), 32, nil, 0)
		if !(math.Abs(mass-0.7) < 1e-9) {
			t.Errorf("%v: the mass below the quantile at 0.7 is %v", base, mass)
		}
	}
}

func TestMultiNormalAgreesWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const n = 4
	root, mu, x := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
	root.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, root)
	var cov mat.SymDense
	cov.SymOuterK(1, root)
	var rows [][]float64
	for i := range n {
		rows, mu[i], x[i] = append(rows, mat.Row(nil, i, &cov)), r.NormFloat64(), r.NormFloat64()
	}
	want, _ := distmv.NewNormal(mu, &cov, nil)
	if got := logProb(prior.MultiNormal{Mu: mu, Cov: rows}.Params("a", "b", "c", "d"), x); !(math.Abs(got/want.LogProb(x)-1) < 1e-9) {
		t.Errorf("the log density is %v, want %v", got, want.LogProb(x))
	}
	units := prior.MultiNormal{Cov: [][]float64{{1e-24, 0.6}, {0.6, 1e24}}}.Params("small", "large")
	if got := units[1].Given([]float64{1e-12}).(distuv.Normal); !(math.Abs(got.Mu/0.6e12-1)+math.Abs(got.Sigma/0.8e12-1) < 1e-9) {
		t.Errorf("with unlike units the conditional prior is %+v", got)
	}
}

func TestInvalidSettingsSayWhatToChange(t *testing.T) {
	first := func(v prior.Vector) mcmc.Prior { return v.Params("a", "b")[0].Prior }
	for want, p := range map[string]mcmc.Prior{
		"positive Sigma":     prior.HalfNormal{},
		"positive Scale":     prior.HalfCauchy{Scale: -1},
		"ModifiedLogUniform": prior.LogUniform{Max: 1},
		"positive Knee":      prior.ModifiedLogUniform{Max: 1},
		"Min below":          prior.Angle{Min: 1},
		"Lambda of 0":        prior.Poisson{Lambda: -1},
		"whole N":            prior.Binomial{N: 2.5, P: 0.5},
		"not all zero":       prior.Categorical{Weights: []float64{0, 0}},
		"for each":           prior.Choice{Values: []float64{1, 2}, Weights: []float64{1}},
		"lower end first":    prior.Truncate(distuv.UnitNormal, 1, 0),
		"no mass in [2, 3]":  prior.Truncate(distuv.UnitUniform, 2, 3),
		"needs a function":   prior.FromQuantile(nil),
		"never tie":          first(prior.Ordered{Prior: prior.Poisson{Lambda: 3}}),
		"1 values in Mu":     first(prior.MultiNormal{Mu: []float64{0}}),
		"2 rows of 2":        first(prior.MultiNormal{Cov: [][]float64{{1, 0}, {1}}}),
		"symmetric":          first(prior.MultiNormal{Cov: [][]float64{{1, 0}, {0.5, 1}}}),
		"positive definite":  first(prior.MultiNormal{Cov: [][]float64{{1, 2}, {2, 1}}}),
	} {
		err := p.(interface{ Validate() error }).Validate()
		if !strings.Contains(fmt.Sprint(err), want) || !math.IsNaN(p.Quantile(0.5)) || !math.IsNaN(p.LogProb(1)) {
			t.Errorf("%T has the error %v and the median %v, want %q and NaN", p, err, p.Quantile(0.5), want)
		}
	}
}
