package plotting

type slider struct{ frames []Chart }

// Interactive lets the reader zoom into the chart and hover over its values.
func (c Chart) Interactive() Chart {
	c.interactive = true
	return c
}

// IsInteractive reports whether [Chart.HTML] holds a script beside the picture.
func (c Chart) IsInteractive() bool { return c.interactive }

func (c Chart) live(_ *panel, img string) (string, error) {
	return `<div class="modehop-chart">` + img + `</div>`, nil
}
