package nb_test

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"modehop/internal/command/kernel"
	"modehop/internal/command/notebook"
	"modehop/internal/command/setup"
)

const model = `
import (
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/nb"
	"modehop/plotting"
)

var centre = nb.Must(nb.Must(datasets.Load("a.csv")).Column("x"))[0]

func logLikelihood(p []float64) float64 { return -(p[0] - centre) * (p[0] - centre) }

var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
	fmt.Println("computing")
	time.Sleep(600 * time.Millisecond) // long enough for a progress bar
	problem := mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.UnitNormal}},
		LogLikelihood: logLikelihood,
		Kernel:        mcmc.RandomWalk{},
	}
	return mcmc.Sample(ctx, problem, mcmc.Options{Seed: nb.Seed(), Scheme: mcmc.Plain{}, Iterations: 200})
})

var stubborn = nb.Keep(func(context.Context) (int, error) {
	fmt.Println("press stop")
	time.Sleep(time.Minute)
	return 0, nil
})
`

const results = `%%
nb.Show(run(), plotting.Trace(run().Draws("x")))
nb.Check(nb.Claim{ID: "draws", Reference: 200, Measured: run().Len()})`

const use = "\n%%\nfmt.Println(run().Len())"

func TestThroughTheKernel(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a Jupyter kernel")
	}
	d := newDesk(t)
	steps := []struct {
		name, code string
		computes   bool
		says       string
	}{
		{name: "a cell that does not use it", code: model + "%%\nfmt.Println(centre)"},
		{name: "first use", code: results, computes: true},
		{name: "second use", code: results, says: "Reused run()."},
		{name: "a comment and a chart", code: `
func logLikelihood(p []float64) float64 {
	// Up to a constant.
	return -(p[0] - centre) * (p[0] - centre)
}
func chart() plotting.Chart { return plotting.Histogram(run().Draws("x")) }
%%
nb.Show(chart())`},
		{name: "the likelihood", code: "func logLikelihood(p []float64) float64 { return -2 * (p[0] - centre) * (p[0] - centre) }" + use, computes: true,
			says: "again, because logLikelihood changed."},
		{name: "the data file", code: `!printf 'x\n3\n' > a.csv` + use, computes: true, says: "because centre changed"},
		{name: "the seed", code: "%env MODEHOP_SEED 2" + use, computes: true, says: "because the seed changed"},
		{name: "a damaged entry", code: `!for f in cache/*; do echo damaged > "$f"; done` + use, computes: true},
		{name: "an assignment", code: "%%\ncentre = 5\nrun()", computes: true},
		{name: "after the assignment", code: use},
		{name: "the stop button", code: "%%\nstubborn()", says: "Stopped."},
	}
	var code []string
	for _, step := range steps {
		code = append(code, step.code)
	}
	n := notebook.New(code...)
	tools, err := setup.Install(t.Context(), setup.Options{})
	if err != nil {
		t.Fatal(err)
	}
	err = kernel.Run(t.Context(), tools, n, kernel.Options{
		Dir: d.dir, Env: []string{"MODEHOP_CACHE=" + filepath.Join(d.dir, "cache")}, InterruptAt: "press stop",
	})
	if stopped, ok := errors.AsType[*kernel.CellError](err); !ok || stopped.Number != len(steps) {
		t.Fatalf("only the last cell should fail: %v", err)
	}
	n.Tidy(func(text string) string { return text })
	for i, step := range steps {
		out := n.Cells[i].Plain()
		if strings.Contains(out, "computing") != step.computes || !strings.Contains(out, step.says) {
			t.Errorf("%s: computing should be %v, but the output is\n%s", step.name, step.computes, out)
		}
	}
	computed, served := n.Cells[1].Outputs[2:], n.Cells[2].Outputs[1:]
	if !reflect.DeepEqual(computed, served) || len(served) != 3 {
		t.Fatalf("computed and served outputs differ:\n%s\n%s", n.Cells[1].Plain(), n.Cells[2].Plain())
	}
	var claims []struct{ Holds bool }
	err = json.Unmarshal([]byte(served[2].Data.Text("application/vnd.modehop.claims+json")), &claims)
	if !strings.Contains(served[0].Data.Text("text/html"), "<table") || !strings.Contains(served[1].Data.Text("text/html"), `" alt="Chart of`) ||
		err != nil || len(claims) != 1 || !claims[0].Holds {
		t.Errorf("want a table, a picture and a claim that holds (%v):\n%s", err, n.Cells[2].Plain())
	}
}
