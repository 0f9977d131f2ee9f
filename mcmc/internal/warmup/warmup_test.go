package warmup_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/warmup"
)

// normal is a chain on independent normals, the j-th with mean 5 and standard deviation sd[j].
type normal struct {
	x, sd []float64
	rand  *rand.Rand
}

func (n *normal) Point() proposal.Point { return proposal.Point{X: slices.Clone(n.x)} }

func (n *normal) gain(j int, step float64) float64 {
	return -step * (2*(n.x[j]-5) + step) / (2 * n.sd[j] * n.sd[j])
}

func (n *normal) Ascend(j int, step float64) float64 {
	gain := n.gain(j, step)
	if gain > 0 {
		n.x[j] += step
	}
	return gain
}

func (n *normal) Metropolis(j int, step float64) bool {
	accepted := n.gain(j, step) > -n.rand.ExpFloat64()
	if accepted {
		n.x[j] += step
	}
	return accepted
}

func (n *normal) MetropolisAll(step []float64) {
	if n.gain(0, step[0])+n.gain(1, step[1]) > -n.rand.ExpFloat64() {
		floats.Add(n.x, step)
	}
}

func TestExploreFindsAModeAndItsScales(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	chain := &normal{[]float64{0, 0}, []float64{1e-5, 100}, r}
	points := warmup.Explore(chain, r, []float64{1e-3, 1e-3})
	for j, want := range chain.sd {
		var x []float64
		for _, p := range points {
			x = append(x, p.X[j])
		}
		// The points are worth about 30 independent draws.
		if mean, sd := stat.MeanStdDev(x, nil); math.Abs(mean-5) > want || sd < want/2 || sd > 2*want {
			t.Errorf("coordinate %d is %v ± %v, want 5 ± %v", j, mean, sd, want)
		}
	}
}
