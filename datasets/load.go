package datasets

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"modehop/internal/inputs"
	"modehop/internal/workbook"
)

// Load reads the table in the file at path, with at most one [Options]. The
// file's content decides its format, not its name. A result kept by a notebook
// is computed again when a file that it loaded changes.
func Load(path string, options ...Options) (*Table, error) {
	o, err := resolve(options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file, err := readFile(path, o.MaxBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, file, o)
}

// Read is [Load] for a table that comes from r.
func Read(r io.Reader, options ...Options) (*Table, error) {
	source := "input"
	if named, ok := r.(interface{ Name() string }); ok {
		source = named.Name()
	}
	o, err := resolve(options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	file, err := readAll(r, o.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return parse(source, file, o)
}

func readFile(path string, maxBytes int64) ([]byte, error) {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) && !filepath.IsAbs(path) {
		if folder, wdErr := os.Getwd(); wdErr == nil {
			return nil, fmt.Errorf("%w (looked in %s)", err, folder)
		}
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	if info, err := f.Stat(); err == nil && info.Size() > maxBytes {
		return nil, fmt.Errorf("%s: %w", path, tooLarge(maxBytes))
	}
	file, err := readAll(f, maxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	digest := sha256.Sum256(file)
	inputs.Record(path, hex.EncodeToString(digest[:]))
	return file, nil
}

func readAll(r io.Reader, maxBytes int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if int64(len(data)) > maxBytes {
		return nil, tooLarge(maxBytes)
	}
	return data, err
}

func tooLarge(maxBytes int64) error {
	return fmt.Errorf("%w: over %d bytes uncompressed; save only the columns needed, or raise Options.MaxBytes (up to 1<<30)", ErrTooLarge, maxBytes)
}

func parse(source string, file []byte, o Options) (*Table, error) {
	t := &Table{source: source, options: o}
	err := t.fill(file)
	if err == nil {
		err = t.findLayout()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.source, err)
	}
	return t, nil
}

func (t *Table) fill(file []byte) (err error) {
	if bytes.HasPrefix(file, []byte("\x1f\x8b")) {
		if file, err = gunzip(file, t.options.MaxBytes); err != nil {
			return err
		}
	}
	if bytes.HasPrefix(file, []byte("PK\x03\x04")) {
		return t.fillFromWorkbook(file)
	}
	text, err := decode(file)
	if err != nil {
		return err
	}
	if t.options.Sheet != "" {
		return fmt.Errorf("the option Sheet is %q, but this is a text file, which has no sheets", t.options.Sheet)
	}
	return t.fillFromText(text)
}

func gunzip(file []byte, maxBytes int64) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(file))
	if err == nil {
		file, err = readAll(r, maxBytes)
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return nil, fmt.Errorf("the gzip data are damaged or cut short: %w", err)
	}
	return file, err
}

func (t *Table) fillFromWorkbook(file []byte) error {
	if workbook.Read == nil {
		return errors.New(`to read a workbook in a notebook, add this line to a cell: import _ "modehop/datasets/xlsx"`)
	}
	skip := t.options.skipped()
	sheet, all, err := workbook.Read(file, t.options.Sheet, t.options.MaxBytes, func(line int, cells []string) error {
		if skip[line] || isComment(cells[0]) && line != t.options.HeaderLine {
			return nil
		}
		return t.add(line, cells, false)
	})
	if errors.Is(err, workbook.ErrTooLarge) {
		return tooLarge(t.options.MaxBytes)
	}
	if t.sheets = all; sheet != "" {
		t.source += fmt.Sprintf(", sheet %q", sheet)
	}
	return err
}

// skipped returns SkipLines as a set.
func (o Options) skipped() map[int]bool {
	skip := make(map[int]bool, len(o.SkipLines))
	for _, line := range o.SkipLines {
		skip[line] = true
	}
	return skip
}
