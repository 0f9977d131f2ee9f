package plotting

import (
	"fmt"
	"slices"
	"strings"
)

// String returns the chart's alternative text, or its error.
func (c Chart) String() string {
	if c.alt != "" && c.err == nil {
		return c.alt
	}
	text, err := rendered(c, func(p *panel) (string, error) { return p.describe(), nil })
	if err != nil {
		return err.Error()
	}
	return text
}

func (c Chart) describe(p *panel) string {
	if c.alt != "" {
		return c.alt
	}
	return p.describe()
}

const mostDescribed = 6

func (p *panel) describe() string {
	var parts []string
	if p.title != "" {
		parts = append(parts, strings.TrimSuffix(p.title, ".")+".")
	}
	if p.cells != nil {
		cells := slices.DeleteFunc(slices.Clone(p.cells), func(cell *panel) bool { return cell == nil })
		if len(cells) == 1 {
			return strings.Join(append(parts, cells[0].describe()), " ")
		}
		parts = append(parts, fmt.Sprintf("A grid of %d charts.", len(cells)))
		for i, cell := range cells[:min(len(cells), mostDescribed)] {
			parts = append(parts, fmt.Sprintf("(%d) %s", i+1, cell.describe()))
		}
		return strings.Join(parts, " ")
	}
	var layers []string
	for _, m := range p.marks {
		name := m.kind
		if m.label != "" {
			name += " “" + m.label + "”"
		}
		if !slices.Contains(layers, name) && len(layers) < mostDescribed {
			layers = append(layers, name)
		}
	}
	parts = append(parts, "Chart of "+strings.Join(layers, ", ")+".")
	if p.vacant {
		parts = append(parts, "It has no values to show.")
	} else if !p.x.hidden {
		if parts = append(parts, p.x.describe("Across", p.x0, p.x1)); !p.y.hidden {
			parts = append(parts, p.y.describe("Up", p.y0, p.y1))
		}
	}
	return strings.Join(parts, " ")
}

func (a axis) describe(direction string, lo, hi float64) string {
	text := strings.TrimSpace(direction + ": " + a.label)
	if n := len(a.ticks); n > 0 {
		return fmt.Sprintf("%s from %s to %s.", text, a.ticks[0].Label, a.ticks[n-1].Label)
	}
	if text += " from " + precise(lo, hi-lo) + " to " + precise(hi, hi-lo); a.log {
		text += ", on a logarithmic scale"
	}
	return text + "."
}
