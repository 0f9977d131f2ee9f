package mcmc

import (
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/saved"
	"modehop/mcmc/internal/search"
)

func (p *parallelSampler) save() any {
	r := &p.records
	return saved.Parallel{
		Ladder: p.ladder, LevelOf: p.levelOf, At: p.at, Odd: p.odd, Tries: p.tries, Tuning: saveTuning(p.tuning),
		Tally: saved.LadderTally{
			Moves: convertRates[saved.Rate](r.moves), Swaps: convertRates[saved.Rate](r.swaps.Rates),
			SwapSeries: struct{ Sums saved.Sums }{saveSums(r.swaps.Sums)}, Energies: r.energies, Paths: r.paths,
			Heading:    convert(r.trips.Headings, func(h record.Heading) int8 { return int8(h) }),
			RoundTrips: r.trips.RoundTrips, Descended: r.trips.Descended,
		},
	}
}

func (p *parallelSampler) load(data []byte) {
	s := decodeAs[saved.Parallel](data)
	p.exchange = exchange{ladder: s.Ladder, levelOf: s.LevelOf, at: s.At, odd: s.Odd}
	p.tries, p.tuning = s.Tries, loadTuning(s.Tuning, p.e.fittedDimension())
	t := s.Tally
	p.records = ladderRecords{
		moves: convertRates[Rate](t.Moves), energies: t.Energies, paths: t.Paths,
		swaps: record.Swaps{Rates: convertRates[record.Rate](t.Swaps), Sums: loadSums(t.SwapSeries.Sums)},
		trips: record.Trips{
			Headings:   convert(t.Heading, func(h int8) record.Heading { return record.Heading(h) }),
			RoundTrips: t.RoundTrips, Descended: t.Descended,
		},
	}
}

func saveTuning(t *tuning) *saved.Tuning {
	if t == nil {
		return nil
	}
	s := &saved.Tuning{
		Pilot: savePilot(t.pilot), Direct: saveSums(t.direct.Sums), Budget: t.schedule.Budget, Length: t.schedule.Length,
		Rounds: t.schedule.Rounds, Scans: t.schedule.Scans, Retunings: t.schedule.Retunings,
		Leads: convert(t.outliers, func(c search.Outlier) []float64 { return append([]float64{c.LogWeight}, savePoint(c.Point)...) }),
	}
	if r := t.round; r != nil {
		s.Round = &saved.Round{
			Scans: r.Scans, Stride: r.Stride, Rejections: r.Rejections,
			Points: convert(r.Points, func(points []proposal.Point) []float64 { return slices.Concat(convert(points, savePoint)...) }),
			Trials: convert(r.Moves, saveMoveRecords), Former: convert(r.Previous, saveLevelProposal),
		}
	}
	return s
}

// loadTuning needs the dimension d of the round's points.
func loadTuning(s *saved.Tuning, d int) *tuning {
	if s == nil {
		return nil
	}
	t := &tuning{
		pilot: loadPilot(s.Pilot), direct: record.Bridge{Sums: loadSums(s.Direct)},
		schedule: adapt.Schedule{Budget: s.Budget, Length: s.Length, Rounds: s.Rounds, Scans: s.Scans, Retunings: s.Retunings},
		outliers: convert(s.Leads, func(c []float64) search.Outlier { return search.Outlier{LogWeight: c[0], Point: loadPoint(c[1:])} }),
	}
	if r := s.Round; r != nil {
		t.round = &adapt.Round{
			Scans: r.Scans, Stride: r.Stride, Rejections: r.Rejections,
			Points: convert(r.Points, func(all []float64) []proposal.Point {
				return convert(slices.Collect(slices.Chunk(all, d+2)), loadPoint)
			}),
			Moves: convert(r.Trials, loadMoveRecords), Previous: convert(r.Former, loadLevelProposal),
		}
	}
	return t
}

func savePilot(v *pilot) *saved.Pilot {
	if v == nil {
		return nil
	}
	return &saved.Pilot{
		Particles: v.Particles, Coldest: v.Coldest, Budget: v.Budget, Ladder: v.Ladder, Support: saved.Rate(v.Support),
		Trials: saveMoveRecords(v.Moves), Purpose: uint8(v.Purpose), Checked: v.Checked,
	}
}

func loadPilot(s *saved.Pilot) *pilot {
	if s == nil {
		return nil
	}
	return &pilot{
		Particles: s.Particles, Coldest: s.Coldest, Budget: s.Budget, Ladder: s.Ladder, Support: Rate(s.Support),
		Moves: loadMoveRecords(s.Trials), Purpose: purpose(s.Purpose), Checked: s.Checked,
	}
}
