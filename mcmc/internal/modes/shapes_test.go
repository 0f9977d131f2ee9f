package modes_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"modehop/mcmc/internal/modes"
)

// A shape draws a point, and returns it with its energy and its true mode.
type shape func(r *rand.Rand) (x []float64, energy float64, mode int)

func normals(r *rand.Rand, d int) (z []float64, energy float64) {
	z = make([]float64, d)
	for j := range z {
		z[j] = r.NormFloat64()
	}
	return z, floats.Dot(z, z) / 2
}

// mapped is the image of d standard normals under f, which returns its log Jacobian.
func mapped(d int, f func(r *rand.Rand, z []float64) float64) shape {
	return func(r *rand.Rand) ([]float64, float64, int) {
		z, energy := normals(r, d)
		return z, energy + f(r, z), 0
	}
}

func ring(d int, radius, width float64) shape {
	return mapped(d, func(r *rand.Rand, z []float64) float64 {
		sin, cos := math.Sincos(2 * math.Pi * r.Float64())
		unused, distance := z[1], radius+width*z[0]
		z[0], z[1] = distance*cos, distance*sin
		return -unused * unused / 2
	})
}

func funnel(d int) shape {
	return mapped(d, func(_ *rand.Rand, z []float64) float64 {
		floats.Scale(math.Exp(1.5*z[0]), z[1:])
		return 1.5 * z[0] * float64(d-1)
	})
}

func independent(d int, draw func(r *rand.Rand) (x, energy float64)) shape {
	return func(r *rand.Rand) (x []float64, total float64, _ int) {
		for range d {
			v, energy := draw(r)
			x, total = append(x, v), total+energy
		}
		return x, total, 0
	}
}

func cauchy(r *rand.Rand) (x, energy float64) {
	x = math.Tan(math.Pi * r.Float64())
	return x, math.Log1p(x * x)
}

func uniform(r *rand.Rand) (x, energy float64) { return r.Float64(), 0 }

// with appends variables that are derived from the others.
func (s shape) with(derive func(x []float64) []float64) shape {
	return func(r *rand.Rand) ([]float64, float64, int) {
		x, energy, mode := s(r)
		return append(x, derive(x)...), energy, mode
	}
}

// flat hides the energy, as when the prior gives the shape.
func (s shape) flat() shape {
	return func(r *rand.Rand) ([]float64, float64, int) {
		x, _, mode := s(r)
		return x, 0, mode
	}
}

// skewed applies a random linear map, which stretches by up to the given ratio.
func (s shape) skewed(r *rand.Rand, ratio float64) shape {
	x, _, _ := s(r)
	d := len(x)
	entries, _ := normals(r, d*d)
	var qr mat.QR
	var rotation mat.Dense
	qr.Factorize(mat.NewDense(d, d, entries))
	qr.QTo(&rotation)
	stretch := make([]float64, d)
	for j := range stretch {
		stretch[j] = math.Pow(ratio, r.Float64())
	}
	return func(r *rand.Rand) ([]float64, float64, int) {
		x, energy, mode := s(r)
		floats.Mul(x, stretch)
		y := make([]float64, d)
		for j := range y {
			y[j] = floats.Dot(rotation.RawRowView(j), x)
		}
		return y, energy, mode
	}
}

// ball is a normal whose centre begins with the given coordinates.
func ball(d int, sd float64, centre ...float64) shape {
	return mapped(d, func(_ *rand.Rand, z []float64) float64 {
		floats.Scale(sd, z)
		floats.Add(z[:len(centre)], centre)
		return float64(d) * math.Log(sd)
	})
}

// mixture takes equal weights if none are given. Its energy ignores any overlap.
func mixture(weights []float64, parts ...shape) shape {
	return func(r *rand.Rand) ([]float64, float64, int) {
		k, weight := r.IntN(len(parts)), 1.0
		if weights != nil {
			k = 0
			for u := r.Float64()*floats.Sum(weights) - weights[0]; u > 0; u -= weights[k] {
				k++
			}
			weight = weights[k]
		}
		x, energy, _ := parts[k](r)
		return x, energy - math.Log(weight), k
	}
}

// scattered has k normals at random in a box, no two nearer than ten times the widest.
func scattered(r *rand.Rand, k, d int, widest, ratio float64) []shape {
	var parts []shape
	var centres [][]float64
	for len(parts) < k {
		centre, _, _ := independent(d, uniform)(r)
		if !slices.ContainsFunc(centres, func(c []float64) bool { return floats.Distance(c, centre, 2) < 10*widest }) {
			centres, parts = append(centres, centre), append(parts, ball(d, widest/math.Pow(ratio, r.Float64()), centre...))
		}
	}
	return parts
}

// draw returns n draws of a shape, with their true modes.
func (s shape) draw(r *rand.Rand, n int) (variables []modes.Variable, energies []float64, truth []int) {
	for range n {
		x, energy, mode := s(r)
		if variables == nil {
			variables = make([]modes.Variable, len(x))
		}
		for j, v := range x {
			variables[j].Values = append(variables[j].Values, v)
		}
		energies, truth = append(energies, energy), append(truth, mode)
	}
	return variables, energies, truth
}
