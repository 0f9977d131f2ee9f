package diag_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/diag"
)

// autoregressive returns a stationary N(0,1) chain with τ = (1+phi)/(1−phi).
func autoregressive(rng *rand.Rand, n int, phi float64) []float64 {
	x := make([]float64, n)
	v := rng.NormFloat64()
	for i := range x {
		v = phi*v + math.Sqrt(1-phi*phi)*rng.NormFloat64()
		x[i] = v
	}
	return x
}

var statistics = map[string]func(...[]float64) (float64, error){
	"RHat": diag.RHat, "BulkESS": diag.BulkESS, "TailESS": diag.TailESS, "MeanESS": diag.MeanESS, "MCSE": diag.MCSE,
	"QuantileMCSE": func(chains ...[]float64) (float64, error) { return diag.QuantileMCSE(0.3, chains...) },
}

func TestTauOfAutoregression(t *testing.T) {
	const n = 400_000
	for _, phi := range []float64{0, 0.5, 0.9, 0.995} {
		got, err := diag.Tau(autoregressive(rand.New(rand.NewPCG(3, 4)), n, phi))
		want := (1 + phi) / (1 - phi)
		stdErr := want * math.Sqrt(2*(8*want+1)/n) // Sokal's formula, for a window of 4τ
		if err != nil || math.Abs(got-want) > 4*stdErr {
			t.Errorf("phi %v: τ = %v, %v; want %v ± %v", phi, got, err, want, stdErr)
		}
	}
}

func TestTauStdErrIsTheSpreadOfTau(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	// A rare event makes the products of draws far from normal.
	for _, threshold := range []float64{0, 1.5} {
		var taus, stdErrs []float64
		for range 300 {
			x := autoregressive(rng, 10_000, 0.8)
			sd := stat.StdDev(x, nil)
			for i := range x {
				x[i] = max(x[i]/sd, threshold)
			}
			tau, err := diag.Tau(x)
			if err != nil {
				t.Fatal(err)
			}
			taus, stdErrs = append(taus, tau), append(stdErrs, diag.TauStdErr(x, stat.Mean(x, nil)))
		}
		// The spread of 300 values is itself uncertain by about 6%.
		if ratio := stat.Mean(stdErrs, nil) / stat.StdDev(taus, nil); !(math.Abs(ratio-1) < 0.25) {
			t.Errorf("above %v: the standard error is %v times the spread", threshold, ratio)
		}
	}
	if stdErr := diag.TauStdErr(autoregressive(rng, 1000, 0), 10); !math.IsNaN(stdErr) {
		t.Errorf("a chain far from its mean has an error of %v, want NaN", stdErr)
	}
}

func TestTauAboutSeesAMissedMode(t *testing.T) {
	x := autoregressive(rand.New(rand.NewPCG(5, 6)), 5000, 0)
	if tau, err := diag.TauAbout(x, 0); err != nil || tau > 1.4 {
		t.Errorf("about the right mean: τ = %v, %v", tau, err)
	}
	if tau, err := diag.TauAbout(x, 10); !errors.Is(err, diag.ErrTooShort) || tau < 4000 {
		t.Errorf("about a distant mean: τ = %v, %v; want nearly the length, and ErrTooShort", tau, err)
	}
	flat := []float64{2, 2, 2, 2, 2}
	if _, err := diag.TauAbout(flat, 1); !errors.Is(err, diag.ErrStuck) {
		t.Errorf("frozen away from the mean: %v", err)
	}
	if _, err := diag.Tau(flat); !errors.Is(err, diag.ErrConstant) {
		t.Errorf("constant: %v", err)
	}
}

func TestDirectAndFourierAutocorrelationsAgree(t *testing.T) {
	x := autoregressive(rand.New(rand.NewPCG(7, 8)), 1024, 0.9)
	direct, all := diag.Autocorrelation(x, 100), diag.Autocorrelation(x, math.MaxInt)
	if len(direct) != 101 || len(all) != len(x) {
		t.Fatalf("lengths %d and %d", len(direct), len(all))
	}
	for lag := range direct {
		if math.Abs(direct[lag]-all[lag]) > 1e-12 {
			t.Fatalf("lag %d: %v and %v", lag, direct[lag], all[lag])
		}
	}
}

func TestDegenerateChainsGetTheirOwnError(t *testing.T) {
	moving := autoregressive(rand.New(rand.NewPCG(9, 10)), 200, 0)
	frozen := make([]float64, 200)
	for _, c := range []struct {
		name   string
		chains [][]float64
		want   error
	}{
		{"none", nil, diag.ErrTooShort},
		{"empty", [][]float64{{}}, diag.ErrTooShort},
		{"three draws", [][]float64{{1, 2, 3}}, diag.ErrTooShort},
		{"constant", [][]float64{frozen, frozen}, diag.ErrConstant},
		{"one frozen", [][]float64{moving, frozen}, diag.ErrStuck},
		{"freezes", [][]float64{slices.Concat(moving, frozen)}, diag.ErrStuck},
		{"one jump", [][]float64{{1, 1, 1, 2, 2, 2}}, diag.ErrStuck},
		{"NaN", [][]float64{{1, 2, math.NaN(), 3}}, diag.ErrNotFinite},
		{"infinite", [][]float64{{1, 2, math.Inf(-1), 3}}, diag.ErrNotFinite},
	} {
		for name, f := range statistics {
			if v, err := f(c.chains...); !math.IsNaN(v) || !errors.Is(err, c.want) {
				t.Errorf("%s of %s = %v, %v; want NaN, %v", name, c.name, v, err, c.want)
			}
		}
		if s, err := diag.Summarise(c.chains...); !math.IsNaN(s.RHat) || !errors.Is(err, c.want) {
			t.Errorf("summary of %s = %v, %v", c.name, s, err)
		}
	}
	if _, err := diag.RHat(moving, moving[1:]); err == nil {
		t.Error("chains of two lengths were accepted")
	}
	frozen[17] = 1
	if _, err := diag.MCSE(frozen); err != nil {
		t.Errorf("a rare event is not a stuck chain: %v", err)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	x := autoregressive(rand.New(rand.NewPCG(11, 12)), 1000, 0.7)
	for _, scale := range []float64{0x1p-900, 0x1p900} {
		scaled := slices.Clone(x)
		for i := range scaled {
			scaled[i] *= scale
		}
		for name, f := range statistics {
			want, _ := f(x)
			if name == "MCSE" || name == "QuantileMCSE" {
				want *= scale
			}
			if got, err := f(scaled); err != nil || !(math.Abs(got/want-1) < 1e-12) {
				t.Errorf("%s at scale %g = %v, %v; want %v", name, scale, got, err, want)
			}
		}
	}
}

func TestSummariseEqualsItsParts(t *testing.T) {
	for name, chains := range arvizCases() {
		s, err := diag.Summarise(chains...)
		d := diagnose(t, chains)
		got := []float64{s.RHat, s.BulkESS, s.TailESS, s.MCSE, s.Lower, s.Upper}
		for i, key := range []string{"rhat", "bulk", "tail", "mcse", "lower", "upper"} {
			if err != nil || !(math.Abs(got[i]-d[key]) <= 1e-12*math.Abs(d[key])) {
				t.Errorf("%s: %s = %v, %v; want %v", name, key, got[i], err, d[key])
			}
		}
	}
}

func TestMCSECoversTheTruth(t *testing.T) {
	const runs = 400
	rng := rand.New(rand.NewPCG(13, 14))
	covered := 0.0
	for range runs {
		x := autoregressive(rng, 2000, 0.8)
		if se, _ := diag.MCSE(x); math.Abs(stat.Mean(x, nil)) < 1.96*se {
			covered++
		}
	}
	if math.Abs(covered/runs-0.95) > 4*math.Sqrt(0.95*0.05/runs) {
		t.Errorf("the 95%% interval covered the mean in %v of %d runs", covered, runs)
	}
}

func TestQuantile(t *testing.T) {
	x := []float64{4, -1, 3, 0}
	for p, want := range map[float64]float64{0: -1, 0.5: 1.5, 0.75: 3.25, 1: 4} {
		if got := diag.Quantile(x, p); got != want {
			t.Errorf("Quantile(%v) = %v, want %v", p, got, want)
		}
	}
	for _, got := range []float64{diag.Quantile(nil, 0.5), diag.Quantile(x, 95), diag.Quantile([]float64{1, math.NaN()}, 0)} {
		if !math.IsNaN(got) {
			t.Errorf("got %v where there is no quantile", got)
		}
	}
	if x[0] != 4 {
		t.Error("the draws were reordered")
	}
}

func ExampleSummarise() {
	// Each draw keeps half of the last, so three are worth one independent draw.
	rng := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, 300_000)
	for i := 1; i < len(x); i++ {
		x[i] = x[i-1]/2 + rng.NormFloat64()
	}
	s, err := diag.Summarise(x)
	if err != nil {
		panic(err)
	}
	fmt.Printf("R-hat %.2f, %.0f draws for each effective one\n", s.RHat, float64(len(x))/s.BulkESS)
	// Output: R-hat 1.00, 3 draws for each effective one
}

func BenchmarkMillionDraws(b *testing.B) {
	for _, phi := range []float64{0.9, 0.999} {
		x := autoregressive(rand.New(rand.NewPCG(1, 1)), 1_000_000, phi)
		b.Run(fmt.Sprint("MCSE/", phi), func(b *testing.B) {
			for b.Loop() {
				_, _ = diag.MCSE(x)
			}
		})
		b.Run(fmt.Sprint("Summarise/", phi), func(b *testing.B) {
			for b.Loop() {
				_, _ = diag.Summarise(x)
			}
		})
	}
}
