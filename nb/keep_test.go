package nb_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/nb"
	"modehop/plotting"
)

func first(path string) float64 { return nb.Must(nb.Must(datasets.Load(path)).Column("x"))[0] }

// say prints the name of a computation, to show that it ran.
func say[T any](name string, value T) (T, error) {
	fmt.Println(name)
	return value, nil
}

var (
	seeded  = nb.Keep(func(context.Context) (uint64, error) { return say("seeded", nb.Seed()) })
	fromA   = nb.Keep(func(context.Context) (float64, error) { return say("A", first("a.csv")) })
	fromB   = nb.Keep(func(context.Context) (float64, error) { return say("B", first("b.csv")) })
	tenfold = nb.Keep(func(context.Context) (float64, error) { return say("tenfold", 10*fromA()) })

	early     = sync.OnceValue(func() float64 { return first("a.csv") })
	fromEarly = nb.Keep(func(context.Context) (float64, error) { return say("early", early()) })
	opened    = nb.Keep(func(context.Context) (int, error) { return say("opened", len(nb.Must(os.ReadFile("a.csv")))) })

	failed     = nb.Keep(func(context.Context) (int, error) { return 1, errors.New("no likelihood") })
	panicked   = nb.Keep(func(context.Context) (int, error) { return []int{}[nb.Seed()], nil })
	unstorable = nb.Keep(func(context.Context) (struct{ f func() }, error) { return struct{ f func() }{func() {}}, nil })
	showing    = nb.Keep(func(context.Context) (int, error) { nb.Show("lost when served"); return 1, nil })
	careless   = nb.Keep(func(ctx context.Context) (int, error) { fmt.Println("started"); <-ctx.Done(); return 1, nil })
)

var (
	observed = []float64{1, 2}
	literal  = mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.UnitNormal}},
		LogLikelihood: func(p []float64) float64 { return -math.Abs(p[0] - observed[1]) },
		Kernel:        mcmc.RandomWalk{},
	}
	sampled = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
		fmt.Println("sampled")
		return mcmc.Sample(ctx, literal, mcmc.Options{Seed: nb.Seed(), Scheme: mcmc.Plain{}, Iterations: 50})
	})
)

var (
	growing strings.Builder
	length  = nb.Keep(func(context.Context) (int, error) { return growing.Len(), nil })
)

var cells = map[string]func(){
	"seeded":  func() { fmt.Println(seeded(), seeded()) },
	"both":    func() { fmt.Println(fromA(), fromB()) },
	"tenfold": func() { fmt.Println(tenfold()) },
	"early":   func() { early(); first("b.csv"); fmt.Println(fromEarly()) },
	"opened":  func() { fmt.Println(opened()) },
	"clear":   nb.ClearCache,
	"loop": func() {
		for i := range 2 {
			each := nb.Keep(func(context.Context) (int, error) { return i, nil })
			fmt.Println(each())
		}
	},
	"each": func() {
		for i := range 2 {
			fmt.Println(nb.Keep(func(context.Context) (int, error) { return say("each", i) })())
		}
	},
	"grown": func() {
		fmt.Println(length())
		growing.WriteString("a")
		fmt.Println(length())
	},
	"sampled": func() { fmt.Println(sampled().Len()) },
	"together": func() {
		var users sync.WaitGroup
		for range 4 {
			users.Go(func() { tenfold() })
		}
		users.Wait()
	},
	"failed":     func() { failed() },
	"panicked":   func() { panicked() },
	"unstorable": func() { unstorable() },
	"showing":    func() { showing() },
	"careless":   func() { careless() },
	"uncalled":   func() { nb.Show(seeded) },
	"must":       func() { first("absent.csv") },
	"wide":       func() { nb.Show(nb.Table{Columns: []string{"a"}, Rows: [][]any{{1, 2}}}) },
	"claim":      func() { nb.Check(nb.Claim{ID: "off", Reference: 1, Tolerance: 0.1, Measured: 1.2}) },
	"chart":      func() { nb.Show(plotting.Trace([]float64{1, 3, 2})) },
}

func TestSeedSelectsAnEntry(t *testing.T) {
	d := newDesk(t)
	d.expect("seeded 1 1", "seeded")
	d.expect("seeded 7 7", "seeded", "MODEHOP_SEED=7")
	d.expect("1 1", "seeded")
	d.expectFailure("whole number", "seeded", "MODEHOP_SEED=seven")
}

func TestOnlyTheReaderOfAFileIsRecomputed(t *testing.T) {
	d := newDesk(t)
	d.expect("A B 1 2", "both")
	d.write("a.csv", "x\n3\n")
	d.expect("A 3 2", "both")
	d.write("b.csv", "x\n2\n")
	d.expect("3 2", "both")
}

func TestFilesPassThroughAServedResult(t *testing.T) {
	d := newDesk(t)
	d.expect("A B 1 2", "both")
	d.expect("tenfold 10", "tenfold")
	d.write("a.csv", "x\n3\n")
	d.expect("A tenfold 30", "tenfold")
}

func TestVariableThatCannotBeReadIsNeverStale(t *testing.T) {
	d := newDesk(t)
	d.expect("early 1", "early")
	d.write("a.csv", "x\n3\n")
	d.expect("early 3", "early")
}

func TestFileOpenedByName(t *testing.T) {
	d := newDesk(t)
	d.expect("opened 4", "opened")
	d.expect("4", "opened")
	d.write("a.csv", "x\n30\n")
	d.expect("opened 5", "opened")
}

func TestDamagedOrClearedEntryIsRecomputed(t *testing.T) {
	d := newDesk(t)
	d.expect("seeded 1 1", "seeded")
	if err := os.Truncate(d.entries()[0], 20); err != nil {
		t.Fatal(err)
	}
	d.expect("seeded 1 1", "seeded")
	d.expect("1 1", "seeded")
	d.expect("", "clear")
	d.expect("seeded 1 1", "seeded")
}

func TestLocalVariablesSelectAnEntry(t *testing.T) {
	d := newDesk(t)
	d.expect("each 0 each 1", "each")
	d.expect("0 1", "each")
}

func TestLiteralProblemIsKeptOutsideTheKernel(t *testing.T) {
	d := newDesk(t)
	d.expect("sampled 50", "sampled")
	d.expect("50", "sampled")
}

func TestChangeBetweenCallsIsSeenOutsideTheKernel(t *testing.T) { newDesk(t).expect("0 1", "grown") }

func TestGoroutinesShareOneComputation(t *testing.T) { newDesk(t).expect("A tenfold", "together") }

func TestWhatCannotBeKeptIsStillRight(t *testing.T) {
	d := newDesk(t)
	for cell, want := range map[string]string{"loop": ".\n0\n1\n", "seeded": ".\n1 1\n"} {
		out, err := d.command(cell, "MODEHOP_CACHE="+filepath.Join(d.dir, "a.csv")).CombinedOutput()
		if err != nil || strings.Count(string(out), "is not kept, because") != 1 || !strings.HasSuffix(string(out), want) {
			t.Errorf("%s printed %q (%v)", cell, out, err)
		}
	}
}

func TestFailuresEndWithAMessage(t *testing.T) {
	d := newDesk(t)
	for cell, want := range map[string]string{
		"failed":     "Error: failed(): no likelihood\n",
		"panicked":   "index out of range [1] with length 0\n\tat ",
		"unstorable": "unstorable() cannot be kept whole: result.f is a func",
		"showing":    "show them outside nb.Keep",
		"uncalled":   "nb.Show(run())",
		"must":       "absent.csv",
		"wide":       "row 1 of the table has 2 cells",
		"claim":      "FAILED\nError: claim off does not hold: measured 1.2, which is not within 0.1 of 1\n",
	} {
		d.expectFailure(want, cell)
	}
	if kept := d.entries(); len(kept) > 0 {
		t.Errorf("a failure was kept: %v", kept)
	}
}

func TestInterruptedResultIsNotKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt")
	}
	d := newDesk(t)
	cmd := d.command("careless")
	pipe, err := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	out := bufio.NewReader(pipe)
	if _, err := out.ReadString('\n'); errors.Join(err, cmd.Process.Signal(os.Interrupt)) != nil {
		t.Fatal("the cell did not start")
	}
	rest, _ := io.ReadAll(out)
	if err := cmd.Wait(); err == nil || string(rest) != "Stopped.\n" || len(d.entries()) > 0 {
		t.Errorf("it printed %q (%v) and kept %v", rest, err, d.entries())
	}
}

func TestChartOutsideJupyterIsAFile(t *testing.T) {
	out, err := newDesk(t).command("chart").Output()
	_, path, _ := strings.Cut(strings.TrimSpace(string(out)), "Saved as ")
	picture, readErr := os.ReadFile(path)
	if _, decodeErr := png.DecodeConfig(strings.NewReader(string(picture))); errors.Join(err, readErr, decodeErr) != nil {
		t.Errorf("it printed %q: %v", out, errors.Join(err, readErr, decodeErr))
	}
}
