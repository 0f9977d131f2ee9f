package adapt

import "math"

// A MoveKind is a kind of move of the default kernel.
type MoveKind uint8

// The kinds of move. All are made in the coordinates of the level's transport map.
const (
	Independence          MoveKind = iota // a draw from the proposal mixture
	CrankNicolson                         // a mix of the state and noise, reversible for one component
	RandomWalk                            // with the covariance of a component
	MultiscaleWalk                        // the same, with a size drawn over seven orders of magnitude
	SingleSite                            // one coordinate, by its spread given the others
	MarginalSingleSite                    // one coordinate, by its marginal spread
	DifferentialEvolution                 // one coordinate, by the difference of two past draws
	Hamiltonian                           // needs a gradient
)

// A Move is a kind of move at one step size.
type Move struct {
	Kind MoveKind
	Size float64
	// floor is the weight that it keeps however badly it has done: what works in
	// the modes that tuning saw may not work in all.
	floor float64
}

// Moves are the moves of the default kernel. Saved runs depend on their order.
var Moves = [...]Move{
	{Independence, 0, 0.12},
	{CrankNicolson, 0.7, 0.01}, {CrankNicolson, 0.35, 0.01}, {CrankNicolson, 0.15, 0.01},
	{RandomWalk, 2.4, 0.04}, {RandomWalk, 0.8, 0.02}, {RandomWalk, 0.25, 0.01}, {RandomWalk, 0.06, 0.01}, {RandomWalk, 0.01, 0.01},
	{MultiscaleWalk, 0, 0.03},
	{SingleSite, 2.4, 0.02}, {SingleSite, 0.3, 0.01}, {MarginalSingleSite, 2.4, 0.02},
	{DifferentialEvolution, 0, 0.03},
	{Hamiltonian, 1.2, 0.02}, {Hamiltonian, 0.6, 0.02}, {Hamiltonian, 0.25, 0.02}, {Hamiltonian, 0.08, 0.02}, {Hamiltonian, 0.02, 0.02},
}

// FirstHamiltonian is the index in Moves from which they need a gradient.
const FirstHamiltonian = 14

// A MoveRecord is how often a move was tried, and the sum of its squared jumps,
// in units in which an independent draw jumps by 1.
type MoveRecord struct{ Tried, SquaredJump float64 }

// MoveRecords has a record for each of [Moves].
type MoveRecords [len(Moves)]MoveRecord

// Merge adds other's records.
func (m *MoveRecords) Merge(other *MoveRecords) {
	for i := range m {
		m[i].Tried += other[i].Tried
		m[i].SquaredJump += other[i].SquaredJump
	}
}

// Tried is the number of moves of all kinds.
func (m *MoveRecords) Tried() (total float64) {
	for _, r := range m {
		total += r.Tried
	}
	return total
}

// SquaredJump is the sum over all moves.
func (m *MoveRecords) SquaredJump() (total float64) {
	for _, r := range m {
		total += r.SquaredJump
	}
	return total
}

// localJump is the squared jump of all but the independence moves.
func (m *MoveRecords) localJump() float64 { return m.SquaredJump() - m[Independence].SquaredJump }

// WithLocalMoves returns the level with half of its moves weighted as if it had no
// independence move. Those reach what the mixture covers poorly, which the jumps
// of the independence move say nothing about.
func (l Level) WithLocalMoves(records *MoveRecords, gradient bool) Level {
	without := *records
	without[Independence].SquaredJump = 0
	local := l.WithMoveWeights(&without, gradient)
	// The halves are of the evaluations, not of the moves.
	share := l.meanCost() / (l.meanCost() + local.meanCost())
	for i, own := range l.Cumulative {
		local.Cumulative[i] = (1-share)*own + share*local.Cumulative[i]
	}
	l.Cumulative, l.MovesPerStep = local.Cumulative, max(l.MovesPerStep, min(2*l.MovesPerStep+1, local.MovesPerStep))
	return l
}

// LeapfrogSteps aims at a quarter of a normal's period, which gives an independent draw.
func LeapfrogSteps(size, d float64) int {
	const (
		quarterPeriod = 1.5 // about π/2
		mostSteps     = 24  // bounds the cost of the smallest sizes
	)
	return min(int(math.Ceil(quarterPeriod*math.Sqrt(math.Sqrt(d))/size)), mostSteps)
}

// Pick turns a uniform draw into an index of [Moves].
func (l *Level) Pick(u float64) int {
	for move, below := range l.Cumulative {
		if u < below {
			return move
		}
	}
	return 0
}

// WithMoveWeights returns the level with the probability of each move, and the
// number of moves in a step, adapted to the records. Beyond its floor, a move's
// share of the evaluations goes as the square of its squared jump per evaluation.
func (l Level) WithMoveWeights(records *MoveRecords, gradient bool) Level {
	const (
		// adaptedWeight is shared out by merit, beside floors that sum to about 0.4.
		adaptedWeight = 1.2
		// aimedJump is the squared jump of a step. Moves beyond an independent draw
		// are wasted, and so are swaps between states that have not moved.
		aimedJump = 0.9
		// A step makes at least leastMoves, and costs at most baseCost + costPerDimension·d.
		leastMoves, baseCost, costPerDimension = 2, 8, 3
		untriedMoves                           = 3 // in a step, before there are any records
	)
	d := float64(l.Dimension())
	usable := Moves[:FirstHamiltonian]
	if gradient {
		usable = Moves[:]
	}
	var cost, jump, merit [len(Moves)]float64
	l.Efficiency = 0
	for i, move := range usable {
		cost[i], jump[i] = 1, records[i].SquaredJump/(records[i].Tried+1)
		if move.Kind == Hamiltonian {
			cost[i] += float64(LeapfrogSteps(move.Size, d) + 1)
		}
		l.Efficiency = max(l.Efficiency, jump[i]/cost[i])
		merit[i] = math.Pow(jump[i]/cost[i], 2) + 1e-300
	}
	l.Cumulative = make([]float64, len(usable))
	var total, meanCost, meanJump float64
	for i, move := range usable {
		weight := (move.floor + adaptedWeight*merit[i]/sum(merit[:])) / cost[i]
		total, meanCost, meanJump = total+weight, meanCost+weight*cost[i], meanJump+weight*jump[i]
		l.Cumulative[i] = total
	}
	for i := range l.Cumulative {
		l.Cumulative[i] /= total
	}
	l.MovesPerStep = int(max(leastMoves, min(math.Round(aimedJump*total/meanJump), (baseCost+costPerDimension*d)*total/meanCost)))
	if *records == (MoveRecords{}) {
		l.MovesPerStep = untriedMoves
	}
	return l
}

// meanCost is the mean number of evaluations in a move.
func (l *Level) meanCost() float64 {
	cost := 1.0
	for i := FirstHamiltonian; i < len(l.Cumulative); i++ {
		cost += (l.Cumulative[i] - l.Cumulative[i-1]) * float64(LeapfrogSteps(Moves[i].Size, float64(l.Dimension()))+1)
	}
	return cost
}
