package mcmc_test

import (
	"archive/zip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

var storedLadder = []float64{1, 0.2, 0.03, 0}

// storedOptions are those of the runs in testdata/format1.zip, by the first part
// of their names. The second part says where each stopped.
var storedOptions = map[string]mcmc.Options{
	"plain":       {Scheme: mcmc.Plain{}, Iterations: 500},
	"transitions": {Scheme: mcmc.TemperedTransitions{Ladder: storedLadder, KeepPaths: 2}, Iterations: 2000},
	"parallel":    {Scheme: mcmc.ParallelTempering{Ladder: storedLadder}, Iterations: 2000, AllLevels: true},
	"tuned":       {Iterations: 2000},
	"simulated":   {Scheme: mcmc.SimulatedTempering{}, Iterations: 8000, AllLevels: true},
	"visits":      {Scheme: mcmc.SimulatedTempering{Ladder: storedLadder, Prerun: mcmc.ByVisits}, Iterations: 8000},
	"perfect":     {Scheme: mcmc.PerfectTempering{}, Iterations: 300},
	"sequential":  {Scheme: mcmc.SequentialMonteCarlo{Particles: 50}, Iterations: 30},
	"annealed":    {Scheme: mcmc.AnnealedImportance{Particles: 50}, Iterations: 30},
}

// digest covers what a run holds. digests.txt has what the release that wrote each file gave.
func digest(run *mcmc.Run) string {
	h := sha256.New()
	all, _ := run.Evidence()
	_, _ = fmt.Fprintf(h, "%v|%v|%v|%v|%v|%v|%v|%v|%v|%v|%v|", run.Scheme, run.Seed, run.Iterations, run.Evaluations, run.Acceptance,
		run.RoundTrips, run.Paths, run.Transitions, run.LogWeights, run.Tours(), run.Names())
	estimates := []mcmc.Estimate{all.Best, all.Direct, all.Bridge, all.SteppingStone, all.Thermodynamic, run.AcceptanceRate()}
	for i, level := range run.Levels {
		_, _ = fmt.Fprintf(h, "%v|%v|%v|%v|%v|", level.Beta, level.Moves, level.Swaps, level.Visits, level.EnergyVariance)
		estimates = append(estimates, level.Energy, level.LogRatio)
		if view, err := run.AtLevel(i); err == nil {
			_, _ = fmt.Fprintf(h, "%v|%v|", view.Draws("x"), view.Energies())
		}
	}
	for _, e := range estimates {
		_, _ = fmt.Fprintf(h, "%v|%v|", e.Value, e.StdErr)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

func TestFormat1OfEverySchemeOpensWholeAndGoesOn(t *testing.T) {
	archive, err := zip.OpenReader("testdata/format1.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	digests, err := fs.ReadFile(archive, "digests.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(digests)) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		t.Run(name, func(t *testing.T) {
			var stored mcmc.Run
			data, err := fs.ReadFile(archive, name)
			if err := errors.Join(err, stored.UnmarshalBinary(data)); err != nil {
				t.Fatal(err)
			}
			if got, again := digest(&stored), digest(reloaded(t, &stored)); got != want || again != want {
				t.Errorf("the digest is %s, and %s once saved again; want %s", got, again, want)
			}
			options := storedOptions[strings.TrimSuffix(name, filepath.Ext(name))]
			options.Seed, options.Resume = 1, &stored
			run, err := mcmc.Sample(t.Context(), storedProblem, options)
			if err != nil {
				t.Fatal(err)
			}
			if run.Len() <= stored.Len() || !slices.Equal(run.Draws("x")[:stored.Len()], stored.Draws("x")) {
				t.Errorf("the %d draws do not extend the %d that were stored", run.Len(), stored.Len())
			}
			// Each mode is a normal of standard deviation ¼, whichever the run visits.
			if err := stattest.Near("the mean of |x|", run.Expect(func(x []float64) float64 { return math.Abs(x[0]) }), 2); err != nil {
				t.Error(err)
			}
			if _, none := run.Evidence(); none == nil {
				if err := stattest.Near("log Z", run.LogEvidence(), math.Log(math.Sqrt(math.Pi/8)/5)); err != nil {
					t.Error(err)
				}
			}
		})
	}
}
