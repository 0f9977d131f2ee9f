package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/datasets"
	"modehop/mcmc/mixture/internal/vector"
)

// plainEnergy is the textbook log-sum-exp, with each component's constant
// worked out once.
func plainEnergy(y []float64, s *State) float64 {
	var constants, terms [32]float64
	for k, c := range s.Components {
		constants[k] = math.Log(c.Weight) - math.Log(2*math.Pi*c.Variance)/2
	}
	h := 0.0
	for _, v := range y {
		n := 0
		for k, c := range s.Components {
			if c.Weight > 0 {
				terms[n] = constants[k] - (v-c.Mean)*(v-c.Mean)/(2*c.Variance)
				n++
			}
		}
		h -= floats.LogSumExp(terms[:n])
	}
	return h
}

func onBothPaths(t *testing.T, test func(t *testing.T)) {
	t.Run("assembly", func(t *testing.T) {
		if !vector.Accelerated {
			t.Skip("no AVX2 and FMA here")
		}
		test(t)
	})
	t.Run("portable", func(t *testing.T) {
		defer func(was bool) { vector.Accelerated = was }(vector.Accelerated)
		vector.Accelerated = false
		test(t)
	})
}

func galaxyPosterior(tb testing.TB, minK, maxK int) *Posterior {
	tb.Helper()
	p, err := New(datasets.Galaxies(), BehrensPrior(), minK, maxK)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func requirePlainEnergy(t *testing.T, o *observations, s *State) {
	t.Helper()
	if got, want := o.energy(s), plainEnergy(o.y, s); got != want && !(math.Abs(got/want-1) < 1e-10) {
		t.Fatalf("energy of %v is %v, want %v", s.Components, got, want)
	}
}

func TestEnergyMatchesLogSumExp(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		p := galaxyPosterior(t, 1, 10)
		var s State
		for _, n := range []int{1, 2, 3, 4, 5, 82, 2503} {
			for _, unit := range []float64{1, 1e-100, 1e100} {
				y := make([]float64, n)
				for i := range y {
					y[i] = unit * (20 + 5*r.NormFloat64())
				}
				o := newObservations(y)
				for range 4000 / (n + 20) {
					p.draw(r, &s)
					for k := range s.Components {
						s.Components[k].Mean *= unit
						s.Components[k].Variance *= unit * unit
					}
					requirePlainEnergy(t, o, &s)
				}
			}
		}
	})
}

func TestEnergyWhereDensitiesUnderflow(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		o := newObservations(datasets.Galaxies())
		for _, components := range [][]Component{
			{{0.5, 1e3, 1}, {0.5, -1e3, 1}},         // every density underflows
			{{0.5, 1e3, 1}, {0.5, 1e3 + 1e-3, 1}},   // and both components matter
			{{0.3, 9.172, 1e-12}, {0.7, 21, 1e-4}},  // all but a few
			{{1, 9.172, 1e-250}, {1e-30, 20, 25}},   // a spike's floor outweighs the true density
			{{1e-300, 20, 1e100}, {1, 1e4, 1}},      // a scale underflows
			{{1, 20, 1e299}},                        // flat
			{{0.5, 1e200, 1e-10}, {0.5, 20, 1e-10}}, // one exponent overflows
			{{1, 1e200, 1e-10}},                     // zero even in log space
		} {
			requirePlainEnergy(t, o, &State{Components: components})
		}
		// The mean slides away, taking each density through the floor in turn.
		s := &State{Components: []Component{{0.5, 0, 1}, {0.5, 0, 1.01}}}
		for mean := 30.0; mean < 80; mean += 0.05 {
			s.Components[0].Mean, s.Components[1].Mean = mean, mean
			requirePlainEnergy(t, o, s)
		}
	})
}

func TestWhatIsNoMixtureHasInfiniteEnergy(t *testing.T) {
	o := newObservations(datasets.Galaxies())
	for _, c := range []Component{{}, {1, 0, 0}, {1, 0, -1}, {-1, 0, 1}, {1, math.NaN(), 1}, {1, 0, math.Inf(1)}, {math.NaN(), 0, 1}} {
		if h := o.energy(&State{Components: []Component{c}}); !math.IsInf(h, 1) {
			t.Errorf("energy of %v is %v", c, h)
		}
	}
}

// Whatever is done to a state, its cache must give the bits that a fresh state does.
func TestCacheIsNeverStale(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	p := galaxyPosterior(t, 1, 5)
	data := []*observations{p.data, p.data, p.data, newObservations([]float64{1, 2, 30})}
	s, other := new(State), new(State)
	p.draw(r, s)
	p.draw(r, other)
	for range 5000 {
		switch k := r.IntN(5); r.IntN(5) {
		case 0:
			s.Components[k] = p.prior.drawComponent(r, r.Float64(), 1)
		case 1:
			s.Components[k].Weight = 0
		case 2:
			s.Components[k].Variance *= 2
		case 3:
			s.copyFrom(other)
		case 4:
			s, other = other, s
		}
		o := data[r.IntN(len(data))]
		want := o.energy(&State{Components: slices.Clone(s.Components)})
		limit := want + []float64{-100, -1e-6, 0, 100}[r.IntN(4)]
		if got, ok := o.energyAtMost(s, limit); ok != (want <= limit) || ok && got != want {
			t.Fatalf("%v under limit %v: got %v, %v; want %v", s.Components, limit, got, ok, want)
		}
	}
}
