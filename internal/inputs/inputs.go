// Package inputs lets the notebook cache learn which data files a computation
// read, without the readers knowing about the cache.
package inputs

import (
	"maps"
	"path/filepath"
	"sync"
)

var (
	mu    sync.Mutex
	files = map[string]string{}
)

// Record notes that this process read the file at path, and that its bytes
// had the given SHA-256 digest, in hexadecimal.
func Record(path, digest string) {
	mu.Lock()
	defer mu.Unlock()
	files[filepath.Clean(path)] = digest
}

// Files returns the digest of every file recorded so far, by path.
func Files() map[string]string {
	mu.Lock()
	defer mu.Unlock()
	return maps.Clone(files)
}
