package search

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
)

// mostLabels bounds the pairs to try. A longer list is a vector of coefficients, not of components.
const mostLabels = 8

// A swap exchanges two labels: it lists the pairs of coordinates that trade places.
type swap [][2]int

var labelled = regexp.MustCompile(`^(.*?)(\d+|_[[:alpha:]]$)(\D*)$`)

// swaps guesses labels from names such as mu1, mu2, sd1 and sd2. Parameters that
// carry the same set of labels are swapped together.
func swaps(names []string) (all []swap) {
	byStem := map[string]map[string]int{}
	for j, name := range names {
		if parts := labelled.FindStringSubmatch(name); parts != nil {
			stem := parts[1] + "#" + parts[3]
			if byStem[stem] == nil {
				byStem[stem] = map[string]int{}
			}
			byStem[stem][parts[2]] = j
		}
	}
	families := map[string][]map[string]int{}
	for _, stem := range slices.Sorted(maps.Keys(byStem)) {
		if labels := byStem[stem]; len(labels) <= mostLabels {
			key := fmt.Sprint(slices.Sorted(maps.Keys(labels)))
			families[key] = append(families[key], labels)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(families)) {
		labels := slices.Sorted(maps.Keys(families[key][0]))
		for n, a := range labels {
			for _, b := range labels[:n] {
				var pairs swap
				for _, stem := range families[key] {
					pairs = append(pairs, [2]int{stem[a], stem[b]})
				}
				all = append(all, pairs)
			}
		}
	}
	return all
}

// relabel queues the peak with each pair of labels swapped. A swap of single
// parameters is kept only if it is about as dense. One of several is always kept,
// since the rest of its component, such as a weight, may be named otherwise.
func (s *Search) relabel(t Target, c *Candidate) {
	const asDense = 10
	all := swaps(t.Names())
	at := make([][]float64, len(all))
	for n, pairs := range all {
		x := slices.Clone(c.Peak.X)
		for _, p := range pairs {
			x[p[0]], x[p[1]] = x[p[1]], x[p[0]]
		}
		at[n] = s.interior(x)
	}
	if len(at) == 0 {
		return
	}
	for n, value := range s.values(t, at) {
		if fall := c.Summit.Value - value; fall < asDense || len(all[n]) > 1 && fall < 100*asDense {
			s.Queue = append(s.Queue, Start{At: at[n], Value: value, Origin: Derived})
		}
	}
}
