package adapt

import (
	"cmp"
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
)

// An Exploration is the state of fitting a proposal to one mode, by rounds of
// parallel chains at β = 1. A new
// fit is adopted only if it predicts chains that it was not fitted to better than the old one does.
//
// Chains alone spread slowly along a ridge or up a funnel. So while the weights
// are uneven, the points are thinned by their importance weights, which favours the
// edge of what has been reached, and the chains begin again from those that are left.
type Exploration struct {
	Level Level
	// LogMass is the estimate of the mode's mass.
	LogMass float64
	// Length is that of the next round, in evaluations for each chain.
	Length, Rounds int
	// Tail measures the fit, and Crossed is a chain's squared jump by local moves since the mass last grew.
	Tail, Crossed float64
	// Growth is the recent growth of the log mass in a round.
	Growth float64
	// Highest is the greatest log mass so far, and Stalled the number of rounds since.
	Highest float64
	Stalled int
	// Spreading says that the chains are taken to be still spreading through the mode.
	Spreading bool
	Done      bool
	// Weighed says that LogMass is from a bridge to the chains, and is no mere guess.
	Weighed bool
	// Drained says that most of the chains left for a known mode.
	Drained bool
	// Points are the last round's, by chain, and Pool those that the last fit was made from.
	Points, Pool [][]proposal.Point
	// Restarts are where the chains are to begin the next round; nil at first.
	Restarts []proposal.Point
	// Known holds the modes that were fitted before, and Adjoins says that the chains have met one.
	Known   proposal.Reference
	Adjoins bool
}

// ChainRecords are those of one round of an exploration.
type ChainRecords struct {
	Points [][]proposal.Point // by chain, in order
	Moves  MoveRecords
	Bridge record.BridgeTerms
}

// NewExploration begins with a mode's first fit.
func NewExploration(target Target, mode proposal.Mode, known proposal.Reference) Exploration {
	const leastLength = 8
	l := NewLevel(1, mode.Mixture, mode.Sample).WithMoveWeights(&MoveRecords{}, target.Gradient)
	l.LogNorm = mode.LogMass
	return Exploration{Level: l, LogMass: mode.LogMass, Known: known, Length: max(leastLength, l.Dimension())}
}

// Steps divides a chain's round into steps, each of which gives a point to fit.
func (x Exploration) Steps(chains int) (steps, movesPerStep int) {
	// More points than this make a fit slow, and little better.
	most := min(4+x.Rounds, 8) * PointsPerFit(x.Level.Dimension()) / 2 / chains
	moves := max(3, int(float64(x.Length)/x.Level.meanCost()))
	steps = min(moves, max(most, 8))
	return steps, (moves + steps/2) / steps
}

// After returns the exploration after a round.
func (x Exploration) After(target Target, round ChainRecords) Exploration {
	stayed, leaked := x.withoutLeaks(round.Points)
	if x.Adjoins = x.Adjoins || 10*leaked > len(stayed); 2*leaked > len(stayed) {
		x.Done, x.Drained = true, true // the fit so far is the part of a known mode that its own fit lacks
		return x
	}
	x.Rounds++
	x.Points = nil
	for _, points := range stayed {
		x.Points = append(x.Points, points[len(points)/4:]) // the first still remember where they began
	}
	x = x.pooled()
	var fitted, held []proposal.Point
	for chain, points := range x.Pool {
		if chain%4 == 3 {
			held = append(held, points...)
		} else {
			fitted = append(fitted, points...)
		}
	}
	if min(len(fitted), len(held)) < 2 {
		x.Done = true
		return x
	}
	mixture, gain := x.Level.Mixture, 0.0
	before := meanLogDensity(&mixture, held)
	for _, m := range x.newFits(target, fitted) {
		if g := meanLogDensity(&m, held) - before; g > gain {
			mixture, gain = m, g
		}
	}
	// The bridge needs some draws that could have come from either side.
	const enoughOverlap = 5
	overlap := min(round.Bridge.AtProposals, round.Bridge.AtStates)
	logMass := x.Level.LogNorm + math.Log(round.Bridge.AtProposals/round.Bridge.AtStates)
	x.Level = NewLevel(1, mixture, held).WithMoveWeights(&round.Moves, target.Gradient).WithLocalMoves(&round.Moves, target.Gradient)
	if x.Weighed = overlap > enoughOverlap; !x.Weighed {
		logMass = x.Level.LogNorm // too high by the misfit, which errs towards sampling the mode
	}
	growth := logMass - x.LogMass
	var edge []proposal.Point
	x.LogMass = logMass
	x.Tail, edge = x.Level.tail(slices.Concat(x.Points...))
	x = x.decide(gain, growth, 1/math.Sqrt(max(overlap, 1)), round.Moves.localJump()/float64(len(round.Points)), edge != nil)
	for chain := len(x.Restarts); chain < len(x.Points); chain++ {
		x.Restarts = append(x.Restarts, x.Points[chain][len(x.Points[chain])-1])
	}
	// A third of the chains go on from an edge beyond which the mode seems to continue.
	for n := 0; edge != nil && 3*n < len(x.Restarts); n++ {
		x.Restarts[3*n] = edge[n%len(edge)]
	}
	return x
}

// newFits returns the rivals of the present fit. The points come chain by chain, so their halves are independent.
func (x Exploration) newFits(target Target, points []proposal.Point) []proposal.Mixture {
	coordinates := proposal.Coordinates(points)
	fits := []proposal.Mixture{x.Level.Mixture.Recentred(coordinates)}
	if half := len(points) / 2; x.Level.Dimension() > proposal.ManyDimensions {
		return append(fits, proposal.FitHalves(coordinates[:half], coordinates[half:], target.Supports)...)
	}
	return append(fits, fitMixture(target, 1, points, x.Rounds > 2 && x.Tail > evenTail))
}

// withoutLeaks replaces each chain that has passed into a known mode by one that has not.
func (x Exploration) withoutLeaks(chains [][]proposal.Point) (stayed [][]proposal.Point, leaked int) {
	// A known mode accounts for a point if it expects this near its log density.
	const accounted = 2.5
	var scratch proposal.Scratch
	stayed = slices.Clone(chains)
	var gone, kept []int
	for chain, points := range chains {
		if p := points[len(points)-1]; len(x.Known) > 0 && x.Known.LogMassDensity(p.X, &scratch) > p.LogDensity(1)-accounted {
			gone = append(gone, chain)
		} else {
			kept = append(kept, chain)
		}
	}
	for n := 0; n < len(gone) && len(kept) > 0; n++ {
		stayed[gone[n]] = chains[kept[n%len(kept)]]
	}
	return stayed, len(gone)
}

// pooled adds the last round's points to the pool. While the chains are
// spreading it thins the pool, and picks their next starts.
func (x Exploration) pooled() Exploration {
	// Points with less weight than this quantile are thinned, in proportion.
	const keptWhole = 0.6
	var scratch proposal.Scratch
	var all []float64
	most := 2 * PointsPerFit(x.Level.Dimension()) * min(2+x.Rounds, 6) / 3 / len(x.Points)
	pool, logWeights := make([][]proposal.Point, len(x.Points)), make([][]float64, len(x.Points))
	for chain, points := range x.Points {
		if pool[chain] = points; x.Pool != nil {
			earlier := x.Pool[chain]
			pool[chain] = slices.Concat(earlier[max(len(earlier)/4, min(len(earlier), len(earlier)+len(points)-most)):], points)
		}
	}
	if x.Pool, x.Restarts = pool, nil; !x.Spreading {
		return x
	}
	for chain, points := range pool {
		for _, p := range points {
			logWeights[chain] = append(logWeights[chain], p.LogDensity(1)-x.Level.Mixture.LogDensityAt(p.X, 1, &scratch))
		}
		all = append(all, logWeights[chain]...)
	}
	x.Pool = make([][]proposal.Point, len(pool))
	slices.Sort(all)
	threshold, due := all[int(keptWhole*float64(len(all)))], 0.5
	var recent []proposal.Point
	for chain, points := range pool {
		for n, p := range points {
			if due += math.Exp(min(logWeights[chain][n]-threshold, 0)); due >= 1 {
				due, x.Pool[chain] = due-1, append(x.Pool[chain], p)
				if n >= len(points)-len(x.Points[chain]) {
					recent = append(recent, p)
				}
			}
		}
	}
	for chain := 0; chain < len(pool) && len(recent) > 0; chain++ {
		x.Restarts = append(x.Restarts, recent[(2*chain+1)*len(recent)/(2*len(pool))])
	}
	return x
}

// decide ends the exploration or sets its next round, given the last one's gain in
// log density, its growth in log mass with the error of that, and a chain's squared jump by local moves.
//
// A fit that is too narrow can look settled, since its own draws never test its
// edges. So it must either have even weights out to its tails, or have stayed
// the same while local moves alone crossed the mode.
func (x Exploration) decide(gain, growth, growthError, localJump float64, openEdge bool) Exploration {
	const (
		leastRounds, mostRounds = 2, 30
		slightGain              = 0.2
		// While the mass grows this fast the chains are still spreading, and short rounds spread them sooner.
		spreading = 0.12
		crossed   = 3 // squared jump, as of so many independent draws
		amply     = 3 // times that, with no clear growth, is enough whatever the fit's edges look like
		// A mode with less of the mass than this, which is not growing, needs no better fit.
		negligible = 1e-6
		matters    = 1e-3
		// No round is longer than this for each coordinate, or down to a quarter of it for a light mode.
		longest = 25
	)
	// The growth is noisy, so it is averaged over the last few rounds.
	x.Growth = (x.Growth + min(growth, 1)) / 2
	x.Spreading = x.Tail > evenTail && x.Growth > 0.04+growthError/2
	if x.Stalled++; x.Rounds == 1 || x.LogMass > x.Highest+0.02+growthError/2 {
		x.Stalled, x.Highest = 0, x.LogMass
	}
	steady := math.Abs(growth) < 0.04+2*growthError
	if x.Crossed += localJump; growth > 0.1+2*growthError {
		x.Crossed = 0
	}
	share := 1 / (1 + math.Exp(x.Known.LogMass()-x.LogMass))
	even := x.Tail < evenTail && gain < slightGain
	// A mode that matters more, or that has an open edge, must stay the same for longer.
	patience, wanted := 1, crossed*min(1, math.Sqrt(100*share))
	if share > matters {
		patience = 2
	}
	if openEdge { // the share may then be far too low
		even, patience = false, 2*patience
	}
	settled := steady && (even || !x.Spreading && x.Stalled >= patience && x.Crossed > wanted || x.Crossed > amply*crossed)
	x.Done = x.Rounds >= mostRounds || float64(x.Length) > longest*max(0.25, min(1, math.Sqrt(4*share)))*float64(x.Level.Dimension()+5) ||
		x.Rounds >= leastRounds && (settled || share < negligible && growth < 0.5)
	if x.Growth < spreading && !openEdge || x.Rounds%3 == 0 {
		x.Length += x.Length / 2
	}
	return x
}

// evenTail is the tail of a fit whose importance weights are even.
const evenTail = 1.4

// tail is how far the highest few log importance weights of some draws lie above
// the median. edge, unless nil, holds the draws that are outermost in some
// coordinate and have such weights as a rule: the fit ends there, and the mode does not.
func (l *Level) tail(draws []proposal.Point) (tail float64, edge []proposal.Point) {
	const leastOutermost = 10
	var at proposal.Position
	var weights []float64
	var distinct []int
	for i, p := range draws {
		if weights = append(weights, l.LogWeight(p, &at)); i == 0 || weights[i] != weights[i-1] {
			distinct = append(distinct, i)
		}
	}
	sorted := slices.Sorted(slices.Values(weights))
	median := sorted[len(sorted)/2]
	tail = sorted[len(sorted)*98/100] - median
	n := max(leastOutermost, len(distinct)/100)
	highest := max(1, 0.7*tail)
	for j := 0; j < l.Dimension() && len(distinct) > 4*n; j++ {
		slices.SortFunc(distinct, func(a, b int) int { return cmp.Or(cmp.Compare(draws[a].X[j], draws[b].X[j]), a-b) })
		for _, outermost := range [][]int{distinct[:n], distinct[len(distinct)-n:]} {
			var own []float64
			var points []proposal.Point
			for _, i := range outermost {
				own, points = append(own, weights[i]-median), append(points, draws[i])
			}
			if slices.Sort(own); own[n/2] > highest {
				highest, edge = own[n/2], points
			}
		}
	}
	return tail, edge
}

// Mode returns the fit so far. The caller has yet to weigh it by its own draws.
func (x Exploration) Mode() proposal.Mode {
	const pointsPerChain = 2
	mode := proposal.Mode{Mixture: x.Level.Mixture, LogMass: x.LogMass, Explored: true, Adjoins: x.Adjoins}
	mode.Misfit = max(0, x.Level.LogNorm+x.Level.Misfit-x.LogMass)
	mode.Even = x.Tail < evenTail
	for back := range pointsPerChain {
		for _, points := range x.Points {
			p := points[(len(points)-1)*(pointsPerChain-back)/pointsPerChain]
			mode.Sample, mode.Energy = append(mode.Sample, p), mode.Energy+p.Energy/float64(pointsPerChain*len(x.Points))
		}
	}
	return mode
}

// meanLogDensity counts a point that the mixture cannot reach as merely very unlikely.
func meanLogDensity(m *proposal.Mixture, points []proposal.Point) (mean float64) {
	var scratch proposal.Scratch
	for _, p := range points {
		mean += max(m.LogDensityAt(p.X, 1, &scratch), -1e4) / float64(len(points))
	}
	return mean
}
