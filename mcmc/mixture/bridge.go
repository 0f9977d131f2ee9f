package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc"
	"modehop/mcmc/diag"
)

// refineEvidence takes the more precise of the ladder's estimate and the
// bridge's, with its error widened if the other contradicts it.
func (r *Result) refineEvidence(ctx context.Context, p *Posterior) {
	const contradiction = 4 // standard errors
	ladder := r.evidence
	if !(ladder.StdErr > 0) {
		return
	}
	bridge, ok := r.bridge(ctx, p, ladder.Value)
	if !ok {
		return
	}
	if bridge.StdErr < ladder.StdErr {
		r.evidence = bridge
	}
	if gap := math.Abs(bridge.Value - ladder.Value); gap > contradiction*math.Hypot(bridge.StdErr, ladder.StdErr) {
		r.evidence.StdErr = gap / 2
	}
}

// bridge estimates log Z by bridge sampling (Meng and Wong 1996) between the
// posterior and an outline of its draws with the most probable K. The draws are
// first sorted by their means, which folds the K! labellings into one.
func (r *Result) bridge(ctx context.Context, p *Posterior, guess float64) (z mcmc.Estimate, ok bool) {
	const mostFitted, mostDraws, mostFresh = 1500, 100_000, 1_000_000
	k, energies := r.MostProbableK(), r.Run.Energies()
	draws := r.draws(0, mostDraws)
	// The outline would flatter the draws that it was fitted to, so they are set aside.
	fitted := slices.DeleteFunc(draws[:len(draws)/5], func(d draw) bool { return len(d.components) != k })
	draws = draws[len(draws)/5:]
	fitted = evenly(fitted, mostFitted)
	for _, d := range fitted {
		byMean(d.components)
	}
	o := newOutline(p, fitted, energies)
	if o == nil {
		return z, false
	}
	// Both sets of ratios are of the posterior to the outline, and near one if the guess is right.
	shift, place := logGamma(float64(k+1))-guess, o.newPlace()
	own := slices.Repeat([]float64{math.Inf(1)}, len(draws))
	for i, d := range draws {
		if len(d.components) == k {
			o.coordinates(place.Z, byMean(d.components))
			own[i] = math.Exp(o.logOdds(place, d.components) - energies[d.index] + shift)
		}
	}
	// These add about a tenth to the run's cost.
	fresh := make([]float64, min(1000+r.Run.Evaluations/int64(15*k), mostFresh))
	random, s := rand.New(rand.NewPCG(r.Run.Seed, 0)), &State{Components: make([]Component, k)}
	for i := range fresh {
		if ctx.Err() != nil {
			return z, false
		}
		if o.draw(random, place, s.Components) && slices.IsSorted(place.Z[:k]) {
			fresh[i] = math.Exp(min(o.logOdds(place, s.Components)-p.data.energy(s)+shift, 300))
		}
	}
	z = bridgeRatios(own, fresh)
	z.Value += guess
	return z, z.StdErr > 0
}

// bridgeRatios estimates the log of the mean ratio of two densities, from the
// ratios at a chain's draws of the first and at independent draws of the second.
func bridgeRatios(own, fresh []float64) mcmc.Estimate {
	const rounds = 4
	above, below := make([]float64, len(fresh)), make([]float64, len(own))
	z, ess := mcmc.Estimate{}, float64(len(own))
	for range rounds {
		// Each side counts for as much as its effective draws.
		balance := math.Exp(z.Value) * float64(len(fresh)) / ess
		for i, ratio := range fresh {
			above[i] = ratio / (ratio + balance)
		}
		for i, ratio := range own {
			below[i] = 1 / (ratio + balance)
		}
		if effective, err := diag.MeanESS(below); err == nil {
			ess = effective
		}
		top, topVariance := stat.MeanVariance(above, nil)
		bottom, bottomVariance := stat.MeanVariance(below, nil)
		z = mcmc.Estimate{Value: math.Log(top / bottom),
			StdErr: math.Sqrt(topVariance/(top*top*float64(len(fresh))) + bottomVariance/(bottom*bottom*ess))}
	}
	return z
}
