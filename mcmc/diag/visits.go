package diag

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// VisitLengths summarises how long a chain stays before it moves on.
type VisitLengths struct {
	// Count is the number of visits, and Longest the draws in the longest.
	Count, Longest int
	// Mean is the number of draws in a visit, on average.
	Mean float64
	// StdErr is the standard error of Mean, taking visits to be independent.
	// It is +Inf if there is only one visit.
	StdErr float64
}

// Visits splits a chain into visits, unbroken stretches in one mode, given the
// mode that each draw lies in (Behrens 2008, section 4.4.4). It summarises their
// lengths for each mode that was seen, and for all modes together.
//
// The first and last visits count as far as they were seen, so a mode with few
// visits holds the chain for longer than it appears to.
func Visits[M comparable](modes []M) (byMode map[M]VisitLengths, all VisitLengths) {
	lengths := map[M][]float64{}
	var every []float64
	start := 0
	for i, mode := range modes {
		if i+1 == len(modes) || modes[i+1] != mode {
			length := float64(i + 1 - start)
			lengths[mode], every = append(lengths[mode], length), append(every, length)
			start = i + 1
		}
	}
	byMode = make(map[M]VisitLengths, len(lengths))
	for mode, l := range lengths {
		byMode[mode] = summariseVisits(l)
	}
	return byMode, summariseVisits(every)
}

func summariseVisits(lengths []float64) VisitLengths {
	v := VisitLengths{Count: len(lengths), Mean: stat.Mean(lengths, nil), StdErr: math.Inf(1)}
	for _, l := range lengths {
		v.Longest = max(v.Longest, int(l))
	}
	if v.Count > 1 {
		v.StdErr = stat.StdErr(stat.StdDev(lengths, nil), float64(v.Count))
	}
	return v
}
