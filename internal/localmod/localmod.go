// Package localmod finds the Go modules whose source is a folder on this
// machine, and so can be edited without a change of version.
package localmod

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
)

// Folders holds the folders of modules, by module path.
type Folders map[string]string

// Locate returns the folder of a package, if one of the modules holds it.
func (folders Folders) Locate(imported string) (string, bool) {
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

// PackageIn returns the import path of the package in dir, if one of the modules holds it.
func (folders Folders) PackageIn(dir string) (imported string, ok bool) {
	innermost := ""
	for module, folder := range folders {
		if rest, err := filepath.Rel(folder, dir); err == nil && filepath.IsLocal(rest) && len(folder) > len(innermost) {
			imported, innermost, ok = path.Join(module, filepath.ToSlash(rest)), folder, true
		}
	}
	return imported, ok
}

// IsLibrary reports whether an import path is one of modehop's.
func IsLibrary(imported string) bool {
	return imported == "modehop" || strings.HasPrefix(imported, "modehop/")
}

// Find returns the folders that a build in dir takes
// source from. It reads go.work and go.mod itself: go list takes a tenth of a second.
func Find(dir string) (Folders, error) {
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
