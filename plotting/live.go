package plotting

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot/vg"
)

//go:embed live.js
var liveScript string

// A livePage is what live.js reads. The options are built from go-echarts' types
// but encoded here: its own renderer neither escapes labels nor survives a NaN.
type livePage struct {
	Title  string         `json:"title,omitempty"`
	Alt    string         `json:"alt"`
	Width  int            `json:"width"`
	Height int            `json:"height"`
	Shares []float64      `json:"shares"` // of the width, by column
	Note   string         `json:"note,omitempty"`
	Stops  []string       `json:"stops,omitempty"` // the slider's labels
	Panels []*livePanel   `json:"panels"`
	Frames [][][]liveMark `json:"frames"` // by stop, then by panel
}

type livePanel struct {
	Title  string     `json:"title,omitempty"`
	X      liveAxis   `json:"x"`
	Y      liveAxis   `json:"y"`
	Equal  bool       `json:"equal,omitempty"`
	Option liveOption `json:"option"`
}

type liveOption struct {
	XAxis    opts.XAxis      `json:"xAxis"`
	YAxis    opts.YAxis      `json:"yAxis"`
	Legend   opts.Legend     `json:"legend"`
	Tooltip  opts.Tooltip    `json:"tooltip"`
	DataZoom []opts.DataZoom `json:"dataZoom"`
}

// A liveAxis is always linear to ECharts, which cannot zoom evenly into a
// logarithmic one. Logarithms are taken here, and the script labels them.
type liveAxis struct {
	Log    bool      `json:"log,omitempty"`
	Named  bool      `json:"named,omitempty"` // the ticks stay when the reader zooms in
	Ticks  []float64 `json:"ticks,omitempty"`
	Labels []string  `json:"labels,omitempty"`
}

// liveBudget is the number of characters of data in one page, roughly.
const liveBudget = 48_000

func (c Chart) live(static *panel, img, alt string) (string, error) {
	page := livePage{Title: c.title, Alt: alt}
	page.Width, page.Height = c.Dimensions()
	frames := []*panel{static}
	if c.slider != nil {
		if page.Stops, frames = c.slider.labels, nil; c.width == 0 {
			page.Width, page.Height = c.slider.frames[0].Dimensions()
		}
		colours := colouring{}
		for _, frame := range c.slider.frames {
			p, err := frame.resolve(colours)
			if err != nil {
				return "", err
			}
			frames = append(frames, p)
		}
		fill(&page.Title, frames[0].title)
	}
	if err := page.add(frames); err != nil {
		return "", err
	}
	data, err := json.Marshal(page) // escapes <, > and &, so no label can end the script
	if err != nil {
		return "", fmt.Errorf("plotting: encoding the interactive chart: %w", err)
	}
	script := regexp.MustCompile(`(?m)^\s*(//.*\n)?`).ReplaceAllString(liveScript, "")
	return `<div class="modehop-chart tex2jax_ignore mathjax_ignore">` + img +
		`<script type="application/json">` + string(data) + `</script><script>` + script + `</script></div>`, nil
}

func (p *panel) leaves() []*panel {
	if p.cells == nil {
		return []*panel{p}
	}
	return p.cells
}

func (page *livePage) add(frames []*panel) error {
	first := frames[0].leaves()
	fill(&frames[0].columns, 1)
	page.Shares = frames[0].shares()
	columns := len(page.Shares)
	shared, marks := make([]panel, len(first)), 0
	for k, frame := range frames {
		if !slices.EqualFunc(frame.leaves(), first, func(a, b *panel) bool { return (a == nil) == (b == nil) }) {
			return errors.New("plotting: the charts of a slider must all have the same panels")
		}
		for i, p := range frame.leaves() {
			switch all := &shared[i]; {
			case p == nil:
				continue
			case p.cells != nil:
				return errors.New("plotting: a grid of grids cannot be interactive; use one Grid")
			case k == 0:
				*all = *p
			case p.x.log != all.x.log || p.y.log != all.y.log:
				return errors.New("plotting: an axis must be logarithmic in all the charts of a slider, or in none")
			default:
				all.x0, all.x1, all.y0, all.y1 = min(all.x0, p.x0), max(all.x1, p.x1), min(all.y0, p.y0), max(all.y1, p.y1)
			}
			marks += p.heavyMarks()
		}
	}
	encoder := liveEncoder{budget: max(liveBudget/max(marks, 1), 600)}
	for _, frame := range frames {
		var panels [][]liveMark
		for i, p := range frame.leaves() {
			if panels = append(panels, nil); p != nil {
				encoder.panel = &shared[i]
				panels[i] = encoder.marks(p.marks)
			}
		}
		page.Frames = append(page.Frames, panels)
	}
	rows := (len(first) + columns - 1) / columns
	for i, p := range first {
		if page.Panels = append(page.Panels, nil); p != nil {
			page.Panels[i] = shared[i].live(float64(page.Width)*page.Shares[i%columns], float64(page.Height/rows))
			if frames[0].cells != nil {
				page.Panels[i].Title = p.title
			}
		}
	}
	page.Note = encoder.note
	return nil
}

func (p *panel) live(width, height float64) *livePanel {
	line := &opts.AxisLine{Show: opts.Bool(true), OnZero: opts.Bool(false), LineStyle: &opts.LineStyle{Color: cssColor(Grey)}}
	covered := slices.ContainsFunc(p.marks, func(m mark) bool { return m.role == backdrop })
	grid := &opts.SplitLine{Show: opts.Bool(!p.gridless && !covered), LineStyle: &opts.LineStyle{Color: cssColor(gridLine)}}
	out := &livePanel{
		X: p.x.live(p.x0, p.x1, width, true), Y: p.y.live(p.y0, p.y1, height, false), Equal: p.equalScale,
		Option: liveOption{
			XAxis: opts.XAxis{
				Type: "value", Name: p.x.label, NameLocation: "middle", NameGap: 26, Show: opts.Bool(!p.x.hidden),
				Min: p.x.forward(p.x0), Max: p.x.forward(p.x1), Inverse: opts.Bool(p.x.reversed()), AxisLine: line, SplitLine: grid,
			},
			YAxis: opts.YAxis{
				Type: "value", Name: p.y.label, NameLocation: "middle", NameGap: 50, Show: opts.Bool(!p.y.hidden),
				Min: p.y.forward(p.y0), Max: p.y.forward(p.y1), Inverse: opts.Bool(p.y.reversed()), AxisLine: line, SplitLine: grid,
			},
			Legend:   opts.Legend{Type: "scroll", Left: "62", ItemWidth: 18, ItemHeight: 9},
			Tooltip:  opts.Tooltip{Trigger: "item"},
			DataZoom: []opts.DataZoom{{Type: "inside", XAxisIndex: 0, FilterMode: "none"}},
		},
	}
	if p.x.whole && !p.x.log {
		out.Option.XAxis.MinInterval = 1
	}
	if p.y.whole && !p.y.log {
		out.Option.YAxis.MinInterval = 1
	}
	if p.planar() {
		out.Option.DataZoom = append(out.Option.DataZoom, opts.DataZoom{Type: "inside", YAxisIndex: 0, FilterMode: "none"})
	} else if p.has(func(s shape) bool { _, ok := s.(*curve); return ok }) {
		out.Option.Tooltip.Trigger = "axis"
	}
	return out
}

func (p *panel) has(match func(shape) bool) bool {
	return slices.ContainsFunc(p.marks, func(m mark) bool { return slices.ContainsFunc(m.shapes, match) })
}

// planar reports whether the panel shows a plane, into which a reader zooms both
// ways, rather than values along its horizontal axis.
func (p *panel) planar() bool {
	return p.has(func(s shape) bool {
		switch s := s.(type) {
		case *field, *region:
			return true
		case *dots:
			return s.tips == nil
		}
		return false
	})
}

// heavyMarks counts the shapes that need a share of the budget.
func (p *panel) heavyMarks() int {
	n := 0
	for _, m := range p.marks {
		for _, s := range m.shapes {
			if points, ok := s.(interface{ size() int }); ok && points.size() > 200 {
				n++
			}
		}
	}
	return n
}

func (a axis) live(lo, hi, length float64, horizontal bool) liveAxis {
	out := liveAxis{Log: a.log, Named: a.ticks != nil || a.circle != nil || a.zeroAt != 0}
	t := ticker{axis: a, horizontal: horizontal, length: vg.Length(max(length-80, 40))}
	t.mute = false
	for _, k := range t.Ticks(lo, hi) {
		if !k.IsMinor() {
			out.Ticks, out.Labels = append(out.Ticks, a.forward(k.Value)), append(out.Labels, k.Label)
		}
	}
	return out
}
