package browsertest

import (
	"encoding/json"
	"io"
	"path/filepath"
	"testing"

	"modehop/internal/command/notebook"
	"modehop/internal/command/report"
	"modehop/plotting"
)

func TestSliderPlaysToItsLastStop(t *testing.T) {
	b, dir := newTab(t), t.TempDir()
	html, err := plotting.Slider("t", []float64{1, 2, 3}, func(t float64) plotting.Chart {
		return plotting.Trace([]float64{0, t})
	}).HTML()
	b.check(err)
	encoded, err := json.Marshal(html)
	b.check(err)
	n := notebook.New("%%")
	n.Cells[0].Outputs = []notebook.Output{{Type: "display_data", Data: notebook.Bundle{"text/html": encoded}}}
	source := filepath.Join(dir, "slider.ipynb")
	save(t, n, source)
	b.check(report.Write(t.Context(), []string{source}, report.Options{Out: dir, NoRun: true, Log: io.Discard}))

	b.inspect(filepath.Join(dir, "slider.html"))
	b.click(".modehop-chart button")
	b.until(present(".modehop-chart label span") + `.textContent == "t = 3"`)
	if got := b.value(present(".modehop-chart button") + ".textContent"); got != "Play" {
		t.Errorf("at the end the button says %q", got)
	}
}
