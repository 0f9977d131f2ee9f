package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/search"
)

// tuning is how parallel tempering finds its ladder and proposals: a pilot, and
// then the rounds of an adapt.Schedule.
type tuning struct {
	schedule adapt.Schedule
	pilot    *pilot       // while it is under way
	round    *adapt.Round // likewise
	// outliers are the best since the mode search last ran.
	outliers []search.Outlier
	// direct is the bridge from the posterior to the coldest proposal.
	direct record.Bridge
}

func (t *tuning) underWay() bool { return t != nil && (t.pilot != nil || t.round != nil) }

func (p *parallelSampler) startTuning() {
	pilot := p.e.startPilot(1, forLadder)
	p.tuning = &tuning{pilot: pilot, schedule: adapt.Schedule{Budget: pilot.Budget}}
}

// tune does one piece of tuning: a step of the pilot, or a scan of a round.
func (p *parallelSampler) tune() {
	t := p.tuning
	if t.pilot != nil {
		if t.pilot.step(p.e) {
			p.endPilot()
		}
		return
	}
	p.keeping = false
	p.scan(p.e, p.settings.Swaps, p)
	t.schedule.Scans++
	t.round.Scans++
}

func (p *parallelSampler) endPilot() {
	const firstLength = 200 // scans: enough to measure the swap rates
	e, t := p.e, p.tuning
	t.pilot.finish(e)
	p.setLadder(t.pilot.Ladder)
	p.setTries(t.pilot.Support)
	t.pilot, t.schedule.Length = nil, firstLength
	if e.model.learns {
		t.schedule.Length = adapt.PointsPerFit(e.fittedDimension())
	}
	p.startRound()
}

// setTries suits the draws from the prior to a likelihood that is mostly zero.
func (p *parallelSampler) setTries(support Rate) {
	const (
		renewal   = 0.25 // the share of visits to the hottest level that should find a new state
		mostTries = 256  // keeps that level from taking most of the time
	)
	p.tries = int(min(math.Ceil(renewal*float64(support.Proposed+1)/float64(support.Accepted+1)), mostTries))
}

func (p *parallelSampler) startRound() {
	e, t := p.e, p.tuning
	t.round = t.schedule.NewRound(len(p.ladder), e.fittedDimension())
	p.records = newLadderRecords(p.ladder)
	if e.model.learns {
		e.common().recording = recording{moves: true}
		e.useReference()
		e.watchForOutliers()
	}
}

func (p *parallelSampler) roundEnded() bool {
	switch t := p.tuning; {
	case t == nil || t.round == nil || t.round.Scans == 0:
		return false
	case t.round.Previous != nil:
		return t.round.Scans == adapt.ValidationScans
	default:
		return t.round.Scans == t.schedule.Length || t.schedule.Spent(p.e.evaluations())
	}
}

// adapt fits the proposals to the round that has ended, searches its outliers,
// and goes on as the schedule decides.
func (p *parallelSampler) adapt() {
	e, t, all := p.e, p.tuning, p.e.common()
	if t.round.Previous != nil {
		all.proposals = all.proposals.Validated(e.target(), t.round)
		p.endTuning()
		return
	}
	e.share()
	if t.round.Scans < t.schedule.Length/2 { // cut short by the budget, with too little to learn from
		p.endTuning()
		return
	}
	const enoughVisits = 100 // to the hottest level, to measure the likelihood's support
	if hottest := p.records.moves[len(p.ladder)-1]; hottest.Proposed > enoughVisits*int64(p.tries) {
		p.setTries(hottest)
	}
	outcome := adapt.Outcome{Ladder: p.ladder, Round: t.round, RoundTrips: p.records.trips.RoundTrips}
	var previous []adapt.Level
	if e.model.learns {
		previous = p.refit()
		outcome.FoundMode = p.searchOutliers(t.schedule.Budget)
	}
	outcome.Evaluations = e.evaluations()
	var next adapt.Decision
	switch t.schedule, next = t.schedule.After(outcome); {
	case !next.Done:
		if next.Ladder != nil {
			p.moveToLadder(next.Ladder)
		}
		p.startRound()
	case previous == nil || t.schedule.Spent(outcome.Evaluations):
		p.endTuning()
	default:
		p.startRound()
		t.round.Previous = previous
	}
}

// refit fits each level to the round's points, and returns the proposals that it replaces.
func (p *parallelSampler) refit() (previous []adapt.Level) {
	e, round, target, old := p.e, p.tuning.round, p.e.target(), &p.e.common().proposals
	previous = old.InUse(target, p.ladder, round)
	levels := make([]adapt.Level, len(p.ladder))
	e.parallel(len(levels), func(i int) {
		if e.common().aborted.Load() && e.group == nil {
			check(errAborted)
		}
		if p.drawsExactly(i) { // only its neighbour uses this proposal
			levels[i] = old.Levels[len(old.Levels)-1]
		} else {
			levels[i] = old.Refit(target, i, previous[i], round)
		}
	})
	old.Levels = levels
	return previous
}

func (p *parallelSampler) searchOutliers(budget int64) bool {
	outliers := p.tuning.outliers
	p.tuning.outliers = nil
	return p.e.searchOutliers(outliers, budget)
}

// moveToLadder gives each new level the state of the old one that is next colder.
func (p *parallelSampler) moveToLadder(ladder []float64) {
	e, old := p.e, 0
	for _, beta := range ladder {
		for old+1 < len(p.ladder) && p.ladder[old+1] >= beta {
			old++
		}
		e.spawn().copyFrom(e.replicas[p.at[old]])
	}
	e.retire(len(p.ladder))
	p.setLadder(ladder)
}

// endTuning fixes the ladder and the kernel for the draws that count.
func (p *parallelSampler) endTuning() {
	p.tuning.round, p.tuning.direct = nil, record.Bridge{}
	if all := p.e.common(); p.e.model.learns {
		all.recording = recording{bridge: p.e.model.space.normalised}
		p.setColdMoves(all.proposals.Levels[0].MovesPerStep * adapt.ColdFactor(len(p.ladder)))
		p.e.useReference()
		p.e.watchForOutliers()
	}
}

func (p *parallelSampler) setColdMoves(n int) {
	all := p.e.common()
	cold := all.proposals.Levels[0]
	cold.MovesPerStep = n
	all.proposals = all.proposals.WithLevel(0, cold)
}

// review goes back to tuning if the draws have met a mode that it missed, or
// have mixed so badly that longer rounds are the better use of the time.
func (p *parallelSampler) review(run *Run, enough bool) {
	e, t := p.e, p.tuning
	if t == nil {
		return
	}
	// Outliers are followed even if it is too late to tune again, so that the verdict can name what they find.
	found := e.model.learns && p.searchOutliers(e.options.MaxEvaluations)
	switch schedule, allowed := t.schedule.Reopen(e.evaluations(), e.options.MaxEvaluations); {
	case !allowed:
		return
	case found || enough && e.adoptShortfalls(run):
		t.schedule = schedule.ForNewMode()
	case e.options.Iterations == 0 && run.Iterations >= 2*t.schedule.Scans && run.mixesBadly():
		t.schedule = schedule.ForPoorMixing()
	default:
		return
	}
	if e.model.learns {
		p.setColdMoves(e.common().proposals.Levels[0].MovesPerStep / adapt.ColdFactor(len(p.ladder)))
	}
	e.restartCount()
	p.startRound()
}
