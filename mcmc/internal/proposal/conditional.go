package proposal

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A ConditionalMap straightens one coordinate's dependence on another: a curved ridge, or
// a funnel. With u the parent standardised, the child is a cubic in u plus z·exp(LogSpreadSlope·u).
type ConditionalMap struct {
	Child, Parent  int
	Origin, Scale  float64 // of the parent
	Curve          [4]float64
	LogSpreadSlope float64
}

func (b *ConditionalMap) standard(v []float64) float64 { return (v[b.Parent] - b.Origin) / b.Scale }

func (b *ConditionalMap) centre(u float64) float64 {
	return b.Curve[0] + u*(b.Curve[1]+u*(b.Curve[2]+u*b.Curve[3]))
}

func (b *ConditionalMap) at(v []float64) (centre, spread, logSpread float64) {
	u := b.standard(v)
	if b.LogSpreadSlope == 0 {
		return b.centre(u), 1, 0
	}
	return b.centre(u), math.Exp(b.LogSpreadSlope * u), b.LogSpreadSlope * u
}

type candidate struct {
	ConditionalMap
	gain float64 // in mean log density, over a straight line
}

// leastConditionalGain is well above what chance gives.
const leastConditionalGain = 0.12

// findConditionals gives each column at most one parent, with no cycle, and returns the gain in all.
func findConditionals(columns [][]float64, supports []Support) (conditionals []ConditionalMap, gain float64) {
	standard := make([][]float64, len(columns))
	origins, scales := make([]float64, len(columns)), make([]float64, len(columns))
	for j, column := range columns {
		origins[j], scales[j] = stat.MeanStdDev(column, nil)
		standard[j] = slices.Clone(column)
		floats.AddConst(-origins[j], standard[j])
		floats.Scale(1/scales[j], standard[j])
	}
	var candidates []candidate
	for parent, u := range standard {
		unweighted := newCubicFit(u, 0)
		for child, y := range standard {
			if child == parent || supports[child].Whole {
				continue
			}
			if c := unweighted.conditional(y); c.gain > leastConditionalGain {
				c.Child, c.Parent, c.Origin, c.Scale = child, parent, origins[parent], scales[parent]
				floats.Scale(scales[child], c.Curve[:])
				c.Curve[0] += origins[child]
				candidates = append(candidates, c)
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.gain, a.gain) })
	parents := map[int]int{}
	ancestors := func(j int) (line []int) {
		for ok := true; ok; j, ok = parents[j] {
			line = append(line, j)
		}
		return line
	}
	for _, c := range candidates {
		if _, taken := parents[c.Child]; !taken && !slices.Contains(ancestors(c.Parent), c.Child) {
			parents[c.Child] = c.Parent
			conditionals, gain = append(conditionals, c.ConditionalMap), gain+c.gain
		}
	}
	slices.SortStableFunc(conditionals, func(a, b ConditionalMap) int { return len(ancestors(a.Child)) - len(ancestors(b.Child)) })
	return conditionals, gain
}

// A cubicFit is least squares in u, for errors whose spread is exp(spreadSlope·u).
type cubicFit struct {
	u, weights  []float64
	spreadSlope float64
	gram        Normal
}

func newCubicFit(u []float64, spreadSlope float64) *cubicFit {
	f := &cubicFit{u: u, weights: make([]float64, len(u)), spreadSlope: spreadSlope, gram: Normal{Mean: make([]float64, 4)}}
	var powers [7]float64
	for i, v := range u {
		f.weights[i] = math.Exp(-2 * spreadSlope * v)
		for k, term := 0, f.weights[i]; k < len(powers); k, term = k+1, term*v {
			powers[k] += term
		}
	}
	f.gram.Root, _ = cholesky(slices.Concat(powers[0:1], powers[1:3], powers[2:5], powers[3:7]), 4)
	f.gram.invert()
	return f
}

// solve returns the cubic, and the sums of squares that it and the best line leave.
func (f *cubicFit) solve(y []float64) (b ConditionalMap, cubic, line float64) {
	var moments [4]float64
	for i, u := range f.u {
		weighted := f.weights[i] * y[i]
		moments = [4]float64{moments[0] + weighted, moments[1] + weighted*u, moments[2] + weighted*u*u, moments[3] + weighted*u*u*u}
		cubic += weighted * y[i]
	}
	floor := 1e-14 * cubic
	for k := range moments {
		inverse := row(f.gram.Inverse, k)
		along := floats.Dot(inverse, moments[:k+1])
		floats.AddScaled(b.Curve[:k+1], along, inverse)
		if cubic = max(cubic-along*along, floor); k == 1 {
			line = cubic
		}
	}
	b.LogSpreadSlope = f.spreadSlope
	return b, cubic, line
}

// conditional fits y, and lets its spread vary with u if that differs much between the two sides.
func (f *cubicFit) conditional(y []float64) candidate {
	b, cubic, line := f.solve(y)
	best := candidate{b, math.Log(line/cubic) / 2}
	var sides, counts [2]float64
	for i, u := range f.u {
		side := int(math.Float64bits(u) >> 63)
		sides[side], counts[side] = sides[side]+math.Abs(y[i]-b.centre(u)), counts[side]+1
	}
	if ratio := sides[0] / counts[0] / (sides[1] / counts[1]); !(ratio > 1.6 || ratio < 1/1.6) {
		return best
	}
	logErrors := make([]float64, len(y))
	for range 4 {
		for i, u := range f.u {
			logErrors[i] = math.Log(math.Abs(y[i]-b.centre(u)) + 1e-12)
		}
		_, spreadSlope := stat.LinearRegression(f.u, logErrors, nil, false)
		b, cubic, _ = newCubicFit(f.u, spreadSlope).solve(y)
	}
	if gain := math.Log(line/cubic) / 2; gain > best.gain+leastConditionalGain {
		return candidate{b, gain}
	}
	return best
}
