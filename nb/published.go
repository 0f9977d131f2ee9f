package nb

import (
	"math"
	"strconv"
	"strings"

	"modehop/mcmc"
)

const (
	reproduced    = "reproduced"
	approximate   = "approximate"
	corrected     = "corrected"
	notReproduced = "not reproduced"
)

// Published is a paper's figure. The zero value means that the paper gives none,
// which differs from a printed 0.
//
// The figure agrees with a claim's reference if they differ by no more than its
// rounding plus three of its standard errors. That decides the verdict. A
// constructor that names a verdict is overruled, with a note, if the numbers
// contradict it.
type Published struct {
	given    bool
	value    float64
	expected string // the verdict that the constructor named, if any

	stdErr, unit       float64
	hasStdErr, hasUnit bool
}

// Printed is a figure that is "reproduced" if it agrees with the reference, and
// "not reproduced" otherwise.
func Printed(figure float64) Published { return published(figure, "") }

// Reproduced is Printed, for a figure that is expected to agree.
func Reproduced(figure float64) Published { return published(figure, reproduced) }

// Approximate is a figure that the paper gives as a limit or a scaling. It is
// "not reproduced" if it is off by more than a factor of two.
func Approximate(figure float64) Published { return published(figure, approximate) }

// Corrected is a misprint or an error. Explain it in the claim's Note.
func Corrected(figure float64) Published { return published(figure, corrected) }

// NotReproduced is a figure that no reading of the paper gives. Say what was
// tried in the claim's Note.
func NotReproduced(figure float64) Published { return published(figure, notReproduced) }

func published(figure float64, expected string) Published {
	return Published{given: true, value: figure, expected: expected}
}

// StdErr states the figure's own Monte Carlo error: the standard deviation of a
// run as long as the paper's, or 0 for an exact calculation. Without it, the
// claim's Tolerance stands in for three standard errors.
func (p Published) StdErr(stdErr float64) Published {
	p.stdErr, p.hasStdErr = stdErr, true
	return p
}

// RoundedTo states the place of the last printed digit, such as 0.001 for 0.600.
// Without it, that is the last decimal that is not 0, and a figure of 0 is exact.
func (p Published) RoundedTo(unit float64) Published {
	p.unit, p.hasUnit = unit, true
	return p
}

func (p Published) validPrecision() bool {
	return finite(p.stdErr) && p.stdErr >= 0 && finite(p.unit) && p.unit >= 0
}

// rounding returns how far rounding may have moved the figure.
func (p Published) rounding() float64 {
	if p.hasUnit || p.value == 0 {
		return p.unit / 2
	}
	_, decimals, _ := strings.Cut(strconv.FormatFloat(p.value, 'f', -1, 64), ".")
	return math.Pow10(-len(decimals)) / 2
}

// verdict says how the figure fares in a claim that holds.
func (p Published) verdict(reference, tolerance float64, ours mcmc.Estimate) string {
	noise := tolerance
	if p.hasStdErr {
		noise = 3 * p.stdErr
	}
	gap := math.Abs(p.value - reference)
	if p.expected == corrected || p.expected == notReproduced {
		// An author who disputes a figure has seen its digits, so only a stated rounding excuses it.
		if gap > noise+p.unit/2 || p.contradictedBy(ours, reference) {
			return p.expected
		}
		return reproduced
	}
	agrees := gap <= noise+p.rounding()+1e-12*math.Abs(reference)
	ratio := p.value / reference
	switch {
	case p.contradictedBy(ours, reference):
		return notReproduced
	case p.expected == approximate && (agrees || ratio >= 0.5 && ratio <= 2):
		return approximate
	case agrees:
		return reproduced
	}
	return notReproduced
}

// contradictedBy reports whether our estimate is over five standard errors from
// both the figure and the reference, which a wide tolerance would hide.
func (p Published) contradictedBy(ours mcmc.Estimate, reference float64) bool {
	limit := 5 * ours.StdErr
	return limit > 0 && math.Abs(ours.Value-reference) > limit &&
		math.Abs(ours.Value-p.value) > limit+3*p.stdErr+p.rounding()
}
