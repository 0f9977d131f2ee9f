package targets

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"modehop/mcmc/targets/internal/markov"
)

// TransitionMatrix is the exact transition matrix of one iteration of simulated
// tempering on a [Discrete] target: one step of the target's kernel, then one
// Metropolis move of ±1 level under ideal weights. The state at a level and a
// site has the index level·len(Energies) + site. Element (i, j) is the
// probability of going from i to j.
//
// It is a gonum [mat.Matrix], but is stored as its two sparse factors.
type TransitionMatrix struct {
	sites      int
	rows       []bandRow // the move between sites, from each state
	colder     []float64 // the probability of moving to the level before, from each state
	hotter     []float64 // and to the level after
	stationary []float64
	redraws    bool // whether the last level has β = 0
}

// A bandRow holds the probabilities of moving to the sites first, first+1, ….
type bandRow struct {
	first int
	p     []float64
}

// TransitionMatrix returns the exact matrix for a ladder of inverse
// temperatures, cold first. A ladder of one level gives plain Metropolis.
func (d Discrete) TransitionMatrix(ladder []float64) (*TransitionMatrix, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	if len(ladder) == 0 {
		return nil, fmt.Errorf("targets: the ladder is empty; give at least one β")
	}
	for i, beta := range ladder {
		if !(beta >= 0) || math.IsInf(beta, 0) || i > 0 && beta >= ladder[i-1] {
			return nil, fmt.Errorf("targets: level %d of the ladder is %v; β must be finite, not negative, and fall from each level to the next", i, beta)
		}
	}
	t := &TransitionMatrix{sites: len(d.Energies), redraws: ladder[len(ladder)-1] == 0}
	logZ := make([]float64, len(ladder))
	for level, beta := range ladder {
		logZ[level] = d.LogZ(beta)
	}
	toLevel := func(from, to int, h float64) float64 {
		if to < 0 || to == len(ladder) {
			return 0
		}
		return math.Exp(min(0, (ladder[from]-ladder[to])*h+logZ[from]-logZ[to])) / 2
	}
	uniform := bandRow{0, d.Probabilities(0)}
	for level, beta := range ladder {
		t.stationary = append(t.stationary, d.Probabilities(beta)...)
		for site, h := range d.Energies {
			row := uniform
			if beta > 0 {
				row = d.metropolisRow(site, beta)
			}
			t.rows = append(t.rows, row)
			t.colder = append(t.colder, toLevel(level, level-1, h))
			t.hotter = append(t.hotter, toLevel(level, level+1, h))
		}
	}
	floats.Scale(1/float64(len(ladder)), t.stationary)
	return t, nil
}

func (d Discrete) metropolisRow(site int, beta float64) bandRow {
	reach := d.reach(beta)
	first, end := max(0, site-reach), min(len(d.Energies), site+reach+1)
	p := make([]float64, end-first)
	for to := first; to < end; to++ {
		if to != site {
			p[to-first] = math.Exp(min(0, beta*(d.Energies[site]-d.Energies[to]))) / float64(2*reach)
		}
	}
	p[site-first] = max(0, 1-floats.Sum(p))
	return bandRow{first, p}
}

// Dims returns the number of states, twice.
func (t *TransitionMatrix) Dims() (rows, columns int) { return len(t.rows), len(t.rows) }

// T returns the transpose.
func (t *TransitionMatrix) T() mat.Matrix { return mat.Transpose{Matrix: t} }

// At returns the probability of going from state i to state j.
func (t *TransitionMatrix) At(i, j int) float64 {
	if j < 0 || j >= len(t.rows) {
		panic(mat.ErrColAccess)
	}
	row, site := t.rows[i], j%t.sites
	if site < row.first || site >= row.first+len(row.p) {
		return 0
	}
	p, via := row.p[site-row.first], i-i%t.sites+site
	switch j - via {
	case -t.sites:
		return p * t.colder[via]
	case t.sites:
		return p * t.hotter[via]
	case 0:
		return p * (1 - t.colder[via] - t.hotter[via])
	}
	return 0
}

// Stationary returns the distribution that the chain is meant to leave
// invariant: p_β at each level, and every level equally likely.
func (t *TransitionMatrix) Stationary() []float64 { return slices.Clone(t.stationary) }

// SecondEigenvalue returns |e₂|, the largest modulus among the eigenvalues
// other than the stationary distribution's. The chain forgets its start in
// about 1/(1−|e₂|) iterations. It is an error if that time exceeds about 10¹²,
// which rounding errors would swamp.
func (t *TransitionMatrix) SecondEigenvalue() (float64, error) {
	e2, err := markov.SecondEigenvalue(t.stationary, t.step)
	if err != nil {
		return 0, fmt.Errorf("targets: %w", err)
	}
	return e2, nil
}

// step sets dst to the row vector src times the matrix.
func (t *TransitionMatrix) step(dst, src []float64) {
	moved := make([]float64, len(src))
	banded := len(src)
	if t.redraws {
		banded -= t.sites
		floats.AddConst(floats.Sum(src[banded:])/float64(t.sites), moved[banded:])
	}
	for i, row := range t.rows[:banded] {
		start := i - i%t.sites + row.first
		floats.AddScaled(moved[start:start+len(row.p)], src[i], row.p)
	}
	for i, mass := range moved {
		dst[i] = mass * (1 - t.colder[i] - t.hotter[i])
		if j := i - t.sites; j >= 0 {
			dst[i] += moved[j] * t.hotter[j]
		}
		if j := i + t.sites; j < len(moved) {
			dst[i] += moved[j] * t.colder[j]
		}
	}
}
