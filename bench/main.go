// Bench scores modehop and its peers by their error against the truth, for a CPU second
// and for a likelihood evaluation. Run it with make bench; docs/performance.md gives the method.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"

	"modehop/internal/atomicfile"
)

var (
	out      = flag.String("out", "", "write the scores to this CSV `file`")
	picture  = flag.String("chart", "", "draw the scores in this `file`")
	results  = flag.String("results", "bench/results", "the `folder` that stores each run")
	python   = flag.String("python", "python3", "a Python that has peers/requirements.txt")
	count    = flag.Int("seeds", 10, "the `number` of seeds; 0 only prints the stored results")
	first    = flag.Uint64("seed", 1, "the first seed")
	limit    = flag.Duration("limit", 5*time.Minute, "stop a run of ours after this much CPU `time`, and count it as warned")
	resume   = flag.Bool("resume", false, "keep the stored runs, and run only the seeds that they lack")
	chosen   = flag.String("problems", "galaxies,eggbox,twopeaks", "`names` with commas between, or all")
	samplers = flag.String("samplers", "all", "`names` with commas between, ours, or all; all runs pocomc only if it is also named")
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

func run(ctx context.Context) error {
	if *count < 0 {
		return errors.New("-seeds cannot be negative")
	}
	entries, err := selectProblems(strings.Split(*chosen, ","))
	if err != nil {
		return err
	}
	pairings, err := selectPairings(entries, strings.Split(*samplers, ","))
	if err != nil {
		return err
	}
	for _, p := range pairings {
		if err := p.measure(ctx, store(*results)); err != nil {
			return fmt.Errorf("%s on %s: %w", p.sampler, p.name, err)
		}
	}
	return report(entries, store(*results))
}

func selectProblems(names []string) ([]entry, error) {
	var known []string
	for _, e := range catalogue() {
		known = append(known, e.name)
	}
	for _, name := range names {
		if name != "all" && !slices.Contains(known, name) {
			return nil, fmt.Errorf("no problem is named %q: choose from %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(catalogue(), func(e entry) bool {
		return !slices.Contains(names, e.name) && !slices.Contains(names, "all")
	}), nil
}

type pairing struct {
	entry
	sampler string
}

func selectPairings(entries []entry, names []string) ([]pairing, error) {
	var pairings []pairing
	var known []string
	for _, e := range entries {
		for _, sampler := range e.samplers {
			known = append(known, sampler)
			// pocoMC needs PyTorch, which is too large to install unasked.
			if slices.Contains(names, sampler) || slices.Contains(names, "all") && sampler != "pocomc" ||
				slices.Contains(names, "ours") && isOurs(sampler) {
				pairings = append(pairings, pairing{e, sampler})
			}
		}
	}
	slices.Sort(known)
	known = slices.Compact(known)
	for _, name := range names {
		if name != "all" && name != "ours" && !slices.Contains(known, name) {
			return nil, fmt.Errorf("no sampler named %q runs on these problems: choose from %s", name, strings.Join(known, ", "))
		}
	}
	return pairings, nil
}

// measure runs the seeds, and stores each as it ends, so that an interrupt loses one run at most.
func (p pairing) measure(ctx context.Context, s store) (err error) {
	var trials []trial
	if *resume {
		if trials, err = s.load(p.name, p.sampler); err != nil {
			return err
		}
	}
	var seeds []uint64
	for seed := *first; seed < *first+uint64(*count); seed++ {
		if !slices.ContainsFunc(trials, func(t trial) bool { return t.seed == seed }) {
			seeds = append(seeds, seed)
		}
	}
	sharing := max(1, len(seeds)) // the seeds that share one problem
	if p.family {
		sharing = 1
	}
	for batch := range slices.Chunk(seeds, sharing) {
		target := p.build(batch[0])
		err := sample(ctx, target, p.sampler, batch, func(seed uint64, a answer) error {
			fmt.Fprintf(os.Stderr, "%s on %s, seed %d: %.1f CPU s, %d evaluations\n", p.sampler, p.name, seed, a.Seconds, a.Evaluations)
			trials = append(trials, newTrial(target, seed, a))
			return s.save(p.name, p.sampler, trials)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func sample(ctx context.Context, p problem, sampler string, seeds []uint64, record func(seed uint64, a answer) error) error {
	if !isOurs(sampler) {
		return runPeer(ctx, p, sampler, seeds, record)
	}
	for _, seed := range seeds {
		a, err := runOurs(ctx, p, sampler, seed)
		if err == nil {
			err = record(seed, a)
		}
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
	}
	return nil
}

// report scores all that is stored for the problems, whichever samplers were run just now.
func report(entries []entry, s store) error {
	var scores []score
	for _, e := range entries {
		for _, sampler := range e.samplers {
			trials, err := s.load(e.name, sampler)
			if err != nil {
				return err
			}
			if len(trials) > 0 {
				scores = append(scores, newScore(e.name, sampler, trials))
			}
		}
	}
	if err := writeTable(os.Stdout, scores); err != nil {
		return err
	}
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
