package climb

import "slices"

// Holding is [Climb] along all but the held coordinates, which keep their values in start.
func Holding(f Function, held []bool, start []float64, value float64, stop func(Position) bool) Position {
	var free []int
	var part Function
	for i, axis := range f.Axes {
		if !held[i] {
			free, part.Axes = append(free, i), append(part.Axes, axis)
		}
	}
	pick := func(whole []float64) []float64 {
		if whole == nil {
			return nil
		}
		picked := make([]float64, len(free))
		for j, i := range free {
			picked[j] = whole[i]
		}
		return picked
	}
	fill := func(into, picked []float64) []float64 {
		into = slices.Clone(into)
		for j, i := range free {
			into[i] = picked[j]
		}
		return into
	}
	fillAll := func(points [][]float64) (filled [][]float64) {
		for _, p := range points {
			filled = append(filled, fill(start, p))
		}
		return filled
	}
	part.Values = func(points [][]float64) []float64 { return f.Values(fillAll(points)) }
	if f.Gradients != nil {
		part.Gradients = func(points [][]float64) (picked [][]float64) {
			for _, gradient := range f.Gradients(fillAll(points)) {
				picked = append(picked, pick(gradient))
			}
			return picked
		}
	}
	first := newClimber(f, start, value).Position
	if len(free) == 0 {
		return first
	}
	whole := func(p Position) Position {
		p.At, p.Widths = fill(start, p.At), fill(first.Widths, p.Widths)
		p.Height = p.Value + f.Barrier(p.At)
		return p
	}
	return whole(Climb(part, pick(start), value, func(p Position) bool { return stop != nil && stop(whole(p)) }))
}
