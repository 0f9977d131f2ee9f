package pages

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
)

func lesson(path, title string, entry map[string]any) *Chapter {
	c := chapter(path, "# "+title)
	c.Notebook.Metadata["course"] = entry
	return c
}

func TestSyllabusFollowsTheMetadata(t *testing.T) {
	options := newSite(t).options
	options.Course, options.Glossary = true, filepath.Join(t.TempDir(), "glossary.md")
	const terms = "# Words\n\n| Term | Meaning |\n|---|---|\n| **Round trip** | there and back |\n| Level | one β |"
	if err := os.WriteFile(options.Glossary, []byte(terms), 0o666); err != nil {
		t.Fatal(err)
	}
	extra := chapter("glossary.ipynb", "# Extra")
	second := lesson("01-b.ipynb", "Second", map[string]any{
		"order": 10, "minutes": 100, "goals": []string{"Use <b>."}, "needs": []string{"17-a", "absent"}, "terms": []string{"Level", "unlisted"},
	})
	first := lesson("17-a.ipynb", "First", map[string]any{"order": 5, "minutes": 70, "goals": []string{"Begin."}})
	site, err := NewSite([]*Chapter{extra, second, first}, options)
	if err != nil {
		t.Fatal(err)
	}
	index, err := site.Index()
	expect(t, map[string]int{
		`id="syllabus"`: 1, "about 3 hours in all": 1, "100 minutes": 1, "<li>Use &lt;b&gt;.</li>": 1,
		`<a href="./17-a.html">First</a>, absent`: 1, `<a href="./glossary-2.html#term-level">Level</a>, unlisted`: 1,
	})(index, err)
	at := func(title string) int { return strings.Index(string(index), title) }
	if at("First") > at("Second") || at("Second") > at("Extra") {
		t.Error("the cards are not in the order of reading")
	}
	expect(t, map[string]int{`rel="next" href="./01-b.html"`: 1, `rel="prev"`: 0})(site.Page(first))
	expect(t, map[string]int{`id="term-level"`: 1, `id="term-round-trip"`: 1, `rel="next"`: 0})(site.Page(site.Glossary()))
}

func TestALoneLessonMakesNoSyllabus(t *testing.T) {
	foreign := chapter("b.ipynb", "# B")
	foreign.Notebook.Metadata["course"] = "Statistics 101"
	site := newSite(t, lesson("a.ipynb", "A", map[string]any{"goals": []string{"Begin."}}), foreign)
	expect(t, map[string]int{`id="syllabus"`: 0})(site.Index())
}

func TestABadLessonIsNamed(t *testing.T) {
	_, err := NewSite([]*Chapter{lesson("a.ipynb", "A", map[string]any{"minutes": "ten"})}, newSite(t).options)
	if err == nil || !strings.Contains(err.Error(), `a.ipynb: the metadata "course"`) {
		t.Errorf("got %v", err)
	}
}

func TestSolutionsAreFoldedUnlessTheyFail(t *testing.T) {
	c := &Chapter{Path: "a.ipynb", Notebook: notebook.New("one", "two", "three", "four", "five")}
	for _, i := range []int{1, 2, 4} {
		c.Notebook.Cells[i].Metadata = []byte(`{"tags": ["solution"]}`)
	}
	c.Notebook.Cells[4].Outputs = []notebook.Output{{Type: "stream", Stream: "stderr", Text: "wrong"}}
	expect(t, map[string]int{
		`<details class="solution">`: 1, `<details class="solution" open>`: 1, "</section>\n</details>": 2, `id="cell-5"`: 1,
	})(newSite(t, c).Page(c))
}
