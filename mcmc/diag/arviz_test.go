package diag_test

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os/exec"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/diag"
)

func arvizCases() map[string][][]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	chains := func(count, n int, phi float64, f func(chain int, v float64) float64) [][]float64 {
		all := make([][]float64, count)
		for j := range all {
			all[j] = autoregressive(rng, n, phi)
			for i, v := range all[j] {
				all[j][i] = f(j, v)
			}
		}
		return all
	}
	same := func(_ int, v float64) float64 { return v }
	return map[string][][]float64{
		"independent":  chains(4, 1000, 0, same),
		"correlated":   chains(4, 1000, 0.9, same),
		"slow":         chains(2, 6000, 0.998, same),
		"antithetic":   chains(3, 500, -0.8, same),
		"one chain":    chains(1, 2000, 0.7, same),
		"odd length":   chains(3, 333, 0.5, same),
		"short":        chains(2, 9, 0.3, same),
		"shortest":     chains(3, 4, 0, same),
		"heavy tails":  chains(4, 800, 0.6, func(_ int, v float64) float64 { return math.Tan(math.Pi / 2 * math.Erf(v/math.Sqrt2)) }),
		"integers":     chains(4, 700, 0.8, func(_ int, v float64) float64 { return math.Round(2 * v) }),
		"indicator":    chains(2, 900, 0.8, func(_ int, v float64) float64 { return math.Floor(math.Erfc(v - 0.5)) }),
		"other mode":   chains(4, 600, 0.5, func(j int, v float64) float64 { return v + 5*float64(j/3) }),
		"other spread": chains(4, 600, 0.5, func(j int, v float64) float64 { return v * float64(1+j) }),
	}
}

func TestAgreesWithArviZ(t *testing.T) {
	python := stattest.PythonWithArviZ(t)
	cases := arvizCases()
	input, err := json.Marshal(cases)
	if err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), python, "testdata/arviz_reference.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	var reference map[string]map[string]float64
	if err := json.Unmarshal(output, &reference); err != nil {
		t.Fatal(err)
	}
	for name, chains := range cases {
		t.Run(name, func(t *testing.T) {
			for statistic, got := range diagnose(t, chains) {
				want, ok := reference[name][statistic]
				if !ok || !(math.Abs(got-want) <= 1e-8*math.Abs(want)) {
					t.Errorf("%s = %.12g, ArviZ gives %.12g", statistic, got, want)
				}
			}
		})
	}
}

func diagnose(t *testing.T, chains [][]float64) map[string]float64 {
	must := func(v float64, err error) float64 {
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	var pooled []float64
	for _, x := range chains {
		pooled = append(pooled, x...)
	}
	d := map[string]float64{
		"rhat":   must(diag.RHat(chains...)),
		"bulk":   must(diag.BulkESS(chains...)),
		"tail":   must(diag.TailESS(chains...)),
		"mean":   must(diag.MeanESS(chains...)),
		"mcse":   must(diag.MCSE(chains...)),
		"mcse10": must(diag.QuantileMCSE(0.1, chains...)),
		"mcse50": must(diag.QuantileMCSE(0.5, chains...)),
		"rho3":   diag.Autocorrelation(chains[0], 3)[3],
	}
	d["hdiLo"], d["hdiHi"] = diag.HDI(pooled, 0.9)
	d["lower"], d["upper"] = diag.Interval(pooled, 0.95)
	return d
}
