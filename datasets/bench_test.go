//go:build unix

package datasets_test

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"modehop/datasets"
)

var sumFile = flag.String("sum", "", "the file that TestSumOfAFile adds up, for BenchmarkAgainstPandas")

// TestSumOfAFile checks a sum. Given -sum, it is our side of the benchmark, which
// needs a process of its own to measure its memory.
func TestSumOfAFile(t *testing.T) {
	path, want := *sumFile, math.NaN()
	if path == "" {
		path, want = writeRows(t, 10_000)
	}
	table, err := datasets.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	columns, err := table.Columns(table.Names()...)
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for _, column := range columns {
		for _, v := range column {
			sum += v
		}
	}
	if *sumFile != "" {
		fmt.Println(sum)
	} else if math.Abs(sum-want) > 1e-9*want {
		t.Errorf("the sum is %v, want %v", sum, want)
	}
}

// writeRows writes a CSV file with three columns, and returns the sum of its numbers.
func writeRows(tb testing.TB, rows int) (path string, sum float64) {
	path = filepath.Join(tb.TempDir(), "rows.csv")
	file, err := os.Create(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	rng, w := rand.New(rand.NewPCG(1, 1)), bufio.NewWriter(file)
	fmt.Fprintln(w, "t,x,y")
	for i := range rows {
		x, y := math.Round(1e6*rng.NormFloat64())/1e6, math.Round(1e8*rng.Float64())/1e6
		fmt.Fprintf(w, "%d,%v,%v\n", i, x, y)
		sum += float64(i) + x + y
	}
	if err := w.Flush(); err != nil {
		tb.Fatal(err)
	}
	return path, sum
}

// BenchmarkAgainstPandas has both load ten million rows and convert every column.
// It reports the least CPU time and the peak memory of each process, and their ratios.
func BenchmarkAgainstPandas(b *testing.B) {
	python := os.Getenv("MODEHOP_TEST_PYTHON")
	if python == "" {
		b.Skip("MODEHOP_TEST_PYTHON does not name a Python with pandas")
	}
	path, want := writeRows(b, 10_000_000)
	measure := func(name string, args ...string) (seconds, memory float64) {
		command := exec.CommandContext(b.Context(), name, args...)
		output, err := command.Output()
		first, _, _ := strings.Cut(string(output), "\n")
		if sum, _ := strconv.ParseFloat(first, 64); err != nil || math.Abs(sum-want) > 1e-9*want {
			b.Fatalf("%s: %v, %s; want %v", name, err, output, want)
		}
		state := command.ProcessState
		return (state.UserTime() + state.SystemTime()).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	}
	commands := [2][]string{
		{os.Args[0], "-test.run=^TestSumOfAFile$", "-sum", path},
		{python, "-c", "import sys, pandas; f = pandas.read_csv(sys.argv[1]); print(sum(f[c].sum() for c in f))", path},
	}
	seconds, memory := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{}
	for b.Loop() {
		for k, command := range commands {
			s, m := measure(command[0], command[1:]...)
			seconds[k], memory[k] = min(seconds[k], s), max(memory[k], m)
		}
	}
	b.ReportMetric(seconds[0], "CPU-s")
	b.ReportMetric(seconds[1], "pandas-CPU-s")
	b.ReportMetric(seconds[0]/seconds[1], "time-ratio")
	b.ReportMetric(memory[0], "maxrss")
	b.ReportMetric(memory[1], "pandas-maxrss")
	b.ReportMetric(memory[0]/memory[1], "memory-ratio")
}
