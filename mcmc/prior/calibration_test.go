package prior_test

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// An outcome is one model's part in the calibration.
type outcome struct {
	// The ranks, scaled to (0, 1), of the truth among the draws: for one parameter
	// picked at random, and for the energy, which depends on them all.
	parameterRank, energyRank float64
	// miss is the error of log Z in standard errors.
	miss    float64
	healthy bool
}

// TestCalibration is simulation-based calibration: if the true values are drawn
// from the prior and the data from them, their ranks among exact posterior draws
// are uniform. MODEHOP_CALIBRATION=N runs N models on default options, and again with Frugal.
func TestCalibration(t *testing.T) {
	frugal := mcmc.Options{Frugal: true, MaxEvaluations: 500_000} // one that stalls counts as unhealthy
	if models, err := strconv.Atoi(os.Getenv("MODEHOP_CALIBRATION")); err == nil {
		t.Run("default", func(t *testing.T) { calibrate(t, models, mcmc.Options{}) })
		t.Run("frugal", func(t *testing.T) { calibrate(t, models, frugal) })
		return
	}
	if testing.Short() {
		t.Skip("it samples many models")
	}
	t.Run("ladder", func(t *testing.T) { calibrate(t, 12, quick()) })
	t.Run("frugal", func(t *testing.T) { calibrate(t, 16, frugal) })
}

func calibrate(t *testing.T, models int, options mcmc.Options) {
	outcomes, err := mcmc.Replicate(t.Context(), models, stattest.Seed(), func(ctx context.Context, i int, seed uint64) (outcome, error) {
		r, options := rand.New(rand.NewPCG(seed, 1)), options
		model := randomModel(r)
		options.Seed = seed
		run, err := mcmc.Sample(ctx, mcmc.Problem{Params: model.params, LogLikelihood: model.logLikelihood}, options)
		if err != nil {
			return outcome{}, err
		}
		k, z := r.IntN(len(model.params)), run.LogEvidence()
		o := outcome{rankOf(r, model.truth[k], run.Draws(model.params[k].Name)), rankOf(r, -model.logLikelihood(model.truth), run.Energies()),
			(z.Value - model.logZ) / z.StdErr, run.Verdict().Healthy}
		t.Logf("model %d: %+v", i, o)
		if !o.healthy || !(math.Abs(o.miss) < 3.5) {
			t.Logf("its log Z is %.4f:\n%v", model.logZ, run)
		}
		return o, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	var parameterRanks, energyRanks []float64
	covered, healthy, worst, n := 0.0, 0.0, 0.0, float64(models)
	for _, o := range outcomes {
		parameterRanks, energyRanks = append(parameterRanks, o.parameterRank), append(energyRanks, o.energyRank)
		if worst = max(worst, math.Abs(o.miss)); math.Abs(o.miss) < 1.96 {
			covered++
		}
		if o.healthy {
			healthy++
		}
	}
	parameters, energies := kolmogorov(parameterRanks), kolmogorov(energyRanks)
	t.Logf("%d models, %.0f healthy. The 95%% interval of log Z covered in %.0f (%.1f%%), and the worst miss was %.1f standard errors. "+
		"The ranks' Kolmogorov statistics are %.2f for parameters and %.2f for energies; 1.36 is the 5%% point.",
		models, healthy, covered, 100*covered/n, worst, parameters, energies)
	// Uniform ranks pass this limit all but once in 100,000 times.
	const kolmogorovLimit = 2.47
	if max(parameters, energies) > kolmogorovLimit {
		t.Error("the ranks are not uniform")
	}
	if math.Abs(covered-0.95*n) > stattest.Limit*math.Sqrt(0.95*0.05*n) || !(worst < stattest.Limit+1) {
		t.Error("the errors of log Z are not calibrated")
	}
	if healthy < 0.9*n {
		t.Error("too few runs are healthy")
	}
}

// rankOf places the truth among 99 evenly spaced draws, at random among any that it ties with.
func rankOf(r *rand.Rand, truth float64, draws []float64) float64 {
	const thinned = 99
	less, ties := 0.0, 1.0
	for k := range thinned {
		if x := draws[k*len(draws)/thinned]; math.Abs(x-truth) <= 1e-12*math.Abs(truth) {
			ties++
		} else if x < truth {
			less++
		}
	}
	return (less + ties*r.Float64()) / (thinned + 1)
}

// kolmogorov is √n times the greatest distance of the ranks' distribution function from uniform.
func kolmogorov(ranks []float64) (distance float64) {
	slices.Sort(ranks)
	n := float64(len(ranks))
	for i, u := range ranks {
		distance = max(distance, u-float64(i)/n, float64(i+1)/n-u)
	}
	return distance * math.Sqrt(n)
}
