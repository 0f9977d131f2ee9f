package mcmc

import (
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/saved"
)

func (s *plainSampler) save() any { return saved.Plain{Acceptance: saveRateSeries(s.acceptance)} }

func (s *plainSampler) load(data []byte) {
	s.acceptance = loadRateSeries(decodeAs[saved.Plain](data).Acceptance)
}

func (s *transitionSampler) save() any {
	return saved.Transitions{Acceptance: saveRateSeries(s.acceptance), Moves: convertRates[saved.Rate](s.moves), Paths: convert(s.paths, saveTransition)}
}

func (s *transitionSampler) load(data []byte) {
	t := decodeAs[saved.Transitions](data)
	s.acceptance, s.moves, s.paths = loadRateSeries(t.Acceptance), convertRates[Rate](t.Moves), convert(t.Paths, loadTransition)
}

func (a *annealer) save() any { return saveAnnealing(a.state) }

func (a *annealer) load(data []byte) { a.state = loadAnnealing(decodeAs[saved.Annealing](data)) }

func saveAnnealing(v annealingState) saved.Annealing {
	return saved.Annealing{
		Pilot: savePilot(v.Pilot), Ladder: v.Ladder, LogZ: v.LogZ, Blocks: v.Blocks, Typical: v.Typical, Seen: v.Seen,
		Refinements: v.Refinements, Support: saved.Rate(v.Support), Moves: convertRates[saved.Rate](v.Moves),
	}
}

func loadAnnealing(s saved.Annealing) annealingState {
	return annealingState{
		Pilot: loadPilot(s.Pilot), Ladder: s.Ladder, LogZ: s.LogZ, Blocks: s.Blocks, Typical: s.Typical, Seen: s.Seen,
		Refinements: s.Refinements, Support: Rate(s.Support), Moves: convertRates[Rate](s.Moves),
	}
}

func saveRateSeries(v record.RateSeries) saved.RateSeries {
	return saved.RateSeries{
		Total: saved.Rate(v.Total), Sums: saveSums(v.Sums),
	}
}

func loadRateSeries(s saved.RateSeries) record.RateSeries {
	return record.RateSeries{
		Total: record.Rate(s.Total), Sums: loadSums(s.Sums),
	}
}

func saveSums(v record.Sums) saved.Sums {
	return saved.Sums{
		Rows: v.Rows, Width: v.Width, Doubled: v.Doubled, Batches: v.Batches,
	}
}

func loadSums(s saved.Sums) record.Sums {
	return record.Sums{
		Rows: s.Rows, Width: s.Width, Doubled: s.Doubled, Batches: s.Batches,
	}
}
