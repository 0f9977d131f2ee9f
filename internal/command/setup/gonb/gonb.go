// Package gonb adapts the source of the pinned GoNB kernel, which has no
// settings for these things: how it words an error, when it connects to gopls,
// and what becomes of its child processes. The work is in the two packages
// below this one, which are compiled into the kernel.
package gonb

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Module is GoNB's module path.
const Module = "github.com/janpfeifer/gonb"

//go:embed lifeline/lifeline.go mistakes/mistakes.go mistakes/compile.go mistakes/crash.go
var added embed.FS

// An edit replaces a text that occurs once in a file.
type edit struct{ file, old, new string }

func before(file, anchor, text string) edit { return edit{file, anchor, text + "\n" + anchor} }
func after(file, anchor, text string) edit  { return edit{file, anchor, anchor + "\n" + text} }
func importing(file, name string) edit {
	return after(file, "import (", fmt.Sprintf("%q", Module+"/internal/"+name))
}

const (
	running    = "internal/goexec/execcode.go"
	publishing = "internal/goexec/errorpublish.go"
	startGopls = "internal/goexec/goplsclient/exec.go"
)

var edits = []edit{
	importing("main.go", "lifeline"),
	before("main.go", "goExec.Comms.LogWebSocket =", "lifeline.Hold(goExec.TempDir)"),
	// In a process group of its own, gopls would outlive a kernel that is killed.
	{startGopls, "Setpgid: true", "Setpgid: false"},

	// GoNB would wait for 12 s before it first tries gopls, whose first answer can then take over 8 s.
	{startGopls, "case <-time.After(ConnectTimeout):", "case <-time.After(50 * time.Millisecond):"},
	{startGopls, "\t<-time.After(ConnectTimeout)", "\t<-time.After(50 * time.Millisecond)"},
	{"internal/goexec/goplsclient/conn.go", "= 8000 * time.Millisecond", "= time.Minute"},

	// A cell that is half typed goes to gopls as it is, and would lack the imports of earlier cells.
	// They go on its first line, so that no position moves.
	before("internal/goexec/composer.go", "fPath := s.AlternativeDefinitionsPath()", `
	if cell, err := os.ReadFile(s.CodePath()); err == nil {
		header := "package main"
		for _, key := range SortedKeys(decls.Imports) {
			header += fmt.Sprintf("; import %s %q", decls.Imports[key].Alias, decls.Imports[key].Path)
		}
		_ = os.WriteFile(s.CodePath(), []byte(strings.Replace(string(cell), "package main", header, 1)), 0o600)
	}`),

	importing(running, "mistakes"),
	importing(publishing, "mistakes"),
	before(running, "defer s.PostExecuteCell()", "mistakes.Remember(cellId, lines)"),
	before(publishing, "nbErr := newGonbErrors(", `if msg != nil {
		return mistakes.NewProgram(s.CodePath(), fileToCellIdAndLine).Compile(errorMsg)
	}`),
	{running, "var stderr io.Writer = stderrWithAnnotator", `filter := mistakes.NewFilter(stderrWithAnnotator)
	var stderr io.Writer = filter`},
	before(running, "if exitErr := jpyExec.ExitError();", `
	if err := filter.Finish(mistakes.NewProgram(s.CodePath(), fileToCellIdAndLine), jpyExec.ExitError()); err != nil {
		return err
	}`),
	before(publishing, "var nbErr *GonbError", `if m := (mistakes.Mistake{}); errors.As(err, &m) {
		return "ERROR", m[0], m
	}`),
	// Only shell commands, which have no named pipes, still print their exit status.
	{"internal/jpyexec/jpyexec.go", "if exec.exitError != nil {", "if exec.exitError != nil && !exec.useNamedPipes {"},
}

// Version changes whenever [Adapt] would write something else.
func Version() string {
	version := fmt.Sprint(edits)
	names, _ := fs.Glob(added, "*/*.go") // the pattern is valid
	for _, name := range names {
		text, _ := added.ReadFile(name) // it was just listed
		version += string(text)
	}
	return version
}

// Adapt copies the kernel's source from original to dir, and edits the copy.
func Adapt(original, dir string) error {
	err := filepath.WalkDir(original, func(path string, entry fs.DirEntry, err error) error {
		name := strings.TrimPrefix(path, original)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "docs" || entry.Name() == "examples"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(dir, name), 0o777)
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, name), text, 0o666)
	})
	if err != nil {
		return err
	}
	for _, e := range edits {
		if err := e.apply(dir); err != nil {
			return err
		}
	}
	return os.CopyFS(filepath.Join(dir, "internal"), added)
}

func (e edit) apply(dir string) error {
	path := filepath.Join(dir, e.file)
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if n := strings.Count(string(text), e.old); n != 1 {
		return fmt.Errorf("GoNB's %s has %q %d times and not once: bring the edits up to date with the pinned version", e.file, e.old, n)
	}
	return os.WriteFile(path, []byte(strings.Replace(string(text), e.old, e.new, 1)), 0o666)
}
