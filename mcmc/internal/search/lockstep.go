package search

import (
	"iter"

	"modehop/mcmc/internal/climb"
)

// A request is what one climb waits for: values or gradients at some points.
type request struct {
	points    [][]float64
	gradient  bool
	values    []float64
	gradients [][]float64
}

// A coroutine is a task that is suspended whenever it needs the function.
type coroutine struct {
	resume  func() (*request, bool)
	stop    func()
	waiting *request
}

// abandoned unwinds a task whose coroutine has been stopped.
type abandoned struct{}

func newCoroutine(f climb.Function, task func(climb.Function)) *coroutine {
	resume, stop := iter.Pull(func(yield func(*request) bool) {
		defer func() {
			if r := recover(); r != nil && r != (abandoned{}) {
				panic(r)
			}
		}()
		ask := func(r *request) *request {
			if !yield(r) {
				panic(abandoned{})
			}
			return r
		}
		own := climb.Function{Axes: f.Axes, Values: func(points [][]float64) []float64 { return ask(&request{points: points}).values }}
		if f.Gradients != nil {
			own.Gradients = func(points [][]float64) [][]float64 { return ask(&request{points: points, gradient: true}).gradients }
		}
		task(own)
	})
	return &coroutine{resume: resume, stop: stop}
}

// inLockstep runs the tasks that next hands out, at most width at a time, until
// next returns nil. It pools their requests, so that the function is asked for
// large batches that any number of workers can share. Only one task runs at a
// time, and always in the same order. If halt returns true, the tasks under way are abandoned.
func inLockstep(f climb.Function, width int, next func() func(climb.Function), halt func() bool) {
	var running, all []*coroutine
	defer func() {
		for _, c := range all {
			c.stop()
		}
	}()
	for !halt() {
		var waiting []*coroutine
		advance := func(c *coroutine) {
			if r, ok := c.resume(); ok {
				c.waiting, waiting = r, append(waiting, c)
			}
		}
		for _, c := range running {
			advance(c)
		}
		for len(waiting) < width {
			task := next()
			if task == nil {
				break
			}
			all = append(all, newCoroutine(f, task))
			advance(all[len(all)-1])
		}
		if running = waiting; len(running) == 0 {
			return
		}
		answer(f, running)
	}
}

func answer(f climb.Function, running []*coroutine) {
	var forValues, forGradients [][]float64
	for _, c := range running {
		if c.waiting.gradient {
			forGradients = append(forGradients, c.waiting.points...)
		} else {
			forValues = append(forValues, c.waiting.points...)
		}
	}
	var values []float64
	var gradients [][]float64
	if len(forValues) > 0 {
		values = f.Values(forValues)
	}
	if len(forGradients) > 0 {
		gradients = f.Gradients(forGradients)
	}
	for _, c := range running {
		if r, n := c.waiting, len(c.waiting.points); r.gradient {
			r.gradients, gradients = gradients[:n], gradients[n:]
		} else {
			r.values, values = values[:n], values[n:]
		}
	}
}
