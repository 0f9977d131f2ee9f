package browsertest

import (
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
	"modehop/internal/command/report"
)

// inspect opens a page from disk, and checks that it is whole by itself.
func (b *tab) inspect(path string) {
	b.t.Helper()
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.open(address)
	b.until(`[...document.querySelectorAll(".modehop-chart:has(script)")].every((c) => c.dataset.live && c.querySelector("canvas"))`)
	b.value("document.fonts.ready")
	for fault, list := range map[string]string{
		"formulas not typeset": `[...document.querySelectorAll(".math")].filter((m) => !m.querySelector(".katex") ||
			m.querySelector(".katex-error, [mathcolor='#cc0000']")).map((m) => m.textContent)`,
		"links to no notebook": `[...document.querySelectorAll("a:not([href])[title*='.ipynb']")].map((a) => a.title)`,
		"fonts not loaded":     `[...document.fonts].filter((f) => f.status == "error").map((f) => f.family)`,
		"pictures not drawn":   `[...document.images].filter((i) => !i.naturalWidth).map((i) => "alt=" + i.alt)`,
		"links to no heading": `[...document.querySelectorAll("a[href^='#']")].map((a) => decodeURIComponent(a.hash.slice(1)))
			.filter((id) => !document.getElementById(id))`,
	} {
		if found := b.value(list); found != "" {
			b.t.Errorf("%s: %s: %s", filepath.Base(path), fault, found)
		}
	}
	if requests, problems := b.drain(address); len(requests)+len(problems) > 0 {
		b.t.Errorf("%s: %d requests %q, console errors %q", filepath.Base(path), len(requests), requests, problems)
	}
}

func TestExportedPage(t *testing.T) {
	b := newTab(t)
	dir := t.TempDir()
	n := notebook.New("# Heat\n\nTake $p_\\beta$.\n\n## Sums\n\n$$Z = \\int e^{-h}$$", chartsCell)
	n.Cells[0].Type, n.Cells[0].Count, n.Cells[0].Outputs = "markdown", nil, nil
	source := filepath.Join(dir, "heat.ipynb")
	save(t, n, source)
	before, err := os.ReadFile(source)
	b.check(err)
	b.check(report.Write(t.Context(), []string{source}, report.Options{Out: dir, Seed: 5, Log: io.Discard}))
	if after, _ := os.ReadFile(source); string(after) != string(before) {
		t.Error("the notebook was rewritten")
	}

	b.inspect(filepath.Join(dir, "heat.html"))
	for selector, want := range map[string]string{".katex": "2", `img[alt="still"]`: "1", "[data-live]": "1", ".contents a": "1", "details[open]": "1"} {
		if got := b.value("document.querySelectorAll(`" + selector + "`).length"); got != want {
			t.Errorf("%s of %s, want %s", got, selector, want)
		}
	}
	if footer := b.value(present("footer") + ".innerText"); !strings.Contains(footer, "Seed 5") || !strings.Contains(footer, "go1.") {
		t.Errorf("the footer says %q", footer)
	}
	b.click("#fold")
	b.until("!" + present("details[open]"))

	// The watch itself must see what a page tries to fetch.
	b.value(`new Promise((done) => Object.assign(new Image(), {onerror: done, src: "absent.png"}))`)
	b.value(`new Promise((done) => setTimeout(done, 500))`)
	if requests, problems := b.drain(); len(requests)+len(problems) == 0 {
		t.Error("an attempt to load a picture went unnoticed")
	}
}

// The course's stored outputs show whether every formula and chart of it can be drawn.
func TestCoursePages(t *testing.T) {
	b := newTab(t)
	dir := t.TempDir()
	b.check(report.Write(t.Context(), nil, report.Options{Out: dir, NoRun: true, Log: io.Discard}))
	pages, err := filepath.Glob(filepath.Join(dir, "*.html"))
	if err != nil || len(pages) < 2 {
		t.Fatal(pages, err)
	}
	for _, page := range pages {
		b.inspect(page)
	}
}
