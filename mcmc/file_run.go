package mcmc

import (
	"modehop/mcmc/evidence"
	"modehop/mcmc/internal/saved"
)

func saveRun(r *Run) saved.File { return saved.File{Run: saveFields(*r), Detail: saveDetail(r.detail)} }

func loadRun(f saved.File) Run {
	r := loadFields(f.Run)
	r.detail = loadDetail(f.Detail)
	return r
}

func saveFields(v Run) saved.Run {
	return saved.Run{
		Scheme: v.Scheme, Seed: v.Seed, Stop: string(v.Stop), Iterations: v.Iterations, Evaluations: v.Evaluations,
		Acceptance: saved.Rate(v.Acceptance), Levels: convert(v.Levels, saveLevel), RoundTrips: v.RoundTrips, Paths: v.Paths,
		Transitions: convert(v.Transitions, saveTransition), LogWeights: v.LogWeights,
	}
}

func loadFields(s saved.Run) Run {
	return Run{
		Scheme: s.Scheme, Seed: s.Seed, Stop: Stop(s.Stop), Iterations: s.Iterations, Evaluations: s.Evaluations,
		Acceptance: Rate(s.Acceptance), Levels: convert(s.Levels, loadLevel), RoundTrips: s.RoundTrips, Paths: s.Paths,
		Transitions: convert(s.Transitions, loadTransition), LogWeights: s.LogWeights,
	}
}

func saveDetail(v detail) saved.Detail {
	return saved.Detail{
		Names: v.Names, Traces: convert(v.Traces, saveTrace), Viewed: v.Viewed, Blocks: v.Blocks, Auxiliary: v.Auxiliary,
		Order: v.Order, AcceptanceError: v.AcceptanceError, JumpError: v.JumpError, Evidence: saveEvidence(v.Evidence),
		NoEvidence: v.NoEvidence, Anchored: v.Anchored, Travels: v.Travels, Searches: v.Searches, Concerns: v.Concerns,
		Model: v.Model, Engine: v.Engine, NoResume: v.NoResume, Chains: v.Chains, Search: saveSearchSummary(v.Search),
		Unchecked: v.Unchecked,
	}
}

func loadDetail(s saved.Detail) detail {
	return detail{
		Names: s.Names, Traces: convert(s.Traces, loadTrace), Viewed: s.Viewed, Blocks: s.Blocks, Auxiliary: s.Auxiliary,
		Order: s.Order, AcceptanceError: s.AcceptanceError, JumpError: s.JumpError, Evidence: loadEvidence(s.Evidence),
		NoEvidence: s.NoEvidence, Anchored: s.Anchored, Travels: s.Travels, Searches: s.Searches, Concerns: s.Concerns,
		Model: s.Model, Engine: s.Engine, NoResume: s.NoResume, Chains: s.Chains, Search: loadSearchSummary(s.Search),
		Unchecked: s.Unchecked,
	}
}

func saveLevel(v Level) saved.Level {
	return saved.Level{
		Beta: v.Beta, Moves: saved.Rate(v.Moves), Swaps: saved.Rate(v.Swaps), Visits: v.Visits,
		EnergyVariance: v.EnergyVariance, Energy: saved.Estimate(v.Energy), LogRatio: saved.Estimate(v.LogRatio),
	}
}

func loadLevel(s saved.Level) Level {
	return Level{
		Beta: s.Beta, Moves: Rate(s.Moves), Swaps: Rate(s.Swaps), Visits: s.Visits, EnergyVariance: s.EnergyVariance,
		Energy: Estimate(s.Energy), LogRatio: Estimate(s.LogRatio),
	}
}

func saveEvidence(v Evidence) saved.Evidence {
	return saved.Evidence{
		Best: saved.Estimate(v.Best), Direct: saved.Estimate(v.Direct), Estimates: saveEstimates(v.Estimates),
	}
}

func loadEvidence(s saved.Evidence) Evidence {
	return Evidence{
		Best: Estimate(s.Best), Direct: Estimate(s.Direct), Estimates: loadEstimates(s.Estimates),
	}
}

func saveEstimates(v evidence.Estimates) saved.LadderEstimates {
	return saved.LadderEstimates{
		SteppingStone: saved.Estimate(v.SteppingStone), Bridge: saved.Estimate(v.Bridge),
		Thermodynamic: saved.Estimate(v.Thermodynamic), Discretisation: v.Discretisation,
	}
}

func loadEstimates(s saved.LadderEstimates) evidence.Estimates {
	return evidence.Estimates{
		SteppingStone: Estimate(s.SteppingStone), Bridge: Estimate(s.Bridge), Thermodynamic: Estimate(s.Thermodynamic),
		Discretisation: s.Discretisation,
	}
}

func saveTrace(v trace) saved.Trace { return saved.Trace(v) }
func loadTrace(s saved.Trace) trace { return trace(s) }

func saveTransition(v Transition) saved.Transition { return saved.Transition(v) }
func loadTransition(s saved.Transition) Transition { return Transition(s) }
