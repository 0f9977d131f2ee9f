// Package depends works out, from source code, what a kept result depends on.
//
// It starts at the argument of a call to nb.Keep and follows names through the
// program, and imports through the modules whose source can be edited. It reads
// syntax alone, because loading types would take longer than the rest of a
// warm cell. Where syntax cannot tell, it errs toward depending on more, or
// reports that the result cannot be kept safely.
package depends

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

// A Result is what one call of nb.Keep depends on.
type Result struct {
	// Name is the variable that the call initialises, if there is one.
	Name string
	// Digest changes when the code that the computation can reach does, but
	// not with comments, layout, or the order of declarations.
	Digest string
	// Files are named in that code and may be opened through package os.
	Files []string

	program  *program
	stateful []ast.Node // reached code whose effects outlast a call
}

// Of analyses the call of nb.Keep at a line of a Go file, which was compiled at
// the given time. An error says why the result cannot be kept safely; Name is
// set even then.
func Of(path string, line int, compiled time.Time) (Result, error) {
	tree := &sources{compiled: compiled}
	p, err := parseProgram(tree, path)
	if err != nil {
		return Result{}, fmt.Errorf("its source cannot be read: %w", err)
	}
	call, err := p.keepCall(path, line)
	if err != nil {
		return Result{}, err
	}
	result := Result{Name: p.nameOf(call), program: p}
	reached, err := p.dependencies(call)
	if err != nil {
		return result, err
	}
	parts := []string{"keep " + p.digest(call.Args[0])}
	for node := range reached.nodes {
		parts = append(parts, p.digest(node))
	}
	parts = append(parts, reached.surroundings()...)
	library, err := tree.library(p.dir, slices.Collect(maps.Keys(reached.imports)))
	if err != nil {
		return result, err
	}
	for _, f := range p.files {
		embedded, err := tree.hidden(p.dir, f.text)
		if err != nil {
			return result, err
		}
		parts = append(parts, embedded...)
	}
	parts = append(parts, library...)
	slices.Sort(parts)
	result.Digest = digest([]byte(strings.Join(parts, "\n")))
	result.Files = reached.openedFiles()
	result.stateful = reached.stateful()
	return result, nil
}

// Feeds reports whether something done under the call stack, before the
// computation began, can have reached it: whether the stack passes through the
// initialiser of a variable that it uses, or through code that sets one.
func (r Result) Feeds(stack []uintptr) bool {
	frames := runtime.CallersFrames(stack)
	ours := false
	for more := len(stack) > 0; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if r.program.file(frame.File) == nil {
			continue
		}
		ours = true
		for _, node := range r.stateful {
			from, to := r.program.position(node.Pos()), r.program.position(node.End())
			if from.Filename == frame.File && from.Line <= frame.Line && frame.Line <= to.Line {
				return true
			}
		}
	}
	return !ours // a library did it unasked, so anything may depend on it
}

// surroundings returns the arguments and environment variables that the
// reached code can see.
func (r *reach) surroundings() []string {
	var parts []string
	if r.imports["flag"] || r.qualified["os.Args"] {
		parts = append(parts, fmt.Sprintf("arguments %q", os.Args[1:]))
	}
	if r.qualified["os.Getenv"] || r.qualified["os.LookupEnv"] {
		for name := range r.texts {
			if value, ok := os.LookupEnv(name); ok {
				parts = append(parts, fmt.Sprintf("environment %q=%q", name, value))
			}
		}
	}
	return parts
}

// openedFiles returns the reached string literals that name files, if the
// reached code opens files by itself.
func (r *reach) openedFiles() []string {
	if !r.qualified["os.Open"] && !r.qualified["os.ReadFile"] {
		return nil
	}
	var files []string
	for text := range r.texts {
		if info, err := os.Stat(text); err == nil && info.Mode().IsRegular() {
			files = append(files, text)
		}
	}
	return files
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }
