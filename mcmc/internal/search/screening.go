package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A climb costs some ten evaluations for each coordinate, and a test of its
// start costs a few in all. This file uses such tests to spare climbs, and to choose them.

// countIfExplained counts a climb without making it, if a mode's quadratic
// predicts the start's value to six digits. The posterior is then that very
// quadratic around the start, and the climb would end at its peak.
func (s *Search) countIfExplained(start Start) bool {
	offset := make([]float64, len(start.At))
	for k := range s.Candidates {
		summit := &s.Candidates[k].Summit
		if !s.Candidates[k].Quadratic || summit.Curvature == nil {
			continue
		}
		predicted := summit.Predict(s.offset(offset, start.At, summit.At))
		if math.Abs(predicted-start.Value) < 1e-6*(summit.Value-start.Value) {
			s.countClimb(start.Origin, k)
			s.Explained++
			return true
		}
	}
	return false
}

// chosenClimbs is how many of the starts that could not be afforded are climbed from all the same.
const chosenClimbs = 16

func (s *Search) wantsChosenClimbs() bool {
	return !s.Separable && len(s.Starts) > 0 && s.FromPrior < max(s.Climbs, s.Goal) && len(s.Candidates) > 0 && s.Chosen < chosenClimbs*(1+s.Doubled)
}

// climbFromUnexplained climbs from the starts that the known modes explain worst.
func (s *Search) climbFromUnexplained(t Target, r *rand.Rand) {
	n := min(len(s.Starts), chosenClimbs/2)
	chosen := s.leastExplained(t, n)
	slices.Sort(chosen)
	var starts []Start
	for _, i := range slices.Backward(chosen) {
		starts = append(starts, Start{At: s.Starts[i].At, Value: s.Starts[i].Value, Origin: Derived, Holds: s.Starts[i].Holds})
		s.Starts = slices.Delete(s.Starts, i, i+1)
	}
	known := len(s.Candidates)
	s.Chosen += n
	s.climbFrom(t, r, starts)
	// A find earns another try, since its starts may have hidden those of the next.
	floor := s.LogMass() + math.Log(smallShare)
	if slices.ContainsFunc(s.Candidates[known:], func(c Candidate) bool { return c.Mode.LogMass > floor }) && known < mostModes {
		s.Chosen = max(0, s.Chosen-2*n)
	}
}

// leastExplained returns the indices of n starts. Along a ray from a peak, the
// fall in density is close to a power of the distance, whatever the mode's shape
// and tails. Two points of the ray therefore predict the value at a start, and a
// start that is much denser than every peak predicts lies on the slope of another.
// Rays are traced only as far as is needed to find the n worst.
func (s *Search) leastExplained(t Target, n int) []int {
	const mostPeaks = 8
	var peaks []int
	for k, c := range s.Candidates {
		if !c.Shoulder && c.Fate != Covered {
			peaks = append(peaks, k)
		}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(s.Candidates[b].Mode.LogMass, s.Candidates[a].Mode.LogMass) })
	peaks = peaks[:min(len(peaks), mostPeaks)]
	order := make([]int, len(s.Starts))
	for i := range order {
		order[i] = i
	}
	for {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Starts[b].excess(), s.Starts[a].excess()) })
		var rays []ray
		for rank, i := range order {
			if len(rays) == fullBatch/3 || len(rays) == 0 && rank == n {
				break
			}
			if k := s.nearestUntraced(&s.Starts[i], peaks); k >= 0 {
				rays = append(rays, ray{i, k})
			}
		}
		if len(rays) == 0 || s.Limit > 0 && t.Evaluations() >= s.Limit {
			return order[:n]
		}
		s.trace(t, rays)
	}
}

// A ray runs from a candidate's summit to a start.
type ray struct{ start, candidate int }

// excess is the log of the least ratio of a predicted fall to the start's own.
func (s *Start) excess() float64 {
	if len(s.Traced) == 0 {
		return math.Inf(1)
	}
	return s.Excess
}

func (s *Search) nearestUntraced(start *Start, peaks []int) (nearest int) {
	offset, scratch := make([]float64, len(s.Axes)), make([]float64, len(s.Axes))
	nearest, least := -1, math.Inf(1)
	for _, k := range peaks {
		if normal := &s.Candidates[k].Normal; !slices.Contains(start.Traced, k) {
			if distance := normal.SquaredLength(s.offset(offset, start.At, normal.Mean), scratch); distance < least {
				nearest, least = k, distance
			}
		}
	}
	return nearest
}

func (s *Search) trace(t Target, rays []ray) {
	f := s.function(t)
	var at [][]float64
	for _, ray := range rays {
		peak := s.Candidates[ray.candidate].Summit.At
		way := s.offset(make([]float64, len(peak)), s.Starts[ray.start].At, peak)
		at = append(at, f.Along(peak, way, 0.25), f.Along(peak, way, 0.5))
	}
	values := f.Values(at)
	for n, ray := range rays {
		start, top := &s.Starts[ray.start], s.Candidates[ray.candidate].Summit.Value
		// The 1 keeps a start in the bulk of the mode from counting for its ripples.
		logFall := func(value float64) float64 { return math.Log(1 + max(top-value, 0)) }
		quarter, half := logFall(values[2*n]), logFall(values[2*n+1])
		excess := max(half, 2*half-quarter) - logFall(start.Value)
		if math.IsNaN(excess) || math.IsInf(quarter, 1) { // the ray crosses a region of zero density
			excess = math.Inf(1)
		}
		start.Excess, start.Traced = min(start.excess(), excess), append(start.Traced, ray.candidate)
	}
}
