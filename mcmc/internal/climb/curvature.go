package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Summit is a maximum, with the normal approximation about it.
type Summit struct {
	Position
	// Spokes are the approximation's principal axes, each one standard deviation
	// long. The sum of their outer products is its covariance.
	Spokes [][]float64
	// Slope and Curvature, minus the Hessian by rows, are the function's own,
	// without the barriers. They predict a quadratic exactly.
	Slope, Curvature []float64
}

// Measure finds the curvature at the end of a climb, in about d²/2 evaluations
// or 2d gradients. It takes Newton steps if those show that the climb ended short.
func Measure(f Function, end Position) Summit {
	const mostNewtonSteps = 4
	for steps := 0; ; steps++ {
		s := Summit{Position: end}
		s.Widths = slices.Clone(end.Widths)
		s.hessian(f)
		s.principalAxes(f)
		newton, promised := s.stretchSpokes(f)
		// Being a third of a standard deviation off centre costs a proposal little.
		if steps == mostNewtonSteps || !(promised > 0.05) {
			return s
		}
		c := &climber{Function: f, Position: s.Position}
		next := c.lineSearch(newton, promised, nil)
		if !(next.height > s.Height+0.05) {
			return s
		}
		end = Position{At: next.at, Value: next.value, Height: next.height, Widths: s.Widths, Steps: end.Steps + 1}
	}
}

// Predict is the quadratic's value at an offset from the summit.
func (s *Summit) Predict(offset []float64) float64 {
	value, d := s.Value, len(offset)
	for i, v := range offset {
		value += v * (s.Slope[i] - floats.Dot(s.Curvature[i*d:][:d], offset)/2)
	}
	return value
}

func (s *Summit) hessian(f Function) {
	d := len(s.At)
	s.Slope, s.Curvature = make([]float64, d), make([]float64, d*d)
	spacing, ahead := s.diagonal(f)
	if f.Gradients == nil || !s.fromGradients(f, spacing) {
		s.fromValues(f, spacing, ahead)
	}
}

// diagonal differences each coordinate over about its own width. It returns
// those spacings, and the value one spacing ahead.
func (s *Summit) diagonal(f Function) (spacing, ahead []float64) {
	const mostPasses = 16 // enough to close in on a spike a trillionth as wide as the prior
	d := len(s.At)
	spacing, ahead = make([]float64, d), make([]float64, d)
	open := make([]int, d)
	for i := range open {
		open[i] = i
	}
	for pass := 0; pass < mostPasses && len(open) > 0; pass++ {
		var points [][]float64
		for _, i := range open {
			h := f.Axes[i].spacingAt(s.At[i], s.Widths[i]/2)
			points = append(points, shifted(s.At, i, h), shifted(s.At, i, -h))
		}
		values, unsettled := f.Values(points), open[:0]
		for n, i := range open {
			axis, h := f.Axes[i], points[2*n][i]-s.At[i]
			rise, bend := differences(values[2*n+1], s.Value, values[2*n])
			spacing[i], ahead[i], s.Slope[i], s.Curvature[i*d+i] = h, values[2*n], rise/h, bend/(h*h)
			_, barrier := axis.barrierAt(s.At[i])
			width := min(1/math.Sqrt(barrier+math.Abs(bend)/(h*h)), axis.Scale)
			if math.Abs(math.Log(width/s.Widths[i])) > 1 && !axis.Whole {
				unsettled, width = append(unsettled, i), max(s.Widths[i]/30, min(width, 30*s.Widths[i]))
			}
			s.Widths[i] = width
		}
		open = unsettled
	}
	return spacing, ahead
}

// fromGradients reports false if the gradient does not give the whole Hessian.
func (s *Summit) fromGradients(f Function, spacing []float64) bool {
	if slices.ContainsFunc(f.Axes, func(a Axis) bool { return a.Whole }) {
		return false
	}
	var points [][]float64
	for i, h := range spacing {
		points = append(points, shifted(s.At, i, h), shifted(s.At, i, -h))
	}
	gradients, d := f.Gradients(points), len(spacing)
	if slices.ContainsFunc(gradients, func(g []float64) bool { return g == nil }) {
		return false
	}
	column := func(i, j int) float64 { return (gradients[2*i+1][j] - gradients[2*i][j]) / (2 * spacing[i]) }
	for i := range d {
		for j := range i + 1 {
			mean := (column(i, j) + column(j, i)) / 2
			s.Curvature[i*d+j], s.Curvature[j*d+i] = mean, mean
		}
	}
	return true
}

func (s *Summit) fromValues(f Function, spacing, ahead []float64) {
	// Batches of this size fill the workers, and bound the memory.
	const batch = 2048
	d := len(spacing)
	var points [][]float64
	var pairs [][2]int
	for i := 1; i < d; i++ {
		for j := range i {
			point := shifted(s.At, i, spacing[i])
			point[j] += spacing[j]
			points, pairs = append(points, point), append(pairs, [2]int{i, j})
		}
		if len(points) < batch && i < d-1 {
			continue
		}
		for n, value := range f.Values(points) {
			i, j := pairs[n][0], pairs[n][1]
			if mixed := (ahead[i] + ahead[j] - value - s.Value) / (spacing[i] * spacing[j]); math.Abs(mixed) < math.Inf(1) {
				s.Curvature[i*d+j], s.Curvature[j*d+i] = mixed, mixed
			}
		}
		points, pairs = nil, nil
	}
}

// principalAxes sets the spokes from the Hessian. One along which the function
// is flat or convex is cut to the axes' scales.
func (s *Summit) principalAxes(f Function) {
	d := len(s.At)
	scaled := mat.NewSymDense(d, nil)
	for i, axis := range f.Axes {
		for j := range i {
			scaled.SetSym(i, j, s.Curvature[i*d+j]*s.Widths[i]*s.Widths[j])
		}
		_, barrier := axis.barrierAt(s.At[i])
		scaled.SetSym(i, i, (s.Curvature[i*d+i]+barrier)*s.Widths[i]*s.Widths[i])
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !(math.Abs(mat.Sum(scaled)) < math.Inf(1)) || !eigen.Factorize(scaled, true) {
		s.Spokes = s.AxisSpokes()
		return
	}
	eigen.VectorsTo(&vectors)
	for k, value := range eigen.Values(nil) {
		spoke := mat.Col(nil, k, &vectors)
		floats.Mul(spoke, s.Widths)
		floats.Scale(min(1/math.Sqrt(math.Abs(value)), f.longest(spoke)), spoke)
		s.Spokes = append(s.Spokes, spoke)
	}
}

// longest is the multiple of a direction that is as long as the axes' scales.
func (f Function) longest(direction []float64) float64 {
	length := 0.0
	for i, axis := range f.Axes {
		length = math.Hypot(length, direction[i]/axis.Scale)
	}
	return 1.5 / length
}

// stretchSpokes checks each spoke against the fall in height along it, which
// corrects a flat top, a curved ridge or an ill-conditioned Hessian. It returns
// the Newton step that those differences give, and the rise that it promises.
func (s *Summit) stretchSpokes(f Function) (newton []float64, promised float64) {
	const mostPasses, mostStretch = 6, 4
	newton = make([]float64, len(s.At))
	open := slices.Clone(s.Spokes)
	for pass := 1; len(open) > 0; pass++ {
		var points [][]float64
		for _, spoke := range open {
			points = append(points, f.Along(s.At, spoke, 1), f.Along(s.At, spoke, -1))
		}
		values, unsettled := f.Values(points), open[:0]
		for k, spoke := range open {
			rise, bend := differences(values[2*k+1]+f.Barrier(points[2*k+1]), s.Height, values[2*k]+f.Barrier(points[2*k]))
			stretch := max(1.0/mostStretch, min(1/math.Sqrt(max(bend, 0)), mostStretch, f.longest(spoke)))
			if slices.Equal(points[2*k], points[2*k+1]) { // shorter than the gap between whole numbers
				stretch = 1
			}
			if settled := math.Abs(math.Log(stretch)) < 0.5; settled || pass == mostPasses {
				floats.AddScaled(newton, rise*stretch*stretch, spoke)
				promised += rise * rise * stretch * stretch / 2
			} else {
				// A part of the way, since the fall may be steeper than a parabola's.
				stretch, unsettled = math.Pow(stretch, 0.7), append(unsettled, spoke)
			}
			floats.Scale(stretch, spoke)
		}
		open = unsettled
	}
	return newton, promised
}
