package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"

	"modehop/datasets"
)

// A probe is a point of the unit cube, and the log likelihood that a peer must find there.
type probe struct {
	Unit          []float64 `json:"unit"`
	LogLikelihood float64   `json:"log_likelihood"`
}

func (p problem) probes() []probe {
	r, probes := rand.New(rand.NewPCG(1, 1)), make([]probe, 5)
	for i := range probes {
		var x []float64
		for _, param := range p.Params {
			u := r.Float64()
			probes[i].Unit, x = append(probes[i].Unit, u), append(x, param.Prior.Quantile(u))
		}
		probes[i].LogLikelihood = p.LogLikelihood(x)
	}
	return probes
}

func runPeer(ctx context.Context, python string, p problem, sampler string, seeds []uint64) ([]trial, error) {
	request, err := json.Marshal(map[string]any{
		"problem": p.name, "sampler": sampler, "seeds": seeds, "data": datasets.Galaxies(), "probes": p.probes(),
	})
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, python, "-B", "bench/peers/main.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(request), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%w; run this through make bench, which installs the peers", err)
	}
	trials, lines := make([]trial, len(seeds)), json.NewDecoder(bytes.NewReader(output))
	for i := range trials {
		if err := lines.Decode(&trials[i]); err != nil {
			return nil, err
		}
	}
	return trials, nil
}
