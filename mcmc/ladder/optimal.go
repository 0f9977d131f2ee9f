package ladder

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Optimal returns the ladder of n levels, chosen from grid, with the least
// [SumOfSquares]. The grid is itself a ladder, and the result keeps both of its
// ends: Linear(10001, hottest) is the grid of Behrens (2008), and
// Geometric(10001, hottest) is better when hottest is tiny.
//
// It is the dynamic programme of the thesis's section 5.4.3, and exact. For m
// grid points it calls g m times and takes O(nm log m) time rather than O(nm²).
func Optimal(g Curve, n int, grid []float64) ([]float64, error) {
	if err := Check(grid); err != nil {
		return nil, fmt.Errorf("%w (in the grid of candidate levels)", err)
	}
	m := len(grid)
	if n < 2 || n > m {
		return nil, fmt.Errorf("ladder: cannot choose %d levels from a grid of %d; ask for at least 2, and no more than the grid holds", n, m)
	}
	energy, err := tabulate(g, grid)
	if err != nil {
		return nil, err
	}
	p := programme{beta: grid, energy: energy, cost: make([]float64, m), next: make([]float64, m)}
	for k := range m {
		p.cost[k] = p.square(0, k)
	}
	// colder[i][k] is where level i−1 is best placed when level i is at grid[k].
	colder := make([][]int32, n)
	for i := 2; i < n; i++ {
		colder[i] = make([]int32, m)
		last := m - n + i // leaves room for the hotter levels
		p.stage(colder[i], i, last, i-1, last-1)
		p.cost, p.next = p.next, p.cost
	}
	levels := make([]float64, n)
	k := m - 1
	for i := n - 1; i > 1; i-- {
		levels[i], k = grid[k], int(colder[i][k])
	}
	levels[0], levels[1] = 1, grid[k]
	return levels, nil
}

// tabulate evaluates g on a ladder, and checks that it is a mean energy.
func tabulate(g Curve, levels []float64) ([]float64, error) {
	if g == nil {
		return nil, errors.New("ladder: the curve is nil; make one with ladder.Interpolate")
	}
	energy := make([]float64, len(levels))
	for k, beta := range levels {
		if energy[k] = g(beta); !finite(energy[k]) {
			return nil, fmt.Errorf("ladder: the curve is %v at β = %v; it must be finite from 1 down to the hottest level, so add an anchor there or stop short of it", energy[k], beta)
		}
	}
	rounding := 1e-10 * max(slices.Max(energy), -slices.Min(energy))
	highest := energy[0]
	for k, e := range energy {
		if e < highest-rounding {
			return nil, fmt.Errorf("ladder: the curve rises with β near %v, which a mean energy cannot; check its sign, or smooth noisy estimates with ladder.Interpolate", levels[k])
		}
		highest = max(highest, e)
	}
	return energy, nil
}

// programme holds two stages of the recursion: cost[j] is the least sum of
// squares of a ladder that ends at grid point j, and next the same with one
// level more.
type programme struct{ beta, energy, cost, next []float64 }

func (p *programme) square(j, k int) float64 {
	return (p.beta[j] - p.beta[k]) * (p.energy[k] - p.energy[j])
}

// stage fills next[lo..hi], given that the best colder neighbours lie in
// from..to. A square is the product of two lengths that both grow with the gap,
// so squares obey the quadrangle inequality and the best neighbour of k never
// moves back as k advances. Solving the middle therefore halves the search.
func (p *programme) stage(colder []int32, lo, hi, from, to int) {
	if lo > hi {
		return
	}
	k := (lo + hi) / 2
	best, least := from, math.Inf(1)
	for j := from; j <= min(to, k-1); j++ {
		if c := p.cost[j] + p.square(j, k); c < least {
			best, least = j, c
		}
	}
	p.next[k], colder[k] = least, int32(best)
	p.stage(colder, lo, k-1, from, best)
	p.stage(colder, k+1, hi, best, to)
}
