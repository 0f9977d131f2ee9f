package targets

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// gridsEnergyInFull sums Neal's equation 30 term by term.
func gridsEnergyInFull(x, y float64) float64 {
	terms := make([]float64, 0, 4292)
	for _, g := range []struct{ x, y, last, spacing float64 }{
		{15, 15, 5, 0.0025}, {-15, 15, 5, 0.15}, {-15, -15, 22, 0.0025}, {15, -15, 22, 0.15},
	} {
		for i := -g.last; i <= g.last; i++ {
			for j := -g.last; j <= g.last; j++ {
				dx, dy := x-g.x-g.spacing*i, y-g.y-g.spacing*j
				terms = append(terms, -(dx*dx+dy*dy)/2e-6)
			}
		}
	}
	return -floats.LogSumExp(terms)
}

// gridsProbes returns points at every scale around the grids, with some on the
// ridges between components and between grids.
func gridsProbes() [][2]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	points := [][2]float64{{15.075, -15}, {15.07501, -14.92499}, {-0.36875, 15}, {-0.36875001, 15}, {0, 0}}
	for range 3000 {
		scale := math.Pow(10, 5*rng.Float64()-3.5)
		points = append(points, [2]float64{
			30*float64(rng.IntN(2)) - 15 + scale*rng.NormFloat64(),
			30*float64(rng.IntN(2)) - 15 + scale*rng.NormFloat64(),
		})
	}
	return points
}

func TestGridsEnergyEqualsTheFullSum(t *testing.T) {
	for _, p := range gridsProbes() {
		got, _, _ := gridsEnergy(p[0], p[1])
		if want := gridsEnergyInFull(p[0], p[1]); !(math.Abs(got-want) < 1e-9+1e-11*math.Abs(want)) {
			t.Errorf("energy at %v is %v, want %v", p, got, want)
		}
	}
}

func TestGridsGradientMatchesDifferences(t *testing.T) {
	const step = 1e-8
	energy := func(x, y float64) float64 { h, _, _ := gridsEnergy(x, y); return h }
	for _, p := range gridsProbes()[4:] {
		x, y := p[0], p[1]
		_, dx, dy := gridsEnergy(x, y)
		wantX := (energy(x+step, y) - energy(x-step, y)) / (2 * step)
		wantY := (energy(x, y+step) - energy(x, y-step)) / (2 * step)
		if !(math.Hypot(dx-wantX, dy-wantY) < 1e-4*(100+math.Hypot(wantX, wantY))) {
			t.Errorf("gradient at %v is (%v, %v), want (%v, %v)", p, dx, dy, wantX, wantY)
		}
	}
}

func TestGridsQuadrature(t *testing.T) {
	var g Grids
	if got, want := g.LogZ(1), math.Log(4292*2*math.Pi*1e-6); math.Abs(got-want) > 1e-9 {
		t.Errorf("log Z(1) = %v, want %v", got, want)
	}
	if got, want := g.Probabilities(1), []float64{121. / 4292, 121. / 4292, 2025. / 4292, 2025. / 4292}; !floats.EqualApprox(got[:], want, 1e-9) {
		t.Errorf("probabilities %v, want %v", got, want)
	}
	// The two methods of integration must agree where one takes over from the other.
	beta := math.Pow(gridSigma/1.5, 2)
	colder, hotter := quadrantMasses(beta*(1+1e-9)), quadrantMasses(beta*(1-1e-9))
	if colder == hotter || !floats.EqualApprox(colder[:], hotter[:], 1e-4) {
		t.Errorf("factorised %v, on a mesh %v", colder, hotter)
	}
	if got := g.LogZ(0); !math.IsNaN(got) {
		t.Errorf("log Z(0) = %v, want NaN", got)
	}
}

func BenchmarkGridsEnergy(b *testing.B) {
	points := gridsProbes()
	b.Run("factorised", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			p := points[i%len(points)]
			gridsEnergy(p[0], p[1])
		}
	})
	b.Run("4292 terms", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			p := points[i%len(points)]
			gridsEnergyInFull(p[0], p[1])
		}
	})
}
