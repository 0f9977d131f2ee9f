package targets

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

// Discrete is a distribution on a row of sites 0, 1, 2, …, with π uniform. It
// is small enough for a sampler's whole transition matrix to be written down.
type Discrete struct {
	// Energies holds h at each site. There must be two or more, all finite.
	Energies []float64
}

// DiscretePeaks returns the problem of Figure 2 of Daghofer and von der Linden
// (2005): two equal normal peaks, one site wide and distance sites apart. The
// paper states no grid. This one has 2·distance sites, with the peaks at
// distance/2 and 3·distance/2.
func DiscretePeaks(distance int) Discrete {
	energies := make([]float64, 2*max(distance, 0))
	for site := range energies {
		u := float64(site) - float64(distance)/2
		v := u - float64(distance)
		energies[site] = -floats.LogSumExp([]float64{-u * u / 2, -v * v / 2})
	}
	return Discrete{energies}
}

func (d Discrete) validate() error {
	if len(d.Energies) < 2 {
		return errors.New("targets: Discrete needs the Energies of at least two sites")
	}
	for site, h := range d.Energies {
		if math.IsNaN(h) || math.IsInf(h, 0) {
			return fmt.Errorf("targets: Discrete.Energies[%d] is %v; every energy must be finite", site, h)
		}
	}
	return nil
}

// Model has one variable, "site". Its kernel proposes any other site within
// ⌈2/√β⌉ with equal probability, and refuses those beyond the row's ends.
func (d Discrete) Model() mcmc.Model[int] {
	if err := d.validate(); err != nil {
		return refused[int](err)
	}
	return mcmc.Model[int]{
		LogPrior: func(site int) float64 {
			if site < 0 || site >= len(d.Energies) {
				return math.Inf(-1)
			}
			return 0
		},
		Energy: func(site int) float64 { return d.Energies[site] },
		Draw:   func(r *rand.Rand, site *int) { *site = r.IntN(len(d.Energies)) },
		Kernel: mcmc.KernelFunc[int](func(c *mcmc.Chain[int]) {
			reach := d.reach(c.Beta)
			step := c.Rand.IntN(2*reach) - reach
			if step >= 0 {
				step++
			}
			*c.Scratch() += step
			c.Propose(0)
		}),
		Names: []string{"site"},
	}
}

// reach is the longest move that the kernel proposes.
func (d Discrete) reach(beta float64) int {
	return int(min(math.Ceil(2/math.Sqrt(beta)), float64(len(d.Energies))))
}

// LogZ returns the logarithm of the mean of exp(−β·h) over the sites.
func (d Discrete) LogZ(beta float64) float64 {
	if len(d.Energies) == 0 {
		return math.NaN()
	}
	logs := floats.ScaleTo(make([]float64, len(d.Energies)), -beta, d.Energies)
	return floats.LogSumExp(logs) - math.Log(float64(len(logs)))
}

// Probabilities returns p_β at each site.
func (d Discrete) Probabilities(beta float64) []float64 {
	logSum := d.LogZ(beta) + math.Log(float64(len(d.Energies)))
	p := make([]float64, len(d.Energies))
	for site, h := range d.Energies {
		p[site] = math.Exp(-beta*h - logSum)
	}
	return p
}

// Overlap returns Σ min(p_a, p_b) over the sites: the rate at which simulated
// tempering, under ideal weights, accepts moves between the two levels.
func (d Discrete) Overlap(a, b float64) float64 {
	var sum float64
	other := d.Probabilities(b)
	for site, p := range d.Probabilities(a) {
		sum += min(p, other[site])
	}
	return sum
}

// Ladder returns a ladder from β = 1 down to β = 0 in which all neighbouring
// levels have the same [Discrete.Overlap].
func (d Discrete) Ladder(levels int) ([]float64, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	if levels < 2 {
		return nil, fmt.Errorf("targets: a ladder from 1 to 0 needs at least 2 levels, not %d", levels)
	}
	ladder := make([]float64, levels)
	ladder[0] = 1
	// descend fills in the levels at one overlap, and tells if it is too large
	// for the last gap to match.
	descend := func(overlap float64) bool {
		for i := 1; i < levels-1; i++ {
			above := ladder[i-1]
			ladder[i] = above * math.Exp(bisectRising(-50, 0, func(logRatio float64) bool {
				return d.Overlap(above, above*math.Exp(logRatio)) > overlap
			}))
		}
		return d.Overlap(ladder[levels-2], 0) < overlap
	}
	descend(bisectRising(0, 1, descend))
	return ladder, nil
}

// bisectRising returns the point between low and high where past turns true.
func bisectRising(low, high float64, past func(float64) bool) float64 {
	for range 22 {
		if middle := (low + high) / 2; past(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return (low + high) / 2
}
