package methods_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/methods"
	"modehop/mcmc/targets"
)

func TestImportanceTemperingIsRightAndHonest(t *testing.T) {
	target, betas := stattest.Skewed, []float64{1, 0.7, 0.4, 0.1}
	score := func(x []float64) float64 { return target.Scores(1)(x)[0] }
	for name, c := range map[string]struct {
		scheme mcmc.Scheme
		least  float64 // of the real error over the stated one
	}{
		"parallel":  {mcmc.ParallelTempering{Ladder: betas}, 0.6},
		"simulated": {mcmc.SimulatedTempering{Ladder: betas}, 0.3},
	} {
		job := func(ctx context.Context, _ int, seed uint64) (float64, error) {
			run, err := mcmc.Sample(ctx, target.Model(mcmc.RandomWalk{}),
				mcmc.Options{Seed: seed, Scheme: c.scheme, Iterations: 4000, AllLevels: true})
			if err != nil {
				return 0, err
			}
			mean, shares, err := methods.ImportanceTempering(run, score)
			if err == nil && (math.Abs(floats.Sum(shares)-1) > 1e-12 || floats.Min(shares) <= 0) {
				t.Errorf("%s: the shares are %v", name, shares)
			}
			return mean.Value / mean.StdErr, err
		}
		z, err := mcmc.Replicate(context.Background(), 80, stattest.Seed(), job)
		if err == nil {
			err = stattest.Near("the mean z-score", stattest.Mean(z), 0)
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		// The standard deviation of 80 scores has a standard error of 0.08.
		if sd := stat.StdDev(z, nil); sd < c.least || sd > 1.4 {
			t.Errorf("%s: the real error is %.2f times the stated one", name, sd)
		}
	}
}

func TestFinalDrawsKeepTheOddsAtWhichASplitOpened(t *testing.T) {
	target := targets.Splitting{{Beta: 0.1, Energy: 4}, {Beta: 0.5, LogOdds: 1, Energy: 3}, {Beta: 1, Energy: -1}}
	betas := []float64{1, 0.5, 0.25}
	draws, err := methods.FinalDraws(context.Background(), target.Model(), betas, target.Exact(0.25), 5000, stattest.Seed())
	if err != nil {
		t.Fatal(err)
	}
	// The first split is open from the start, and the last never opens.
	for j, last := range []float64{0.25, 0.5, 1} {
		var branches []float64
		for _, x := range draws {
			branches = append(branches, float64(x>>j&1))
		}
		if err := stattest.Near("the share of branch 1", stattest.Mean(branches), target[j].Probability(last)); err != nil {
			t.Errorf("split %d: %v", j, err)
		}
	}
}

func TestFindHottestStopsWhereTheLastSplitCloses(t *testing.T) {
	target := targets.Splitting{{Beta: 0.3}, {Beta: 0.07}}
	options := methods.HottestOptions{Seed: stattest.Seed(), MaxTau: 10, Chains: 30}
	trials, err := methods.FindHottest(context.Background(), target.Model(), options)
	if err != nil {
		t.Fatal(err)
	}
	if len(trials) != 5 || trials[4].Beta != 0.0625 || trials[3].Variable != "branch1" || math.Abs(trials[4].Tau-1) > 0.3 {
		t.Errorf("the trials are %v, want them to end at β = 1/16, where draws are independent", trials)
	}
	options.Least = 0.1
	if trials, err = methods.FindHottest(context.Background(), target.Model(), options); err == nil || len(trials) != 4 {
		t.Errorf("with no β hot enough, got %v and the error %v", trials, err)
	}
}

func TestLearnedBetaMove(t *testing.T) {
	const hottest = 0.05
	target := targets.Gamma{Dim: 5, Shape: 6}
	job := func(ctx context.Context, _ int, seed uint64) (row []float64, err error) {
		move, err := methods.LearnBetaMove(ctx, target.Model(), hottest, 8000, seed)
		if err != nil {
			return nil, err
		}
		for _, beta := range ladder.Geometric(6, hottest) {
			row = append(row, move.MeanEnergy(beta)-target.MeanEnergy(beta),
				move.LogZ(beta)-move.LogZ(1)-target.LogZ(beta)+target.LogZ(1))
		}
		if miss := row[len(row)-1]; math.Abs(miss) > 0.7 {
			t.Errorf("log Z is off by %.2f at the hottest level", miss)
		}
		// However wrong the curve, the energy given β must be right.
		extended, err := mcmc.ExtendByBeta(target.Model(), move)
		if err != nil {
			return nil, err
		}
		run, err := mcmc.Sample(ctx, extended, mcmc.Options{Seed: seed + 1, Scheme: mcmc.Plain{}, BurnIn: 100, Iterations: 2000})
		if err != nil {
			return nil, err
		}
		return append(row, run.Expect(func(x []float64) float64 { return x[0]*x[1] - 5*x[0] - 1 }).Value), nil
	}
	rows, err := mcmc.Replicate(context.Background(), 40, stattest.Seed(), job)
	if err == nil {
		err = stattest.Zero(rows)
	}
	if err != nil {
		t.Error(err)
	}
}
