package mcmc

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

// checkGuesses refuses guesses that the run would never use.
func (e *engine) checkGuesses() error {
	if (e.model.guesses || e.options.WarmStart != nil) && e.search == nil {
		return errors.New("mcmc: Guesses and Options.WarmStart start the search for modes, and this run makes none: " +
			"use the default kernel, a model with a Draw, and a scheme with several levels from β=1")
	}
	return nil
}

// addGuesses queues climbs from the places that the user has pointed at.
func (e *engine) addGuesses() {
	t, space := searchTarget{e}, e.model.space
	for n, values := range e.vectorModel().Guesses {
		state, err := space.stateOf(values)
		if err != nil {
			failf("guess %d cannot be used: %w", n, err)
		}
		if !allFinite(values) || e.search.Add(t, [][]float64{space.freeOf(state)}, search.Given) == 0 {
			failf("the prior or the likelihood is zero at guess %d, %s: move the guess, or leave it out", n, describeValues(e.model.names, values))
		}
	}
	e.search.Add(t, e.givenStarts(), search.Given)
	if e.options.WarmStart != nil {
		e.addEarlierModes(e.options.WarmStart)
	}
}

// givenStarts returns the distinct states of a few calls to the model's Start, if that is not just its Draw.
func (e *engine) givenStarts() (starts [][]float64) {
	const calls = 16
	model := e.vectorModel()
	for stream := range uint64(calls) {
		var started, drawn []float64
		model.Start(newRand(e.options.Seed, math.MaxUint64-stream), &started)
		model.Draw(newRand(e.options.Seed, math.MaxUint64-stream), &drawn)
		x := e.model.space.freeOf(started)
		if allFinite(x) && !slices.Equal(started, drawn) && !slices.ContainsFunc(starts, func(y []float64) bool { return slices.Equal(x, y) }) {
			starts = append(starts, x)
		}
	}
	return starts
}

// addEarlierModes climbs from the peak of each mode of an earlier run, and makes
// a candidate of a fit to its draws.
func (e *engine) addEarlierModes(earlier *Run) {
	const mostModes, fitted, leastFitted = 32, 2000, 100
	columns := e.matchVariables(earlier)
	modes := earlier.Modes()
	for _, mode := range modes[:min(len(modes), mostModes)] {
		energies := earlier.cold().Energy
		peak := slices.MinFunc(mode.Indices, func(a, b int) int { return cmp.Compare(energies[a], energies[b]) })
		e.search.Add(searchTarget{e}, e.pointsFrom(columns, []int{peak}), search.Given)

		n := min(len(mode.Indices), fitted)
		draws := make([]int, n)
		for i := range draws {
			draws[i] = mode.Indices[i*len(mode.Indices)/n]
		}
		if points := e.pointsFrom(columns, draws); len(points) >= leastFitted {
			fit := proposal.Mode{Mixture: proposal.Fit(points, e.target().Supports, false)}
			if fit.Weigh(e.trialDraws(&fit.Mixture)); len(fit.Sample) > 0 {
				e.search.AddSample(fit)
			}
		}
	}
}

// matchVariables returns the earlier run's draws of each parameter, or nil for one that it lacks.
func (e *engine) matchVariables(earlier *Run) [][]float64 {
	columns, matched := make([][]float64, e.valueCount()), false
	for i := range columns {
		if j := slices.Index(earlier.detail.Names, e.model.names[i]); j >= 0 {
			columns[i], matched = earlier.cold().Values[j], true
		}
	}
	switch {
	case earlier.Len() == 0:
		failf("Options.WarmStart has no draws: give a run that has some, or go on with that one through Options.Resume")
	case !matched:
		failf("Options.WarmStart has the variables %q, and none is a parameter of this model: give a run of a similar model", earlier.detail.Names)
	}
	return columns
}

// pointsFrom returns the free coordinates of some earlier draws. A parameter
// that they lack is drawn from its prior, and a draw that this model cannot take is left out.
func (e *engine) pointsFrom(columns [][]float64, draws []int) (points [][]float64) {
	space := e.model.space
	for _, t := range draws {
		var values []float64
		e.vectorModel().Draw(e.rand, &values)
		for i, column := range columns {
			if column != nil {
				values[i] = column[t]
			}
		}
		if state, err := space.stateOf(values[:len(columns)]); err == nil && allFinite(state) {
			c := e.newSpare()
			c.State = state
			points = append(points, pointOf(c, e.rand).X)
		}
	}
	return points
}
