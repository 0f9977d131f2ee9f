package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/evidence"
)

// Bounds on the prerun. A ladder that reaches them is still valid, only slow.
const (
	maxInsertRounds = 60
	maxWalkLevels   = 500
)

// A walkTuner finds the ladder and the weights of simulated or perfect
// tempering, an iteration at a time, so that it can be stopped and resumed. It
// leaves one walker.
type walkTuner struct {
	settings SimulatedTempering
	e        *engine
}

// walkTuning is part of the file format.
type walkTuning struct {
	Walk     levelWalk
	Level    int // the walker's, once tuning is done
	Done     bool
	Replicas *replicaPrerun // while that prerun is under way
	Visits   *visitPrerun   // likewise
}

// A replicaPrerun is parallel tempering in rounds, with walker i at level i.
type replicaPrerun struct {
	Round, Step int
	Weighing    bool      // the ladder is final, and this round gives the weights
	Counted     int       // the iterations of this round in what follows
	Swaps       []float64 // the sum of each gap's acceptance probabilities
	Energies    *evidence.Accumulator
}

func (t *walkTuner) begin() *walkTuning {
	s, e := t.settings, t.e
	e.learnShapes(s.Ladder)
	tuning := &walkTuning{Walk: levelWalk{
		Ladder: slices.Clone(s.Ladder), LogWeights: slices.Clone(s.LogWeights), Gibbs: s.Gibbs, LocalSteps: s.LocalSteps,
		Exact: e.model.canDraw && s.Ladder[len(s.Ladder)-1] == 0,
	}}
	if s.MinSwapRate == 0 && (len(s.LogWeights) > 0 || s.Prerun == ByVisits) {
		e.spawn().start()
		t.leaveReplicas(tuning)
		return tuning
	}
	for range s.Ladder {
		e.spawn()
	}
	e.parallel(len(e.walkers), func(i int) { e.walkers[i].start() })
	tuning.Replicas = newReplicaRound(s.Ladder, 0, s.MinSwapRate == 0)
	return tuning
}

func newReplicaRound(ladder []float64, round int, weighing bool) *replicaPrerun {
	energies, err := evidence.NewAccumulator(ladder)
	check(err)
	return &replicaPrerun{Round: round, Weighing: weighing, Swaps: make([]float64, len(ladder)-1), Energies: energies}
}

// tune does one iteration of the prerun.
func (t *walkTuner) tune(tuning *walkTuning) {
	if tuning.Replicas != nil {
		t.stepReplicas(tuning)
	} else {
		t.stepVisits(tuning)
	}
}

// hurried reports whether tuning has had its half of the budget.
func (t *walkTuner) hurried() bool {
	budget := t.e.options.MaxEvaluations
	return budget > 0 && t.e.evaluations() >= budget/2
}

func (t *walkTuner) stepReplicas(tuning *walkTuning) {
	e, walk, p := t.e, &tuning.Walk, tuning.Replicas
	e.parallel(len(e.walkers), func(level int) {
		walk.explore(e.walkers[level], level)
		e.walkers[level].ledger().takeMoves()
	})
	length := t.settings.PrerunIterations
	if p.Weighing {
		length *= 4
	}
	p.Step++
	ends := p.Step >= length || t.hurried()
	if 4*p.Step > length || ends { // the first quarter of a round lets new levels settle
		p.count(walk.Ladder, e.walkers)
	}
	for cold := p.Step % 2; cold < walk.hottest(); cold += 2 {
		if metropolis(e.rand, replicaSwap(walk.Ladder, e.walkers, cold)) {
			e.walkers[cold], e.walkers[cold+1] = e.walkers[cold+1], e.walkers[cold]
		}
	}
	switch {
	case !ends:
	case p.Weighing || t.hurried():
		walk.LogWeights = make([]float64, len(walk.Ladder))
		for i := 1; i < len(walk.Ladder); i++ {
			walk.LogWeights[i] = walk.LogWeights[i-1]
			if step := p.Energies.LogRatio(i, i-1).Value; allFinite([]float64{step}) {
				walk.LogWeights[i] -= step
			}
		}
		t.leaveReplicas(tuning)
	default:
		inserted := p.Round < maxInsertRounds && t.insertLevels(walk, p)
		tuning.Replicas = newReplicaRound(walk.Ladder, p.Round+1, !inserted)
	}
}

// replicaSwap is the log acceptance ratio of a swap between a level and the next hotter.
func replicaSwap(ladder []float64, replicas []walker, cold int) float64 {
	return (ladder[cold] - ladder[cold+1]) * (replicas[cold].energy() - replicas[cold+1].energy())
}

func (p *replicaPrerun) count(ladder []float64, replicas []walker) {
	energies := make([]float64, len(ladder))
	for level, w := range replicas {
		energies[level] = w.energy()
	}
	check(p.Energies.Add(energies))
	for cold := range p.Swaps {
		if math.IsInf(energies[cold+1], 1) { // no level between would help
			p.Swaps[cold]++
		} else {
			p.Swaps[cold] += acceptance(replicaSwap(ladder, replicas, cold))
		}
	}
	p.Counted++
}

// insertLevels splits each gap where swaps are rare at its geometric middle. The
// gap above β = 0 has none, and is split at a quarter.
func (t *walkTuner) insertLevels(walk *levelWalk, p *replicaPrerun) (inserted bool) {
	e := t.e
	for cold := walk.hottest() - 1; cold >= 0 && len(walk.Ladder) < maxWalkLevels; cold-- {
		above, below := walk.Ladder[cold], walk.Ladder[cold+1]
		middle := orDefault(math.Sqrt(above)*math.Sqrt(below), above/4)
		if p.Swaps[cold] >= t.settings.MinSwapRate*float64(p.Counted) || middle >= above || middle <= below {
			continue
		}
		replica := e.spawn()
		replica.copyFrom(e.walkers[cold])
		e.walkers = slices.Insert(e.walkers[:len(e.walkers)-1], cold+1, replica)
		walk.Ladder, inserted = slices.Insert(walk.Ladder, cold+1, middle), true
	}
	return inserted
}

// leaveReplicas keeps the coldest walker, and goes on to the prerun by visits, if any.
func (t *walkTuner) leaveReplicas(tuning *walkTuning) {
	slices.Reverse(t.e.walkers)
	t.e.retire(len(t.e.walkers) - 1)
	tuning.Replicas = nil
	if t.settings.Prerun == ByVisits {
		tuning.Visits = newVisitPrerun(&tuning.Walk)
	} else {
		tuning.Done = true
	}
}

// describeTuning gives the run its ladder, and reports whether there is more to tell.
func (t *walkTuner) describeTuning(tuning *walkTuning, run *Run) bool {
	run.Levels = newLevels(t.settings.Ladder)
	if tuning != nil {
		run.Levels, run.LogWeights = newLevels(tuning.Walk.Ladder), slices.Clone(tuning.Walk.LogWeights)
	}
	if run.Iterations == 0 {
		run.detail.NoEvidence = "it has no draws"
	}
	return run.Iterations > 0
}
