//go:build install && unix

// Package installtest installs modehop from nothing, as a new user would.
package installtest

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// nobody is the user that a test run by root acts as.
const nobody = 65534

// A user has an empty home folder with a space in its path, and is not root.
type user struct {
	home string
	env  []string
}

func newUser(t *testing.T) user {
	home, err := os.MkdirTemp("", "a new user ") //nolint:usetesting // t.TempDir is closed to other users
	check(t, err)
	t.Cleanup(func() {
		// Go's module cache is read-only.
		check(t, exec.Command("chmod", "-R", "u+w", home).Run())
		check(t, os.RemoveAll(home))
	})
	if os.Geteuid() == 0 {
		check(t, os.Chown(home, nobody, nobody))
	}
	// Mirrors and certificates carry over; the tester's own folders do not.
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"XDG_", "MODEHOP_", "JUPYTER", "GOPATH=", "GOBIN=", "GOCACHE=", "GOMODCACHE=", "GOFLAGS=", "GOENV=", "GIT_DIR="},
			func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	proxy, err := exec.Command("go", "env", "GOPROXY").Output()
	check(t, err)
	return user{home, append(env, "HOME="+home, "GOPROXY="+strings.TrimSpace(string(proxy)))}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell returns a command that runs script in the user's home folder, in a
// process group of its own, as a terminal would.
func (u user) shell(ctx context.Context, script string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	cmd.Dir, cmd.Env = u.home, u.env
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if os.Geteuid() == 0 {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
	}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
	cmd.WaitDelay = time.Minute
	return cmd
}

func (u user) run(t *testing.T, script string) string {
	t.Helper()
	out, err := u.shell(t.Context(), script).CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v\n%s", script, err, out)
	}
	return string(out)
}

// runUntil runs script until seen accepts a line of its output, then presses Ctrl-C.
func (u user) runUntil(t *testing.T, script string, seen func(line string) bool) {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	cmd := u.shell(ctx, script)
	printed, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	defer func() {
		interrupt()
		_, _ = io.Copy(io.Discard, printed) // it ends when every process that shares it has
		_ = cmd.Wait()                      // the status of an interrupted shell says nothing
	}()
	var log strings.Builder
	for lines := bufio.NewScanner(printed); lines.Scan(); {
		if seen(strings.TrimSpace(lines.Text())) {
			return
		}
		log.WriteString(lines.Text() + "\n")
	}
	t.Fatalf("%s ended early:\n%s", script, &log)
}

// visitLab starts lab, and checks that it serves the course and the kernel.
func (u user) visitLab(t *testing.T, script string) {
	t.Helper()
	u.runUntil(t, script+" --no-browser --port 0", func(line string) bool {
		address, err := url.Parse(line)
		if err != nil || address.Scheme != "http" {
			return false
		}
		if address.Hostname() != "127.0.0.1" {
			t.Fatalf("lab is at %s", address)
		}
		for path, want := range map[string]string{
			"/api/contents": lesson, "/api/kernelspecs": "gonb", "/static/modehop/echarts.min.js": "Apache",
		} {
			address.Path = path
			response, err := http.Get(address.String())
			check(t, err)
			body, err := io.ReadAll(response.Body)
			check(t, err)
			check(t, response.Body.Close())
			if !strings.Contains(string(body), want) {
				t.Errorf("%s: %s, without %q", path, response.Status, want)
			}
		}
		return true
	})
}

func (u user) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(u.home, name))
	check(t, err)
	return string(data)
}
