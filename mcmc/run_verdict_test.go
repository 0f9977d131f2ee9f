package mcmc_test

import (
	"strings"
	"testing"

	"modehop/mcmc"
)

func TestUnmixedRunsNeverReadAsHealthy(t *testing.T) {
	farApart := twoBalls("", 2, 10, 5, 0.05, 0.05).Problem
	on := func(p mcmc.Problem, k kernel) mcmc.Problem {
		p.Kernel = k
		return p
	}
	ladder := func(betas ...float64) mcmc.Scheme { return mcmc.ParallelTempering{Ladder: betas} }
	local := mcmc.RandomWalk{Size: 0.08}
	for name, c := range map[string]struct {
		problem mcmc.Problem
		options mcmc.Options
		says    string
	}{
		"one chain, mixing in one mode": {farApart, mcmc.Options{Scheme: mcmc.Plain{}, BurnIn: 500, Iterations: 5000}, "stuck in one mode"},
		"a ladder that is too cold": {on(farApart, local),
			mcmc.Options{Scheme: ladder(1, 0.5, 0.25), BurnIn: 20_000, Iterations: 20_000}, "Unproven|Do not trust"},
		"a gap in the ladder":   {on(farApart, local), mcmc.Options{Scheme: ladder(1, 0), Iterations: 5000}, "add levels between"},
		"steps that never land": {on(farApart, mcmc.RandomWalk{Size: 1e9}), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 500}, "never moved"},
		"steps too small":       {on(easy.Problem, mcmc.RandomWalk{Size: 1e-4}), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 5000}, "effective draw"},
		"too few iterations":    {easy.Problem, mcmc.Options{Iterations: 60}, "run longer"},
		"too small a budget":    {farApart, mcmc.Options{MaxEvaluations: 3000}, "raise Options.MaxEvaluations"},
		"too few populations":   {easy.Problem, mcmc.Options{Scheme: mcmc.SequentialMonteCarlo{}, Iterations: 3}, "only 3 populations"},
		"particles that collapse": {on(farApart, local),
			mcmc.Options{Scheme: mcmc.AnnealedImportance{Ladder: []float64{1, 0.5, 0}, Particles: 20}, Iterations: 100}, "raise Particles"},
	} {
		verdict := mustSample(t, c.problem, c.options).Verdict()
		said := false
		for words := range strings.SplitSeq(c.says, "|") {
			said = said || strings.Contains(verdict.String(), words)
		}
		if verdict.Healthy || !said {
			t.Errorf("%s: the verdict is %q, want %q", name, verdict, c.says)
		}
	}
}
