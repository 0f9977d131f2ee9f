package joint

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/internal/dist"
)

var faults = Faults{
	Check: func(err error) {
		if err != nil {
			panic(err)
		}
	},
	Explain: func(cause any, where string) error { return fmt.Errorf("%v%s", cause, where) },
	Guard: func(f func()) (err error) {
		defer func() {
			if r := recover(); r != nil {
				err = errors.New(fmt.Sprint(r))
			}
		}()
		f()
		return nil
	},
}

type point float64

func (p point) LogProb(float64) float64  { return 0 }
func (p point) Quantile(float64) float64 { return float64(p) }

type given = func(x []float64) dist.Dist

// of takes a prior or a given for each parameter, and returns the prior that a sampler would move.
func of(priors ...any) *Prior {
	var params []Param
	for i, prior := range priors {
		f, conditional := prior.(given)
		params = append(params, Param{Name: string(rune('a' + i)), Conditional: conditional, At: func(x []float64) (dist.Dist, bool) {
			d, _ := prior.(dist.Dist)
			if conditional {
				d = f(x)
			}
			_, fixed := d.(point)
			return d, fixed
		}})
	}
	own := New(params, faults)
	if latent := own.Reparametrised(); latent != nil {
		return latent
	}
	return own
}

var vague = distuv.Gamma{Alpha: 0.001, Beta: 0.001}

func spread(x []float64) dist.Dist { return distuv.Normal{Mu: 3, Sigma: x[0]} }

func uniform(r *rand.Rand) float64 { return 1 - r.Float64() }

func TestOnlyAwkwardPriorsGetALatentCoordinate(t *testing.T) {
	cauchy := distuv.StudentsT{Sigma: 5, Nu: 1}
	for i, c := range []struct {
		prior *Prior
		want  []kind
	}{
		{of(distuv.Beta{Alpha: 0.5, Beta: 0.5}, distuv.Bernoulli{P: 0.999}, cauchy, point(2)), []kind{real, integer, real, derived}},
		{of(dist.Truncate(cauchy, 0, math.Inf(1)), spread), []kind{real, real}},
		{of(distuv.LogNormal{Sigma: 2}, spread, func(x []float64) dist.Dist { return point(math.Round(x[1])) }), []kind{real, real, derived}},
		{of(distuv.Uniform{Min: 2458123, Max: 2458123.001}), []kind{real}},
		{of(distuv.Uniform{Min: 0.1, Max: 0.3}, func(x []float64) dist.Dist {
			share := dist.NewShare(0.2, 0.2)
			share.Whole = x[0]
			return share
		}, func(x []float64) dist.Dist { return point(x[0] - x[1]) }), []kind{real, logScale, derived}},
		{of(vague, spread), []kind{logScale, centred}},
		{of(distuv.Weibull{K: 0.005, Lambda: 1}, distuv.Pareto{Xm: 1, Alpha: 0.001}, distuv.F{D1: 0.01, D2: 0.01}), []kind{score, score, logScale}},
	} {
		var got []kind
		for _, param := range c.prior.params {
			got = append(got, param.kind)
		}
		if !slices.Equal(got, c.want) || !c.prior.Normalised {
			t.Errorf("case %d: the kinds are %v, want %v; normalised: %v", i, got, c.want, c.prior.Normalised)
		}
	}
}

// If Draw has the density LogProb, the mean of any other density's ratio to it is 1.
func TestLatentDensityIsNormalisedAndIsThatOfDraw(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, d := range []dist.Dist{
		vague, distuv.InverseGamma{Alpha: 0.01, Beta: 7}, distuv.Chi{K: 0.05}, distuv.ChiSquared{K: 0.05}, distuv.F{D1: 3, D2: 0.1},
		distuv.Beta{Alpha: 0.01, Beta: 0.3}, distuv.Gamma{Alpha: 1e-200, Beta: 1}, distuv.Beta{Alpha: 1e30, Beta: 2},
		distuv.Beta{Alpha: 1e20, Beta: 1e15}, distuv.LogNormal{Sigma: 500},
	} {
		p, x := of(d), make([]float64, 2)
		draws := make([]float64, 4000)
		for k := range draws {
			p.Draw(r, uniform, x)
			draws[k] = x[1]
		}
		slices.Sort(draws)
		from, to, mass := draws[1000], draws[3000], 0.0
		for k := range 1000 {
			x[1] = from + (to-from)*(float64(k)+0.5)/1000
			p.Complete(x)
			mass += math.Exp(p.LogProb(x)) * (to - from) / 1000
		}
		if !(math.Abs(mass-0.5) < 5*math.Sqrt(0.25/4000)) {
			t.Errorf("%s has mass %v between the quartiles of its draws", dist.Describe(d), mass)
		}
	}
}

func TestStateOfInvertsTheScales(t *testing.T) {
	slab := func(x []float64) dist.Dist {
		if x[2] == 0 {
			return point(0)
		}
		return distuv.Laplace{Scale: 1}
	}
	p := of(vague, spread, distuv.Bernoulli{P: 0.5}, slab, distuv.Beta{Alpha: 0.01, Beta: 0.01})
	for _, values := range [][]float64{{2, 1, 1, -0.3, 0.25}, {1e-40, 3, 0, 0, 1e-200}, {1e9, -4e9, 1, 700, 0.999}} {
		x, err := p.StateOf(values)
		if err != nil {
			t.Fatal(err)
		}
		p.Complete(x)
		if !slices.EqualFunc(x[:5], values, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }) {
			t.Errorf("%v came back as %v", values, x[:5])
		}
	}
	if _, err := p.StateOf([]float64{2, 1, 0, 0.5, 0.5}); err == nil || !strings.Contains(err.Error(), "d=0.5") {
		t.Errorf("a value off the spike gives the error %v", err)
	}
}

func TestGradientFollowsTheChainRule(t *testing.T) {
	p := of(distuv.Gamma{Alpha: 0.05, Beta: 1}, distuv.Normal{Mu: 1, Sigma: 2},
		func(x []float64) dist.Dist { return point(x[0] * x[1]) },
		func(x []float64) dist.Dist { return distuv.Laplace{Mu: math.Tanh(x[2]), Scale: 1} },
		dist.FromQuantile(math.Sqrt))
	likelihood := func(x []float64) float64 { return x[0] + x[1]*x[3] + math.Sin(x[2]) + x[4]*x[4] }
	gradient := p.Gradient(func(x, grad []float64) { copy(grad, []float64{1, x[3], math.Cos(x[2]), x[1], 2 * x[4]}) })
	x, err := p.StateOf([]float64{0.7, -0.4, 0, 1.3, 0.6})
	if err != nil {
		t.Fatal(err)
	}
	const beta = 0.5
	got := make([]float64, p.Size)
	gradient(x, beta, got)
	for _, i := range p.Free {
		at := func(step float64) float64 {
			y := slices.Clone(x)
			y[i] += step
			p.Complete(y)
			return p.LogProb(y) + beta*likelihood(y)
		}
		if want := (at(1e-5) - at(-1e-5)) / 2e-5; !(math.Abs(got[i]-want) < 1e-6) {
			t.Errorf("the slope along coordinate %d is %v, want %v", i, got[i], want)
		}
	}
}
