package browsertest

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/proto"

	"modehop/internal/command/notebook"
	"modehop/internal/command/report"
)

func TestScorecardOnAPhone(t *testing.T) {
	b, dir := newTab(t), t.TempDir()
	var claims []string
	for i := range 40 {
		verdict := []string{"corrected", "reproduced", "reproduced", "reproduced"}[i%4]
		claims = append(claims, fmt.Sprintf(`{"id": "paper.a_rather_long_topic.a_rather_long_quantity_%d", "what": "the evidence",
			"published": 2649.9, "reference": -2337.9466, "tolerance": 0.0012, "measured": -2337.9461, "stderr": 0.00031, "verdict": %q}`, i, verdict))
	}
	n := notebook.New("%%")
	n.Cells[0].Outputs = []notebook.Output{{Type: "display_data", Data: notebook.Bundle{
		"application/vnd.modehop.claims+json": []byte("[" + strings.Join(claims, ",") + "]"),
	}}}
	source := filepath.Join(dir, "claims.ipynb")
	save(t, n, source)
	b.check(report.Write(t.Context(), []string{source}, report.Options{Out: dir, NoRun: true, Log: io.Discard}))

	for _, width := range []int{360, 1280} {
		b.check(b.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: 640}))
		b.inspect(filepath.Join(dir, "index.html"))
		b.value(`document.querySelector("#scorecard tbody").rows[20].scrollIntoView()`)
		const choose = `(filter.value = %q, filter.dispatchEvent(new Event("change")),
			[...document.querySelectorAll("td .verdict")].filter((v) => v.checkVisibility()).length)`
		for _, c := range [][3]string{
			{"cells out of view", `[...document.querySelectorAll("td")].filter((c) => c.getBoundingClientRect().right > innerWidth).length`, "0"},
			{"the header's distance from the top", `Math.round(document.querySelector("thead").getBoundingClientRect().top / 4)`, "0"},
			{"corrected claims", fmt.Sprintf(choose, "corrected"), "10"},
			{"all claims", fmt.Sprintf(choose, ""), "40"},
		} {
			if got := b.value(c[1]); got != c[2] {
				t.Errorf("at %d pixels, %s: %s, want %s", width, c[0], got, c[2])
			}
		}
	}
}
