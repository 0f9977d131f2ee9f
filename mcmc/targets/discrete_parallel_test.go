package targets_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"modehop/mcmc/targets"
)

func TestParallelMatrixKeepsEveryLevel(t *testing.T) {
	target, ladder := targets.Discrete{Energies: []float64{0, 3, 5, 1}}, []float64{1, 0.4, 0}
	joint := mat.NewDense(1, 1, []float64{1})
	for _, beta := range ladder {
		var product mat.Dense
		product.Kronecker(joint, mat.NewDense(1, 4, target.Probabilities(beta)))
		joint = &product
	}
	for level := range 2 {
		accepted, rejected, err := target.ParallelMatrix(ladder, level)
		if err != nil {
			t.Fatal(err)
		}
		var swapped, whole, after mat.Dense
		swapped.Mul(joint, accepted)
		if got, want := mat.Sum(&swapped), target.SwapRate(ladder[level], ladder[level+1]); math.Abs(got-want) > 1e-12 {
			t.Errorf("level %d swaps at the rate %v, want %v", level, got, want)
		}
		whole.Add(accepted, rejected)
		if after.Mul(joint, &whole); !mat.EqualApprox(&after, joint, 1e-12) {
			t.Errorf("a swap of level %d changes the joint distribution", level)
		}
		for i := range 64 {
			if sum := floats.Sum(whole.RawRowView(i)); math.Abs(sum-1) > 1e-12 {
				t.Fatalf("row %d sums to %v", i, sum)
			}
		}
	}
	if _, _, err := target.ParallelMatrix(ladder, 2); err == nil {
		t.Error("the hottest level was swapped with nothing")
	}
	if _, _, err := targets.DiscretePeaks(40).ParallelMatrix(ladder, 0); err == nil {
		t.Error("half a million states were accepted")
	}
}
