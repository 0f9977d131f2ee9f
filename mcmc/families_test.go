package mcmc_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

// A knownMixture has modes of known weight, each the densest over at least 1% of the prior.
type knownMixture struct {
	dimension int
	weights   []float64
	// modes are normalised log densities.
	modes []func(x []float64) float64
}

const mixtureHalfWidth = 10

func (m knownMixture) terms(x []float64) (terms [6]float64) {
	for k, mode := range m.modes {
		terms[k] = math.Log(m.weights[k]) + mode(x)
	}
	return terms
}

func (m knownMixture) modeOf(x []float64) int {
	terms := m.terms(x)
	return floats.MaxIdx(terms[:len(m.modes)])
}

func (m knownMixture) problem() mcmc.Problem {
	return mcmc.Problem{Params: box(m.dimension, -mixtureHalfWidth, mixtureHalfWidth), LogLikelihood: func(x []float64) float64 {
		terms := m.terms(x)
		return floats.LogSumExp(terms[:len(m.modes)])
	}}
}

func (m knownMixture) logZ() float64 { return -float64(m.dimension) * math.Log(2*mixtureHalfWidth) }

// drawMixture draws mixtures of two to six modes until each has its share of the prior.
func drawMixture(r *rand.Rand, d int, newMode func(r *rand.Rand, d int) func([]float64) float64) knownMixture {
	const draws = 4000
	k, x := 2+r.IntN(5), make([]float64, d)
	for {
		m, reach := knownMixture{dimension: d}, make([]int, k)
		for range k {
			m.weights, m.modes = append(m.weights, 0.2+r.Float64()), append(m.modes, newMode(r, d))
		}
		floats.Scale(1/floats.Sum(m.weights), m.weights)
		for n := 1; n <= draws && (n != draws/10 || slices.Min(reach) > 0); n++ {
			for i := range x {
				x[i] = mixtureHalfWidth * (2*r.Float64() - 1)
			}
			reach[m.modeOf(x)]++
		}
		if slices.Min(reach) >= draws/100 {
			return m
		}
	}
}

func randomPlacement(r *rand.Rand, d int, widest float64) (centre, widths []float64) {
	width := widest * math.Pow(0.3, r.Float64())
	for range d {
		centre, widths = append(centre, 12*r.Float64()-6), append(widths, width*math.Pow(0.7, r.Float64()))
	}
	return centre, widths
}

// normalMixture has normal modes of unequal widths, in 4 to 20 dimensions.
func normalMixture(seed uint64) knownMixture {
	r := rand.New(rand.NewPCG(seed, 1))
	return drawMixture(r, 4+r.IntN(17), func(r *rand.Rand, d int) func([]float64) float64 {
		centre, widths := randomPlacement(r, d, 0.5)
		logPeak := 0.0
		for _, width := range widths {
			logPeak += logNormal(0, 0, width)
		}
		return func(x []float64) float64 {
			total := logPeak
			for i, v := range x {
				z := (v - centre[i]) / widths[i]
				total -= z * z / 2
			}
			return total
		}
	})
}

// roughMixture has modes that are bent, rippled, and cusped, skewed or long-tailed
// in each coordinate, in 3 to 10 dimensions.
func roughMixture(seed uint64) knownMixture {
	r := rand.New(rand.NewPCG(seed, 2))
	return drawMixture(r, 3+r.IntN(8), func(r *rand.Rand, d int) func([]float64) float64 {
		centre, widths := randomPlacement(r, d, 0.25)
		kinds, logScale := make([]int, d), 0.0
		for i := range kinds {
			kinds[i], logScale = r.IntN(len(standardDensities)), logScale+math.Log(widths[i])
		}
		bend, frequency := 2*r.Float64()-1, 40+60*r.Float64()
		return func(x []float64) float64 {
			total, first := -logScale, (x[0]-centre[0])/widths[0]
			for i, v := range x {
				z := (v - centre[i]) / widths[i]
				if i == 1 { // a shear, which keeps the volume
					z -= bend * (math.Hypot(first, 1) - 1)
				}
				total += standardDensities[kinds[i]](z)
				if i%2 == 0 { // so fine a ripple changes the mass by less than 1 in 1000
					total += math.Log1p(0.6 * math.Cos(frequency*z))
				}
			}
			return total
		}
	})
}

var standardDensities = []func(z float64) float64{
	func(z float64) float64 { return -math.Abs(z) - math.Ln2 },
	func(z float64) float64 { return -math.Abs(z) - 2*math.Log1p(math.Exp(-math.Abs(z))) },
	// Two half normals, one three times as wide as the other.
	func(z float64) float64 { return -max(2*z, -z/1.5)*max(2*z, -z/1.5)/2 - math.Log(math.Sqrt(2*math.Pi)) },
}
