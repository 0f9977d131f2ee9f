package setup

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func countingStep(fills *atomic.Int32) step {
	return step{name: "tool", title: "a tool", inputs: []string{"v1"}, needs: []string{"program"}, fill: func(dir string) error {
		fills.Add(1)
		time.Sleep(20 * time.Millisecond) // long enough for rivals to meet
		return writeFiles(dir, map[string]string{"program": "whole"})
	}}
}

func TestStepIsDoneOnceHoweverManyAsk(t *testing.T) {
	home := t.TempDir()
	var fills atomic.Int32
	var rivals sync.WaitGroup
	for range 4 {
		rivals.Go(func() {
			dir, err := (&installer{home: home}).run(t.Context(), countingStep(&fills))
			if got, _ := os.ReadFile(filepath.Join(dir, "program")); err != nil || string(got) != "whole" {
				t.Errorf("got %q, %v", got, err)
			}
		})
	}
	rivals.Wait()
	var log strings.Builder
	if _, err := (&installer{home: home, log: &log}).run(t.Context(), countingStep(&fills)); err != nil {
		t.Fatal(err)
	}
	if fills.Load() != 1 || log.Len() > 0 {
		t.Errorf("filled %d times, and a finished step said %q", fills.Load(), &log)
	}
}

func TestInterruptedStepStartsAfresh(t *testing.T) {
	in := &installer{home: t.TempDir()}
	var fills atomic.Int32
	ctx, cancel := context.WithCancel(t.Context())
	interrupted := countingStep(&fills)
	interrupted.fill = func(dir string) error {
		cancel()
		return errors.Join(writeFiles(dir, map[string]string{"program": "half", "litter": ""}), errors.New("signal: interrupt"))
	}
	if _, err := in.run(ctx, interrupted); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	dir, err := in.run(t.Context(), countingStep(&fills))
	if _, litter := os.Stat(filepath.Join(dir, "litter")); err != nil || fills.Load() != 1 || litter == nil {
		t.Errorf("error %v, %d fills, litter gone: %v", err, fills.Load(), litter != nil)
	}
}

func TestStepIsRedoneForLostFileOrNewPin(t *testing.T) {
	in := &installer{home: t.TempDir()}
	var fills atomic.Int32
	s := countingStep(&fills)
	first, err := in.run(t.Context(), s)
	if err = errors.Join(err, os.Remove(filepath.Join(first, "program"))); err != nil {
		t.Fatal(err)
	}
	if _, err := in.run(t.Context(), s); err != nil || fills.Load() != 2 {
		t.Fatalf("after losing a file: %v, %d fills", err, fills.Load())
	}
	s.inputs = []string{"v2"}
	if second, err := in.run(t.Context(), s); err != nil || second == first || !s.isDone(first) {
		t.Errorf("a new pin must leave the old folder alone: %v, %s, %s", err, first, second)
	}
}

func TestMissingPrerequisiteIsNamed(t *testing.T) {
	t.Setenv("MODEHOP_HOME", t.TempDir())
	t.Setenv("PATH", t.TempDir())
	if _, err := Install(t.Context(), Options{}); err == nil || !strings.Contains(err.Error(), "need Go") {
		t.Errorf("without Go: %v", err)
	}
	if _, err := (&installer{home: t.TempDir()}).jupyter(t.Context()); err == nil || !strings.Contains(err.Error(), "need Python 3.10") {
		t.Errorf("without Python: %v", err)
	}
}
