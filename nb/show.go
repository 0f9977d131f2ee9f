package nb

import (
	"errors"
	"fmt"
	"os"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"modehop/mcmc"
	"modehop/plotting"
)

// Show displays each value below the cell: a plotting.Chart, a [Table], a
// *mcmc.Run (its summary, ladder and verdict), an mcmc.Estimate, the result of
// mixture.Fit, or a slice of charts, tables or runs. A string is shown as plain
// text, and anything else as package fmt prints it.
//
// Outside Jupyter, Show prints text, and saves a chart as a PNG file in the
// temporary folder and prints its path.
func Show(values ...any) {
	for _, value := range values {
		show(value)
	}
}

// A tabled value shows itself as tables. The interface uses only built-in
// types, so that a package of models need not import this one.
type tabled interface {
	Tables(add func(title string, columns []string, rows [][]any))
}

// A fitted value shows itself as a density with a band, over its data.
type fitted interface {
	DensityCurve() (data, x, density, lower, upper []float64)
}

func show(value any) {
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.Func:
		fail(errors.New("nb.Show was given a function: call a kept result to get its value, as in nb.Show(run())"))
	case v.Kind() == reflect.Pointer && v.IsNil():
		fail(fmt.Errorf("nb.Show was given a nil %T", value))
	}
	switch v := value.(type) {
	case plotting.Chart:
		Must(chartOutput(v)).send()
	case *plotting.Chart:
		show(*v)
	case []plotting.Chart:
		showEach(v)
	case Table:
		Must(v.output()).send()
	case *Table:
		show(*v)
	case []Table:
		showEach(v)
	case *mcmc.Run:
		runOutput(v).send()
	case []*mcmc.Run:
		showEach(v)
	case mcmc.Verdict:
		verdictOutput(v).send()
	case tabled:
		showResult(v)
	case string:
		paragraph(v).send()
	case mcmc.Estimate:
		paragraph(formatEstimate(v)).send()
	default:
		output{text: fmt.Sprintf("%+v", v)}.send()
	}
}

func showEach[T any](values []T) {
	for _, value := range values {
		show(value)
	}
}

func showResult(result tabled) {
	result.Tables(func(title string, columns []string, rows [][]any) {
		show(Table{Title: title, Columns: columns, Rows: rows})
	})
	if fit, ok := result.(fitted); ok {
		data, x, density, lower, upper := fit.DensityCurve()
		show(plotting.Overlay(
			plotting.Histogram(data).Label("data").Color(plotting.Grey),
			plotting.Band(x, lower, upper).Label("credible band").Color(plotting.Blue),
			plotting.Line(x, density).Label("predictive density").Color(plotting.Blue),
		).Axes("value", "density"))
	}
	if judged, ok := result.(interface{ Verdict() mcmc.Verdict }); ok {
		show(judged.Verdict())
	}
}

func chartOutput(chart plotting.Chart) (output, error) {
	o := output{text: chart.String()}
	if gonbui.IsNotebook && chart.IsInteractive() {
		var err error
		o.html, err = chart.HTML()
		return o, err
	}
	picture, err := chart.PNG()
	if err != nil {
		return o, err
	}
	if !gonbui.IsNotebook {
		f, err := os.CreateTemp("", "modehop-chart-*.png")
		if err != nil {
			return o, err
		}
		_, err = f.Write(picture)
		o.text += "\nSaved as " + f.Name()
		return o, errors.Join(err, f.Close())
	}
	width, height := chart.Dimensions()
	o.more = map[protocol.MIMEType]any{protocol.MIMEImagePNG: picture}
	o.metadata = map[string]any{
		string(protocol.MIMEImagePNG): map[string]int{"width": width, "height": height},
		"alt":                         o.text,
	}
	return o, nil
}
