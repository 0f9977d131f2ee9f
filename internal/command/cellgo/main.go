// Cellgo stands in for the go command on the kernel's PATH. It passes every
// command on to $MODEHOP_GO, except the two by which GoNB builds a cell.
//
// It puts off GoNB's `go get` until a build lacks a module, and links without
// debugging tables, to make cells quick. And it adds a file to the cell's
// package and to the user's own, by which nb.Keep sees their variables and the
// files that they read.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

func main() {
	goCommand, args := os.Getenv("MODEHOP_GO"), os.Args[1:]
	var err error
	switch dir := os.Getenv("GONB_TMP_DIR"); {
	case slices.Equal(args, []string{"get"}):
	case len(args) >= 3 && args[0] == "build" && args[1] == "-o" && filepath.Dir(args[2]) == dir:
		err = buildCell(goCommand, dir, args[1:], os.Stderr)
	default:
		err = syscall.Exec(goCommand, append([]string{goCommand}, args...), os.Environ())
	}
	if _, explained := errors.AsType[*exec.ExitError](err); err != nil && !explained {
		fmt.Fprintln(os.Stderr, "modehop:", err)
	}
	if err != nil {
		os.Exit(1)
	}
}

func buildCell(goCommand, dir string, args []string, log io.Writer) error {
	run := func(args ...string) ([]byte, error) {
		cmd := exec.Command(goCommand, args...)
		cmd.Dir = dir
		return cmd.CombinedOutput()
	}
	plain := append([]string{"build", "-ldflags=-s"}, args...)
	build := plain
	// If the source cannot be read, the compiler will say why.
	if overlay, err := writeOverlay(dir); err == nil && overlay != "" && !slices.ContainsFunc(args, overridesOurs) {
		build = append([]string{"build", "-ldflags=-s -checklinkname=0", "-overlay=" + overlay}, args...)
	}
	complaint, err := run(build...)
	if err != nil && (bytes.Contains(complaint, []byte("no required module provides")) || bytes.Contains(complaint, []byte("missing go.sum entry"))) {
		if complaint, err = run("get"); err == nil {
			complaint, err = run(build...)
		}
	}
	// The added file must never be what stops a cell. Without it, nb.Keep keeps less and says so.
	if err != nil && bytes.Contains(complaint, []byte(addedFile)) {
		complaint, err = run(plain...)
	}
	if err != nil {
		_, _ = log.Write(complaint)
	}
	return err
}

// overridesOurs recognises a flag, set by %goflags, that would replace one that the added file needs.
func overridesOurs(arg string) bool {
	name := strings.TrimLeft(arg, "-")
	return name != arg && (strings.HasPrefix(name, "ldflags") || strings.HasPrefix(name, "overlay"))
}
