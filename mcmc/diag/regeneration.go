package diag

import (
	"errors"
	"fmt"
	"math"
)

// enoughTours is the effective number of tours below which the regenerative
// error bar is noticeably too short. It is Mykland, Tierney and Yu's (1995)
// rule, that the mean tour length be known to about a tenth of itself.
const enoughTours = 100

// Regeneration summarises a chain that falls into independent tours.
type Regeneration struct {
	// Mean is the mean of all draws, pooled. As a ratio of two random sums it
	// has a bias of order 1/Tours. (The mean of the tours' own means is biased
	// however many there are.)
	Mean float64
	// StdErr is the standard error of Mean, by equation 7 of Daghofer and von
	// der Linden (2005). It is +Inf if there is only one tour.
	StdErr float64
	// Tours counts the tours that hold a draw.
	Tours int
	// EffectiveTours is (Σn)²/Σn² over the tours' lengths n. It is much less
	// than Tours when a few long tours hold most of the draws.
	EffectiveTours float64
}

// Regenerate summarises draws x that consist of consecutive independent tours
// of the given lengths. Tours of length zero are allowed, and change nothing.
func Regenerate(x []float64, lengths []int) (Regeneration, error) {
	var r Regeneration
	var total int
	var squares float64
	for i, n := range lengths {
		if n < 0 || n > len(x) {
			return Regeneration{}, fmt.Errorf("diag: tour %d has length %d; lengths must be from 0 to %d, the number of draws", i, n, len(x))
		}
		if n > 0 {
			r.Tours++
		}
		total += n
		squares += float64(n) * float64(n)
	}
	if total != len(x) {
		return Regeneration{}, fmt.Errorf("diag: the tours' lengths add up to %d, but there are %d draws", total, len(x))
	}
	if total == 0 {
		return Regeneration{}, errors.New("diag: there are no draws; run at least one tour that reaches the target")
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return Regeneration{}, fmt.Errorf("diag: draw %d is %v; every draw must be finite", i, v)
		}
		r.Mean += (v - r.Mean) / float64(i+1)
	}
	r.EffectiveTours = float64(total) * float64(total) / squares

	var spread float64
	for _, n := range lengths {
		var deviation float64
		for _, v := range x[:n] {
			deviation += v - r.Mean
		}
		spread = math.Hypot(spread, deviation)
		x = x[n:]
	}
	r.StdErr = spread / float64(total)
	if r.Tours == 1 {
		r.StdErr = math.Inf(1)
	}
	return r, nil
}

// Warning explains why StdErr should not be trusted, or is empty if the tours
// are enough. No warning can tell of a mode that no tour has reached.
func (r Regeneration) Warning() string {
	if r.EffectiveTours >= enoughTours {
		return ""
	}
	needed := enoughTours
	if r.EffectiveTours > 0 {
		needed = int(math.Ceil(enoughTours * float64(r.Tours) / r.EffectiveTours))
	}
	return fmt.Sprintf("too few tours (%d, worth %.0f of equal length): error bars are likely to be too short; run at least %d",
		r.Tours, math.Floor(r.EffectiveTours), needed)
}
