package modes

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/dist"
)

// leastDraws is the fewest independent draws that can show a mode by themselves.
const leastDraws = 8

// A finder holds the draws, in coordinates in which their density is continuous.
type finder struct {
	columns    [][]float64
	continuous [][]float64 // the variables that are not discrete
	energies   []float64
	rand       *rand.Rand // with a fixed seed
}

func newFinder(variables []Variable, energies []float64) *finder {
	f := &finder{energies: energies, rand: rand.New(rand.NewPCG(1, 2))}
	for _, v := range variables {
		low, high := slices.Min(v.Values), slices.Max(v.Values)
		// Rounding can make a derived constant vary in its last digits.
		if !(high-low > 1e-15*max(math.Abs(low), math.Abs(high)) && high-low < math.Inf(1)) {
			continue
		}
		if v.Period > 0 {
			f.columns, f.continuous = append(f.columns, unrolled(v)...), append(f.continuous, v.Values)
		} else if spread := f.spreadOut(v.Values); spread != nil {
			f.columns = append(f.columns, spread)
		} else {
			f.columns, f.continuous = append(f.columns, v.Values), append(f.continuous, v.Values)
		}
	}
	return f
}

// evenly returns at most n evenly spaced elements of a list.
func evenly[T any](list []T, n int) []T {
	picked := make([]T, min(n, len(list)))
	for i := range picked {
		picked[i] = list[int64(i)*int64(len(list))/int64(len(picked))]
	}
	return picked
}

// inspected is the number of draws from which the kind of a variable is judged.
const inspected = 4000

// unrolled opens a periodic variable's circle where no draws lie. If they lie
// all round it, it returns the circle's two coordinates in the plane.
func unrolled(v Variable) [][]float64 {
	const emptyArc = 0.05 // of the circle; by chance, a thousand draws leave none so long
	turn := func(x, from float64) float64 { t := (x - from) / v.Period; return t - math.Floor(t) }
	turns := evenly(v.Values, inspected)
	for i, x := range turns {
		turns[i] = turn(x, 0)
	}
	slices.Sort(turns)
	widest, seam := 0.0, 0.0
	for i, next := range append(slices.Clone(turns[1:]), turns[0]+1) {
		if next-turns[i] > widest {
			widest, seam = next-turns[i], (next+turns[i])/2*v.Period
		}
	}
	first := make([]float64, len(v.Values))
	for t, x := range v.Values {
		first[t] = turn(x, seam)
	}
	if widest > emptyArc {
		return [][]float64{first}
	}
	second := make([]float64, len(first))
	for t, x := range first {
		first[t], second[t] = math.Sincos(2 * math.Pi * x)
	}
	return [][]float64{first, second}
}

// spreadOut spreads each value of a discrete variable evenly up to its
// neighbours, so that no valley lies between them. It is nil for any other variable.
func (f *finder) spreadOut(values []float64) []float64 {
	const repeats = 10 // of each value, on average, for one off a lattice to count as discrete
	distinct := evenly(values, inspected)
	seen := len(distinct)
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	step := latticeStep(distinct)
	if step == 0 && repeats*len(distinct) > seen {
		return nil
	}
	spread := make([]float64, len(values))
	for t, x := range values {
		if step > 0 {
			spread[t] = (x-distinct[0])/step + f.rand.Float64()
		} else {
			rank, _ := slices.BinarySearch(distinct, x)
			spread[t] = float64(rank) + f.rand.Float64()
		}
	}
	return spread
}

// latticeStep is the spacing of a lattice on which rising values lie, or 0.
func latticeStep(values []float64) float64 {
	const (
		tolerance = 1e-6 // of a step
		mostSteps = 1e6  // beyond which rounding, and not the model, makes the lattice
	)
	whole := !slices.ContainsFunc(values, func(x float64) bool { return x != math.Round(x) })
	if len(values) < 3 && whole && values[0] != -values[len(values)-1] { // too few to show a step, unless they are signs
		return 1
	}
	step := math.Inf(1)
	for i := 1; i < len(values); i++ {
		step = min(step, values[i]-values[i-1])
	}
	off := func(x float64) bool {
		steps := (x - values[0]) / step
		return steps > mostSteps || math.Abs(steps-math.Round(steps)) > tolerance
	}
	switch {
	case len(values) > 1 && !slices.ContainsFunc(values, off):
		return step
	case whole && values[len(values)-1]-values[0] < mostSteps:
		return 1
	}
	return 0
}

// thinned returns evenly spaced draws, without the repeats that rejected moves
// and resampling leave, and without the pile at which a vague prior's tail overflows.
func (f *finder) thinned() []int {
	// The time goes as the number of values, and a mode of 1% still has 40 draws.
	const values, least, most = 200_000, 4000, 40_000
	n := int64(len(f.energies))
	size := min(n, int64(max(least, min(values/len(f.columns), most))))
	var sample []int
	seen := map[uint64]bool{}
	for i := range size {
		t, key, overflowed := int(i*n/size), uint64(0), false
		for _, column := range f.continuous {
			key = (bits.RotateLeft64(key, 29) ^ math.Float64bits(column[t])) * 0x9e3779b97f4a7c15
			overflowed = overflowed || math.Abs(column[t]) >= dist.Huge
		}
		if !overflowed && (!seen[key] || f.continuous == nil) {
			sample, seen[key] = append(sample, t), true
		}
	}
	return sample
}

// decorrelated drops each draw that has a recent one among its nearest. Where a
// chain lingers, as in a heavy tail, it leaves a clump that is no mode.
func (f *finder) decorrelated(sample []int) []int {
	const (
		nearest = 3
		recent  = 500 // as a divisor of the run: under 1% of independent draws are dropped
	)
	if len(sample) == 0 {
		return nil
	}
	points, _ := f.standardised(sample)
	tree, window := newTree(points), max(1, len(sample)/recent)
	var kept []int
	for i, t := range sample {
		// A clump is tight, so a short search finds it.
		near := tree.nearest(points[i], i, nearest, quickSearch)
		if !slices.ContainsFunc(near, func(n neighbour) bool { return n.index < i && i-n.index <= window }) {
			kept = append(kept, t)
		}
	}
	return kept
}

// A scaling centres each coordinate, and divides it by its spread.
type scaling struct {
	centre, spread []float64
	reach          []float64 // in spreads: the width of all but the extreme draws
}

// standardised returns the sample's points with equal spreads. The spreads leave
// out the extreme draws, which would decide them under a heavy tail.
func (f *finder) standardised(sample []int) ([][]float64, scaling) {
	const tail = 200 // as a divisor: the share at each end that is clipped
	var s scaling
	few := evenly(sample, inspected/4)
	for j := range f.columns {
		x := f.project(axis(j), few)
		slices.Sort(x)
		centre, low, high, squares := x[len(x)/2], x[len(x)/tail], x[len(x)-1-len(x)/tail], 0.0
		width := cmp.Or(high-low, 1)
		for _, v := range x {
			z := (max(low, min(v, high)) - centre) / width
			squares += z * z
		}
		spread := width * cmp.Or(math.Sqrt(squares/float64(len(x))), 1)
		s.centre, s.spread = append(s.centre, centre), append(s.spread, spread)
		s.reach = append(s.reach, width/spread)
	}
	points := slices.Collect(slices.Chunk(make([]float64, len(sample)*len(f.columns)), len(f.columns)))
	for i, t := range sample {
		f.point(t, s, points[i])
	}
	return points, s
}

func (f *finder) point(t int, s scaling, out []float64) {
	for j, column := range f.columns {
		out[j] = (column[t] - s.centre[j]) / s.spread[j]
	}
}

func (f *finder) energiesOf(draws []int) []float64 {
	energies := make([]float64, len(draws))
	for i, t := range draws {
		energies[i] = f.energies[t]
	}
	return energies
}

// measurable reports whether distances between draws mean anything. They do not if
// a vague prior spreads a variable over so many decades that rounding merges its values.
func (f *finder) measurable(sample []int) bool {
	const resolution = 1e-15
	sample = evenly(sample, inspected/20)
	for j := range f.columns {
		x := f.project(axis(j), sample)
		slices.Sort(x)
		x = slices.Compact(x)
		if tenth := len(x) / 10; tenth > 0 && min(x[tenth]-x[0], x[len(x)-1]-x[len(x)-1-tenth]) < resolution*(x[len(x)-1]-x[0]) {
			return false
		}
	}
	return true
}
