package targets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"modehop/mcmc"
)

// Ising is a square lattice of spins ±1 with free boundaries, as in section 3.4
// of Atchadé, Roberts and Rosenthal (2011). π is uniform, and the energy h is
// −Coupling times the sum of xᵢ·xⱼ over neighbouring pairs: minus their ℰ.
//
// Its exact answers are NaN if a setting is out of range.
type Ising struct {
	// Size is the length of a side, from 2 to 4096. Default: 50.
	Size int
	// Coupling is J, and must be positive. Default: 0.45, which puts β = 1 just
	// on the ordered side of [Ising.CriticalBeta].
	Coupling float64
}

// A Lattice is a state of an [Ising] model.
type Lattice struct {
	Size int
	// Framed holds the rows of spins inside a frame of zeros one site wide, so
	// that every spin has four neighbours.
	Framed []int8
	// Sum is the sum of the spins.
	Sum int
}

// Spins returns a copy of the spins, row by row.
func (l Lattice) Spins() []int8 {
	spins := make([]int8, 0, l.Size*l.Size)
	for i := range l.Size {
		spins = append(spins, l.row(i)...)
	}
	return spins
}

// site is the index in Framed of the spin in a row and a column.
func (l Lattice) site(row, column int) int { return (row+1)*(l.Size+2) + column + 1 }

func (l Lattice) row(i int) []int8 { return l.Framed[l.site(i, 0):][:l.Size] }

// fill makes l a lattice of the given size, asking spin for each site in turn.
func (l *Lattice) fill(size int, spin func() int8) {
	if l.Size != size {
		*l = Lattice{Size: size, Framed: make([]int8, (size+2)*(size+2))}
	}
	l.Sum = 0
	for i := range size {
		row := l.row(i)
		for j := range row {
			row[j] = spin()
			l.Sum += int(row[j])
		}
	}
}

// alignment is the sum of xᵢ·xⱼ over neighbouring pairs.
func (l Lattice) alignment() int {
	total, width := 0, l.Size+2
	for i, spin := range l.Framed[:len(l.Framed)-width] {
		total += int(spin * (l.Framed[i+1] + l.Framed[i+width]))
	}
	return total
}

func randomSpin(r *rand.Rand) int8 { return int8(r.Uint64()&2) - 1 }

func (t Ising) withDefaults() (Ising, error) {
	t.Size, t.Coupling = cmp.Or(t.Size, 50), cmp.Or(t.Coupling, 0.45)
	if t.Size < 2 || t.Size > 4096 {
		return t, fmt.Errorf("targets: Ising.Size is %d: choose a side from 2 to 4096", t.Size)
	}
	if !(t.Coupling > 0) || math.IsInf(t.Coupling, 1) {
		return t, fmt.Errorf("targets: Ising.Coupling is %v: make it positive and finite", t.Coupling)
	}
	return t, nil
}

// Model returns the lattice as a model whose one variable, "magnetisation", is
// the mean spin. Its kernel is Size² [Ising.Flips]. A chain starts with all
// spins equal, because order melts much faster than it forms.
func (t Ising) Model() mcmc.Model[Lattice] {
	t, err := t.withDefaults()
	if err != nil {
		return refused[Lattice](err)
	}
	return mcmc.Model[Lattice]{
		Energy: func(l Lattice) float64 { return -t.Coupling * float64(l.alignment()) },
		Draw:   func(r *rand.Rand, l *Lattice) { l.fill(t.Size, func() int8 { return randomSpin(r) }) },
		Start: func(r *rand.Rand, l *Lattice) {
			spin := randomSpin(r)
			l.fill(t.Size, func() int8 { return spin })
		},
		Copy: func(dst *Lattice, src Lattice) {
			*dst = Lattice{src.Size, append(dst.Framed[:0], src.Framed...), src.Sum}
		},
		Kernel: t.Flips(t.Size * t.Size),
		Names:  []string{"magnetisation"},
		Record: func(l Lattice, out []float64) { out[0] = float64(l.Sum) / float64(l.Size*l.Size) },
	}
}
