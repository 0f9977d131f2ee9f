package plotting

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

// everyChart makes every kind of chart from the same values.
func everyChart(v []float64) map[string]Chart {
	at := func(x float64) float64 {
		if len(v) == 0 {
			return math.NaN()
		}
		return v[int(x*float64(len(v)))%len(v)]
	}
	plane := func(x, y float64) float64 { return at(x * y) }
	names, edges := make([]string, len(v)), append([]float64{0}, v...)
	return map[string]Chart{
		"Line": Line(v, v).Markers().Errors(v), "Points": Points(v, v), "Trace": Trace(v), "Func": Func(at, 0, 1),
		"Band": Band(v, v, v), "Steps": Steps(edges, v), "StepBand": StepBand(edges, v, v), "Bars": Bars(names, v).Errors(v),
		"rules": Overlay(HLine(v...), VLine(v...), Text(at(0), at(0), "note")), "Histogram": Histogram(v), "Density": Density(v),
		"Autocorrelation": Autocorrelation(v, 0), "Rank": Rank(v), "Rank of two": Rank(v, v), "Pairs": Pairs([]string{"a", "b"}, [][]float64{v, v}),
		"HeatMap": HeatMap(plane, 0, 1, 0, 1).Bins(9), "Contour": Contour(plane, 0, 1, 0, 1).Bins(9), "Histogram2D": Histogram2D(v, v),
		"Matrix": Matrix([][]float64{v}), "Lattice": Lattice(v, 1), "SwapRates": SwapRates(edges, v),
		"Melt":   Melt(func(x, _ float64) float64 { return at(x) }, 0, 1, []float64{1, 0}),
		"Melt2D": Melt2D(func(x, y, _ float64) float64 { return plane(x, y) }, 0, 1, 0, 1, []float64{1}).Bins(9),
	}
}

func onPage(path vg.Path) bool {
	return !slices.ContainsFunc(path, func(c vg.PathComp) bool { return !(min(c.Pos.X, c.Pos.Y) >= 0 && max(c.Pos.X, c.Pos.Y) <= 1000) })
}

// drawable draws a chart, static and live, and reports whether a path left the page.
func drawable(c Chart) (bad bool, err error) {
	return rendered(c, func(p *panel) (bool, error) {
		var canvas recorder.Canvas
		if err := c.paint(p, &canvas); err != nil {
			return false, err
		}
		for _, action := range canvas.Actions {
			switch a := action.(type) {
			case *recorder.Stroke:
				bad = bad || !onPage(a.Path)
			case *recorder.Fill:
				bad = bad || !onPage(a.Path)
			}
		}
		_, err := c.live(p, "", "")
		return bad, err
	})
}

func TestAwkwardDataGiveAPictureOrAClearError(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for data, v := range map[string][]float64{
		"empty": {}, "single": {3}, "constant": {2, 2, 2, 2, 2}, "zeros": {0, 0, 0}, "negative": {-1, -2, -5},
		"all NaN": {nan, nan}, "gaps": {1, nan, 2, inf, 3, -inf, 0, 4}, "huge": {-math.MaxFloat64, 1e300, math.MaxFloat64, -1e300},
		"tiny": {5e-324, 1e-323}, "wide": {1e-300, 1, 1e300}, "close": {1e9, math.Nextafter(1e9, inf)}, "offset": {1e9, 1e9 + 1e-3},
	} {
		for kind, c := range everyChart(v) {
			for axes, c := range map[string]Chart{"linear": c, "log": c.LogX().LogY(), "limited": c.XLim(7, 8).YLim(nan, -9).EqualScale()} {
				bad, err := drawable(c)
				if err != nil && (strings.Contains(err.Error(), "panicked") || strings.Contains(err.Error(), "encoding") || strings.Contains(err.Error(), "no room")) {
					t.Errorf("%s of %s data on %s axes: %v", kind, data, axes, err)
				}
				if bad {
					t.Errorf("%s of %s data on %s axes draws off the page", kind, data, axes)
				}
				if err != nil && axes == "linear" && (data == "single" || data == "constant") {
					t.Errorf("%s of %s data: %v", kind, data, err)
				}
			}
		}
	}
}

func TestBadInputIsAnErrorThatSaysWhatToChange(t *testing.T) {
	two, three, good := []float64{1, 2}, []float64{1, 2, 3}, Trace([]int{1, 2})
	for want, c := range map[string]Chart{
		"the chart is empty":          {},
		"2 x values but 3 y values":   Overlay(good, Line(two, three)).Title("carried").Interactive(),
		"(in panel 2)":                Grid(2, good, Points(two, three)),
		"at least 1 column":           Grid(0, good),
		"cannot take a grid":          Overlay(Grid(1, good)),
		"3 values for 2 points":       good.Errors(three),
		"leave out LogY":              Trace([]int{0, -1}).LogY(),
		"leave out LogX":              Histogram([]int{0, -1}).LogX(),
		"lo < hi":                     Func(math.Sin, 1, 1),
		"not nil":                     HeatMap(nil, 0, 1, 0, 1),
		"panicked: out of range":      Func(func(float64) float64 { panic("out of range") }, 0, 1),
		"one more edge":               Steps(two, two),
		"full rows of 2":              Lattice(three, 2),
		"2 values in row 0 but 3":     Matrix([][]float64{two, three}),
		"Bins must be":                Histogram(two).Bins(0),
		"Size must be":                good.Size(1_000_000, 100),
		"a larger Size":               Grid(8, slices.Repeat([]Chart{good}, 8)...).Size(200, 100),
		"two different values":        good.XLim(1, 1),
		"one rate fewer":              SwapRates(two, two),
		"a slider needs":              Melt(func(x, _ float64) float64 { return x }, 0, 1, nil),
		"cannot be interactive":       Grid(1, Grid(1, good)).Interactive(),
		"must all have the same pane": Slider("n", two, func(n float64) Chart { return Grid(1, slices.Repeat([]Chart{good}, int(n))...) }),
	} {
		if _, err := c.HTML(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestAChartWithNoValuesSaysSo(t *testing.T) {
	for _, c := range []Chart{Trace([]float64{}), Histogram([]float64{math.NaN()}), Autocorrelation([]int{1, 1, 1}, 0)} {
		if svg, err := c.SVG(); !strings.Contains(string(svg), ">no values to show<") {
			t.Errorf("%v: no message in the picture (error %v)", c, err)
		}
	}
}

func TestAChartNeverChanges(t *testing.T) {
	y := []float64{1, 2, 3}
	base := Grid(1, Overlay(Trace(y), Histogram(y)))
	before, _ := base.PNG()
	y[0] = 100
	_, _ = base.Label("other").Color(Green).LogY().XLim(0, 9).Title("other").PNG()
	if after, _ := base.PNG(); len(before) == 0 || !slices.Equal(before, after) {
		t.Error("the chart changed with its data or with a copy of it")
	}
}
