package proposal

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Normal is a centre and a covariance. Triangles are lower, and packed by rows.
type Normal struct {
	Mean []float64
	// Marginal and Conditional are each coordinate's standard deviations.
	Marginal, Conditional []float64
	// Root is the Cholesky factor and Inverse its inverse. Without
	// correlations Root is nil, and Inverse is only a diagonal.
	Root, Inverse []float64
	LogVolume     float64 // log det Root
}

func row(triangle []float64, i int) []float64 { return triangle[i*(i+1)/2:][:i+1] }

// dot uses as much of b as a is long. gonum's is the faster only for long vectors.
func dot(a, b []float64) (sum float64) {
	if b = b[:len(a)]; len(a) >= 12 {
		return floats.Dot(a, b)
	}
	for j, v := range a {
		sum += v * b[j]
	}
	return sum
}

func diagonalDistance(z, mean, perWidth []float64) (total float64) {
	mean, perWidth = mean[:len(z)], perWidth[:len(z)]
	for j, v := range z {
		u := (v - mean[j]) * perWidth[j]
		total += u * u
	}
	return total
}

func (n *Normal) distance(z, offset []float64) (total float64) {
	mean, inverse := n.Mean[:len(z)], n.Inverse
	if n.Root == nil {
		return diagonalDistance(z, mean, inverse)
	}
	offset = offset[:len(z)]
	for i, v := range z {
		offset[i] = v - mean[i]
		u := dot(offset[:i+1], inverse)
		inverse = inverse[i+1:]
		total += u * u
	}
	return total
}

// Noise sets z to a draw about zero, widened by size, and returns its squared length in n's units.
func (n *Normal) Noise(r *rand.Rand, size float64, z []float64) (distance float64) {
	for j := range z {
		z[j] = size * r.NormFloat64()
		distance += z[j] * z[j]
	}
	n.Colour(z)
	return distance
}

// Colour multiplies v by the root of the covariance.
func (n *Normal) Colour(v []float64) {
	if n.Root == nil {
		for j, sd := range n.Marginal {
			v[j] *= sd
		}
		return
	}
	for i := len(v) - 1; i >= 0; i-- {
		v[i] = dot(row(n.Root, i), v)
	}
}

// ColourTransposed multiplies v by the transposed root.
func (n *Normal) ColourTransposed(v []float64) {
	if n.Root == nil {
		n.Colour(v)
		return
	}
	for i, vi := range v {
		root := row(n.Root, i)
		for j, l := range root[:i] {
			v[j] += l * vi
		}
		v[i] = root[i] * vi
	}
}

// Widened returns n with every standard deviation multiplied by factor.
func (n Normal) Widened(factor float64) Normal {
	scaled := func(v []float64, by float64) []float64 {
		v = slices.Clone(v)
		for i := range v {
			v[i] *= by
		}
		return v
	}
	return Normal{n.Mean, scaled(n.Marginal, factor), scaled(n.Conditional, factor), scaled(n.Root, factor),
		scaled(n.Inverse, 1/factor), n.LogVolume + float64(len(n.Mean))*math.Log(factor)}
}

// A fit is a Normal, and how well it should predict new points.
type fit struct {
	Normal
	count float64
	// gain is the points' log density, but for a constant, and optimism is how
	// much of that is overfitting, by the corrected AIC of Hurvich and Tsai (1989).
	gain, optimism float64
	covariance     []float64
}

// overfitPenalty multiplies the optimism, since the points are not independent.
const overfitPenalty = 2

// fitNormal keeps the correlations if they pay. weights may be nil. A
// coordinate that does not vary takes a hundredth of its fallback, if there is one.
func fitNormal(points [][]float64, weights, fallback []float64) fit {
	d := len(points[0])
	f := moments(points, weights)
	f.Marginal, f.Inverse = make([]float64, d), make([]float64, d)
	for j := range d {
		sd := math.Sqrt(row(f.covariance, j)[j])
		switch {
		case sd > 1e-16*math.Abs(f.Mean[j]) && sd < math.Inf(1):
		case fallback != nil:
			sd = fallback[j] / 100
		default:
			sd = max(1e-3*math.Abs(f.Mean[j]), 1e-150)
		}
		row(f.covariance, j)[j] = sd * sd
		f.Marginal[j], f.Inverse[j] = sd, 1/sd
		f.LogVolume += math.Log(sd)
	}
	f.Conditional = f.Marginal
	n, dims := f.count, float64(d)
	f.gain, f.optimism = -n*f.LogVolume, 2*n*dims/max(n-3, 0.5)
	if d == 1 || n < 2*dims+4 {
		return f
	}
	root, logVolume := cholesky(f.covariance, d)
	if optimism := n * dims * (dims + 3) / 2 / (n - dims - 2); -n*logVolume-overfitPenalty*optimism > f.gain-overfitPenalty*f.optimism {
		f.Root, f.LogVolume, f.gain, f.optimism = root, logVolume, -n*logVolume, optimism
		f.invert()
	}
	return f
}

func moments(points [][]float64, weights []float64) fit {
	n, d, origin := len(points), len(points[0]), points[0]
	f := fit{Normal: Normal{Mean: make([]float64, d)}, count: float64(n), covariance: make([]float64, 0, d*(d+1)/2)}
	// By columns, so that the sums are long dot products, which gonum vectorises.
	memory := make([]float64, n*(d+1))
	for i, p := range points {
		for j, v := range p {
			memory[j*n+i] = v - origin[j]
		}
	}
	roots := memory[n*d:]
	if weights != nil {
		f.count = floats.Sum(weights)
		for i, w := range weights {
			roots[i] = math.Sqrt(w)
		}
	}
	for j := range d {
		column := memory[j*n:][:n]
		mean := stat.Mean(column, weights)
		f.Mean[j] = origin[j] + mean
		if floats.AddConst(-mean, column); weights != nil {
			floats.Mul(column, roots)
		}
		for k := range j + 1 {
			f.covariance = append(f.covariance, floats.Dot(column, memory[k*n:][:n])/f.count)
		}
	}
	return f
}

// cholesky never fails: it raises a pivot that rounding has spoiled, where
// gonum's would refuse the thinnest ridges.
func cholesky(covariance []float64, d int) (root []float64, logVolume float64) {
	root = slices.Clone(covariance)
	for i := range d {
		own := row(root, i)
		for j := range own {
			other := row(root, j)
			for k := range j {
				own[j] -= own[k] * other[k]
			}
			if j < i {
				own[j] /= other[j]
			}
		}
		own[i] = math.Sqrt(max(own[i], 1e-14*row(covariance, i)[i]))
		logVolume += math.Log(own[i])
	}
	return root, logVolume
}

func (n *Normal) invert() {
	d := len(n.Mean)
	n.Inverse, n.Conditional = make([]float64, len(n.Root)), make([]float64, d)
	for i := range d {
		own, root := row(n.Inverse, i), row(n.Root, i)
		own[i] = 1
		for k, l := range root[:i] {
			for j, v := range row(n.Inverse, k) {
				own[j] -= l * v
			}
		}
		for j := range own {
			own[j] /= root[i]
			n.Conditional[j] = math.Hypot(n.Conditional[j], own[j])
		}
	}
	for j, precision := range n.Conditional {
		n.Conditional[j] = 1 / precision
	}
}
