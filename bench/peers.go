package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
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

// runPeer starts one Python process, which compiles once, and passes each seed's answer to record as it arrives.
func runPeer(ctx context.Context, p problem, sampler string, seeds []uint64, record func(seed uint64, a answer) error) error {
	request, err := json.Marshal(map[string]any{
		"kind": p.kind, "dim": len(p.Params), "data": p.data, "probes": p.probes(), "sampler": sampler, "seeds": seeds,
	})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	cmd := exec.CommandContext(ctx, *python, "-B", "bench/peers/main.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(request), os.Stderr
	output, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("%w; make bench installs the peers", err)
	}
	lines := json.NewDecoder(output)
	for _, seed := range seeds {
		var a answer
		if err = lines.Decode(&a); err == nil {
			err = record(seed, a)
		}
		if err != nil {
			cancel()
			return fmt.Errorf("seed %d: %w", seed, errors.Join(err, cmd.Wait()))
		}
	}
	return cmd.Wait()
}
