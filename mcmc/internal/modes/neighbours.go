package modes

import (
	"cmp"
	"math"
	"slices"
)

// The most points that one search compares. In a few dimensions, or within tight
// modes, it ends sooner and is exact. gonum's trees have no such bound, and in
// many dimensions compare every point.
const quickSearch, fullSearch = 48, 160

// A tree is a k-d tree, searched best bin first (Beis and Lowe 1997). It serves
// one search at a time.
type tree struct {
	points [][]float64
	root   *node
	queue  []branch // in falling order of distance
	found  []neighbour
}

type node struct {
	members   []int // of a leaf
	axis      int
	at        float64
	low, high *node
}

type branch struct {
	*node
	distance float64 // squared, and a lower bound for its points
}

type neighbour struct {
	index    int
	distance float64 // squared
}

func newTree(points [][]float64) *tree {
	members := make([]int, len(points))
	for i := range members {
		members[i] = i
	}
	t := &tree{points: points}
	t.root = t.build(members)
	return t
}

// build halves the members along the coordinate in which a few of them differ most.
func (t *tree) build(members []int) *node {
	const leafSize, few = 16, 32
	if len(members) <= leafSize {
		return &node{members: members}
	}
	n, widest, some := &node{}, -1.0, evenly(members, few)
	for j := range t.points[0] {
		width := 0.0
		for k, i := range some[1:] {
			width += math.Abs(t.points[i][j] - t.points[some[k]][j])
		}
		if width > widest {
			n.axis, widest = j, width
		}
	}
	slices.SortFunc(members, func(a, b int) int { return cmp.Compare(t.points[a][n.axis], t.points[b][n.axis]) })
	half := len(members) / 2
	n.at = (t.points[members[half-1]][n.axis] + t.points[members[half]][n.axis]) / 2
	n.low, n.high = t.build(members[:half]), t.build(members[half:])
	return n
}

// nearest returns up to k points near p, nearest first, other than that of
// index self. The next search reuses the list.
func (t *tree) nearest(p []float64, self, k, budget int) []neighbour {
	t.queue, t.found = append(t.queue[:0], branch{t.root, 0}), t.found[:0]
	for worst := math.Inf(1); budget > 0 && len(t.queue) > 0; {
		b := t.queue[len(t.queue)-1]
		if t.queue = t.queue[:len(t.queue)-1]; b.distance > worst {
			break
		}
		n := b.node
		for n.low != nil {
			near, far, offset := n.low, n.high, p[n.axis]-n.at
			if offset > 0 {
				near, far = far, near
			}
			if distance := max(b.distance, offset*offset); distance < worst {
				at := len(t.queue)
				for t.queue = append(t.queue, branch{}); at > 0 && t.queue[at-1].distance < distance; at-- {
					t.queue[at] = t.queue[at-1]
				}
				t.queue[at] = branch{far, distance}
			}
			n = near
		}
		for _, i := range n.members {
			if distance := squaredDistance(p, t.points[i]); i != self && (distance < worst || len(t.found) < k) {
				if t.insert(neighbour{i, distance}, k); len(t.found) == k {
					worst = t.found[k-1].distance
				}
			}
		}
		budget -= len(n.members)
	}
	return t.found
}

func (t *tree) insert(n neighbour, k int) {
	if len(t.found) < k {
		t.found = append(t.found, n)
	}
	at := len(t.found) - 1
	for ; at > 0 && t.found[at-1].distance > n.distance; at-- {
		t.found[at] = t.found[at-1]
	}
	t.found[at] = n
}

func squaredDistance(a, b []float64) (total float64) {
	b = b[:len(a)]
	for j, v := range a {
		total += (v - b[j]) * (v - b[j])
	}
	return total
}
