package targets_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"modehop/mcmc/targets"
)

func ExampleDiscrete_TransitionMatrix() {
	peaks := targets.DiscretePeaks(40)
	ladder, err := peaks.Ladder(3)
	if err != nil {
		panic(err)
	}
	matrix, err := peaks.TransitionMatrix(ladder)
	if err != nil {
		panic(err)
	}
	e2, err := matrix.SecondEigenvalue()
	if err != nil {
		panic(err)
	}
	fmt.Printf("ladder %.3f, τ = %.1f\n", ladder, 1/(1-e2))
	// Output: ladder [1.000 0.066 0.000], τ = 14.6
}

func TestTransitionMatrixAgainstDenseAlgebra(t *testing.T) {
	for _, ladder := range [][]float64{{1}, {0}, {1, 0}, {1, 0.3, 0.1}, {1, 0.3, 0.05, 0}} {
		matrix, err := targets.DiscretePeaks(9).TransitionMatrix(ladder)
		if err != nil {
			t.Fatal(err)
		}
		dense := mat.DenseCopyOf(matrix)
		n, _ := dense.Dims()
		for i := range n {
			if row := dense.RawRowView(i); math.Abs(floats.Sum(row)-1) > 1e-12 || floats.Min(row) < 0 {
				t.Errorf("ladder %v: row %d is not a distribution: %v", ladder, i, row)
			}
		}
		var next mat.VecDense
		stationary := mat.NewVecDense(n, matrix.Stationary())
		next.MulVec(matrix.T(), stationary)
		if !mat.EqualApprox(&next, stationary, 1e-13) {
			t.Errorf("ladder %v: the stationary distribution is not invariant", ladder)
		}

		var eigen mat.Eigen
		if !eigen.Factorize(dense, mat.EigenNone) {
			t.Fatal("no dense decomposition")
		}
		var moduli []float64
		for _, value := range eigen.Values(nil) {
			moduli = append(moduli, cmplx.Abs(value))
		}
		slices.Sort(moduli)
		if got, err := matrix.SecondEigenvalue(); err != nil || math.Abs(got-moduli[n-2]) > 1e-7 {
			t.Errorf("ladder %v: |e₂| = %v, %v; want %v", ladder, got, err, moduli[n-2])
		}
	}
}

func TestDiscreteLadderHasEqualOverlaps(t *testing.T) {
	peaks := targets.DiscretePeaks(100)
	ladder, err := peaks.Ladder(5)
	if err != nil || ladder[0] != 1 || ladder[4] != 0 {
		t.Fatalf("got %v, %v", ladder, err)
	}
	for i := 1; i < 4; i++ {
		if a, b := peaks.Overlap(ladder[0], ladder[1]), peaks.Overlap(ladder[i], ladder[i+1]); math.Abs(a-b) > 1e-3 {
			t.Errorf("gap %d overlaps by %v, gap 0 by %v", i, b, a)
		}
	}
}

func TestDiscreteRejectsBadInput(t *testing.T) {
	peaks := targets.DiscretePeaks(5)
	for _, ladder := range [][]float64{nil, {0, 1}, {1, 1}, {1, -1}, {math.NaN()}} {
		if _, err := peaks.TransitionMatrix(ladder); err == nil {
			t.Errorf("ladder %v was accepted", ladder)
		}
	}
	for _, d := range []targets.Discrete{targets.DiscretePeaks(-1), {Energies: []float64{0, math.Inf(1)}}} {
		if _, err := d.Ladder(3); err == nil {
			t.Errorf("energies %v were accepted", d.Energies)
		}
	}
	if _, err := peaks.Ladder(1); err == nil {
		t.Error("a ladder of one level from 1 to 0 was accepted")
	}
}
