package plotting

import (
	"fmt"

	"modehop/mcmc"
)

// mostModes have a colour each. The rest share the next.
const mostModes = 7

// byMode returns a group of draws for each mode of a run, heaviest first.
func byMode(run *mcmc.Run, columns [][]float64) (groups []group) {
	modes := run.Modes()
	if len(modes) < 2 {
		return []group{{columns: columns, share: 1}}
	}
	for k, mode := range modes {
		if k <= mostModes {
			groups = append(groups, group{columns: make([][]float64, len(columns))})
		}
		g := &groups[len(groups)-1]
		for i, column := range columns {
			g.columns[i] = append(g.columns[i], picked(column, mode.Indices)...)
		}
		g.share += mode.Weight.Value
		if g.label = modeLabel(k, g.share); k > mostModes {
			g.label = fmt.Sprintf("%d more modes (%s)", k+1-mostModes, percent(g.share))
		}
	}
	return groups
}

func modeLabel(index int, weight float64) string {
	return fmt.Sprintf("mode %d (%s)", index+1, percent(weight))
}

// percent keeps a share that is near 0 or 1 apart from one that is exactly so.
func percent(share float64) string {
	if near := min(share, 1-share); near > 0 && near < 0.01 {
		return decimal(100*min(max(share, 0.0001), 0.9999), 2) + "%"
	}
	return decimal(100*share, 0) + "%"
}
