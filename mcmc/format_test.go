package mcmc_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/stattest"
	"modehop/mcmc"
)

// The files in testdata were written by released code, from this problem with
// Seed 1. Neither may ever change: a new format adds files of its own.
var storedProblem = mcmc.Problem{
	Params: []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: -5, Max: 5}}},
	LogLikelihood: func(p []float64) float64 {
		off := math.Abs(p[0]) - 2
		return -8 * off * off
	},
}

func TestFormat1OpensWhole(t *testing.T) {
	run, err := mcmc.Load("testdata/format1.run")
	if err != nil {
		t.Fatal(err)
	}
	z, err := run.Evidence()
	got := []float64{float64(run.Len()), float64(run.Evaluations), float64(run.RoundTrips), floats.Sum(run.Draws("x")),
		floats.Sum(run.Energies()), floats.Sum(run.Ladder()), run.Barrier(), z.Best.Value, z.Bridge.StdErr}
	want := []float64{100, 26445, 12, 19.86623811454858, 47.81502661495783, 1.1336552242140645, 1.12, -2.239535086898263, 0.21035188255276654}
	if err != nil || run.Stop != mcmc.Completed || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %#v (%v, %s)\nwant %#v", got, err, run.Stop, want)
	}
}

func TestFormat1GoesOn(t *testing.T) {
	for _, name := range []string{"format1.run", "format1.checkpoint"} { // after tuning, and in the middle of it
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		var stored mcmc.Run
		options := mcmc.Options{Seed: 1, Iterations: 3000, Checkpoint: filepath.Join(t.TempDir(), name)}
		if err := stored.UnmarshalBinary(data); err != nil || os.WriteFile(options.Checkpoint, data, 0o600) != nil {
			t.Fatal(name, err)
		}
		calls, counted := 0, storedProblem
		counted.LogLikelihood, options.Workers = func(p []float64) float64 { calls++; return storedProblem.LogLikelihood(p) }, 1
		run, err := mcmc.Sample(t.Context(), counted, options)
		if err != nil {
			t.Fatal(name, err)
		}
		if err := stattest.Near(name, run.LogEvidence(), math.Log(math.Sqrt(math.Pi/8)/5)); err != nil || !run.Verdict().Healthy {
			t.Error(err, run)
		}
		if !slices.Equal(run.Draws("x")[:stored.Len()], stored.Draws("x")) || run.Evaluations-int64(calls) < stored.Evaluations*9/10 {
			t.Errorf("%s: the run started again", name)
		}
	}
}
