package mcmc_test

import (
	"archive/zip"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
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

// The files are of runs of 100 iterations, finished or stopped within the search for modes.
func TestFormat2OpensWholeAndGoesOn(t *testing.T) {
	archive, err := zip.OpenReader("testdata/format2.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	for name, want := range map[string][]float64{ // draws, evaluations, modes, and the sum of the draws
		"tuned.run":     {100, 11651, 2, 16.574255936120153},
		"tuned.search":  {0, 600, 1, 0},
		"frugal.run":    {100, 5143, 2, 12.948850660011514},
		"frugal.search": {0, 600, 1, 0},
	} {
		var stored mcmc.Run
		data, err := fs.ReadFile(archive, name)
		if err := errors.Join(err, stored.UnmarshalBinary(data)); err != nil {
			t.Fatal(name, err)
		}
		got := []float64{float64(stored.Len()), float64(stored.Evaluations), float64(len(stored.Modes())), floats.Sum(stored.Draws("x"))}
		if !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		run, err := mcmc.Sample(t.Context(), storedProblem, mcmc.Options{Seed: 1, Frugal: strings.HasPrefix(name, "frugal"), Iterations: 3000, Resume: &stored})
		if err != nil {
			t.Fatal(name, err)
		}
		if err := stattest.Near(name, run.LogEvidence(), math.Log(math.Sqrt(math.Pi/8)/5)); err != nil || !run.Verdict().Healthy {
			t.Error(err, run)
		}
		if all := run.Draws("x"); slices.ContainsFunc(stored.Draws("x"), func(x float64) bool { return !slices.Contains(all, x) }) {
			t.Errorf("%s: a stored draw was lost", name)
		}
	}
}
