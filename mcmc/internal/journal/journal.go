// Package journal keeps the evaluations of a slow model that a run has made since
// its last snapshot. A run is deterministic, so one that goes on from the snapshot
// asks for the same points again, and the journal answers in the model's place.
// A run can therefore be stopped at any evaluation and lose nothing.
package journal

import (
	"encoding/binary"
	"hash/fnv"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A Key identifies a point and what was asked about it.
type Key = [16]byte

// Entries hold an energy, or a gradient, for each key.
type Entries = map[Key][]float64

const (
	// A model that gives sampleSize answers within quick is cheaper to run again than to record.
	sampleSize, quick = 256, 25 * time.Millisecond
	// mostValues bounds what a journal adds to a checkpoint, to some 30 MB.
	mostValues = 1 << 20
)

// A Journal may be used from several goroutines. The zero value is not active. What it does depends on time,
// but never changes an answer, and so never changes a run.
type Journal struct {
	on atomic.Bool

	mu sync.Mutex
	// earlier came from a saved run. Only those are answered, so that a model is
	// still asked again when a live run repeats a point.
	earlier, recent Entries
	values, added   int
	began           time.Time
}

// Active is true from a restart until the model proves quick. It costs one load.
func (j *Journal) Active() bool { return j.on.Load() }

// KeyOf returns the key of a point. kind tells apart the questions about one point.
func KeyOf(x []float64, kind float64) (key Key) {
	bytes := binary.LittleEndian.AppendUint64(make([]byte, 0, 8*len(x)+8), math.Float64bits(kind))
	for _, v := range x {
		bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v))
	}
	hash := fnv.New128a()
	_, _ = hash.Write(bytes) // a hash does not fail
	hash.Sum(key[:0])
	return key
}

// Load takes the entries of a saved run, without changing them.
func (j *Journal) Load(entries Entries) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.earlier = maps.Clone(entries)
}

// Recall returns a saved run's answer, or nil.
func (j *Journal) Recall(key Key) []float64 {
	j.mu.Lock()
	defer j.mu.Unlock()
	answer := j.earlier[key]
	if answer != nil {
		delete(j.earlier, key)
		j.keep(key, answer)
	}
	return answer
}

// Record keeps a copy of the model's answer.
func (j *Journal) Record(key Key, answer ...float64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.added++; j.added%sampleSize == 0 {
		if time.Since(j.began) < quick {
			j.on.Store(false)
			j.earlier, j.recent = nil, nil
		}
		j.began = time.Now()
	}
	if j.Active() {
		j.keep(key, slices.Clone(answer))
	}
}

func (j *Journal) keep(key Key, answer []float64) {
	if j.values += len(answer); j.values > mostValues {
		return
	}
	if j.recent == nil {
		j.recent = Entries{}
	}
	j.recent[key] = answer
}

// Restart drops what a new snapshot has made needless, and makes the journal active.
func (j *Journal) Restart() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.recent, j.values, j.added, j.began = nil, 0, 0, time.Now()
	j.on.Store(true)
}

// Added is the number of answers recorded since the last restart.
func (j *Journal) Added() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.added
}

// Entries returns all that a run going on from the last snapshot would ask for, or nil.
func (j *Journal) Entries() Entries {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.recent)+len(j.earlier) == 0 {
		return nil
	}
	all := Entries{}
	maps.Copy(all, j.earlier)
	maps.Copy(all, j.recent)
	return all
}
