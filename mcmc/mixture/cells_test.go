package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// meanLogDensity integrates the mixture over a cell, by the midpoint rule.
func meanLogDensity(s *State, centre, width float64) float64 {
	const steps = 20000
	var logs []float64
	for i := range steps {
		for _, c := range s.Components {
			logs = append(logs, c.logDensity(centre+width*((float64(i)+0.5)/steps-0.5)))
		}
	}
	return floats.LogSumExp(logs) - math.Log(steps)
}

func TestRoundedLikelihoodIsTheMassOfEachCell(t *testing.T) {
	y := []float64{0, 0, 0, 0.5, 2, 2, 3.5}
	data, _, err := observe(y, 0)
	if err != nil || data.cells.width != 0.5 {
		t.Fatal(data.cells, err)
	}
	for _, test := range []struct {
		name       string
		components []Component
		tolerance  float64
	}{
		{"wide", []Component{{0.3, 0, 1.1}, {0.7, 2, 9}}, 4e-4},
		{"narrow", []Component{{0.3, 0.1, 0.9}, {0.7, 2.2, 0.04}}, 1e-6},
		{"on a tie", []Component{{0.5, 0, 1e-6}, {0.5, 2, 0.5}}, 1e-6},
		{"in the tails", []Component{{0.5, 0, 1e-3}, {0.5, -0.001, 1e-3}}, 1e-2},
	} {
		s, want := &State{Components: test.components}, 0.0
		for _, v := range y {
			want -= meanLogDensity(s, v, 0.5)
		}
		if got := data.energy(s); !(math.Abs(got-want) < test.tolerance) {
			t.Errorf("%s: energy %v, want %v", test.name, got, want)
		}
	}
}

func TestTiesSurviveArithmetic(t *testing.T) {
	tenth := 0.1
	c := tally([]float64{0.1, 0.3, tenth + 0.2, 0.4})
	if !slices.Equal(c.counts, []float64{1, 2, 1, 0}) || math.Abs(c.width-0.1) > 1e-12 {
		t.Errorf("got %+v", c)
	}
}

// Cells that spanned unequal numbers of possible values would show false modes.
func TestCoarseCellsFollowTheRounding(t *testing.T) {
	var y []float64
	for i := range 3 * 5000 {
		y = append(y, 7+0.01*float64(i/3))
	}
	seen, unbinned, err := observe(y, 0)
	if err != nil || unbinned == nil {
		t.Fatal("the values were not binned", err)
	}
	c := seen.cells
	if inner := c.counts[1 : len(c.centres)-1]; slices.Min(inner) != slices.Max(inner) || math.Abs(inner[0]-300*c.width) > 1e-6 {
		t.Errorf("cells of width %v hold %v", c.width, c.counts)
	}
}

func TestCoarseCellsResolveTheCoreOfHeavyTailedData(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	y := make([]float64, 50_000)
	for i := range y {
		y[i] = math.Exp(1.5 * r.NormFloat64())
	}
	slices.Sort(y)
	seen, _, err := observe(y, 0)
	if err != nil {
		t.Fatal(err)
	}
	if counts := seen.cells.counts; floats.Sum(counts) != 50_000 || slices.Max(counts) > 1000 || len(counts) > 5000 {
		t.Errorf("%d cells hold %v values, and the fullest %v", len(counts), floats.Sum(counts), slices.Max(counts))
	}
}
