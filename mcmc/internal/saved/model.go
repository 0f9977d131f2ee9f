package saved

// A Model is what a run knows of its model, beyond the names. Format 1 has none.
type Model struct {
	// Circles has one for each of the first variables, if any is an angle.
	Circles []Circle
	// Derived lists the variables that are known to be fixed, or functions of others.
	Derived []int

	// Doubts are reasons to think the results wrong, and Notes are things to know
	// that leave them right. Each is a sentence or two, with its remedy.
	Doubts, Notes []string
	// Unrepeatable is the doubt that the likelihood has changed its answers.
	Unrepeatable string
	// Impossible is a finite energy that was taken to mean +Inf, or 0.
	Impossible float64

	// Recorded is false for a run in format 1.
	Recorded bool
	// Literal says that the run began in format 1, and so takes every finite
	// energy at its word.
	Literal bool
	// Reparametrised says that the states are on the priors' latent scales.
	Reparametrised bool
	Priors         Priors
	Witnesses      []Witness
}

// A Circle is the range [Low, High) of an angle. It is empty for other variables.
type Circle struct{ Low, High float64 }

// Priors is enough of a problem's priors to tell later which one has changed.
type Priors struct {
	// Points are the values at which the conditional priors were taken.
	Points [][]float64
	Params []Prior
}

// A Prior is one parameter's part of [Priors].
type Prior struct {
	// Held says how the state holds the parameter.
	Held string
	// Samples has one for each point if the prior is conditional, and otherwise one.
	Samples []PriorSample
}

// A PriorSample is a few values of a distribution's functions.
type PriorSample struct {
	Description string
	// Quantiles are at the first so many of PriorQuantiles, and LogProbs are at
	// them. A prior that needs its log scale has that scale's settings as LogProbs.
	Quantiles, LogProbs []float64
}

// PriorQuantiles begins with the median and the quartiles.
func PriorQuantiles() []float64 {
	return []float64{0.5, 0.25, 0.75, 1e-6, 1 - 1e-6, 1e-3, 0.02, 0.07, 0.15, 0.37, 0.63, 0.85, 0.93, 0.98, 0.999}
}

// A Witness is a state at which the model was evaluated, to compare on a resume.
type Witness struct {
	// Values give the state. If there are none, it is the model's Draw from Stream.
	Values []float64
	Stream uint64
	// LogPrior and Energy are NaN where the model failed.
	LogPrior, Energy float64
	// Variables are the first that the model records, for a few witnesses.
	Variables []float64
}
