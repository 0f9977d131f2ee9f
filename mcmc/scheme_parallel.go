package mcmc

import (
	"errors"
	"fmt"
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
	if len(s.Ladder) == 0 && e.model.learns {
		return &automaticSampler{sampler: &parallelSampler{settings: s, e: e}, settings: s, e: e}, nil
	}
	return &parallelSampler{settings: s, e: e}, nil
}

type parallelSampler struct {
	settings ParallelTempering
	e        *engine
	exchange
	// tries is the most draws from the prior in one iteration, to find a state
	// where the likelihood is not zero.
	tries   int
	records ladderRecords
	tuning  *tuning // nil if the ladder was given
	keeping bool    // this iteration's draws are kept
}

func (p *parallelSampler) distributes() {}

func (p *parallelSampler) start() {
	e := p.e
	if len(p.settings.Ladder) == 0 {
		p.startTuning()
		return
	}
	e.learnProposals(p.settings.Ladder)
	for range p.settings.Ladder {
		e.spawn()
	}
	e.distribute(len(e.replicas), func(i int) { e.replicas[i].start() })
	p.tries = 1
	p.setLadder(p.settings.Ladder)
	p.records = newLadderRecords(p.ladder)
}

func (p *parallelSampler) drawsExactly(level int) bool {
	return p.ladder[level] == 0 && p.e.model.canDraw && level == len(p.ladder)-1
}

func (p *parallelSampler) step() {
	e := p.e
	if p.tuning.underWay() {
		p.tune()
		return
	}
	if e.Steps == e.options.BurnIn {
		p.records = newLadderRecords(p.ladder)
	}
	p.keeping = e.keeps()
	p.scan(e, p.settings.Swaps, p)
	e.advance()
}

func (p *parallelSampler) keepsDraw(level int) bool {
	return p.keeping && (level == 0 || p.e.options.AllLevels)
}

func (p *parallelSampler) explore(w replica, level int) {
	b := w.base()
	if p.drawsExactly(level) {
		tried, found := w.redraw(p.tries)
		b.Moves.Proposed += int64(tried - 1)
		b.Moves.add(found)
	} else {
		for range max(1, p.settings.LocalSteps) {
			w.move(level, p.ladder[level], false)
		}
	}
	b.report.reset()
	if n := len(p.e.row); p.keepsDraw(level) {
		if cap(b.report.values) < n {
			b.report.values = newVector(n)
		}
		b.report.values = b.report.values[:n]
		w.record(b.report.values)
		if level == 0 && p.e.auditsDraw(0) {
			b.report.points = append(b.report.points, pointOf(w, w.random()))
		}
	}
	if p.learning() {
		p.writeReport(w, level)
	}
}

func (p *parallelSampler) observe() {
	e, records := p.e, &p.records
	renewed := true
	for level, i := range p.at {
		b := e.replicas[i].base()
		moves := b.takeMoves()
		records.moves[level].merge(moves)
		if p.drawsExactly(level) {
			renewed = moves.Accepted > 0
		}
		if p.keepsDraw(level) {
			e.auditDraws.add(b.report.points...)
			e.keepValues(level, b.report.values, p.energies[level])
		}
		if p.learning() {
			p.readReport(&b.report, level)
		}
	}
	if p.tuning.underWay() {
		for cold := range p.tuning.round.Rejections {
			p.tuning.round.Rejections[cold] += 1 - acceptance(p.swapLogRatio(cold))
		}
	}
	records.trips.AtColdest(p.at[0])
	if renewed { // a state that only passes the hot end has forgotten nothing
		records.trips.AtHottest(p.at[len(p.at)-1])
	}
	if p.keeping {
		records.keep(p.energies, p.levelOf)
	}
	records.swaps.Next()
}

func (p *parallelSampler) swapped(cold int, accepted bool) { p.records.swaps.Add(cold, accepted) }

func (p *parallelSampler) finish(run *Run) {
	run.Scheme = "parallel tempering"
	run.Levels = newLevels(orEmpty(p.ladder, p.settings.Ladder))
	if run.Iterations == 0 {
		run.detail.NoEvidence = "it has no draws"
		return
	}
	run.detail.Anchored = p.drawsExactly(len(p.ladder) - 1)
	p.records.describe(run)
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
