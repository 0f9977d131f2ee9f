package plotting

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

func smallRun(t *testing.T, variables int, scheme mcmc.Scheme) *mcmc.Run {
	t.Helper()
	problem := mcmc.Problem{LogLikelihood: func(p []float64) float64 { return -8 * p[0] * p[0] }}
	for i := range variables {
		problem.Params = append(problem.Params, mcmc.Param{Name: fmt.Sprint("x", i), Prior: distuv.Normal{Mu: float64(i), Sigma: 1}})
	}
	run, err := mcmc.Sample(t.Context(), problem, mcmc.Options{Seed: 1, Workers: 1, Scheme: scheme, Iterations: 500})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestChartsOfARunShowItsNumbers(t *testing.T) {
	run := smallRun(t, 2, mcmc.ParallelTempering{Ladder: []float64{1, 0.2, 0.02, 0}})
	if got := shapeOf[*curve](t, Traces(run, "x1").panels[0]).y; !slices.Equal(got, run.Draws("x1")) {
		t.Error("the trace is not of x1")
	}
	if got := shapeOf[*dots](t, Corner(run).panels[2]); !slices.Equal(got.x, run.Draws("x0")) || !slices.Equal(got.y, run.Draws("x1")) {
		t.Error("the corner's lower left panel is not x1 against x0")
	}
	if got := shapeOf[*curve](t, ReplicaPaths(run, 2)).y; !slices.Equal(got, floats(run.Paths[2])) {
		t.Error("the path is not that of replica 2")
	}
	bars := shapeOf[*boxes](t, Ladder(run)).list
	for i, level := range run.Levels[:3] {
		if bars[i].x0 != level.Beta || bars[i].y1 != level.Swaps.Value() {
			t.Errorf("bar %d is %+v, for the level %+v", i, bars[i], level)
		}
	}
	if svg, _ := Ladder(run).SVG(); !strings.Contains(string(svg), ">0</text>") || !(bars[2].x1 > 0 && bars[2].x1 < 0.02) {
		t.Errorf("β = 0 has no place on the logarithmic axis: it is at %v", bars[2].x1)
	}
	for _, c := range []Chart{Traces(run), Marginals(run), Ranks(run), Autocorrelations(run), Corner(run), Ladder(run), ReplicaPaths(run)} {
		if html, err := c.Interactive().HTML(); err != nil || strings.Contains(html, "no values") {
			t.Errorf("%v: %v", c, err)
		}
	}
}

func TestARunWithoutSwapsShowsItsLocalMoves(t *testing.T) {
	run := smallRun(t, 1, mcmc.TemperedTransitions{Ladder: []float64{1, 0.5, 0.25}})
	if got, want := shapeOf[*curve](t, Ladder(run)).y[2], run.Levels[2].Moves.Value(); got != want {
		t.Errorf("got %v at the hottest level, want %v", got, want)
	}
}

func TestManyVariablesAreCutShortOpenly(t *testing.T) {
	c := Marginals(smallRun(t, 10, mcmc.Plain{}))
	if len(c.panels) != 8 || c.title != "The first 8 of 10 variables" {
		t.Errorf("%d panels under the title %q", len(c.panels), c.title)
	}
}

func TestChartsOfAnUnsuitableRun(t *testing.T) {
	run := smallRun(t, 1, mcmc.Plain{})
	for want, c := range map[string]Chart{
		"Corner needs a run, not nil":    Corner(nil),
		"Ladder needs a run, not nil":    Ladder(nil),
		`no variable "y"; it has ["x0"]`: Traces(run, "y"),
		"no replica paths":               ReplicaPaths(run),
		"recorded variables":             Ranks(&mcmc.Run{}),
		"at least one level":             Ladder(&mcmc.Run{}),
	} {
		if _, err := c.PNG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestEstimatesHaveBarsOfTwoStandardErrors(t *testing.T) {
	got := shapeOf[*whiskers](t, Estimates([]int{1}, []mcmc.Estimate{{Value: 3, StdErr: 0.25}}))
	if got.y[0] != 3 || got.e[0] != 0.5 {
		t.Errorf("got %v ± %v", got.y, got.e)
	}
}
