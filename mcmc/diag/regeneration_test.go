package diag_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/mcmc/diag"
)

func ExampleRegenerate() {
	draws := []float64{1, 1, 1, 5, 2, 2}
	r, err := diag.Regenerate(draws, []int{3, 0, 1, 2})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f ± %.2f\n%s\n", r.Mean, r.StdErr, r.Warning())
	// Output:
	// 2.00 ± 0.71
	// too few tours (3, worth 2 of equal length): error bars are likely to be too short; run at least 117
}

// A tour is one +1, or with chance 1/10 nine −1s, so the long-run mean is zero
// although most tours average +1.
func TestRegenerateCoversWhenLengthDependsOnValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const runs, tours = 2000, 1000
	covered := 0.0
	for range runs {
		var x []float64
		lengths := make([]int, tours)
		for i := range lengths {
			value, n := 1.0, 1
			if rng.IntN(10) == 0 {
				value, n = -1, 9
			}
			lengths[i] = n
			for range n {
				x = append(x, value)
			}
		}
		r, err := diag.Regenerate(x, lengths)
		if err != nil || r.Warning() != "" {
			t.Fatalf("error %v, warning %q", err, r.Warning())
		}
		if math.Abs(r.Mean) < 1.96*r.StdErr {
			covered++
		}
	}
	if got, se := covered/runs, math.Sqrt(0.95*0.05/runs); math.Abs(got-0.95) > 4*se {
		t.Errorf("coverage %.3f, want 0.95 ± %.3f", got, se)
	}
}

func TestRegenerateOneTourHasNoErrorBar(t *testing.T) {
	r, err := diag.Regenerate([]float64{1, 3}, []int{0, 2})
	if err != nil || r.Mean != 2 || !math.IsInf(r.StdErr, 1) || r.Warning() == "" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestRegenerateRejectsBadInput(t *testing.T) {
	for _, c := range []struct {
		x       []float64
		lengths []int
		want    string
	}{
		{nil, nil, "no draws"},
		{[]float64{1, 2}, []int{1}, "add up to 1"},
		{[]float64{1, 2}, []int{-1, 2, 1}, "length -1"},
		{[]float64{1, math.NaN()}, []int{1, 1}, "finite"},
	} {
		if _, err := diag.Regenerate(c.x, c.lengths); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Regenerate(%v, %v): error %v, want %q", c.x, c.lengths, err, c.want)
		}
	}
}
