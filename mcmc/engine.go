package mcmc

import (
	"math/rand/v2"
	"slices"

	"modehop/internal/cluster"
	"modehop/internal/pool"
)

// An engine is what every scheme needs: walkers, cores, and room for the draws.
type engine struct {
	system
	model   traits
	options Options
	pool    *pool.Pool
	group   cluster.Group // nil for a process on its own

	walkers []walker
	rand    *rand.Rand // for decisions that concern more than one walker
	source  rand.PCG
	traces  []trace // by level
	clock

	row   []float64
	loop  func(i int)
	task  func(i int)
	fails []error
}

// clock is part of the file format.
type clock struct {
	Steps     int    // iterations since tuning, BurnIn included
	NextCheck int    // the iteration after which convergence is next checked
	Streams   uint64 // random streams handed out
	Retired   int64  // evaluations by walkers that are gone
}

// A trace is one level's kept draws. It is part of the file format.
type trace struct {
	Values [][]float64 // by variable
	Energy []float64
}

func newEngine(sys system, options Options, group cluster.Group) *engine {
	e := &engine{system: sys, model: sys.traits(), options: options, group: group, pool: pool.New(options.Workers)}
	e.source.Seed(streamSeeds(options.Seed, 0))
	e.rand = rand.New(&e.source)
	e.row = make([]float64, len(e.model.names))
	e.loop = func(i int) {
		if err := guard(func() { e.task(i) }); err != nil {
			e.fails[i] = err
		}
	}
	return e
}

// spawn adds a walker that has its own random stream, and no state yet. It must
// get one in the same step, since a snapshot copies every walker.
func (e *engine) spawn() walker {
	e.Streams++
	w := e.newWalker(e.options.Seed, e.Streams)
	e.walkers = append(e.walkers, w)
	return w
}

// retire removes the first n walkers.
func (e *engine) retire(n int) {
	for _, w := range e.walkers[:n] {
		e.Retired += w.ledger().Evaluations
	}
	e.walkers = slices.Clone(e.walkers[n:])
}

func (e *engine) evaluations() int64 {
	total := e.Retired
	for _, w := range e.walkers {
		total += w.ledger().Evaluations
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
func (e *engine) restartCount() { e.Steps, e.NextCheck, e.traces = 0, 0, nil }

// keep adds the walker's state to a level's draws.
func (e *engine) keep(level int, w walker) {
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
