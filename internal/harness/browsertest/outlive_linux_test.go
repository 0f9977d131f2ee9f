package browsertest

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"modehop/internal/command/notebook"
)

// A job is a run of the modehop command in a process group of its own, as in a
// terminal. Its descendants are known by a mark in their environment, so that
// the test sees and ends no other process.
type job struct {
	*testing.T
	*exec.Cmd
	mark string
}

func newJob(t *testing.T, command, dir string, args ...string) job {
	j := job{t, exec.Command(command, args...), "MODEHOP_TEST_MARK=" + rand.Text()}
	j.Dir, j.SysProcAttr = dir, &syscall.SysProcAttr{Setpgid: true}
	j.Env = append(os.Environ(), j.mark, "MODEHOP_CACHE="+dir, "JUPYTERLAB_WORKSPACES_DIR="+dir)
	t.Cleanup(func() {
		for pid := range j.processes() {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})
	return j
}

// processes returns the command lines of the job's live processes, by id.
func (j job) processes() map[int]string {
	found := map[int]string{}
	entries, _ := os.ReadDir("/proc") // without it nothing is found, and await fails
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if environment, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid)); bytes.Contains(environment, []byte(j.mark)) {
			line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
			found[pid] = strings.ReplaceAll(string(line), "\x00", " ")
		}
	}
	return found
}

func (j job) await(what string, limit time.Duration, done func() bool) {
	j.Helper()
	for deadline := time.Now().Add(limit); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			j.Fatalf("still waiting for %s, among %v", what, j.processes())
		}
	}
}

func (j job) check(err error) {
	j.Helper()
	if err != nil {
		j.Fatal(err)
	}
}

// end signals the job's group once a process with the given text is running.
func (j job) end(running string, signal syscall.Signal) {
	j.await(running, patience, func() bool { return strings.Contains(fmt.Sprint(j.processes()), running) })
	j.check(syscall.Kill(-j.Process.Pid, signal))
	_ = j.Wait() // its status is not the point
	j.await("every process to end", 30*time.Second, func() bool { return len(j.processes()) == 0 })
}

func TestNothingOutlivesLabOrReport(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts Jupyter")
	}
	command := filepath.Join(t.TempDir(), "modehop")
	if out, err := exec.Command("go", "build", "-ldflags=-s", "-o", command, "modehop/cmd/modehop").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run("lab, "+signal.String(), func(t *testing.T) {
			t.Parallel()
			j := newJob(t, command, t.TempDir(), "lab", "--no-course", "--no-browser", "--port", "0")
			printed, err := j.StderrPipe()
			j.check(err)
			j.check(j.Start())
			for lines := bufio.NewScanner(printed); lines.Scan(); {
				if address, err := url.Parse(strings.TrimSpace(lines.Text())); err == nil && address.Scheme == "http" {
					address.Path = "/api/kernels"
					response, err := http.Post(address.String(), "application/json", strings.NewReader("{}"))
					j.check(err)
					j.check(response.Body.Close())
					break
				}
			}
			j.end("gopls -listen", signal)
		})
		t.Run("report, "+signal.String(), func(t *testing.T) {
			t.Parallel()
			j := newJob(t, command, t.TempDir(), "report", "slow.ipynb")
			save(t, notebook.New("!sleep 601 >/dev/null 2>&1 &", "%%\nexec.Command(\"sleep\", \"602\").Run()"), filepath.Join(j.Dir, "slow.ipynb"))
			j.check(j.Start())
			j.end("sleep 602", signal)
		})
	}
}
