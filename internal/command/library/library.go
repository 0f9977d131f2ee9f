// Package library finds the source of modehop, which notebook cells are
// compiled against: the checkout that this program was built from, or the
// copy that the program carries.
package library

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gofrs/flock"
)

// Carried is the source built into this program, if the program imports the
// module's root package.
var Carried fs.FS

// A Library is a folder that holds the module.
type Library struct {
	Dir string
	// Checkout is false if Dir is an unpacked copy, which is not to be edited.
	Checkout bool
}

// Find returns the checkout if it still holds the code that this program was
// built from. Otherwise it unpacks the carried source under home.
func Find(home string) (Library, error) {
	_, file, _, _ := runtime.Caller(0)
	checkout := filepath.Join(filepath.Dir(file), "..", "..", "..")
	if filepath.IsAbs(checkout) && (Carried == nil || holds(checkout, Carried, isCode)) {
		return Library{Dir: checkout, Checkout: true}, nil
	}
	if Carried == nil {
		return Library{}, errors.New("cannot find the source of modehop: build without -trimpath")
	}
	dir, err := unpack(Carried, filepath.Join(home, "library"))
	return Library{Dir: dir}, err
}

// Notebooks returns the paths of the course's notebooks, in order.
func (l Library) Notebooks() []string {
	names, _ := fs.Glob(os.DirFS(l.Dir), "notebooks/*.ipynb") // the pattern is valid
	for i, name := range names {
		names[i] = filepath.Join(l.Dir, name)
	}
	return names
}

// Version identifies the library's code by a digest, which a checkout and an
// unpacked copy of it share.
func (l Library) Version() (string, error) {
	var files []string
	source := os.DirFS(l.Dir)
	listed := source
	if Carried != nil {
		listed = Carried
	}
	err := eachFile(listed, func(name string) error {
		if isCode(name) {
			files = append(files, name)
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	return digest(source, files)
}

func isCode(name string) bool {
	return name == "go.mod" || strings.HasSuffix(name, ".s") ||
		strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
}

func anyFile(string) bool { return true }

// holds reports whether dir has the chosen files of source, unchanged.
func holds(dir string, source fs.FS, chosen func(name string) bool) bool {
	return nil == eachFile(source, func(name string) error {
		if !chosen(name) {
			return nil
		}
		want, err := fs.ReadFile(source, name)
		if err != nil {
			return err
		}
		got, err := os.ReadFile(filepath.Join(dir, name))
		if err == nil && !bytes.Equal(got, want) {
			return errors.New("changed")
		}
		return err
	})
}

// unpack copies source to a folder of parent named for its content. The
// folder appears whole or not at all.
func unpack(source fs.FS, parent string) (string, error) {
	var files []string
	if err := eachFile(source, func(name string) error { files = append(files, name); return nil }); err != nil {
		return "", err
	}
	id, err := digest(source, files)
	if err != nil {
		return "", err
	}
	dir := filepath.Join(parent, id)
	if holds(dir, source, anyFile) {
		return dir, nil
	}
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	// Unlocked, one process could take a copy that another has just put in place for a damaged one.
	lock := flock.New(dir + ".lock")
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer lock.Close()
	if holds(dir, source, anyFile) {
		return dir, nil
	}
	staging, err := os.MkdirTemp(parent, ".unpacking-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(staging)
	fresh := filepath.Join(staging, "fresh")
	if err := os.CopyFS(fresh, source); err != nil {
		return "", err
	}
	_ = os.Rename(dir, filepath.Join(staging, "damaged")) // usually there is nothing to move
	if err := os.Rename(fresh, dir); err != nil {
		return "", err
	}
	return dir, nil
}

func digest(source fs.FS, files []string) (string, error) {
	h := sha256.New()
	for _, name := range files {
		data, err := fs.ReadFile(source, name)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(h, "%q %x\n", name, sha256.Sum256(data))
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:6]), nil
}

func eachFile(source fs.FS, visit func(name string) error) error {
	return fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case !entry.IsDir():
			return visit(name)
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		}
		return nil
	})
}
