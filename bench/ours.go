package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/mixture"
)

const (
	ourSample = "modehop-sample"
	ourFit    = "modehop-fit"
)

// runOurs makes each trial in a process of its own, whose CPU time is the trial's.
func runOurs(ctx context.Context, p problem, sampler string, seeds []uint64) ([]trial, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	trials := make([]trial, len(seeds))
	for i, seed := range seeds {
		cmd := exec.CommandContext(ctx, self, "-problems", p.name, "-samplers", sampler, "-trial", strconv.FormatUint(seed, 10))
		cmd.Stderr = os.Stderr
		output, err := cmd.Output()
		if err == nil {
			err = json.Unmarshal(output, &trials[i])
		}
		if err != nil {
			return nil, fmt.Errorf("seed %d: %w", seed, err)
		}
		trials[i].Seconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	return trials, nil
}

// oneTrial runs on the defaults, on one core.
func oneTrial(ctx context.Context, p problem, sampler string, seed uint64) (trial, error) {
	options := mcmc.Options{Seed: seed, Workers: 1}
	if sampler == ourFit {
		fit, err := mixture.Fit(ctx, datasets.Galaxies(), mixture.Spec{K: 3, Prior: mixture.BehrensPrior()}, options)
		if err != nil {
			return trial{}, err
		}
		first := slices.Index(fit.Run.Names(), "mu1")
		second, third := slices.Index(fit.Run.Names(), "mu2"), slices.Index(fit.Run.Names(), "mu3")
		p.modeOf = func(x []float64) int { return ordering(x[first], x[second], x[third]) }
		return trial{Weights: p.shares(fit.Run), LogZ: fit.LogEvidence().Value}, nil
	}
	run, err := mcmc.Sample(ctx, p.Problem, options)
	if err != nil {
		return trial{}, err
	}
	return trial{Weights: p.shares(run), LogZ: run.LogEvidence().Value}, nil
}

func (p problem) shares(run *mcmc.Run) []float64 {
	shares := make([]float64, len(p.weights))
	run.Expect(func(x []float64) float64 {
		shares[p.modeOf(x)] += 1 / float64(run.Len())
		return 0
	})
	return shares
}
