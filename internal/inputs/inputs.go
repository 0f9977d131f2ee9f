// Package inputs lets the notebook cache learn which data files a computation
// read, without the readers knowing about the cache.
package inputs

import (
	"path/filepath"
	"runtime"
	"slices"
	"sync"
)

// A Read is one reading of a data file.
type Read struct {
	Path   string    // as the user gave it, so relative to the working folder
	Digest string    // SHA-256 of the bytes, in hexadecimal
	Stack  []uintptr // who read it, for runtime.CallersFrames
}

type identity struct {
	path, digest string
	stack        [64]uintptr
}

var (
	mu    sync.Mutex
	clock int
	reads []Read
	times []int // when each of reads was last made
	index = map[identity]int{}
)

// Record notes that this process read the file at path, and that its bytes
// had the given SHA-256 digest, in hexadecimal. Repeating a read from the same
// place takes no more memory.
func Record(path, digest string) {
	id := identity{path: filepath.Clean(path), digest: digest}
	depth := runtime.Callers(2, id.stack[:])
	mu.Lock()
	defer mu.Unlock()
	i, ok := index[id]
	if !ok {
		i = len(reads)
		index[id] = i
		reads = append(reads, Read{id.path, digest, slices.Clone(id.stack[:depth])})
		times = append(times, 0)
	}
	clock++
	times[i] = clock
}

// Now returns a moment to give to [Split].
func Now() int {
	mu.Lock()
	defer mu.Unlock()
	return clock
}

// Split returns the reads made only before the moment, and those made since.
func Split(moment int) (before, since []Read) {
	mu.Lock()
	defer mu.Unlock()
	for i, read := range reads {
		if times[i] > moment {
			since = append(since, read)
		} else {
			before = append(before, read)
		}
	}
	return before, since
}

// Files returns the latest digest of every file recorded so far, by path.
func Files() map[string]string {
	mu.Lock()
	defer mu.Unlock()
	files, latest := map[string]string{}, map[string]int{}
	for i, read := range reads {
		if times[i] > latest[read.Path] {
			files[read.Path], latest[read.Path] = read.Digest, times[i]
		}
	}
	return files
}
