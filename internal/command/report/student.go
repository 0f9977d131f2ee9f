package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"modehop/internal/atomicfile"
	"modehop/internal/command/pages"
)

// studentFolder, inside the report, holds the notebooks without their solutions.
const studentFolder = "student"

// dropSolutions prepares the chapters, and the folder, for a student's copy.
func dropSolutions(chapters []*pages.Chapter, out string) error {
	folder := filepath.Join(out, studentFolder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("choose another --out: %w", err)
	}
	target, err := os.Stat(folder)
	if err != nil {
		return err
	}
	copied := map[string]bool{}
	for _, c := range chapters {
		dir := filepath.Dir(c.Path)
		if source, err := os.Stat(dir); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("the student's copy would replace %s: choose another --out", shortPath(c.Path))
		}
		if !copied[dir] {
			copied[dir] = true
			if err := copyData(dir, folder); err != nil {
				return err
			}
		}
		c.Notebook.DropSolutions()
	}
	return nil
}

// copyData copies the folder "data" of from, if it has one, into to.
func copyData(from, to string) error {
	source := os.DirFS(from)
	return fs.WalkDir(source, "data", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o777)
		}
		content, err := fs.ReadFile(source, name)
		if err != nil {
			return err
		}
		return atomicfile.WriteBytes(filepath.Join(to, name), content)
	})
}

func writeStudentCopy(chapter *pages.Chapter, out string) error {
	content, err := chapter.Notebook.Encode()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(out, studentFolder, chapter.Name+".ipynb"), content)
}
