package mcmc

import (
	"errors"
	"slices"

	"modehop/mcmc/diag"
	"modehop/mcmc/internal/record"
)

// PerfectTempering is simulated tempering down to β = 0, where the model's Draw
// replaces the state and the chain forgets its past (Daghofer and von der Linden
// 2005; Geyer and Thompson 1995). The run thus falls into independent tours,
// which are shared among the cores, need no burn-in, and give standard errors
// without an autocorrelation time. The draws within a tour are correlated, and
// are not exact draws.
//
// Its settings are those of [SimulatedTempering]; a Ladder must end at β = 0.
// An iteration is one tour that reaches level 0, with the failed attempts before
// it, so [Options.Iterations] is the number of such tours. [Options.Thin] thins
// the draws within each. The verdict warns if the tours are too few for their
// standard errors to be trusted.
//
// To sample a density p₁ from a reference p₀, make p₀ the prior and
// log p₀ − log p₁ the energy. The evidence is then the integral of p₁, and
// [Evidence.SteppingStone] is the paper's equation 11.
//
// A tour counts, with its evaluations, once all before it have ended. Those
// under way when a run stops are begun again if it is resumed.
type PerfectTempering SimulatedTempering

const perfectName = "perfect tempering"

func (s PerfectTempering) sampler(e *engine) (sampler, error) {
	if !e.model.canDraw {
		return nil, errors.New("mcmc: PerfectTempering needs exact draws from the prior: set the model's Draw")
	}
	t, err := SimulatedTempering(s).newTuner("PerfectTempering", e)
	if err != nil {
		return nil, err
	}
	if slices.Index(t.settings.Ladder, 0) != len(t.settings.Ladder)-1 {
		return nil, errors.New("mcmc: PerfectTempering's Ladder must end with its only β=0: append 0, or leave it unset")
	}
	return &perfectSampler{prerunner: t}, nil
}

type perfectSampler struct {
	*prerunner
	perfectState
	tours *tourRunner // not saved: a tour can be made again from its number
}

type perfectState struct {
	Tuning  *prerunState
	Record  chainRecords
	Lengths []int // the kept draws of each tour
}

func (s *perfectSampler) start() { s.Tuning = s.begin() }

func (s *perfectSampler) step() {
	if !s.Tuning.Done {
		s.tune(s.Tuning)
		return
	}
	e := s.e
	if s.tours == nil {
		s.tours = newTourRunner(e, &s.Tuning.Chain)
	}
	t := s.tours.take(e.Steps)
	if t == nil {
		return
	}
	if e.Retired += t.evaluations; t.unaffordable {
		return // the budget is now spent
	}
	if e.counts() {
		s.commit(t)
	}
	e.advance()
}

func (s *perfectSampler) commit(t *tour) {
	e := s.e
	s.Record.Batches.Open(len(t.tally.Levels)).Merge(t.tally)
	s.Record.Batches.Close()
	length, rows := 0, t.rows
	for _, level := range t.order {
		s.Record.note(int(level), e.options.AllLevels)
		if level == 0 {
			length++
		}
		if level == 0 || e.options.AllLevels {
			e.keepValues(int(level), rows[:len(e.row)], rows[len(e.row)])
			rows = rows[len(e.row)+1:]
		}
	}
	s.Lengths = append(s.Lengths, length)
}

func (s *perfectSampler) finish(run *Run) {
	run.Scheme = perfectName
	if !s.describeTuning(s.Tuning, run) {
		return
	}
	run.RoundTrips, run.detail.Blocks = len(s.Lengths), slices.Clip(s.Lengths)
	if r, err := diag.Regenerate(run.cold().Energy, s.Lengths); err == nil && r.Warning() != "" {
		run.detail.Concerns = append(run.detail.Concerns, "There are "+r.Warning()+".")
	}
	s.Record.describe(run, &s.Tuning.Chain, record.MaxTallies)
}

// Tours returns the number of draws in each tour of [PerfectTempering], in
// order, as [diag.Regenerate] takes them. It is nil for any other run.
func (r *Run) Tours() []int {
	if r.Scheme != perfectName {
		return nil
	}
	return slices.Clone(r.detail.Blocks)
}
