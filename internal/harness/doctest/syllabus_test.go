package doctest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
)

func TestSyllabusCanBeFollowed(t *testing.T) {
	glossary, err := os.ReadFile(filepath.Join(root(t), "docs", "glossary.md"))
	if err != nil {
		t.Fatal(err)
	}
	listed := func(term string) bool {
		return strings.Contains(strings.ToLower(string(glossary)), "\n| "+strings.ToLower(term)+" |")
	}
	lessons := map[string]notebook.Lesson{}
	for name, n := range course(t) {
		if lessons[name], err = n.Lesson(); err != nil {
			t.Fatal(name, err)
		}
	}
	for name, lesson := range lessons {
		if len(lesson.Goals) == 0 || lesson.Minutes <= 0 {
			t.Errorf(`%s needs goals and minutes in its metadata "course"`, name)
		}
		for _, needed := range lesson.Needs {
			if earlier, exists := lessons[needed]; !exists || earlier.Order >= lesson.Order {
				t.Errorf("%s needs %s, which does not come before it", name, needed)
			}
		}
		if unknown := slices.DeleteFunc(lesson.Terms, listed); len(unknown) > 0 {
			t.Errorf("%s teaches %q, which the glossary lacks", name, unknown)
		}
	}
}
