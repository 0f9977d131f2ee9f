package modes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// linked is the number of neighbours in the graph. On a thin curve, chance
	// leaves a gap that none of them spans about once in 10⁹ places.
	linked = 16
	// abrupt is the ratio of a link's length to the spread of the nearest draws
	// beyond which it crosses a gap. By chance that has a probability of 7⁻⁸.
	abrupt = 6
)

// basins are modes that no plane need separate, such as rings within rings, or
// a thousand scattered peaks.
type basins struct {
	tree    *tree // of the draws that were placed
	scaling scaling
	labels  []int // of the tree's points
	count   int
}

// A basin is a connected part of the graph, below the energy that has been reached.
type basin struct {
	merged *basin
	birth  int // the rank of its least energy
	size   int
	// The energies of its members' neighbours, about its least.
	origin, count, sum, squares float64
	persists                    bool
}

func (b *basin) root() *basin {
	for b.merged != nil {
		if b.merged.merged != nil {
			b.merged = b.merged.merged
		}
		b = b.merged
	}
	return b
}

func (b *basin) absorb(other *basin) {
	shift := other.origin - b.origin
	b.squares += other.squares + shift*(2*other.sum+other.count*shift)
	b.sum += other.sum + other.count*shift
	b.count, b.size, other.merged = b.count+other.count, b.size+other.size, b
}

// below reports whether a pass at this energy lies above the bulk of the basin.
// Along a thin ridge the energy is noisy, and a pass is no higher than the noise.
func (b *basin) below(pass float64) bool {
	const leastRise, spreads = 1, 2
	mean := b.sum / b.count
	return b.size >= leastDraws && pass-b.origin > mean+leastRise+spreads*math.Sqrt(max(0, b.squares/b.count-mean*mean))
}

// neighbourGraph links each point to its nearest, both ways. radii are the
// squared distances to the leastDraws-th nearest.
func neighbourGraph(tree *tree) (links [][]neighbour, radii []float64) {
	points := tree.points
	links, radii = make([][]neighbour, len(points)), make([]float64, len(points))
	memory := make([]neighbour, 2*linked*len(points))
	for i := range links {
		links[i] = memory[2*linked*i:][: 0 : 2*linked]
	}
	for i, p := range points {
		near := tree.nearest(p, i, linked, fullSearch)
		radii[i], links[i] = near[leastDraws-1].distance, append(links[i], near...)
		for _, n := range near {
			links[n.index] = append(links[n.index], neighbour{i, n.distance})
		}
	}
	return links, radii
}

// flood adds the points in order of energy, as in the persistence-based
// clustering of Chazal, Guibas, Oudot and Skraba (2013), and returns each one's
// basin. Two basins merge where they meet, unless the pass is high or crosses a gap.
func flood(tree *tree, energies []float64) []*basin {
	links, radii := neighbourGraph(tree)
	order := make([]int, len(energies))
	floats.ArgsortStable(slices.Clone(energies), order)
	of := make([]*basin, len(energies))
	spans := func(i int, n neighbour) bool { return n.distance <= abrupt*abrupt*radii[i] }
	for rank, i := range order {
		own := &basin{birth: rank, size: 1, origin: energies[i]}
		uphill := neighbour{-1, math.Inf(1)}
		for _, n := range links[i] {
			if !spans(i, n) {
				continue
			}
			rise := energies[n.index] - own.origin
			own.count, own.sum, own.squares = own.count+1, own.sum+rise, own.squares+rise*rise
			if of[n.index] != nil && n.distance < uphill.distance {
				uphill = n
			}
		}
		if of[i] = own; uphill.index < 0 {
			continue
		}
		of[uphill.index].root().absorb(own)
		if !spans(uphill.index, uphill) { // a stray, which must not become a bridge from this basin to the next
			radii[i] = radii[uphill.index]
		}
		for _, n := range links[i] {
			if of[n.index] == nil {
				continue
			}
			elder, younger, far, near := of[n.index].root(), own.root(), n.index, i
			if younger.birth < elder.birth {
				elder, younger, far, near = younger, elder, near, far
			}
			// A gap is abrupt from both sides, unless the elder is only a few strays.
			gap := !spans(near, n) && (elder.size < leastDraws || !spans(far, n))
			if elder == younger || younger.persists || gap {
				continue
			}
			if younger.persists = younger.below(energies[i]); !younger.persists {
				elder.absorb(younger)
			}
		}
	}
	return of
}

// hasNeighbourhoods reports whether any of a few points has neighbours much nearer
// than points usually are. If they fill many dimensions none has, and the graph,
// which is then slow to build, would show nothing.
func hasNeighbourhoods(tree *tree) bool {
	const probes, muchNearer = 200, 0.4
	usual := 2 * float64(len(tree.points[0])) // squared, between standardised points
	for i := 0; i < len(tree.points); i += 1 + len(tree.points)/probes {
		if tree.nearest(tree.points[i], i, leastDraws, fullSearch)[leastDraws-1].distance < muchNearer*muchNearer*usual {
			return true
		}
	}
	return false
}

// findBasins returns nil unless there are two or more.
func (f *finder) findBasins(sample []int) *basins {
	points, s := f.standardised(sample)
	tree := newTree(points)
	if !hasNeighbourhoods(tree) {
		return nil
	}
	found, labels := &basins{scaling: s}, map[*basin]int{}
	var placed [][]float64
	for i, b := range flood(tree, f.energiesOf(sample)) {
		if b = b.root(); b.size >= leastDraws {
			if _, known := labels[b]; !known {
				labels[b] = len(labels)
			}
			placed, found.labels = append(placed, points[i]), append(found.labels, labels[b])
		}
	}
	if found.count = len(labels); found.count < 2 {
		return nil
	}
	found.tree = newTree(placed)
	return found
}

// share gives each draw to the basin of the nearest that was placed.
func (b *basins) share(f *finder, g group) []group {
	parts, p := make([]group, b.count), make([]float64, len(f.columns))
	nearest := func(t int) *group {
		f.point(t, b.scaling, p)
		return &parts[b.labels[b.tree.nearest(p, -1, 1, fullSearch)[0].index]]
	}
	for _, t := range g.sample {
		part := nearest(t)
		part.sample = append(part.sample, t)
	}
	for _, t := range g.draws {
		part := nearest(t)
		part.draws = append(part.draws, t)
	}
	return parts
}
