package mcmc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"modehop/mcmc/diag"
)

// A Verdict says in plain words whether to trust a run. No diagnostic can see a
// mode that the run never came near.
type Verdict struct {
	// Healthy is true if every diagnostic passes, the draws reach every mode that
	// the search found, and they move among the modes often enough to weigh them.
	Healthy bool
	// Headline is the verdict in one line. If it is healthy, it says how well the run looked for modes.
	Headline string
	// Advice says what is wrong and what to change, the gravest first. A healthy
	// run has some only if there is something to know about its model, or something that it could not check.
	Advice []string
}

func (v Verdict) String() string {
	return strings.Join(append([]string{v.Headline}, v.Advice...), "\n- ")
}

// trustworthy is the least that a healthy run reaches, whatever it was asked
// for. The ESS and R-hat are those advised by Vehtari et al. (2021).
var trustworthy = goal{ess: 400, roundTrips: fewRoundTrips, rHat: 1.01}

// Verdict judges the run.
func (r *Run) Verdict() Verdict { return r.withModelWarnings(r.samplingVerdict()) }

// samplingVerdict takes the model on trust.
func (r *Run) samplingVerdict() Verdict {
	advice := slices.Concat(r.travelShortfalls(trustworthy), r.shortfalls(trustworthy))
	var doubts []string
	if s := r.detail.Search; s != nil {
		doubts = s.Doubts
	}
	// More draws would not answer a scheme's concern, nor finish a search that the budget ended. Each has its own remedy.
	hasRemedy := r.Stop == Enough && len(advice) == len(r.detail.Concerns) || r.Stop == OutOfBudget && len(doubts) > 0
	if len(advice) > 0 && !hasRemedy {
		advice = append(advice, r.howToGoOn()...)
	}
	advice = slices.Concat(doubts, advice)
	if r.Stop == Failed {
		advice = slices.Insert(advice, 0, "The run ended in an error: mend its cause, and run again.")
	}
	verdict := r.judge(advice)
	if r.Stop == OutOfBudget || r.Stop == OutOfTime || r.Stop == Interrupted {
		verdict.Headline += fmt.Sprintf(" The run was cut short because %s.", r.Stop)
	}
	return verdict
}

func (r *Run) judge(advice []string) Verdict {
	switch {
	case len(advice) > 0:
		return Verdict{Headline: "Do not trust this run yet.", Advice: advice}
	case len(r.Levels) < 2 && !r.detail.Anchored:
		return Verdict{Headline: "Unproven: the chain mixes where it is, but may be stuck in one mode.",
			Advice: []string{"An untempered chain cannot show what it never visits: leave Options.Scheme unset, and compare."}}
	case !r.detail.Anchored:
		return Verdict{Headline: "Unproven: the diagnostics pass, but nothing shows that the hottest level is hot enough.",
			Advice: []string{"Check that the hottest level moves between modes, or leave Options.Scheme unset to temper all the way to the prior."}}
	}
	return Verdict{Healthy: true, Headline: "Healthy: the draws mix among the modes found, and pass every check. " + r.detail.Search.finding(),
		Advice: slices.Clone(r.detail.Unchecked)}
}

func (r *Run) howToGoOn() []string {
	switch r.Stop {
	case OutOfBudget:
		return []string{"The budget ran out: raise Options.MaxEvaluations, and pass this run as Options.Resume to keep its work."}
	case OutOfTime, Interrupted:
		return []string{"The run was cut short: pass it as Options.Resume to go on."}
	case Completed:
		return []string{"To run longer, raise Options.Iterations, or leave it 0 to run until the draws are enough."}
	case Enough:
		return []string{"The run was asked for too little: raise Options.MinESS and MinRoundTrips, or leave them 0."}
	}
	return nil
}

func (r *Run) travelShortfalls(g goal) []string {
	if r.Len() == 0 {
		return append([]string{"There are no draws: the run stopped during tuning or burn-in, or never reached the target."}, r.searchProgress()...)
	}
	advice := slices.Clone(r.detail.Concerns)
	if !r.detail.Travels {
		return advice
	}
	// In the optimal ladders of Atchadé et al. (2011) the rate is ten times this.
	const bottleneck = 0.02
	if r.RoundTrips < g.roundTrips {
		for i, level := range r.Levels[:len(r.Levels)-1] {
			if level.Swaps.Value() < bottleneck {
				advice = append(advice, fmt.Sprintf("Only %.1f%% of moves between β=%.3g and β=%.3g succeed: add levels between them.",
					100*level.Swaps.Value(), level.Beta, r.Levels[i+1].Beta))
				break
			}
		}
		advice = append(advice, fmt.Sprintf("There were %d round trips of the ladder, and the modes' weights need at least %d: run longer.",
			r.RoundTrips, g.roundTrips))
	}
	return advice
}

// shortfalls judges the draws of each variable and of the energy, which shows
// trouble in parts of the state that are not recorded.
func (r *Run) shortfalls(g goal) []string {
	if r.Len() == 0 {
		return nil
	}
	var advice []string
	var fewest, furthest Variable
	fewest.BulkESS, furthest.RHat = float64(g.ess), g.rHat
	moved := false
	for _, v := range append(r.Summary(), r.summarise("the energy", r.cold().Energy)) {
		moved = moved || !errors.Is(v.Err, diag.ErrConstant)
		switch {
		case errors.Is(v.Err, diag.ErrTooShort):
			return []string{fmt.Sprintf("%d draws are too few to judge: run longer.", r.Len())}
		case errors.Is(v.Err, diag.ErrStuck):
			advice = append(advice, fmt.Sprintf("The draws of %s are stuck at one value for long: use smaller steps, or another kernel.", v.Name))
		case errors.Is(v.Err, diag.ErrNotFinite):
			advice = append(advice, fmt.Sprintf("Some draws of %s are not finite: check the model's Record and its prior.", v.Name))
		}
		if v.TailESS < v.BulkESS {
			v.BulkESS = v.TailESS
		}
		if v.BulkESS < fewest.BulkESS {
			fewest = v
		}
		if v.RHat > furthest.RHat {
			furthest = v
		}
	}
	// Draws may all be equal because the data settle a whole number, if other states were tried and refused.
	if !moved && !(r.detail.Anchored && r.Acceptance.Accepted > 0 && (r.detail.Travels || r.detail.Chains > 0)) {
		return []string{"The chain never moved: use smaller steps, or another kernel."}
	}
	if furthest.Name != "" {
		remedy := "run longer, or discard more burn-in"
		if r.detail.Blocks != nil { // tours and populations have no burn-in
			remedy = "run longer"
		}
		advice = append(advice, fmt.Sprintf("The two halves of the run disagree about %s (R-hat %.3f, above %g): %s.",
			furthest.Name, furthest.RHat, g.rHat, remedy))
	}
	if fewest.Name != "" {
		advice = append(advice, fmt.Sprintf("The run has only %s of %s, and %d are needed: run longer, or improve the kernel.",
			counted(int(fewest.BulkESS), "effective draw"), fewest.Name, g.ess))
	}
	return advice
}
