package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"modehop/internal/localmod"
)

// addedFile sorts before the user's files, so that its variable is initialised first.
const addedFile = "0_modehop.go"

// registration is the added file. It takes the addresses in a method that is
// called through an interface, which keeps them out of the order of initialisation.
const registration = `package %s

import (
	_ "unsafe"
%s)

type modehopVariables struct{}

func (modehopVariables) Addresses() map[string]interface{} {
	return map[string]interface{}{
%s	}
}

//go:linkname modehopRegister modehop/internal/inputs.Register
func modehopRegister(path, dir string, variables interface{ Addresses() map[string]interface{} })

var _ = func() bool {
	modehopRegister(%q, %q, modehopVariables{})
	return true
}()
`

// observation follows it in the cell's own package.
const observation = `
type modehopLogger interface {
	Getenv(string)
	Stat(string)
	Open(string)
	Chdir(string)
}

//go:linkname modehopObserver modehop/internal/inputs.Observer
func modehopObserver() modehopLogger

//go:linkname modehopSetLogger internal/testlog.SetLogger
func modehopSetLogger(modehopLogger)

var _ = func() bool {
	modehopSetLogger(modehopObserver())
	return true
}()
`

// A userPackage is the cell's package, or one of the user's that it imports.
type userPackage struct {
	path, name, dir string
	imports         []string
	variables       []string
	assigned        map[qualified]bool // variables of other packages that it sets
}

type qualified struct{ path, name string }

// writeOverlay returns the file for go build -overlay, or "" if the program does not use package nb.
func writeOverlay(dir string) (string, error) {
	packages, usesNB, err := userPackages(dir)
	if err != nil || !usesNB {
		return "", err
	}
	scratch := filepath.Join(dir, ".modehop")
	replace := map[string]string{}
	for i, p := range packages {
		source := filepath.Join(scratch, strconv.Itoa(i), addedFile)
		if err := os.MkdirAll(filepath.Dir(source), 0o777); err != nil {
			return "", err
		}
		if err := os.WriteFile(source, []byte(p.addition()), 0o666); err != nil {
			return "", err
		}
		replace[filepath.Join(p.dir, addedFile)] = source
	}
	listing, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, listing, 0o666)
}

func userPackages(dir string) (packages []*userPackage, usesNB bool, err error) {
	folders, err := localmod.Find(dir)
	if err != nil {
		return nil, false, err
	}
	packages = []*userPackage{{path: "main", dir: dir}}
	seen := map[string]bool{}
	for i := 0; i < len(packages); i++ {
		if err := packages[i].read(); err != nil {
			return nil, false, err
		}
		for _, imported := range packages[i].imports {
			if folder, ok := folders.Locate(imported); ok && !seen[imported] && !localmod.IsLibrary(imported) {
				packages = append(packages, &userPackage{path: imported, dir: folder})
			}
			seen[imported] = true
		}
	}
	return packages, seen["modehop/nb"], nil
}

func (p *userPackage) read() error {
	listed, err := build.ImportDir(p.dir, 0)
	if err != nil {
		return err
	}
	p.name, p.imports, p.assigned = listed.Name, listed.Imports, map[qualified]bool{}
	for _, name := range append(listed.GoFiles, listed.CgoFiles...) {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.dir, name), nil, 0)
		if err != nil {
			return err
		}
		for _, decl := range file.Decls {
			if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.VAR {
				for _, spec := range group.Specs {
					for _, id := range spec.(*ast.ValueSpec).Names {
						p.variables = append(p.variables, id.Name)
					}
				}
			}
		}
		p.findAssignments(file)
	}
	return nil
}

// findAssignments finds the variables of other packages that a file sets, or takes the address of.
func (p *userPackage) findAssignments(file *ast.File) {
	imports := map[string]string{}
	for _, spec := range file.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value) // it has been parsed
		if spec.Name != nil {
			imports[spec.Name.Name] = imported
		} else {
			imports[path.Base(imported)] = imported
		}
	}
	delete(imports, "C")
	var target func(ast.Expr)
	target = func(e ast.Expr) {
		switch e := ast.Unparen(e).(type) {
		case *ast.IndexExpr:
			target(e.X)
		case *ast.StarExpr:
			target(e.X)
		case *ast.SelectorExpr:
			// An unresolved name is declared in no function of this file.
			if id, ok := e.X.(*ast.Ident); ok && imports[id.Name] != "" && slices.Contains(file.Unresolved, id) { // checking types would be too slow
				p.assigned[qualified{imports[id.Name], e.Sel.Name}] = true
			}
			target(e.X)
		}
	}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			for _, e := range n.Lhs {
				target(e)
			}
		case *ast.IncDecStmt:
			target(n.X)
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				target(n.X)
			}
		}
	}
}

func (p *userPackage) addition() string {
	var imports, addresses strings.Builder
	for _, name := range p.variables {
		if name != "_" {
			fmt.Fprintf(&addresses, "\t\t%q: &%[1]s,\n", name)
		}
	}
	assigned := slices.SortedFunc(maps.Keys(p.assigned), func(a, b qualified) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	for i, v := range assigned {
		fmt.Fprintf(&imports, "\tmodehopImport%d %q\n", i, v.path)
		fmt.Fprintf(&addresses, "\t\t%q: &modehopImport%d.%s,\n", v.path+"."+v.name, i, v.name)
	}
	source := fmt.Sprintf(registration, p.name, &imports, &addresses, p.path, p.dir)
	if p.path == "main" {
		source += observation
	}
	return source
}
