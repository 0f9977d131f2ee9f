//go:build mpi

package mpi_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"modehop/mcmc"
)

var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "modehop-mpi")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	program = filepath.Join(dir, "fit")
	if out, err := exec.Command("go", "build", "-tags", "mpi", "-o", program, "./testdata/fit").CombinedOutput(); err != nil {
		panic(fmt.Sprint(err, string(out)))
	}
	m.Run()
}

// mpirun uses shared memory only, and no spinning, since there may be more ranks than cores.
func mpirun(ctx context.Context, ranks int, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "mpirun", append([]string{"--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1",
		"--mca", "btl", "self,vader", "--mca", "mpi_yield_when_idle", "1", "-n", strconv.Itoa(ranks), program}, args...)...)
}

// launch runs the program on so many ranks, or with 0 as a plain process.
func launch(t testing.TB, ranks int, args ...string) (*mcmc.Run, string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	out := filepath.Join(t.TempDir(), "run")
	args = append([]string{"-out", out}, args...)
	cmd := exec.CommandContext(ctx, program, append(args, "-alone")...)
	if ranks > 0 {
		cmd = mpirun(ctx, ranks, args...)
	}
	output, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		t.Fatalf("the job hung:\n%s", output)
	}
	if err != nil {
		return nil, string(output), err
	}
	run, err := mcmc.Load(out)
	return run, string(output), err
}

func mustLaunch(t testing.TB, ranks int, args ...string) (*mcmc.Run, string) {
	t.Helper()
	run, output, err := launch(t, ranks, args...)
	if err != nil {
		t.Fatalf("%d ranks: %v\n%s", ranks, err, output)
	}
	return run, output
}

func requireSame(t *testing.T, got, want *mcmc.Run) {
	t.Helper()
	if want.Len() == 0 || !slices.Equal(got.Draws("x"), want.Draws("x")) || !slices.Equal(got.Draws("y"), want.Draws("y")) ||
		got.String() != want.String() {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestRanksGiveTheDrawsOfOneProcess(t *testing.T) {
	for _, args := range [][]string{nil, {"-levels", "2", "-iterations", "300"}} {
		want, _ := mustLaunch(t, 0, args...)
		for ranks := 1; ranks <= 3; ranks++ {
			got, _ := mustLaunch(t, ranks, args...)
			requireSame(t, got, want)
		}
	}
}

func TestErrorOnOneRankEndsTheJob(t *testing.T) {
	for fault, message := range map[string]string{"nan": "log likelihood is NaN at x=", "panic": "the solver diverged"} {
		_, output, err := launch(t, 2, "-fault", fault, "-after", "5000")
		if err == nil || !strings.Contains(output, "rank 1") || strings.Count(output, message) != 1 {
			t.Errorf("%s: the job ended with %v, and said\n%s", fault, err, output)
		}
	}
}

func TestResumesOnOtherRanks(t *testing.T) {
	want, _ := mustLaunch(t, 0)
	for _, fault := range []string{"kill", "term"} {
		checkpoint := filepath.Join(t.TempDir(), "checkpoint")
		late := fmt.Sprint(want.Evaluations * 3 / 8) // of the half that one of two ranks makes
		if _, output, err := launch(t, 2, "-checkpoint", checkpoint, "-fault", fault, "-after", late); err == nil {
			t.Fatalf("%s: the job survived:\n%s", fault, output)
		}
		saved, err := mcmc.Load(checkpoint)
		if err != nil || saved.Evaluations < want.Evaluations/10 || saved.Evaluations >= want.Evaluations {
			t.Fatalf("%s: the checkpoint is not from the middle of the run: %v, %v", fault, saved, err)
		}
		got, _ := mustLaunch(t, 3, "-checkpoint", checkpoint)
		requireSame(t, got, want)
	}
}

// mpirun kills its ranks a second after SIGTERM, while one of them is still in the likelihood.
func TestCheckpointAfterSIGTERMWaitsForNoEvaluation(t *testing.T) {
	args := []string{"-levels", "4", "-iterations", "3000"}
	want, _ := mustLaunch(t, 0, args...)
	checkpoint := filepath.Join(t.TempDir(), "checkpoint")
	job := mpirun(t.Context(), 2, append(args, "-checkpoint", checkpoint, "-every", "1h", "-cost", "1ms", "-fault", "stall", "-after", "1500")...)
	printed, err := job.StdoutPipe()
	if err := errors.Join(err, job.Start()); err != nil {
		t.Fatal(err)
	}
	if _, err := bufio.NewReader(printed).ReadString('\n'); errors.Join(err, job.Process.Signal(syscall.SIGTERM)) != nil {
		t.Fatal("the job did not stall")
	}
	_ = job.Wait() // it fails, as it should
	if saved, err := mcmc.Load(checkpoint); err != nil || saved.Iterations == 0 {
		t.Fatalf("the checkpoint is from the start of the run: %v, %v", saved, err)
	}
	got, _ := mustLaunch(t, 2, append(args, "-checkpoint", checkpoint)...)
	requireSame(t, got, want)
}

func TestLoneTaskOfSrunRefusesToStart(t *testing.T) {
	checkpoint := filepath.Join(t.TempDir(), "checkpoint")
	task := exec.CommandContext(t.Context(), program, "-checkpoint", checkpoint)
	task.Env = append(os.Environ(), "SLURM_STEP_NUM_TASKS=2")
	output, err := task.CombinedOutput()
	if _, statErr := os.Stat(checkpoint); err == nil || statErr == nil || !strings.Contains(string(output), "srun --mpi=pmix") {
		t.Errorf("it ended with %v, and said\n%s", err, output)
	}
}

func BenchmarkTwoRanks(b *testing.B) {
	var seconds [3]float64
	for b.Loop() {
		for ranks := 1; ranks <= 2; ranks++ {
			_, output := mustLaunch(b, ranks, "-cost", "1ms", "-levels", "12", "-iterations", "300")
			elapsed, err := strconv.ParseFloat(strings.TrimSpace(output), 64)
			if err != nil {
				b.Fatal(err)
			}
			seconds[ranks] += elapsed
		}
	}
	b.ReportMetric(seconds[1]/seconds[2], "speed-up")
}
