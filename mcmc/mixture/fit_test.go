package mixture

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func fit(t *testing.T, y []float64, spec Spec, options mcmc.Options) *Result {
	t.Helper()
	options.Seed = stattest.Seed()
	result, err := Fit(t.Context(), y, spec, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got mcmc.Estimate, want float64) {
	t.Helper()
	if err := stattest.Near(what, got, want); err != nil {
		t.Error(err)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("a long run")
	}
}

// typical returns about n values at evenly spaced quantiles of each component,
// which have none of a random sample's quirks.
func typical(n int, components []Component) (y []float64) {
	for k, c := range components {
		size := math.Round(float64(n) * c.Weight)
		for i := range int(size) {
			offset := 0.5 + 0.01*float64(k) // avoids ties between components
			y = append(y, c.Mean+math.Sqrt(c.Variance)*distuv.UnitNormal.Quantile((float64(i)+offset)/size))
		}
	}
	return y
}

func TestFitGivesRichardsonAndGreensPosterior(t *testing.T) {
	skipIfShort(t)
	result := fit(t, datasets.Galaxies(), Spec{}, mcmc.Options{MinESS: 400})
	for i, published := range []float64{0.061, 0.128, 0.182, 0.199, 0.160, 0.109, 0.071, 0.040} {
		near(t, fmt.Sprintf("P(K=%d)", i+3), result.ProbabilityOfK(i+3), published)
	}
	if v := result.Verdict(); !v.Healthy {
		t.Error(v, result.Notes)
	}
}

func TestFitGivesTheGalaxiesEvidence(t *testing.T) {
	skipIfShort(t)
	for i, want := range []float64{-248.791686, -235.592, -226.135, -225.641} {
		result := fit(t, datasets.Galaxies(), Spec{K: i + 1, Prior: BehrensPrior()}, mcmc.Options{Iterations: 5000})
		z := result.LogEvidence()
		if i > 0 {
			z.StdErr = math.Hypot(z.StdErr, 0.002) // the reference is a Monte Carlo estimate too
		}
		near(t, fmt.Sprintf("the ladder's log Z for K=%d", i+1), result.Run.LogEvidence(), want)
		near(t, fmt.Sprintf("log Z for K=%d", i+1), z, want)
		if i+1 == 3 {
			near(t, "the first label's share of the lowest mean", result.Run.Probability(func(x []float64) bool {
				return x[0] == x[slices.Index(result.Run.Names(), "mu1")]
			}), 1.0/3)
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	y := []float64{1.2, 1.9, 2.4, 2.6, 3.3, 8.1, 8.8, 9.0, 9.9}
	options := mcmc.Options{Iterations: 1500}
	for _, y := range [][]float64{y, append(y, 2.4)} {
		plain := fit(t, y, Spec{MaxK: 3}, options)
		for _, scale := range []float64{1e-40, -1e12} {
			scaled := make([]float64, len(y))
			for i, v := range y {
				scaled[i] = scale * (v + 273.15)
			}
			other := fit(t, scaled, Spec{MaxK: 3}, options)
			near(t, "the change in P(K=2)", difference(other.ProbabilityOfK(2), plain.ProbabilityOfK(2)), 0)
			near(t, "the change in log Z", difference(other.LogEvidence(), plain.LogEvidence()), -float64(len(y))*math.Log(math.Abs(scale)))
		}
	}
}

func difference(a, b mcmc.Estimate) mcmc.Estimate {
	return mcmc.Estimate{Value: a.Value - b.Value, StdErr: math.Hypot(a.StdErr, b.StdErr)}
}

func TestCoarseRoundingDoesNotMakeGroups(t *testing.T) {
	y := typical(300, []Component{{1, 0.3, 1}})
	for i := range y {
		y[i] = math.Round(y[i])
	}
	result := fit(t, y, Spec{MaxK: 4}, mcmc.Options{Iterations: 1500})
	groups, err := result.Groups(1)
	if err != nil || result.MostProbableK() != 1 || len(result.concerns) > 0 || !strings.Contains(result.Notes[0], "steps of 1,") {
		t.Fatal(result, err)
	}
	// Taken as exact, the values would have a standard deviation of 1.04.
	if sd := groups[0].SD.Median; math.Abs(sd-1) > 0.02 {
		t.Errorf("the standard deviation is %v", sd)
	}
}

// Ties that are no heap, since they fall off like a very narrow group, are left to the sampler.
func TestCollapseOntoATieIsReported(t *testing.T) {
	y := typical(200, []Component{{0.5, 0, 0.17}, {0.5, 20, 25}})
	v := fit(t, y, Spec{K: 2, Resolution: 1}, mcmc.Options{Iterations: 1000}).Verdict()
	if v.Healthy || !strings.Contains(v.String(), "shrunk onto the 77 values at") {
		t.Error(v)
	}
}

func TestContradictoryEvidenceFailsTheVerdict(t *testing.T) {
	result := fit(t, []float64{1, 2, 7}, Spec{K: 1}, mcmc.Options{})
	z := result.LogEvidence()
	if result.reconcile(mcmc.Estimate{Value: z.Value + 0.3, StdErr: 0.1}, z); !result.Verdict().Healthy || result.LogEvidence() != z {
		t.Error(result)
	}
	result.reconcile(mcmc.Estimate{Value: z.Value + 0.5, StdErr: 0.1}, z)
	if v := result.Verdict(); v.Healthy || !strings.Contains(v.Advice[0], "contradict") || result.LogEvidence().StdErr < 0.24 {
		t.Error(result)
	}
}

func TestWildOutlierGetsItsOwnGroupAndANote(t *testing.T) {
	skipIfShort(t)
	result := fit(t, append(typical(40, []Component{{1, 5, 1}}), 1e6), Spec{MaxK: 4}, mcmc.Options{Iterations: 3000})
	groups, err := result.Groups(2)
	if err != nil || result.MostProbableK() != 2 || math.Abs(groups[0].Mean.Median-5) > 0.1 || math.Abs(groups[1].Mean.Median-1e6) > 1 ||
		!strings.Contains(result.String(), "outliers stretch the range") {
		t.Error(result, err)
	}
	if _, x, _, _, _ := result.DensityCurve(); slices.Max(x) > 10 {
		t.Errorf("the chart runs to %v", slices.Max(x))
	}
}

func TestThreePointsLeaveKOpen(t *testing.T) {
	result := fit(t, []float64{1, 2, 7}, Spec{MaxK: 6}, mcmc.Options{})
	for k := 1; k <= 6; k++ {
		if p := result.ProbabilityOfK(k).Value; p < 0.005 || p > 0.4 {
			t.Errorf("P(K=%d) is %v", k, p)
		}
	}
	if !result.Verdict().Healthy || !strings.Contains(result.String(), "depends on Spec.MaxK") {
		t.Error(result)
	}
}

// With one component and a fixed scale, the evidence is a one-dimensional integral.
func TestGroupingKeepsTheEvidenceOfTheValues(t *testing.T) {
	y := typical(5000, []Component{{0.7, 0, 1}, {0.3, 1, 2}})
	prior := Prior{Concentration: 1, MeanVariance: 9, VarianceShape: 2, VarianceScale: 3}
	n, mean, squares := float64(len(y)), 0.0, 0.0
	for _, v := range y {
		mean, squares = mean+v/n, squares+v*v
	}
	squares -= n * mean * mean
	const step = 1e-3
	want := math.Inf(-1)
	for v := 1.0; v < 2.5; v += step {
		want = logAdd(want, math.Log(step)+distuv.InverseGamma{Alpha: 2, Beta: 3}.LogProb(v)-(n-1)/2*math.Log(2*math.Pi*v)-
			math.Log(n)/2-squares/(2*v)+distuv.Normal{Sigma: math.Sqrt(9 + v/n)}.LogProb(mean))
	}
	result := fit(t, y, Spec{K: 1, Prior: prior}, mcmc.Options{Iterations: 2000})
	near(t, "log Z", result.LogEvidence(), want)
	if len(result.concerns) > 0 || !strings.Contains(result.Notes[0], "counted in") {
		t.Error(result)
	}
}

func TestFitResumesAndIgnoresWorkers(t *testing.T) {
	y, spec := []float64{1, 2, 2, 7, 8}, Spec{MaxK: 3}
	whole := fit(t, y, spec, mcmc.Options{Iterations: 400, Workers: 1})
	half := fit(t, y, spec, mcmc.Options{Iterations: 200, Workers: 2})
	if resumed := fit(t, y, spec, mcmc.Options{Iterations: 400, Resume: half.Run}); resumed.String() != whole.String() {
		t.Errorf("resumed:\n%v\nunbroken:\n%v", resumed, whole)
	}
}

// The files hold 200 iterations in format 1, under which a heap was fitted like any other values.
func TestFormat1FitsGoOn(t *testing.T) {
	plain := []float64{1.13, 2.5, 2.71, 3.3, 7.02, 8.4, 8.88}
	for name, y := range map[string][]float64{"plain": plain, "heap": append(make([]float64, 12), plain...)} {
		saved, err := mcmc.Load("testdata/format1-" + name + ".run")
		if err != nil {
			t.Fatal(err)
		}
		result, err := Fit(t.Context(), y, Spec{MaxK: 2},
			mcmc.Options{Seed: 1, Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.3, 0}}, BurnIn: 20, Iterations: 300, Resume: saved})
		if err != nil || result.Run.Len() != 300 || !slices.Equal(result.Run.Draws("mu1")[:200], saved.Draws("mu1")) {
			t.Fatal(name, result, err)
		}
		if warned := strings.Contains(result.String(), "resumed run did not allow for"); warned != (name == "heap") {
			t.Error(name, result)
		}
	}
}

func TestCancelledFitSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Fit(ctx, datasets.Galaxies(), Spec{}, mcmc.Options{})
	if !errors.Is(err, context.Canceled) || !strings.Contains(result.String(), "no draws") {
		t.Fatal(result, err)
	}
	if _, _, density, _, _ := result.DensityCurve(); !math.IsNaN(density[0]) {
		t.Errorf("a density of %v from no draws", density[0])
	}
}

func TestFitRefusesWhatItCannotFit(t *testing.T) {
	y := []float64{1, 2, 4, 5}
	for _, test := range []struct {
		want string
		y    []float64
		spec Spec
	}{
		{"no data", nil, Spec{}},
		{"y[1] is NaN", []float64{1, math.NaN()}, Spec{}},
		{"only value in the data is 3", []float64{3, 3, 3}, Spec{}},
		{"only value in the data is 3", []float64{3}, Spec{}},
		{"change the units", []float64{1, 2, math.MaxFloat64}, Spec{}},
		{"change the units", []float64{1e-200, 2e-200}, Spec{}},
		{"middle half", append(y, 9.99e37), Spec{}},
		{"Spec.K is -1", y, Spec{K: -1}},
		{"Spec.MaxK is 500", y, Spec{MaxK: 500}},
		{"both K and MaxK", y, Spec{K: 2, MaxK: 3}},
		{"Resolution is -1", y, Spec{Resolution: -1}},
		{"Resolution is 50", y, Spec{Resolution: 50}},
		{"DegreesOfFreedom is 31", y, Spec{DegreesOfFreedom: 31}},
		{"y[4] is 0, and Spec.Log", append(y, 0), Spec{Log: true}},
		{"only value in the data is 3", []float64{3, 3}, Spec{Log: true}},
		{"Prior.MeanVariance", y, Spec{Prior: Prior{Concentration: 1}}},
	} {
		if _, err := Fit(t.Context(), test.y, test.spec, mcmc.Options{}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}
