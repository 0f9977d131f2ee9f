package main

import (
	"os"
	"path/filepath"
	"strings"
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
		goCommand := filepath.Join(dir, "real go")
		if err := os.WriteFile(goCommand, []byte(fakeGo), 0o700); err != nil {
			t.Fatal(err)
		}
		t.Setenv("COMPLAINT", c.complaint)
		var printed strings.Builder
		err := buildCell(goCommand, dir, []string{"-o", "cell"}, &printed)
		calls, _ := os.ReadFile(filepath.Join(dir, "calls"))
		if string(calls) != c.calls || printed.String() != c.printed || (err != nil) != (c.printed != "") {
			t.Errorf("%q: called %q, printed %q, %v", c.complaint, calls, &printed, err)
		}
	}
}
