package mcmc

import (
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/saved"
	"modehop/mcmc/internal/search"
)

func (a *automaticSampler) save() any {
	switch s := a.sampler.(type) {
	case nil:
		return saved.Parallel{Pilot: savePilot(a.pilot)}
	case *chainSampler:
		return saved.Parallel{Chains: new(s.save().(saved.Chains))}
	}
	return a.sampler.save()
}

func (a *automaticSampler) load(data []byte) {
	switch s := decodeAs[saved.Parallel](data); {
	case s.Pilot != nil:
		a.sampler, a.pilot = nil, loadPilot(s.Pilot)
	case s.Chains != nil:
		a.sampler = &chainSampler{e: a.e}
		a.sampler.load(data)
	default:
		a.sampler.load(data)
	}
}

func (s *chainSampler) save() any {
	return saved.Chains{
		LogWeights: s.LogWeights, WarmUp: s.WarmUp, Jumped: s.Jumped, Began: s.Began, Tuned: s.Tuned, Retunings: s.Retunings,
		Jumps: saved.Rate(s.Jumps), Moves: saved.Rate(s.Moves), Direct: s.Direct, Checked: s.Checked, Missing: s.Missing, Lacking: s.Lacking,
	}
}

func (s *chainSampler) load(data []byte) {
	c := decodeAs[saved.Parallel](data).Chains
	s.chainState = chainState{
		LogWeights: c.LogWeights, WarmUp: c.WarmUp, Jumped: c.Jumped, Began: c.Began, Tuned: c.Tuned, Retunings: c.Retunings,
		Jumps: Rate(c.Jumps), Moves: Rate(c.Moves), Direct: c.Direct, Checked: c.Checked, Missing: c.Missing, Lacking: c.Lacking,
	}
}

func (e *engine) saveSearch() *saved.Search {
	if e.search == nil {
		return nil
	}
	state, err := saved.Encode(e.search)
	check(err)
	return &saved.Search{
		Revision: search.Revision, State: state, Searching: e.searching,
		Audited: convert(e.auditDraws.Points, savePoint), Thinned: e.auditDraws.Thinned,
	}
}

func (e *engine) loadSearch(s *saved.Search) {
	e.search, e.searching, e.auditDraws = nil, false, auditSample{}
	if s != nil && s.Revision == search.Revision {
		e.search, e.searching = new(decodeAs[search.Search](s.State)), s.Searching
		e.auditDraws = auditSample{convert(s.Audited, loadPoint), s.Thinned}
	}
}

func saveMode(v proposal.Mode) saved.Mode {
	return saved.Mode{
		Mixture: saveMixture(v.Mixture), LogMass: v.LogMass, Energy: v.Energy, Misfit: v.Misfit,
		LogWeights: v.LogWeights, Sample: convert(v.Sample, savePoint), Explored: v.Explored, Even: v.Even,
	}
}

func loadMode(s saved.Mode) proposal.Mode {
	return proposal.Mode{
		Mixture: loadMixture(s.Mixture), LogMass: s.LogMass, Energy: s.Energy, Misfit: s.Misfit,
		LogWeights: s.LogWeights, Sample: convert(s.Sample, loadPoint), Explored: s.Explored, Even: s.Even,
	}
}

func saveSearchSummary(v *searchSummary) *saved.SearchSummary {
	if v == nil {
		return nil
	}
	return &saved.SearchSummary{
		Climbs: v.Climbs, UnseenBasin: v.UnseenBasin, Count: v.Count, Many: v.Many, Best: v.Best, BestEnergy: v.BestEnergy, Doubts: v.Doubts,
		Modes: convert(v.Modes, func(m foundMode) saved.FoundMode { return saved.FoundMode(m) }),
	}
}

func loadSearchSummary(s *saved.SearchSummary) *searchSummary {
	if s == nil {
		return nil
	}
	return &searchSummary{
		Climbs: s.Climbs, UnseenBasin: s.UnseenBasin, Count: s.Count, Many: s.Many, Best: s.Best, BestEnergy: s.BestEnergy, Doubts: s.Doubts,
		Modes: convert(s.Modes, func(m saved.FoundMode) foundMode { return foundMode(m) }),
	}
}
