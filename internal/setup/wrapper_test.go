package setup

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// fakeGo logs its calls, and fails to build with $COMPLAINT until `go get` has run.
const fakeGo = `#!/bin/sh
echo "$1" >>calls
[ "$1" = get ] && touch fetched
[ "$1" != build ] || [ -z "$COMPLAINT" ] || [ -e fetched ] || { echo "$COMPLAINT" >&2; exit 1; }
`

func TestCellRunsGoGetOnlyForAMissingModule(t *testing.T) {
	for _, c := range []struct{ complaint, calls, printed string }{
		{"", "build\n", ""},
		{"no required module provides package x", "build\nget\nbuild\n", ""},
		{"undefined: y", "build\n", "undefined: y\n"},
	} {
		dir := t.TempDir()
		if err := writeFiles(dir, map[string]string{"wrapper": goWrapper, "real go": fakeGo}); err != nil {
			t.Fatal(err)
		}
		cell := exec.Command("sh", "-c", `./wrapper get && ./wrapper build -o "$GONB_TMP_DIR/cell"`)
		cell.Dir = dir
		cell.Env = append(os.Environ(), "MODEHOP_GO="+filepath.Join(dir, "real go"), "GONB_TMP_DIR="+dir, "COMPLAINT="+c.complaint)
		printed, err := cell.CombinedOutput()
		calls, _ := os.ReadFile(filepath.Join(dir, "calls"))
		if string(calls) != c.calls || string(printed) != c.printed || (err != nil) != (c.printed != "") {
			t.Errorf("%q: called %q, printed %q, %v", c.complaint, calls, printed, err)
		}
	}
}
