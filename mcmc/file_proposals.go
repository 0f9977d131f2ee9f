package mcmc

import (
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/saved"
)

// save returns the gob of the proposals, or nil if nothing has been learned.
func (s *shared) save() []byte {
	if len(s.proposals.Levels) == 0 {
		return nil
	}
	data, err := saved.Encode(saved.Proposals{
		Levels:    convert(s.proposals.Levels, saveLevelProposal),
		Reference: convert(s.proposals.Reference, saveMode),
		Tuning:    s.recording.moves, Bridging: s.recording.bridge, Watching: s.recording.outliers, LeastSurprise: s.recording.threshold,
	})
	check(err)
	return data
}

func (s *shared) load(data []byte) {
	var p saved.Proposals
	if len(data) > 0 {
		p = decodeAs[saved.Proposals](data)
	}
	s.proposals = adapt.Proposals{
		Levels:    convert(p.Levels, loadLevelProposal),
		Reference: convert(p.Reference, loadMode),
	}
	s.recording = recording{moves: p.Tuning, bridge: p.Bridging, outliers: p.Watching, threshold: p.LeastSurprise}
}

func savePoint(p proposal.Point) saved.Point {
	return slices.Concat(p.X, []float64{p.LogPrior, p.Energy})
}

func loadPoint(s saved.Point) proposal.Point {
	d := len(s) - 2
	return proposal.Point{X: s[:d:d], LogPrior: s[d], Energy: s[d+1]}
}

func saveMoveRecords(m adapt.MoveRecords) (s saved.MoveRecords) {
	for i, r := range m {
		s[2*i], s[2*i+1] = r.Tried, r.SquaredJump
	}
	return s
}

func loadMoveRecords(s saved.MoveRecords) (m adapt.MoveRecords) {
	for i := range len(s) / 2 {
		m[i] = adapt.MoveRecord{Tried: s[2*i], SquaredJump: s[2*i+1]}
	}
	return m
}

func saveLevelProposal(v adapt.Level) saved.LevelProposal {
	return saved.LevelProposal{
		Beta: v.Beta, Shape: saveMixture(v.Mixture), Sample: convert(v.Sample, savePoint), Charted: v.Transformed,
		LogNorm: v.LogNorm, Misfit: v.Misfit, Notable: v.LowEnergy, Spreads: v.Spreads, Chances: v.Cumulative,
		Moves: v.MovesPerStep, Reach: v.Efficiency, JumpChance: v.Jump.Chance, JumpLogWeights: v.Jump.LogWeights,
	}
}

func loadLevelProposal(s saved.LevelProposal) adapt.Level {
	return adapt.Level{
		Beta: s.Beta, Mixture: loadMixture(s.Shape), Sample: convert(s.Sample, loadPoint), Transformed: s.Charted,
		LogNorm: s.LogNorm, Misfit: s.Misfit, LowEnergy: s.Notable, Spreads: s.Spreads, Cumulative: s.Chances,
		MovesPerStep: s.Moves, Efficiency: s.Reach, Jump: adapt.Jump{Chance: s.JumpChance, LogWeights: s.JumpLogWeights},
	}
}

func saveMixture(v proposal.Mixture) saved.Mixture {
	return saved.Mixture{
		Atlas: saveTransport(v.Transport), Parts: convert(v.Components, saveComponent), LogPeak: v.LogPeak,
	}
}

func loadMixture(s saved.Mixture) proposal.Mixture {
	return proposal.Mixture{
		Transport: loadTransport(s.Atlas), Components: convert(s.Parts, loadComponent), LogPeak: s.LogPeak,
	}
}

func saveTransport(v proposal.Transport) saved.Transport {
	return saved.Transport{
		Charts: convert(v.Marginals, saveMarginal), Bends: convert(v.Conditionals, saveConditional),
	}
}

func loadTransport(s saved.Transport) proposal.Transport {
	return proposal.Transport{
		Marginals: convert(s.Charts, loadMarginal), Conditionals: convert(s.Bends, loadConditional),
	}
}

func saveMarginal(v proposal.MarginalMap) saved.MarginalMap { return saved.MarginalMap(v) }
func loadMarginal(s saved.MarginalMap) proposal.MarginalMap { return proposal.MarginalMap(s) }

func saveConditional(v proposal.ConditionalMap) saved.ConditionalMap {
	return saved.ConditionalMap{
		Child: v.Child, Parent: v.Parent, Origin: v.Origin, Scale: v.Scale, Curve: v.Curve, Fan: v.LogSpreadSlope,
	}
}

func loadConditional(s saved.ConditionalMap) proposal.ConditionalMap {
	return proposal.ConditionalMap{
		Child: s.Child, Parent: s.Parent, Origin: s.Origin, Scale: s.Scale, Curve: s.Curve, LogSpreadSlope: s.Fan,
	}
}

func saveComponent(v proposal.Component) saved.Component {
	return saved.Component{
		Normal: saved.Normal(v.Normal), Weight: v.Weight, Peak: v.Peak,
	}
}

func loadComponent(s saved.Component) proposal.Component {
	return proposal.Component{
		Normal: proposal.Normal(s.Normal), Weight: s.Weight, Peak: s.Peak,
	}
}
