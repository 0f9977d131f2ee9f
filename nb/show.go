package nb

import (
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"os"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"modehop/mcmc"
	"modehop/mcmc/model"
	"modehop/plotting"
)

// Show displays each value below the cell: a plotting.Chart, a [Table], a
// *mcmc.Run (its summary, ladder and verdict), an mcmc.Estimate, the result of
// mixture.Fit, a result of package model such as a comparison, or a slice of
// charts, tables or runs. A string is shown as plain text, and anything else as
// package fmt prints it.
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

// A posterior, of any type of parameters, shows itself as its run.
type posterior interface {
	model.Result
	Run() *mcmc.Run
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
	case model.Comparison:
		showResult(v)
		showWarnings(v.Warnings)
		show(plotting.Comparison(v))
	case model.Score:
		warnings := v.Warnings
		v.Warnings = nil
		show(v.String())
		showWarnings(warnings)
	case model.Region:
		show(v.String())
	case tabled:
		showResult(v)
	case posterior:
		show(v.Run())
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

func showWarnings(warnings []string) {
	if len(warnings) > 0 {
		show(mcmc.Verdict{Headline: "Take care.", Advice: warnings})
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
	// JupyterLab shows the HTML, since it gives a bare picture no alternative text.
	// The bare picture is for converters, such as that to PDF, which show no HTML.
	width, height := chart.Dimensions()
	o.html = fmt.Sprintf(`<img src="data:image/png;base64,%s" alt="%s" width="%d" height="%d" style="max-width:100%%;height:auto">`,
		base64.StdEncoding.EncodeToString(picture), html.EscapeString(o.text), width, height)
	o.more = map[protocol.MIMEType]any{protocol.MIMEImagePNG: picture}
	o.metadata = map[string]any{string(protocol.MIMEImagePNG): map[string]int{"width": width, "height": height}}
	return o, nil
}
