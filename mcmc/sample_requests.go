package mcmc

import "time"

// flags are requests to the driver's loop.
type flags uint32

const (
	tick flags = 1 << iota
	cancelled
	timeUp
	wantSnapshot
	wantCheckpoint
)

// stop is the reason to stop that the flags give, if any.
func (f flags) stop() Stop {
	switch {
	case f&cancelled != 0:
		return Interrupted
	case f&timeUp != 0:
		return OutOfTime
	}
	return ""
}

// watch turns time and cancellation into flags, so that the loop reads one word
// for each step. It returns the function that ends the watch.
func (d *driver) watch() func() {
	// A step that outlasts this is abandoned for the last snapshot.
	const grace = 300 * time.Millisecond
	finished := make(chan struct{})
	var deadline <-chan time.Time
	if d.options.MaxTime > 0 {
		deadline = time.After(d.options.MaxTime)
	}
	if d.ctx.Err() != nil {
		d.raised.Or(uint32(cancelled))
	}
	go func() {
		ticks := time.Tick(min(50*time.Millisecond, d.options.CheckpointEvery))
		done, overdue := d.ctx.Done(), (<-chan time.Time)(nil)
		for {
			select {
			case <-ticks:
				d.raised.Or(uint32(tick))
				if j := &d.common().journal; j.Active() {
					d.progress.duringStep(j.Added())
					d.saveInterim(d.options.CheckpointEvery + grace)
				}
			case <-done:
				d.raised.Or(uint32(cancelled))
				done, overdue = nil, time.After(grace)
			case <-deadline:
				d.raised.Or(uint32(timeUp))
				overdue = time.After(grace)
			case <-overdue:
				d.common().aborted.Store(true)
				d.saveInterim(0) // the process may be killed before the evaluation under way ends
			case <-finished:
				return
			}
		}
	}()
	return func() { close(finished) }
}

// poll returns the requests that are pending on any rank.
func (d *driver) poll() flags {
	raised := flags(d.raised.And(^uint32(tick)))
	if raised&tick != 0 {
		now := time.Now()
		if now.After(d.nextSnapshot) {
			raised |= wantSnapshot
		}
		if d.options.Checkpoint != "" && now.After(d.nextCheckpoint) {
			raised |= wantSnapshot | wantCheckpoint
		}
	}
	return d.agree(raised)
}
