package mcmc

import (
	"math"
	"slices"
)

// respace returns a ladder from 1 to 0 on which about half of all swaps are
// rejected, given each gap's rate on the present one; or nil if that is good enough.
//
// Where the energy is normal, a gap that rejects a share r has the length
// erfinv(r), and lengths add. Round trips per evaluation are then within a few
// percent of their best for r from 0.45 to 0.7.
func respace(ladder, rejections []float64) []float64 {
	lengths := make([]float64, len(rejections))
	for i, r := range rejections {
		lengths[i] = math.Erfinv(min(r, 0.999)) + 1e-9
	}
	total := sum(lengths)
	gaps := min(int(math.Ceil(total/math.Erfinv(0.52))), maxLevels-1)
	if slices.Max(rejections) < 0.72 && 4*len(lengths) <= 5*gaps+4 {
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
