package ladder_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/ladder"
)

// normalEnergies is the energy of a chain on a standard normal in dim dimensions
// heated to beta, which keeps its state with probability stay.
func normalEnergies(seed uint64, n, dim int, beta, stay float64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	h := make([]float64, n)
	for i := range h {
		if i > 0 && rng.Float64() < stay {
			h[i] = h[i-1]
			continue
		}
		for range dim {
			z := rng.NormFloat64()
			h[i] += z * z / (2 * beta)
		}
	}
	return h
}

func reweight(t *testing.T, energies []float64, sampled float64, betas ...float64) ladder.Anchors {
	t.Helper()
	anchors, err := ladder.Reweight(energies, sampled, betas)
	if err != nil {
		t.Fatal(err)
	}
	return anchors
}

func TestReweightHasHonestErrorsOnAStickyChain(t *testing.T) {
	const runs = 150
	var z, variance []float64
	for seed := range uint64(runs) {
		anchors := reweight(t, normalEnergies(seed, 10_000, 2, 0.25, 0.8), 0.25, 1)
		z = append(z, (anchors[0].Mean-1)/anchors[0].StdErr)
		variance = append(variance, anchors[0].Variance)
		if w := anchors.Warning(); w != "" {
			t.Errorf("seed %d: false alarm: %s", seed, w)
		}
	}
	// With 30 batches z is close to Student's t on 29 degrees, of deviation 1.04.
	if mean, sd := stat.MeanStdDev(z, nil); math.Abs(mean) > 4/math.Sqrt(runs) || math.Abs(sd-1.04) > 4/math.Sqrt(2*runs) {
		t.Errorf("standardised errors have mean %v and deviation %v", mean, sd)
	}
	if mean, sd := stat.MeanStdDev(variance, nil); math.Abs(mean-1) > 4*sd/math.Sqrt(runs) {
		t.Errorf("variance %v, want 1", mean)
	}
}

func TestWarningAboutUnevenWeights(t *testing.T) {
	for seed := range uint64(10) {
		for name, anchors := range map[string]ladder.Anchors{
			"30 dimensions": reweight(t, normalEnergies(seed, 20_000, 30, 0.25, 0), 0.25, 1, 0.25),
			"far too hot":   reweight(t, normalEnergies(seed, 20_000, 1, 1e-9, 0), 1e-9, 1, 1e-9),
		} {
			if w := anchors.Warning(); !strings.Contains(w, "too uneven to trust at 1 of 2") {
				t.Errorf("%s, seed %d: warning %q for %+v", name, seed, w, anchors)
			}
		}
	}
	if w := (ladder.Anchors{{Beta: 1, ESS: 9}}).Warning(); !strings.Contains(w, "worth 9") || strings.Contains(w, "tail") {
		t.Errorf("few draws with a light tail draw the warning %q", w)
	}
	if w := (ladder.Anchors{{Beta: 1, Mean: 2, Variance: 3}}).Warning(); w != "" {
		t.Errorf("an exact anchor draws the warning %q", w)
	}
}

func TestTailRecoversAKnownShape(t *testing.T) {
	// An exponential energy reweighted k hotter has Pareto weights of shape k.
	const n = 100_000
	h := normalEnergies(1, n, 2, 1, 0)
	for _, k := range []float64{0.3, 0.9} {
		stdErr := (1 + k) / math.Sqrt(3*math.Sqrt(n))
		if a := reweight(t, h, 1, 1-k)[0]; math.Abs(a.Tail-k) > 4*stdErr {
			t.Errorf("tail shape %v, want %v", a.Tail, k)
		}
	}
}

func TestReweightAtTheExtremes(t *testing.T) {
	h := normalEnergies(1, 1000, 2, 0.5, 0)
	plain := reweight(t, h, 0.5, 1)[0]
	moved := []float64{math.Inf(1)}
	for _, e := range h {
		moved = append(moved, e-1e6)
	}
	if a := reweight(t, moved, 0.5, 1)[0]; math.Abs(a.Mean+1e6-plain.Mean) > 1e-8 || math.Abs(a.Variance-plain.Variance) > 1e-8 {
		t.Errorf("a shift of the energy and an impossible draw changed %+v to %+v", plain, a)
	}
	if a := reweight(t, slices.Repeat([]float64{3}, 500), 0, 1)[0]; a != (ladder.Anchor{Beta: 1, Mean: 3, ESS: 500}) {
		t.Errorf("constant energy: %+v", a)
	}
	fail := func(_ ladder.Anchors, err error) error { return err }
	for want, err := range map[string]error{
		"too few":           fail(ladder.Reweight(h[:5], 0.5, []float64{1})),
		"energy 0 is NaN":   fail(ladder.Reweight([]float64{math.NaN()}, 0.5, []float64{1})),
		"sampled at β = -1": fail(ladder.Reweight(h, -1, []float64{1})),
		"anchor 1":          fail(ladder.Reweight(h, 0.5, []float64{1, math.NaN()})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
