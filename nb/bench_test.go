//go:build unix

package nb_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"modehop/internal/command/kernel"
	"modehop/internal/command/notebook"
	"modehop/internal/command/setup"
)

const keptRun = `
import (
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/nb"
	"modehop/plotting"
)

var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
	return mcmc.Sample(ctx, mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.UnitNormal}},
		LogLikelihood: func(p []float64) float64 { return -p[0] * p[0] },
	}, mcmc.Options{Seed: 1, Scheme: mcmc.Plain{}, Iterations: 100_000})
})
%%
nb.Show(plotting.Trace(run().Draws("x")))`

// BenchmarkCell times a newly edited cell through the kernel, compilation
// included. Run it with -benchtime 20x.
func BenchmarkCell(b *testing.B) {
	tools, err := setup.Install(b.Context(), setup.Options{})
	if err != nil {
		b.Fatal(err)
	}
	options := kernel.Options{Dir: b.TempDir()}
	spend := func(cells []string) (wall, cpu time.Duration) {
		start, before := time.Now(), childrenCPU(b)
		if err := kernel.Run(b.Context(), tools, notebook.New(cells...), options); err != nil {
			b.Fatal(err)
		}
		return time.Since(start), childrenCPU(b) - before
	}
	spend([]string{keptRun})
	for _, c := range []struct{ name, first, cell string }{
		{"print_in_empty_notebook", "%%\nfmt.Println()", `fmt.Println(%q)`},
		{"print", keptRun, `fmt.Println(%q)`},
		{"chart", keptRun, `nb.Show(plotting.Trace(run().Draws("x")).Title(%q))`},
	} {
		b.Run(c.name, func(b *testing.B) {
			cells := []string{c.first}
			for i := range b.N {
				// Text that is new to Go's build cache.
				cells = append(cells, "%%\n"+fmt.Sprintf(c.cell, fmt.Sprint(time.Now().UnixNano(), i)))
			}
			startWall, startCPU := spend(cells[:1])
			wall, cpu := spend(cells)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric((wall-startWall).Seconds()/float64(b.N), "s/cell")
			b.ReportMetric((cpu-startCPU).Seconds()/float64(b.N), "CPU-s/cell")
		})
	}
}

func childrenCPU(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
