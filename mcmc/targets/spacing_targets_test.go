package targets_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func TestTwoEnds(t *testing.T) {
	toy := targets.TwoEnds()
	if p := toy.Probabilities(1); len(p) != 101 || math.Abs(p[0]-0.25) > 1e-12 || math.Abs(p[99]-0.125) > 1e-12 {
		t.Errorf("the probabilities are %v", p)
	}
	// Two sites: a swap is refused only when it would put the higher energy on the colder level.
	if got, want := (targets.Discrete{Energies: []float64{0, math.Log(3)}}).SwapRate(1, 0), 1-0.75*0.5*2/3; math.Abs(got-want) > 1e-12 {
		t.Errorf("the swap rate is %v, want %v", got, want)
	}
	model := mcmc.Model[int]{Energy: func(x int) float64 { return toy.Energies[x] }, Kernel: toy.Neighbours()}
	for _, beta := range []float64{1, 0.1} {
		sites := distuv.NewCategorical(toy.Probabilities(beta), rand.NewPCG(stattest.Seed(), 0))
		exact := func(_ *rand.Rand, x *int) { *x = int(sites.Rand()) }
		statistics := func(x int) []float64 { return []float64{float64(x), toy.Energies[x], float64(min(x, 100-x, 1))} }
		if err := stattest.Invariant(model, beta, exact, statistics); err != nil {
			t.Errorf("β=%v: %v", beta, err)
		}
	}
}

func stretchedDraw(sds []float64, beta float64) func(*rand.Rand, *[]float64) {
	return func(r *rand.Rand, x *[]float64) {
		*x = (*x)[:0]
		for _, sd := range sds {
			*x = append(*x, sd*r.NormFloat64()/math.Sqrt(beta))
		}
	}
}

func TestStretchedGaussianIsInvariant(t *testing.T) {
	for _, sds := range [][]float64{{2}, {1, 2, 3}, {1, 2, 3, 4, 5, 6, 7, 800}} {
		model := targets.StretchedGaussian{SDs: sds}.Model()
		statistics := func(x []float64) []float64 {
			last := x[len(x)-1]
			return []float64{model.Energy(x), x[0], x[0] * x[0], last * last, x[0] * last}
		}
		if err := stattest.Invariant(model, 0.4, stretchedDraw(sds, 0.4), statistics); err != nil {
			t.Errorf("%v: %v", sds, err)
		}
	}
	if got, want := (targets.StretchedGaussian{SDs: []float64{1, 3}}).LogZ(0.5), math.Log(12*math.Pi); math.Abs(got-want) > 1e-12 {
		t.Errorf("log Z is %v, want %v", got, want)
	}
}

// Invariance is not enough: the short cut claims to be the same chain.
func TestStretchedGaussianStepsAsARandomWalkDoes(t *testing.T) {
	sds, from := []float64{1, 2, 3, 40}, []float64{2, -1, 0.5, 70}
	fast := targets.StretchedGaussian{SDs: sds}.Model()
	plain := fast
	fast.Kernel = targets.StretchedGaussian{SDs: sds}.Walk(5)
	plain.Kernel = mcmc.Repeat(5, mcmc.RandomWalk{Size: 2.38 / 2, Widen: true, Scales: sds})
	rows := make([][]float64, 40_000)
	for i := range rows {
		rows[i] = make([]float64, 3*len(sds))
	}
	for k, model := range []mcmc.Model[[]float64]{fast, plain} {
		chain, err := mcmc.NewChain(model, 2*stattest.Seed()+uint64(k))
		if err != nil {
			t.Fatal(err)
		}
		sign := float64(1 - 2*k)
		for _, row := range rows {
			copy(chain.State, from)
			chain.Beta = 0.5
			if chain.Refresh(); chain.Move() != nil || math.Abs(chain.Energy-model.Energy(chain.State)) > 1e-9 {
				t.Fatalf("the step to %v left the energy %v", chain.State, chain.Energy)
			}
			for i, x := range chain.State {
				step := x - from[i]
				row[3*i] += sign * step
				row[3*i+1] += sign * step * step
				row[3*i+2] += sign * step * (chain.State[0] - from[0])
			}
		}
	}
	if err := stattest.Zero(rows); err != nil {
		t.Error(err)
	}
}

func TestMixtureProductOfOneComponentIsGaussian(t *testing.T) {
	for dim, accuracy := range map[int]float64{1: 2e-3, 5: 1e-5, 200: 1e-5} {
		target, d, beta := targets.MixtureProduct{Dim: dim, Means: []float64{7}, SD: 3}, float64(dim), 0.3
		logScale := math.Log(3 * math.Sqrt(2*math.Pi))
		got := []float64{target.LogZ(beta), target.MeanEnergy(beta), target.EnergyVariance(beta)}
		for i, want := range []float64{d * ((1-beta)*logScale - math.Log(beta)/2), d * (logScale + 0.5/beta), d / 2 / beta / beta} {
			if !scalar.EqualWithinRel(got[i], want, 1e-10) {
				t.Errorf("dimension %d: answer %d is %v, want %v", dim, i, got[i], want)
			}
		}
		for _, gap := range []float64{0.01, 0.1, 0.6} {
			if got, want := target.SwapRate(1, 1-gap), (ladder.BetaLaw{Shape: d / 2}).AtGap(gap).Acceptance; !(math.Abs(got-want) < accuracy) {
				t.Errorf("dimension %d, gap %v: the swap rate is %v, want %v", dim, gap, got, want)
			}
		}
	}
}

func TestMixtureProductMatchesARun(t *testing.T) {
	target := targets.MixtureProduct{Dim: 5, Means: []float64{-1, 0, 2}, SD: 0.4}
	if logZ := target.LogZ(1); math.Abs(logZ) > 1e-10 {
		t.Errorf("the density integrates to exp(%v)", logZ)
	}
	var rates, energies []float64
	for i := range uint64(20) {
		run, err := mcmc.Sample(t.Context(), target.Model(), mcmc.Options{
			Seed: 20*stattest.Seed() + i, Scheme: mcmc.ParallelTempering{Ladder: []float64{0.5, 0.15}}, BurnIn: 500, Iterations: 5000})
		if err != nil {
			t.Fatal(err)
		}
		rates, energies = append(rates, run.Acceptance.Value()), append(energies, run.Levels[1].Energy.Value)
	}
	if err := errors.Join(
		stattest.Near("the swap rate", stattest.Mean(rates), target.SwapRate(0.5, 0.15)),
		stattest.Near("the mean energy", stattest.Mean(energies), target.MeanEnergy(0.15)),
	); err != nil {
		t.Error(err)
	}
}

func TestMixtureProductEnergyAddsUpInHighDimension(t *testing.T) {
	const dim = 5000
	energy := func(dim int) float64 {
		return targets.MixtureProduct{Dim: dim, Means: []float64{-1, 1, 2}, SD: 2}.Model().Energy(make([]float64, dim))
	}
	if got, want := energy(dim), dim*energy(1); !scalar.EqualWithinRel(got, want, 1e-12) {
		t.Errorf("the energy is %v, want %v", got, want)
	}
}

func TestBadSettingsOfSpacingTargetsAreReported(t *testing.T) {
	noFlips := targets.Ising{Size: 3}.Model()
	noFlips.Kernel = targets.Ising{Size: 3}.Flips(0)
	noSteps := targets.StretchedGaussian{SDs: []float64{1}}.Model()
	noSteps.Kernel = targets.StretchedGaussian{SDs: []float64{1}}.Walk(0)
	for want, target := range map[string]mcmc.Target{
		"0 steps":                     noSteps,
		"Ising.Size is 1":             targets.Ising{Size: 1}.Model(),
		"Ising.Coupling is -1":        targets.Ising{Coupling: -1}.Model(),
		"0 flips":                     noFlips,
		"MixtureProduct.Dim is -1":    targets.MixtureProduct{Dim: -1}.Model(),
		"MixtureProduct.SD is NaN":    targets.MixtureProduct{SD: math.NaN()}.Model(),
		"make every mean finite":      targets.MixtureProduct{Means: []float64{math.Inf(1)}}.Model(),
		"StretchedGaussian has no SD": targets.StretchedGaussian{}.Model(),
		"SDs[1] is 0":                 targets.StretchedGaussian{SDs: []float64{1, 0}}.Model(),
	} {
		if _, err := mcmc.Sample(t.Context(), target, mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	for i, answer := range []float64{
		targets.Ising{Size: -3}.LogZ(1), targets.Ising{Coupling: -1}.MeanEnergy(1), targets.StretchedGaussian{}.LogZ(1),
		targets.MixtureProduct{}.LogZ(0), targets.MixtureProduct{}.SwapRate(1, -1), targets.Discrete{}.SwapRate(1, 0),
	} {
		if !math.IsNaN(answer) {
			t.Errorf("answer %d is %v, want NaN", i, answer)
		}
	}
}
