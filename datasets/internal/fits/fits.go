// Package fits reads the binary and ASCII tables of a FITS file.
//
// It does without github.com/astrogo/fitsio, whose v0.3.0 returns the stored
// values without applying TSCAL, TZERO or TNULL, and allocates whatever size a
// header claims.
package fits

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"modehop/datasets/internal/sheet"
)

// maxSpread is the longest vector whose elements become columns of their own.
const maxSpread = 1000

// maxMemory bounds a table's data, their text and one column of numbers together,
// so that a program which is allowed 4 GiB does not run out.
const maxMemory = 2 << 30

// Is reports whether file begins as a FITS file does.
func Is(file []byte) bool {
	return bytes.HasPrefix(file, []byte("SIMPLE  =")) && bytes.IndexByte(file[:min(len(file), 2*cardBytes)], '\n') < 0
}

// Read reads into s the table that the option Sheet names, or else the first.
func Read(s *sheet.Sheet, file []byte, o sheet.Options) error {
	tables, names, err := findTables(file)
	if err != nil {
		return err
	}
	firstWithRows := slices.IndexFunc(tables, func(u unit) bool { return len(u.data) > 0 })
	i, err := s.Choose(names, o.Sheet, max(0, firstWithRows))
	if err != nil {
		return err
	}
	u := tables[i]
	if u.header["ZTABLE"] == "T" {
		return errors.New("the FITS table is tile-compressed: unpack it with funpack")
	}
	rowBytes, widthErr := u.count("NAXIS1", -1)
	rows, rowsErr := u.count("NAXIS2", -1)
	if err := errors.Join(widthErr, rowsErr); err != nil {
		return err
	}
	if rows == 0 || rowBytes == 0 {
		return errors.New("the FITS table has no rows of data")
	}
	if rows > len(u.data)/rowBytes {
		return u.damaged("NAXIS")
	}
	fields, err := readFields(u, rowBytes)
	if err != nil {
		return err
	}
	if fields == nil {
		return errors.New("the FITS table has no columns")
	}
	if s.Kind = sheet.Binary; fields[0].ascii {
		s.Note("Format: a FITS ASCII table.")
	} else {
		s.Note("Format: a FITS binary table.")
	}
	return addRows(s, fields, u.data, rows, rowBytes, o)
}

func findTables(file []byte) (tables []unit, names []string, err error) {
	for first := true; first || bytes.HasPrefix(file, []byte("XTENSION=")); first = false {
		var u unit
		if u, file, err = readUnit(file); err != nil {
			return nil, nil, err
		}
		// A compressed image is stored as a table.
		if kind := u.header["XTENSION"]; (kind == "TABLE" || kind == "BINTABLE" || kind == "A3DTABLE") && u.header["ZIMAGE"] != "T" {
			tables = append(tables, u)
			names = append(names, cmp.Or(u.header["EXTNAME"], fmt.Sprint(len(tables))))
		}
	}
	if tables == nil {
		return nil, nil, errors.New("the FITS file holds no table, only images or headers: save the values needed as a table, as astropy's Table.write does")
	}
	return tables, names, nil
}

// element is where one column's values are: element k of a field.
type element struct {
	*field
	k int
}

// spread makes the columns. A table of one row whose vectors are equally long,
// as spectra are stored, becomes one row for each element; it returns how many.
func spread(s *sheet.Sheet, fields []field, rows int) (elements []element, unrolled int) {
	longest := slices.MaxFunc(fields, func(a, b field) int { return a.repeat - b.repeat }).repeat
	const shortestSpectrum = 100 // A shorter vector beside single values is one object's, as in five bands.
	differs := func(f field) bool { return f.repeat != longest && (f.repeat != 1 || longest < shortestSpectrum) }
	if rows == 1 && longest > 1 && !slices.ContainsFunc(fields, differs) {
		unrolled = longest
		s.Note("The file has one row of vectors, and each of their elements is taken as a row.")
	}
	for j := range fields {
		f := &fields[j]
		if f.repeat > maxSpread && unrolled == 0 {
			f.Unreadable = fmt.Sprintf("vectors of %d elements", f.repeat)
		}
		if f.repeat == 1 || unrolled > 0 || f.Unreadable != "" {
			s.Columns, elements = append(s.Columns, f.Column), append(elements, element{f, 0})
			continue
		}
		s.Doubt(f.Name, fmt.Sprintf("%s has %d values in each row; ask for one of %[1]s[1] to %[1]s[%[2]d]", f.Name, f.repeat))
		for k := range f.repeat {
			c := f.Column
			c.Name = fmt.Sprintf("%s[%d]", f.Name, k+1)
			s.Columns, elements = append(s.Columns, c), append(elements, element{f, k})
		}
	}
	return elements, unrolled
}

func addRows(s *sheet.Sheet, fields []field, data []byte, rows, rowBytes int, o sheet.Options) error {
	elements, unrolled := spread(s, fields, rows)
	rows = max(rows, unrolled)
	if len(elements) > sheet.MaxColumns {
		return fmt.Errorf("%w: over %d columns", sheet.ErrTooLarge, sheet.MaxColumns)
	}
	if rows > sheet.MaxCells/len(elements) {
		return sheet.ErrTooManyCells()
	}
	var text []byte
	cells := make([]string, len(elements))
	format := func(i int) {
		text = text[:0]
		for j, e := range elements {
			start := len(text)
			if unrolled == 0 {
				text = e.appendElement(text, data[i*rowBytes:], e.k)
			} else {
				text = e.appendElement(text, data, i%e.repeat)
			}
			cells[j] = sheet.View(text[start:])
		}
	}
	// Growing the buffer would need twice the memory, so a sample sets its size.
	sampled, size := min(rows, 1000), 0
	for k := range sampled {
		format(k * (rows / sampled))
		size += len(text) + len(cells)
	}
	estimate := 1.05 * float64(size) / float64(sampled) * float64(rows)
	const bytesPerRow = 16 // in the grid, and in a column
	if estimate+float64(len(data))+bytesPerRow*float64(rows) > maxMemory {
		return fmt.Errorf("%w: the table would take over 2 GiB of memory; save only the rows and columns needed", sheet.ErrTooLarge)
	}
	s.Reserve(make([]byte, 0, int(estimate)), rows)
	for i := range rows {
		if o.Skip[i+1] {
			continue
		}
		format(i)
		if err := s.Add(i+1, cells, false); err != nil {
			return err
		}
	}
	if len(s.Rows) == 0 {
		return errors.New("the option SkipLines leaves no rows")
	}
	return nil
}
