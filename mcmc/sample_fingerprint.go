package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/internal/audit"
	"modehop/mcmc/internal/saved"
)

// A run's own states cannot show a change to the model where they never went, such
// as a bound that was moved outwards. So a run also keeps its priors' quantiles,
// and witnesses: the model's values at draws from the prior, and just beyond the
// range of the kept draws.

// So many witnesses keep up to so many variables, to show a change to Record.
const recordingWitnesses, witnessVariables = 4, 256

// fingerprint brings the record of the model up to date. It chooses witnesses
// again only once the draws have grown tenfold. Every rank calls it.
func (d *driver) fingerprint() {
	c, draws := &d.checks, d.keptDraws()
	for _, least := range d.evaluateOnEachRank(math.Float64frombits(d.common().impossible.Load())) {
		if least != 0 && (c.Impossible == 0 || least < c.Impossible) {
			c.Impossible = least
		}
	}
	if c.witnessed > 0 && len(draws.Energy) < 10*max(c.witnessed, 10) {
		return
	}
	c.witnessed = len(draws.Energy) + 1
	d.fingerprintPriors(draws)
	witnesses := d.evaluateWitnesses(d.chooseWitnesses(draws))
	// Leave out what does not repeat itself, such as a Draw or a Record with randomness of its own.
	few := witnesses[:min(len(witnesses), recordingWitnesses)]
	for k, again := range d.evaluateWitnesses(few) {
		if w := &few[k]; !sameValues([]float64{w.LogPrior, w.Energy}, []float64{again.LogPrior, again.Energy}) {
			return
		} else if !sameValues(w.Variables, again.Variables) {
			w.Variables = nil
		}
	}
	// Where the model is at fault, a user may mend it and go on.
	witnesses = slices.DeleteFunc(witnesses, func(w saved.Witness) bool { return !(w.LogPrior < math.Inf(1) && w.Energy > math.Inf(-1)) })
	if !d.common().aborted.Load() || c.Witnesses == nil {
		c.Witnesses = witnesses
	}
}

func (d *driver) fingerprintPriors(draws audit.Draws) {
	if s := d.model.space; s != nil && s.origin != nil {
		var values [][]float64
		for _, t := range draws.Spaced(2) {
			values = append(values, draws.At(t))
		}
		d.checks.Priors = s.origin.prior.Fingerprint(values)
	}
}

// evaluateOnEachRank returns every rank's own value.
func (d *driver) evaluateOnEachRank(own float64) []float64 {
	if d.group == nil {
		return []float64{own}
	}
	return slices.Concat(d.evaluateAll(d.group.Size(), 1, func(_ int, out []float64) { out[0] = own })...)
}

func (d *driver) chooseWitnesses(draws audit.Draws) (witnesses []saved.Witness) {
	n, s := d.checkBudget(), d.model.space
	var beyond [][]float64
	// A user's kernel may keep to states that the model's functions do not mark out.
	if s != nil && (s.origin != nil || !d.audited()) {
		beyond = draws.Beyond(n / 2)
	}
	for k := range n - len(beyond) {
		w := saved.Witness{Stream: uint64(k)}
		if s != nil && s.origin != nil && d.model.canDraw {
			// The values outlast a change in how the library draws them.
			if guard(func() { w.Values = d.drawValues(w.Stream) }) != nil {
				continue
			}
		}
		if d.model.canDraw {
			witnesses = append(witnesses, w)
		}
	}
	for _, values := range beyond {
		witnesses = append(witnesses, saved.Witness{Values: values})
	}
	for k := range witnesses[:min(len(witnesses), recordingWitnesses)] {
		witnesses[k].Variables = make([]float64, min(len(d.model.names), witnessVariables))
	}
	return witnesses
}

// evaluateWitnesses returns copies that hold what the model gives now.
func (d *driver) evaluateWitnesses(witnesses []saved.Witness) []saved.Witness {
	witnesses = slices.Clone(witnesses)
	width := 2 + min(len(d.model.names), witnessVariables)
	for k, result := range d.evaluateAll(len(witnesses), width, func(k int, out []float64) {
		out[0], out[1] = d.witness(witnesses[k], out[2:][:len(witnesses[k].Variables)])
	}) {
		w := &witnesses[k]
		w.LogPrior, w.Energy, w.Variables = result[0], result[1], result[2:][:len(w.Variables)]
	}
	return witnesses
}

func sameValues(a, b []float64) bool { return firstDifference(a, b) < 0 }

func firstDifference(a, b []float64) int {
	for i := range a {
		if !audit.Same(a[i], b[i]) && !(math.IsNaN(a[i]) && math.IsNaN(b[i])) {
			return i
		}
	}
	return -1
}
