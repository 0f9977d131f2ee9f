package report

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
)

// withSolution writes a notebook whose second and third cells are a solution.
func withSolution(t *testing.T) string {
	path := write(t, "lesson.ipynb")
	n := notebook.New("// question", "// secret one", "// secret two", "// the end")
	for _, i := range []int{1, 2} {
		n.Cells[i].Metadata = []byte(`{"tags": ["solution"]}`)
		n.Cells[i].Outputs = []notebook.Output{{Type: "stream", Stream: "stdout", Text: "secret output"}}
	}
	encoded, err := n.Encode()
	data := filepath.Join(filepath.Dir(path), "data")
	if err := errors.Join(err, os.WriteFile(path, encoded, 0o666), os.Mkdir(data, 0o777),
		os.WriteFile(filepath.Join(data, "a.csv"), []byte("1,2"), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestStudentsCopyHasNoSolutions(t *testing.T) {
	path, out := withSolution(t), t.TempDir()
	original := content(t, path)
	if err := Write(t.Context(), []string{path}, Options{Out: out, NoRun: true, Student: true, Log: io.Discard}); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"lesson.html", "student/lesson.ipynb"} {
		if text := content(t, out, name); strings.Contains(text, "secret") || !strings.Contains(text, "the end") {
			t.Errorf("%s has a solution, or has lost the lesson", name)
		}
	}
	n, err := notebook.Read(filepath.Join(out, "student", "lesson.ipynb"))
	if err != nil || len(n.Cells) != 3 || n.Cells[1].Type != "code" || n.Cells[1].Source != "" {
		t.Errorf("want one empty cell in the solution's place, got %+v, %v", n, err)
	}
	if content(t, out, "student", "data", "a.csv") != "1,2" || content(t, path) != original {
		t.Error("the data are missing, or the original changed")
	}
}

func TestStudentsCopyNeverReplacesTheOriginal(t *testing.T) {
	path, out := withSolution(t), t.TempDir()
	original := content(t, path)
	if err := os.Symlink(filepath.Dir(path), filepath.Join(out, "student")); err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]Options{
		"would replace":            {Out: out, NoRun: true, Student: true, Log: io.Discard},
		"cannot go with --student": {Out: t.TempDir(), Save: true, Student: true, Log: io.Discard},
	} {
		if err := Write(t.Context(), []string{path}, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if content(t, path) != original {
		t.Error("the original changed")
	}
}
