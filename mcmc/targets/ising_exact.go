package targets

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

// LogZ returns the exact logarithm of Σ exp(−β·h) over all 2^(Size²) lattices.
// It takes time in Size⁴: a few milliseconds for 50×50. The evidence of a run,
// whose π sums to 1, estimates LogZ(1) − LogZ(0).
//
// The row-to-row transfer matrix of the Ising model is a product of two-fermion
// operators (Schultz, Mattis and Lieb 1964), so the state that it acts on is
// described by Size² correlations instead of 2^Size amplitudes.
func (t Ising) LogZ(beta float64) float64 {
	t, err := t.withDefaults()
	if err != nil {
		return math.NaN()
	}
	n, k := t.Size, math.Abs(beta*t.Coupling) // Z is even in β on a bipartite lattice
	// Both kinds of bond are divided by e^k, so that no factor overflows.
	decay := math.Exp(-2 * k)
	logZ := float64(n)*math.Ln2 + k*float64(2*n*(n-1))

	// The 2n−1 layers alternate between the bonds within a row and those between
	// rows. They mirror about the middle one, so the two halves go on together.
	row := newFermions(n)
	for layer := range n {
		shift, a, b := 1, (1+decay)/2, (1-decay)/2
		if layer%2 == 1 {
			shift, a, b = 0, 1, decay
		}
		even, odd, cross := a*a+b*b, 2*a*b, a*a-b*b
		if layer == n-1 {
			even, odd, cross = a, b, 0
		}
		for q := range n - shift {
			logZ += math.Log(row.apply(q+shift, q, even, odd, cross))
		}
	}
	return logZ
}

// MeanEnergy returns the mean of h under p_β, by differentiating [Ising.LogZ].
// It is good to about eight digits.
func (t Ising) MeanEnergy(beta float64) float64 {
	return -fd.Derivative(t.LogZ, beta, &fd.Settings{Formula: fd.Central, Step: 2e-5 * t.CriticalBeta()})
}

// EnergyVariance returns the variance of h under p_β, by differentiating
// [Ising.LogZ] twice. It is good to about four digits up to β·Coupling = 1.
func (t Ising) EnergyVariance(beta float64) float64 {
	return fd.Derivative(t.LogZ, beta, &fd.Settings{Formula: fd.Central2nd, Step: 2e-4 * t.CriticalBeta()})
}

// CriticalBeta returns the β at which an infinite lattice orders (Onsager 1944).
func (t Ising) CriticalBeta() float64 {
	t, err := t.withDefaults()
	if err != nil {
		return math.NaN()
	}
	return math.Log1p(math.Sqrt2) / (2 * t.Coupling)
}

// fermions is a normalised free-fermion state: entry [p][q] is the expectation
// of O_pq = i·a_p·b_q, for the Majorana operators a and b of each site. O_qq
// flips spin q, and O_{q+1,q} is the product of spins q and q+1.
type fermions [][]float64

// newFermions returns a free boundary: the equal sum of every row of spins.
func newFermions(n int) fermions {
	state := make(fermions, n)
	for i := range state {
		state[i] = make([]float64, n)
		state[i][i] = 1
	}
	return state
}

// apply multiplies the state by a + b·O_pq, given even = a²+b², odd = 2ab and
// cross = a²−b², and returns the factor by which its squared norm grew. The new
// correlations follow from Wick's theorem.
func (g fermions) apply(p, q int, even, odd, cross float64) float64 {
	pivot := g[p][q]
	growth := even + odd*pivot
	for i, row := range g {
		if link := row[q]; i != p && link != 0 {
			floats.AddScaled(row, -odd*link/growth, g[p])
			row[q] = link * cross / growth
		}
	}
	floats.Scale(cross/growth, g[p])
	g[p][q] = (odd + even*pivot) / growth
	return growth
}
