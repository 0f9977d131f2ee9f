package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/cluster"
	"modehop/mcmc/internal/pool"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

// An engine is what every scheme needs: replicas, cores, and room for the draws.
type engine struct {
	system
	model       traits
	options     Options
	schemeGiven bool // by the user
	pool        *pool.Pool
	group       cluster.Group // nil for a process on its own

	replicas []replica
	rand     *rand.Rand // for decisions that concern more than one replica
	source   rand.PCG
	traces   []trace // by level
	clock

	// search is nil unless the run has looked for modes, and searching says that it has work to do.
	search     *search.Search
	searching  bool
	auditDraws auditSample
	// best is the densest point of any batch. It outlives a step that is abandoned.
	best      proposal.Point
	spares    []*Chain[[]float64]
	priorMass *Estimate // once it has been found

	row   []float64
	loop  func(i int)
	task  func(i int)
	fails []error
}

// A clock counts what a run has done.
type clock struct {
	Steps     int    // iterations since tuning, BurnIn included
	NextCheck int    // the iteration after which convergence is next checked
	Streams   uint64 // random streams handed out
	Retired   int64  // evaluations by replicas that are gone
}

// A trace is one level's kept draws.
type trace struct {
	Values [][]float64 // by variable
	Energy []float64
}

func newEngine(sys system, options Options, group cluster.Group) *engine {
	e := &engine{system: sys, model: sys.traits(), options: options, group: group, pool: pool.New(options.Workers)}
	e.source.Seed(streamSeeds(options.Seed, 0))
	e.rand = rand.New(&e.source)
	e.best.Energy = math.Inf(1)
	e.row = make([]float64, len(e.model.names))
	e.loop = func(i int) {
		if err := guard(func() { e.task(i) }); err != nil {
			e.fails[i] = err
		}
	}
	return e
}

// spawn adds a replica that has its own random stream, and no state yet. It must
// get one in the same step, since a snapshot copies every replica.
func (e *engine) spawn() replica {
	e.Streams++
	w := e.newReplica(e.options.Seed, e.Streams)
	e.replicas = append(e.replicas, w)
	return w
}

// retire removes the first n replicas.
func (e *engine) retire(n int) {
	for _, w := range e.replicas[:n] {
		e.Retired += w.base().Evaluations
	}
	e.replicas = slices.Clone(e.replicas[n:])
}

func (e *engine) evaluations() int64 {
	total := e.Retired
	for _, w := range e.replicas {
		total += w.base().Evaluations
	}
	return total
}

// parallel calls task for 0 ≤ i < n on this process's cores. To allocate
// nothing, make task once. The fault of the lowest i is the one reported.
func (e *engine) parallel(n int, task func(i int)) {
	if e.options.Workers == 1 {
		for i := range n {
			task(i)
		}
		return
	}
	if len(e.fails) < n {
		e.fails = make([]error, n)
	}
	e.task = task
	e.pool.Each(n, e.loop)
	for _, err := range e.fails[:n] {
		check(err)
	}
}

// kept is the number of draws of the target.
func (e *engine) kept() int {
	if len(e.traces) == 0 {
		return 0
	}
	return len(e.traces[0].Energy)
}

// iterations is the number finished since BurnIn.
func (e *engine) iterations() int { return max(0, e.Steps-e.options.BurnIn) }

// counts reports whether the iteration under way is past BurnIn.
func (e *engine) counts() bool { return e.Steps >= e.options.BurnIn }

// keeps reports whether the iteration under way is one whose draws are kept.
func (e *engine) keeps() bool {
	return e.counts() && (e.options.Thin == 1 || (e.iterations()+1)%e.options.Thin == 0)
}

// advance ends an iteration.
func (e *engine) advance() { e.Steps++ }

// restartCount discards the draws so far.
func (e *engine) restartCount() {
	e.Steps, e.NextCheck, e.traces, e.auditDraws = 0, 0, nil, auditSample{}
}

// keep adds the replica's state to a level's draws.
func (e *engine) keep(level int, w replica) {
	if level == 0 && e.auditsDraw(0) {
		e.auditDraws.add(pointOf(w, e.rand))
	}
	w.record(e.row)
	e.keepValues(level, e.row, w.energy())
}

func (e *engine) keepValues(level int, values []float64, energy float64) {
	for len(e.traces) <= level {
		e.traces = append(e.traces, trace{Values: make([][]float64, len(values))})
	}
	t := &e.traces[level]
	for i, v := range values {
		t.Values[i] = append(t.Values[i], v)
	}
	t.Energy = append(t.Energy, energy)
}

// frozen returns the traces as they stand. Draws are only ever appended, so it
// shares their memory, clipped so that appending to the copy leaves them alone.
func frozen(traces []trace) []trace {
	copies := make([]trace, len(traces))
	for level, t := range traces {
		copies[level] = trace{make([][]float64, len(t.Values)), slices.Clip(t.Energy)}
		for i, column := range t.Values {
			copies[level].Values[i] = slices.Clip(column)
		}
	}
	return copies
}

// target describes the model to adaptation.
func (e *engine) target() adapt.Target {
	return adapt.Target{Supports: e.model.space.supports(), Gradient: e.model.gradient}
}

// fittedDimension is that of the kernel's proposals, or 0 if it uses none.
func (e *engine) fittedDimension() int {
	if !e.model.learns {
		return 0
	}
	return len(e.model.space.free)
}

// withSpareReplicas runs f with n new replicas in place of the engine's own.
func (e *engine) withSpareReplicas(n int, f func()) {
	// The count of evaluations must go on including theirs.
	own, theirs := e.replicas, e.evaluations()-e.Retired
	e.replicas, e.Retired = nil, e.Retired+theirs
	for range n {
		e.spawn()
	}
	f()
	e.retire(len(e.replicas))
	e.replicas, e.Retired = own, e.Retired-theirs
}
