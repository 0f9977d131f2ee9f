package plotting

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"modehop/plotting/internal/typeset"
)

// A legend lists the labels, each with the marks that bear it. It is set in rows
// above the axes, where it cannot cover data.
type legend [][]mark

const (
	legendRow     vg.Length = 18
	keyWidth      vg.Length = 20
	maxLegendRows           = 4
)

func (l legend) with(m mark) legend {
	if m.label == "" || m.role == backdrop || m.role == annotation {
		return l
	}
	for i, entry := range l {
		if entry[0].label == m.label {
			l[i] = append(entry, m)
			return l
		}
	}
	return append(l, []mark{m})
}

func (l legend) same(other legend) bool {
	return slices.EqualFunc(l, other, func(a, b []mark) bool {
		return a[0].label == b[0].label && a[0].dashes == b[0].dashes && faded(a[0].color, 1) == faded(b[0].color, 1)
	})
}

// flow places the entries that fit, relative to the top left corner.
func (l legend) flow(width vg.Length) (places []vg.Point, height vg.Length) {
	var at vg.Point
	for _, entry := range l {
		size := keyWidth + 5 + noteText().Width(entry[0].label)
		if at.X > 0 && at.X+size > width {
			at = vg.Point{Y: at.Y - legendRow}
		}
		if -at.Y >= maxLegendRows*legendRow {
			return places, height + legendRow // for a line that counts the rest
		}
		places, height = append(places, at), legendRow-at.Y
		at.X += size + 14
	}
	return places, height
}

func (l legend) draw(c draw.Canvas, corner vg.Point, width vg.Length) {
	places, height := l.flow(width)
	look := noteText()
	for i, at := range places {
		at = at.Add(corner)
		key := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: at.X, Y: at.Y - legendRow}, Max: vg.Point{X: at.X + keyWidth, Y: at.Y},
		}}
		for _, m := range l[i] {
			m.shapes[0].key(key, m.style)
		}
		label := typeset.Wrap(look, l[i][0].label, width-keyWidth-4, 1)
		c.FillText(look, vg.Point{X: key.Max.X + 5, Y: key.Min.Y + 3.5}, label)
	}
	if rest := len(l) - len(places); rest > 0 {
		c.FillText(look, corner.Add(vg.Point{Y: 3.5 - height}), "and "+number(float64(rest))+" more")
	}
}

const barGap, barWidth vg.Length = 10, 12

// colourBarWidth is the room that a mark's colour bar needs beside the axes.
func colourBarWidth(m *mark) vg.Length {
	f, _ := m.shapes[0].(*field)
	width := vg.Length(0)
	for _, k := range linearTicks(f.lo, f.hi, 5, false) {
		width = max(width, tickText().Width(k.Label))
	}
	if m.label != "" {
		width += 20
	}
	return barGap + barWidth + 5 + width
}

func drawColourBar(c draw.Canvas, m *mark, inside vg.Rectangle) {
	f, _ := m.shapes[0].(*field)
	bar := inside
	bar.Min.X, bar.Max.X = inside.Max.X+barGap, inside.Max.X+barGap+barWidth
	img := image.NewPaletted(image.Rect(0, 0, 1, shades), f.palette(1))
	for i := range img.Pix {
		img.Pix[i] = uint8(shades - 1 - i)
	}
	c.DrawImage(bar, img)
	c.SetLineStyle(draw.LineStyle{Color: Grey, Width: 1})
	c.Stroke(bar.Path())
	look := tickText()
	for _, k := range linearTicks(f.lo, f.hi, 5, false) {
		y := snap(bar.Min.Y + bar.Size().Y*vg.Length((k.Value-f.lo)/(f.hi-f.lo)))
		c.StrokeLine2(draw.LineStyle{Color: Grey, Width: 1}, bar.Max.X, y, bar.Max.X+3, y)
		c.FillText(look, vg.Point{X: bar.Max.X + 5, Y: y - 5}, k.Label)
	}
	look = labelText()
	look.Rotation, look.XAlign = math.Pi/2, text.XCenter
	c.FillText(look, vg.Point{X: inside.Max.X + colourBarWidth(m) - 2, Y: (bar.Min.Y + bar.Max.Y) / 2},
		typeset.Wrap(look, m.label, bar.Size().Y, 1))
}
