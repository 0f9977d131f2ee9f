package pages

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"modehop/internal/command/notebook"
)

// newSite puts the chapters in a folder that has a picture and stand-ins for the scripts.
func newSite(t *testing.T, chapters ...*Chapter) *Site {
	t.Helper()
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"echarts.min.js": {Data: []byte("ECHARTS")}, "katex.min.js": {Data: []byte("KATEX")}, "katex.min.css": {},
		"my picture.png": {Data: []byte("PNG")},
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range chapters {
		c.Path = filepath.Join(dir, c.Path)
	}
	site, err := NewSite(chapters, Options{ECharts: filepath.Join(dir, "echarts.min.js"), KaTeX: dir, Origin: Origin{Seed: 77}})
	if err != nil {
		t.Fatal(err)
	}
	return site
}

// expect checks how many times each piece occurs in a page.
func expect(t *testing.T, counts map[string]int) func([]byte, error) {
	return func(page []byte, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for piece, want := range counts {
			if got := strings.Count(string(page), piece); got != want {
				t.Errorf("%q occurs %d times, want %d", piece, got, want)
			}
		}
	}
}

func display(mime, json string) notebook.Output {
	return notebook.Output{Type: "display_data", Data: notebook.Bundle{mime: []byte(json)}}
}

func TestPageStandsAlone(t *testing.T) {
	chart := display("text/html", `"<div class=modehop-chart><table>"`)
	first := chapter("a.ipynb",
		"# A\n## Twice\n## Twice\n[x](other/a.ipynb#The-end) [y](index.ipynb) [z](../docs/z.md) [j](javascript:go) "+
			"![p](my%20picture.png) ![far](https://example.invalid/p.png)",
		chart, chart, notebook.Output{Type: "stream", Stream: "stdout", Text: "10%\r</script><b>&\n"})
	plain := chapter("other/a.ipynb", "$x$")
	site := newSite(t, first, plain, chapter("index.ipynb", ""))
	expect(t, map[string]int{
		"ECHARTS": 1, "KATEX": 0, "Seed 77": 1, "</table></div></div>": 2,
		`href="./a-2.html#The-end"`: 1, `href="./index-2.html"`: 1, `href="../docs`: 0, `href="javascript`: 0,
		`id="Twice-2"`: 1, `href="#Twice-2"`: 1,
		`src="data:image/png;base64,UE5H"`: 1, `src="http`: 0, `<a href="https://example.invalid/p.png">far</a>`: 1,
		"<pre>&lt;/script&gt;&lt;b&gt;&amp;</pre>": 1, "&#34;&lt;/code&gt;&#34;": 1,
	})(site.Page(first))
	expect(t, map[string]int{"ECHARTS": 0, "KATEX": 1})(site.Page(plain))
}

func TestScorecard(t *testing.T) {
	site := newSite(t, chapter("12-a.ipynb", "# A &lt;b&gt;",
		display("image/png", `"FIRST"`), display("image/png", `"SECOND"`),
		display(claimsType, `[{"id": "a", "what": "<i>", "published": 242.6, "reference": -226.135, "tolerance": 0.15,
			"measured": -226.1234, "stderr": 0.0312, "verdict": "reproduced", "holds": true}]`),
		display(claimsType, `"[{\"id\": \"b\", \"published\": null, \"measured\": 123456.7, \"verdict\": \"failed\"}]"`)))
	claims, err := site.Claims()
	if err != nil || len(claims) != 2 || claims[0].Notebook != "12-a" || claims[1].Published != nil || claims[1].Holds {
		t.Errorf("got %+v, %v", claims, err)
	}
	expect(t, map[string]int{
		"FIRST": 1, "SECOND": 0, "A &lt;b&gt;": 2, "&lt;i&gt;": 1, "<b>1</b>": 2,
		"<td>242.6</td><td>−226.123 ± 0.031</td><td>−226.135</td><td>0.15</td>": 1,
		"<td>–</td><td>123456.7</td>":                                           1,
	})(site.Index())
}
