package mcmc

import "math"

// A walkTally sums up a stretch of simulated tempering. Like all the types in
// this file, it is part of the file format.
type walkTally struct {
	Changes Rate // of level
	Levels  []levelSums
}

type levelSums struct {
	Visits       int
	Moves, Swaps Rate
	Energy       energyMoments
	// Colder and Hotter sum the weights that carry a draw half way to the
	// neighbouring levels. Their squares carry it all the way.
	Colder, Hotter weightSum
}

func newWalkTally(levels int) walkTally { return walkTally{Levels: make([]levelSums, levels)} }

func (t *walkTally) visit(ladder []float64, level int, energy float64) {
	sums := &t.Levels[level]
	sums.Visits++
	if math.IsInf(energy, 1) { // only at β = 0, where it gives no weight to any colder level
		return
	}
	sums.Energy.merge(energyMoments{Count: 1, Mean: energy})
	if level > 0 {
		sums.Colder.merge(weightSum{(ladder[level] - ladder[level-1]) * energy / 2, 1, 1})
	}
	if level+1 < len(ladder) {
		sums.Hotter.merge(weightSum{(ladder[level] - ladder[level+1]) * energy / 2, 1, 1})
	}
}

func (t *walkTally) merge(other walkTally) {
	t.Changes.merge(other.Changes)
	for i := range t.Levels {
		to, from := &t.Levels[i], &other.Levels[i]
		to.Visits += from.Visits
		to.Moves.merge(from.Moves)
		to.Swaps.merge(from.Swaps)
		to.Energy.merge(from.Energy)
		to.Colder.merge(from.Colder)
		to.Hotter.merge(from.Hotter)
	}
}

// energyMoments merge by the update of Chan, Golub and LeVeque (1983).
type energyMoments struct{ Count, Mean, Squares float64 }

func (m *energyMoments) merge(other energyMoments) {
	if other.Count == 0 {
		return
	}
	step, share := other.Mean-m.Mean, other.Count/(m.Count+other.Count)
	m.Squares += other.Squares + step*m.Count*share*step
	m.Mean += step * share
	m.Count += other.Count
}

// A weightSum holds Σw and Σw² in units of exp(Shift) and its square.
type weightSum struct{ Shift, Sum, Squares float64 }

func (s *weightSum) merge(other weightSum) {
	if other.Sum == 0 {
		return
	}
	if s.Sum == 0 || other.Shift > s.Shift {
		*s, other = other, *s
	}
	if other.Sum > 0 {
		scale := math.Exp(other.Shift - s.Shift)
		s.Sum += scale * other.Sum
		s.Squares += scale * scale * other.Squares
	}
}

func (s weightSum) logSum() float64     { return s.Shift + math.Log(s.Sum) }
func (s weightSum) logSquares() float64 { return 2*s.Shift + math.Log(s.Squares) }

const maxWalkBatches = 128

// walkBatches cuts a run into equal batches of iterations or tours, in memory
// that does not grow: when there are too many, neighbours merge.
type walkBatches struct {
	Tallies   []walkTally
	Doublings int // a batch holds 2^Doublings units
	Filled    int // the units in the last batch, or 0 if it is full
}

// open returns the tally to which the next unit belongs; close ends that unit.
func (b *walkBatches) open(levels int) *walkTally {
	if b.Filled == 0 {
		if len(b.Tallies) == maxWalkBatches {
			b.Tallies = mergeTallies(b.Tallies, maxWalkBatches/2)
			b.Doublings++
		}
		b.Tallies = append(b.Tallies, newWalkTally(levels))
	}
	return &b.Tallies[len(b.Tallies)-1]
}

func (b *walkBatches) close() { b.Filled = (b.Filled + 1) & (1<<b.Doublings - 1) }

// mergeTallies returns at most n new tallies, each the sum of some neighbours.
func mergeTallies(tallies []walkTally, n int) []walkTally {
	merged := make([]walkTally, min(n, len(tallies)))
	for i := range merged {
		merged[i] = newWalkTally(len(tallies[0].Levels))
	}
	for i, t := range tallies {
		merged[i*len(merged)/len(tallies)].merge(t)
	}
	return merged
}
