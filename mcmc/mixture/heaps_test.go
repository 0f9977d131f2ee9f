package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// randomSample draws from one to four groups, whose standard deviations are from 1 to 5.
func randomSample(r *rand.Rand, n int) []float64 {
	s := &State{Components: make([]Component, 1+r.IntN(4))}
	for k := range s.Components {
		s.Components[k] = Component{0.3 + r.Float64(), 20 + 40*r.Float64(), math.Pow(1+4*r.Float64(), 2)}
	}
	s.normalise()
	return simulate(r, s, n, 0)
}

func roundTo(y, step float64) float64 { return step * math.Round(y/step) }

func TestPlainRoundingRaisesNoAlarm(t *testing.T) {
	const samples = 600
	r, alarms := rand.New(rand.NewPCG(stattest.Seed(), 0)), 0
	for i := range samples {
		y, step := randomSample(r, 20<<r.IntN(8)), []float64{1e-12, 0.001, 0.01, 0.1, 0.25, 1}[i%6]
		for j := range y {
			y[j] = roundTo(y[j], step)
		}
		if d := prepared(t, Measurements{Values: y}, Spec{}); d.inferred {
			t.Log(len(y), step, d.notes, d.concerns)
			alarms++
		}
	}
	if alarms > 3 { // a handful of tests at falseAlarm each expect 0.3
		t.Errorf("%d false alarms in %d samples", alarms, samples)
	}
}

func TestNarrowGroupsAtRoundNumbersAreNotRounding(t *testing.T) {
	for _, variance := range []float64{0.2, 1, 3} {
		y := typical(2000, []Component{{0.25, 10, variance}, {0.25, 20, variance}, {0.25, 30, variance}, {0.25, 40, variance}})
		for i := range y {
			y[i] = math.Round(y[i])
		}
		if d := prepared(t, Measurements{Values: y}, Spec{}); d.inferred {
			t.Error(variance, d.notes, d.concerns)
		}
	}
}

func TestHeapsAreNamedForWhatTheyLookLike(t *testing.T) {
	const samples = 40
	r := rand.New(rand.NewPCG(stattest.Seed(), 1))
	for want, spoil := range map[string]func(i int, y, low, high float64) float64{
		"at exactly 0 (30% of the data). They are left out": func(i int, y, _, _ float64) float64 { return y * float64(min(1, i%10/3)) },
		"at exactly -999 (5% of the data)":                  func(i int, y, _, _ float64) float64 { return []float64{-999, y}[min(1, i%20)] },
		"detection limit: each":                             func(_ int, y, low, _ float64) float64 { return max(y, low) },
		"top of the instrument's range":                     func(_ int, y, _, high float64) float64 { return min(y, high) },
	} {
		missed := 0
		for i := range samples {
			y := randomSample(r, 300)
			for j := range y {
				y[j] = roundTo(y[j]+20, []float64{1e-9, 0.1}[i%2])
			}
			sorted := slices.Sorted(slices.Values(y))
			for j := range y {
				y[j] = spoil(j, y[j], sorted[60], sorted[240])
			}
			concerns := prepared(t, Measurements{Values: y}, Spec{}).concerns
			if len(concerns) != 1 {
				t.Fatalf("%s: got %q", want, concerns)
			}
			if !strings.Contains(concerns[0], want) {
				missed++
			}
		}
		if missed > samples/5 { // a limit that falls between two groups has no values close to it
			t.Errorf("%s: missed in %d of %d samples", want, missed, samples)
		}
	}
}

func TestHeapsLeaveTheGroupsAsTheyAre(t *testing.T) {
	y := typical(200, []Component{{1, 10, 4}})
	censored := slices.Clone(y)
	for i := range y {
		censored[i] = max(y[i], 9)
	}
	for _, data := range [][]float64{censored, append(make([]float64, 86), y...)} {
		result := fit(t, data, Spec{MaxK: 3}, mcmc.Options{Iterations: 500})
		groups, err := result.Groups(1)
		if err != nil || result.Verdict().Healthy || !strings.Contains(result.Verdict().Advice[0], "heap") ||
			math.Abs(groups[0].Mean.Median-10) > 0.1 || math.Abs(groups[0].SD.Median-2) > 0.1 {
			t.Fatal(result, err)
		}
		if p, err := result.Membership(1); err != nil || len(p) != len(data) || (p[0][0] == 0) != (data[0] == 0) || p[len(p)-1][0] < 0.999 {
			t.Error(p[0], err)
		}
	}
}

func TestStepsBehindExtraDigitsAreFound(t *testing.T) {
	eruptions, waiting := datasets.OldFaithful()
	centimetres := make([]float64, len(waiting))
	for i, inches := range waiting {
		centimetres[i] = roundTo(2.54*inches, []float64{0.1, 0.01}[i%2])
	}
	for step, y := range map[float64][]float64{1.0 / 60: eruptions, 2.54: centimetres, 1: append(waiting, 71.3, 54.25)} {
		if d := prepared(t, Measurements{Values: y}, Spec{}); math.Abs(d.cells.width/step-1) > 1e-3 || d.concerns != nil {
			t.Errorf("a step of %v was taken as %v: %v", step, d.cells.width, d.concerns)
		}
	}
}

func TestPreferredRoundNumbersAreIntervals(t *testing.T) {
	const n, share = 1000, 0.4
	r := rand.New(rand.NewPCG(stattest.Seed(), 2))
	for _, fine := range []float64{1e-12, 0.1, 1} {
		y := make([]float64, n)
		for i := range y {
			y[i] = roundTo(70+12*r.NormFloat64(), []float64{5, fine}[min(1, i%5/2)])
		}
		found := findRounding(tally(slices.Sorted(slices.Values(y))))
		if len(found.coarser) != 1 || found.coarser[0].step != 5 {
			t.Fatalf("beside steps of %v: %+v", fine, found)
		}
		near(t, "the share rounded to 5", mcmc.Estimate{Value: found.coarser[0].share, StdErr: 0.0125}, share)
		d := prepared(t, Measurements{Values: y}, Spec{})
		// Narrow components on the round numbers must gain nothing.
		smooth := &State{Components: []Component{{1, 70, 144}}}
		spiky := &State{Components: []Component{{0.9, 70, 144}, {0.05, 70, 1e-4}, {0.05, 65, 1e-4}}}
		if gain := d.seen.energy(smooth) - d.seen.energy(spiky); gain > 0 || d.concerns != nil || !strings.Contains(d.notes[0], "steps of 5") {
			t.Errorf("beside steps of %v, spikes gain %v: %v %v", fine, gain, d.notes, d.concerns)
		}
	}
}

func TestSignificantDigitsAreIntervals(t *testing.T) {
	dist, y := distuv.LogNormal{Mu: 1, Sigma: 1.5}, make([]float64, 2000)
	for i, exact := range quantilesOf(len(y), dist.Quantile) {
		y[i], _ = strconv.ParseFloat(strconv.FormatFloat(exact, 'g', 2, 64), 64)
	}
	d := prepared(t, Measurements{Values: y}, Spec{Log: true})
	if d.concerns != nil || !strings.Contains(d.notes[0], "2 significant digits") {
		t.Fatal(d.notes, d.concerns)
	}
	for value, ends := range map[float64][2]float64{0.5: {0.495, 0.505}, 10: {9.95, 10.5}, 12: {11.5, 12.5}} {
		want := math.Log((dist.CDF(ends[1]) - dist.CDF(ends[0])) / (ends[1] - ends[0]))
		if got := d.seen.logDensity(Component{1, 1, 2.25}, d.places[slices.Index(y, value)]); math.Abs(got-want) > 1e-6 {
			t.Errorf("at %v the log likelihood is %v, want %v", value, got, want)
		}
	}
}
