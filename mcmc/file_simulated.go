package mcmc

import (
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/saved"
)

func (s *simulatedSampler) save() any { return saveSimulated(s.simulatedState) }

func (s *simulatedSampler) load(data []byte) {
	s.simulatedState = loadSimulated(decodeAs[saved.Simulated](data))
}

func (s *perfectSampler) save() any { return savePerfect(s.perfectState) }

func (s *perfectSampler) load(data []byte) {
	s.perfectState = loadPerfect(decodeAs[saved.Perfect](data))
}

func saveSimulated(v simulatedState) saved.Simulated {
	return saved.Simulated{
		Tuning: savePrerun(v.Tuning), Journey: saveTrips(v.Trips), Record: saveChainRecords(v.Record),
	}
}

func loadSimulated(s saved.Simulated) simulatedState {
	return simulatedState{
		Tuning: loadPrerun(s.Tuning), Trips: loadTrips(s.Journey), Record: loadChainRecords(s.Record),
	}
}

func savePerfect(v perfectState) saved.Perfect {
	return saved.Perfect{
		Tuning: savePrerun(v.Tuning), Record: saveChainRecords(v.Record), Lengths: v.Lengths,
	}
}

func loadPerfect(s saved.Perfect) perfectState {
	return perfectState{
		Tuning: loadPrerun(s.Tuning), Record: loadChainRecords(s.Record), Lengths: s.Lengths,
	}
}

func savePrerun(v *prerunState) *saved.Prerun {
	if v == nil {
		return nil
	}
	return &saved.Prerun{
		Walk: saved.LevelChain(v.Chain), Level: v.Level, Done: v.Done, Replicas: saveReplicaPrerun(v.Replicas),
		Visits: saveVisitPrerun(v.Visits),
	}
}

func loadPrerun(s *saved.Prerun) *prerunState {
	if s == nil {
		return nil
	}
	return &prerunState{
		Chain: levelChain(s.Walk), Level: s.Level, Done: s.Done, Replicas: loadReplicaPrerun(s.Replicas),
		Visits: loadVisitPrerun(s.Visits),
	}
}

func saveReplicaPrerun(v *replicaPrerun) *saved.ReplicaPrerun {
	if v == nil {
		return nil
	}
	return &saved.ReplicaPrerun{
		Round: v.Round, Step: v.Step, Weighing: v.Weighing, Counted: v.Counted, Swaps: v.Swaps, Energies: v.Energies,
	}
}

func loadReplicaPrerun(s *saved.ReplicaPrerun) *replicaPrerun {
	if s == nil {
		return nil
	}
	return &replicaPrerun{
		Round: s.Round, Step: s.Step, Weighing: s.Weighing, Counted: s.Counted, Swaps: s.Swaps, Energies: s.Energies,
	}
}

func saveVisitPrerun(v *visitPrerun) *saved.VisitPrerun {
	if v == nil {
		return nil
	}
	return &saved.VisitPrerun{
		Round: v.Round, Step: v.Step, Level: v.Level, Tally: saveTally(v.Tally), Journey: saveTrips(v.Trips),
		Crossed: v.Crossed,
	}
}

func loadVisitPrerun(s *saved.VisitPrerun) *visitPrerun {
	if s == nil {
		return nil
	}
	return &visitPrerun{
		Round: s.Round, Step: s.Step, Level: s.Level, Tally: loadTally(s.Tally), Trips: loadTrips(s.Journey),
		Crossed: s.Crossed,
	}
}

func saveTrips(t record.Trips) saved.Journey {
	if t.Headings == nil { // before the first iteration
		return saved.Journey{}
	}
	return saved.Journey{Heading: int8(t.Headings[0]), RoundTrips: t.RoundTrips}
}

func loadTrips(j saved.Journey) record.Trips {
	return record.Trips{Headings: []record.Heading{record.Heading(j.Heading)}, RoundTrips: j.RoundTrips}
}

func saveChainRecords(v chainRecords) saved.ChainRecord {
	return saved.ChainRecord{
		Batches: saveBatches(v.Batches), Order: v.Order,
	}
}

func loadChainRecords(s saved.ChainRecord) chainRecords {
	return chainRecords{
		Batches: loadBatches(s.Batches), Order: s.Order,
	}
}

func saveBatches(v record.Batches) saved.Batches {
	return saved.Batches{
		Tallies: convert(v.Tallies, saveTally), Doublings: v.Doublings, Filled: v.Filled,
	}
}

func loadBatches(s saved.Batches) record.Batches {
	return record.Batches{
		Tallies: convert(s.Tallies, loadTally), Doublings: s.Doublings, Filled: s.Filled,
	}
}

func saveTally(v record.Tally) saved.Tally {
	return saved.Tally{
		Changes: saved.Rate(v.Changes), Levels: convert(v.Levels, saveLevelSums),
	}
}

func loadTally(s saved.Tally) record.Tally {
	return record.Tally{
		Changes: record.Rate(s.Changes), Levels: convert(s.Levels, loadLevelSums),
	}
}

func saveLevelSums(v record.LevelSums) saved.LevelSums {
	return saved.LevelSums{
		Visits: v.Visits, Moves: saved.Rate(v.Moves), Swaps: saved.Rate(v.Swaps), Energy: v.Energy, Colder: v.Colder,
		Hotter: v.Hotter,
	}
}

func loadLevelSums(s saved.LevelSums) record.LevelSums {
	return record.LevelSums{
		Visits: s.Visits, Moves: record.Rate(s.Moves), Swaps: record.Rate(s.Swaps), Energy: s.Energy, Colder: s.Colder,
		Hotter: s.Hotter,
	}
}
