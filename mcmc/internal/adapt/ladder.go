package adapt

import (
	"math"
	"slices"
)

// MaxLevels bounds a ladder that is found by tuning.
const MaxLevels = 500

const (
	// aimedRejection is near the best rate for round trips per evaluation.
	aimedRejection = 0.52
	// A ladder is kept if no gap rejects more than worstRejection, and it has at
	// most a quarter more gaps than it needs, plus one.
	worstRejection = 0.72
)

// Respace returns a ladder from 1 to 0 on which about half of all swaps are
// rejected, given each gap's rate on the present one; or nil if that is good enough.
//
// Where the energy is normal, a gap that rejects a share r has the length
// erfinv(r), and lengths add. Round trips per evaluation are then within a few
// percent of their best for r from 0.45 to 0.7.
func Respace(ladder, rejections []float64) []float64 {
	lengths := make([]float64, len(rejections))
	for i, r := range rejections {
		lengths[i] = math.Erfinv(min(r, 0.999)) + 1e-9
	}
	total := sum(lengths)
	gaps := min(int(math.Ceil(total/math.Erfinv(aimedRejection))), MaxLevels-1)
	if slices.Max(rejections) < worstRejection && 4*len(lengths) <= 5*gaps+4 {
		return nil
	}
	spaced, gap, passed := []float64{1}, 0, 0.0
	for k := 1; k < gaps; k++ {
		at := total * float64(k) / float64(gaps)
		for gap < len(lengths)-1 && passed+lengths[gap] < at {
			passed, gap = passed+lengths[gap], gap+1
		}
		cold, hot, along := ladder[gap], ladder[gap+1], (at-passed)/lengths[gap]
		beta := cold * math.Pow(hot/cold, along)
		if hot == 0 { // linear while the gap is short, and far further down if it is not
			beta = cold * math.Pow(1-along, 1+2*lengths[gap])
		}
		if beta > 0 && beta < spaced[len(spaced)-1] {
			spaced = append(spaced, beta)
		}
	}
	return append(spaced, 0)
}

// Subdivide cuts each gap of a ladder into equal pieces: in log β, and in β above 0.
func Subdivide(ladder []float64, pieces int) []float64 {
	var fine []float64
	for i, cold := range ladder[:len(ladder)-1] {
		for k := range pieces {
			along := float64(k) / float64(pieces)
			if hot := ladder[i+1]; hot > 0 {
				fine = append(fine, cold*math.Pow(hot/cold, along))
			} else {
				fine = append(fine, cold*(1-along)*(1-along))
			}
		}
	}
	return append(fine, 0)
}

// sum adds in order, so that its rounding is the same on every processor.
func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}
