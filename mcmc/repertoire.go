package mcmc

import (
	"math"
	"slices"
)

type moveKind uint8

const (
	freshMove moveKind = iota
	blendMove
	walkMove
	wildMove
	nudgeMove
	wholeNudgeMove
	shiftMove
	glideMove
)

// repertoire is the moves of AdaptiveMetropolis. Each keeps its floor, a share
// of the evaluations, however badly it has done: what works in the modes that
// tuning saw may not work in all. The order is part of the file format.
var repertoire = [...]struct {
	kind        moveKind
	size, floor float64
}{
	{freshMove, 0, 0.12},
	{blendMove, 0.7, 0.01}, {blendMove, 0.35, 0.01}, {blendMove, 0.15, 0.01},
	{walkMove, 2.4, 0.04}, {walkMove, 0.8, 0.02}, {walkMove, 0.25, 0.01}, {walkMove, 0.06, 0.01}, {walkMove, 0.01, 0.01},
	{wildMove, 0, 0.03},
	{nudgeMove, 2.4, 0.02}, {nudgeMove, 0.3, 0.01}, {wholeNudgeMove, 2.4, 0.02},
	{shiftMove, 0, 0.03},
	{glideMove, 1.2, 0.02}, {glideMove, 0.6, 0.02}, {glideMove, 0.25, 0.02}, {glideMove, 0.08, 0.02}, {glideMove, 0.02, 0.02},
}

const firstGlide = 14

// trials holds, for each move, how often it was made and how far it went in
// all. An independent draw goes a distance of 1.
type trials [2 * len(repertoire)]float64

func (t *trials) add(report []float64) (rest []float64) {
	for i := range t {
		t[i] += report[i]
	}
	return report[len(t):]
}

// make makes one move. steps is for a trajectory, and 0 suits it to its size.
func (m *mover) make(move, steps int) {
	size, d := repertoire[move].size, float64(len(m.here.Z))
	var distance float64
	switch repertoire[move].kind {
	case freshMove:
		distance = onlyIf(m.fresh(), 2*d)
	case blendMove:
		distance = onlyIf(m.blend(size), d*size*size)
	case walkMove:
		distance = m.walk(size / math.Sqrt(d))
	case wildMove: // sizes from 10 down to a millionth, for a mode of any width
		distance = m.walk(10 * math.Exp(-16*m.c.Rand.Float64()*m.c.Rand.Float64()) / math.Sqrt(d))
	case nudgeMove:
		distance = m.nudge(size, false)
	case wholeNudgeMove:
		distance = m.nudge(size, true)
	case shiftMove:
		distance = m.shift()
	case glideMove:
		distance = m.glide(size/math.Sqrt(math.Sqrt(d)), orDefault(steps, glideSteps(size, d)))
	}
	if m.tallies {
		m.trials[2*move]++
		m.trials[2*move+1] += min(distance/(2*d), 1)
	}
}

// glideSteps aims at a quarter of a normal's period, which gives an independent draw.
func glideSteps(size, d float64) int {
	return min(int(math.Ceil(1.5*math.Sqrt(math.Sqrt(d))/size)), 24)
}

// pick turns a uniform draw into a move.
func (l *levelShape) pick(u float64) int {
	for move, below := range l.Chances {
		if u < below {
			return move
		}
	}
	return 0
}

// favour sets the chance of each move, and the number in a step, from the moves' trials.
func (l *levelShape) favour(t *trials, gradient bool) {
	d := float64(len(l.Shape.Charts))
	var cost, reach, merit [len(repertoire)]float64
	usable := firstGlide
	l.Reach = 0
	if gradient {
		usable = len(repertoire)
	}
	for move, entry := range repertoire[:usable] {
		cost[move], reach[move] = 1, t[2*move+1]/(t[2*move]+1)
		if entry.kind == glideMove {
			cost[move] += float64(glideSteps(entry.size, d) + 1)
		}
		l.Reach = max(l.Reach, reach[move]/cost[move])
		merit[move] = math.Pow(reach[move]/cost[move], 2) + 1e-300
	}
	l.Chances = make([]float64, usable)
	var total, meanCost, meanReach float64
	for move, entry := range repertoire[:usable] {
		chance := (entry.floor + 1.2*merit[move]/sum(merit[:])) / cost[move]
		total, meanCost, meanReach = total+chance, meanCost+chance*cost[move], meanReach+chance*reach[move]
		l.Chances[move] = total
	}
	for move := range l.Chances {
		l.Chances[move] /= total
	}
	// Moves beyond an independent draw are wasted; so are swaps between states that have not moved.
	const wanted = 0.9
	l.Moves = int(max(2, min(math.Round(wanted*total/meanReach), (8+3*d)*total/meanCost)))
	if slices.Max(t[:]) == 0 {
		l.Moves = 3
	}
}
