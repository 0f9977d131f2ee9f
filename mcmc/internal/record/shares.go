package record

import "slices"

// Shares estimates the probability of each of k labels, from a series of them.
// blocks, if not nil, are the lengths of independent blocks of the series.
func Shares(labels []int, k int, blocks []int) []Estimate {
	if k == 1 {
		return []Estimate{{Value: 1}}
	}
	// Each row counts the labels, and then all of them.
	sums := new(Sums)
	if blocks == nil {
		for _, label := range labels {
			row := sums.Next(k + 1)
			row[label]++
			row[k]++
		}
	} else {
		blocks = slices.DeleteFunc(slices.Clone(blocks), func(size int) bool { return size == 0 })
		n, rest := min(len(blocks), maxBatches), labels
		sums = Independent(k+1, make([]float64, n*(k+1)))
		for b, size := range blocks {
			row := sums.Batches[int64(b)*int64(n)/int64(len(blocks))*int64(k+1):]
			for _, label := range rest[:size] {
				row[label]++
			}
			row[k], rest = row[k]+float64(size), rest[size:]
		}
	}
	shares := make([]Estimate, k)
	for label := range shares {
		shares[label] = sums.Ratio(label, k)
	}
	return shares
}
