package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

// A searchTarget is the model as the mode search sees it.
type searchTarget struct{ e *engine }

func (t searchTarget) Supports() []proposal.Support { return t.e.model.space.supports() }
func (t searchTarget) HasGradient() bool            { return t.e.model.gradient }
func (t searchTarget) Evaluations() int64           { return t.e.evaluations() }

func (t searchTarget) Evaluate(points []proposal.Point, remote []bool) {
	t.e.evaluateBatch(points, remote)
}

func (t searchTarget) Gradients(points [][]float64, remote []bool) [][]float64 {
	return t.e.gradientBatch(points, remote)
}

func (t searchTarget) Explore(mode proposal.Mode, known proposal.Reference) proposal.Mode {
	return t.e.exploreMode(mode, known)
}

func (t searchTarget) Draw(r *rand.Rand) []float64 {
	var state []float64
	t.e.vectorModel().Draw(r, &state)
	return t.e.model.space.freeOf(state)
}

func (t searchTarget) LogPrior(x []float64) float64 {
	c, logPrior := t.e.newSpare(), t.e.vectorModel().LogPrior
	if logPrior == nil || !c.moveToFree(x) {
		return 0
	}
	return logPrior(c.State)
}

// Names has an empty name for a coordinate that is not itself a variable.
func (t searchTarget) Names() []string {
	names := make([]string, len(t.e.model.space.free))
	for j, i := range t.e.model.space.free {
		if i < len(t.e.model.names) {
			names[j] = t.e.model.names[i]
		}
	}
	return names
}

func (e *engine) vectorModel() *Model[[]float64] { return &e.system.(*modelFamily[[]float64]).model }

func (s *space) freeOf(state []float64) []float64 {
	x := make([]float64, len(s.free))
	for j, i := range s.free {
		x[j] = state[i]
	}
	return x
}

// searchEffort is ample by default. It is sparing when evaluations are expensive,
// and when the search only prepares the kernel for a ladder that was given.
func (e *engine) searchEffort(sparing bool) search.Effort {
	// So many climbs miss a basin of 1% of the prior once in 400 runs, and most basins are larger.
	const climbs = 600
	d := int64(e.fittedDimension())
	// A climb takes some 30 steps, each of 2d evaluations or of one gradient.
	effort := search.Effort{Climbs: climbs, Evaluations: 20_000 * min(d, 20), Doublings: 3, Varied: 8, Profile: 3000, Patience: 200}
	if sparing {
		effort = search.Effort{Climbs: climbs, Evaluations: 1000 * d, Doublings: 4, Varied: 2, Profile: 2000, Patience: 30, Sparing: true}
	}
	if e.model.gradient {
		effort.Evaluations = min(effort.Evaluations, 30_000)
	}
	if budget := e.tuningBudget(); budget > 0 {
		effort.Evaluations, effort.Limit = min(effort.Evaluations, budget/8), budget/2
	}
	if e.options.withoutSearch {
		effort = search.Effort{Limit: 1}
	}
	return effort
}

// startSearch begins the mode search, with the user's guesses as its first starts.
func (e *engine) startSearch(sparing bool) {
	e.search, e.searching = search.New(searchTarget{e}, e.rand, e.searchEffort(sparing)), true
	e.addGuesses()
}

// searchStep does one piece of the search.
func (e *engine) searchStep() {
	e.searching = !e.search.Step(searchTarget{e}, e.rand)
}

// searchFrom climbs from some points, and runs the search to its end. Climbing
// stops when the run has spent limit evaluations; 0 is none.
func (e *engine) searchFrom(points []proposal.Point, limit int64) {
	if e.search == nil { // a run that was saved without one
		e.search = search.New(searchTarget{e}, e.rand, search.Effort{Patience: e.searchEffort(true).Patience})
		e.search.Deciding = true
		for _, mode := range e.common().proposals.Reference {
			e.search.Sample(e.search.AddSample(mode))
		}
	}
	e.search.Limit = limit
	e.search.Add(searchTarget{e}, proposal.Coordinates(points), search.Derived)
	for e.searching = true; e.searching; {
		e.searchStep()
	}
}

// addUncovered makes a candidate of those draws from the posterior that the
// reference does not cover, and reports whether there were enough of them.
func (e *engine) addUncovered(draws []proposal.Point) bool {
	uncovered := e.manyUncovered(draws)
	if uncovered != nil {
		e.search.AddSample(adapt.ModeOf(e.target(), uncovered))
	}
	return uncovered != nil
}

// manyUncovered returns the draws that the reference does not cover, or nil if they are only the tails of its modes.
func (e *engine) manyUncovered(draws []proposal.Point) []proposal.Point {
	const leastPoints, leastShare = 8, 0.015
	if uncovered := e.uncovered(draws); len(uncovered) >= leastPoints && float64(len(uncovered)) >= leastShare*float64(len(draws)) {
		return uncovered
	}
	return nil
}

func (e *engine) uncovered(points []proposal.Point) []proposal.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p proposal.Point) bool { return e.search != nil && e.search.Covers([]proposal.Point{p}) })
}

// useReference has the kernel jump among all the modes that the search has found.
func (e *engine) useReference() {
	if all := e.common(); e.search != nil {
		all.proposals = all.proposals.WithReference(slices.Clip(e.search.Reference))
	}
}

// lacksNewMode reports whether the search has found a mode that matters, which
// the kernel neither jumps to nor has fitted at the coldest level.
func (e *engine) lacksNewMode() bool {
	all := &e.common().proposals
	return e.search != nil && len(e.search.Reference) > len(all.Reference) && len(all.Levels) > 0 &&
		all.Levels[0].Lacks(e.search.Reference, len(all.Reference))
}

// searchOutliers climbs from those outliers that the proposals still lack, and
// reports whether that found a mode that matters.
func (e *engine) searchOutliers(outliers []search.Outlier, budget int64) bool {
	all := e.common()
	var starts []proposal.Point
	var at proposal.Position
	least := math.Inf(1)
	for _, c := range outliers {
		if weight := all.proposals.Levels[0].LogWeight(c.Point, &at); weight > all.recording.threshold {
			starts, least = append(starts, c.Point), min(least, weight)
		}
	}
	if starts = e.uncovered(starts); len(starts) > 0 && !e.options.withoutSearch {
		e.share()
		e.searchFrom(starts, budget)
	}
	if e.lacksNewMode() {
		return true
	}
	if len(starts) > 1 { // the proposal fits a known mode poorly, and would give the same outliers for ever
		all.recording.threshold = least
	}
	return false
}

// watchForOutliers has the chains report points where the coldest proposal is far too thin.
func (e *engine) watchForOutliers() {
	all := e.common()
	all.proposals, all.recording.threshold = all.proposals.ForOutliers()
	all.recording.outliers = true
}
