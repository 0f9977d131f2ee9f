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
	stored, now := earlier.detail.Engine, d.settings()
	switch {
	case earlier.detail.NoResume != "":
		return errors.New("cannot go on: " + earlier.detail.NoResume)
	case stored.Settings == nil:
		return errors.New("did not come from Sample: " + advice)
	case !slices.Equal(earlier.detail.Names, d.model.names):
		return fmt.Errorf("is of another problem, with the variables %v: %s", earlier.detail.Names, advice)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(now)), maps.Keys(stored.Settings))
	for _, name := range slices.Sorted(slices.Values(names)) {
		if was, is := stored.Settings[name], now[name]; was != is {
			return fmt.Errorf("had %s %.80s, and it is now %.80s: %s", name, orDefault(was, "unset"), orDefault(is, "unset"), advice)
		}
	}
	if stored.Scheme == nil {
		return nil
	}
	const other = "is of another problem, with another prior, likelihood or data: %w; " + advice
	if err := d.adoptScale(earlier.detail.Model); err != nil {
		return fmt.Errorf(other, err)
	}
	replicas, err := d.decode(stored.Walkers)
	if err != nil {
		return fmt.Errorf("is of another problem, with another type of state (%w): %s", err, advice)
	}
	if err := d.compareModel(earlier, replicas); err != nil {
		return fmt.Errorf(other, err)
	}
	d.common().journal.Load(stored.Journal)
	traces := earlier.detail.Traces
	if chains := earlier.detail.Chains; chains > 0 {
		traces = []trace{regrouped(traces[0], chains, true)}
	}
	d.restore(&snapshot{stored, replicas, traces})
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
	if o.Frugal {
		settings["Frugal"] = "true"
	}
	for field, value := range scheme.Fields() {
		if field.IsExported() && !value.IsZero() && value.Kind() != reflect.Func {
			settings["Scheme."+field.Name] = fmt.Sprint(value)
		}
	}
	return settings
}
