package plotting

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"modehop/plotting/internal/typeset"
)

const defaultWidth, defaultHeight = 640, 340

// Dimensions returns the chart's width and height in CSS pixels.
func (c Chart) Dimensions() (width, height int) {
	switch {
	case c.width > 0:
		return c.width, c.height
	case c.natural != [2]int{}:
		return c.natural[0], c.natural[1]
	case c.panels == nil && c.equalScale:
		return mapSize[0], mapSize[1]
	case c.panels == nil:
		return defaultWidth, defaultHeight
	}
	// Panels keep their shape, roughly, as they shrink to fit the page.
	var cellWidth, cellHeight int
	for _, p := range c.panels {
		if !p.blank() {
			w, h := p.Dimensions()
			cellWidth, cellHeight = max(cellWidth, w), max(cellHeight, h)
		}
	}
	width = max(min(cellWidth*c.columns, max(760, cellWidth)), 150*c.columns)
	shrink := float64(width) / float64(max(cellWidth*c.columns, 1))
	rows := (len(c.panels) + c.columns - 1) / c.columns
	if cellWidth <= cellHeight*3/2 {
		height = int(float64(cellHeight)*shrink) + 16
	} else if height = int(float64(cellHeight) * math.Sqrt(shrink)); rows > 1 {
		height = max(min(height, cellHeight*3/4), 150)
	}
	if height *= rows; c.title != "" {
		height += 26
	}
	return min(width, maxSide), min(max(height, minSide), 2*maxSide)
}

var errCramped = errors.New("plotting: the labels leave no room for the data; give the chart a larger Size, or fewer panels")

// margins are distances inwards from the edges of a cell.
type margins struct{ left, right, bottom, top vg.Length }

// A placed panel is ready to draw: its plot is made and its margins measured.
// The title and axis labels are taken out of the plot and set here, where they
// can be wrapped and aligned with those of other panels.
type placed struct {
	*panel
	plot                  *plot.Plot
	title, xLabel, yLabel string
	axes, all             margins // for the ticks alone, and for everything
}

func (p *panel) place(c draw.Canvas, size vg.Point, inGrid bool) placed {
	guess := vg.Point{X: size.X - 60, Y: size.Y - 60}
	if inGrid && p.gridless { // a corner plot's panels share their margins
		guess = size.Scale(0.85)
	}
	if p.equalScale {
		guess = p.equalise(vg.Rectangle{Max: guess}).Size()
	}
	out := placed{panel: p, plot: p.plot(guess)}
	plt := out.plot
	if inGrid {
		plt.Title.TextStyle = typeset.Style(13, ink)
	}
	for _, adjust := range p.adjust {
		adjust(plt)
	}
	title := plt.Title.Text
	out.xLabel, out.yLabel = plt.X.Label.Text, plt.Y.Label.Text
	plt.Title.Text, plt.X.Label.Text, plt.Y.Label.Text = "", "", ""

	c.Rectangle = vg.Rectangle{Max: size}
	data := plt.DataCanvas(c)
	out.axes = margins{data.Min.X, size.X - data.Max.X, data.Min.Y, size.Y - data.Max.Y}
	out.all = out.axes
	if out.yLabel = typeset.Wrap(plt.Y.Label.TextStyle, out.yLabel, size.Y-10, 2); out.yLabel != "" {
		out.all.left += plt.Y.Label.TextStyle.Height(out.yLabel) + 6
	}
	if out.xLabel = typeset.Wrap(plt.X.Label.TextStyle, out.xLabel, max(size.X-out.all.left, guess.X), 2); out.xLabel != "" {
		out.all.bottom += plt.X.Label.TextStyle.Height(out.xLabel) + 4
	}
	if p.colourBar != nil {
		out.all.right = max(out.all.right, colourBarWidth(p.colourBar))
	}
	out.title = title
	return out
}

// heading wraps the title to the given width, and returns the height that it
// and the legend take.
func (p *placed) heading(width vg.Length) vg.Length {
	_, height := p.legend.flow(width)
	if height > 0 {
		height += 4
	}
	if p.title = typeset.Wrap(p.plot.Title.TextStyle, p.title, width, 3); p.title != "" {
		height += p.plot.Title.TextStyle.Height(p.title) + 6
	}
	return max(height, p.axes.top)
}

// draw draws the panel with its data in the given rectangle, in the cell c.
func (p *placed) draw(c draw.Canvas, inside vg.Rectangle) {
	width := c.Max.X - inside.Min.X
	headingLeft := inside.Min.X
	if p.equalScale {
		inside = p.equalise(inside)
		_, legendHeight := p.legend.flow(width)
		_, narrowHeight := p.legend.flow(c.Max.X - inside.Min.X)
		if p.plot.Title.TextStyle.Width(p.title) <= c.Max.X-inside.Min.X && legendHeight == narrowHeight {
			headingLeft, width = inside.Min.X, c.Max.X-inside.Min.X
		}
	}
	outer := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
		Min: inside.Min.Sub(vg.Point{X: p.axes.left, Y: p.axes.bottom}),
		Max: inside.Max.Add(vg.Point{X: p.axes.right, Y: p.axes.top}),
	}}
	// Gonum pads for the labels at the ends by an amount that depends on the size.
	for range 2 {
		got := p.plot.DataCanvas(outer)
		outer.Max = outer.Max.Add(inside.Max.Sub(got.Max))
	}
	p.plot.Draw(outer)

	middle := inside.Min.Add(inside.Max).Scale(0.5)
	look := p.plot.X.Label.TextStyle
	look.XAlign, look.YAlign = text.XCenter, text.YTop
	c.FillText(look, vg.Point{X: middle.X, Y: outer.Min.Y - 2}, p.xLabel)
	look = p.plot.Y.Label.TextStyle
	look.XAlign, look.YAlign, look.Rotation = text.XCenter, text.YBottom, math.Pi/2
	half := look.Width(p.yLabel) / 2
	c.FillText(look, vg.Point{X: inside.Min.X - p.all.left + look.Height(p.yLabel) - 1, Y: min(max(middle.Y, c.Min.Y+half), c.Max.Y-half)}, p.yLabel)

	y := inside.Max.Y
	if _, height := p.legend.flow(width); height > 0 {
		y += height + 4
		p.legend.draw(c, vg.Point{X: headingLeft, Y: y}, width)
	}
	c.FillText(p.plot.Title.TextStyle, vg.Point{X: headingLeft, Y: y + 7}, p.title)
	if p.colourBar != nil {
		drawColourBar(c, p.colourBar, inside)
	}
}

// drawOn draws the panel, or the grid, over the whole of c.
func (p *panel) drawOn(c draw.Canvas) error {
	if p.cells == nil {
		return drawCells(c, []*panel{p}, []float64{1}, 0, false)
	}
	if title := typeset.Wrap(headingText(), p.title, c.Size().X, 3); title != "" {
		c.Max.Y -= headingText().Height(title)
		c.FillText(headingText(), vg.Point{X: c.Min.X, Y: c.Max.Y + 1}, title)
		c.Max.Y -= 8
	}
	if _, height := p.legend.flow(c.Size().X); height > 0 {
		p.legend.draw(c, vg.Point{X: c.Min.X, Y: c.Max.Y}, c.Size().X)
		c.Max.Y -= height + 4
	}
	gap := vg.Length(14)
	if p.gridless {
		gap = 6
	}
	return drawCells(c, p.cells, p.shares(), gap, true)
}

// shares returns each column's share of a grid's width.
func (p *panel) shares() []float64 {
	if p.widths != nil {
		return p.widths
	}
	return slices.Repeat([]float64{1 / float64(p.columns)}, p.columns)
}

// drawCells gives the data of each column its share of the width, with the axes
// in a column or a row aligned.
func drawCells(c draw.Canvas, cells []*panel, shares []float64, gap vg.Length, inGrid bool) error {
	columns := len(shares)
	share := func(cell int) vg.Length { return vg.Length(shares[cell%columns]) }
	rows := (len(cells) + columns - 1) / columns
	room := c.Size().Sub(vg.Point{X: gap * vg.Length(columns-1), Y: gap * vg.Length(rows-1)})
	size := vg.Point{X: room.X / vg.Length(columns), Y: room.Y / vg.Length(rows)}
	const least = 12
	if size.X < 3*least || size.Y < 3*least {
		return errCramped
	}
	panels, byColumn, byRow := make([]placed, len(cells)), make([]margins, columns), make([]margins, rows)
	for i, cell := range cells {
		if cell != nil && cell.cells == nil {
			panels[i] = cell.place(c, vg.Point{X: room.X * share(i), Y: size.Y}, inGrid)
			m, column, row := panels[i].all, &byColumn[i%columns], &byRow[i/columns]
			column.left, column.right, row.bottom = max(column.left, m.left), max(column.right, m.right), max(row.bottom, m.bottom)
		}
	}
	for _, m := range byColumn {
		room.X -= m.left + m.right
	}
	for i := range panels {
		if p := &panels[i]; p.panel != nil {
			p.all.left = byColumn[i%columns].left
			byRow[i/columns].top = max(byRow[i/columns].top, p.heading(room.X*share(i)+byColumn[i%columns].right))
		}
	}
	for _, m := range byRow {
		room.Y -= m.top + m.bottom
	}
	height := room.Y / vg.Length(rows)
	if !(room.X >= least*vg.Length(columns) && height >= least) {
		return errCramped
	}
	x, y := c.Min.X, c.Max.Y
	for i, cell := range cells {
		column, row := byColumn[i%columns], byRow[i/columns]
		area := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: x, Y: y - row.top - height - row.bottom},
			Max: vg.Point{X: x + column.left + room.X*share(i) + column.right, Y: y},
		}}
		if panels[i].panel != nil {
			panels[i].draw(area, vg.Rectangle{
				Min: vg.Point{X: snap(x + column.left), Y: snap(area.Min.Y + row.bottom)},
				Max: vg.Point{X: snap(area.Max.X - column.right), Y: snap(y - row.top)},
			})
		} else if cell != nil {
			if err := cell.drawOn(area); err != nil {
				return err
			}
		}
		if x = area.Max.X + gap; i%columns == columns-1 {
			x, y = c.Min.X, area.Min.Y-gap
		}
	}
	return nil
}
