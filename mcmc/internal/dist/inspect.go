package dist

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Report says what LogProb and Quantile show about a distribution.
type Report struct {
	// Whole says that it takes whole numbers only, and Gaps that it skips some.
	Whole, Gaps bool
	// Atoms says that it is not Whole, yet some single values have mass.
	Atoms bool
	// Rounds says that a millionth or more of its mass is where float64 cannot
	// hold the values or their density.
	Rounds bool
	// Leaks says that LogProb is not −Inf beyond an end of the support.
	Leaks bool
	// LogMass is the log of the integral or sum of exp(LogProb), or NaN if unknown.
	LogMass float64
	// Mismatch is the greatest difference between the distribution functions that
	// LogProb and Quantile imply, and Unlike the share of the mass where their
	// densities differ by a quarter or more.
	Mismatch, Unlike float64
}

// gridSize is the number of quantiles looked at.
const gridSize = 128

func gridPoint(k int) float64 { return (float64(k) + 1/math.Pi) / gridSize }

// Inspect examines a distribution whose quartiles are finite and in order.
func Inspect(d Dist) Report {
	if s, ok := LogScaleOf(d); ok {
		return Report{Rounds: s.Needed()}
	}
	if Trusted(d) {
		r := Report{Rounds: rounds(d)}
		if n, ok := d.(distuv.Normal); ok { // with a scale of zero, it is a spike
			r.Atoms = n.Sigma == 0
		} else if r.Rounds {
			x := d.Quantile(0.5)
			r.Atoms = d.Quantile(1e-6) == x && d.Quantile(1-1e-6) == x && !finite(d.LogProb(x))
		}
		return r
	}
	grid := make([]float64, gridSize)
	for k := range grid {
		grid[k] = d.Quantile(gridPoint(k))
	}
	r := Report{LogMass: math.NaN(), Whole: IsWhole(grid...) && IsWhole(d.Quantile(1e-6), d.Quantile(1-1e-6))}
	switch {
	case r.Whole && HasDensity(d):
		r.inspectCounts(d, grid)
	case r.Whole:
		r.Gaps = true // it may have
	case !HasDensity(d):
		r.Atoms = hasAtoms(d, grid)
	case rounds(d) && !hasFiniteAtom(d, grid):
		r.Rounds = true
	case !hasAtoms(d, grid):
		if short := r.inspectDensity(d, grid); short > 0 && hidesAtom(d, grid, short) {
			r = Report{Atoms: true, LogMass: math.NaN()}
		}
	case !approximatesDensity(d, grid):
		r.Atoms = true
	default:
		r.inspectDensity(d, grid)
	}
	if HasDensity(d) {
		r.Leaks = leaks(d, r.Whole)
	}
	return r
}

// IsWhole reports whether all the values are whole numbers, and small enough that
// this is no accident of rounding.
func IsWhole(values ...float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x != math.Round(x) || math.Abs(x) > 1<<40 })
}

func rounds(d Dist) bool {
	for _, p := range []float64{1e-6, 1 - 1e-6} {
		x := Quantile(d, p)
		if size := math.Abs(x); size > 1e150 || size < 1e-150 && x != 0 || !finite(d.LogProb(x)) {
			return true
		}
	}
	return d.Quantile(0.75)-d.Quantile(0.25) <= 1e-12*math.Abs(d.Quantile(0.5))
}

// hasFiniteAtom tells a true atom from values that tie by rounding onto an edge,
// where the density is infinite.
func hasFiniteAtom(d Dist, grid []float64) bool {
	for k := 1; k < len(grid); k++ {
		if grid[k] == grid[k-1] && d.LogProb(grid[k]) <= 0 && finite(d.LogProb(grid[k])) {
			return true
		}
	}
	return false
}

// hasAtoms looks for large atoms anywhere, and for small ones where they are
// usual: at the ends, and at zero.
func hasAtoms(d Dist, grid []float64) bool {
	if hasTies(grid) || d.Quantile(1e-9) == d.Quantile(1e-6) && d.Quantile(1e-6) == d.Quantile(1e-5) ||
		d.Quantile(1-1e-9) == d.Quantile(1-1e-5) {
		return true
	}
	const least = 1e-9
	p := Search(least, 1-2*least, func(p float64) bool { return d.Quantile(p) >= 0 })
	return d.Quantile(p) == 0 && d.Quantile(p+least) == 0 && p > least
}

func hasTies(sorted []float64) bool { return len(slices.Compact(slices.Clone(sorted))) < len(sorted) }

func leaks(d Dist, whole bool) (found bool) {
	// A LogProb that panics outside the support must not be called there either.
	defer func() { found = recover() != nil || found }()
	low, high := Edges(d)
	step := 1.0
	if !whole {
		step = 1e-3 * (d.Quantile(0.75) - d.Quantile(0.25))
	}
	// A quantile function that searches a wide bracket has edges, but no mass beyond them.
	negligible := d.LogProb(d.Quantile(0.5)) - 14
	return finite(low) && low-step < low && d.LogProb(low-step) > negligible ||
		finite(high) && high+step > high && d.LogProb(high+step) > negligible
}

// inspectCounts sums the probabilities of the whole numbers, and compares the
// running sum with the quantiles.
func (r *Report) inspectCounts(d Dist, grid []float64) {
	first, last := d.Quantile(1e-9), d.Quantile(1-1e-9)
	if !(last-first < 1e5) { // too many to sum, so one stands for all
		k := grid[gridSize/2]
		from, to := Preimage(d, k)
		r.Gaps, r.LogMass = d.Quantile(to) != k+1, d.LogProb(k)-math.Log(to-from)
		return
	}
	var values []float64
	for k := first; k <= last; k++ {
		values = append(values, k)
	}
	r.compareCounts(d, grid, values)
	if r.Mismatch > 1e-3 {
		// LogProb may give any answer for the numbers that Quantile skips.
		taken := slices.Compact(slices.Clone(grid))
		var sparse Report
		if sparse.compareCounts(d, grid, taken); sparse.Mismatch < min(r.Mismatch/2, 2.0/gridSize) {
			r.Gaps, r.Mismatch, r.LogMass = true, 0, math.NaN()
		}
	}
}

func (r *Report) compareCounts(d Dist, grid, values []float64) {
	shift, sums := d.LogProb(grid[gridSize/2]), make([]float64, len(values)+1)
	for i, k := range values {
		mass := math.Exp(d.LogProb(k) - shift)
		if !(mass > 0) {
			r.Gaps, mass = true, 0
		}
		sums[i+1] = sums[i] + mass
	}
	total := sums[len(values)]
	r.LogMass = shift + math.Log(total)
	for k, x := range grid {
		if i, found := slices.BinarySearch(values, x); found {
			r.Mismatch = max(r.Mismatch, sums[i]/total-gridPoint(k), gridPoint(k)-sums[i+1]/total)
		}
	}
	if math.IsNaN(r.Mismatch) {
		r.Mismatch = 1
	}
}

// A piece is the mass of the density between two quantiles, and the mass that
// there should be. Both leave out any part that quadrature could not resolve.
type piece struct{ mass, want float64 }

// inspectDensity integrates the density between neighbouring quantiles. It returns
// the index of the one that ends the piece most short of its mass, or 0 if none is.
func (r *Report) inspectDensity(d Dist, grid []float64) (shortest int) {
	if grid[gridSize-1]-grid[0] < 1e-7*math.Abs(grid[0]) {
		return 0 // the quantiles have too few digits to compare with
	}
	q := newQuadrature(d, d.LogProb(grid[gridSize/2]))
	var pieces []piece
	var ratios []float64
	var total piece
	for k := 1; k < gridSize; k++ {
		p := q.between(gridPoint(k-1), gridPoint(k), grid[k-1], grid[k], 0)
		pieces, total = append(pieces, p), piece{total.mass + p.mass, total.want + p.want}
		if p.want > 0 {
			ratios = append(ratios, p.mass/p.want)
		}
	}
	if total.want < 0.5 {
		return 0
	}
	slices.Sort(ratios)
	median := ratios[len(ratios)/2]
	excess, shortfall := 0.0, 1e-4/gridSize
	for k, p := range pieces {
		excess += p.mass/total.mass - p.want/total.want
		r.Mismatch = max(r.Mismatch, math.Abs(excess))
		if !(math.Abs(math.Log(p.mass/p.want/median)) < 0.25) {
			r.Unlike += p.want
		}
		if missing := 1.0/gridSize - p.mass/median; missing > shortfall {
			shortest, shortfall = k+1, missing
		}
	}
	if math.IsNaN(r.Mismatch) {
		r.Mismatch = 1
	}
	r.LogMass = q.shift + math.Log(median)
	return shortest
}

// hidesAtom looks closely between the quantiles at k−1 and k.
func hidesAtom(d Dist, grid []float64, k int) bool {
	fine := make([]float64, gridSize)
	for i := range fine {
		fine[i] = d.Quantile(gridPoint(k-1) + gridPoint(i)/gridSize)
	}
	return hasTies(fine) && !approximatesDensity(d, grid)
}

// approximatesDensity reports whether Quantile is a fine staircase, as from a table
// or a coarse search, for a LogProb that is a normalised density.
func approximatesDensity(d Dist, grid []float64) bool {
	flat := 0
	for k, x := range grid {
		if d.Quantile(gridPoint(k)+1e-8) == x {
			flat++
		}
	}
	if flat < gridSize*9/10 || hasTies(grid) {
		return false
	}
	r := Report{LogMass: math.NaN()}
	r.inspectDensity(d, grid)
	return math.Abs(r.LogMass) < 0.2
}

// quadrature integrates exp(LogProb − shift) by two Gauss–Legendre rules.
type quadrature struct {
	d            Dist
	shift        float64
	coarse, fine rule
}

type rule struct{ nodes, weights []float64 }

func newQuadrature(d Dist, shift float64) quadrature {
	legendre := func(n int) rule {
		r := rule{make([]float64, n), make([]float64, n)}
		quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
		return r
	}
	return quadrature{d, shift, legendre(2), legendre(5)}
}

func (q quadrature) apply(r rule, from, to float64) (area float64) {
	for i, node := range r.nodes {
		if value := math.Exp(q.d.LogProb(from+node*(to-from)) - q.shift); value > 0 {
			area += r.weights[i] * value * (to - from)
		}
	}
	return area
}

// between halves a range of probabilities until the rules agree on it, which they
// do not across a gap in the support, a jump of the density or many decades.
func (q quadrature) between(pFrom, pTo, from, to float64, depth int) piece {
	pMiddle := (pFrom + pTo) / 2
	area, middle := q.apply(q.fine, from, to), q.d.Quantile(pMiddle)
	rough := math.Exp(q.d.LogProb(middle)-q.shift) * (to - from)
	if math.Abs(q.apply(q.coarse, from, to)-area) <= 1e-3*area && !(math.Abs(rough-area) > area/2) {
		return piece{area, pTo - pFrom}
	}
	if depth == 5 {
		return piece{}
	}
	a, b := q.between(pFrom, pMiddle, from, middle, depth+1), q.between(pMiddle, pTo, middle, to, depth+1)
	return piece{a.mass + b.mass, a.want + b.want}
}
