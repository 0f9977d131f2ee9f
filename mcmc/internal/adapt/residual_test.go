package adapt_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// shelved is a unit normal, but for a tenth of its mass, which is spread evenly from 0 to 20.
func shelved(x float64) proposal.Point {
	density := 0.9*distuv.UnitNormal.Prob(x) + 0.1*distuv.Uniform{Max: 20}.Prob(x)
	return proposal.Point{X: []float64{x}, Energy: -math.Log(density)}
}

// exploreShelf weighs the residual of a fit to the normal alone, given draws that go no further than reach.
func exploreShelf(r *rand.Rand, reach float64) adapt.Residual {
	var draws []proposal.Point
	for len(draws) < 3000 {
		x := r.NormFloat64()
		if r.Float64() < 0.1 {
			x = 20 * r.Float64()
		}
		if x < reach {
			draws = append(draws, shelved(x))
		}
	}
	reference := proposal.Reference{adapt.ModeOf(line, drawMode(r, 0, 1))}
	x := adapt.NewResidual(line, r, reference, draws, math.Log(0.9+0.1*reach/20), 64)
	var scratch proposal.Scratch
	for !x.Done() {
		round := adapt.ChainRecords{Points: make([][]proposal.Point, len(x.Starts))}
		for chain, here := range x.Starts {
			for range 10 {
				there := shelved(here.X[0] + r.NormFloat64())
				if r.ExpFloat64() > there.Energy-x.LogShare(there, &scratch)-here.Energy+x.LogShare(here, &scratch) {
					here = there
				}
				round.Points[chain] = append(round.Points[chain], here)
			}
		}
		trials, at := make([]proposal.Point, 500), []float64{0}
		for i := range trials {
			x.Level.Mixture.DrawAt(r, 1, at)
			trials[i] = shelved(at[0])
		}
		x = x.After(line, r, round, trials)
	}
	return x
}

func TestResidualWeighsWhatTheDrawsLack(t *testing.T) {
	const runs = 20
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	for _, reach := range []float64{5, 10, 20} {
		lacked := 0.1 * (1 - reach/20)
		var missing []float64
		flagged := 0
		for range runs {
			x := exploreShelf(r, reach)
			if missing = append(missing, x.Missing()); x.Missing() > x.Tolerated() {
				flagged++
			}
		}
		mean, sd := stat.MeanStdDev(missing, nil)
		if want := lacked / (1 - lacked); math.Abs(mean-want) > stattest.Limit*sd/math.Sqrt(runs) {
			t.Errorf("draws up to %v lack %.4f ± %.4f, want %.4f", reach, mean, sd/math.Sqrt(runs), want)
		}
		if lacked > 0 && flagged < runs || lacked == 0 && flagged > runs/4 {
			t.Errorf("of %d sets of draws up to %v, %d lacked too much", runs, reach, flagged)
		}
	}
}
