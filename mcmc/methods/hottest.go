package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"modehop/mcmc"
	"modehop/mcmc/diag"
)

// HottestOptions are the settings of [FindHottest].
type HottestOptions struct {
	// Seed decides every random number.
	Seed uint64
	// MaxTau is the longest autocorrelation time, in steps of the kernel, that
	// counts as moving freely. Each chain takes 110 times as many. Default: 100.
	MaxTau int
	// Chains is the number of chains at each β, at least 2. Default: 8.
	Chains int
	// Least is the least β to try. Default: 2⁻³⁰.
	Least float64
}

// A HotTrial is what [FindHottest] saw at one β.
type HotTrial struct {
	Beta float64
	// Tau is the autocorrelation time of the slowest Variable, from its ranks in
	// all the chains together. Chains that disagree make it about their length,
	// and it is +Inf if the variable moved in none of them.
	Tau      float64
	Variable string
}

// FindHottest looks for a ladder's hottest level as Behrens (2008, section 7.6)
// does: it halves β, from 1, until the model's kernel moves freely. It returns the
// trials, of which the last is the answer unless there is an error.
//
// The thesis judges by the switching of labels. Here independent chains must agree
// on every variable, so the model's Start or Draw must scatter them among the
// modes. A mode that no chain finds stays unseen; only β = 0 is sure to be hot enough.
func FindHottest(ctx context.Context, target mcmc.Target, options HottestOptions) ([]HotTrial, error) {
	maxTau, chains, least := cmp.Or(options.MaxTau, 100), cmp.Or(options.Chains, 8), cmp.Or(options.Least, 0x1p-30)
	if maxTau < 2 || chains < 2 || !(least > 0 && least <= 1) {
		return nil, errors.New("methods: FindHottest needs a MaxTau and Chains of 2 or more, and a Least between 0 and 1")
	}
	var trials []HotTrial
	for beta := 1.0; beta >= least; beta /= 2 {
		job := func(ctx context.Context, _ int, seed uint64) (*mcmc.Run, error) {
			return mcmc.Sample(ctx, target,
				mcmc.Options{Seed: seed, Scheme: mcmc.Plain{Beta: beta}, BurnIn: 10 * maxTau, Iterations: 100 * maxTau})
		}
		runs, err := mcmc.Replicate(ctx, chains, options.Seed+uint64(len(trials))<<32, job)
		if err != nil {
			return trials, err
		}
		trial := slowest(runs)
		if trial.Variable == "" {
			return trials, errors.New("methods: the model has no variable that varies: " +
				"give it Names and a Record, and a Start or Draw that scatters the chains")
		}
		trial.Beta = beta
		if trials = append(trials, trial); trial.Tau <= float64(maxTau) {
			return trials, nil
		}
	}
	last := trials[len(trials)-1]
	return trials, fmt.Errorf("methods: at β = %.3g, the least to try, τ of %s is still %.0f: "+
		"give the kernel steps that suit a hot level, or raise MaxTau", last.Beta, last.Variable, last.Tau)
}

// slowest skips auxiliary variables, and those that are one constant in every chain.
func slowest(runs []*mcmc.Run) (worst HotTrial) {
	for _, variable := range runs[0].Summary() {
		var chains [][]float64
		constant := true
		for _, run := range runs {
			draws := run.Draws(variable.Name)
			chains = append(chains, draws)
			for _, x := range draws {
				constant = constant && x == chains[0][0]
			}
		}
		if constant {
			continue
		}
		tau := math.Inf(1)
		if ess, _ := diag.BulkESS(chains...); ess > 0 {
			tau = float64(len(chains)*len(chains[0])) / ess
		}
		if tau > worst.Tau {
			worst = HotTrial{Tau: tau, Variable: variable.Name}
		}
	}
	return worst
}
