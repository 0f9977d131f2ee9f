package mixture

import (
	"math"
	"slices"
)

// assign returns the column for each row of the n×n matrix cost that makes the
// total least, by the Hungarian method with shortest augmenting paths.
func assign(cost []float64, n int) []int {
	const none = -1
	rowPrice, columnPrice := make([]float64, n), make([]float64, n)
	columnOf, rowOf := slices.Repeat([]int{none}, n), slices.Repeat([]int{none}, n)
	distance, via, settled := make([]float64, n), make([]int, n), make([]bool, n)
	for start := range n {
		for j := range n {
			distance[j], via[j], settled[j] = math.Inf(1), start, false
		}
		// Dijkstra's search, over reduced costs, for a column that is not taken.
		column, reached := none, 0.0
		for row := start; row != none; row = rowOf[column] {
			column = none
			for j := range n {
				if settled[j] {
					continue
				}
				if d := reached + cost[row*n+j] - rowPrice[row] - columnPrice[j]; d < distance[j] {
					distance[j], via[j] = d, row
				}
				if column == none || distance[j] < distance[column] {
					column = j
				}
			}
			settled[column], reached = true, distance[column]
		}
		rowPrice[start] += reached
		for j := range n {
			if settled[j] && j != column {
				rowPrice[rowOf[j]] += reached - distance[j]
				columnPrice[j] -= reached - distance[j]
			}
		}
		for column != none {
			row := via[column]
			rowOf[column] = row
			column, columnOf[row] = columnOf[row], column
		}
	}
	return columnOf
}
