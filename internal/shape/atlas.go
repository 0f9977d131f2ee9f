package shape

import (
	"math"
	"slices"
)

// An Atlas is a smooth change of coordinates from x to z that makes a cloud look
// more normal: a chart for each coordinate, and then bends.
type Atlas struct {
	Charts []Chart
	// Bends come parents first.
	Bends []Bend
}

// In sets z to x in the atlas, and returns log |dx/dz|. z may be x.
func (a *Atlas) In(x, z []float64) (logSlope float64) {
	slopes := product{value: 1}
	for j := range a.Charts {
		z[j] = x[j]
		if chart := &a.Charts[j]; chart.Kind != identity {
			var slope float64
			z[j], slope = chart.in(x[j])
			slopes.times(slope)
		}
	}
	for i := len(a.Bends) - 1; i >= 0; i-- {
		b := &a.Bends[i]
		centre, spread, logSpread := b.at(z)
		z[b.Child], slopes.log = (z[b.Child]-centre)/spread, slopes.log+logSpread
	}
	return slopes.total()
}

// Out undoes In; x may be z. It returns NaN if x is not finite, or is on an edge.
func (a *Atlas) Out(z, x []float64) (logSlope float64) {
	slopes := product{1, a.unbend(z, x)}
	for j := range a.Charts {
		if chart := &a.Charts[j]; chart.Kind != identity {
			var slope float64
			x[j], slope = chart.out(x[j])
			slopes.times(slope)
		}
		slopes.log += 0 * x[j]
	}
	return slopes.total()
}

func (a *Atlas) unbend(z, straight []float64) (logSlope float64) {
	copy(straight, z)
	for i := range a.Bends {
		b := &a.Bends[i]
		centre, spread, logSpread := b.at(straight)
		straight[b.Child], logSlope = centre+spread*straight[b.Child], logSlope+logSpread
	}
	return logSlope
}

// Pull turns the gradient of a log density in x into that of the log density in z.
func (a *Atlas) Pull(z, gradient, scratch []float64) {
	a.unbend(z, scratch)
	for j, chart := range a.Charts {
		gradient[j] = chart.pull(scratch[j], gradient[j])
	}
	for _, b := range slices.Backward(a.Bends) {
		u := b.standard(scratch)
		centre, spread, _ := b.at(scratch)
		slope := b.Curve[1] + u*(2*b.Curve[2]+u*3*b.Curve[3]) + b.Fan*(scratch[b.Child]-centre)
		gradient[b.Parent] += (gradient[b.Child]*slope + b.Fan) / b.Scale
		gradient[b.Child] *= spread
	}
}

func (a *Atlas) curvedCharts() (n int) {
	for _, chart := range a.Charts {
		if chart.Kind != identity {
			n++
		}
	}
	return n
}

// proposeAtlases returns the best charts and, if bends would help a single normal, the best with bends.
func proposeAtlases(points [][]float64, supports []Support) []Atlas {
	const enough = 240
	d, n := len(supports), min(enough, len(points))
	raw, charted := make([][]float64, d), make([][]float64, d)
	plain, savings := Atlas{Charts: make([]Chart, d)}, make([]float64, d)
	for j, support := range supports {
		raw[j], charted[j] = make([]float64, n), make([]float64, n)
		for i := range n {
			raw[j][i] = points[i*len(points)/n][j]
		}
		plain.Charts[j] = chooseChart(slices.Clone(raw[j]), support, worthAChart(d))
		savings[j] = -normalFit(Chart{}, raw[j], charted[j])
		savings[j] += normalFit(plain.Charts[j], raw[j], charted[j])
	}
	if n < enough/2 {
		return []Atlas{plain}
	}
	bent := Atlas{Charts: plain.Charts}
	var gain float64
	bent.Bends, gain = findBends(charted, supports)
	// A chart that suits a coordinate alone may spoil a curve that it takes part in.
	if plain.curvedCharts() > 0 {
		other := Atlas{Charts: slices.Clone(plain.Charts)}
		var otherGain float64
		other.Bends, otherGain = findBends(raw, supports)
		for _, b := range other.Bends {
			for _, j := range []int{b.Child, b.Parent} {
				other.Charts[j], otherGain, savings[j] = Chart{}, otherGain-savings[j], 0
			}
		}
		if otherGain > gain {
			bent, gain = other, otherGain
		}
	}
	if !(gain > 0.1 && gain < math.Inf(1)) {
		return []Atlas{plain}
	}
	return []Atlas{plain, bent}
}
