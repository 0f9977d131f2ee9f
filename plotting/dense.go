package plotting

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Beyond these numbers, marks are counted into pixels rather than drawn one by
// one. The size of the picture then does not depend on the size of the data.
const (
	maxDots     = 1500
	maxVertices = 12000
	maxSegments = 500_000 // of a path that turns back on itself
)

// A tally counts marks in square cells that cover a surface, top row first.
type tally struct {
	corner        vg.Point // top left
	cell          vg.Length
	columns, rows int
	counts        []float32
}

func newTally(on surface, cell vg.Length) *tally {
	t := &tally{corner: vg.Point{X: snap(on.Min.X), Y: snap(on.Max.Y)}, cell: cell}
	t.columns, t.rows = max(1, int(on.Size().X/cell+0.5)), max(1, int(on.Size().Y/cell+0.5))
	t.counts = make([]float32, t.columns*t.rows)
	return t
}

// locate returns the cell of a point, or the nearest one.
func (t *tally) locate(p vg.Point) (column, row int) {
	return min(max(int((p.X-t.corner.X)/t.cell), 0), t.columns-1), min(max(int((t.corner.Y-p.Y)/t.cell), 0), t.rows-1)
}

func (t *tally) add(p vg.Point) {
	column, row := t.locate(p)
	t.counts[row*t.columns+column]++
}

// draw shades the cells by the logarithm of their counts. One mark is enough to
// be seen.
func (t *tally) draw(on surface, s style) {
	const shades = 4
	palette := color.Palette{color.NRGBA{}}
	for i := range shades {
		palette = append(palette, faded(s.paint(1), 0.4+0.6*float64(i)/(shades-1)))
	}
	img := image.NewPaletted(image.Rect(0, 0, t.columns, t.rows), palette)
	most := math.Log(float64(slices.Max(t.counts)))
	for i, n := range t.counts {
		if n > 0 && most == 0 {
			img.Pix[i] = shades
		} else if n > 0 {
			img.Pix[i] = 1 + uint8(min(math.Log(float64(n))/most*shades, shades-1))
		}
	}
	on.DrawImage(vg.Rectangle{
		Min: vg.Point{X: t.corner.X, Y: t.corner.Y - t.cell*vg.Length(t.rows)},
		Max: vg.Point{X: t.corner.X + t.cell*vg.Length(t.columns), Y: t.corner.Y},
	}, img)
}

func (d *dots) drawCloud(on surface, s style) {
	fill(&s.weight, 1)
	t := newTally(on, max(snap(vg.Length(2*s.weight)), 0.5))
	for i, y := range d.y {
		if p, ok := on.point(d.xAt(i), y); ok && on.holds(p) {
			t.add(p)
		}
	}
	t.draw(on, s)
}

// drawTangle shades the cells that very many line segments cross.
func drawTangle(on surface, lines [][]vg.Point, s style) {
	t := newTally(on, 1.5)
	segments := 0
	for _, line := range lines {
		segments += len(line)
	}
	// The ends of every segment are marked, and as much between as time allows.
	budget := max(1, 10_000_000/segments)
	for _, line := range on.ClipLinesXY(lines...) {
		for i := 1; i < len(line); i++ {
			d := line[i].Sub(line[i-1])
			steps := min(int(max(d.X, -d.X, d.Y, -d.Y)/t.cell)+1, budget)
			for k := range steps {
				t.add(line[i].Sub(d.Scale(vg.Length(k) / vg.Length(steps))))
			}
		}
	}
	for _, line := range lines {
		if on.holds(line[0]) {
			t.add(line[0])
		}
	}
	t.draw(on, s)
}

// drawColumns draws a long trace one column of pixels at a time: pale over the
// whole range that the line sweeps, and solid where draws fall. A chain that
// hops between modes then shows its modes, where a line would paint one block.
func (c *curve) drawColumns(on surface, s style, perColumn float64) {
	const (
		empty = iota
		swept
		visited
	)
	t, solid := newTally(on, 1), s.paint(1)
	if c.overlaid {
		solid = s.paint(0.65)
	}
	img := image.NewPaletted(image.Rect(0, 0, t.columns, t.rows),
		color.Palette{color.NRGBA{}, faded(solid, 0.33), solid})
	top, bottom := slices.Repeat([]int{t.rows}, t.columns), slices.Repeat([]int{-1}, t.columns)
	last := -1
	for i, y := range c.y {
		p, ok := on.point(c.xAt(i), y)
		if !ok || p.X < on.Min.X || p.X > on.Max.X {
			last = -1
			continue
		}
		column, row := t.locate(p)
		if on.holds(p) {
			img.Pix[row*t.columns+column] = visited
		} else if last < 0 || last == row {
			last = row
			continue
		}
		if last < 0 {
			last = row
		}
		top[column], bottom[column] = min(top[column], row, last), max(bottom[column], row, last)
		last = row
	}
	// Gaps that chance alone would leave between so few draws are closed.
	bridge := int(float64(t.rows) * max(0.06, 0.55/math.Sqrt(perColumn)))
	for column := range t.columns {
		since := -1
		for row := top[column]; row <= bottom[column]; row++ {
			if img.Pix[row*t.columns+column] == empty {
				img.Pix[row*t.columns+column] = swept
				continue
			}
			for r := since + 1; since >= 0 && row-since <= bridge && r < row; r++ {
				img.Pix[r*t.columns+column] = visited
			}
			since = row
		}
		// A single pixel, at the tip of a spike or on a flat stretch, is easy to miss.
		is := func(row int) bool { return row >= 0 && row < t.rows && img.Pix[row*t.columns+column] == visited }
		for row := top[column]; row <= bottom[column]; row++ {
			if is(row) && !is(row-1) && !is(row+1) {
				img.Pix[max(row-1, 0)*t.columns+column] = visited
			}
		}
	}
	on.DrawImage(vg.Rectangle{
		Min: vg.Point{X: t.corner.X, Y: t.corner.Y - vg.Length(t.rows)},
		Max: vg.Point{X: t.corner.X + vg.Length(t.columns), Y: t.corner.Y},
	}, img)
}
