package mcmc

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

func (s *chainSampler) finish(run *Run) {
	const enoughOverlap = 100 // draws, for the bridge's error to hold
	run.Scheme, run.Levels = "parallel chains from the modes", newLevels([]float64{1})
	if run.Len() == 0 {
		run.detail.NoEvidence = "it has no draws"
		return
	}
	if drift := drifting(run); drift != "" {
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf("The chains drift together in %s, so they have not forgotten their start: run longer.", drift))
	}
	run.detail.Chains, run.detail.Anchored = parallelChains, true
	run.detail.Traces = []trace{regrouped(run.cold(), parallelChains, false)}
	run.Acceptance, run.Levels[0].Moves = s.Jumps, s.Moves
	run.describeColdLevel()
	s.describeResidual(run)
	if !(s.bridge().Overlap() > enoughOverlap) {
		run.detail.NoEvidence = "the fits to the modes overlap the posterior too little: run longer, or set Options.Scheme to ParallelTempering{}"
		run.detail.WantsMore = s.e.evaluations() < 4*s.Tuned || s.bridge().Overlap() > enoughOverlap/10
		return
	}
	logZ := s.logMass()
	logZ.StdErr = math.Hypot(logZ.StdErr, s.Missing)
	normaliser, known := s.e.logPriorMass()
	if !known {
		run.detail.NoEvidence = "the integral of the model's LogPrior could not be found: set Options.Scheme to ParallelTempering{}"
		return
	}
	logZ = Estimate{Value: logZ.Value - normaliser.Value, StdErr: math.Hypot(logZ.StdErr, normaliser.StdErr)}
	run.setEvidence(logZ)
	run.detail.Evidence.Direct = logZ
}

// describeResidual tells the verdict what the draws were found to lack, or that this was not checked.
func (s *chainSampler) describeResidual(run *Run) {
	const remedy = "Options{Scheme: ParallelTempering{}}, without Frugal."
	switch {
	case s.Lacking:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf("The draws lack about %.0f%% of the mass, in places that the chains reach only slowly, "+
			"such as the ends of a thin ridge: raise MaxEvaluations, or use %s", 100*s.Missing/(1+s.Missing), remedy))
	case s.Checked == 0 && s.mayHaveRidges():
		run.detail.Unchecked = []string{"The run had no ladder, and some of its modes are not close to normal. If one is a long, thin ridge, " +
			"the draws may fall short of its ends, with errors that are too small: compare with " + remedy}
	}
}

// drifting names a variable whose early and late draws differ in all the chains
// alike, if there is one. The draws must still be in the order in which they were made.
func drifting(run *Run) string {
	const limit = 4.8 // Student's t on 63 degrees of freedom passes it once in 100,000
	half := run.Len() / parallelChains / 2
	drifts := func(series []float64) bool {
		var changes [parallelChains]float64
		for n := range half * parallelChains {
			changes[n%parallelChains] += series[n+half*parallelChains] - series[n]
		}
		mean, sd := stat.MeanStdDev(changes[:], nil)
		return math.Abs(mean) > limit*sd/math.Sqrt(parallelChains)
	}
	for i, name := range run.detail.Names[:len(run.detail.Names)-run.detail.Auxiliary] {
		if drifts(run.cold().Values[i]) {
			return name
		}
	}
	if drifts(run.cold().Energy) {
		return "the energy"
	}
	return ""
}

// regrouped puts draws that chains made in turn into the order of one chain after
// another, or back. In that order, diagnostics made for one chain see each chain's autocorrelation.
func regrouped(t trace, chains int, back bool) trace {
	regroup := func(series []float64) []float64 {
		out, to := make([]float64, len(series)), 0
		for chain := range chains {
			for from := chain; from < len(series); from, to = from+chains, to+1 {
				if back {
					out[from] = series[to]
				} else {
					out[to] = series[from]
				}
			}
		}
		return out
	}
	return trace{convert(t.Values, regroup), regroup(t.Energy)}
}
