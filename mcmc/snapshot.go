package mcmc

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"reflect"
	"slices"
	"time"
)

// A snapshot is a run between two steps.
type snapshot struct {
	saved   savedEngine
	walkers []walker
	traces  []trace
}

// savedEngine is what a run needs, beside its draws, to go on. It is part of
// the file format.
type savedEngine struct {
	Settings map[string]string // what must not change
	Clock    clock
	Source   []byte
	Scheme   []byte
	Shapes   []byte
	Walkers  []byte
}

func (d *driver) takeSnapshot() {
	begin := time.Now()
	d.share()
	s := &snapshot{saved: savedEngine{Clock: d.clock}, traces: frozen(d.traces)}
	for _, w := range d.walkers {
		s.walkers = append(s.walkers, d.clone(w))
	}
	var err error
	s.saved.Source, _ = d.source.MarshalBinary() // cannot fail
	s.saved.Scheme, err = encodeGob(d.sampler.state())
	check(err)
	s.saved.Shapes = d.common().shapes.encode()
	d.last = s
	d.nextSnapshot = time.Now().Add(max(200*time.Millisecond, 100*time.Since(begin)))
}

// restore goes back to a snapshot; nil is the very start.
func (d *driver) restore(s *snapshot) {
	var err error
	d.sampler, err = d.options.Scheme.sampler(d.engine)
	check(err)
	d.last, d.walkers, d.traces, d.clock = s, nil, nil, clock{}
	if s == nil {
		return
	}
	d.traces, d.clock = frozen(s.traces), s.saved.Clock
	for _, w := range s.walkers {
		d.walkers = append(d.walkers, d.clone(w))
	}
	// gob leaves out zero fields, so any default must be cleared first.
	reflect.ValueOf(d.sampler.state()).Elem().SetZero()
	check(decodeGob(s.saved.Scheme, d.sampler.state()))
	check(d.source.UnmarshalBinary(s.saved.Source))
	d.common().shapes = decodeShapes(s.saved.Shapes)
}

// resumableResult is the run at the last snapshot, which must be the present.
func (d *driver) resumableResult() *Run {
	run := d.result()
	if d.last != nil {
		run.detail.Engine = d.last.saved
		var err error
		if run.detail.Engine.Walkers, err = d.encode(d.last.walkers); err != nil {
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
	d.onFirstRank(func() ([]byte, error) {
		run := d.resumableResult()
		if run.detail.NoResume != "" {
			return nil, errors.New(run.detail.NoResume)
		}
		run.Stop = Interrupted // as it will have been, if this file is the last
		return nil, run.Save(d.options.Checkpoint)
	})
	d.nextCheckpoint = time.Now().Add(max(d.options.CheckpointEvery, 4*time.Since(begin)))
}

// open takes up the checkpoint or the run to resume, if there is one.
func (d *driver) open() {
	earlier, source := d.options.Resume, "the run to resume"
	if path := d.options.Checkpoint; path != "" {
		d.nextCheckpoint = time.Now().Add(d.options.CheckpointEvery)
		data := d.onFirstRank(func() ([]byte, error) {
			data, err := os.ReadFile(path)
			if errors.Is(err, fs.ErrNotExist) {
				return nil, nil
			}
			return append(data, 0), err // so that an empty file is not a missing one
		})
		if len(data) > 0 {
			earlier, source = new(Run), "the checkpoint "+path
			if err := earlier.unmarshal(data[:len(data)-1]); err != nil {
				failf("%s %w; name another file, or remove it to start again", source, err)
			}
		}
	}
	if earlier == nil {
		return
	}
	if err := d.resume(earlier); err != nil {
		failf("%s %w", source, err)
	}
}

func (d *driver) resume(earlier *Run) error {
	const advice = "go on with what it had, or start a new run"
	saved, now := earlier.detail.Engine, d.settings()
	switch {
	case earlier.detail.NoResume != "":
		return errors.New("cannot go on: " + earlier.detail.NoResume)
	case saved.Settings == nil:
		return errors.New("did not come from Sample: " + advice)
	case !slices.Equal(earlier.detail.Names, d.model.names):
		return fmt.Errorf("is of another problem, with the variables %v: %s", earlier.detail.Names, advice)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(now)), maps.Keys(saved.Settings))
	for _, name := range slices.Sorted(slices.Values(names)) {
		if was, is := saved.Settings[name], now[name]; was != is {
			return fmt.Errorf("had %s %.80s, and it is now %.80s: %s", name, orDefault(was, "unset"), orDefault(is, "unset"), advice)
		}
	}
	if saved.Scheme == nil {
		return nil
	}
	walkers, err := d.decode(saved.Walkers)
	if err != nil {
		return fmt.Errorf("is of another problem, with another type of state (%w): %s", err, advice)
	}
	// A likelihood may be dear, and a few states are enough to tell two apart.
	const compared = 8
	checked := 0
	for _, w := range walkers {
		if w.ledger().Evaluations == 0 || checked == compared {
			continue
		}
		if checked++; !d.fits(w) {
			return errors.New("is of another problem, with another prior, likelihood or data: " + advice)
		}
	}
	d.restore(&snapshot{saved, walkers, earlier.detail.Traces})
	return nil
}

// settings lists only what is set, so that a field added later changes nothing.
func (d *driver) settings() map[string]string {
	o := d.options
	scheme := reflect.Indirect(reflect.ValueOf(o.Scheme))
	settings := map[string]string{
		"Scheme": scheme.Type().Name(), "Seed": fmt.Sprint(o.Seed), "BurnIn": fmt.Sprint(o.BurnIn),
		"Thin": fmt.Sprint(o.Thin), "AllLevels": fmt.Sprint(o.AllLevels),
	}
	for field, value := range scheme.Fields() {
		if field.IsExported() && !value.IsZero() && value.Kind() != reflect.Func {
			settings["Scheme."+field.Name] = fmt.Sprint(value)
		}
	}
	return settings
}
