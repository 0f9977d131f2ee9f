package mixture

import (
	"math"
	"math/rand/v2"
	"testing"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// roundedSweep has so few data, and so bounded a likelihood, that the prior
// makes a good rejection sampler. No setting is 0 or 1, which could hide a term.
func roundedSweep(t *testing.T, prior Prior, minK, maxK int) *sweep {
	t.Helper()
	y := []float64{-1.5, 2.5}
	p, err := New(y, prior, minK, maxK)
	if err != nil {
		t.Fatal(err)
	}
	if p.data, _, err = observe(y, 2); err != nil {
		t.Fatal(err)
	}
	return newSweep(p, y)
}

// pooledDraws serves the same exact draws of a roundedSweep's p_β to each check.
func pooledDraws(w *sweep, beta float64) func(*rand.Rand, **State) {
	leastEnergy := 2 * math.Log(2*w.data.cells.width) // half the mass in each cell
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	pool := make([]*State, 20000)
	if testing.Short() {
		pool = pool[:2000]
	}
	s := new(State)
	for i := 0; i < len(pool); {
		if w.draw(r, s); r.ExpFloat64() > beta*(w.data.energy(s)-leastEnergy) {
			allocated(&pool[i]).copyFrom(s)
			i++
		}
	}
	next := 0
	return func(_ *rand.Rand, s **State) {
		allocated(s).copyFrom(pool[next%len(pool)])
		next++
	}
}

// invariance returns a check of any one of the sweep's moves.
func invariance(w *sweep, beta float64) func(mcmc.KernelFunc[*State]) error {
	exact, common := pooledDraws(w, beta), summaries(w.Posterior)
	statistics := func(s *State) []float64 {
		out := common(s)
		out[0] = w.data.energy(s)
		return append(out, math.Log(s.VarianceScale), s.Density(0))
	}
	return func(move mcmc.KernelFunc[*State]) error {
		only := *w
		only.moves = move
		return stattest.Invariant(w.Model(&only), beta, exact, statistics)
	}
}

var testPriors = []Prior{
	{Concentration: 1.7, MeanCentre: 0.5, MeanVariance: 4, VarianceShape: 3, VarianceScale: 2},
	{Concentration: 0.8, MeanCentre: 0.5, MeanVariance: 4, VarianceShape: 2, ScaleShape: 1.5, ScaleRate: 0.4},
}

func TestSweepIsInvariant(t *testing.T) {
	for _, prior := range testPriors {
		w := roundedSweep(t, prior, 1, 4)
		check := invariance(w, 0.6)
		crowded := *w
		crowded.n = 400
		moves := map[string]mcmc.KernelFunc[*State]{"split and combine": w.splitOrCombine, "reshape": crowded.reshapePair}
		if prior.hierarchical() {
			moves["Gibbs"], moves["rescale"] = w.redrawScale, w.rescaleVariances
			moves["rescale all"], moves["rescale one"] = w.rescaleAllAboutValues, w.rescaleOneAboutValue
		}
		moves["adjust"], moves["relocate"], moves["birth and death"] = w.adjustComponents, w.relocate, w.birthOrDeath
		for name, move := range moves {
			if err := check(move); err != nil {
				t.Errorf("%s under %+v: %v", name, prior, err)
			}
		}
		if w.splitTerms[2] += 0.7; !testing.Short() && check(w.splitOrCombine) == nil {
			t.Error("a split with the wrong ratio passed")
		}
	}
}

func TestStepsSizedForErrorsAreInvariant(t *testing.T) {
	w := roundedSweep(t, testPriors[1], 1, 3)
	check, noisy := invariance(w, 0.6), *w
	noisy.n, noisy.errorVariances = 40, []float64{0.1, 2}
	for name, move := range map[string]mcmc.KernelFunc[*State]{"adjust": noisy.adjustComponents, "rescale": noisy.rescaleVariances} {
		if err := check(move); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSweepGivesBackThePrior(t *testing.T) {
	y := datasets.Galaxies()
	result := fit(t, y, Spec{MaxK: 5}, mcmc.Options{Scheme: mcmc.Plain{Prior: true}, Iterations: 10_000})
	for k := 1; k <= 5; k++ {
		near(t, "P(K)", result.ProbabilityOfK(k), 0.2)
	}
}

func TestSweepDoesNotAllocate(t *testing.T) {
	for _, y := range [][]float64{datasets.Galaxies(), {1, 1, 2, 3, 3, 9}} {
		p, err := New(y, RichardsonGreenPrior(y), 1, 6)
		if err != nil {
			t.Fatal(err)
		}
		if p.data, _, err = observe(y, 0); err != nil {
			t.Fatal(err)
		}
		kernel := mcmc.Repeat[*State](500, newSweep(p, y))
		c, err := mcmc.NewChain(p.Model(kernel), 1)
		if err != nil {
			t.Fatal(err)
		}
		c.Beta = 0.05
		if n := testing.AllocsPerRun(3, func() { kernel.Step(c) }); n != 0 {
			t.Errorf("%v allocations", n)
		}
	}
}
