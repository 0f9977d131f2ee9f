package mcmc

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"modehop/mcmc/internal/audit"
	"modehop/mcmc/internal/saved"
)

// modelChecks is what a driver has found out about its model. The checks come
// after the last step, and their evaluations are not in Run.Evaluations.
type modelChecks struct {
	saved.Model
	// witnessed is one more than the number of draws when the witnesses were chosen.
	witnessed int
}

// modelRecord is what the run keeps of its model.
func (d *driver) modelRecord() saved.Model {
	record := d.checks.Model
	record.Recorded, record.Literal, record.Reparametrised = true, d.common().literal, d.asWritten() != d.system
	if s := d.model.space; s != nil {
		record.Derived = s.derived
	}
	if s := d.model.space; s != nil && s.period != nil {
		record.Circles = make([]saved.Circle, d.valueCount())
		for i := range record.Circles {
			if s.period[i] > 0 {
				record.Circles[i] = saved.Circle{Low: s.low[i], High: s.high[i]}
			}
		}
	}
	return record
}

// withModelWarnings adds what the checks found to a verdict on the sampling.
func (r *Run) withModelWarnings(v Verdict) Verdict {
	m := &r.detail.Model
	if len(m.Doubts) > 0 && (v.Healthy || strings.HasPrefix(v.Headline, "Unproven")) {
		v.Healthy, v.Headline = false, "Do not trust this run: its model has a fault."
	}
	v.Advice = slices.Concat(m.Doubts, v.Advice, m.Notes)
	return v
}

// checkBudget is the number of evaluations for the repeated ones, and as many
// for the witnesses: together a hundredth of the run's, within limits.
func (d *driver) checkBudget() int { return int(min(max(d.evaluations()/200, 24), 150)) }

// checkModel looks for faults of the model that a sampler cannot see. Every rank
// calls it. If the run is being abandoned, what needs evaluations is left out.
func (d *driver) checkModel() {
	if d.last == nil {
		return
	}
	if d.stop == Failed {
		d.fingerprintPriors(d.keptDraws())
		return
	}
	d.checks.witnessed = 0
	d.fingerprint()
	c, draws := &d.checks, d.keptDraws()
	c.Doubts, c.Notes = nil, nil
	if d.checkRepeatable(draws); c.Unrepeatable != "" {
		c.Doubts = append(c.Doubts, c.Unrepeatable)
	} else {
		d.checkGradient(draws)
	}
	if s := d.model.space; s != nil && s.origin != nil {
		var some [][]float64
		for _, t := range slices.Concat(draws.Spaced(3), draws.Extremes()) {
			some = append(some, draws.At(t))
		}
		doubts, notes := s.origin.prior.Review(some)
		c.Doubts, c.Notes = append(c.Doubts, doubts...), append(c.Notes, notes...)
	}
	d.checkKeptDraws()
	if c.Impossible != 0 {
		what, value, infinite := d.likelihoodTerms(c.Impossible)
		c.Notes = append(c.Notes, fmt.Sprintf("The %s was %v at some points, which was taken to mean impossible: return %s to say so.", what, value, infinite))
	}
}

// checkKeptDraws needs no evaluations.
func (d *driver) checkKeptDraws() {
	if d.kept() < 2 {
		return
	}
	c, cold := &d.checks, audit.Draws(d.traces[0])
	// No data give so low a likelihood that is the same for every value of the parameters.
	if h := cold.Energy; h[0] >= 9999 && !slices.ContainsFunc(h, func(other float64) bool { return other != h[0] }) {
		what, value, infinite := d.likelihoodTerms(h[0])
		c.Doubts = append(c.Doubts, fmt.Sprintf("The %s is %v at every draw. If that stands for impossible, no possible point was found: "+
			"return %s in its place, and check the likelihood or narrow the prior.", what, value, infinite))
	}
	for i, name := range d.model.names[:len(d.model.names)-d.model.auxiliary] {
		if t := slices.IndexFunc(cold.Values[i], math.IsNaN); t >= 0 {
			c.Doubts = append(c.Doubts, fmt.Sprintf("The variable %s is NaN at %.300s: have Record write a number there.",
				name, describeValues(d.model.names, cold.At(t))))
			return
		}
	}
}

// likelihoodTerms speaks of an energy as the user wrote it.
func (d *driver) likelihoodTerms(energy float64) (what string, value float64, impossible string) {
	if s := d.model.space; s != nil && s.origin != nil {
		return "log likelihood", 0 - energy, "math.Inf(-1)"
	}
	return "energy", energy, "math.Inf(1)"
}

// keptDraws has no draws unless the states can be had again from their variables.
func (d *driver) keptDraws() audit.Draws { return d.drawsOf(d.traces) }

func (d *driver) drawsOf(traces []trace) audit.Draws {
	if n := d.valueCount(); n > 0 && len(traces) > 0 {
		return audit.Draws{Values: traces[0].Values[:n], Energy: traces[0].Energy}
	}
	return audit.Draws{}
}

// A recheck is an energy that was found again.
type recheck struct {
	was, is float64
	at      func() string
}

func (r recheck) difference() float64 {
	if math.IsNaN(r.is) || audit.Same(r.was, r.is) {
		return 0
	}
	return math.Abs(r.is - r.was)
}

// recheckDraws evaluates up to n of the draws again.
func (d *driver) recheckDraws(draws audit.Draws, n int) []recheck {
	suspects := slices.DeleteFunc(draws.Suspects(n), func(t int) bool { return math.IsInf(draws.Energy[t], 1) })
	results := d.evaluateAll(len(suspects), 1, func(k int, out []float64) { out[0] = d.energyAt(draws.At(suspects[k])) })
	rechecks := make([]recheck, len(suspects))
	for k, t := range suspects {
		rechecks[k] = recheck{draws.Energy[t], results[k][0], func() string { return describeValues(d.model.names, draws.At(t)) }}
	}
	return rechecks
}

// checkRepeatable evaluates kept draws again, or else the replicas' states, and
// compares with the energies that they had in the run. Those were found while
// other goroutines were at work, so a race shows even if it does not recur here.
func (d *driver) checkRepeatable(draws audit.Draws) {
	rechecks := d.recheckDraws(draws, d.checkBudget())
	if live := evaluated(d.replicas); len(rechecks) == 0 && len(live) > 0 {
		for k, result := range d.evaluateAll(d.checkBudget(), 1, func(k int, out []float64) { _, out[0] = d.reevaluate(live[k%len(live)]) }) {
			w := live[k%len(live)]
			rechecks = append(rechecks, recheck{w.energy(), result[0], w.describeState})
		}
	}
	var worst recheck
	for _, r := range rechecks {
		if r.difference() > worst.difference() {
			worst = r
		}
	}
	// An error of this size in a log density changes no probability by more than 1%.
	const harmless = 0.01
	what, was, _ := d.likelihoodTerms(worst.was)
	_, is, _ := d.likelihoodTerms(worst.is)
	switch {
	case worst.difference() > harmless:
		d.checks.Unrepeatable = fmt.Sprintf("The %s is not repeatable: it was %v and then %v at %.300s. "+
			"If it shares a buffer between calls, give each call its own or set Options.Workers to 1; "+
			"if it simulates, draw its random numbers once, beforehand.", what, was, is, worst.at())
		if d.audited() {
			d.checks.Unrepeatable += " Or else the kernel has lost track of the energy."
		}
	case worst.difference() > 0 && !d.audited():
		d.checks.Notes = append(d.checks.Notes, fmt.Sprintf("The %s is not quite repeatable: it differed by up to %.1g at the same point. "+
			"That is too little to matter, but a resume will be refused.", what, worst.difference()))
	}
}

// evaluated returns the replicas that have a state of positive likelihood.
func evaluated(replicas []replica) []replica {
	return slices.DeleteFunc(slices.Clone(replicas), func(w replica) bool { return w.base().Evaluations == 0 || math.IsInf(w.energy(), 1) })
}

func (d *driver) checkGradient(draws audit.Draws) {
	f, value, ok := d.differentiable()
	if !ok {
		return
	}
	f.Values = func(points [][]float64) []float64 {
		return slices.Concat(d.evaluateAll(len(points), 1, func(k int, out []float64) { out[0] = value(points[k]) })...)
	}
	gradient := f.Gradient
	f.Gradient = func(x []float64) []float64 { // on one rank, so that all go on alike
		result := d.evaluateAll(1, len(x)+1, func(_ int, out []float64) { out[0] = float64(copy(out[1:], gradient(x))) })[0]
		if !(result[0] > 0) {
			return nil
		}
		return result[1:]
	}
	if wrong, found := audit.CheckGradient(f, draws); found {
		d.checks.Notes = append(d.checks.Notes, fmt.Sprintf("The gradient is wrong in coordinate %d, %s: it gives %.4g where finite differences give %.4g, at %.300s. "+
			"The draws are still exact, but sampling and the search for modes suffer: correct it, or leave it out.",
			wrong.Coordinate, d.model.names[wrong.Coordinate], wrong.Given, wrong.Measured, describeValues(d.model.names, wrong.At)))
	}
}

// evaluateAll shares n tasks among the ranks and their cores, and returns to every
// rank the width values that each wrote. They are NaN for a task that failed or was
// abandoned: a fault at a point that the run never needed is no fault of the run's.
func (e *engine) evaluateAll(n, width int, task func(k int, out []float64)) [][]float64 {
	rank, size := 0, 1
	if e.group != nil {
		rank, size = e.group.Rank(), e.group.Size()
	}
	own := make([]float64, (n-rank+size-1)/size*width)
	evaluate := func(j int) {
		out := own[j*width:][:width]
		if guard(func() { task(rank+j*size, out) }) != nil {
			for i := range out {
				out[i] = math.NaN()
			}
		}
	}
	if len(e.replicas) == 1 {
		// A lone chain calls the model from one goroutine, so its checks must not cause a race.
		for j := range len(own) / width {
			evaluate(j)
		}
	} else {
		e.parallel(len(own)/width, evaluate)
	}
	results := make([][]float64, n)
	for from, data := range e.exchange(binary.Append(nil, binary.LittleEndian, own)) {
		for k := from; k < n; k += size {
			results[k] = make([]float64, width)
			read, err := binary.Decode(data, binary.LittleEndian, results[k])
			check(err)
			data = data[read:]
		}
	}
	return results
}
