package ladder_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/ladder"
)

func TestSpacingsAndStepPlans(t *testing.T) {
	levels := []float64{1, 0.25, 0.0625}
	for name, c := range map[string]struct{ got, want []float64 }{
		"geometric":       {ladder.Geometric(4, 0.125), []float64{1, 0.5, 0.25, 0.125}},
		"anti-geometric":  {ladder.AntiGeometric(4, 0.125), []float64{1, 0.875, 0.625, 0.125}},
		"linear":          {ladder.Linear(5, 0), []float64{1, 0.75, 0.5, 0.25, 0}},
		"one level":       {ladder.Geometric(1, 0.5), []float64{1}},
		"constant steps":  {ladder.ConstantSteps(levels, 2), []float64{2, 2, 2}},
		"linear steps":    {ladder.LinearSteps(levels, 1, 7), []float64{1, 5, 7}},
		"thermal steps":   {ladder.ThermalSteps(levels, 1, 7), []float64{1, 3, 7}},
		"thermal to zero": {ladder.ThermalSteps(append(levels, 0), 1, 7), []float64{1, 3, 7, 7}},
		"thermal, one":    {ladder.ThermalSteps(levels[:1], 1, 7), []float64{1}},
		"thermal, none":   {ladder.ThermalSteps(nil, 1, 7), nil},
	} {
		if !floats.EqualApprox(c.got, c.want, 1e-14) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := ladder.Check(ladder.Linear(400, 0)); err != nil {
		t.Error(err)
	}
	for _, c := range []struct {
		levels []float64
		want   string
	}{
		{nil, "no levels"},
		{[]float64{0.5, 1}, "cold first"},
		{[]float64{1, 0.5, 0.5}, "fall strictly"},
		{[]float64{1, -1}, "negative"},
		{ladder.Geometric(0, 0.5), "NaN"},
		{ladder.Geometric(-3, 0.5), "NaN"},
		{ladder.Geometric(2, 0), "NaN"},
		{ladder.AntiGeometric(5, 0), "NaN"},
		{ladder.Geometric(5, 100), "NaN"},
		{ladder.Linear(5, math.NaN()), "NaN"},
	} {
		if err := ladder.Check(c.levels); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Check(%v) = %v, want an error with %q", c.levels, err, c.want)
		}
	}
}
