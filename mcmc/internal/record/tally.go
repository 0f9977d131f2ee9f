package record

import "math"

// A Tally sums up a stretch of simulated tempering.
type Tally struct {
	Changes Rate // of level
	Levels  []LevelSums
}

// LevelSums are what a chain saw at one level.
type LevelSums struct {
	Visits       int
	Moves, Swaps Rate
	Energy       Moments
	// Colder and Hotter sum the weights that carry a draw half way to the
	// neighbouring levels. Their squares carry it all the way.
	Colder, Hotter WeightSum
}

// NewTally returns an empty tally of so many levels.
func NewTally(levels int) Tally { return Tally{Levels: make([]LevelSums, levels)} }

// Visit notes one iteration at a level.
func (t *Tally) Visit(ladder []float64, level int, energy float64) {
	sums := &t.Levels[level]
	sums.Visits++
	if math.IsInf(energy, 1) { // only at β = 0, where it gives no weight to any colder level
		return
	}
	sums.Energy.merge(Moments{Count: 1, Mean: energy})
	if level > 0 {
		sums.Colder.merge(WeightSum{(ladder[level] - ladder[level-1]) * energy / 2, 1, 1})
	}
	if level+1 < len(ladder) {
		sums.Hotter.merge(WeightSum{(ladder[level] - ladder[level+1]) * energy / 2, 1, 1})
	}
}

// Merge adds another stretch.
func (t *Tally) Merge(other Tally) {
	t.Changes.Merge(other.Changes)
	for i := range t.Levels {
		to, from := &t.Levels[i], &other.Levels[i]
		to.Visits += from.Visits
		to.Moves.Merge(from.Moves)
		to.Swaps.Merge(from.Swaps)
		to.Energy.merge(from.Energy)
		to.Colder.merge(from.Colder)
		to.Hotter.merge(from.Hotter)
	}
}

// Moments are a count, a mean and a sum of squares about it. They merge by the update of Chan, Golub and LeVeque (1983).
type Moments struct{ Count, Mean, Squares float64 }

func (m *Moments) merge(other Moments) {
	if other.Count == 0 {
		return
	}
	step, share := other.Mean-m.Mean, other.Count/(m.Count+other.Count)
	m.Squares += other.Squares + step*m.Count*share*step
	m.Mean += step * share
	m.Count += other.Count
}

// A WeightSum holds Σw and Σw² in units of exp(Shift) and its square.
type WeightSum struct{ Shift, Sum, Squares float64 }

func (s *WeightSum) merge(other WeightSum) {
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

// MaxTallies bounds the number of [Batches].
const MaxTallies = 128

// Batches cuts a run into equal batches of iterations or tours, in memory
// that does not grow: when there are too many, neighbours merge.
type Batches struct {
	Tallies   []Tally
	Doublings int // a batch holds 2^Doublings units
	Filled    int // the units in the last batch, or 0 if it is full
}

// Open returns the tally to which the next unit belongs.
func (b *Batches) Open(levels int) *Tally {
	if b.Filled == 0 {
		if len(b.Tallies) == MaxTallies {
			b.Tallies = mergeTallies(b.Tallies, MaxTallies/2)
			b.Doublings++
		}
		b.Tallies = append(b.Tallies, NewTally(levels))
	}
	return &b.Tallies[len(b.Tallies)-1]
}

// Close ends the unit that Open began.
func (b *Batches) Close() { b.Filled = (b.Filled + 1) & (1<<b.Doublings - 1) }

// mergeTallies returns at most n new tallies, each the sum of some neighbours.
func mergeTallies(tallies []Tally, n int) []Tally {
	merged := make([]Tally, min(n, len(tallies)))
	for i := range merged {
		merged[i] = NewTally(len(tallies[0].Levels))
	}
	for i, t := range tallies {
		merged[i*len(merged)/len(tallies)].Merge(t)
	}
	return merged
}
