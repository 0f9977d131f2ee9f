package search

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/proposal"
)

// A shell is the mass that a normal of some widening would hold, if the density
// on its typical shell is what was measured there.
type shell struct{ widening, logMass float64 }

// shoulders looks for mass on larger scales than the summit's own curvature
// shows: a slab under a spike, heavy tails, or a broad mode under ripples. Such
// mass has no peak of its own, so no climb ends in it. It returns the local
// maxima of the mass over the scale.
func (s *Search) shoulders(t Target, r *rand.Rand, summit *climb.Summit) (found []shell) {
	const (
		mostShells = 40
		// The median of so many draws is not swayed by one that falls in another mode.
		drawsPerShell = 5
		// A maximum must rise this far, in log mass, above the least before it.
		prominence = 1.5
	)
	d := len(s.Axes)
	// A normal that is off in scale by half of this loses about 2 in log mass.
	ratio := math.Exp(min(0.8, 3/math.Sqrt(float64(d))))
	logVolume := proposal.NormalFromSpokes(summit.At, summit.Spokes).LogVolume + float64(d)/2*math.Log(2*math.Pi*math.E)
	var shells []shell
	var at [][]float64
	for widening := 1.0; len(shells) < mostShells; widening *= ratio {
		spokes, logGrowth := s.widened(summit.Spokes, widening)
		if n := len(shells); n > 0 && logVolume+logGrowth == shells[n-1].logMass {
			break // as wide as the prior
		}
		shells = append(shells, shell{widening, logVolume + logGrowth})
		for range drawsPerShell {
			direction, length := make([]float64, d), 0.0
			for _, spoke := range spokes {
				z := r.NormFloat64()
				floats.AddScaled(direction, z, spoke)
				length += z * z
			}
			at = append(at, s.reflected(floats.AddScaledTo(direction, summit.At, math.Sqrt(float64(d)/length), direction)))
		}
	}
	values := s.values(t, at)
	for n := range shells {
		shells[n].logMass += quantile(values[n*drawsPerShell:][:drawsPerShell], 0.5)
	}
	least, worthwhile := shells[0].logMass, s.LogMass()+math.Log(negligibleShare)-logMargin(d)
	for n := 1; n < len(shells); n++ {
		here := shells[n].logMass
		if here > least+prominence && here > worthwhile && (n == len(shells)-1 || here >= shells[n+1].logMass) {
			found, least = append(found, shells[n]), here
		}
		least = min(least, here)
	}
	return found
}

// reflected folds a point back within the bounds. Holding it at a bound would keep it on a peak that lies there.
func (c *Coordinates) reflected(u []float64) []float64 {
	for j, axis := range c.Axes {
		if u[j] < axis.Low {
			u[j] = min(2*axis.Low-u[j], (axis.Low+axis.High)/2)
		} else if u[j] > axis.High {
			u[j] = max(2*axis.High-u[j], (axis.Low+axis.High)/2)
		}
	}
	return u
}
