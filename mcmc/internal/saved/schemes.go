package saved

import "modehop/mcmc/evidence"

// Sums is a record.Sums.
type Sums struct {
	Rows, Width, Doubled int
	Batches              []float64
}

// A RateSeries is a record.RateSeries.
type RateSeries struct {
	Total Rate
	Sums  Sums
}

// Plain is the state of a single chain.
type Plain struct{ Acceptance RateSeries }

// Transitions is the state of tempered transitions.
type Transitions struct {
	Acceptance RateSeries
	Moves      []Rate
	Paths      []Transition
}

// Parallel is the state of parallel tempering. If Pilot or Chains is set, the
// run does without a ladder, and that is all its state.
type Parallel struct {
	Ladder      []float64
	LevelOf, At []int
	Odd         bool
	Tries       int
	Tally       LadderTally
	Tuning      *Tuning
	Pilot       *Pilot
	Chains      *Chains
}

// A LadderTally holds the records of parallel tempering. An evidence.Accumulator
// encodes itself.
type LadderTally struct {
	Moves, Swaps          []Rate
	SwapSeries            struct{ Sums Sums }
	Energies              *evidence.Accumulator
	Heading               []int8
	RoundTrips, Descended int
	Paths                 []int32
}

// Tuning is the state of parallel tempering's adaptation.
type Tuning struct {
	Pilot                            *Pilot
	Round                            *Round
	Budget                           int64
	Length, Rounds, Scans, Retunings int
	Leads                            [][]float64 // each candidate's log weight, then its Point
	Direct                           Sums        // of the bridge to the coldest proposal
}

// A Pilot is the state of the first cooling from the prior.
type Pilot struct {
	Particles int
	Coldest   float64
	Budget    int64
	Ladder    []float64
	Support   Rate
	Trials    MoveRecords
	Purpose   uint8 // a ladder, the proposals for a given one, or the modes
	Checked   bool
}

// A Round is an adapt.Round.
type Round struct {
	Scans, Stride int
	Rejections    []float64
	Points        [][]float64 // by level, Point after Point
	Trials        []MoveRecords
	Former        []LevelProposal // Previous
}

// Annealing is the state of sequential Monte Carlo or annealed importance sampling.
type Annealing struct {
	Pilot             *Pilot
	Ladder, LogZ      []float64
	Blocks            []int
	Typical           float64
	Seen, Refinements int
	Support           Rate
	Moves             []Rate
}

// Simulated is the state of simulated tempering.
type Simulated struct {
	Tuning  *Prerun
	Journey Journey
	Record  ChainRecord
}

// Perfect is the state of perfect tempering.
type Perfect struct {
	Tuning  *Prerun
	Record  ChainRecord
	Lengths []int
}

// A Prerun is the state of the search for simulated tempering's ladder and weights.
type Prerun struct {
	Walk     LevelChain
	Level    int
	Done     bool
	Replicas *ReplicaPrerun
	Visits   *VisitPrerun
}

// A LevelChain holds the settings of simulated tempering, once tuned.
type LevelChain struct {
	Ladder, LogWeights []float64
	Gibbs              bool
	LocalSteps         int
	Exact              bool
}

// A ReplicaPrerun is the state of the prerun by parallel tempering.
type ReplicaPrerun struct {
	Round, Step int
	Weighing    bool
	Counted     int
	Swaps       []float64
	Energies    *evidence.Accumulator
}

// A VisitPrerun is the state of the prerun by visits.
type VisitPrerun struct {
	Round, Step, Level int
	Tally              Tally
	Journey            Journey
	Crossed            []bool
}

// A Journey is a record.Trips of one replica.
type Journey struct {
	Heading    int8
	RoundTrips int
}

// A ChainRecord holds the records of simulated or perfect tempering.
type ChainRecord struct {
	Batches Batches
	Order   []int32
}

// Batches is a record.Batches.
type Batches struct {
	Tallies           []Tally
	Doublings, Filled int
}

// A Tally is a record.Tally.
type Tally struct {
	Changes Rate
	Levels  []LevelSums
}

// LevelSums is a record.LevelSums.
type LevelSums struct {
	Visits         int
	Moves, Swaps   Rate
	Energy         struct{ Count, Mean, Squares float64 }
	Colder, Hotter struct{ Shift, Sum, Squares float64 }
}
