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

func TestQuantilesResolveTheSpread(t *testing.T) {
	for want, c := range map[string][2]float64{
		"1000000.25": {1e6 + 0.251, 2.2}, "0.500": {0.5, 0.4}, "0.0123": {0.01234, 500}, "1.2346e-07": {1.23456e-7, 2e-9},
	} {
		if got := quantileFormat(c[1])(c[0]); got != want {
			t.Errorf("%v is shown as %q, want %q", c, got, want)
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
