package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/evidence"
	"modehop/mcmc/internal/adapt"
)

// maxInsertRounds bounds the prerun. A ladder that reaches it is still valid, only slow.
const maxInsertRounds = 60

// A prerunner finds the ladder and the weights of simulated or perfect
// tempering, an iteration at a time, so that it can be stopped and resumed. It
// leaves one replica.
type prerunner struct {
	settings SimulatedTempering
	e        *engine
}

// prerunState is the chain of simulated tempering, and the prerun that is tuning it.
type prerunState struct {
	Chain    levelChain
	Level    int // the replica's, once tuning is done
	Done     bool
	Replicas *replicaPrerun // while that prerun is under way
	Visits   *visitPrerun   // likewise
}

// A replicaPrerun is parallel tempering in rounds, with replica i at level i.
type replicaPrerun struct {
	Round, Step int
	Weighing    bool      // the ladder is final, and this round gives the weights
	Counted     int       // the iterations of this round in what follows
	Swaps       []float64 // the sum of each gap's acceptance probabilities
	Energies    *evidence.Accumulator

	client *prerunClient // made at the first step
}

func (t *prerunner) begin() *prerunState {
	s, e := t.settings, t.e
	e.learnProposals(s.Ladder)
	tuning := &prerunState{Chain: levelChain{
		Ladder: slices.Clone(s.Ladder), LogWeights: slices.Clone(s.LogWeights), Gibbs: s.Gibbs, LocalSteps: s.LocalSteps,
		Exact: e.model.canDraw && s.Ladder[len(s.Ladder)-1] == 0,
	}}
	if s.MinSwapRate == 0 && (len(s.LogWeights) > 0 || s.Prerun == ByVisits) {
		e.spawn().start()
		t.endParallel(tuning)
		return tuning
	}
	for range s.Ladder {
		e.spawn()
	}
	e.parallel(len(e.replicas), func(i int) { e.replicas[i].start() })
	tuning.Replicas = newReplicaRound(s.Ladder, 0, s.MinSwapRate == 0)
	return tuning
}

func newReplicaRound(ladder []float64, round int, weighing bool) *replicaPrerun {
	energies, err := evidence.NewAccumulator(ladder)
	check(err)
	return &replicaPrerun{Round: round, Weighing: weighing, Swaps: make([]float64, len(ladder)-1), Energies: energies}
}

// tune does one iteration of the prerun.
func (t *prerunner) tune(tuning *prerunState) {
	if tuning.Replicas != nil {
		t.stepParallel(tuning)
	} else {
		t.stepVisits(tuning)
	}
}

// outOfBudget reports whether tuning has had its half of the budget.
func (t *prerunner) outOfBudget() bool {
	budget := t.e.options.MaxEvaluations
	return budget > 0 && t.e.evaluations() >= budget/2
}

func (t *prerunner) stepParallel(tuning *prerunState) {
	e, chain, p := t.e, &tuning.Chain, tuning.Replicas
	if p.client == nil {
		p.client = &prerunClient{prerunner: t, replicaPrerun: p, chain: chain}
		p.client.setLadder(chain.Ladder)
	}
	p.Step++
	x := &p.client.exchange
	x.odd = p.Step%2 == 1
	x.scan(e, NonReversible, p.client)
	x.sortReplicas(e)
	switch {
	case !t.roundEnds(p):
	case p.Weighing || t.outOfBudget():
		chain.LogWeights = make([]float64, len(chain.Ladder))
		for i := 1; i < len(chain.Ladder); i++ {
			chain.LogWeights[i] = chain.LogWeights[i-1]
			if step := p.Energies.LogRatio(i, i-1).Value; allFinite([]float64{step}) {
				chain.LogWeights[i] -= step
			}
		}
		t.endParallel(tuning)
	default:
		inserted := p.Round < maxInsertRounds && t.insertLevels(chain, p)
		tuning.Replicas = newReplicaRound(chain.Ladder, p.Round+1, !inserted)
	}
}

// insertLevels splits each gap where swaps are rare at its geometric middle. The
// gap above β = 0 has none, and is split at a quarter.
func (t *prerunner) insertLevels(chain *levelChain, p *replicaPrerun) (inserted bool) {
	e := t.e
	for cold := chain.hottest() - 1; cold >= 0 && len(chain.Ladder) < adapt.MaxLevels; cold-- {
		above, below := chain.Ladder[cold], chain.Ladder[cold+1]
		middle := orDefault(math.Sqrt(above)*math.Sqrt(below), above/4)
		if p.Swaps[cold] >= t.settings.MinSwapRate*float64(p.Counted) || middle >= above || middle <= below {
			continue
		}
		added := e.spawn()
		added.copyFrom(e.replicas[cold])
		e.replicas = slices.Insert(e.replicas[:len(e.replicas)-1], cold+1, added)
		chain.Ladder, inserted = slices.Insert(chain.Ladder, cold+1, middle), true
	}
	return inserted
}

// endParallel keeps the coldest replica, and goes on to the prerun by visits, if any.
func (t *prerunner) endParallel(tuning *prerunState) {
	slices.Reverse(t.e.replicas)
	t.e.retire(len(t.e.replicas) - 1)
	tuning.Replicas = nil
	if t.settings.Prerun == ByVisits {
		tuning.Visits = newVisitPrerun(&tuning.Chain)
	} else {
		tuning.Done = true
	}
}

// describeTuning gives the run its ladder, and reports whether there is more to tell.
func (t *prerunner) describeTuning(tuning *prerunState, run *Run) bool {
	run.Levels = newLevels(t.settings.Ladder)
	if tuning != nil {
		run.Levels, run.LogWeights = newLevels(tuning.Chain.Ladder), slices.Clone(tuning.Chain.LogWeights)
	}
	if run.Iterations == 0 {
		run.detail.NoEvidence = "it has no draws"
	}
	return run.Iterations > 0
}

// roundLength is in iterations. The round that gives the weights is four times as long.
func (t *prerunner) roundLength(p *replicaPrerun) int {
	if p.Weighing {
		return 4 * t.settings.PrerunIterations
	}
	return t.settings.PrerunIterations
}

func (t *prerunner) roundEnds(p *replicaPrerun) bool {
	return p.Step >= t.roundLength(p) || t.outOfBudget()
}

// A prerunClient runs one round of the prerun on an exchange.
type prerunClient struct {
	*prerunner
	*replicaPrerun
	exchange
	chain *levelChain
}

func (p *prerunClient) explore(w replica, level int) {
	p.chain.explore(w, level)
	w.base().takeMoves()
}

func (p *prerunClient) observe() {
	if 4*p.Step <= p.roundLength(p.replicaPrerun) && !p.roundEnds(p.replicaPrerun) {
		return // the first quarter of a round lets new levels settle
	}
	check(p.Energies.Add(p.energies))
	for cold := range p.Swaps {
		if math.IsInf(p.energies[cold+1], 1) { // no level between would help
			p.Swaps[cold]++
		} else {
			p.Swaps[cold] += acceptance(p.swapLogRatio(cold))
		}
	}
	p.Counted++
}

// swapped keeps nothing: the probabilities that observe sums are less noisy.
func (p *prerunClient) swapped(int, bool) {}
