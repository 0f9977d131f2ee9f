// Package modes divides a run's draws among the modes of their density.
//
// It splits a sample of the draws again and again, for as long as it can show a
// valley: along a coordinate, along a direction that projection pursuit finds, or
// in the graph of nearest neighbours. Nothing assumes a shape, so a ring or a
// funnel stays whole. The result depends on the draws alone.
package modes

import (
	"cmp"
	"slices"
)

// A Variable is one recorded variable's draws.
type Variable struct {
	Values []float64
	Period float64 // 0 unless it is periodic
}

// Find returns the positions of each mode's draws, in rising order, with the
// largest mode first. energies has minus the log density of each draw, as far as
// it is known: it may lack a smooth term, such as the prior's.
func Find(variables []Variable, energies []float64) [][]int {
	if len(energies) == 0 {
		return nil
	}
	f := newFinder(variables, energies)
	all := group{draws: make([]int, len(energies))}
	for t := range all.draws {
		all.draws[t] = t
	}
	if len(f.columns) == 0 {
		return [][]int{all.draws}
	}
	all.sample = f.decorrelated(f.thinned())
	var found [][]int
	for _, draws := range f.returnStrays(f.divide(all, nil)) {
		if len(draws) > 0 {
			slices.Sort(draws)
			found = append(found, draws)
		}
	}
	slices.SortFunc(found, func(a, b []int) int { return cmp.Or(len(b)-len(a), a[0]-b[0]) })
	return found
}

// A group is some of the draws, and those of them that are in the sample. Only
// the sample is searched, and every draw then follows it.
type group struct{ draws, sample []int }

// divide returns the modes of a group. gaps are empty slabs that a larger group
// showed, which hold here too, however few draws are left to show them.
func (f *finder) divide(g group, gaps []cut) []group {
	for i, gap := range gaps {
		if low, high := f.apply(gap, g); len(low.sample) > 0 && len(high.sample) > 0 {
			return append(f.divide(low, gaps[i+1:]), f.divide(high, gaps[i+1:])...)
		}
	}
	cuts, basins := f.search(g.sample)
	if basins != nil {
		var found []group
		for _, part := range basins.share(f, g) {
			found = append(found, f.divide(part, nil)...)
		}
		return found
	}
	if len(cuts) == 0 {
		return []group{g}
	}
	best := cuts[0]
	gaps = slices.DeleteFunc(cuts[1:], func(c cut) bool { return !c.empty })
	low, high := f.apply(best, g)
	return f.rejoin(best, f.divide(low, gaps), f.divide(high, gaps))
}

// search returns either cuts, the best first, or two or more basins, or neither.
// It tries the cheap ways first, and prefers those that slice through no mode.
func (f *finder) search(sample []int) ([]cut, *basins) {
	if len(sample) < 2*leastDraws {
		return nil, nil
	}
	clear := func(c cut) bool { return c.clear }
	cuts := f.axisCuts(sample)
	measurable := !slices.ContainsFunc(cuts, clear) && f.measurable(sample)
	if measurable && len(f.columns) > 1 {
		cuts = append(cuts, f.obliqueCuts(sample)...)
	}
	if measurable && !slices.ContainsFunc(cuts, clear) {
		if b := f.findBasins(sample); b != nil {
			return nil, b
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Or(b.rank()-a.rank(), cmp.Compare(b.score, a.score)) })
	return cuts, nil
}

// rejoin mends a mode that a cut between two others has sliced: pieces that
// reach the cut from its two sides are one mode, unless a valley parts them.
func (f *finder) rejoin(c cut, low, high []group) []group {
	pieces := slices.Concat(low, high)
	if len(pieces) == 2 {
		return pieces
	}
	var reaching, into []int // into is the piece that each has been joined to, or itself
	for i, g := range pieces {
		if into = append(into, i); slices.ContainsFunc(f.project(c.direction, g.sample), func(x float64) bool { return x > c.from && x < c.to }) {
			reaching = append(reaching, i)
		}
	}
	whole := slices.Clone(pieces)
	firstHigh, _ := slices.BinarySearch(reaching, len(low))
	for _, i := range reaching[:firstHigh] {
		for _, j := range reaching[firstHigh:] {
			a, b := into[i], into[j]
			if a == b || !f.abut(c, pieces[i], pieces[j]) || !f.undivided(pieces[i], pieces[j]) {
				continue
			}
			whole[a], whole[b] = whole[a].with(whole[b]), group{}
			for k := range into {
				if into[k] == b {
					into[k] = a
				}
			}
		}
	}
	return slices.DeleteFunc(whole, func(g group) bool { return g.sample == nil })
}

func (g group) with(other group) group {
	return group{slices.Concat(g.draws, other.draws), slices.Sorted(slices.Values(slices.Concat(g.sample, other.sample)))}
}

func (f *finder) undivided(a, b group) bool {
	cuts, basins := f.search(group{sample: a.sample}.with(group{sample: b.sample}).sample)
	return len(cuts) == 0 && basins == nil
}

// abut reports whether two pieces are about as near to each other, across a cut,
// as the draws beside it are to one another. Pieces too small to show a valley may not be.
func (f *finder) abut(c cut, low, high group) bool {
	const beside = 4 // draws on each side
	below, above := f.project(c.direction, low.sample), f.project(c.direction, high.sample)
	slices.Sort(below)
	slices.Sort(above)
	return above[0]-below[len(below)-1] < (above[min(beside, len(above)-1)]-below[max(len(below)-1-beside, 0)])*3/4
}
