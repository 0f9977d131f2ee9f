// Bench scores modehop and its peers by their error for a CPU second. Run it
// with make bench; docs/performance.md gives the method.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/signal"
	"slices"
	"strings"

	"modehop/internal/atomicfile"
	"modehop/mcmc"
)

var (
	out      = flag.String("out", "", "write the scores to this CSV `file`")
	picture  = flag.String("chart", "", "draw the scores in this `file`")
	python   = flag.String("python", "python3", "a Python that has peers/requirements.txt")
	count    = flag.Int("seeds", 10, "the `number` of seeds")
	first    = flag.Uint64("seed", 1, "the first seed")
	chosen   = flag.String("problems", "galaxies,eggbox,twopeaks", "")
	samplers = flag.String("samplers", ourFit+","+ourSample+",blackjax,ptemcee,dynesty", "")
	single   = flag.Int64("trial", -1, "make one of our own runs with this `seed`, and print it as JSON")
)

func main() {
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

type pairing struct {
	problem problem
	sampler string
}

func run(ctx context.Context) error {
	var pairings []pairing
	for _, p := range problems() {
		for sampler := range strings.SplitSeq(*samplers, ",") {
			if slices.Contains(strings.Split(*chosen, ","), p.name) && (sampler != ourFit || p.name == "galaxies") {
				pairings = append(pairings, pairing{p, sampler})
			}
		}
	}
	if len(pairings) == 0 || *count < 1 {
		return fmt.Errorf("nothing to run with %d seeds on %q: see -help", *count, *chosen)
	}
	if *single >= 0 {
		t, err := oneTrial(ctx, pairings[0].problem, pairings[0].sampler, uint64(*single))
		if err != nil {
			return err
		}
		return json.NewEncoder(os.Stdout).Encode(t)
	}
	fmt.Printf("%-9s %-15s %8s %8s %12s %12s %10s %10s\n",
		"problem", "sampler", "CPU s", "compile", "weights rmse", "log Z rmse", "weights", "evidence")
	scores, err := mcmc.Replicate(ctx, len(pairings), 0, func(ctx context.Context, i int, _ uint64) (score, error) {
		return pairings[i].measure(ctx)
	})
	if err != nil {
		return err
	}
	return save(scores)
}

func (p pairing) measure(ctx context.Context) (score, error) {
	seeds := make([]uint64, *count)
	for i := range seeds {
		seeds[i] = *first + uint64(i)
	}
	var trials []trial
	var err error
	if p.sampler == ourFit || p.sampler == ourSample {
		trials, err = runOurs(ctx, p.problem, p.sampler, seeds)
	} else {
		trials, err = runPeer(ctx, *python, p.problem, p.sampler, seeds)
	}
	if err != nil {
		return score{}, fmt.Errorf("%s on %s: %w", p.sampler, p.problem.name, err)
	}
	s := newScore(p.problem, p.sampler, trials)
	fmt.Printf("%-9s %-15s %8.2f %8.1f %12.2g %12.2g %10.3g %10.3g\n", s.problem, s.sampler, s.seconds, s.compileSeconds,
		math.Sqrt(s.weightError), math.Sqrt(s.evidenceError), s.weights(), s.evidence())
	return s, nil
}

func save(scores []score) error {
	if *out != "" {
		var text bytes.Buffer
		if err := writeCSV(&text, scores); err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(*out, text.Bytes()); err != nil {
			return err
		}
	}
	if *picture != "" {
		return chart(scores).Save(*picture)
	}
	return nil
}
