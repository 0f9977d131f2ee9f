package mcmc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/diag"
	"modehop/mcmc/ladder"
)

// TuningOptions are the settings of [TuneTransitions].
type TuningOptions struct {
	// Seed and Workers are as in [Options].
	Seed    uint64
	Workers int
	// Hottest is the last β of the ladder. Make it just hot enough for the kernel
	// to move freely between modes. Default: 0, the prior.
	Hottest float64
	// Levels is the length of the ladder; set it if the kernel has a step size for
	// each level. Default: enough for a sum of squares near ½, as Neal (1994)
	// advises, which kernels that mix well turn into an acceptance rate near 0.6.
	Levels int
	// Iterations is the length of the hot run. Default: 100,000.
	Iterations int
	// BurnIn is the number of iterations discarded first. Default: a tenth as many.
	BurnIn int
	// Direct measures each anchor at its own β, by parallel tempering, in place of
	// reweighting the hot run. It costs a chain for each anchor, and is the cure
	// for uneven weights.
	Direct bool
}

// TunedLadder is the result of [TuneTransitions].
type TunedLadder struct {
	// Ladder is for [TemperedTransitions].
	Ladder []float64
	// SumOfSquares is the ladder's, on the estimated curve.
	SumOfSquares float64
	// Anchors are the estimates of the mean energy; [ladder.Interpolate] joins
	// them into that curve.
	Anchors ladder.Anchors
	// Pilot is the run that they came from.
	Pilot *Run
	// Warning, if not empty, says why the ladder may be far from the best.
	// Tempered transitions sample the right distribution on any ladder.
	Warning string
}

const (
	aimedSumOfSquares = 0.5
	maxTunedLevels    = 2000
	tuningGrid        = 10_001
	maxAnchors        = 48
)

// TuneTransitions finds a ladder for [TemperedTransitions] as Behrens (2008,
// chapter 7) does. It runs the model's kernel at the hottest level, reweights the
// energies into anchors on the curve g(β), interpolates them, and returns the
// ladder with the least [ladder.SumOfSquares]. Read the result's Warning.
func TuneTransitions(ctx context.Context, target Target, tuning TuningOptions) (*TunedLadder, error) {
	if !(tuning.Hottest >= 0 && tuning.Hottest < 1) {
		return nil, fmt.Errorf("mcmc: TuningOptions.Hottest is %v: it is an inverse temperature, so make it at least 0 and below 1", tuning.Hottest)
	}
	if tuning.Levels < 0 || tuning.Levels == 1 || tuning.Levels > maxTunedLevels {
		return nil, fmt.Errorf("mcmc: TuningOptions.Levels is %d: ask for 2 to %d, or leave it zero", tuning.Levels, maxTunedLevels)
	}
	if tuning.Iterations < 0 || tuning.BurnIn < 0 {
		return nil, errors.New("mcmc: TuningOptions has a negative Iterations or BurnIn: make it positive, or 0 for the default")
	}
	options := Options{Seed: tuning.Seed, Workers: tuning.Workers, Iterations: orDefault(tuning.Iterations, 100_000)}
	options.BurnIn = orDefault(tuning.BurnIn, options.Iterations/10)
	options.Scheme = hotLevel{Beta: tuning.Hottest, Level: max(0, tuning.Levels-1)}
	hot, err := Sample(ctx, target, options)
	if err != nil {
		return nil, err
	}
	spacing, err := tuning.spacing(hot)
	if err != nil {
		return nil, err
	}

	tuned := &TunedLadder{Pilot: hot}
	if tuning.Direct {
		options.Scheme = ParallelTempering{Ladder: spacing.levels(orDefault(tuning.Levels, spacing.anchors()))}
		if tuned.Pilot, err = Sample(ctx, target, options); err == nil {
			tuned.anchorDirectly()
		}
	} else {
		err = tuned.anchorByWeights(spacing.levels(spacing.anchors()))
	}
	if err == nil {
		err = tuned.optimise(tuning.Levels, spacing.levels(tuningGrid))
	}
	if err != nil {
		return nil, err
	}
	return tuned, nil
}

// A tuningSpacing is geometric from 1 down to floor, and then steps to 0 if asked.
type tuningSpacing struct {
	floor  float64
	toZero bool
}

func (t TuningOptions) spacing(hot *Run) (tuningSpacing, error) {
	if t.Hottest > 0 {
		return tuningSpacing{floor: t.Hottest}, nil
	}
	prior, err := ladder.Reweight(hot.Energies(), 0, []float64{0})
	if err != nil {
		return tuningSpacing{}, err
	}
	// Below this β, βh hardly varies over the prior, and no level is needed.
	floor := 0.01 / math.Sqrt(prior[0].Variance)
	return tuningSpacing{floor: min(max(floor, 1e-100), 0.01), toZero: true}, nil
}

func (s tuningSpacing) levels(n int) []float64 {
	if s.toZero {
		return append(ladder.Geometric(n-1, s.floor), 0)
	}
	return ladder.Geometric(n, s.floor)
}

// anchors is enough to keep neighbours within a factor of about √2.
func (s tuningSpacing) anchors() int { return min(4+int(-2*math.Log2(s.floor)), maxAnchors) }

func (t *TunedLadder) anchorByWeights(betas []float64) (err error) {
	if t.Anchors, err = ladder.Reweight(t.Pilot.Energies(), betas[len(betas)-1], betas); err != nil {
		return err
	}
	const enough = 100
	for _, name := range t.Pilot.Names() {
		if ess, err := diag.MeanESS(t.Pilot.column(name)); ess < enough || errors.Is(err, diag.ErrStuck) || errors.Is(err, diag.ErrTooShort) {
			t.warn(fmt.Sprintf("the hot chain mixes poorly, with fewer than %d effective draws of %q: lower Hottest, improve the kernel, or raise Iterations", enough, name))
			break
		}
	}
	if uneven := t.Anchors.Warning(); uneven != "" {
		t.warn(uneven + ", as TuningOptions.Direct does")
	}
	return nil
}

func (t *TunedLadder) anchorDirectly() {
	for _, level := range t.Pilot.Levels {
		t.Anchors = append(t.Anchors, ladder.Anchor{
			Beta: level.Beta, Mean: level.Energy.Value, Variance: level.EnergyVariance, StdErr: level.Energy.StdErr,
		})
	}
	if trips := t.Pilot.RoundTrips; trips < fewRoundTrips {
		t.warn(fmt.Sprintf("the pilot run made only %d round trips, so its cold anchors may be stuck in a mode: raise Iterations or Levels", trips))
	}
}

func (t *TunedLadder) optimise(n int, grid []float64) error {
	g, err := ladder.Interpolate(t.Anchors)
	if err != nil {
		return err
	}
	if t.Anchors[0].Mean >= t.Anchors[len(t.Anchors)-1].Mean {
		// Every ladder ties on a flat curve, so spread the levels out.
		t.warn("the energy did not change with β, so there was nothing to tune: check that the likelihood is not constant, or raise Iterations")
		t.Ladder = ladder.Linear(max(n, 2), slices.Min(grid))
		return nil
	}
	if n == 0 {
		// The least sum of squares falls as the reciprocal of the number of gaps.
		const gaps = 100
		trial, err := ladder.Optimal(g, gaps+1, grid)
		if err != nil {
			return err
		}
		needed := 1 + math.Ceil(gaps*ladder.SumOfSquares(g, trial)/aimedSumOfSquares)
		if n = int(min(max(needed, 2), maxTunedLevels)); needed > maxTunedLevels {
			t.warn(fmt.Sprintf("about %.0f levels are needed, and the ladder has %d: raise Hottest, or use ParallelTempering", needed, n))
		}
	}
	if t.Ladder, err = ladder.Optimal(g, n, grid); err != nil {
		return err
	}
	t.SumOfSquares = ladder.SumOfSquares(g, t.Ladder)
	return nil
}

func (t *TunedLadder) warn(text string) {
	if t.Warning != "" {
		t.Warning += "\n"
	}
	t.Warning += text
}
