package main

import (
	"context"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/mixture"
)

const (
	ourSample = "modehop-sample"
	ourFrugal = "modehop-frugal"
	ourFit    = "modehop-fit"
)

func isOurs(sampler string) bool { return strings.HasPrefix(sampler, "modehop-") }

// runOurs runs on the defaults, or with Frugal alone set, on one core. Nothing else may run in the process meanwhile.
func runOurs(ctx context.Context, p problem, sampler string, seed uint64) (answer, error) {
	options := mcmc.Options{Seed: seed, Workers: 1, Frugal: sampler == ourFrugal}
	runtime.GC()
	began := cpuSeconds()
	limited, stop := withCPULimit(ctx, began+limit.Seconds())
	defer stop()
	run, logZ, verdict, err := sampleOnce(limited, p, sampler, options)
	seconds, cutShort := cpuSeconds()-began, limited.Err() != nil && ctx.Err() == nil
	if run == nil || err != nil && !cutShort {
		return answer{}, err
	}
	names := run.Names()
	if sampler == ourFit { // only the order of the means is scored, so the weights stand in for the stick's fractions
		names = []string{"w1", "w2", "mu1", "mu2", "mu3"}
	}
	a := newAnswer(run, logZ, seconds, names)
	a.Warned = cutShort || !verdict().Healthy
	return a, nil
}

// sampleOnce returns the verdict as a function, so that it is not timed.
func sampleOnce(ctx context.Context, p problem, sampler string, options mcmc.Options) (*mcmc.Run, mcmc.Estimate, func() mcmc.Verdict, error) {
	if sampler == ourFit {
		fit, err := mixture.Fit(ctx, datasets.Galaxies(), mixture.Spec{K: 3, Prior: mixture.BehrensPrior()}, options)
		if fit == nil {
			return nil, mcmc.Estimate{}, nil, err
		}
		return fit.Run, fit.LogEvidence(), fit.Verdict, err
	}
	run, err := mcmc.Sample(ctx, p.Problem, options)
	if run == nil {
		return nil, mcmc.Estimate{}, nil, err
	}
	return run, run.LogEvidence(), run.Verdict, err
}

// withCPULimit is cancelled when cpuSeconds passes the deadline. Wall time would depend on the machine's load.
func withCPULimit(ctx context.Context, deadline float64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		for ticks := time.Tick(time.Second); ctx.Err() == nil; <-ticks {
			if cpuSeconds() > deadline {
				cancel()
			}
		}
	}()
	return ctx, cancel
}

func newAnswer(run *mcmc.Run, logZ mcmc.Estimate, seconds float64, names []string) answer {
	a := answer{
		Points: make([][]float64, run.Len()), Weights: slices.Repeat([]float64{1 / float64(run.Len())}, run.Len()),
		LogZ: &logZ.Value, LogZStdErr: &logZ.StdErr,
		Evaluations: run.Evaluations, Seconds: seconds,
	}
	for _, name := range names {
		for i, x := range run.Draws(name) {
			a.Points[i] = append(a.Points[i], x)
		}
	}
	return a
}

// cpuSeconds is the processor time of all threads, the garbage collector's included.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
