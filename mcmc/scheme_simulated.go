package mcmc

import (
	"errors"
	"fmt"

	"modehop/mcmc/internal/record"
)

// SimulatedTempering is one chain that wanders over the levels (Marinari and
// Parisi 1992; Neal 1994, section 2). Its state and level i have the joint
// density w_i·π(x)·exp(−β_i·h(x)). An iteration applies the kernel at the
// present level, and then moves in β. At β = 0, a model with a Draw is drawn
// from exactly instead.
//
// The run's draws are the states at level 0, so there are fewer than iterations.
// With [Options.AllLevels], [Run.AtLevel] and [Run.Reweight] use the others.
//
// [Run.Acceptance] counts a proposal beyond the ladder's end as rejected;
// [Level.Swaps] counts only moves between the level and the next hotter, either way.
type SimulatedTempering struct {
	// Ladder defaults to one from β = 1 to 0, which a parallel-tempering prerun
	// builds by inserting levels where swaps are rare. That needs a Draw.
	Ladder []float64
	// LogWeights holds log w_i for each level of Ladder. Any weights give the
	// right draws; −log Z(β_i) shares the time equally among the levels.
	// Default: found by a prerun. [Run.LogWeights] has those that were used.
	LogWeights []float64
	// Prerun says how to find the weights. Default: ByParallelTempering.
	Prerun Prerun
	// PrerunIterations is the length, for each level, of a round of the prerun.
	// Default: 200.
	PrerunIterations int
	// MinSwapRate makes the prerun split each gap of the ladder whose swaps
	// succeed less often. Default: 0.5 with no Ladder; a given one is left alone.
	MinSwapRate float64
	// Gibbs draws the next level from its conditional distribution given the
	// state. Default: a Metropolis move to either neighbour.
	Gibbs bool
	// LocalSteps is how often the kernel is applied between moves in β. Default: 1.
	LocalSteps int
}

// A Prerun is a way to find the weights of simulated tempering.
type Prerun int

// The preruns.
const (
	// ByParallelTempering estimates each Z(β) from a run of parallel tempering,
	// which needs no weights (Daghofer and von der Linden 2005). It is skipped
	// if LogWeights are given.
	ByParallelTempering Prerun = iota
	// ByVisits runs simulated tempering in growing rounds, and after each divides
	// every weight by the share of visits to its level, until the shares are
	// within a factor of two (Neal 1994). It starts from LogWeights, if given.
	ByVisits
)

func (s SimulatedTempering) sampler(e *engine) (sampler, error) {
	t, err := s.newTuner("SimulatedTempering", e)
	if err != nil {
		return nil, err
	}
	return &simulatedSampler{prerunner: t}, nil
}

// newTuner checks the settings, and fills in their defaults.
func (s SimulatedTempering) newTuner(scheme string, e *engine) (*prerunner, error) {
	if err := s.check(scheme, e.model.canDraw); err != nil {
		return nil, err
	}
	if len(s.Ladder) == 0 {
		s.Ladder, s.MinSwapRate = []float64{1, 0}, orDefault(s.MinSwapRate, 0.5)
	}
	s.LocalSteps, s.PrerunIterations = orDefault(s.LocalSteps, 1), orDefault(s.PrerunIterations, 200)
	return &prerunner{settings: s, e: e}, nil
}

func (s SimulatedTempering) check(scheme string, canDraw bool) error {
	problem := ""
	switch {
	case len(s.Ladder) == 0 && !canDraw:
		problem = "has no Ladder, and cannot build one for a model with no Draw: give either"
	case len(s.LogWeights) > 0 && len(s.LogWeights) != len(s.Ladder):
		problem = fmt.Sprintf("has %d LogWeights for a Ladder of %d levels: give one for each, or none", len(s.LogWeights), len(s.Ladder))
	case !allFinite(s.LogWeights):
		problem = "has LogWeights that are not finite: give finite ones, or none"
	case s.Prerun != ByParallelTempering && s.Prerun != ByVisits:
		problem = fmt.Sprintf("has Prerun %d: use ByParallelTempering or ByVisits", s.Prerun)
	case s.LocalSteps < 0 || s.PrerunIterations < 0:
		problem = "has a negative LocalSteps or PrerunIterations: make it positive, or 0 for the default"
	case !(s.MinSwapRate >= 0 && s.MinSwapRate < 1):
		problem = fmt.Sprintf("has MinSwapRate %v: make it at least 0 and below 1", s.MinSwapRate)
	case s.MinSwapRate > 0 && len(s.LogWeights) > 0:
		problem = "cannot insert levels among given LogWeights: leave out MinSwapRate or LogWeights"
	case len(s.Ladder) > 0:
		return checkLadder(scheme, s.Ladder)
	default:
		return nil
	}
	return errors.New("mcmc: " + scheme + " " + problem)
}

type simulatedSampler struct {
	*prerunner
	simulatedState
}

type simulatedState struct {
	Tuning *prerunState
	Trips  record.Trips
	Record chainRecords
}

func (s *simulatedSampler) start() { s.Tuning = s.begin() }

func (s *simulatedSampler) step() {
	if !s.Tuning.Done {
		s.tune(s.Tuning)
		return
	}
	e, chain := s.e, &s.Tuning.Chain
	w, level := e.replicas[0], s.Tuning.Level
	if e.Steps == 0 || e.Steps == e.options.BurnIn {
		s.Record, s.Trips = chainRecords{}, record.NewTrips(1)
	}
	tally := s.Record.Batches.Open(len(chain.Ladder))
	s.Tuning.Level = chain.iterate(w, level, tally)
	s.Record.Batches.Close()
	s.Trips.Visit(level, chain.hottest())
	if e.keeps() {
		s.Record.note(level, e.options.AllLevels)
		if level == 0 || e.options.AllLevels {
			e.keep(level, w)
		}
	}
	e.advance()
}

func (s *simulatedSampler) finish(run *Run) {
	run.Scheme = "simulated tempering"
	if !s.describeTuning(s.Tuning, run) {
		return
	}
	run.RoundTrips = s.Trips.RoundTrips
	// Batches are independent only if each spans a few round trips.
	s.Record.describe(run, &s.Tuning.Chain, max(4, run.RoundTrips/3))
}
