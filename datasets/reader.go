package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// reader converts the cells of one column.
type reader struct {
	table *Table
	column
	j      int
	errors bool // whether it gives the 0.4 of "12.3 ± 0.4"
	mark   byte // the decimal mark; 0 until prepare has found it
}

func (t *Table) reader(j int) *reader { return &reader{table: t, column: t.columns[j], j: j} }

func (r *reader) text(i int) string {
	if r.derived != nil {
		return strconv.FormatFloat(r.derived[i], 'g', -1, 64)
	}
	return r.table.file.Cell(r.table.rows[i], r.j)
}

func (r *reader) isMissing(i int) bool {
	if r.derived != nil {
		return math.IsNaN(r.derived[i])
	}
	text := r.text(i)
	return r.isMissingText(text) || r.errors && cell.IsNumber(text) && !cell.HasError(text)
}

func (r *reader) isMissingText(text string) bool {
	return cell.IsMissing(text, r.table.options.MissingCodes) || r.Nulls != nil && r.isNull(text)
}

// isNull also compares values, since a description's 99.9 may be written 99.900.
func (r *reader) isNull(text string) bool {
	v, isNumber := cell.Ungrouped(text)
	return slices.ContainsFunc(r.Nulls, func(null string) bool {
		code, isCode := cell.Ungrouped(null)
		return text == null || isNumber && isCode && v == code
	})
}

// hasErrors reports whether the column has cells such as "12.3 ± 0.4".
func (r *reader) hasErrors() bool {
	return r.derived == nil && slices.ContainsFunc(r.table.top(), func(row sheet.Row) bool { return cell.HasError(r.table.file.Cell(row, r.j)) })
}

// prepare finds the decimal mark, and what speaks against the column as a whole.
// It must succeed before parse is called.
func (r *reader) prepare() (err error) {
	t := r.table
	switch {
	case r.derived != nil:
		r.mark = '.'
		return nil
	case r.Unreadable != "":
		return fmt.Errorf("%s: the column %s holds %s, which are not read; save the values needed as plain columns", t.source, cell.Quote(r.Name), r.Unreadable)
	}
	if r.mark, err = t.decimalMark(r.j); err != nil {
		return err
	}
	return t.checkForTotals(r)
}

// parse returns the value in row i, with NaN for one that is missing.
func (r *reader) parse(i int) (v float64, ok bool) {
	if r.derived != nil {
		return r.derived[i], true
	}
	text := r.text(i)
	switch {
	case r.isMissingText(text):
		return math.NaN(), true
	case r.errors:
		_, v, ok = cell.Measurement(text, r.mark)
		return v, ok
	case r.Single:
		v, err := strconv.ParseFloat(text, 32)
		return v, err == nil && !math.IsInf(v, 0)
	case r.table.file.Kind >= sheet.Described:
		if v, ok = cell.Ungrouped(text); ok || !cell.HasError(text) {
			return v, ok
		}
	}
	if v, ok = r.table.storedNumber(text); !ok {
		v, _, ok = cell.Measurement(text, r.mark)
	}
	return v, ok
}

// storedNumber reads a workbook's numeric cell, which has a point in any locale.
func (t *Table) storedNumber(text string) (float64, bool) {
	if t.file.Kind != sheet.Workbook || strings.Trim(text, "0123456789+-.Ee") != "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}

func (r *reader) number(i int) (float64, error) {
	if r.mark == 0 {
		if err := r.prepare(); err != nil {
			return 0, err
		}
	}
	v, ok := r.parse(i)
	if !ok {
		return 0, r.badCell(i)
	}
	return v, nil
}

// numbers converts the column, with NaN for each missing value that is allowed.
func (r *reader) numbers() ([]float64, error) {
	t := r.table
	values := make([]float64, t.Len())
	ordinary := r.derived == nil && r.Nulls == nil && t.options.MissingCodes == nil && !r.errors && !r.Single
	missing, first := 0, 0
	for i, row := range t.rows {
		// Most cells need none of the cases in parse, and whole numbers need no mark.
		if ordinary && r.mark != ',' {
			if v, ok := cell.ShortDecimal(t.file.Cell(row, r.j), r.mark); ok {
				values[i] = v
				continue
			}
		}
		var err error
		if values[i], err = r.number(i); err != nil {
			return nil, err
		}
		if math.IsNaN(values[i]) {
			if missing++; missing == 1 {
				first = i
			}
		}
	}
	if r.mark == 0 {
		r.mark = '.'
		if err := t.checkForTotals(r); err != nil {
			return nil, err
		}
	}
	if missing > 0 && t.options.Missing == RefuseMissing {
		return nil, fmt.Errorf("%s: %w: %d of %d, the first being %s; set Options.Missing to datasets.DropMissing to leave them out, or to datasets.KeepMissing for NaN",
			t.place(t.rows[first], r.j), ErrMissing, missing, len(values), cell.Quote(r.text(first)))
	}
	return values, nil
}

func (r *reader) badCell(i int) error {
	t, text := r.table, r.text(i)
	problem := "is not a number"
	switch written := cell.IsNumber(text) && t.file.Kind < sheet.Described; {
	case written && t.options.Decimal != 0:
		problem = fmt.Sprintf("is not a number with the decimal mark %q that Options.Decimal sets", r.mark)
	case written:
		problem = fmt.Sprintf("does not fit the decimal mark %q of the values above it", r.mark)
	case cell.IsInfinity(text):
		problem = "is not a finite number"
	case cell.IsSheetError(text):
		problem = "is a spreadsheet's error"
	}
	return fmt.Errorf("%s: %s %s; correct it, or list it in Options.MissingCodes, or its line in Options.SkipLines", t.place(t.rows[i], r.j), cell.Quote(text), problem)
}
