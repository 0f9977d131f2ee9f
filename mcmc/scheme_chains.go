package mcmc

import (
	"slices"

	"modehop/mcmc/internal/adapt"
)

// A chainSampler runs [parallelChains] chains at β = 1, with no ladder. A step of
// a chain proposes a jump to a draw from the reference, and then moves locally
// with the proposal of the mode that it is in. The jumps weigh the modes against
// each other, and a bridge to the reference gives the evidence.
//
// An iteration is one step of one chain, and the chains take turns. The kernel's
// levels are not temperatures here: there is one for each mode of the reference.
type chainSampler struct {
	e *engine
	chainState
	// unfit says that the chains cannot be trusted to weigh the modes.
	unfit bool
}

type chainState struct {
	LogWeights []float64 // of the reference's modes
	// WarmUp is the number of steps in the next round of the warm-up, or 0 after it.
	WarmUp int
	// Jumped is the mean squared jump of a chain in the warm-up so far.
	Jumped       float64
	Began        int64 // evaluations before the chains first started
	Tuned        int64 // evaluations at the end of the warm-up
	Retunings    int
	Jumps, Moves Rate
	// Direct holds each chain's two sums for the bridge to the reference.
	Direct [2 * parallelChains]float64
	// Checked is the number of draws when the residual was last weighed, or 0. Missing
	// is the mass that they then lacked, as a fraction of theirs, and Lacking says that it was too much.
	Checked int
	Missing float64
	Lacking bool
}

func (s *chainSampler) start() {
	e, all := s.e, s.e.common()
	e.retire(len(e.replicas))
	e.restartCount()
	reference, target := slices.Clip(e.search.Reference), e.target()
	all.proposals, all.recording = adapt.Proposals{Reference: reference}, recording{moves: true}
	for _, mode := range reference {
		level := adapt.NewLevel(1, mode.Mixture, mode.Sample)
		all.proposals.Levels = append(all.proposals.Levels, level.WithMoveWeights(&adapt.MoveRecords{}, target.Gradient))
	}
	s.chainState = chainState{LogWeights: reference.LogWeights(1), WarmUp: 1, Began: orDefault(s.Began, e.evaluations()), Retunings: s.Retunings}
	// Systematic sampling of the modes, so that the chains begin close to equilibrium.
	k, masses := 0, reference.Masses(1)
	for i, at := 0, e.rand.Float64()/parallelChains; i < parallelChains; i, at = i+1, at+1.0/parallelChains {
		for k < len(masses)-1 && at > masses[k] {
			k, at = k+1, at-masses[k]
		}
		e.spawnAt(reference[k].Sample[i%len(reference[k].Sample)])
	}
	e.rand.Shuffle(parallelChains, func(i, j int) { e.replicas[i], e.replicas[j] = e.replicas[j], e.replicas[i] })
}

// move is one step of a chain. It adds to the chain's report, and returns the mode that it moved in.
func (s *chainSampler) move(c *Chain[[]float64]) (mode int) {
	all := &c.family.proposals
	accepted, state, proposed := c.kernel.jump(c, s.LogWeights, 1)
	if c.report.jumps.add(accepted); s.WarmUp == 0 {
		guess := all.Reference.LogMass()
		c.report.bridge.Add(state-guess, proposed-guess)
	}
	return c.kernel.stepInMode(c, all.Levels, s.LogWeights)
}

func (s *chainSampler) step() {
	if s.WarmUp > 0 {
		s.warmUp()
		return
	}
	// Each chain makes the Thin iterations that lead to its next draw.
	e, o := s.e, &s.e.options
	chainOf := func(step int) int { return (step + o.BurnIn*(parallelChains*o.Thin-1)) / o.Thin % parallelChains }
	var steps [parallelChains]int
	end := e.Steps
	for first := chainOf(end); chainOf(end) >= first && steps[chainOf(end)] < o.Thin && (o.Iterations == 0 || end < o.BurnIn+o.Iterations); end++ {
		steps[chainOf(end)]++
	}
	first := chainOf(e.Steps)
	e.distribute(parallelChains, func(i int) {
		c := e.replicas[i].(*Chain[[]float64])
		defer c.explainPanic()
		c.report.reset()
		for range steps[i] {
			s.move(c)
		}
		c.report.values = append(c.report.values, e.row...)
		c.record(c.report.values)
		if steps[i] > 0 && e.auditsDraw(i-first) {
			c.report.points = append(c.report.points, pointOf(c, c.Rand))
		}
	})
	for ; e.Steps < end; e.advance() {
		i := chainOf(e.Steps)
		b := e.replicas[i].base()
		if steps[i]--; steps[i] > 0 {
			continue
		}
		if moves := b.takeMoves(); e.counts() {
			s.Moves.merge(moves)
			s.Jumps.merge(b.report.jumps)
			s.Direct[2*i] += b.report.bridge.AtProposals
			s.Direct[2*i+1] += b.report.bridge.AtStates
		}
		if e.keeps() {
			e.auditDraws.add(b.report.points...)
			e.keepValues(0, b.report.values, e.replicas[i].energy())
		}
	}
}

// warmUp runs one round, and adapts the weights of each mode's moves.
func (s *chainSampler) warmUp() {
	const (
		// enough squared jump, as of three independent draws, forgets the starting states.
		enough     = 3
		mostSteps  = 32
		enoughUsed = 100 // moves in a mode, to learn their weights from that mode alone
	)
	e, all := s.e, s.e.common()
	e.distribute(parallelChains, func(i int) {
		c := e.replicas[i].(*Chain[[]float64])
		defer c.explainPanic()
		c.report.reset()
		c.report.moves = append(c.report.moves, make([]adapt.MoveRecords, len(s.LogWeights))...)
		for range s.WarmUp {
			c.report.moves[s.move(c)].Merge(&c.kernel.moveRecords)
			c.kernel.moveRecords = adapt.MoveRecords{}
		}
		c.takeMoves()
	})
	var pooled adapt.MoveRecords
	byMode := make([]adapt.MoveRecords, len(s.LogWeights))
	for _, w := range e.replicas {
		for k := range byMode {
			byMode[k].Merge(&w.base().report.moves[k])
			pooled.Merge(&w.base().report.moves[k])
		}
		s.Jumped += float64(w.base().report.jumps.Accepted) / parallelChains
	}
	for k, records := range byMode {
		if records.Tried() < enoughUsed {
			records = pooled
		}
		level := all.proposals.Levels[k].WithMoveWeights(&records, e.model.gradient)
		if !all.proposals.Reference[k].Even {
			level = level.WithLocalMoves(&records, e.model.gradient)
		}
		all.proposals = all.proposals.WithLevel(k, level)
	}
	s.Jumped += pooled.SquaredJump() / parallelChains
	spent := e.tuningBudget() > 0 && e.evaluations() > e.tuningBudget()
	if s.WarmUp++; s.Jumped > enough || s.WarmUp > mostSteps/4 || spent {
		s.WarmUp, s.Tuned, all.recording = 0, e.evaluations(), recording{}
	}
}
