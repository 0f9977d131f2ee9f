package search

import (
	"cmp"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// An Outlier is a point where the posterior is far denser than the coldest
// level's proposal, so that it may lie in a mode that the proposal lacks.
type Outlier struct {
	proposal.Point
	// LogWeight is its log importance weight, less that of a typical draw.
	LogWeight float64
}

// mostOutliers bounds the cost of climbing from them; the highest often share a mode.
const mostOutliers = 6

// Keep adds a copy of c to a list of the few outliers with the highest
// weights, highest first, and returns the list.
func Keep(list []Outlier, c Outlier) []Outlier {
	if len(list) == mostOutliers && c.LogWeight <= list[mostOutliers-1].LogWeight {
		return list
	}
	list = append(list, Outlier{c.Clone(), c.LogWeight})
	slices.SortStableFunc(list, func(a, b Outlier) int { return cmp.Compare(b.LogWeight, a.LogWeight) })
	return list[:min(len(list), mostOutliers)]
}

// StartLevel picks a level, given a uniform draw. A spike on top of a broad mode
// is met only by climbing, so every level is used; but mostly the hot ones.
func StartLevel(levels int, u float64) int { return levels - 1 - int(u*u*float64(levels)) }
