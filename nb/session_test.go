package nb_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// A session builds and runs programs as the kernel does its cells, without Jupyter.
type session struct {
	desk
	wrapper string
	imports string // beyond the usual ones
}

const sessionPreamble = `package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"example.com/mine"
	"modehop/datasets"
	"modehop/mcmc"
	"modehop/nb"
)

var _ = []any{flag.Parse, math.Abs, rand.New, os.Exit, exec.Command, filepath.Glob, slices.Sort[[]int], sync.OnceFunc,
	time.Now, datasets.Load, mcmc.Sample, mine.Sigma}

func computing(name string) { fmt.Println("computing", name) }

func size(path string) float64 {
	data, _ := os.ReadFile(path)
	return float64(len(data))
}

type ctx = context.Context
`

const ownPackage = `package mine

import "os"

var sigma = 1.0

func SetSigma(s float64) { sigma = s }
func Sigma() float64     { return sigma }

func Size(path string) float64 {
	data, _ := os.ReadFile(path)
	return float64(len(data))
}

func Scaler(by float64) func() float64 { return func() float64 { return 2 * by } }
`

func newSession(t *testing.T) session {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("it compiles programs with the kernel's go command")
	}
	s := session{desk: newDesk(t)}
	library, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	s.wrapper = filepath.Join(s.dir, "go")
	s.must(exec.Command("go", "build", "-ldflags=-s", "-o", s.wrapper, "modehop/internal/command/cellgo"))
	s.write("cell/go.mod", "module cell\n\ngo 1.26.0\n")
	s.write("cell/go.work", fmt.Sprintf("go 1.26.0\n\nuse .\nuse ../mine\nuse %q\n", library))
	s.write("mine/go.mod", "module example.com/mine\n\ngo 1.26.0\n")
	s.write("mine/mine.go", ownPackage)
	return s
}

func (s session) must(cmd *exec.Cmd) string {
	s.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		s.Fatalf("%v: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func (s session) build(declarations, statements string, flags ...string) {
	s.Helper()
	s.write("cell/main.go", strings.Replace(sessionPreamble, "import (", "import (\n"+s.imports, 1)+declarations+"\nfunc main() {\nflag.Parse()\n"+statements+"\n}\n")
	dir := filepath.Join(s.dir, "cell")
	goCommand, err := exec.LookPath("go")
	if err != nil {
		s.Fatal(err)
	}
	build := exec.Command(s.wrapper, append([]string{"build", "-o", filepath.Join(dir, "cell")}, flags...)...)
	build.Env = append(os.Environ(), "MODEHOP_GO="+goCommand, "GONB_TMP_DIR="+dir, "GOWORK=auto", "GOFLAGS=-buildvcs=false")
	s.must(build)
}

// run runs the last program in a folder, and returns what it printed.
func (s session) run(folder string, args ...string) string {
	s.Helper()
	cmd := exec.Command(filepath.Join(s.dir, "cell", "cell"), args...)
	cmd.Dir = filepath.Join(s.dir, folder)
	cmd.Env = append(os.Environ(), "MODEHOP_CACHE="+s.cache())
	return s.must(cmd)
}

// keepAs declares a kept expression, and a function that computes it afresh.
func keepAs(name, expression string) string {
	return fmt.Sprintf("\nvar %s = nb.Keep(func(ctx) (float64, error) {\ncomputing(%[1]q)\nreturn %s, nil\n})\n"+
		"func %[1]sAfresh() float64 { return %s }\n", name, expression)
}

// compare is the statement that prints a kept value beside the fresh one.
func compare(name string) string {
	return fmt.Sprintf("\nfmt.Println(\"compare\", %q, %[1]s(), %[1]sAfresh())\n", name)
}

// stale returns the comparisons in an output that fail, and counts them all.
func stale(output string) (failed []string, total int) {
	for line := range strings.Lines(output) {
		if words := strings.Fields(line); len(words) == 4 && words[0] == "compare" {
			if total++; words[2] != words[3] {
				failed = append(failed, line)
			}
		}
	}
	return failed, total
}
