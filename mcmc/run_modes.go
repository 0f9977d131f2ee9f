package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/internal/modes"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/saved"
)

// A Mode is a region of the target that a valley of low density parts from the rest.
type Mode struct {
	// Weight is the mode's share of the target's probability.
	Weight Estimate
	// LogEvidence is the log of the mode's share of the evidence: what the
	// evidence would be if the likelihood were zero elsewhere. It is NaN if the
	// run has none.
	LogEvidence Estimate
	// Peak is the mode's draw of least energy, which for a [Problem] is that of
	// greatest likelihood. Its variables are in the order of [Run.Names].
	Peak       []float64
	PeakEnergy float64
	// Indices are the positions of the mode's draws in [Run.Draws], rising. Each
	// draw is in one mode.
	Indices []int
	// Run is a view of the run with only those draws, for summaries and charts.
	Run *Run
	// Original is the index of the heaviest mode that differs from this one only
	// by swapped labels, and otherwise this mode's own index.
	Original int
}

// Modes divides the draws among the modes of their density, and returns those,
// heaviest first. A ring, a curved ridge or a funnel is one mode. A run that was
// cut short in tuning has no draws, and returns the modes that its search had
// found: each has a Peak, and a rough Weight whose error is NaN.
//
// It looks only at the energies and the variables that are not auxiliary, so it
// works on any saved run, and cannot show a mode that the run missed. The
// result is the same at every call, and is not cached.
func (r *Run) Modes() []Mode {
	if r.Len() == 0 {
		return r.searchedModes()
	}
	energies := r.temperedEnergies()
	members := modes.Find(r.freeVariables(), energies)
	weights := r.modeWeights(members)
	originals := r.originals(members, weights, energies)
	found := make([]Mode, len(members))
	for k, indices := range members {
		found[k] = r.newMode(indices, weights[k])
		found[k].Original = originals[k]
	}
	return found
}

// temperedEnergies is β·h for each draw, and 0 at β = 0, where h may be infinite.
func (r *Run) temperedEnergies() []float64 {
	energies := make([]float64, r.Len())
	if beta := r.Levels[r.detail.Viewed].Beta; beta > 0 {
		floats.ScaleTo(energies, beta, r.cold().Energy)
	}
	return energies
}

// freeVariables leaves out those that are auxiliary or known to be derived. A
// function of the others, if it has a step, would make modes of its own.
func (r *Run) freeVariables() (variables []modes.Variable) {
	for i, values := range r.cold().Values[:len(r.detail.Names)-r.detail.Auxiliary] {
		if _, period := r.period(i); !slices.Contains(r.detail.Model.Derived, i) {
			variables = append(variables, modes.Variable{Values: values, Period: period})
		}
	}
	return variables
}

func (r *Run) modeWeights(members [][]int) []Estimate {
	labels := make([]int, r.Len())
	for k, indices := range members {
		for _, t := range indices {
			labels[t] = k
		}
	}
	return convert(record.Shares(labels, len(members), r.detail.Blocks), func(e record.Estimate) Estimate { return Estimate(e) })
}

func (r *Run) newMode(indices []int, weight Estimate) Mode {
	m := Mode{Weight: weight, Indices: indices, Run: r.subset(indices)}
	logZ := r.LogEvidence()
	m.LogEvidence = Estimate{Value: logZ.Value + math.Log(weight.Value), StdErr: math.Hypot(logZ.StdErr, weight.StdErr/weight.Value)}
	if len(indices) < r.Len() && !math.IsNaN(logZ.Value) {
		m.Run.setEvidence(m.LogEvidence)
	}
	draws := m.Run.cold()
	peak := floats.MinIdx(draws.Energy)
	m.Peak, m.PeakEnergy = convert(draws.Values, func(column []float64) float64 { return column[peak] }), draws.Energy[peak]
	return m
}

// subset returns a view with the draws at some rising indices.
func (r *Run) subset(indices []int) *Run {
	pick := func(column []float64) []float64 { return convert(indices, func(t int) float64 { return column[t] }) }
	view := *r
	view.detail.Traces = []trace{{Values: convert(r.cold().Values, pick), Energy: pick(r.cold().Energy)}}
	view.detail.Order, view.detail.Blocks = nil, nil
	view.detail.Engine, view.detail.NoResume = saved.Engine{}, "it is a view of one mode"
	end := 0
	for _, size := range r.detail.Blocks {
		if end += size; len(indices) > 0 && indices[0] < end {
			inside, _ := slices.BinarySearch(indices, end)
			view.detail.Blocks, indices = append(view.detail.Blocks, inside), indices[inside:]
		}
	}
	return &view
}

// originals finds the modes that differ only by swapped labels.
func (r *Run) originals(members [][]int, weights []Estimate, energies []float64) []int {
	effective := make([]float64, len(members))
	for k, w := range weights {
		// A mode's draws are taken to be as correlated as the visits to it.
		effective[k] = float64(len(members[k]))
		if trials := effectiveTrials(w); trials < float64(r.Len()) {
			effective[k] = trials * w.Value
		}
	}
	// A derived variable may take part in a swap, as a simplex's last does, or spoil it, as a difference does.
	all := r.cold().Values[:len(r.detail.Names)-r.detail.Auxiliary]
	free := convert(r.freeVariables(), func(v modes.Variable) []float64 { return v.Values })
	originals := modes.Originals(all, energies, members, effective)
	if len(free) < len(all) {
		for k, first := range modes.Originals(free, energies, members, effective) {
			originals[k] = originals[min(originals[k], first)]
		}
	}
	return originals
}
