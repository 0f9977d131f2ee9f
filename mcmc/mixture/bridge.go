package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/mcmc"
	"modehop/mcmc/internal/record"
)

// refineEvidence adds an estimate by bridge sampling to the ladder's.
func (r *Result) refineEvidence(ctx context.Context, p *Posterior) {
	ladder := r.evidence
	if !(ladder.StdErr > 0) {
		return
	}
	if bridge, ok := r.bridge(ctx, p, ladder.Value); ok {
		r.reconcile(ladder, bridge)
	}
}

// reconcile takes the more precise of two estimates of log Z. If they contradict
// each other, at least one is wrong: the error is widened, and the verdict fails.
func (r *Result) reconcile(ladder, bridge mcmc.Estimate) {
	const contradiction = 4 // standard errors, which chance exceeds once in 16,000 fits
	if r.evidence = ladder; bridge.StdErr < ladder.StdErr {
		r.evidence = bridge
	}
	if gap := math.Abs(bridge.Value - ladder.Value); gap > contradiction*math.Hypot(bridge.StdErr, ladder.StdErr) {
		r.evidence.StdErr = gap / 2
		r.concernf("Two estimates of the log evidence contradict each other: %v from the ladder, and %v by bridge sampling. "+
			"Some level has not mixed, or a mode is missing: run longer, and compare with another seed.", ladder, bridge)
	}
}

// bridge estimates log Z by bridge sampling (Meng and Wong 1996) between the
// posterior and a reference fitted to its draws with the most probable K. The draws
// are first sorted by their means, which folds the K! labellings into one.
func (r *Result) bridge(ctx context.Context, p *Posterior, guess float64) (z mcmc.Estimate, ok bool) {
	const (
		fittedShare = 5       // a fifth of the draws fit the reference
		mostFitted  = 1500    // more would only slow the fit
		mostDraws   = 100_000 // with mostProposals, bounds the memory
		// A proposal costs about 1.5·K of the run's evaluations, so the bridge adds a tenth to the run.
		leastProposals, mostProposals, evaluationsForEach = 1000, 1_000_000, 15
	)
	k, energies := r.MostProbableK(), r.Run.Energies()
	draws := r.draws(0, mostDraws)
	// The reference would flatter the draws that it was fitted to, so they are set aside.
	fitted := slices.DeleteFunc(draws[:len(draws)/fittedShare], func(d draw) bool { return len(d.components) != k })
	draws = draws[len(draws)/fittedShare:]
	fitted = evenly(fitted, mostFitted)
	for _, d := range fitted {
		byMean(d.components)
	}
	q := newReference(p, fitted, energies)
	if q == nil {
		return z, false
	}
	// Both sets of weights are of the posterior to the reference, and near one if the guess is right.
	shift, position := logGamma(float64(k+1))-guess, q.newPosition()
	atDraws := slices.Repeat([]float64{math.Inf(1)}, len(draws))
	for i, d := range draws {
		if len(d.components) == k {
			q.coordinates(position.Z, byMean(d.components))
			atDraws[i] = math.Exp(q.logWeight(position, d.components) - energies[d.index] + shift)
		}
	}
	atProposals := make([]float64, min(leastProposals+r.Run.Evaluations/int64(evaluationsForEach*k), mostProposals))
	random, s := rand.New(rand.NewPCG(r.Run.Seed, 0)), &State{Components: make([]Component, k)}
	for i := range atProposals {
		if ctx.Err() != nil {
			return z, false
		}
		if q.draw(random, position, s.Components) && slices.IsSorted(position.Z[:k]) {
			atProposals[i] = math.Exp(q.logWeight(position, s.Components) - p.data.energy(s) + shift)
		}
	}
	z = iterateBridge(atDraws, atProposals)
	z.Value += guess
	return z, z.StdErr > 0
}

// iterateBridge estimates the log of the mean importance weight, from the weights at a chain's
// draws and at independent proposals. The best bridge depends on the answer, so it iterates.
func iterateBridge(atDraws, atProposals []float64) (z mcmc.Estimate) {
	const rounds = 4 // it converges in two or three, even from a poor guess
	above, below := make([]float64, len(atProposals)), make([]float64, len(atDraws))
	effectiveDraws := float64(len(atDraws))
	for range rounds {
		// Each side counts for as much as its effective draws.
		balance := math.Exp(z.Value) * float64(len(atProposals)) / effectiveDraws
		for i, weight := range atProposals {
			above[i] = 1 / (1 + balance/weight)
		}
		for i, weight := range atDraws {
			below[i] = 1 / (weight + balance)
		}
		if stdErr := record.SeriesMean(below).StdErr; stdErr > 0 {
			effectiveDraws = stat.Variance(below, nil) / (stdErr * stdErr)
		}
		logZ := record.Delta{Sums: sideBySide(above, below)}
		logZ.AddBridge(0, 1)
		z = mcmc.Estimate(logZ.Estimate())
	}
	return z
}

// sideBySide makes two series of unequal length the columns of one, each keeping its mean and its order.
func sideBySide(a, b []float64) *record.Sums {
	sums, rows := new(record.Sums), min(len(a), len(b))
	for i := range rows {
		row := sums.Next(2)
		for column, series := range [2][]float64{a, b} {
			n := len(series)
			row[column] += floats.Sum(series[i*n/rows:(i+1)*n/rows]) * float64(rows) / float64(n)
		}
	}
	return sums
}
