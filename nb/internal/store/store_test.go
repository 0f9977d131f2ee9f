package store

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func has(s Store, key string) bool {
	_, _, ok := s.Get(key)
	return ok
}

func TestAnyDamageIsAMiss(t *testing.T) {
	s := Store{t.TempDir(), 1000}
	must(t, s.Put("a", []byte("head"), []byte("body")))
	if header, body, _ := s.Get("a"); string(header) != "head" || string(body) != "body" {
		t.Fatalf("got %q and %q", header, body)
	}
	sound, err := os.ReadFile(s.path("a"))
	must(t, err)
	for i := range sound {
		flipped := bytes.Clone(sound)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{sound[:i], flipped} {
			must(t, os.WriteFile(s.path("a"), damaged, 0o600))
			if has(s, "a") {
				t.Errorf("%q was served", damaged)
			}
		}
	}
	must(t, os.WriteFile(s.path("b"), sound, 0o600))
	if has(s, "b") {
		t.Error("an entry was served under another's key")
	}
}

func TestLeastRecentlyUsedGoesFirst(t *testing.T) {
	s := Store{t.TempDir(), 350}
	for i, key := range []string{"a", "b", "c"} {
		must(t, s.Put(key, nil, make([]byte, 100)))
		must(t, os.Chtimes(s.path(key), time.Time{}, time.Now().Add(time.Duration(i-9)*time.Minute)))
	}
	has(s, "a")
	must(t, s.Put("d", nil, make([]byte, 100)))
	if err := s.Put("huge", nil, make([]byte, 400)); err == nil || !strings.Contains(err.Error(), "MODEHOP_CACHE_MB") {
		t.Errorf("an entry beyond the limit gave %v", err)
	}
	for key, want := range map[string]bool{"a": true, "b": false, "c": true, "d": true, "huge": false} {
		if has(s, key) != want {
			t.Errorf("%s is present: %v", key, !want)
		}
	}
}

func TestClearLeavesOtherFiles(t *testing.T) {
	s := Store{filepath.Join(t.TempDir(), "new"), 1000}
	must(t, s.Clear())
	must(t, s.Put("a", nil, nil))
	for _, name := range []string{"thesis.tex", ".tmp-killed"} {
		must(t, os.WriteFile(filepath.Join(s.Dir, name), nil, 0o600))
		must(t, os.Chtimes(filepath.Join(s.Dir, name), time.Time{}, time.Now().Add(-2*time.Hour)))
	}
	must(t, s.Clear())
	if left, _ := os.ReadDir(s.Dir); len(left) != 1 || left[0].Name() != "thesis.tex" {
		t.Errorf("left %v", left)
	}
}

func TestReadersNeverSeeAMixture(t *testing.T) {
	s := Store{t.TempDir(), 1e6}
	var writers sync.WaitGroup
	for fill := range byte(4) {
		writers.Go(func() {
			for range 5 {
				if err := s.Put("a", []byte{fill}, bytes.Repeat([]byte{fill}, 1e5)); err != nil {
					t.Error(err)
				}
				if header, body, ok := s.Get("a"); !ok || bytes.Count(body, header) != 1e5 {
					t.Error("the entry is missing or mixed")
				}
			}
		})
	}
	writers.Wait()
}

func TestDefault(t *testing.T) {
	t.Setenv("MODEHOP_CACHE", "")
	t.Setenv("MODEHOP_HOME", "home")
	t.Setenv("MODEHOP_CACHE_MB", "5")
	if s, err := Default(); err != nil || s != (Store{filepath.Join("home", "results"), 5e6}) {
		t.Errorf("got %+v, %v", s, err)
	}
	t.Setenv("MODEHOP_CACHE_MB", "5GB")
	if _, err := Default(); err == nil {
		t.Error("a limit with a unit was accepted")
	}
}
