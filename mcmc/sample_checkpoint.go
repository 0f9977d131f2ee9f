package mcmc

import (
	"errors"
	"time"

	"modehop/mcmc/internal/saved"
)

// A snapshot is a run between two steps.
type snapshot struct {
	engine   saved.Engine
	replicas []replica
	traces   []trace
}

func (d *driver) takeSnapshot() {
	begin := time.Now()
	d.share()
	s := &snapshot{engine: saved.Engine{Clock: saved.Clock(d.clock)}, traces: frozen(d.traces)}
	for _, w := range d.replicas {
		s.replicas = append(s.replicas, d.clone(w))
	}
	var err error
	s.engine.Source, _ = d.source.MarshalBinary() // cannot fail
	s.engine.Scheme, err = saved.Encode(d.sampler.save())
	check(err)
	s.engine.Shapes, s.engine.Search = d.common().save(), d.saveSearch()
	d.last = s
	d.renewJournal()
	d.nextSnapshot = time.Now().Add(max(200*time.Millisecond, 100*time.Since(begin)))
}

// restore goes back to a snapshot; nil is the very start.
func (d *driver) restore(s *snapshot) {
	var err error
	d.sampler, err = d.options.Scheme.sampler(d.engine)
	check(err)
	d.last, d.replicas, d.traces, d.clock = s, nil, nil, clock{}
	if s == nil {
		d.loadSearch(nil)
		return
	}
	d.loadSearch(s.engine.Search)
	d.traces, d.clock = frozen(s.traces), clock(s.engine.Clock)
	for _, w := range s.replicas {
		d.replicas = append(d.replicas, d.clone(w))
	}
	d.sampler.load(s.engine.Scheme)
	check(d.source.UnmarshalBinary(s.engine.Source))
	d.common().load(s.engine.Shapes)
}

// resumableResult is the run at the last snapshot, which must be the present.
func (d *driver) resumableResult() *Run {
	run := d.result()
	d.describeSearch(run)
	if d.last != nil {
		run.detail.Engine = d.last.engine
		run.detail.Engine.Journal = d.common().journal.Entries()
		var err error
		if run.detail.Engine.Walkers, err = d.encode(d.last.replicas); err != nil {
			run.detail.NoResume = err.Error()
		}
	}
	run.detail.Engine.Settings = d.settings()
	return run
}

func (d *driver) writeCheckpoint() {
	if d.options.Checkpoint == "" {
		return
	}
	begin := time.Now()
	d.fingerprint()
	d.onFirstRank(func() ([]byte, error) {
		run := d.resumableResult()
		if run.detail.NoResume != "" {
			return nil, errors.New(run.detail.NoResume)
		}
		run.Stop = Interrupted // as it will have been, if this file is the last
		return nil, d.save(run, false)
	})
	d.nextCheckpoint = time.Now().Add(max(d.options.CheckpointEvery, 4*time.Since(begin)))
}
