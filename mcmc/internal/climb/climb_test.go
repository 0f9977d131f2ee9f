package climb_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/climb"
)

func function(axes []climb.Axis, f func(x []float64) float64) climb.Function {
	return climb.Function{Axes: axes, Values: func(points [][]float64) (values []float64) {
		for _, x := range points {
			values = append(values, f(x))
		}
		return values
	}}
}

func box(d int) []climb.Axis {
	return slices.Repeat([]climb.Axis{{Low: -10, High: 10, Scale: 6}}, d)
}

func anywhere(r *rand.Rand, d int, half float64) []float64 {
	x := make([]float64, d)
	for i := range x {
		x[i] = half * (2*r.Float64() - 1)
	}
	return x
}

// A random normal: its log density is minus half the squared length of rows·(x − centre).
type normal struct {
	centre []float64
	rows   [][]float64
}

func randomNormal(r *rand.Rand, d int) normal {
	n := normal{centre: anywhere(r, d, 5)}
	for i := range d {
		row := anywhere(r, d, 1/math.Sqrt(float64(d)))
		row[i] += 2
		floats.Scale(math.Pow(30, r.Float64()), row)
		n.rows = append(n.rows, row)
	}
	return n
}

func (n normal) at(x []float64) (total float64) {
	for _, row := range n.rows {
		z := floats.Dot(row, x) - floats.Dot(row, n.centre)
		total -= z * z / 2
	}
	return total
}

func (n normal) gradients(points [][]float64) (all [][]float64) {
	for _, x := range points {
		gradient := make([]float64, len(x))
		for _, row := range n.rows {
			floats.AddScaled(gradient, floats.Dot(row, n.centre)-floats.Dot(row, x), row)
		}
		all = append(all, gradient)
	}
	return all
}

func TestMeasuresRandomNormals(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 1))
	for trial := range 40 {
		d := 1 + r.IntN(30)
		n := randomNormal(r, d)
		f := function(box(d), n.at)
		if trial%2 == 0 {
			f.Gradients = n.gradients
		}
		start := anywhere(r, d, 10)
		s := climb.Measure(f, climb.Climb(f, start, n.at(start), nil))
		if s.Value < -0.06 {
			t.Errorf("in %d dimensions the climb ended %v below the peak", d, -s.Value)
		}
		for _, spoke := range s.Spokes {
			if fall := -n.at(floats.AddTo(make([]float64, d), n.centre, spoke)); math.Abs(fall-0.5) > 0.01 {
				t.Errorf("in %d dimensions the density falls by %v over a standard deviation", d, fall)
			}
		}
		if got := s.Predict(floats.SubTo(make([]float64, d), start, s.At)); math.Abs(got/n.at(start)-1) > 1e-6 {
			t.Errorf("the quadratic predicts %v at the start, where the value is %v", got, n.at(start))
		}
	}
}

func TestClimbsAwkwardFunctions(t *testing.T) {
	bowl := func(x []float64) float64 { return -25 * floats.Dot(x, x) }
	whole := box(4)
	whole[0].Whole, whole[2].Whole = true, true
	for name, c := range map[string]struct {
		axes []climb.Axis
		f    func(x []float64) float64
		// A climb should end within this of the greatest value, which is 0.
		within float64
	}{
		"rippled": {box(4), func(x []float64) float64 {
			total := bowl(x)
			for _, v := range x {
				total += (math.Cos(300*v) - 1) / 2
			}
			return total
		}, 6},
		"rippled, with straight flanks": {box(4), func(x []float64) (total float64) {
			for _, v := range x {
				total += math.Log((1+0.6*math.Cos(700*v))/1.6) - 10*math.Abs(v)
			}
			return total
		}, 4},
		"a staircase":   {box(4), func(x []float64) float64 { return math.Ceil(bowl(x)) }, 2},
		"a cusp":        {box(4), func(x []float64) float64 { return -20 * floats.Norm(x, 1) }, 1},
		"heavy tails":   {box(4), func(x []float64) float64 { return -3 * math.Log1p(-bowl(x)) }, 0.1},
		"whole numbers": {whole, bowl, 0.1},
		"a curved ridge": {box(4), func(x []float64) float64 {
			return -x[0]*x[0] - 200*math.Pow(x[1]-x[0]*x[0]/4, 2) - x[2]*x[2] - x[3]*x[3]
		}, 1},
		"zero in places": {box(4), func(x []float64) float64 {
			if x[0] < 0 {
				return math.Inf(-1)
			}
			return bowl(x) - 10*x[0]
		}, 1},
	} {
		r, f := rand.New(rand.NewPCG(stattest.Seed(), 2)), function(c.axes, c.f)
		const climbs = 100
		short := 0
		for range climbs {
			start := anywhere(r, 4, 9)
			start[0], start[2] = math.Abs(math.Round(start[0])), math.Round(start[2])
			if climb.Climb(f, start, c.f(start), nil).Value < -c.within {
				short++
			}
		}
		if short > climbs/10 {
			t.Errorf("%s: %d of %d climbs ended short", name, short, climbs)
		}
	}
}

func TestBarrierGivesAnEdgeAMaximum(t *testing.T) {
	// An exponential of rate 50 has the mean and standard deviation 0.02, and the second coordinate is flat.
	axes := []climb.Axis{{Low: 0, High: math.Inf(1), Scale: 1, Barrier: true}, {Low: 2, High: 4, Scale: 0.6, Barrier: true}}
	f := function(axes, func(x []float64) float64 {
		if x[0] <= 0 || x[1] <= 2 || x[1] >= 4 {
			t.Fatalf("%v is out of bounds", x)
		}
		return -50 * x[0]
	})
	end := climb.Climb(f, []float64{3, 3.9}, -150, nil)
	if math.Abs(end.At[0]-0.02) > 0.004 || math.Abs(end.At[1]-3) > 0.15 {
		t.Errorf("the climb ended at %v, want 0.02 and 3", end.At)
	}
}

func TestHoldingLeavesTheHeldCoordinate(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 20))
	// Given x1, the peak is at x0 = x1 and x2 = 3.
	value := func(x []float64) float64 { return -50*math.Pow(x[0]-x[1], 2) - x[1]*x[1] - 8*math.Pow(x[2]-3, 2) }
	start := anywhere(r, 3, 8)
	end := climb.Holding(function(box(3), value), []bool{false, true, false}, start, value(start), nil)
	if !floats.EqualApprox(end.At, []float64{start[1], start[1], 3}, 0.05) || end.At[1] != start[1] || end.Value != value(end.At) {
		t.Errorf("from %v the climb ended at %v, with the value %v", start, end.At, end.Value)
	}
}

func TestExtentOfAPeakAtTheBrinkOfAStep(t *testing.T) {
	halfNormal := func(x []float64) float64 {
		if x[0] < 0 {
			return -1000
		}
		return -x[0] * x[0] / 2
	}
	summit := climb.Position{At: []float64{1e-12}, Widths: []float64{1e-9}}
	if _, spokes := climb.Extent(function(box(1), halfNormal), summit, summit.AxisSpokes()); spokes[0][0] < 0.2 || spokes[0][0] > 1 {
		t.Errorf("the width is %v, and a half normal's is 0.6", spokes[0][0])
	}
}
