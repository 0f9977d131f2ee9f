package setup

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// A step fills one folder. The folder is named for its inputs, so a new pin
// gets a new folder and never disturbs a running program.
type step struct {
	name   string   // the start of the folder's name
	title  string   // what the user is told; quick steps have none
	inputs []string // everything that decides the folder's content
	needs  []string // files of the folder; if one is gone the step is done again
	fill   func(dir string) error
}

// finished marks a complete folder. It is written last.
const finished = ".finished"

const reminderInterval = 20 * time.Second

type installer struct {
	home string
	mu   sync.Mutex
	log  io.Writer
}

// run does s unless it is done, and returns its folder.
func (in *installer) run(ctx context.Context, s step) (string, error) {
	id := sha256.Sum256(fmt.Appendf(nil, "%q", s.inputs))
	dir := filepath.Join(in.home, "tools", fmt.Sprintf("%s-%x", s.name, id[:6]))
	if s.isDone(dir) {
		return dir, nil
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return "", err
	}
	// The system releases the lock of a process that dies.
	lock := flock.New(dir + ".lock")
	defer lock.Close()
	if free, err := lock.TryLock(); err == nil && !free {
		in.say(s, "waiting for another modehop to finish")
	}
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return "", err
	}
	if s.isDone(dir) {
		return dir, nil
	}
	if err := os.RemoveAll(dir); err != nil {
		return "", err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return "", err
	}
	if err := in.narrate(s, dir); err != nil {
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		return "", fmt.Errorf("setting up %s: %w", s.name, err)
	}
	return dir, os.WriteFile(filepath.Join(dir, finished), nil, 0o666)
}

func (s step) isDone(dir string) bool {
	for _, name := range append([]string{finished}, s.needs...) {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			return false
		}
	}
	return true
}

// narrate fills the folder, and shows that a long step is still alive.
func (in *installer) narrate(s step, dir string) error {
	in.say(s, "installing")
	start := time.Now()
	result := make(chan error)
	go func() { result <- s.fill(dir) }()
	reminder := time.NewTicker(reminderInterval)
	defer reminder.Stop()
	for {
		select {
		case <-reminder.C:
			in.say(s, fmt.Sprintf("still at work after %.0f s", time.Since(start).Seconds()))
		case err := <-result:
			if err == nil {
				in.say(s, fmt.Sprintf("ready in %.0f s", time.Since(start).Seconds()))
			}
			return err
		}
	}
}

func (in *installer) say(s step, news string) {
	if in.log == nil || s.title == "" {
		return
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	fmt.Fprintf(in.log, "set-up: %s: %s\n", s.title, news)
}

// command returns a command that cancellation interrupts, so that it can
// stop its own children, and kills only if it lingers.
func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 15 * time.Second
	return cmd
}

// output runs cmd and returns what it printed. Its error quotes the end of
// the command's own complaint.
func output(cmd *exec.Cmd) (string, error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		lines := strings.Split(strings.TrimSpace(string(stdout)+stderr.String()), "\n")
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, strings.Join(lines[max(0, len(lines)-15):], "\n"))
	}
	return strings.TrimSpace(string(stdout)), nil
}
