// Package store is the folder of kept results: one checksummed file for each,
// written atomically, with the least recently used removed beyond a size bound.
package store

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"modehop/internal/atomicfile"
)

const (
	extension    = ".kept"
	defaultLimit = 2000 // MB
	megabyte     = 1e6
	checksumSize = 4
)

// A Store is a folder of entries. Several processes may use one at once.
type Store struct {
	Dir   string
	Limit int64 // bytes
}

// Default returns the user's store: the folder is $MODEHOP_CACHE, or "results"
// in $MODEHOP_HOME, and the limit is $MODEHOP_CACHE_MB.
func Default() (Store, error) {
	s := Store{Dir: os.Getenv("MODEHOP_CACHE"), Limit: defaultLimit * megabyte}
	if text := os.Getenv("MODEHOP_CACHE_MB"); text != "" {
		limit, err := strconv.ParseUint(strings.TrimSpace(text), 10, 32)
		if err != nil {
			return s, fmt.Errorf("MODEHOP_CACHE_MB is %q: set it to a whole number of megabytes", text)
		}
		s.Limit = int64(limit) * megabyte
	}
	if s.Dir != "" {
		return s, nil
	}
	home := os.Getenv("MODEHOP_HOME")
	if home == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return s, fmt.Errorf("set MODEHOP_CACHE to a folder for kept results: %w", err)
		}
		home = filepath.Join(cache, "modehop")
	}
	s.Dir = filepath.Join(home, "results")
	return s, nil
}

func (s Store) path(key string) string { return filepath.Join(s.Dir, key+extension) }

// checksum covers the key too, so that a file under another's name is damaged.
func checksum(key string, parts ...[]byte) uint32 {
	sum := crc32.ChecksumIEEE([]byte(key))
	for _, part := range parts {
		sum = crc32.Update(sum, crc32.IEEETable, part)
	}
	return sum
}

// Get returns what was put under key. A damaged entry counts as absent.
func (s Store) Get(key string) (header, body []byte, ok bool) {
	data, err := os.ReadFile(s.path(key))
	if err != nil || len(data) < checksumSize {
		return nil, nil, false
	}
	sum, data := binary.BigEndian.Uint32(data), data[checksumSize:]
	n, size := binary.Uvarint(data)
	if sum != checksum(key, data) || size <= 0 || n > uint64(len(data)-size) {
		return nil, nil, false
	}
	_ = os.Chtimes(s.path(key), time.Time{}, time.Now()) // a read-only store still serves
	data = data[size:]
	return data[:n], data[n:], true
}

// Keys returns the keys that start with prefix, the most recently used first.
func (s Store) Keys(prefix string) (keys []string) {
	listing, _ := os.ReadDir(s.Dir) // an unreadable store is an empty one
	used := map[string]time.Time{}
	for _, item := range listing {
		if key, ok := strings.CutSuffix(item.Name(), extension); ok && strings.HasPrefix(key, prefix) {
			if info, err := item.Info(); err == nil {
				keys, used[key] = append(keys, key), info.ModTime()
			}
		}
	}
	slices.SortFunc(keys, func(a, b string) int { return used[b].Compare(used[a]) })
	return keys
}

// Header returns an entry's header without reading its body, and so unchecked.
func (s Store) Header(key string) (header []byte, ok bool) {
	f, err := os.Open(s.path(key))
	if err != nil {
		return nil, false
	}
	defer f.Close()
	r := bufio.NewReader(f)
	if _, err := r.Discard(checksumSize); err != nil {
		return nil, false
	}
	n, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, false
	}
	header, err = io.ReadAll(io.LimitReader(r, int64(n)))
	return header, err == nil && uint64(len(header)) == n
}

// Put stores an entry, and then removes others until the store is within its limit.
func (s Store) Put(key string, header, body []byte) error {
	head := append(binary.AppendUvarint(nil, uint64(len(header))), header...)
	size := int64(checksumSize + len(head) + len(body))
	if size > s.Limit {
		return fmt.Errorf("it takes %.1f MB and the cache may hold %d MB: keep fewer draws, or raise MODEHOP_CACHE_MB",
			float64(size)/megabyte, s.Limit/megabyte)
	}
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return err
	}
	err := atomicfile.WriteUnwatched(s.path(key), func(w io.Writer) error {
		for _, part := range [][]byte{binary.BigEndian.AppendUint32(nil, checksum(key, head, body)), head, body} {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// An entry that cannot be removed now is no reason to disown the new one.
	_ = s.trim(s.Limit-size, key+extension)
	return nil
}

// Clear removes every entry, and nothing else that is in the folder.
func (s Store) Clear() error { return s.trim(-1, "") }

// trim removes the least recently used entries, apart from spare, until the
// rest fit in room. It also removes what killed writers left behind.
func (s Store) trim(room int64, spare string) error {
	listing, err := os.ReadDir(s.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var entries, doomed []fs.FileInfo
	for _, item := range listing {
		info, err := item.Info()
		switch {
		case err != nil || !info.Mode().IsRegular() || item.Name() == spare:
		case strings.HasSuffix(item.Name(), extension):
			entries = append(entries, info)
		case strings.HasPrefix(item.Name(), ".tmp-") && time.Since(info.ModTime()) > time.Hour:
			doomed = append(doomed, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int {
		return cmp.Or(b.ModTime().Compare(a.ModTime()), cmp.Compare(a.Name(), b.Name()))
	})
	for _, entry := range entries {
		if room -= entry.Size(); room < 0 {
			doomed = append(doomed, entry)
		}
	}
	for _, file := range doomed {
		if e := os.Remove(filepath.Join(s.Dir, file.Name())); !errors.Is(e, fs.ErrNotExist) {
			err = errors.Join(err, e)
		}
	}
	return err
}
