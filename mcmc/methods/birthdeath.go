package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

// BirthDeath is the continuous-time process of Stephens (2000), as in Behrens
// (2008, section 8.7). Parts are born at a constant rate, and nothing is rejected.
// Instead each part dies at its own rate, which is high if the density gains by
// its death. A step runs the process for one unit of time.
//
// Every birth or death costs an evaluation for each part, to find the new rates.
// A run has no acceptance rate for this kernel.
type BirthDeath[S any] struct {
	// Parts returns the number of parts of x that may die. Required.
	Parts func(x S) int
	// Birth adds a random part to *x, or returns false if there is no room. Required.
	Birth func(r *rand.Rand, x *S) bool
	// Death removes part i, for 0 ≤ i < Parts(*x). It returns the log density with
	// which Birth would put it back: that of Birth's random numbers, the choice of
	// a place included, less the log of any Jacobian. Required.
	Death func(x *S, i int) (logBirthDensity float64)
	// Rate is the mean number of births in a step. Default: 1.
	Rate float64
}

// Step implements [mcmc.Kernel].
func (k BirthDeath[S]) Step(c *mcmc.Chain[S]) {
	if err := k.check(); err != nil {
		c.Fail(err)
	}
	// Time is measured in mean waits for a birth. The last rate is the births'.
	logRates := k.logRates(c, nil)
	for left := cmp.Or(k.Rate, 1); ; {
		logTotal := floats.LogSumExp(logRates)
		if left -= c.Rand.ExpFloat64() * math.Exp(-logTotal); left <= 0 {
			return
		}
		if event := pick(c.Rand, logRates, logTotal); event < len(logRates)-1 {
			k.Death(&c.State, event)
			c.Refresh()
		} else if !k.birth(c) {
			continue
		}
		logRates = k.logRates(c, logRates[:0])
	}
}

// birth reports whether the state changed. A newborn of zero density would die at once.
func (k BirthDeath[S]) birth(c *mcmc.Chain[S]) bool {
	before := save(c)
	if k.Birth(c.Rand, &c.State) {
		if c.Refresh(); !math.IsInf(current(c).logDensity(c.Beta), -1) {
			return true
		}
	}
	restore(c, before)
	return false
}

// logRates appends the log rate of each death, which balances the flow of the
// births that would undo it, and then that of births.
func (k BirthDeath[S]) logRates(c *mcmc.Chain[S], rates []float64) []float64 {
	here := current(c).logDensity(c.Beta)
	for i := range k.Parts(c.State) {
		without := c.Scratch()
		logBirth := k.Death(without, i)
		rate := logBirth + c.LogDensity(*without) - here
		if !(rate < math.Inf(1)) {
			c.Fail(fmt.Errorf("methods: the log death rate of part %d is %v, and Death returned %v: "+
				"return a log density, and start from a state of positive density", i, rate, logBirth))
		}
		rates = append(rates, rate)
	}
	return append(rates, 0)
}

// pick draws an index with probability exp(logWeights[i] − logTotal).
func pick(r *rand.Rand, logWeights []float64, logTotal float64) int {
	u := r.Float64()
	for i, logWeight := range logWeights {
		if u -= math.Exp(logWeight - logTotal); u < 0 {
			return i
		}
	}
	return len(logWeights) - 1
}

func (k BirthDeath[S]) check() error {
	switch {
	case k.Parts == nil || k.Birth == nil || k.Death == nil:
		return errors.New("methods: BirthDeath needs Parts, Birth and Death: set all three")
	case k.Rate != 0 && !positive(k.Rate):
		return fmt.Errorf("methods: BirthDeath.Rate is %v: make it positive and finite", k.Rate)
	}
	return nil
}
