package mcmc

import (
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"modehop/mcmc/internal/record"
)

const (
	// tourSlice is how long the cores work before the run looks up. It decides
	// when a tour is made, and never what is in it.
	tourSlice = 20 * time.Millisecond
	// maxTourLength bounds a tour's iterations where no budget does.
	maxTourLength = 1 << 26
	// maxToursAhead bounds the memory of the tours that wait for an earlier one.
	maxToursAhead = 1 << 12
	// tourStreams keeps the tours' random streams apart from the replicas'.
	tourStreams = 1 << 62
)

// A tour runs from the exact level to level 0 and back. It depends on the seed
// and its number alone.
type tour struct {
	number       int
	level        int
	iterations   int
	untilKept    int // iterations until the next that thinning keeps
	tally        record.Tally
	order        []int32   // the level of kept iterations
	rows         []float64 // the variables and the energy of kept draws
	evaluations  int64
	unaffordable bool // it was cut off, having cost the run's whole budget
}

// A tourRunner makes tours on every core, and hands them over in order. Taking
// them as they end would favour the short ones, and bias every estimate.
type tourRunner struct {
	e     *engine
	chain *levelChain
	lanes []tourLane
	next  atomic.Int64 // the number of the first tour not begun
	ended map[int]*tour
}

// A tourLane is one core's work.
type tourLane struct {
	replica replica
	current *tour
	ended   []*tour
}

func newTourRunner(e *engine, chain *levelChain) *tourRunner {
	cores := runtime.GOMAXPROCS(0)
	r := &tourRunner{e: e, chain: chain, ended: map[int]*tour{}}
	r.lanes = make([]tourLane, min(cores, orDefault(e.options.Workers, cores)))
	for i := range r.lanes {
		r.lanes[i].replica = e.newReplica(0, 0)
	}
	r.next.Store(int64(e.Steps))
	return r
}

// take returns the tour of that number, or nil if a slice of work did not end it.
func (r *tourRunner) take(number int) *tour {
	if r.ended[number] == nil {
		// Begin no tour beyond the next point at which the run may stop.
		o := &r.e.options
		wanted := o.BurnIn + orDefault(o.Iterations, max(r.e.NextCheck, leastDraws))
		limit := min(max(wanted, number+1), number+maxToursAhead)
		r.e.parallel(len(r.lanes), func(i int) { r.work(&r.lanes[i], limit) })
		for i := range r.lanes {
			for _, t := range r.lanes[i].ended {
				r.ended[t.number] = t
			}
			r.lanes[i].ended = nil
		}
	}
	t := r.ended[number]
	delete(r.ended, number)
	return t
}

func (r *tourRunner) work(lane *tourLane, limit int) {
	begin := time.Now()
	for n := 1; ; n++ {
		if lane.current == nil {
			if lane.current = r.begin(lane.replica, limit); lane.current == nil {
				return
			}
		}
		if r.advance(lane.replica, lane.current) {
			lane.ended, lane.current = append(lane.ended, lane.current), nil
		}
		// Often at first, for a slow model; then rarely, for a fast one.
		if (n&(n-1) == 0 || n%128 == 0) && time.Since(begin) > tourSlice {
			return
		}
	}
}

// begin claims the next tour, unless its number is limit or more.
func (r *tourRunner) begin(w replica, limit int) *tour {
	number := r.next.Load()
	for number < int64(limit) && !r.next.CompareAndSwap(number, number+1) {
		number = r.next.Load()
	}
	if number >= int64(limit) {
		return nil
	}
	w.base().reseed(r.e.options.Seed, tourStreams+uint64(number))
	w.base().Evaluations = 0
	// Thinning starts at a random phase, so that every iteration is as likely to
	// be kept. The phase is not from the tour's stream, so Thin changes no state.
	phase, _ := streamSeeds(r.e.options.Seed, 2*tourStreams+uint64(number))
	return &tour{
		number: int(number), level: r.chain.hottest(), tally: record.NewTally(len(r.chain.Ladder)),
		untilKept: int(phase % uint64(r.e.options.Thin)),
	}
}

// advance does one iteration of a tour, and reports whether that ended it.
func (r *tourRunner) advance(w replica, t *tour) bool {
	o, level := &r.e.options, t.level
	t.level = r.chain.iterate(w, level, &t.tally)
	if t.untilKept--; t.untilKept < 0 {
		t.untilKept = o.Thin - 1
		if level == 0 || o.AllLevels {
			start, width := len(t.rows), len(r.e.row)
			t.rows = slices.Grow(t.rows, max(width+1, 32))[:start+width]
			w.record(t.rows[start:])
			t.rows = append(t.rows, w.energy())
		}
		if level == 0 || o.AllLevels || len(t.order) < maxPathLength {
			t.order = append(slices.Grow(t.order, 32), int32(level))
		}
	}
	t.evaluations = w.base().Evaluations
	if t.level == r.chain.hottest() && t.tally.Levels[0].Visits > 0 {
		return true
	}
	if t.iterations++; t.iterations == maxTourLength {
		failf("a tour of PerfectTempering has not ended after %d iterations, and is at β=%v: "+
			"leave Ladder and LogWeights unset, or raise PrerunIterations", maxTourLength, r.chain.Ladder[level])
	}
	t.unaffordable = o.MaxEvaluations > 0 && t.evaluations >= o.MaxEvaluations
	return t.unaffordable
}
