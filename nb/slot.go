package nb

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"reflect"
	"sync"

	"modehop/internal/codec"
	"modehop/internal/depends"
	"modehop/internal/inputs"
	"modehop/internal/store"
	"modehop/mcmc"
)

// cacheFormat must rise with any change to what an entry's bytes mean.
const cacheFormat = 1

var values = sync.OnceValue(func() *codec.Codec { return codec.New(mcmc.Estimate{}, mcmc.Rate{}) })

// A slot is the place in the cache for one computation.
type slot struct {
	store store.Store
	key   string
}

// conditions are the dependencies that are known only after computing.
type conditions struct {
	Files   map[string]string // digest by path
	Modules map[string]string // version by path
}

func slotFor(source depends.Result, result reflect.Type) slot {
	key := sha256.Sum256(fmt.Appendln(nil, cacheFormat, source.Digest, Seed(), depends.Build(), values().Shape(result)))
	return slot{Must(store.Default()), hex.EncodeToString(key[:])}
}

// load decodes the slot's value if it is sound and still current.
func (s slot) load(pointer any) (files map[string]string, ok bool) {
	header, data, ok := s.store.Get(s.key)
	var c conditions
	if !ok || json.Unmarshal(header, &c) != nil || !c.hold() {
		return nil, false
	}
	return c.Files, values().Decode(data, pointer) == nil
}

func (s slot) save(data []byte, files map[string]string) error {
	header, err := json.Marshal(conditions{files, depends.Modules()})
	if err != nil {
		return err
	}
	return s.store.Put(s.key, header, data)
}

func (c conditions) hold() bool {
	for module, version := range depends.Modules() {
		if old, ok := c.Modules[module]; ok && old != version {
			return false
		}
	}
	for path, old := range c.Files {
		if digest, err := fileDigest(path); err != nil || digest != old {
			return false
		}
	}
	return true
}

// filesBehind returns the digests of the data files behind a computation that
// began at the given moment and has just ended.
func filesBehind(source depends.Result, start int) (map[string]string, error) {
	before, reads := inputs.Split(start)
	for _, read := range before {
		if source.Feeds(read.Stack) {
			reads = append(reads, read)
		}
	}
	files := map[string]string{}
	for _, read := range reads {
		if old, ok := files[read.Path]; ok && old != read.Digest {
			return files, fmt.Errorf("%s changed while it was in use", read.Path)
		}
		files[read.Path] = read.Digest
	}
	return files, nil
}

// recordOpened records the files that a computation may open by itself.
func recordOpened(source depends.Result) {
	for _, path := range source.Files {
		if digest, err := fileDigest(path); err == nil { // if not, the computation will say so
			inputs.Record(path, digest)
		}
	}
}

func fileDigest(path string) (string, error) {
	// Opening a named pipe would block, and reading it would use it up.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a file", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}
