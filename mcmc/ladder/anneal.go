package ladder

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Annealing holds the settings of [Anneal]. The defaults are those of Behrens
// (2008, section 6.3).
type Annealing struct {
	// Seed selects the random start and the proposals.
	Seed uint64
	// Sweeps is the number of times each level is updated. Default 100,000.
	Sweeps int
	// Step is the standard deviation of a proposed change in β. Default 0.001.
	Step float64
	// Start and End are the first and last annealing temperatures, in the units
	// of the sum of squares, joined by the logarithmic schedule of Stander and
	// Silverman (1994). That schedule is near End almost from the outset, so the
	// defaults, 2 and 1e-306, amount to a descent from a random start.
	Start, End float64
	// Unordered lets levels pass each other during the search. By default each
	// stays between its neighbours.
	Unordered bool
}

// Anneal searches for the ladder of n levels from 1 down to hottest with the
// least [SumOfSquares], by simulated annealing (Behrens 2008, section 5.4.2),
// and returns the best that it saw. It is not confined to a grid, but it can
// stop in a local minimum; [Optimal] cannot, and is faster.
//
// If ctx is cancelled it returns the best ladder so far with the context's error.
func Anneal(ctx context.Context, g Curve, n int, hottest float64, settings Annealing) ([]float64, error) {
	s := settings
	s.Sweeps, s.Step = cmp.Or(s.Sweeps, 100_000), cmp.Or(s.Step, 1e-3)
	s.Start, s.End = cmp.Or(s.Start, 2), cmp.Or(s.End, 1e-306)
	switch {
	case n < 2 || !(hottest >= 0 && hottest < 1):
		return nil, fmt.Errorf("ladder: cannot anneal %d levels down to β = %v; ask for at least 2, and a hottest β in [0, 1)", n, hottest)
	case s.Sweeps < 0 || s.Step < 0 || !finite(s.Step):
		return nil, fmt.Errorf("ladder: Annealing.Sweeps is %d and Step is %v; both must be positive, or 0 for the default", s.Sweeps, s.Step)
	case !(s.End > 0 && s.End <= s.Start && finite(s.Start)):
		return nil, fmt.Errorf("ladder: annealing from temperature %v to %v; it needs Start ≥ End > 0", s.Start, s.End)
	}
	if _, err := tabulate(g, Linear(101, hottest)); err != nil {
		return nil, err
	}

	w := newWalk(g, n, hottest, s)
	best, least := slices.Clone(w.beta), math.Inf(1)
	for k := 0; k < s.Sweeps && ctx.Err() == nil; k++ {
		w.sweep(s.temperature(k))
		if sum := w.sumOfSquares(); sum < least {
			least = sum
			copy(best, w.beta)
		}
	}
	// Ordering never raises the sum of squares (section 5.3.2).
	slices.Sort(best)
	slices.Reverse(best)
	return best, ctx.Err()
}

// temperature is the logarithmic schedule: 1/T is linear in log(k+2).
func (s Annealing) temperature(k int) float64 {
	t := math.Log(float64(k+2)/2) / math.Log(float64(s.Sweeps+2)/2)
	return 1 / ((1-t)/s.Start + t/s.End)
}

// walk is the state of the search: the levels, and the curve at each.
type walk struct {
	Annealing
	g            Curve
	rng          *rand.Rand
	beta, energy []float64
}

func newWalk(g Curve, n int, hottest float64, s Annealing) *walk {
	w := &walk{Annealing: s, g: g, rng: rand.New(rand.NewPCG(s.Seed, 0)), beta: Linear(n, hottest), energy: make([]float64, n)}
	inner := w.beta[1 : n-1]
	for i := range inner {
		inner[i] = hottest + (1-hottest)*w.rng.Float64()
	}
	if !s.Unordered {
		slices.Sort(inner)
		slices.Reverse(inner)
	}
	for i, beta := range w.beta {
		w.energy[i] = g(beta)
	}
	return w
}

// sweep gives each inner level one Metropolis update at temperature t.
func (w *walk) sweep(t float64) {
	b, e := w.beta, w.energy
	for i := 1; i < len(b)-1; i++ {
		lo, hi := b[i+1], b[i-1]
		if w.Unordered {
			lo, hi = b[len(b)-1], 1
		}
		beta := fold(b[i]+w.Step*w.rng.NormFloat64(), lo, hi)
		if !(beta > lo && beta < hi) {
			continue
		}
		energy := w.g(beta)
		before := (b[i-1]-b[i])*(e[i]-e[i-1]) + (b[i]-b[i+1])*(e[i+1]-e[i])
		after := (b[i-1]-beta)*(energy-e[i-1]) + (beta-b[i+1])*(e[i+1]-energy)
		if after-before < t*w.rng.ExpFloat64() {
			b[i], e[i] = beta, energy
		}
	}
}

func (w *walk) sumOfSquares() float64 {
	sum := 0.0
	for i := 1; i < len(w.beta); i++ {
		sum += (w.beta[i-1] - w.beta[i]) * (w.energy[i] - w.energy[i-1])
	}
	return sum
}

// fold reflects x into [lo, hi] as often as it takes, which keeps a symmetric
// proposal symmetric however narrow the interval.
func fold(x, lo, hi float64) float64 {
	if x >= lo && x <= hi {
		return x
	}
	return lo + math.Abs(math.Remainder(x-lo, 2*(hi-lo)))
}
