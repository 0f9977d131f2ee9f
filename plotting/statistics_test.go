package plotting

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func resolved(t *testing.T, c Chart) *panel {
	t.Helper()
	p, err := c.resolve(colouring{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// shapeOf returns the first shape of the given type in a chart.
func shapeOf[S shape](t *testing.T, c Chart) S {
	t.Helper()
	for _, m := range resolved(t, c).marks {
		for _, s := range m.shapes {
			if found, ok := s.(S); ok {
				return found
			}
		}
	}
	var none S
	t.Fatalf("the chart has no %T", none)
	return none
}

func mass(b *boxes) (sum float64) {
	for _, r := range b.list {
		sum += (r.x1 - r.x0) * r.y1
	}
	return sum
}

func TestAHistogramIsADensity(t *testing.T) {
	values := []float64{0.5, 1.5, 1.6, 30, math.NaN()}
	for name, c := range map[string]struct {
		chart Chart
		mass  float64
	}{
		"plain":    {Histogram(values), 1},
		"log":      {Histogram(values).LogX(), 1},
		"limited":  {Histogram(values).XLim(0, 2), 0.75},
		"constant": {Histogram([]float64{0.3, 0.3}), 1},
	} {
		if got := mass(shapeOf[*boxes](t, c.chart)); math.Abs(got-c.mass) > 1e-9 {
			t.Errorf("%s: the area is %v, want %v", name, got, c.mass)
		}
	}
	want := []box{{x0: 2.5, x1: 3.5, y1: 0.75}, {x0: 3.5, x1: 4.5}, {x0: 4.5, x1: 5.5, y1: 0.25}}
	if got := shapeOf[*boxes](t, Histogram([]float64{3, 3, 5, 3})).list; !slices.Equal(got, want) {
		t.Errorf("whole numbers give %v, want %v", got, want)
	}
}

func TestAHistogramOwnsUpToOutliers(t *testing.T) {
	c := Histogram(append(normals(998, 1), 1e6, -1e5))
	p := resolved(t, c)
	if got := mass(shapeOf[*boxes](t, c)); p.x1 > 10 || p.x.label != "(2 out of view)" || math.Abs(got-0.998) > 1e-9 {
		t.Errorf("the axis ends at %v with label %q, and the area is %v", p.x1, p.x.label, got)
	}
}

func TestACornerPlotOwnsUpToOutliers(t *testing.T) {
	p := resolved(t, Pairs([]string{"a", "b"}, [][]float64{append(normals(999, 1), 1e6), normals(1000, 2)}))
	if a, b := p.cells[2].x.label, p.cells[3].x.label; a != "a (1 out of view)" || b != "b" {
		t.Errorf("the labels are %q and %q", a, b)
	}
}

func TestDensityKeepsNarrowModesApart(t *testing.T) {
	const n, sd = 20_000, 0.1
	x := normals(n, 2)
	for i := range x {
		x[i] = sd*x[i] + float64(i%2*6-3)
	}
	// The best bandwidth is that for one mode's n/2 draws; a rule of thumb gives 0.44.
	best := 1.06 * sd * math.Pow(n/2, -0.2)
	s := survey(x, axis{})
	if got := bandwidth(s.count(x, axis{}, 1024), n) * (s.hi - s.lo); math.Abs(got/best-1) > 0.2 {
		t.Errorf("bandwidth %v, want about %v", got, best)
	}
	peak := 0.5 / math.Sqrt(2*math.Pi*(sd*sd+best*best))
	stdErr := math.Sqrt(peak / (2 * math.Sqrt(math.Pi) * n * best))
	if got := slices.Max(shapeOf[*curve](t, Density(x)).y); math.Abs(got-peak) > 4*stdErr {
		t.Errorf("peak %v, want %v ± %v", got, peak, stdErr)
	}
}

func TestDensityDoesNotSagAtABound(t *testing.T) {
	y := shapeOf[*curve](t, Density(axis{}.spaced(0, 1, 102_400))).y
	if slices.Min(y) < 0.99 || slices.Max(y) > 1.01 {
		t.Errorf("a uniform density runs from %v to %v", slices.Min(y), slices.Max(y))
	}
}

func TestRankShares(t *testing.T) {
	for name, c := range map[string]struct{ chain, pooled, want []float64 }{
		"apart": {[]float64{1, 2}, []float64{1, 2, 3, 4}, []float64{0.5, 0.5, 0, 0}},
		"tied":  {[]float64{0, 0, 0, 1}, []float64{0, 0, 0, 0, 0, 0, 1, 1}, []float64{0.25, 0.25, 0.25, 0.25}},
	} {
		if got := rankShares(c.chain, c.pooled, 4); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAContourOfACone(t *testing.T) {
	c := shapeOf[*curve](t, Contour(func(x, y float64) float64 { return math.Hypot(x-1, y) }, -2, 3, -2, 2).Levels(1))
	last := len(c.y) - 2
	if last < 100 || c.x[0] != c.x[last] || c.y[0] != c.y[last] {
		t.Fatalf("the contour's %d points do not close", last)
	}
	for i := range last {
		if r := math.Hypot(c.x[i]-1, c.y[i]); !(math.Abs(r-1) < 1e-3) {
			t.Fatalf("point %d is at radius %v", i, r)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"−0.2 0 0.2 0.4":          linearTicks(-0.25, 0.5, 4, false),
		"0 1 2":                   linearTicks(0, 2, 8, true),
		"0 5,000 10,000":          linearTicks(0, 11000, 2, false),
		"0 5×10⁶ 10⁷":             linearTicks(0, 1e7, 2, false),
		"−226.14 −226.13 −226.12": linearTicks(-226.145, -226.115, 3, false),
		"0.01 0.1 1 10":           logTicks(0.01, 10, 5),
		"1 2 5 10":                logTicks(1, 16, 5),
		"10⁻¹² 10⁻⁸ 10⁻⁴ 1":       logTicks(1e-13, 1, 3),
	} {
		var labels []string
		for _, k := range slices.DeleteFunc(ticks, plot.Tick.IsMinor) {
			labels = append(labels, k.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALabelKeepsItsColour(t *testing.T) {
	line := Trace([]int{1, 2})
	p := resolved(t, Grid(2,
		Overlay(line.Label("a"), line.Label("b"), line.Label("a")),
		Overlay(line.Label("c"), line.Label("b"))))
	var got []RGB
	for _, m := range slices.Concat(p.cells[0].marks, p.cells[1].marks) {
		colour, _ := m.color.(RGB)
		got = append(got, colour)
	}
	if want := []RGB{Blue, Red, Blue, Green, Red}; !slices.Equal(got, want) || len(p.cells[0].legend) != 2 {
		t.Errorf("colours %x, want %x, with two entries in the first legend", got, want)
	}
}
