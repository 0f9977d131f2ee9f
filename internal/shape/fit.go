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
// Unless it is to be thorough, it gives up on a piece that looks normal twice running.
func Fit(points [][]float64, supports []Support, thorough bool) Shape {
	patience := 1
	if thorough {
		patience = max(1, min(30/len(supports), 4))
	}
	var best draft
	consider := func(atlas Atlas) {
		if d := newDraft(atlas, points, patience); best.tree == nil || len(d.cloud) >= len(best.cloud) && d.score > best.score {
			best = d
		}
	}
	atlases := proposeAtlases(points, supports)
	for _, atlas := range atlases {
		consider(atlas)
	}
	// A chart that suits a coordinate alone would bend a straight ridge.
	if atlases[0].curvedCharts() > 0 && (len(best.leaves) != 1 || best.leaves[0].Root != nil) {
		consider(Atlas{Charts: make([]Chart, len(supports))})
	}
	s := Shape{Atlas: best.atlas}
	for _, leaf := range best.leaves {
		s.Parts = append(s.Parts, Part{Normal: leaf.Normal, Weight: leaf.count})
	}
	s.normalise()
	if len(best.leaves) > 1 {
		s = s.With(best.tree.Normal, broadShare)
		for range 2 {
			s.soften(best.cloud, best.repeats)
		}
	}
	return s
}

// A draft is the pruned tree of the points in one atlas.
type draft struct {
	atlas   Atlas
	cloud   [][]float64
	repeats []float64
	tree    *node // nil if no point is inside the atlas
	leaves  []fit
	score   float64
}

func newDraft(atlas Atlas, points [][]float64, patience int) draft {
	d := draft{atlas: atlas}
	var logSlopes float64
	if d.cloud, d.repeats, logSlopes = atlas.distinct(points); len(d.cloud) == 0 {
		return d
	}
	d.tree = grow(d.cloud, nil, patience, patience)
	for penalty := float64(caution); len(d.leaves) == 0 || len(d.leaves) > maxParts; penalty *= 1.5 {
		d.leaves, d.score = d.tree.prune(penalty)
	}
	// A bend has five numbers fitted, and a pair chosen.
	d.score -= logSlopes + caution*8*float64(len(atlas.Bends)) + worthAChart(len(atlas.Charts))/2*float64(atlas.curvedCharts()*len(d.cloud))
	return d
}

// Local returns the single normal that fits some points in this shape's
// atlas, unless they are all on an edge.
func (s *Shape) Local(points [][]float64) (Normal, bool) {
	cloud, _, _ := s.distinct(points)
	if len(cloud) == 0 {
		return Normal{}, false
	}
	return fitNormal(cloud, nil, s.Parts[0].Conditional).Normal, true
}

// distinct maps the points into the atlas, once each, and counts their repeats.
func (a *Atlas) distinct(points [][]float64) (cloud [][]float64, repeats []float64, logSlopes float64) {
	d := len(a.Charts)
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
		logSlope := a.In(x, z)
		if kept = math.Abs(logSlope) < math.Inf(1); kept {
			cloud, repeats, logSlopes = append(cloud, z), append(repeats, 1), logSlopes+logSlope
		}
	}
	return cloud, repeats, logSlopes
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
