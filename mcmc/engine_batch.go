package mcmc

import (
	"errors"
	"math"
	"runtime"
	"sync/atomic"

	"modehop/mcmc/internal/proposal"
)

// evaluateBatch fills in the LogPrior and Energy of each point, sharing them
// among all workers and ranks. Where remote, which may be nil, is set, a model
// that fails counts as zero.
func (e *engine) evaluateBatch(points []proposal.Point, remote []bool) {
	answers := e.batch(len(points), 2, remote, func(c *Chain[[]float64], i int, answer []float64) {
		if answer[0], answer[1] = math.Inf(-1), math.Inf(1); c.moveToFree(points[i].X) {
			answer[0], answer[1] = c.evaluate(&c.State)
		}
	})
	for i := range points {
		p := &points[i]
		if p.LogPrior, p.Energy = answers[2*i], answers[2*i+1]; p.LogDensity(1) > e.best.LogDensity(1) {
			e.best = p.Clone()
		}
	}
}

// gradientBatch returns the log posterior's gradient along the free coordinates
// at each point, or nil where there is none.
func (e *engine) gradientBatch(points [][]float64, remote []bool) [][]float64 {
	d := len(e.model.space.free)
	answers := e.batch(len(points), d, remote, func(c *Chain[[]float64], i int, answer []float64) {
		if answer[0] = math.NaN(); c.moveToFree(points[i]) {
			force := c.floats(d + len(c.State))
			if forceAt(c, *c.Scratch(), force[d:], force[:d]) {
				copy(answer, force)
			}
		}
	})
	gradients := make([][]float64, len(points))
	for i := range gradients {
		if answer := answers[i*d : (i+1)*d]; allFinite(answer) {
			gradients[i] = answer
		}
	}
	return gradients
}

// batch calls task for 0 ≤ i < n, each time with a spare chain, and returns the
// answers, each of the given width. A task must draw no random numbers, since
// which chain it gets is a matter of timing.
func (e *engine) batch(n, width int, remote []bool, task func(c *Chain[[]float64], i int, answer []float64)) []float64 {
	rank, size := 0, 1
	if e.group != nil {
		rank, size = e.group.Rank(), e.group.Size()
	}
	own := (n - rank + size - 1) / size
	lanes := min(own, orDefault(e.options.Workers, runtime.GOMAXPROCS(0)))
	for len(e.spares) < lanes {
		e.spares = append(e.spares, e.newSpare())
	}
	answers, errs := make([]float64, n*width), make([]error, n)
	var next atomic.Int64
	var failed atomic.Bool
	e.parallel(lanes, func(lane int) {
		// Tasks are taken in order and always finished, so the first fault is the same on any number of workers.
		for !failed.Load() {
			i := rank + size*int(next.Add(1)-1)
			if i >= n {
				return
			}
			err := guard(func() {
				defer e.spares[lane].explainPanic()
				task(e.spares[lane], i, answers[i*width:(i+1)*width])
			})
			if err != nil && (remote == nil || !remote[i] || errors.Is(err, errAborted)) {
				errs[i] = err
				failed.Store(true)
			}
		}
	})
	var spent int64
	for _, c := range e.spares {
		spent, c.Evaluations = spent+c.Evaluations, 0
	}
	e.Retired += e.gather(answers, width, spent, firstError(errs))
	return answers
}

func firstError(errs []error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// gather fills in the other ranks' answers to a batch, and returns what all ranks spent.
func (e *engine) gather(answers []float64, width int, spent int64, err error) int64 {
	if e.group == nil {
		check(err)
		return spent
	}
	carry := func(w *wire, rank int, spent *int64) {
		w.integer(spent)
		for i := rank; i < len(answers)/width; i += e.group.Size() {
			for j := range width {
				w.float(&answers[i*width+j])
			}
		}
	}
	var out wire
	carry(&out, e.group.Rank(), &spent)
	var total int64
	for from, data := range e.exchange(out.data, err) {
		carry(&wire{data: data, reading: true}, from, &spent)
		total += spent
	}
	return total
}

// newSpare returns a chain that belongs to no scheme, with a state to overwrite.
func (e *engine) newSpare() *Chain[[]float64] {
	c := e.newReplica(0, 0).(*Chain[[]float64])
	c.State = newVector(e.model.space.size)
	return c
}

// moveToFree sets the free coordinates of a []float64 state, without evaluating
// it. It reports false, and does nothing, if they are not all finite.
func (c *Chain[S]) moveToFree(x []float64) bool {
	if !allFinite(x) {
		return false
	}
	space, state := c.family.model.space, any(&c.State).(*[]float64)
	if len(*state) != space.size {
		*state = newVector(space.size)
	}
	for j, i := range space.free {
		(*state)[i] = x[j]
	}
	if space.complete != nil {
		space.complete(*state)
	}
	return true
}

// spawnAt adds a replica at a point that has been evaluated.
func (e *engine) spawnAt(p proposal.Point) { e.spawn().(*Chain[[]float64]).moveTo(p) }

func (c *Chain[S]) moveTo(p proposal.Point) {
	c.moveToFree(p.X)
	c.LogPrior, c.Energy = p.LogPrior, p.Energy
}

// valuesAt returns the run's variables at a point.
func (e *engine) valuesAt(p proposal.Point) []float64 {
	c, values := e.newSpare(), make([]float64, len(e.model.names))
	c.moveToFree(p.X)
	c.record(values)
	return values
}
