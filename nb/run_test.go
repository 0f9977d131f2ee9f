package nb

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

func sample(t *testing.T, options mcmc.Options) *mcmc.Run {
	t.Helper()
	run, err := mcmc.Sample(t.Context(), mcmc.Problem{
		Params:        []mcmc.Param{{Name: "<x>", Prior: distuv.Normal{Mu: 1e6, Sigma: 1}}},
		LogLikelihood: func(p []float64) float64 { return -(p[0] - 1e6) * (p[0] - 1e6) },
	}, options)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestRunShowsWhatItsSchemeHas(t *testing.T) {
	for want, options := range map[string]mcmc.Options{
		"swap rates from": {Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.3, 0}}, Iterations: 3000},
		"Acceptance 0.":   {Scheme: mcmc.TemperedTransitions{Ladder: []float64{1, 0.3}}, Iterations: 300},
		"Do not trust":    {Scheme: mcmc.Plain{}, Iterations: 2},
	} {
		o := runOutput(sample(t, options))
		if !strings.Contains(o.text, want) || !strings.Contains(o.html, want) || strings.Contains(o.html, "<x>") || strings.Contains(o.html, "NaN") {
			t.Errorf("want %q, escaped names and no NaN in\n%s\n%s", want, o.text, o.html)
		}
	}
}

func TestRunsAreKeptWholeWhereverTheyAre(t *testing.T) {
	type result struct {
		*mcmc.Run
		byName map[string][]*mcmc.Run
		table  Table
	}
	run := sample(t, mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.3, 0}}, Iterations: 200})
	in := result{run, map[string][]*mcmc.Run{"a": {nil, run}}, Table{Rows: [][]any{{run.Mean("<x>"), run.Acceptance, "x"}}}}
	var out result
	if err := values().Decode(Must(values().Encode(&in)), &out); err != nil {
		t.Fatal(err)
	}
	if runOutput(out.byName["a"][1]).html != runOutput(run).html || out.Len() != 200 || out.table.String() != in.table.String() {
		t.Errorf("it came back as %+v", out)
	}
}

func TestRunLeadsWithItsModesAndResolvesADate(t *testing.T) {
	run, err := mcmc.Sample(t.Context(), mcmc.Problem{
		Params:        []mcmc.Param{{Name: "<x>", Prior: distuv.Uniform{Min: -5, Max: 5}}, {Name: "date", Prior: distuv.Normal{Mu: 2459000.5, Sigma: 1e-3}}},
		LogLikelihood: func(p []float64) float64 { return -(p[0]*p[0] - 9) * (p[0]*p[0] - 9) },
	}, mcmc.Options{Iterations: 1000})
	if err != nil {
		t.Fatal(err)
	}
	o := runOutput(run)
	for _, text := range []string{o.text, o.html, run.String()} {
		if at := strings.Index(text, "2 modes"); at < 0 || at > strings.Index(text, "mean") {
			t.Errorf("the modes do not come first in\n%s", text)
		}
		if !strings.Contains(text, "2459000.49") || !strings.Contains(text, "2459000.50") {
			t.Errorf("the date's quantiles are not told apart in\n%s", text)
		}
	}
	if strings.Contains(o.html, "<x>") {
		t.Errorf("a name is not escaped in\n%s", o.html)
	}
}
