package datasets

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"modehop/datasets/internal/archive"
	"modehop/datasets/internal/fits"
	"modehop/datasets/internal/plain"
	"modehop/datasets/internal/sheet"
	"modehop/datasets/internal/workbook"
	"modehop/internal/inputs"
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
	return parse(path, file, o, func() *archive.Description { return descriptionBeside(path) })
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
	file, err := readAll(r, sizeOf(r), o.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return parse(source, file, o, func() *archive.Description { return nil })
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

// descriptionBeside returns what a CDS ReadMe in the file's folder says of it.
func descriptionBeside(path string) *archive.Description {
	const maxReadMeBytes = 16 << 20
	for _, name := range []string{"ReadMe", "ReadMe.txt"} {
		readMePath := filepath.Join(filepath.Dir(expandHome(path)), name)
		if info, err := os.Stat(readMePath); err != nil || !info.Mode().IsRegular() {
			continue
		}
		readMe, err := readFile(readMePath, maxReadMeBytes)
		if err == nil {
			readMe, err = decode(readMe)
		}
		if err != nil {
			continue
		}
		if d := archive.Describe(readMe, filepath.Base(path)); d != nil {
			return d
		}
	}
	return nil
}

func readFile(path string, maxBytes int64) ([]byte, error) {
	path = expandHome(path)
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
	if sizeOf(f) > maxBytes {
		return nil, fmt.Errorf("%s: %w", path, tooLarge(maxBytes))
	}
	file, err := readAll(f, sizeOf(f), maxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	digest := sha256.Sum256(file)
	inputs.Record(path, hex.EncodeToString(digest[:]))
	return file, nil
}

// sizeOf returns how many bytes r probably holds, or 0.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil {
			return info.Size()
		}
	}
	return 0
}

// readAll allocates only once if the expected size is right.
func readAll(r io.Reader, expected, maxBytes int64) ([]byte, error) {
	r = io.LimitReader(r, maxBytes+1)
	data := make([]byte, 0, min(max(expected, 0), maxBytes)+bytes.MinRead)
	var err error
	for err == nil && len(data) < cap(data) {
		var n int
		n, err = r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
	}
	if err == nil {
		data, err = io.ReadAll(io.MultiReader(bytes.NewReader(data), r))
	}
	if int64(len(data)) > maxBytes {
		return nil, tooLarge(maxBytes)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data, err
}

func tooLarge(maxBytes int64) error {
	return fmt.Errorf("%w: over %d bytes uncompressed; save only the columns needed, or raise Options.MaxBytes (up to 1<<30)", ErrTooLarge, maxBytes)
}

func parse(source string, file []byte, o Options, describe func() *archive.Description) (*Table, error) {
	t := &Table{source: source, options: o}
	err := readFormat(&t.file, file, o, describe)
	if t.file.Name != "" {
		t.source += fmt.Sprintf(", %s %q", t.tableWord(), t.file.Name)
	}
	if err == nil && o.Sheet != "" && t.file.Tables == nil {
		err = fmt.Errorf("the option Sheet is %q, but this is a text file, which has no sheets", o.Sheet)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.source, err)
	}
	t.rows = t.file.Rows
	for _, c := range t.file.Columns {
		t.columns = append(t.columns, column{Column: c})
	}
	return t, nil
}

// readFormat gives the file to the reader of its format, which may overwrite it.
func readFormat(s *sheet.Sheet, file []byte, o Options, describe func() *archive.Description) (err error) {
	if bytes.HasPrefix(file, []byte("\x1f\x8b")) {
		if file, err = gunzip(file, o.MaxBytes); err != nil {
			return err
		}
	}
	if err := refuseForeign(file); err != nil {
		return err
	}
	switch {
	case bytes.HasPrefix(file, []byte(zipMark)):
		return readWorkbook(s, file, o)
	case fits.Is(file):
		return fits.Read(s, file, o.forReaders())
	}
	text, err := decode(file)
	if err != nil {
		return err
	}
	if o.Separator == 0 && o.HeaderLine == 0 {
		if recognised, err := archive.Read(s, text, o.forReaders()); recognised {
			return err
		}
		if d := describe(); d != nil {
			return d.Read(s, text, o.forReaders())
		}
	}
	return plain.ReadText(s, text, o.forReaders())
}

func gunzip(file []byte, maxBytes int64) ([]byte, error) {
	const bestRatio = 1032 // that deflate can reach
	r, err := gzip.NewReader(bytes.NewReader(file))
	if err == nil {
		stated := int64(binary.LittleEndian.Uint32(file[len(file)-4:]))
		file, err = readAll(r, min(stated, bestRatio*int64(len(file))), maxBytes)
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return nil, fmt.Errorf("the gzip data are damaged or cut short: %w", err)
	}
	return file, err
}

func readWorkbook(s *sheet.Sheet, file []byte, o Options) (err error) {
	if workbook.Read == nil {
		return errors.New(`to read a workbook in a notebook, add this line to a cell: import _ "modehop/datasets/xlsx"`)
	}
	rows := plain.NewReader(s, o.forReaders())
	s.Note("Format: an xlsx workbook.")
	s.Name, s.Tables, err = workbook.Read(file, o.Sheet, o.MaxBytes, rows.AddRow)
	if errors.Is(err, workbook.ErrTooLarge) {
		return tooLarge(o.MaxBytes)
	}
	if err != nil {
		return err
	}
	return rows.FindLayout()
}
