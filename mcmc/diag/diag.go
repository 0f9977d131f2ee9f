// Package diag measures how much a Markov chain's draws can be trusted:
// autocorrelation times, effective sample sizes, R-hat, Monte Carlo standard
// errors and intervals. It works on plain slices and never changes them.
//
// Functions that take several chains want them of equal length. Each chain is
// split in two, so one chain is enough. They follow Vehtari, Gelman, Simpson,
// Carpenter and Bürkner (2021), and agree with ArviZ.
//
// Draws that allow no answer give NaN, and an error that [errors.Is] matches
// with [ErrConstant], [ErrStuck], [ErrTooShort] or [ErrNotFinite].
package diag

import (
	"errors"
	"fmt"
	"math"
)

var (
	// ErrConstant means that every draw has the same value. That is harmless
	// for a quantity held fixed, and a frozen sampler for any other.
	ErrConstant = errors.New("diag: every draw is the same")

	// ErrStuck means that the draws differ, but a chain, or half of one, has
	// stopped moving.
	ErrStuck = errors.New("diag: a chain is stuck")

	// ErrTooShort means that more draws are needed.
	ErrTooShort = errors.New("diag: too few draws")

	// ErrNotFinite means that a draw is NaN or infinite.
	ErrNotFinite = errors.New("diag: a draw is not finite")
)

const (
	// minDraws gives each half of a chain a variance.
	minDraws = 4

	// A rare event may be absent from half a chain by chance, but not when
	// another half changes value this many times.
	livelyMoves = 50
)

// checkFinite reports the first draw that is NaN or infinite.
func checkFinite(x []float64) error {
	for i, v := range x {
		if v-v != 0 {
			return fmt.Errorf("%w: draw %d is %v", ErrNotFinite, i, v)
		}
	}
	return nil
}

// split checks the chains and returns their halves, which share their memory.
// A chain of odd length loses its middle draw.
func split(chains [][]float64) ([][]float64, error) {
	if len(chains) == 0 {
		return nil, fmt.Errorf("%w: there is no chain", ErrTooShort)
	}
	n := len(chains[0])
	for i, x := range chains {
		if len(x) != n {
			return nil, fmt.Errorf("diag: chain %d has %d draws and chain 0 has %d: cut them to one length", i, len(x), n)
		}
		if err := checkFinite(x); err != nil {
			return nil, fmt.Errorf("%w in chain %d", err, i)
		}
	}
	if n < minDraws {
		return nil, fmt.Errorf("%w: a chain needs at least %d and has %d", ErrTooShort, minDraws, n)
	}
	if constant(chains) {
		return nil, ErrConstant
	}
	for i, x := range chains {
		if moves(x) == 0 {
			return nil, fmt.Errorf("%w: chain %d never leaves %v", ErrStuck, i, x[0])
		}
	}
	parts := halves(chains)
	frozen, most := -1, 0
	for i, x := range parts {
		m := moves(x)
		if m == 0 {
			frozen = i
		}
		most = max(most, m)
	}
	if frozen >= 0 && (most == 0 || most >= livelyMoves) {
		return nil, fmt.Errorf("%w: half of chain %d never leaves %v", ErrStuck, frozen/2, parts[frozen][0])
	}
	return parts, nil
}

func halves(chains [][]float64) [][]float64 {
	parts := make([][]float64, 0, 2*len(chains))
	for _, x := range chains {
		half := len(x) / 2
		parts = append(parts, x[:half], x[len(x)-half:])
	}
	return parts
}

// moves counts the changes of value in x, up to livelyMoves.
func moves(x []float64) int {
	count := 0
	for i := 1; i < len(x) && count < livelyMoves; i++ {
		if x[i] != x[i-1] {
			count++
		}
	}
	return count
}

func constant(chains [][]float64) bool {
	for _, x := range chains {
		for _, v := range x {
			if v != chains[0][0] {
				return false
			}
		}
	}
	return true
}

// unit returns a power of two near the largest magnitude among the draws.
// Dividing by it is exact, and keeps squares from overflowing or vanishing.
func unit(chains ...[]float64) float64 {
	largest := 0.0
	for _, x := range chains {
		for _, v := range x {
			if a := math.Abs(v); a > largest {
				largest = a
			}
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}

// centre returns x/scale about its mean, and that mean.
func centre(x []float64, scale float64) (deviations []float64, mean float64) {
	deviations = make([]float64, len(x))
	inverse := 1 / scale
	origin := x[0] * inverse // Summing offsets keeps the digits of draws far from zero.
	for i, v := range x {
		deviations[i] = v*inverse - origin
		mean += deviations[i]
	}
	mean /= float64(len(x))
	for i := range deviations {
		deviations[i] -= mean
	}
	return deviations, origin + mean
}
