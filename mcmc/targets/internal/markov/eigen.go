// Package markov finds how fast a finite Markov chain forgets its start.
package markov

import (
	"errors"
	"fmt"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxBasis   = 600 // Arnoldi vectors
	checkEvery = 20
	tolerance  = 1e-6 // of the residual, relative to the spectral gap
	minGap     = 1e-12
)

// SecondEigenvalue returns the largest modulus among a chain's eigenvalues,
// the stationary distribution's 1 aside. step sets dst to the row vector src
// times the transition matrix.
//
// It runs Arnoldi's iteration on vectors that sum to zero, which excludes the
// stationary one. The matrix is never formed: gonum's dense solver would need
// hours for the 16,000 states of the largest chain in the course.
func SecondEigenvalue(stationary []float64, step func(dst, src []float64)) (float64, error) {
	n := len(stationary)
	rng := rand.New(rand.NewPCG(1, 1))
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	centre := func(v []float64) { floats.AddScaled(v, -floats.Sum(v), stationary) }
	centre(v)
	floats.Scale(1/floats.Norm(v, 2), v)

	limit := min(n-1, maxBasis)
	if limit < 1 {
		return 0, nil
	}
	basis := [][]float64{v}
	hessenberg := mat.NewDense(limit+1, limit, nil)
	for m := 1; m <= limit; m++ {
		w := make([]float64, n)
		step(w, basis[m-1])
		for range 2 { // a second pass removes the first's rounding errors
			centre(w)
			for i, b := range basis {
				overlap := floats.Dot(b, w)
				floats.AddScaled(w, -overlap, b)
				hessenberg.Set(i, m-1, hessenberg.At(i, m-1)+overlap)
			}
		}
		norm := floats.Norm(w, 2)
		complete := norm < 1e-13 || m == n-1
		if complete || m%checkEvery == 0 {
			modulus, residual, err := largestRitzValue(hessenberg.Slice(0, m, 0, m))
			if err != nil {
				return 0, err
			}
			if complete || norm*residual < max(tolerance*(1-modulus), 1e-15) {
				if 1-modulus < minGap {
					return 0, errors.New("the second eigenvalue is 1 to within rounding error: the chain almost never crosses between its modes")
				}
				return modulus, nil
			}
		}
		hessenberg.Set(m, m-1, norm)
		floats.Scale(1/norm, w)
		basis = append(basis, w)
	}
	return 0, fmt.Errorf("the second eigenvalue did not converge in %d iterations: use fewer states or longer moves", limit)
}

// largestRitzValue returns the largest modulus of h's eigenvalues, and the
// modulus of the last element of that eigenvalue's unit eigenvector.
func largestRitzValue(h mat.Matrix) (modulus, last float64, err error) {
	var eigen mat.Eigen
	if !eigen.Factorize(h, mat.EigenRight) {
		return 0, 0, errors.New("the eigenvalue decomposition failed")
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	m, _ := h.Dims()
	for i, value := range eigen.Values(nil) {
		if a := cmplx.Abs(value); a >= modulus {
			modulus, last = a, cmplx.Abs(vectors.At(m-1, i))
		}
	}
	return modulus, last, nil
}
