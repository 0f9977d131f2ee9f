// Package pool runs short parallel loops, many thousand times a second, on
// goroutines that stay alive between them.
package pool

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// worthSharing is the least work in a loop that pays for handing some over.
	worthSharing = 40 * time.Microsecond
	// patience is how long an idle goroutine spins before it sleeps. Waking one
	// takes about as long as a short loop does.
	patience = 100 * time.Microsecond
	// timingPeriod spares very short loops the cost of reading the clock.
	timingPeriod = 64
)

// A Pool serves one goroutine, which takes part in each loop.
type Pool struct {
	workers int
	started bool
	// crowded says that there are more workers than cores, as for a likelihood
	// that waits on another process. Spinning would then keep others from their work.
	crowded bool
	untimed int // loops left to run serially without timing them

	body    func(int)
	left    atomic.Int64 // items that nobody has taken; they are taken from the top
	pending atomic.Int64 // items not finished
	size    int
	closed  atomic.Bool
	wake    chan struct{}
	done    chan struct{}
}

// New returns a pool of the given number of workers; 0 means every core.
func New(workers int) *Pool {
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return &Pool{workers: workers, crowded: workers > runtime.GOMAXPROCS(0), wake: make(chan struct{}, workers), done: make(chan struct{}, 1)}
}

// Each calls body for 0 ≤ i < n and waits. body must not panic. The calls run
// in parallel unless recent loops were too short to gain by it.
func (p *Pool) Each(n int, body func(i int)) {
	if p.workers == 1 || n < 2 || p.untimed > 0 && n <= p.size {
		p.untimed = max(0, p.untimed-1)
		for i := range n {
			body(i)
		}
		return
	}
	if !p.started {
		p.started = true
		for range p.workers - 1 {
			go p.serve()
		}
	}
	p.body, p.size = body, n
	p.pending.Store(int64(n))
	p.left.Store(int64(n))
	for range min(n, p.workers) - 1 - len(p.wake) {
		p.wake <- struct{}{}
	}
	begin := time.Now()
	own := p.work()
	if own > 0 && time.Since(begin)*time.Duration(n) < worthSharing*time.Duration(own) {
		p.untimed = timingPeriod
	}
	p.spin(func() bool { return len(p.done) > 0 })
	<-p.done
}

// Close ends the pool's goroutines.
func (p *Pool) Close() {
	p.closed.Store(true)
	close(p.wake)
}

func (p *Pool) work() (items int) {
	for {
		left := p.left.Load()
		if left == 0 {
			return items
		}
		if !p.left.CompareAndSwap(left, left-1) {
			continue
		}
		p.body(p.size - int(left))
		items++
		if p.pending.Add(-1) == 0 {
			p.done <- struct{}{}
		}
	}
}

func (p *Pool) serve() {
	for range p.wake {
		for p.work() > 0 && p.spin(func() bool { return p.left.Load() > 0 || p.closed.Load() }) {
			continue
		}
	}
}

// spin waits a short while for ready, and reports whether it came.
func (p *Pool) spin(ready func() bool) bool {
	if p.crowded {
		return ready()
	}
	for begin := time.Now(); time.Since(begin) < patience; {
		for range 200 {
			if ready() {
				return true
			}
		}
	}
	return false
}
