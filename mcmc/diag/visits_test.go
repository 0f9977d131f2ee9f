package diag_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/mcmc/diag"
)

// The worked example of Behrens (2008, section 4.4.4).
func ExampleVisits() {
	byMode, all := diag.Visits([]int{1, 1, 1, 2, 1, 2, 2, 3, 2, 3})
	for mode := 1; mode <= 3; mode++ {
		fmt.Printf("mode %d: %d visits of %.2f draws\n", mode, byMode[mode].Count, byMode[mode].Mean)
	}
	fmt.Println("longest:", all.Longest)
	// Output:
	// mode 1: 2 visits of 2.00 draws
	// mode 2: 3 visits of 1.33 draws
	// mode 3: 2 visits of 1.00 draws
	// longest: 3
}

func TestVisitsOfATwoStateChainAreGeometric(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	leave := map[bool]float64{false: 0.1, true: 0.5}
	modes := make([]bool, 100_000)
	for i := 1; i < len(modes); i++ {
		modes[i] = modes[i-1] != (rng.Float64() < leave[modes[i-1]])
	}
	byMode, _ := diag.Visits(modes)
	for mode, p := range leave {
		v := byMode[mode]
		stdErr := math.Sqrt((1-p)/float64(v.Count)) / p
		// A geometric sample's deviation has a relative error near √(2/n).
		if math.Abs(v.Mean-1/p) > 4*stdErr || math.Abs(v.StdErr/stdErr-1) > 4*math.Sqrt(2/float64(v.Count)) {
			t.Errorf("got %+v, want a mean of %v ± %v", v, 1/p, stdErr)
		}
	}
}

func TestVisitsOfAStuckOrEmptyChain(t *testing.T) {
	if _, all := diag.Visits([]string{"a", "a"}); all != (diag.VisitLengths{Count: 1, Longest: 2, Mean: 2, StdErr: math.Inf(1)}) {
		t.Errorf("stuck: %+v", all)
	}
	if byMode, all := diag.Visits[int](nil); len(byMode) != 0 || all.Count != 0 || !math.IsNaN(all.Mean) {
		t.Errorf("empty: %v, %+v", byMode, all)
	}
}
