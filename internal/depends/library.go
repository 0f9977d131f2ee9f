package depends

import (
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"
)

// library digests the packages that imports lead to, in the modules that are
// folders on this machine. Other modules have versions: see [Modules].
func (s *sources) library(dir string, imports []string) ([]string, error) {
	folders, err := localModules(dir)
	if err != nil {
		return nil, err
	}
	var parts []string
	// Package nb gives a computation its seed, which is keyed apart, and would
	// bring in all of plotting.
	seen := map[string]bool{notebookPackage: true}
	for len(imports) > 0 {
		imported := imports[0]
		imports = imports[1:]
		if seen[imported] {
			continue
		}
		seen[imported] = true
		folder, ok := locate(folders, imported)
		if !ok {
			parts = append(parts, "import "+imported)
			continue
		}
		files, more, err := s.packageDigests(folder)
		if err != nil {
			return nil, fmt.Errorf("the source of %s cannot be read: %w", imported, err)
		}
		slices.Sort(files)
		parts = append(parts, "package "+imported+" "+digest([]byte(strings.Join(files, "\n"))))
		imports = append(imports, more...)
	}
	return parts, nil
}

// compiledToo lists the extensions, other than .go, that go build takes in.
var compiledToo = []string{".s", ".S", ".c", ".h", ".cc", ".cpp", ".hpp", ".f", ".f90", ".syso"}

func (s *sources) packageDigests(dir string) (parts, imports []string, err error) {
	listing, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	for _, item := range listing {
		name, extension := item.Name(), filepath.Ext(item.Name())
		if item.IsDir() || ignored(name) || isTest(name) || extension != ".go" && !slices.Contains(compiledToo, extension) {
			continue
		}
		text, err := s.read(filepath.Join(dir, name))
		if err != nil {
			return nil, nil, err
		}
		if extension != ".go" {
			parts = append(parts, name+" "+digest(text))
			continue
		}
		if strings.Contains(string(text[:min(len(text), 512)]), "//go:build ignore\n") {
			continue
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.SkipObjectResolution)
		if err != nil {
			return nil, nil, err
		}
		for _, spec := range syntax.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			imports = append(imports, imported)
		}
		hidden, err := s.hidden(dir, text)
		if err != nil {
			return nil, nil, err
		}
		parts = append(append(parts, name+" "+tokenDigest(text)), hidden...)
	}
	return parts, imports, nil
}

// locate returns the folder of a package, if a local module holds it.
func locate(folders map[string]string, imported string) (string, bool) {
	for module := imported; ; {
		if folder, ok := folders[module]; ok {
			return filepath.Join(folder, imported[len(module):]), true
		}
		slash := strings.LastIndexByte(module, '/')
		if slash < 0 {
			return "", false
		}
		module = module[:slash]
	}
}

// localModules returns the folders, by module path, that a build in dir takes
// source from. It reads go.work and go.mod itself: go list takes a tenth of a second.
func localModules(dir string) (map[string]string, error) {
	roots, overrides, err := workspace(dir)
	if err != nil {
		return nil, err
	}
	used, replaced := map[string]string{}, map[string]string{}
	for _, root := range roots {
		path := filepath.Join(root, "go.mod")
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		module, err := modfile.Parse(path, text, nil)
		if err != nil {
			return nil, err
		}
		used[modfile.ModulePath(text)] = root
		addReplacements(replaced, root, module.Replace)
	}
	for _, stronger := range []map[string]string{overrides, used} {
		for module, folder := range stronger {
			replaced[module] = folder
		}
	}
	return replaced, nil
}

// workspace returns the main modules' folders, and the replacements in go.work.
func workspace(dir string) (roots []string, replaced map[string]string, err error) {
	path := os.Getenv("GOWORK")
	if path == "" || path == "auto" {
		path = findAbove(dir, "go.work")
	}
	if path == "" || path == "off" {
		if path = findAbove(dir, "go.mod"); path == "" {
			return nil, nil, errors.New("its source is in no Go module")
		}
		return []string{filepath.Dir(path)}, nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	work, err := modfile.ParseWork(path, text, nil)
	if err != nil {
		return nil, nil, err
	}
	for _, use := range work.Use {
		roots = append(roots, resolve(filepath.Dir(path), use.Path))
	}
	replaced = map[string]string{}
	addReplacements(replaced, filepath.Dir(path), work.Replace)
	return roots, replaced, nil
}

func addReplacements(folders map[string]string, base string, replacements []*modfile.Replace) {
	for _, r := range replacements {
		if r.New.Version == "" {
			folders[r.Old.Path] = resolve(base, r.New.Path)
		}
	}
}

func resolve(base, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(base, path)
}

func findAbove(dir, name string) string {
	for previous := ""; dir != previous; previous, dir = dir, filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return filepath.Join(dir, name)
		}
	}
	return ""
}
