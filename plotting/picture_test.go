package plotting

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A picture is a rendered chart whose pixels can be read by the data's coordinates.
type picture struct {
	image.Image
	bytes int
	axes  []surface
}

// Plot records where the axes are.
func (p *picture) Plot(c draw.Canvas, from *plot.Plot) { p.axes = append(p.axes, newSurface(c, from)) }

func render(t *testing.T, c Chart) *picture {
	t.Helper()
	p := &picture{}
	data, err := c.Adjust(func(plt *plot.Plot) { plt.Add(p) }).PNG()
	if err != nil {
		t.Fatal(err)
	}
	if p.Image, err = png.Decode(bytes.NewReader(data)); err != nil {
		t.Fatal(err)
	}
	p.bytes = len(data)
	return p
}

func (p *picture) pixel(at vg.Point) image.Point {
	return image.Pt(int(at.X*pixelRatio), p.Bounds().Dy()-int(at.Y*pixelRatio))
}

func (p *picture) colourAt(x, y float64) color.NRGBA {
	at, _ := p.axes[0].point(x, y)
	return faded(p.At(p.pixel(at).X, p.pixel(at).Y), 1)
}

// marked reports whether anything but white and grey lies within two CSS pixels of (x, y).
func (p *picture) marked(x, y float64) bool {
	at, _ := p.axes[0].point(x, y)
	for i := range 81 {
		q := p.pixel(at).Add(image.Pt(i%9-4, i/9-4))
		if c := faded(p.At(q.X, q.Y), 1); max(c.R, c.G, c.B)-min(c.R, c.G, c.B) > 30 {
			return true
		}
	}
	return false
}

func normals(n int, seed uint64) []float64 {
	r := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func TestValuesWithNoPlaceLeaveGaps(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, -1} {
		for _, n := range []int{10, 100_000} {
			y := slices.Repeat([]float64{3}, n)
			for i := 4 * n / 10; i < 6*n/10; i++ {
				y[i] = bad
			}
			c := Trace(y)
			if finite(bad) {
				c = c.LogY()
			}
			if p := render(t, c); !p.marked(0.15*float64(n), 3) || p.marked(0.45*float64(n), 3) || !p.marked(0.75*float64(n), 3) {
				t.Errorf("%d values with %v in the middle: want a line, a gap and a line", n, bad)
			}
		}
	}
}

func TestALonePointShows(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]Chart{
		"line":         Line([]int{1}, []int{5}),
		"points":       Points([]int{1}, []int{5}),
		"between gaps": Trace([]float64{nan, 5, nan}),
	} {
		if !render(t, c).marked(1, 5) {
			t.Errorf("%s: the point is not drawn", name)
		}
	}
}

func TestTenMillionDrawsKeepTheirSpikes(t *testing.T) {
	n := 10_000_000
	if testing.Short() {
		n = 200_000
	}
	y, up, down := normals(n, 1), n/3+1, 2*n/3+1
	y[up], y[down] = 40, -25
	for name, c := range map[string]Chart{"trace": Trace(y), "line": Line(indices(n), y), "points": Points(indices(n), y)} {
		p := render(t, c)
		if !p.marked(float64(up), 40) || !p.marked(float64(down), -25) || p.marked(float64(n/2), 20) {
			t.Errorf("%s: the spikes are not where they should be", name)
		}
		if p.bytes > 30_000 {
			t.Errorf("%s: the PNG has %d bytes", name, p.bytes)
		}
	}
	trace := Trace(y)
	svg, errSVG := trace.SVG()
	pdf, errPDF := trace.PDF()
	if errSVG != nil || errPDF != nil || max(len(svg), len(pdf)) > 200_000 {
		t.Errorf("SVG: %d bytes, %v; PDF: %d bytes, %v", len(svg), errSVG, len(pdf), errPDF)
	}
}

func TestASmoothLineKeepsItsSpike(t *testing.T) {
	y := make([]float64, 300_000)
	y[123_457] = 1
	if p := render(t, Line(indices(len(y)), y)); !p.marked(123_457, 1) {
		t.Error("the spike is lost")
	}
}

func TestABandKeepsItsSteps(t *testing.T) {
	p := render(t, Band([]int{0, 1, 1, 2, 2, 3}, make([]float64, 6), []float64{1, 1, 4, 4, 1, 1}))
	if p.marked(0.9, 2) || !p.marked(1.5, 3.5) || p.marked(2.1, 2) {
		t.Error("the steps slope")
	}
}

func TestLimitsClipAndReverse(t *testing.T) {
	p := render(t, Line([]int{0, 10}, []int{0, 10}).XLim(8, 2).YLim(0, 5))
	left, _ := p.axes[0].point(8, 0)
	if left.X != p.axes[0].Min.X || !p.marked(4, 4) || p.marked(5.1, 5.1) {
		t.Error("want x = 8 at the left, and the line cut off at y = 5")
	}
}

func TestImagesAreTheRightWayUp(t *testing.T) {
	darkest, white := faded(depthRamp[len(depthRamp)-1], 1), faded(paper, 1)
	heat := render(t, HeatMap(func(x, y float64) float64 {
		if x > 0.5 && y > 0.5 {
			return 1
		}
		return 0
	}, 0, 1, 0, 1))
	if heat.colourAt(0.7, 0.7) != darkest || heat.colourAt(0.7, 0.3) != white || heat.colourAt(0.3, 0.7) != white {
		t.Error("the heat map is not dark at the top right alone")
	}
	matrix := render(t, Matrix([][]float64{{0, 1}, {math.NaN(), 0}}))
	first, _ := matrix.axes[0].point(0, 0)
	second, _ := matrix.axes[0].point(0, 1)
	if first.Y <= second.Y || matrix.colourAt(1, 0) != darkest || matrix.colourAt(0, 1) != faded(missing, 1) {
		t.Error("the matrix does not have row 0 at the top, with NaN in grey")
	}
	if render(t, Lattice([]int{1, 1}, 2)).colourAt(0, 0) == render(t, Lattice([]int{-1, -1}, 2)).colourAt(0, 0) {
		t.Error("a lattice that is all up looks like one that is all down")
	}
}

func TestThePaperIsOpaqueAndTheImageDense(t *testing.T) {
	p := render(t, Trace([]int{1, 2}).Size(300, 200))
	if p.Bounds().Size() != image.Pt(600, 400) || faded(p.At(0, 0), 1) != faded(paper, 1) {
		t.Errorf("size %v, corner %v", p.Bounds().Size(), p.At(0, 0))
	}
}

func TestTheLegendIsClearOfTheData(t *testing.T) {
	var c Chart
	for i := range 8 {
		c = Overlay(c, Line([]int{0, 1}, []int{0, 0}).Label("a rather long name for series "+number(float64(i))))
	}
	p := render(t, c.YLim(-0.01, 1))
	for i := range 50 * 45 {
		if x, y := float64(i%50)/50, 0.97-float64(i/50)/50; p.marked(x, y) {
			t.Fatalf("something is drawn at (%v, %v)", x, y)
		}
	}
}

func TestAGridAlignsItsAxes(t *testing.T) {
	small, large := Trace([]float64{0, 1}), Trace([]float64{-12345.6, 99999}).Title("A title").Axes("x", "y")
	a := render(t, Grid(2, small, large, large, small)).axes
	if a[0].Min.X != a[2].Min.X || a[1].Max.X != a[3].Max.X || a[0].Max.Y != a[1].Max.Y || a[2].Min.Y != a[3].Min.Y {
		t.Errorf("the axes are at %v, %v, %v and %v", a[0].Rectangle, a[1].Rectangle, a[2].Rectangle, a[3].Rectangle)
	}
}

func TestEqualScale(t *testing.T) {
	on := render(t, Points([]int{0, 4}, []int{0, 1}).EqualScale()).axes[0]
	a, _ := on.point(0, 0)
	b, _ := on.point(1, 1)
	if d := b.Sub(a); math.Abs(float64(d.X-d.Y)) > 1 {
		t.Errorf("a unit is %v across and %v up", d.X, d.Y)
	}
}

func TestAdjustReachesThePlot(t *testing.T) {
	svg, err := Trace([]int{1, 2}).Adjust(func(p *plot.Plot) {
		p.Title.Text, p.Y.Label.Text, p.Y.Max = "adjusted", "relabelled", 800
	}).SVG()
	for _, want := range []string{">adjusted<", ">relabelled<", ">600<"} {
		if !bytes.Contains(svg, []byte(want)) {
			t.Errorf("no %s in the SVG (error %v)", want, err)
		}
	}
}

func BenchmarkPNG(b *testing.B) {
	for _, n := range []int{10_000, 10_000_000} {
		x := normals(n, 1)
		for name, chart := range map[string]func([]float64) Chart{"trace": Trace[float64], "histogram": Histogram[float64], "density": Density[float64]} {
			b.Run(name+"/"+number(float64(n)), func(b *testing.B) {
				for b.Loop() {
					data, err := chart(x).PNG()
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(len(data)), "bytes")
				}
			})
		}
	}
}
