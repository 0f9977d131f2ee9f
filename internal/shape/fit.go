package shape

import (
	"math"
	"slices"
)

const (
	maxParts = 64
	// leastPoints is the smallest part.
	leastPoints = 6
	// broadShare goes to one part that spans all the others, and their gaps.
	broadShare = 0.03
)

// Fit returns the shape of one or more points, which come in falling order of
// their density. Repeats, as a Markov chain leaves them, must be adjacent.
//
// It splits the cloud in two again and again, past the point where splitting
// seems to pay, since a grid of modes shows its gain only at the last cut. It
// then prunes the tree, and softens the cuts by expectation–maximisation.
func Fit(points [][]float64, supports []Support) Shape {
	s := Shape{Charts: chooseCharts(points, supports)}
	cloud, repeats := s.distinct(points)
	if len(cloud) == 0 { // all on the edge of a chart
		clear(s.Charts)
		cloud, repeats = s.distinct(points)
	}
	tree := grow(slices.Clone(cloud), nil, 0)
	var leaves []fit
	for penalty := float64(caution); len(leaves) == 0 || len(leaves) > maxParts; penalty *= 1.5 {
		leaves, _ = tree.prune(penalty)
	}
	for _, leaf := range leaves {
		s.Parts = append(s.Parts, Part{Normal: leaf.Normal, Weight: leaf.count})
	}
	s.normalise()
	if len(leaves) > 1 {
		s = s.With(tree.Normal, broadShare)
		for range 2 {
			s.soften(cloud, repeats)
		}
	}
	return s
}

// Local returns the single normal that fits some points in this shape's
// charts, unless they are all on an edge.
func (s *Shape) Local(points [][]float64) (Normal, bool) {
	cloud, _ := s.distinct(points)
	if len(cloud) == 0 {
		return Normal{}, false
	}
	return fitNormal(cloud, nil, s.Parts[0].Conditional).Normal, true
}

func chooseCharts(points [][]float64, supports []Support) []Chart {
	const enough = 200
	charts := make([]Chart, len(supports))
	column := make([]float64, min(enough, len(points)))
	for j, support := range supports {
		for i := range column {
			column[i] = points[i*len(points)/len(column)][j]
		}
		charts[j] = chooseChart(column, support)
	}
	return charts
}

// distinct maps the points into the charts, once each, and counts their repeats.
func (s *Shape) distinct(points [][]float64) (cloud [][]float64, repeats []float64) {
	d := len(s.Charts)
	memory := make([]float64, d*len(points))
	kept := false
	for i, x := range points {
		if i > 0 && slices.Equal(x[:d], points[i-1][:d]) {
			if kept {
				repeats[len(repeats)-1]++
			}
			continue
		}
		z := memory[i*d:][:d]
		if kept = math.Abs(s.In(x, z)) < math.Inf(1); kept {
			cloud, repeats = append(cloud, z), append(repeats, 1)
		}
	}
	return cloud, repeats
}

// soften is one step of expectation–maximisation. The last, broad part stays as
// it is, and takes the stray points that would swell the others.
func (s *Shape) soften(cloud [][]float64, repeats []float64) {
	narrow := len(s.Parts) - 1
	members, weights, mass := make([][][]float64, narrow), make([][]float64, narrow), make([]float64, narrow)
	var place Place
	place.Reserve(len(s.Charts), len(s.Parts))
	total := 0.0
	for i, z := range cloud {
		copy(place.Z, z)
		s.Locate(&place)
		for k, share := range place.Shares[:narrow] {
			if share /= place.Total; share > 0.05 {
				members[k], weights[k] = append(members[k], z), append(weights[k], share)
				mass[k] += share * repeats[i]
			}
		}
		total += repeats[i]
	}
	for k := range narrow {
		part := &s.Parts[k]
		if len(members[k]) >= leastPoints {
			f := fitNormal(members[k], weights[k], part.Marginal)
			// A fit to few points is too narrow for new ones.
			part.Normal = f.Widened(math.Sqrt(1 + 2*f.optimism/f.count/float64(len(s.Charts))))
		}
		// Rare modes are proposed more than their due, so that their weights are soon learned.
		part.Weight = 0.85*mass[k]/total + 0.15/float64(narrow)
	}
	s.Parts[narrow].Weight = broadShare
	s.normalise()
}
