package saved

// A File is a saved run or a checkpoint.
type File struct {
	Run    Run
	Detail Detail
}

// A Run holds the exported fields of mcmc.Run.
type Run struct {
	Scheme      string
	Seed        uint64
	Stop        string
	Iterations  int
	Evaluations int64
	Acceptance  Rate
	Levels      []Level
	RoundTrips  int
	Paths       [][]int
	Transitions []Transition
	LogWeights  []float64
}

// A Rate is an mcmc.Rate.
type Rate struct{ Proposed, Accepted int64 }

// An Estimate is an mcmc.Estimate.
type Estimate struct{ Value, StdErr float64 }

// A Level is an mcmc.Level.
type Level struct {
	Beta           float64
	Moves, Swaps   Rate
	Visits         int
	Energy         Estimate
	EnergyVariance float64
	LogRatio       Estimate
}

// A Transition is an mcmc.Transition.
type Transition struct {
	Up, Down []float64
	LogRatio float64
	Accepted bool
}

// Detail is the rest of a run. Its fields are described where mcmc uses them.
type Detail struct {
	Names                       []string
	Traces                      []Trace
	Viewed                      int
	Blocks                      []int
	Auxiliary                   int
	Order                       []int32
	AcceptanceError, JumpError  float64
	Evidence                    Evidence
	NoEvidence                  string
	Anchored, Travels, Searches bool
	Concerns, Unchecked         []string
	Model                       Model
	Engine                      Engine
	NoResume                    string
	Chains                      int
	Search                      *SearchSummary
}

// A Trace is one level's kept draws.
type Trace struct {
	Values [][]float64 // by variable
	Energy []float64
}

// Evidence is an mcmc.Evidence.
type Evidence struct {
	Best, Direct Estimate
	Estimates    LadderEstimates
}

// LadderEstimates is an evidence.Estimates.
type LadderEstimates struct {
	SteppingStone, Bridge, Thermodynamic Estimate
	Discretisation                       float64
}

// An Engine is what a run needs, beside its draws, to go on.
type Engine struct {
	// Settings are the options that must not change. "Scheme" is the name of the
	// scheme's type, and tells which type the field Scheme holds.
	Settings map[string]string
	Clock    Clock
	Source   []byte // the scheme's random stream
	Scheme   []byte // a gob of Plain, Transitions, Parallel, Simulated, Perfect or Annealing
	Shapes   []byte // a gob of Proposals, or empty
	Walkers  []byte // a gob of []Replica
	Search   *Search
	// Journal holds the answers of a slow model since this state, by a hash of the question.
	Journal map[[16]byte][]float64
}

// A Clock counts a run's iterations, random streams and retired evaluations.
type Clock struct {
	Steps     int
	NextCheck int
	Streams   uint64
	Retired   int64
}

// A Replica is one chain, with the user's own type of state.
type Replica[S any] struct {
	State            S
	Energy, LogPrior float64
	Counts           Counts
	Source           []byte // its random stream
}

// Counts are a replica's evaluations and moves.
type Counts struct {
	Evaluations int64
	Moves       Rate
}
