package modes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// obliqueCuts looks for directions in part of the sample. In many dimensions some
// direction shows a valley in any one sample, so a valley must either show in the
// other part too, or be deeper than the fitting of a direction can explain.
func (f *finder) obliqueCuts(sample []int) (cuts []cut) {
	const mostTraining = 2500 // draws: enough to find a direction, which need not be exact
	var training, test []int
	for i, t := range sample {
		if i%3 == 0 {
			test = append(test, t)
		} else {
			training = append(training, t)
		}
	}
	training = evenly(training, mostTraining)
	points, s := f.standardised(training)
	for _, weights := range f.pursue(points, s, f.energiesOf(training)) {
		d := make(direction, len(weights))
		for j, w := range weights {
			d[j] = term{j, s.centre[j], w / s.spread[j]}
		}
		c, ok := f.cutAlong(d, sample)
		if ok && c.score < float64(len(d)-1)/2 {
			_, ok = f.cutAlong(d, test)
		}
		if ok {
			cuts = append(cuts, c)
		}
		if ok && c.empty {
			break
		}
	}
	return cuts
}

// pursue returns the first principal components of the points, and directions
// in which they are far from normal. It overwrites the points.
func (f *finder) pursue(points [][]float64, s scaling, energies []float64) (directions [][]float64) {
	const (
		components = 3
		starts     = 5    // at random, for each of the two measures of normality
		same       = 0.99 // the correlation above which two directions count as one
	)
	n, d := len(points), len(points[0])
	x := mat.NewDense(n, d, nil)
	mean := make([]float64, d)
	for _, p := range points {
		// Far outliers would decide every moment. Drawn straight in, they keep to any thin ridge.
		beyond := 1.0
		for j, v := range p {
			beyond = max(beyond, math.Abs(v)/s.reach[j])
		}
		floats.Scale(1/beyond, p)
		floats.AddScaled(mean, 1/float64(n), p)
	}
	for i, p := range points {
		floats.SubTo(x.RawRowView(i), p, mean)
	}
	whitening := whiten(x)
	if whitening == nil {
		return nil
	}
	var z mat.Dense
	z.Mul(x, whitening)
	_, rank := z.Dims()
	var found [][]float64
	keep := func(w []float64) {
		if !(math.Abs(floats.Norm(w, 2)-1) < 1e-6) || slices.ContainsFunc(found, func(u []float64) bool { return math.Abs(floats.Dot(u, w)) > same }) {
			return
		}
		weights := mat.NewVecDense(d, nil)
		weights.MulVec(whitening, mat.NewVecDense(rank, w))
		found, directions = append(found, w), append(directions, weights.RawVector().Data)
	}
	for k := range min(components, rank) {
		w := make([]float64, rank)
		w[k] = 1
		keep(w)
	}
	// Modes of different widths differ in energy, so its regression points from one to the other.
	slope := mat.NewVecDense(rank, nil)
	slope.MulVec(z.T(), mat.NewVecDense(n, energies))
	keep(unit(slope.RawVector().Data))
	lean, extremes := momentStarts(&z)
	keep(unit(slices.Clone(lean)))
	keep(fixedPoint(&z, lean, skewness))
	for _, w := range extremes {
		keep(fixedPoint(&z, w, flatness))
	}
	for range starts {
		for _, measure := range []contrast{skewness, flatness} {
			// The direction of a draw leans towards its mode.
			keep(fixedPoint(&z, slices.Clone(z.RawRowView(f.rand.IntN(n))), measure))
		}
	}
	return directions
}

// whiten returns the matrix that takes centred rows to their principal
// components, largest first, with unit variances. It leaves out those that do
// not vary, and those that the rows are too few to estimate.
func whiten(x *mat.Dense) *mat.Dense {
	const (
		flat             = 1e-13 // of the largest variance: rounding, as a derived sum leaves
		rowsPerComponent = 4
	)
	n, d := x.Dims()
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(n), x.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&covariance, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances, rank := eigen.Values(nil), 0
	for rank < min(d, n/rowsPerComponent) && variances[d-1-rank] > flat*variances[d-1] {
		rank++
	}
	if rank == 0 {
		return nil
	}
	whitening := mat.NewDense(d, rank, nil)
	for j := range d {
		for k := range rank {
			whitening.Set(j, k, vectors.At(j, d-1-k)/math.Sqrt(variances[d-1-k]))
		}
	}
	return whitening
}

// momentStarts returns the direction of the whitened rows' skewness, and those of
// their least and greatest kurtosis (Cardoso 1989). From a start at random, the
// iteration often misses a single direction among many.
func momentStarts(z *mat.Dense) (lean []float64, extremes [][]float64) {
	n, d := z.Dims()
	weighted, lean := mat.NewDense(n, d, nil), make([]float64, d)
	for i := range n {
		row := z.RawRowView(i)
		squares := floats.Dot(row, row)
		floats.AddScaled(lean, squares, row)
		floats.ScaleTo(weighted.RawRowView(i), math.Sqrt(squares), row)
	}
	var fourth mat.SymDense
	fourth.SymOuterK(1, weighted.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&fourth, true) {
		return lean, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for _, k := range slices.Compact([]int{0, min(1, d-1), min(2, d-1), d - 1}) {
		extremes = append(extremes, mat.Col(nil, k, &vectors))
	}
	return lean, extremes
}

// A contrast gives the first two derivatives of a function whose mean measures
// the distance from normality.
type contrast func(u float64) (slope, curvature float64)

// skewness finds a small mode beside a large one.
func skewness(u float64) (slope, curvature float64) { return u * u, 2 * u }

// flatness, from log(1+u²), finds modes of like weight.
func flatness(u float64) (slope, curvature float64) {
	q := 1 / (1 + u*u)
	return u * q, (1 - u*u) * q * q
}

// fixedPoint is the FastICA iteration (Hyvärinen 1999) on whitened rows, from w.
func fixedPoint(z *mat.Dense, w []float64, measure contrast) []float64 {
	const mostSteps, settled = 25, 0.9995
	n, _ := z.Dims()
	w, next := unit(w), make([]float64, len(w))
	for range mostSteps {
		clear(next)
		total := 0.0
		for i := range n {
			row := z.RawRowView(i)
			slope, curvature := measure(floats.Dot(row, w))
			floats.AddScaled(next, slope, row)
			total += curvature
		}
		floats.AddScaled(next, -total, w)
		if w, next = unit(next), w; !(math.Abs(floats.Dot(w, next)) < settled) {
			break
		}
	}
	return w
}

func unit(w []float64) []float64 { return floats.ScaleTo(w, 1/floats.Norm(w, 2), w) }
