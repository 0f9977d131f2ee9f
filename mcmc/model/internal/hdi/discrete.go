package hdi

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"
)

// Whole is [Continuous] for whole numbers, with the draws of each spread evenly
// over the values that round to it.
func Whole(x []float64, ess, mass float64) []Piece {
	below := func(v float64) int { return sort.SearchFloat64s(x, v) }
	spread := make([]float64, len(x))
	for i, v := range x {
		first := below(v)
		spread[i] = v - 0.5 + (float64(i-first)+0.5)/float64(max(below(v+1)-first, 1))
	}
	var pieces []Piece
	for _, piece := range Continuous(spread, ess, mass) {
		if n := len(pieces); n == 0 || pieces[n-1].Upper < math.Round(piece.Lower)-1 {
			pieces = append(pieces, Piece{Lower: math.Round(piece.Lower) + 0}) // no −0
		}
		last := &pieces[len(pieces)-1]
		last.Upper = math.Round(piece.Upper) + 0
		last.Mass = float64(below(last.Upper+1)-below(last.Lower)) / float64(len(x))
	}
	return pieces
}

// Discrete returns the commonest values that together hold at least the mass,
// with consecutive whole numbers joined into one piece.
func Discrete(x []float64, mass float64) []Piece {
	counts := map[float64]int{}
	for _, v := range x {
		counts[v]++
	}
	values := slices.SortedFunc(maps.Keys(counts), func(a, b float64) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	taken := 0
	for held := 0; float64(held) < mass*float64(len(x)); taken++ {
		held += counts[values[taken]]
	}
	var pieces []Piece
	for _, v := range slices.Sorted(slices.Values(values[:taken])) {
		if n := len(pieces); n == 0 || pieces[n-1].Upper != v-1 {
			pieces = append(pieces, Piece{Lower: v})
		}
		last := &pieces[len(pieces)-1]
		last.Upper, last.Mass = v, last.Mass+float64(counts[v])/float64(len(x))
	}
	return pieces
}
