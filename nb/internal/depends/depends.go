// Package depends works out what a kept result depends on before it is computed.
//
// It starts at the function given to nb.Keep. From code it follows names, to
// more code and to variables. From a variable it follows the value that it holds
// now, to data and to more code. Imports lead to whole packages. It reads syntax
// alone, because loading types would take longer than the rest of a warm cell.
// Files and the environment are watched later, by package inputs.
package depends

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"modehop/internal/inputs"
	"modehop/internal/localmod"
	"modehop/nb/internal/fingerprint"
)

// A Site is the place of a call of nb.Keep.
type Site struct {
	File    string
	Line    int
	Package string // as the linker names it
}

// A Request names a computation.
type Request struct {
	Site
	// Function is the argument of nb.Keep.
	Function any
	// Replace stands in for other kept results: see [fingerprint.Options].
	Replace func(*fingerprint.Reader, any) (any, bool)
	// KeptAt returns the results declared at a line. It is needed only outside
	// the kernel, where the variables that hold them cannot be read.
	KeptAt func(file string, line int) any
}

// A Result is what a computation depends on.
type Result struct {
	// Parts holds a digest for each function, type, value and package, by a
	// name for the user. Comments, layout and the order of declarations do not count.
	Parts map[string]string
	// Linked holds the versions of what is in this program and may not be in
	// the next. Compare those that two programs have in common.
	Linked map[string]string
	// Inputs must be watched by hand, since package os does not report them.
	Inputs []inputs.Input
	// Snapshot holds for as long as no value has changed.
	Snapshot *fingerprint.Snapshot
	// Unrepeatable is set if the outcome holds only within this process, as when it
	// rests on unseeded random numbers. It says so, as a clause that follows "because".
	Unrepeatable error

	request Request
	roots   []root
}

// A root is a variable, or the function itself.
type root struct {
	label   string
	pointer any
}

const itself = "its definition"

// A workspace is the source of this program. Each file is read once, so that a
// later edit cannot be mistaken for the code that is running.
type workspace struct {
	sources
	folders  localmod.Folders
	programs map[string]*program
	packages map[string]*localPackage
}

var (
	mu      sync.Mutex
	current *workspace
)

// load returns the package that holds a site.
func load(site Site) (*workspace, *program, error) {
	if current == nil {
		dir := filepath.Dir(site.File)
		if cell, ok := registered("main"); ok {
			dir = cell.Dir
		}
		compiled, timeErr := compiledAt()
		folders, err := localmod.Find(dir)
		if err := errors.Join(timeErr, err); err != nil {
			return nil, nil, err
		}
		current = &workspace{sources{compiled}, folders, map[string]*program{}, map[string]*localPackage{}}
	}
	p, ok := current.programs[site.File]
	if !ok {
		var err error
		if p, err = parseProgram(&current.sources, site.File); err != nil {
			return nil, nil, err
		}
		current.programs[site.File] = p
	}
	return current, p, nil
}

func registered(path string) (inputs.Package, bool) {
	for _, p := range inputs.Packages() {
		if p.Path == path {
			return p, true
		}
	}
	return inputs.Package{}, false
}

// Name returns the variable that is initialised at a site, or "".
func Name(site Site) string {
	mu.Lock()
	defer mu.Unlock()
	if _, p, err := load(site); err == nil {
		if calls := p.callsOn(site.File, site.Line); len(calls) == 1 {
			return p.nameOf(calls[0])
		}
	}
	return ""
}

// An analysis is one search for what a computation can reach.
type analysis struct {
	*reach
	*workspace
	Result
	reader  *fingerprint.Reader
	parts   map[string][]string
	read    map[string]bool // the labels of the roots so far
	scanned map[string]bool // imports
	generic bool            // the last root holds generic code with unknown type arguments
}

// Of analyses a computation as the program stands now. An error says why the
// result's freshness could not be shown, as a clause that follows "because".
func Of(request Request) (Result, error) {
	mu.Lock()
	defer mu.Unlock()
	w, p, err := load(request.Site)
	if err != nil {
		return Result{}, fmt.Errorf("its source cannot be read: %w", err)
	}
	a := &analysis{
		reach: p.reach(), workspace: w, parts: map[string][]string{}, read: map[string]bool{}, scanned: map[string]bool{},
		Result: Result{Parts: map[string]string{}, Linked: modules(), Snapshot: new(fingerprint.Snapshot), request: request},
	}
	a.reader = fingerprint.NewReader(fingerprint.Options{Identify: a.identify, Named: a.named, Replace: request.Replace, Snapshot: a.Snapshot})
	if err := a.search(); err != nil {
		return Result{}, err
	}
	if a.extends {
		a.add("the data beyond a slice's end", a.reader.Spare())
	}
	for node := range a.nodes {
		if _, isLiteral := node.(*ast.FuncLit); !isLiteral { // a literal is part of the value that holds it
			a.add(p.label(node), p.digest(node))
		}
	}
	for label, digests := range a.parts {
		slices.Sort(digests)
		a.Parts[label] = digest([]byte(strings.Join(digests, "\n")))
	}
	return a.Result, nil
}

func (a *analysis) add(label, digest string) { a.parts[label] = append(a.parts[label], digest) }

// search goes from values to code and back, until neither leads further.
func (a *analysis) search() error {
	if err := a.value(itself, &a.request.Function); err != nil {
		return err
	}
	if err := a.unnamedImports(); err != nil {
		return err
	}
	for size := -1; size != len(a.nodes)+len(a.read)+len(a.scanned); {
		size = len(a.nodes) + len(a.read) + len(a.scanned)
		a.extend()
		for _, name := range slices.Sorted(maps.Keys(a.variables)) {
			if err := a.variable(name); err != nil {
				return err
			}
		}
		if err := errors.Join(a.library(), a.foreignState()); err != nil {
			return err
		}
	}
	return a.surroundings()
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }
