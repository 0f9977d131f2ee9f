package mcmc

import (
	"sync"
	"time"
)

// With a slow model, one step can outlast many checkpoint intervals. The watcher
// then saves the run as it was at the last snapshot, together with the journal of
// evaluations made since. That needs nothing from the step under way, nor from any other rank.
type interimSaver struct {
	mu sync.Mutex
	// ready is the run at the last snapshot, or nil if the model is quick.
	ready *Run
	begun bool      // until then, nothing is known of the model's speed
	saved time.Time // when the checkpoint was last written, by anyone
}

// renewJournal follows each snapshot.
func (d *driver) renewJournal() {
	var ready *Run
	j := &d.common().journal
	if d.options.Checkpoint != "" && d.owns(0) && (j.Active() || !d.interim.begun) {
		if ready = d.resumableResult(); ready.detail.NoResume != "" {
			ready = nil
		} else {
			ready.Stop = Interrupted
		}
	}
	d.interim.mu.Lock()
	defer d.interim.mu.Unlock()
	if d.interim.ready, d.interim.begun = ready, true; d.model.space != nil {
		j.Restart()
	}
	d.progress.snapshotAt(d.evaluations())
}

// saveInterim writes a checkpoint if none has been written for so long.
func (d *driver) saveInterim(after time.Duration) {
	s := &d.interim
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ready == nil || !d.common().journal.Active() || time.Since(s.saved) < after {
		return
	}
	run := *s.ready
	run.detail.Engine.Journal = d.common().journal.Entries()
	// If this fails, so will the main loop's next checkpoint, which reports it.
	_ = run.Save(d.options.Checkpoint)
	s.saved = time.Now()
}

// save writes the checkpoint for the main loop. After the final one, the watcher writes no more.
func (d *driver) save(run *Run, final bool) error {
	s := &d.interim
	s.mu.Lock()
	defer s.mu.Unlock()
	if final {
		s.ready = nil
	}
	defer func() { s.saved = time.Now() }()
	return run.Save(d.options.Checkpoint)
}
