// Package seam chooses where to cut a circle so that it can be laid out as a line.
package seam

import "math"

// Cut returns the middle of the sparsest arc of an angle's draws, on the circle
// from low to high. It returns low itself if the draws are about as sparse there.
//
// The point opposite the mean would not do: that is where a second mode lies,
// when a sign and a phase can be traded.
func Cut(x []float64, low, high float64) float64 {
	const bins = 72
	var counts [bins]float64
	for _, v := range x {
		if v >= low && v < high {
			counts[min(int((v-low)/(high-low)*bins), bins-1)]++
		}
	}
	// Each edge between bins gets the count of the bin on either side.
	around := func(edge int) float64 { return counts[(edge+bins-1)%bins] + counts[edge%bins] }
	least := math.Inf(1)
	for edge := range bins {
		least = min(least, around(edge))
	}
	if around(0) <= least+8*math.Sqrt(least) {
		return low
	}
	first, longest := 0, 0
	for edge, length := 1, 0; edge < bins; edge++ {
		if length++; around(edge) > least {
			length = 0
		} else if length > longest {
			first, longest = edge-length+1, length
		}
	}
	return low + (high-low)*(float64(first)+float64(longest-1)/2)/bins
}

// From returns x moved by whole periods to lie in the one that begins at start.
func From(start, period, x float64) float64 { return x - period*math.Floor((x-start)/period) }
