package nb_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestMain turns the test binary into a cell when a test starts it again, since
// what is kept, and how a failure ends, can be seen only from another process.
func TestMain(m *testing.M) {
	if name := os.Getenv("NB_TEST_CELL"); name != "" {
		cells[name]()
		return
	}
	cache, err := os.MkdirTemp("", "modehop-nb-")
	if err := errors.Join(err, os.Setenv("MODEHOP_CACHE", cache), os.Unsetenv("MODEHOP_SEED")); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}

// A desk is a working folder with a cache of its own.
type desk struct {
	*testing.T
	dir string
}

func newDesk(t *testing.T) desk {
	t.Parallel()
	d := desk{t, t.TempDir()}
	d.write("a.csv", "x\n1\n")
	d.write("b.csv", "x\n2\n")
	return d
}

func (d desk) write(name, text string) {
	d.Helper()
	path := filepath.Join(d.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		d.Fatal(err)
	}
}

func (d desk) cache() string { return filepath.Join(d.dir, "cache") }

func (d desk) entries() []string {
	names, _ := filepath.Glob(filepath.Join(d.cache(), "[0-9a-f]*")) // the pattern is valid
	return names
}

func (d desk) command(cell string, env ...string) *exec.Cmd {
	self, err := os.Executable()
	if err != nil {
		d.Fatal(err)
	}
	cmd := exec.CommandContext(d.Context(), self)
	cmd.Dir = d.dir
	cmd.Env = append(append(os.Environ(), "NB_TEST_CELL="+cell, "MODEHOP_CACHE="+d.cache(), "TMPDIR="+d.dir), env...)
	return cmd
}

// expect runs a cell that must succeed and print want, with lines joined by spaces.
func (d desk) expect(want, cell string, env ...string) {
	d.Helper()
	out, err := d.command(cell, env...).Output()
	if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != want {
		d.Errorf("%s printed %q (%v), want %q", cell, got, err, want)
	}
}

// expectFailure runs a cell that must end with a message and no stack dump.
func (d desk) expectFailure(want, cell string, env ...string) {
	d.Helper()
	out, err := d.command(cell, env...).CombinedOutput()
	if err == nil || !strings.Contains(string(out), want) || strings.Contains(string(out), "goroutine") {
		d.Errorf("%s printed %q (%v), want a failure with %q", cell, out, err, want)
	}
}
