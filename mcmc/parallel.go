package mcmc

import (
	"errors"
	"fmt"
	"slices"
)

// ParallelTempering keeps one replica at each level, and swaps neighbours. An
// iteration applies the kernel at every level and then proposes swaps. At β = 0,
// a model with a Draw is drawn from exactly instead.
//
// With no Ladder it tunes itself, in rounds, as Syed, Bouchard-Côté,
// Deligiannidis and Doucet (2022) describe: it runs from β = 1 to 0, on as many
// levels as the barrier needs, spaced for equal rejection.
type ParallelTempering struct {
	// Ladder, if given, is used as it is.
	Ladder []float64
	// Swaps defaults to NonReversible.
	Swaps SwapRule
	// LocalSteps is how often the kernel is applied between swaps. Default: 1.
	LocalSteps int
}

// A SwapRule says which pairs of neighbouring levels an iteration tries to swap.
type SwapRule int

// The swap rules.
const (
	// NonReversible alternates between all even and all odd pairs, so that a
	// replica keeps its direction until a swap fails.
	NonReversible SwapRule = iota
	// EvenOrOdd tries all even or all odd pairs, by the toss of a coin.
	EvenOrOdd
	// RandomPair tries one pair, as Atchadé, Roberts and Rosenthal (2011) do.
	RandomPair
	// EveryPair tries each pair in turn, from the hottest to the coldest.
	EveryPair
)

func (s ParallelTempering) sampler(e *engine) (sampler, error) {
	if s.Swaps < NonReversible || s.Swaps > EveryPair {
		return nil, fmt.Errorf("mcmc: ParallelTempering.Swaps is %d: use NonReversible, EvenOrOdd, RandomPair or EveryPair", s.Swaps)
	}
	if s.LocalSteps < 0 {
		return nil, errors.New("mcmc: ParallelTempering.LocalSteps is negative: make it positive, or 0 for the default")
	}
	if err := e.checkOptionalLadder("ParallelTempering", s.Ladder); err != nil {
		return nil, err
	}
	p := &parallelSampler{settings: s, e: e}
	p.exploreTask = p.explore
	if e.group == nil {
		// The coldest level has the most to do, so the workers finish together if it goes first.
		p.exploreTask = func(level int) { p.explore(p.At[level]) }
	}
	return p, nil
}

type parallelSampler struct {
	settings    ParallelTempering
	e           *engine
	exploreTask func(int)
	keeping     bool // this iteration's draws are kept
	energies    []float64
	parallelState
}

// parallelState is part of the file format. States never move between walkers:
// a swap exchanges the levels of two replicas, so it cannot duplicate a state.
type parallelState struct {
	Ladder  []float64
	LevelOf []int // by replica
	At      []int // the replica at each level
	Odd     bool  // the pairs that NonReversible tries next
	// Tries is the most draws from the prior in one iteration, to find a state
	// where the likelihood is not zero.
	Tries int
	Tally ladderTally
	// Tuning is nil if the ladder was given.
	Tuning *tuning
}

func (p *parallelSampler) state() any   { return &p.parallelState }
func (p *parallelSampler) distributes() {}

func (p *parallelSampler) start() {
	e := p.e
	if len(p.settings.Ladder) == 0 {
		p.startTuning()
		return
	}
	e.learnShapes(p.settings.Ladder)
	for range p.settings.Ladder {
		e.spawn()
	}
	e.distribute(len(e.walkers), func(i int) { e.walkers[i].start() })
	p.Tries = 1
	p.setLadder(p.settings.Ladder)
}

// setLadder puts walker i at level i, and starts a new tally.
func (p *parallelSampler) setLadder(ladder []float64) {
	p.Ladder, p.LevelOf = slices.Clone(ladder), make([]int, len(ladder))
	for i := range p.LevelOf {
		p.LevelOf[i] = i
	}
	p.At = slices.Clone(p.LevelOf)
	p.Tally = newLadderTally(p.Ladder)
}

func (p *parallelSampler) drawsExactly(level int) bool {
	return p.Ladder[level] == 0 && p.e.model.canDraw && level == len(p.Ladder)-1
}

func (p *parallelSampler) step() {
	e := p.e
	if p.Tuning.underWay() {
		p.tune()
		return
	}
	if e.Steps == e.options.BurnIn {
		p.Tally = newLadderTally(p.Ladder)
	}
	p.keeping = e.keeps()
	p.scan()
	e.advance()
}

func (p *parallelSampler) scan() {
	e, tally := p.e, &p.Tally
	e.distribute(len(p.Ladder), p.exploreTask)

	p.energies = p.energies[:0]
	renewed := true
	for level, replica := range p.At {
		w := e.walkers[replica]
		b := w.ledger()
		moves := b.takeMoves()
		tally.Moves[level].merge(moves)
		if p.drawsExactly(level) {
			renewed = moves.Accepted > 0
		}
		p.energies = append(p.energies, w.energy())
		report := b.report
		if p.records(level) {
			e.keepValues(level, report[:len(e.row)], w.energy())
			report = report[len(e.row):]
		}
		if p.learning() {
			p.readFindings(level, report)
		}
	}
	if p.Tuning.underWay() {
		for cold := range p.Tuning.Round.Rejections {
			p.Tuning.Round.Rejections[cold] += 1 - acceptance(p.swapLogRatio(cold))
		}
	}
	tally.travel(p.At[0], p.At[len(p.At)-1], renewed)
	if p.keeping {
		tally.keep(p.energies, p.LevelOf)
	}
	p.swap()
}

func (p *parallelSampler) records(level int) bool {
	return p.keeping && (level == 0 || p.e.options.AllLevels)
}

// explore runs on the replica's own core or rank.
func (p *parallelSampler) explore(replica int) {
	w, level := p.e.walkers[replica], p.LevelOf[replica]
	b := w.ledger()
	if p.drawsExactly(level) {
		tried, found := w.redraw(p.Tries)
		b.Moves.Proposed += int64(tried - 1)
		b.Moves.add(found)
	} else {
		for range max(1, p.settings.LocalSteps) {
			w.move(level, p.Ladder[level], false)
		}
	}
	b.report = b.report[:0]
	if p.records(level) {
		b.report = slices.Grow(b.report, len(p.e.row)+8)[:len(p.e.row)]
		w.record(b.report)
	}
	if p.learning() {
		p.reportFindings(w, level)
	}
}

func (p *parallelSampler) swap() {
	r, pairs := p.e.rand, len(p.Ladder)-1
	p.Tally.SwapSeries.next(pairs)
	switch p.settings.Swaps {
	case RandomPair:
		p.trySwap(r.IntN(pairs))
	case EveryPair:
		for cold := pairs - 1; cold >= 0; cold-- {
			p.trySwap(cold)
		}
	default:
		if p.settings.Swaps == EvenOrOdd {
			p.Odd = r.Uint64()&1 == 1
		}
		cold := 0
		if p.Odd {
			cold = 1
		}
		for ; cold < pairs; cold += 2 {
			p.trySwap(cold)
		}
		p.Odd = !p.Odd
	}
}

func (p *parallelSampler) swapLogRatio(cold int) float64 {
	return (p.Ladder[cold] - p.Ladder[cold+1]) * (p.energies[cold] - p.energies[cold+1])
}

func (p *parallelSampler) trySwap(cold int) {
	hot := cold + 1
	accepted := metropolis(p.e.rand, p.swapLogRatio(cold))
	p.Tally.Swaps[cold].add(accepted)
	p.Tally.SwapSeries.add(cold, accepted)
	if accepted {
		p.At[cold], p.At[hot] = p.At[hot], p.At[cold]
		p.LevelOf[p.At[cold]], p.LevelOf[p.At[hot]] = cold, hot
		p.energies[cold], p.energies[hot] = p.energies[hot], p.energies[cold]
	}
}

func (p *parallelSampler) finish(run *Run) {
	run.Scheme = "parallel tempering"
	run.Levels = newLevels(orEmpty(p.Ladder, p.settings.Ladder))
	if run.Iterations == 0 {
		run.detail.NoEvidence = "it has no draws"
		return
	}
	run.detail.Anchored = p.drawsExactly(len(p.Ladder) - 1)
	p.Tally.describe(run)
	if p.learning() {
		run.detail.Searches = true
		p.describeDirect(run)
	}
}

func orEmpty[T any](list, fallback []T) []T {
	if len(list) == 0 {
		return fallback
	}
	return list
}
