package doctest

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"modehop/internal/command/library"
	"modehop/internal/command/notebook"
)

// A quote or a space before the folder keeps base64 from matching.
var localPath = regexp.MustCompile(`[ "(](/tmp|/home|/root|/Users|/var/folders)/[^\s"]*`)

func TestNotebooksReadWithoutRunning(t *testing.T) {
	paths := library.Library{Dir: root(t)}.Notebooks()
	if len(paths) == 0 {
		t.Fatal("found no notebooks")
	}
	for _, path := range paths {
		name := filepath.Base(path)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if len(data) >= 1e6 {
			t.Errorf("%s has %d bytes; keep it under 1 MB", name, len(data))
		}
		if found := localPath.Find(data); found != nil {
			t.Errorf("%s holds a local path: %s", name, found)
		}
		n, err := notebook.Decode(data)
		if err != nil {
			t.Fatal(name, err)
		}
		for _, cell := range n.Cells {
			if cell.Type == "code" && cell.Source != "" && string(cell.Count) == "null" {
				t.Errorf("%s has cells without outputs: run modehop report --save on it", name)
				break
			}
		}
	}
}
