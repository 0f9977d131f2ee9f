package adapt

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Residual is the part of the posterior that the reference covers poorly, where
// the importance weights are high. Chains enter it only slowly, so their draws can
// lack most of it, such as the ends of a thin ridge, and still look well mixed.
//
// Rounds of chains that are confined to the residual spread through it. Importance
// sampling from a fit to their points then gives its mass, to compare with its share of the draws.
type Residual struct {
	// Level is the fit, and Starts are where the chains are to begin the next round.
	Level  Level
	Starts []proposal.Point
	// Points are some of those that the chains have reached, in random order.
	Points []proposal.Point

	reference proposal.Reference
	draws     []proposal.Point
	logMass   float64 // of the posterior, as the draws give it
	threshold float64 // the log importance weight at which the residual begins
	observed  float64 // its share of the draws
	// shortfalls are each round's estimate of its mass less its share of the draws.
	shortfalls []float64
	// covered is how much of its share of the draws the last round's fit accounted for.
	covered float64
}

// NewResidual begins with draws that were made with a reference, and the posterior's log mass as they give it.
func NewResidual(target Target, r *rand.Rand, reference proposal.Reference, draws []proposal.Point, logMass float64, chains int) Residual {
	// The residual holds weights of over e^1.5 times the mean, but only the highest 1% of the distinct draws.
	const leastExcess, mostShare = 1.5, 0.01
	x := Residual{reference: reference, draws: draws, logMass: logMass}
	var scratch proposal.Scratch
	highest := highestFirst(draws, func(p proposal.Point) float64 { return x.logWeight(p, &scratch) })
	x.threshold = max(logMass-reference.LogMass()+leastExcess, x.logWeight(highest[int(mostShare*float64(len(highest)))], &scratch))
	for _, p := range draws {
		x.observed += math.Exp(x.LogShare(p, &scratch)) / float64(len(draws))
	}
	for chain := range chains {
		x.Starts = append(x.Starts, highest[chain%len(highest)])
	}
	x.startOutermost(draws)
	return x.refitted(target, r, x.Starts, MoveRecords{})
}

// logWeight is the log of the posterior over the reference, and is never +Inf or NaN.
func (x *Residual) logWeight(p proposal.Point, scratch *proposal.Scratch) float64 {
	const most = 1e4
	if !(p.LogDensity(1) > math.Inf(-1)) {
		return math.Inf(-1)
	}
	if logWeight := p.LogDensity(1) - x.reference.LogMassDensity(p.X, scratch); logWeight < most {
		return logWeight
	}
	return most
}

// LogShare is the log of the residual's share of the posterior's density at p.
func (x *Residual) LogShare(p proposal.Point, scratch *proposal.Scratch) float64 {
	// The edge is steep enough to confine the chains, and leads in those that start outside.
	const steepness = 4
	return min(0, steepness*(x.logWeight(p, scratch)-x.threshold))
}

// Steps divides a chain's evaluations in a round into steps, each of which gives a point to fit.
func (x *Residual) Steps(evaluations int) (steps, movesPerStep int) {
	const leastMoves, mostSteps = 3, 6
	moves := max(leastMoves, int(float64(evaluations)/x.Level.meanCost()))
	steps = min(moves/leastMoves, mostSteps)
	return steps, moves / steps
}

// After returns the residual after a round, given each chain's points and evaluated draws from the fit.
func (x Residual) After(target Target, r *rand.Rand, round ChainRecords, trials []proposal.Point) Residual {
	// Half of the chains begin again from the points that the fit covers worst.
	const worst = 0.15
	var scratch proposal.Scratch
	x = x.weighed(trials)
	var reached []proposal.Point
	for _, p := range trials {
		if r.Float64() < math.Exp(x.LogShare(p, &scratch)) {
			reached = append(reached, p)
		}
	}
	x.Starts = nil
	for _, points := range round.Points {
		x.Starts, reached = append(x.Starts, points[len(points)-1]), append(reached, points...)
	}
	reached = highestFirst(reached, func(p proposal.Point) float64 { return x.weightInFit(p, &scratch) })
	for _, chain := range r.Perm(len(x.Starts))[:len(x.Starts)/2] {
		x.Starts[chain] = reached[r.IntN(1+int(worst*float64(len(reached)-1)))]
	}
	x.startOutermost(reached)
	return x.refitted(target, r, reached, round.Moves)
}

// weightInFit is the residual's density over the fit's. Its mean over the fit is the residual's share of the mass.
func (x *Residual) weightInFit(p proposal.Point, scratch *proposal.Scratch) float64 {
	logShare := x.LogShare(p, scratch)
	if math.IsInf(logShare, -1) {
		return 0
	}
	return math.Exp(p.LogDensity(1) + logShare - x.logMass - x.Level.Mixture.LogDensityAt(p.X, 1, scratch))
}

// weighed adds a round's shortfall. The trials' weights are truncated, which steadies
// their mean. The same part of the residual is left out of the draws, so that the two agree if nothing is missing.
func (x Residual) weighed(trials []proposal.Point) Residual {
	const most = 0.5
	var scratch proposal.Scratch
	mass := 0.0
	for _, p := range trials {
		mass += min(x.weightInFit(p, &scratch), most) / float64(len(trials))
	}
	x.covered = 0
	for _, p := range x.draws {
		x.covered += math.Exp(x.LogShare(p, &scratch)) * min(1, most/x.weightInFit(p, &scratch)) / float64(len(x.draws))
	}
	x.shortfalls = append(slices.Clip(x.shortfalls), mass-x.covered)
	return x
}

// startOutermost starts up to half of the chains at the highest and lowest values of
// each coordinate, since a ridge may go on from there before any weight shows it.
func (x *Residual) startOutermost(points []proposal.Point) {
	const chainsPerEnd = 3
	ends := 2 * len(points[0].X)
	n := min(len(x.Starts)/2, chainsPerEnd*ends)
	for i := range n {
		end := (i + n*len(x.shortfalls)) % ends
		j, sign := end/2, float64(end%2*2-1)
		x.Starts[len(x.Starts)-1-i] = slices.MaxFunc(points, func(a, b proposal.Point) int { return cmp.Compare(sign*a.X[j], sign*b.X[j]) })
	}
}

// refitted fits the points reached together with some of the draws, which show the
// transport map how a ridge curves. The moves are weighted as local ones.
func (x Residual) refitted(target Target, r *rand.Rand, reached []proposal.Point, moves MoveRecords) Residual {
	size := PointsPerFit(len(reached[0].X))
	earlier := max(3*size/4, 3*size/2-len(reached))
	x.Points = slices.Concat(x.Points[:min(len(x.Points), earlier)], reached)
	r.Shuffle(len(x.Points), func(i, j int) { x.Points[i], x.Points[j] = x.Points[j], x.Points[i] })
	fitted, draws := slices.Clone(x.Points), min(len(x.draws), 2*size/3)
	for i := range draws {
		fitted = append(fitted, x.draws[i*len(x.draws)/draws])
	}
	moves[Independence].SquaredJump = 0
	x.Level = fitLevel(target, 1, fitted, true).WithMoveWeights(&moves, target.Gradient)
	return x
}

// Missing is the mass that the draws lack, as a fraction of what they have. It is noisy, and can be negative.
func (x *Residual) Missing() float64 { return x.missingAfter(len(x.shortfalls)) }

func (x *Residual) missingAfter(rounds int) float64 {
	return (x.shortfalls[rounds-1] + x.shortfalls[max(0, rounds-2)]) / 2
}

// Tolerated is the most that may be missing: about the error of a frugal run's
// evidence, with the noise in the residual's share of the draws.
func (x *Residual) Tolerated() float64 { return 0.007 + 0.12*x.observed }

// Done reports whether the residual has stopped growing.
func (x *Residual) Done() bool {
	// It takes more rounds if something seems missing, or if the fit finds far less than the draws have.
	const leastRounds, suspectRounds, poorFitRounds, mostRounds, slightGrowth = 4, 6, 8, 14, 0.002
	rounds := len(x.shortfalls)
	switch {
	case rounds < leastRounds,
		rounds < suspectRounds && x.Missing() > x.Tolerated()/2,
		rounds < poorFitRounds && x.covered+x.Missing() < x.observed/2:
		return false
	}
	return rounds >= mostRounds || x.Missing()-x.missingAfter(rounds-2) < slightGrowth
}

// highestFirst returns the distinct points in falling order of a score.
func highestFirst(points []proposal.Point, score func(proposal.Point) float64) []proposal.Point {
	scores, order := make([]float64, len(points)), make([]int, len(points))
	for i, p := range points {
		scores[i], order[i] = score(p), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	sorted := make([]proposal.Point, len(points))
	for i, from := range order {
		sorted[i] = points[from]
	}
	return slices.CompactFunc(sorted, func(a, b proposal.Point) bool { return slices.Equal(a.X, b.X) })
}
