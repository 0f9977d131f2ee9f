package joint

// A survey is what a parameter's prior was seen to be, over many values of the
// parameters before it.
type survey struct {
	// low and high bound the support. They are ±MaxFloat64 where no bound is known.
	low, high float64
	period    float64
	// width is between the quartiles, at typical earlier values.
	width float64

	sometimesFixed, sometimesFree bool
	sometimesWhole, sometimesNot  bool
	notLogScale                   bool // it is not always of a family that has a dist.LogScale
	notNormal                     bool
	singular                      bool // it is a share whose density is infinite at an edge, which may move
	noDensity                     bool
	smoothTails                   bool // LogProb is always a density that agrees with Quantile
	gaps, atoms, rounds, leaks    bool // as in dist.Report
	typicalKind                   kind
	invalidAt                     string

	leastLogMass, mostLogMass float64
	unknownMass               bool
	mismatch                  float64
	narrowest, widest         float64
}

// Tolerances for a log normalising constant, and for a distribution function.
const massTolerance, mismatchTolerance = 1e-3, 3e-3

func (s *survey) ownKind() kind {
	switch {
	case !s.sometimesFree:
		return derived
	case s.sometimesNot:
		return real
	}
	return integer
}

// mixed reports whether the prior has atoms that a move on its own scale cannot find or leave.
func (s *survey) mixed() bool {
	return s.sometimesNot && (s.atoms || s.sometimesWhole || s.sometimesFixed)
}

func (s *survey) massVaries() bool {
	return s.mostLogMass-s.leastLogMass > massTolerance && s.mismatch < mismatchTolerance
}

func (s *survey) massKnown() bool {
	return !s.unknownMass && s.mostLogMass-s.leastLogMass <= massTolerance && s.mismatch < mismatchTolerance/10
}

func (s *survey) normalised() bool {
	return !s.unknownMass && max(-s.leastLogMass, s.mostLogMass) < massTolerance && s.mismatch < mismatchTolerance
}

func (c *parameter) needsLatent() bool {
	// No fitted proposal follows a funnel of so many decades.
	const wildRatio = 1e12
	return c.mixed() || c.sometimesFixed || c.gaps || c.rounds || c.singular || c.noDensity || c.massVaries() ||
		c.Conditional && c.leaks || c.widest > wildRatio*c.narrowest
}

func (c *parameter) latentKind() kind {
	switch {
	case c.sometimesFixed || c.atoms:
	case !c.notLogScale:
		return logScale
	case !c.notNormal && c.Conditional:
		return centred
	}
	return score
}
