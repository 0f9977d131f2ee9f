package saved

// A Search is the state of the mode search.
type Search struct {
	// State is a gob of the search's own working type, which only the same
	// Revision of it can read. Nothing that a run needs to go on drawing is in it.
	Revision  int
	State     []byte
	Searching bool
	// Audited are the draws to check against the modes, thinned by 3 to the power Thinned.
	Audited []Point
	Thinned int
}

// A Mode is a proposal.Mode.
type Mode struct {
	Mixture                 Mixture
	LogMass, Energy, Misfit float64
	LogWeights              []float64
	Sample                  []Point
	Explored, Even          bool
}

// Chains is the state of parallel chains from the modes.
type Chains struct {
	LogWeights   []float64
	WarmUp       int
	Jumped       float64
	Began, Tuned int64
	Retunings    int
	Jumps, Moves Rate
	Direct       [128]float64 // two sums for each chain
	Checked      int
	Missing      float64
	Lacking      bool
}

// A SearchSummary is what a run keeps of its mode search.
type SearchSummary struct {
	Climbs      int
	UnseenBasin float64
	Modes       []FoundMode
	Count       int
	Many        bool
	Best        []float64
	BestEnergy  float64
	Doubts      []string
}

// A FoundMode is a peak, with its energy and its estimated share of the mass.
type FoundMode struct {
	Peak          []float64
	Energy, Share float64
}
