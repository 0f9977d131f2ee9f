package diag

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// ranking is the pooled draws of chains of one length, in increasing order.
type ranking struct {
	sorted []float64
	origin []int // where each came from, in the chains laid end to end
	length int   // of one chain
}

type keyed struct {
	key    uint64
	origin int
}

// rank sorts by radix, which is several times faster than comparison at the
// lengths for which a stopping rule asks again and again.
func rank(chains [][]float64) ranking {
	const sign = 1 << 63
	length := len(chains[0])
	items := make([]keyed, 0, length*len(chains))
	for _, x := range chains {
		for _, v := range x {
			b := math.Float64bits(v)
			items = append(items, keyed{b ^ (uint64(int64(b)>>63) | sign), len(items)})
		}
	}
	r := ranking{make([]float64, len(items)), make([]int, len(items)), length}
	for i, item := range radixSort(items) {
		r.sorted[i] = math.Float64frombits(item.key ^ (uint64(int64(^item.key)>>63) | sign))
		r.origin[i] = item.origin
	}
	return r
}

func radixSort(items []keyed) []keyed {
	const width = 11
	const mask = 1<<width - 1
	spare := make([]keyed, len(items))
	for shift := 0; shift < 64; shift += width {
		var next [mask + 1]int
		for _, item := range items {
			next[item.key>>shift&mask]++
		}
		if next[items[0].key>>shift&mask] == len(items) {
			continue
		}
		start := 0
		for digit, count := range next {
			next[digit] = start
			start += count
		}
		for _, item := range items {
			digit := item.key >> shift & mask
			spare[next[digit]] = item
			next[digit]++
		}
		items, spare = spare, items
	}
	return items
}

// folded ranks the distances from the median, by merging outwards from it.
func (r ranking) folded() ranking {
	n := len(r.sorted)
	median := r.sorted[(n-1)/2]/2 + r.sorted[n/2]/2
	f := ranking{make([]float64, n), make([]int, n), r.length}
	below, above := n/2-1, n/2
	for i := range n {
		from := above
		if above == n || below >= 0 && median-r.sorted[below] <= r.sorted[above]-median {
			from = below
			below--
		} else {
			above++
		}
		f.sorted[i], f.origin[i] = math.Abs(r.sorted[from]-median), r.origin[from]
	}
	return f
}

// normalScores returns the chains with each draw replaced by the normal
// quantile of its rank (Blom 1958). Ties share their mean rank.
func (r ranking) normalScores() [][]float64 {
	n := len(r.sorted)
	scores := make([]float64, n)
	for first := 0; first < n; {
		end := first + 1
		for end < n && r.sorted[end] == r.sorted[first] {
			end++
		}
		z := mathext.NormalQuantile((float64(first+1+end)/2 - 0.375) / (float64(n) + 0.25))
		for ; first < end; first++ {
			scores[r.origin[first]] = z
		}
	}
	chains := make([][]float64, n/r.length)
	for j := range chains {
		chains[j] = scores[j*r.length : (j+1)*r.length]
	}
	return chains
}
