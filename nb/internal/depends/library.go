package depends

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"modehop/internal/inputs"
	"modehop/internal/localmod"
	"modehop/nb/internal/fingerprint"
)

// A localPackage is one whose source is a folder on this machine.
type localPackage struct {
	digest  string
	imports []string
	// The rest is set only for the user's own packages, which are not trusted
	// to keep no state and to read nothing unwatched.
	code  *reach
	texts map[string][]byte
}

// library adds the packages that the reached imports lead to. Those of
// published modules have versions instead: see [Result.Linked].
func (a *analysis) library() error {
	for _, imported := range slices.Sorted(maps.Keys(a.imports)) {
		// Package nb gives a computation its seed, which is keyed apart, and
		// would bring in all of plotting.
		if a.scanned[imported] || imported == notebookPackage {
			continue
		}
		a.scanned[imported] = true
		p, err := a.local(imported)
		if err != nil {
			return err
		}
		if p == nil {
			a.add("package "+imported, "")
			continue
		}
		a.add("package "+imported, p.digest)
		for _, more := range p.imports {
			// The library's own use of other modules is not the user's.
			if p.code != nil || localmod.IsLibrary(more) {
				a.imports[more] = true
			}
		}
		if p.code != nil {
			if err := a.ownPackage(imported, p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *analysis) ownPackage(imported string, p *localPackage) error {
	a.extends = a.extends || p.code.extends
	if err := a.unwatched(p.code); err != nil {
		return fmt.Errorf("package %s %w", imported, err)
	}
	if variables, ok := registered(imported); ok {
		return a.packageVariables(variables, false)
	}
	if len(p.code.variables) > 0 {
		return fmt.Errorf("the variables of package %s cannot be read outside a notebook", imported)
	}
	return nil
}

// unnamedImports adds the imports that no name leads to, and what the program embeds.
func (a *analysis) unnamedImports() error {
	for _, f := range a.files {
		for name, imported := range f.imports {
			switch {
			case strings.HasPrefix(name, "_") && localmod.IsLibrary(imported):
				// It only teaches the library another kind of file.
				p, err := a.local(imported)
				if err != nil {
					return err
				}
				if p != nil {
					a.Linked[imported] = p.digest
				}
			case !token.IsIdentifier(name) || strings.HasPrefix(name, "_") || len(a.mentions[symbol{imported: imported}]) == 0:
				a.imports[imported] = true
			}
		}
	}
	return nil
}

// local returns nil for a package of the standard library or of a published module.
func (w *workspace) local(imported string) (*localPackage, error) {
	if p, ok := w.packages[imported]; ok {
		return p, nil
	}
	dir, ok := w.folders.Locate(imported)
	if cell, isCell := registered("main"); imported == "main" && isCell {
		dir, ok = cell.Dir, true
	}
	if !ok {
		return nil, nil
	}
	p, err := w.readPackage(dir, !localmod.IsLibrary(imported))
	if err != nil {
		return nil, fmt.Errorf("the source of %s cannot be read: %w", imported, err)
	}
	w.packages[imported] = p
	return p, nil
}

// compiledToo lists the extensions, other than .go, that go build takes in.
var compiledToo = []string{".s", ".S", ".c", ".h", ".cc", ".cpp", ".hpp", ".f", ".f90", ".syso"}

func (s *sources) readPackage(dir string, isUsers bool) (*localPackage, error) {
	listing, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	p := &localPackage{texts: map[string][]byte{}}
	var parts []string
	for _, item := range listing {
		name, extension := item.Name(), filepath.Ext(item.Name())
		if item.IsDir() || ignored(name) || isTest(name) || extension != ".go" && !slices.Contains(compiledToo, extension) {
			continue
		}
		text, err := s.read(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		if extension != ".go" {
			parts = append(parts, name+" "+digest(text))
			continue
		}
		if bytes.Contains(text[:min(len(text), 512)], []byte("//go:build ignore\n")) {
			continue
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		hidden, err := s.hidden(dir, text)
		if err != nil {
			return nil, err
		}
		p.imports = slices.AppendSeq(p.imports, maps.Values(importsOf(syntax)))
		parts = append(append(parts, name+" "+tokenDigest(text)), hidden...)
		p.texts[filepath.ToSlash(filepath.Join(dir, name))] = text
	}
	slices.Sort(parts)
	p.digest = digest([]byte(strings.Join(parts, "\n")))
	if isUsers && len(p.texts) > 0 {
		whole, err := parseProgram(s, slices.Min(slices.Collect(maps.Keys(p.texts))))
		if err != nil {
			return nil, err
		}
		p.code = whole.reach(whole.everything()...)
	}
	return p, nil
}

// sharesLine reports whether a literal in another package may start on the same
// line as a second one.
func (w *workspace) sharesLine(f fingerprint.Function, imported string) bool {
	p, _ := w.local(imported) // an error comes up again when the package is added
	if p == nil {
		return false
	}
	lines := bytes.Split(p.texts[f.File], []byte("\n"))
	if f.Line < 1 || f.Line > len(lines) {
		return true
	}
	return p.code != nil && len(p.code.literals[place{f.File, f.Line}]) > 1
}

// isForeign reports whether a package is of a published module that may keep
// state of its own. Go's and gonum's keep none that alters a result.
func (w *workspace) isForeign(imported string) bool {
	first, _, _ := strings.Cut(imported, "/")
	_, isLocal := w.folders.Locate(imported)
	return strings.Contains(first, ".") && !isLocal && first != "gonum.org" && first != "golang.org" &&
		!strings.HasPrefix(imported, "github.com/janpfeifer/gonb")
}

// foreignState deals with the variables of published packages. Those that the
// program assigns to are read. The others cannot be, so a call from code outside
// the computation counts as a change to them.
func (a *analysis) foreignState() error {
	for _, p := range inputs.Packages() {
		if err := a.packageVariables(p, true); err != nil {
			return err
		}
	}
	for _, imported := range slices.Sorted(maps.Keys(a.imports)) {
		if !a.isForeign(imported) {
			continue
		}
		for _, id := range a.mentions[symbol{imported: imported}] {
			call, isCall := a.parent[a.parent[id]].(*ast.CallExpr)
			if !isCall || call.Fun != a.parent[id] || a.idents[id] || a.insideKeep(id) {
				continue
			}
			top := a.topLevel(id)
			if !a.isVariable(top) && a.label(top) != "init" {
				return fmt.Errorf("%s calls package %s too, which may change that package's hidden state", a.label(top), imported)
			}
			a.extend(top) // it runs once, before any cell's statements
		}
	}
	return nil
}

// insideKeep reports whether n is in an argument of nb.Keep.
func (p *program) insideKeep(n ast.Node) bool {
	for ; n != nil; n = p.parent[n] {
		if p.isKeep(n) {
			return true
		}
	}
	return false
}
