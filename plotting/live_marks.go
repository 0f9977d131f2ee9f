package plotting

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"math"

	"github.com/go-echarts/go-echarts/v2/opts"
)

// A liveMark is a shape as live.js reads it.
type liveMark struct {
	Kind    string          `json:"kind"` // line, dots, boxes, polygon, text or image
	Name    string          `json:"name,omitempty"`
	Color   string          `json:"color"`
	Line    *opts.LineStyle `json:"line,omitempty"`
	Size    float64         `json:"size,omitempty"`
	Quiet   bool            `json:"quiet,omitempty"` // nothing shows on hovering
	Columns []packed        `json:"columns"`
	Tips    []string        `json:"tips,omitempty"`
	Text    string          `json:"text,omitempty"`
	Image   string          `json:"image,omitempty"`
	Scale   *liveScale      `json:"scale,omitempty"`
}

// A liveScale is a colour bar.
type liveScale struct {
	Ends   [2]string `json:"ends"`
	Colors []string  `json:"colors"`
}

// A liveEncoder turns the shapes of a panel into marks of bounded size.
type liveEncoder struct {
	*panel
	budget int    // characters for one shape
	note   string // tells the reader what was left out
}

func (e *liveEncoder) marks(marks []mark) []liveMark {
	out := []liveMark{}
	for _, m := range marks {
		for _, s := range m.shapes {
			if live := e.shape(s, m.style); live.Kind != "" {
				if m.role != backdrop && m.role != annotation {
					live.Name = m.label
				}
				fill(&live.Color, cssColor(m.paint(1)))
				out = append(out, live)
			}
		}
	}
	return out
}

func (e *liveEncoder) shape(s shape, look style) liveMark {
	nan := math.NaN()
	switch s := s.(type) {
	case *curve:
		return e.curve(s, look)
	case *dots:
		points := e.thinned(s.xy, e.budget/8)
		if len(points.y) < len(s.y) && len(s.y) > e.budget/8 {
			e.note = fmt.Sprintf("%s of %s points are shown.", number(float64(len(points.y))), number(float64(len(s.y))))
		}
		return liveMark{Kind: "dots", Size: 2 * max(s.radius(look), 1.5), Columns: e.pack(points, 4), Tips: s.tips}
	case *whiskers:
		var stems xy
		for _, i := range spread(len(s.y), e.budget/24) {
			stems.x = append(stems.x, s.xAt(i), s.xAt(i), nan)
			stems.y = append(stems.y, max(s.y[i]-s.e[i], e.y0), s.y[i]+s.e[i], nan)
		}
		return e.plainLine(stems, style{color: s.paint(look)})
	case *rules:
		var lines xy
		for _, v := range s.at {
			if s.vertical {
				lines.x, lines.y = append(lines.x, v, v, nan), append(lines.y, e.y0, e.y1, nan)
			} else {
				lines.x, lines.y = append(lines.x, e.x0, e.x1, nan), append(lines.y, v, v, nan)
			}
		}
		if s.inked {
			look = style{color: ink, dashes: 1}
		}
		return e.plainLine(lines, look)
	case *boxes:
		return e.boxes(s, look)
	case *area:
		return liveMark{Kind: "polygon", Color: cssColor(look.paint(areaOpacity)), Columns: e.pack(e.outline(s), 3), Quiet: true}
	case *note:
		return liveMark{Kind: "text", Text: s.text, Columns: e.pack(xy{x: []float64{s.x}, y: []float64{s.y}}, 4), Quiet: true}
	case *field:
		return e.image(s, look)
	}
	return liveMark{}
}

func liveLine(look style, width float64) *opts.LineStyle {
	line := &opts.LineStyle{Color: cssColor(look.paint(1)), Width: float32(width)}
	if look.dashes > 0 {
		line.Type = [...]string{"dotted", "dashed"}[look.dashes%2]
	}
	return line
}

func (e *liveEncoder) plainLine(points xy, look style) liveMark {
	return liveMark{Kind: "line", Line: liveLine(look, float64(look.pen(1).Width)), Columns: e.pack(points, 4), Quiet: true}
}

func (e *liveEncoder) curve(c *curve, look style) liveMark {
	points, room := c.xy, e.budget/7
	if points.x == nil {
		room = e.budget / 3
	} else if !c.noisy && !look.markers {
		points = e.simplified(points)
	}
	if len(points.y) > room {
		var stretch int
		points, stretch = e.extremes(points, room)
		e.note = fmt.Sprintf("The least and greatest of every %s values are shown.", number(float64(stretch)))
	}
	m := liveMark{Kind: "line", Line: liveLine(look, float64(c.pen(look).Width)), Columns: e.pack(points, 3)}
	if look.markers || len(points.y) == 1 {
		m.Size = 6
	}
	return m
}

func (e *liveEncoder) boxes(b *boxes, look style) liveMark {
	m := liveMark{Kind: "boxes", Color: cssColor(look.paint(b.opacity()))}
	if b.outlined {
		m.Color = cssColor(look.paint(0.5))
	}
	var feet, heads xy
	stretch := len(b.list)/max(e.budget/14, 200) + 1
	for i := 0; i < len(b.list); i += stretch {
		merged := b.list[i]
		for _, r := range b.list[i+1 : min(i+stretch, len(b.list))] {
			merged.x1, merged.y0, merged.y1 = r.x1, min(merged.y0, r.y0), max(merged.y1, r.y1)
		}
		if e.y.log && merged.y0 <= 0 {
			merged.y0 = e.y0
		}
		feet.x, feet.y = append(feet.x, merged.x0), append(feet.y, merged.y0)
		heads.x, heads.y = append(heads.x, merged.x1), append(heads.y, merged.y1)
		if merged.tip != "" {
			m.Tips = append(m.Tips, merged.tip)
		}
	}
	m.Columns = append(e.pack(feet, 3), e.pack(heads, 3)...)
	return m
}

// outline returns the border of each unbroken part of an area, with NaN between them.
func (e *liveEncoder) outline(a *area) xy {
	var out, upper, lower xy
	flush := func() {
		if len(upper.y) == 0 {
			return
		}
		upper, lower = e.simplified(upper), e.simplified(lower)
		out.x, out.y = append(out.x, upper.x...), append(out.y, upper.y...)
		for i := len(lower.y) - 1; i >= 0; i-- {
			out.x, out.y = append(out.x, lower.x[i]), append(out.y, lower.y[i])
		}
		out.x, out.y = append(out.x, math.NaN()), append(out.y, math.NaN())
		upper, lower = xy{}, xy{}
	}
	for _, i := range spread(len(a.x), 2001) {
		if !e.x.shows(a.x[i]) || !e.y.shows(a.upper[i]) || !finite(a.lower[i]) {
			flush()
			continue
		}
		upper.x, upper.y = append(upper.x, a.x[i]), append(upper.y, a.upper[i])
		lower.x, lower.y = append(lower.x, a.x[i]), append(lower.y, max(a.lower[i], e.y0))
	}
	flush()
	return out
}

func (e *liveEncoder) image(f *field, look style) liveMark {
	fill(&look.opacity, 1)
	// Browsers blur an image as they stretch it, so few cells are enlarged first.
	img := image.NewPaletted(image.Rect(0, 0, f.columns, f.rows), f.palette(look.opacity))
	for i, v := range f.values {
		img.Pix[i] = f.shade(v)
	}
	if k := 400 / max(f.columns, f.rows); k > 3 {
		img = enlarge(img, k*f.columns, k*f.rows)
	}
	var data bytes.Buffer
	_ = png.Encode(&data, img) // it fails only for an empty image, and a field has cells
	m := liveMark{
		Kind: "image", Quiet: true, Image: "data:image/png;base64," + base64.StdEncoding.EncodeToString(data.Bytes()),
		Columns: e.pack(xy{x: []float64{f.x0, f.x1}, y: []float64{f.y0, f.y1}}, 4),
	}
	if !f.bare {
		unit := math.Pow(10, math.Floor(math.Log10(f.hi-f.lo))-2)
		m.Scale = &liveScale{Ends: [2]string{precise(math.Round(f.hi/unit)*unit, f.hi-f.lo), precise(math.Round(f.lo/unit)*unit, f.hi-f.lo)}}
		for _, c := range f.ramp {
			m.Scale.Colors = append(m.Scale.Colors, cssColor(c))
		}
	}
	return m
}
