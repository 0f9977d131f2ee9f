package lab

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
)

func TestCopyNeverOverwrites(t *testing.T) {
	folder := t.TempDir()
	course := fstest.MapFS{
		"a.ipynb": {Data: []byte("a")}, "b.ipynb": {Data: []byte("b")}, "data/c.csv": {Data: []byte("c")},
		".ipynb_checkpoints/a.ipynb": {},
	}
	if copied, differing, err := copyMissing(course, folder); copied != 3 || differing != nil || err != nil {
		t.Fatal(copied, differing, err)
	}
	edited := filepath.Join(folder, "a.ipynb")
	if err := os.WriteFile(edited, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(folder, "b.ipynb")); err != nil {
		t.Fatal(err)
	}
	copied, differing, err := copyMissing(course, folder)
	if got, _ := os.ReadFile(edited); string(got) != "mine" || copied != 1 || !slices.Equal(differing, []string{"a.ipynb"}) || err != nil {
		t.Errorf("a.ipynb holds %q; copied %d, differing %v, %v", got, copied, differing, err)
	}
}
