package plotting_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/plot"

	"modehop/plotting"
)

func ExampleOverlay() {
	chart := plotting.Overlay(
		plotting.Points([]int{1, 2, 4}, []float64{1.1, 3.9, 16.4}).Errors([]float64{0.2, 0.4, 1}).Label("measured"),
		plotting.Func(func(d float64) float64 { return d * d }, 1, 4).Dashed().Label("D²"),
	).Title("Cost of a draw").Axes("D", "cost").XLim(0, 5).YLim(0, 20)
	fmt.Println(chart) // a chart prints as its alternative text
	// Output: Cost of a draw. Chart of points “measured”, curve “D²”. Across: D from 0 to 5. Up: cost from 0 to 20.
}

func ExampleGrid() {
	chain := []float64{0.3, 0.5, 0.4, 2.1, 1.9, 2.2}
	chart := plotting.Grid(2, plotting.Trace(chain), plotting.Histogram(chain)).Size(700, 260)
	fmt.Println(chart.Dimensions())
	// Output: 700 260
}

func ExampleMelt() {
	doubleWell := func(x, beta float64) float64 { return -beta * 8 * (x*x - 1) * (x*x - 1) }
	chart := plotting.Melt(doubleWell, -2, 2, []float64{1, 0.3, 0.1, 0.03})
	fmt.Println(chart.IsInteractive())
	// Output: true
}

func ExampleChart_Save() {
	folder, err := os.MkdirTemp("", "charts")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer os.RemoveAll(folder)

	path := filepath.Join(folder, "sine.pdf")
	fmt.Println(plotting.Func(math.Sin, 0, 7).Save(path))
	fmt.Println(plotting.Line([]int{1, 2, 3}, []int{1, 2}).Title("Bad input").Save(path))
	// Output:
	// <nil>
	// plotting: Line has 3 x values but 2 y values
}

func ExampleChart_Adjust() {
	chart := plotting.Func(math.Sin, 0, 7).Adjust(func(p *plot.Plot) {
		p.X.Tick.Length = 0
		p.Title.TextStyle.Font.Size = 18
	})
	_, err := chart.PNG()
	fmt.Println(err)
	// Output: <nil>
}
