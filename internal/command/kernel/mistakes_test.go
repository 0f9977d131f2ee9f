package kernel

import (
	"fmt"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
	"modehop/internal/command/setup"
)

const declarations = `import (
	"gonum.org/v1/gonum/stat/distuv"
	"modehop/datasets"
	"modehop/mcmc"
	"modehop/nb"
)
var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
	return mcmc.Sample(ctx, mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.UnitNormal}},
		LogLikelihood: func(p []float64) float64 { return -p[1] },
	}, mcmc.Options{})
})`

func TestMistakesNameTheCellTheLineAndTheRemedy(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a Jupyter kernel")
	}
	mistakes := []struct{ code, where, remedy string }{
		{"fmt.Println(1)", "line 1", "only %%"},
		{"%%\nfunc f() {}", "line 2", "move this above"},
		{"%%\nx := 1", "line 2", "use x, remove it"},
		{"%%\n\nfmt.Println(x)", "line 3", "declare it with var"},
		{"%%\nfmt.Println(run.Len())", "line 2", "run().Len"},
		{"%%\nt := datasets.Load(\"a.csv\")\nfmt.Println(t)", "line 2", "nb.Must"},
		{"%%\nn := 2\nfmt.Println(math.Sqrt(n))", "line 3", "float64(n)"},
		{"%%\nnb.Must(datasets.Load(\"absent.csv\"))", "line 2", "notebook's folder"},
		{"%%\nt := nb.Must(datasets.Read(strings.NewReader(\"flux\\n1\\n\")))\nnb.Must(t.Column(\"flx\"))", "line 3", "flux"},
		{"%%\nrun()", "cell [1], line", "each of Params"},
		{"%%\nvar m map[int]int\nm[0] = 1", "line 3", "Make the map"},
		{"%%\nfmt.Println(\"press stop\")\ntime.Sleep(time.Minute)", "", "interrupted"},
		{"%%\nctx := nb.Context()\nfmt.Println(\"press stop\")\n<-ctx.Done()\nnb.Must(0, ctx.Err())", "", "interrupted"},
	}
	code := []string{declarations}
	for _, m := range mistakes {
		code = append(code, m.code)
	}
	n := notebook.New(append(code, "%%\nfmt.Fprintln(os.Stderr, \"Error: only a remark\")")...)
	for i := range mistakes {
		n.Cells[i+1].Metadata = []byte(`{"tags": ["raises-exception"]}`)
	}
	tools, err := setup.Install(t.Context(), setup.Options{})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := Run(t.Context(), tools, n, Options{Dir: dir, Env: []string{"MODEHOP_CACHE=" + dir}, InterruptAt: "press stop"}); err != nil {
		t.Fatal(err)
	}
	for i, m := range mistakes {
		said := n.Cells[i+1].Plain()
		t.Log(said)
		where := m.where
		if !strings.HasPrefix(where, "cell") {
			where = strings.TrimSuffix(fmt.Sprintf("ell [%d], %s", i+2, where), ", ")
		}
		if !strings.Contains(said, where) || !strings.Contains(said, m.remedy) || strings.Count(said, "\n") > 4 {
			t.Errorf("want %q and %q in a few lines, got\n%s", where, m.remedy, said)
		}
		for _, noise := range []string{"exit status", "goroutine", "go build", "main.go"} {
			if strings.Contains(said, noise) {
				t.Errorf("%q is in\n%s", noise, said)
			}
		}
	}
	if said := n.Cells[len(mistakes)+1].Plain(); said != "Error: only a remark\n" {
		t.Errorf("a cell that succeeded printed %q", said)
	}
}
