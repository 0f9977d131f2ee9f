package plotting

import (
	"math"
)

// Density draws a kernel density estimate of values, over their range. Its
// bandwidth comes from the improved Sheather–Jones rule (Botev, Grotowski and
// Kroese 2010), which keeps narrow modes apart where rules of thumb merge them.
// The kernel is reflected at the ends, so the estimate does not sag at a bound.
func Density[T Number](values []T) Chart {
	x := floats(values)
	c := layered("density", series, func(v view) ([]shape, error) {
		s := survey(x, v.x)
		if s.n == 0 {
			return []shape{&dots{xy: xy{x: x, y: make([]float64, len(x))}}}, nil
		}
		if s.lo == s.hi {
			return histogram(x, 1).layers[0].build(v)
		}
		const cells = 1024
		s = s.widened(v.x)
		edges, counts := v.x.spaced(s.lo, s.hi, cells+1), s.count(x, v.x, cells)
		y := smooth(counts, max(bandwidth(counts, moves(x))*cells, 1))
		centres := make([]float64, cells)
		for i := range y {
			centres[i] = (edges[i] + edges[i+1]) / 2
			y[i] /= float64(s.n) * (edges[i+1] - edges[i])
		}
		return s.noted(&curve{xy: xy{x: centres, y: y}}, &area{centres, make([]float64, cells), y}), nil
	})
	c.y.label = "density"
	return c
}

// moves counts the values that differ from the one before. A rejected proposal
// repeats a draw, and says nothing of the density's detail.
func moves(x []float64) float64 {
	n := 1.0
	for i := 1; i < len(x); i++ {
		if x[i] != x[i-1] && finite(x[i]) {
			n++
		}
	}
	return n
}

// bandwidth returns the kernel's standard deviation as a fraction of the range,
// given the counts in even cells and the size n of the sample.
func bandwidth(counts []float64, n float64) float64 {
	cells := len(counts)
	var total, mean, square float64
	for i, c := range counts {
		at := (float64(i) + 0.5) / float64(cells)
		total, mean, square = total+c, mean+c*at, square+c*at*at
	}
	if total == 0 {
		return 0
	}
	mean /= total
	normalRule := 1.06 * math.Sqrt(max(square/total-mean*mean, 0)) * math.Pow(n, -0.2)

	// The squared cosine coefficients give the norm of any smoothed derivative.
	power := make([]float64, cells/2)
	cosine := make([]float64, 4*cells)
	for i := range cosine {
		cosine[i] = math.Cos(math.Pi * float64(i) / float64(2*cells))
	}
	for k := 1; k < len(power); k++ {
		sum := 0.0
		for i, c := range counts {
			sum += c * cosine[k*(2*i+1)%len(cosine)]
		}
		power[k] = sum * sum / (total * total)
	}
	norm := func(order, t float64) float64 {
		sum := 0.0
		for k, p := range power {
			w := math.Pi * math.Pi * float64(k*k)
			sum += 2 * math.Pow(w, order) * p * math.Exp(-w*t)
		}
		return sum
	}
	// Iterating from the normal rule, which oversmooths, finds the widest fixed point.
	t := normalRule * normalRule
	for range 12 {
		f, oddProduct := norm(7, t), 10395.0
		for s := 6.0; s >= 2; s-- {
			stage := 2 * (1 + math.Pow(0.5, s+0.5)) / 3 * oddProduct / math.Sqrt(2*math.Pi) / (n * f)
			f = norm(s, math.Pow(stage, 2/(3+2*s)))
			oddProduct /= 2*s - 1
		}
		if t = math.Pow(2*n*math.Sqrt(math.Pi)*f, -0.4); !(t < normalRule*normalRule) {
			return normalRule
		}
	}
	return math.Sqrt(t)
}

// smooth convolves counts with a Gaussian of the given width in cells,
// reflected at both ends.
func smooth(counts []float64, width float64) []float64 {
	n := len(counts)
	reach := min(int(5*width)+1, n)
	weights, sum := make([]float64, 2*reach+1), 0.0
	for i := range weights {
		z := float64(i-reach) / width
		weights[i] = math.Exp(-z * z / 2)
		sum += weights[i]
	}
	out := make([]float64, n)
	for i, c := range counts {
		for k, w := range weights {
			j := i + k - reach
			if j < 0 {
				j = -1 - j
			} else if j >= n {
				j = 2*n - 1 - j
			}
			out[j] += c * w / sum
		}
	}
	return out
}
