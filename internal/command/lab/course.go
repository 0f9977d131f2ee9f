package lab

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"modehop/internal/atomicfile"
	"modehop/internal/command/library"
)

// prepareFolder returns the folder to serve and, for a newcomer, the notebook to open.
func prepareFolder(lib library.Library, options Options) (folder, start string, err error) {
	course := filepath.Join(lib.Dir, "notebooks")
	if notebooks := lib.Notebooks(); len(notebooks) > 0 {
		start = filepath.Base(notebooks[0])
	}
	switch {
	case options.NoCourse:
		folder, start = cmp.Or(options.Folder, "."), ""
	case options.Folder == "" && lib.Checkout:
		return course, start, nil
	default:
		folder = cmp.Or(options.Folder, defaultFolder)
	}
	if info, err := os.Stat(folder); strings.HasSuffix(folder, ".ipynb") || err == nil && !info.IsDir() {
		return "", "", fmt.Errorf("lab opens a folder, and %s is a file's name: give the folder that holds it", folder)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", "", err
	}
	if !options.NoCourse {
		copied, differing, err := copyMissing(os.DirFS(course), folder)
		if err != nil {
			return "", "", fmt.Errorf("copying the course: %w", err)
		}
		if copied > 0 {
			fmt.Fprintf(options.Log, "Copied %d of the course's files to %s.\n", copied, folder)
		} else {
			start = "" // JupyterLab restores the tabs of the last visit
		}
		if len(differing) > 0 {
			fmt.Fprintf(options.Log, "Kept your own %s. Delete or rename a file to get the course's again.\n", strings.Join(differing, ", "))
		}
	}
	folder, err = filepath.Abs(folder)
	return folder, start, err
}

// copyMissing copies the files of course that folder lacks, and lists those
// that it has in another form.
func copyMissing(course fs.FS, folder string) (copied int, differing []string, err error) {
	err = fs.WalkDir(course, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		target := filepath.Join(folder, name)
		hidden := strings.HasPrefix(entry.Name(), ".")
		switch {
		case entry.IsDir() && hidden:
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(target, 0o777)
		case hidden || strings.HasSuffix(name, ".go"):
			return nil
		}
		original, err := fs.ReadFile(course, name)
		if err != nil {
			return err
		}
		if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
			copied++
			return atomicfile.WriteBytes(target, original)
		}
		if own, _ := os.ReadFile(target); !bytes.Equal(own, original) {
			differing = append(differing, name)
		}
		return nil
	})
	return copied, differing, err
}
