package saved

// A Point is a state's free coordinates, then its log prior and its energy.
type Point = []float64

// MoveRecords holds how often each move was tried and then its squared jump, in
// the order of adapt.Moves.
type MoveRecords [38]float64

// Proposals is an adapt.Proposals, with what the chains are to record.
type Proposals struct {
	Levels    []LevelProposal
	Reference []Mode
	// The chains record their moves, the bridge's terms, and outliers.
	Tuning, Bridging, Watching bool
	LeastSurprise              float64 // the least log weight of an outlier
}

// A LevelProposal is an adapt.Level.
type LevelProposal struct {
	Beta            float64
	Shape           Mixture
	Sample          []Point
	Charted         [][]float64 // Transformed
	LogNorm, Misfit float64
	Notable         float64 // LowEnergy
	Spreads         []float64
	Chances         []float64 // Cumulative
	Moves           int       // MovesPerStep
	Reach           float64   // Efficiency
	JumpChance      float64
	JumpLogWeights  []float64
}

// A Mixture is a proposal.Mixture.
type Mixture struct {
	Atlas   Transport
	Parts   []Component
	LogPeak float64
}

// A Transport is a proposal.Transport.
type Transport struct {
	Charts []MarginalMap
	Bends  []ConditionalMap
}

// A MarginalMap is a proposal.MarginalMap.
type MarginalMap struct {
	Kind          uint8 // identity, exponential, logistic, hyperbolic sine or circular
	Origin, Scale float64
}

// A ConditionalMap is a proposal.ConditionalMap.
type ConditionalMap struct {
	Child, Parent int
	Origin, Scale float64
	Curve         [4]float64
	Fan           float64 // LogSpreadSlope
}

// A Component is a proposal.Component.
type Component struct {
	Normal       Normal
	Weight, Peak float64
}

// A Normal is a proposal.Normal.
type Normal struct {
	Mean                  []float64
	Marginal, Conditional []float64
	Root, Inverse         []float64
	LogVolume             float64
}
