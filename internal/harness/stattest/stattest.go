// Package stattest checks that kernels and schemes leave their targets invariant.
//
// Each check averages over independent replicates, so its standard errors are
// exact, and it returns an error, so that a test can also require a failure.
// MODEHOP_SEED, if set, reruns every check under another seed.
package stattest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc"
)

// Limit is the number of standard errors allowed. A true statistic exceeds it
// about once in a million, so thousands of checks can run without a false alarm.
const Limit = 5

// Seed is the seed of the statistical tests.
func Seed() uint64 {
	if seed, err := strconv.ParseUint(os.Getenv("MODEHOP_SEED"), 10, 64); err == nil {
		return seed
	}
	return 1
}

// Near returns an error unless got is within Limit standard errors of want.
func Near(what string, got mcmc.Estimate, want float64) error {
	if !(math.Abs(got.Value-want) <= Limit*got.StdErr+1e-12*math.Abs(want)) || math.IsInf(got.StdErr, 0) {
		return fmt.Errorf("%s is %v, want %.6g", what, got, want)
	}
	return nil
}

// Mean estimates the mean of independent values.
func Mean(values []float64) mcmc.Estimate {
	mean, sd := stat.MeanStdDev(values, nil)
	return mcmc.Estimate{Value: mean, StdErr: sd / math.Sqrt(float64(len(values)))}
}

// Zero checks that each column of independent rows has mean 0.
func Zero(rows [][]float64) error {
	var errs []error
	for j := range rows[0] {
		column := make([]float64, len(rows))
		for i, row := range rows {
			column[i] = row[j]
		}
		errs = append(errs, Near(fmt.Sprint("the mean of statistic ", j), Mean(column), 0))
	}
	return errors.Join(errs...)
}

// Invariant applies the model's kernel a few times to exact draws from p_β, and
// checks that states move and that no statistic's mean does.
func Invariant[S any](model mcmc.Model[S], beta float64, exact func(*rand.Rand, *S), statistics func(S) []float64) error {
	const steps = 4
	rows := make([][]float64, 20000)
	if testing.Short() {
		rows = rows[:2000]
	}
	model.Start = exact
	chain, err := mcmc.NewChain(model, Seed())
	if err != nil {
		return err
	}
	chain.Beta = beta
	moved := 0
	for i := range rows {
		exact(chain.Rand, &chain.State)
		chain.Refresh()
		chain.Reversed = i%2 == 1
		before := append([]float64(nil), statistics(chain.State)...)
		for range steps {
			if err := chain.Move(); err != nil {
				return err
			}
		}
		after := statistics(chain.State)
		if !reflect.DeepEqual(before, after) {
			moved++
		}
		for j := range before {
			before[j] -= after[j]
		}
		rows[i] = before
	}
	if moved < len(rows)/20 {
		return fmt.Errorf("only %d of %d states moved, which tests nothing", moved, len(rows))
	}
	return Zero(rows)
}

// Kernel checks a kernel on every target, cold and hot.
func Kernel(kernel mcmc.Kernel[[]float64]) error {
	var errs []error
	for _, target := range Targets() {
		for _, beta := range []float64{1, 0.3} {
			if err := Invariant(target.Model(kernel), beta, target.Exact(beta), target.Scores(beta)); err != nil {
				errs = append(errs, fmt.Errorf("%s at β=%g: %w", target.Name, beta, err))
			}
		}
	}
	return errors.Join(errs...)
}

// Scheme checks the draws of independent runs on every target, and their
// evidence if they have one. options needs a Scheme whose level 0 is β = 1,
// and Iterations enough for any bias of a short run to be negligible.
func Scheme(kernel mcmc.Kernel[[]float64], options mcmc.Options) error {
	runs := 100
	if testing.Short() {
		runs = 30
	}
	var errs []error
	for _, target := range Targets() {
		scores := target.Scores(1)
		rows, err := mcmc.Replicate(context.Background(), runs, Seed(), func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
			options := options
			options.Seed = seed
			run, err := mcmc.Sample(ctx, target.Model(kernel), options)
			if err != nil {
				return nil, err
			}
			return runErrors(run, scores, target.LogZ(1))
		})
		if err == nil {
			err = Zero(rows)
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", target.Name, err))
		}
	}
	return errors.Join(errs...)
}

// runErrors sums the scores without dividing by the number of draws, which some
// schemes leave to chance.
func runErrors(run *mcmc.Run, scores func([]float64) []float64, logZ float64) ([]float64, error) {
	x0, x1 := run.Draws("x0"), run.Draws("x1")
	if len(x0) < 2 || stat.Variance(x0, nil) == 0 {
		return nil, errors.New("the chain did not move, which tests nothing")
	}
	sums := make([]float64, len(scores([]float64{x0[0], x1[0]})))
	for t := range x0 {
		for j, score := range scores([]float64{x0[t], x1[t]}) {
			sums[j] += score
		}
	}
	if z, err := run.Evidence(); err == nil {
		sums = append(sums, math.Expm1(z.Best.Value-logZ))
	}
	return sums, nil
}
