package datasets

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// A Row is one row of a table, as [Table.Filter] and [Table.Derive] pass it to
// their function. It is valid only during that call. A mistake, such as an
// unknown name or a cell that is no number, becomes their error.
type Row struct {
	*cursor
}

// cursor is the state of one pass over a table's rows.
type cursor struct {
	table      *Table
	index      int
	readers    map[string]*reader
	sawMissing bool // whether Number has met a missing value in this row
	err        error
}

// Number returns the row's value in the named column, or NaN if it is missing.
func (r Row) Number(name string) float64 {
	column := r.reader(name)
	if column == nil {
		return math.NaN()
	}
	v, err := column.number(r.index)
	if err != nil {
		r.err = err
		return math.NaN()
	}
	if math.IsNaN(v) {
		r.sawMissing = true
	}
	return v
}

// Text returns the row's cell in the named column as it is written.
func (r Row) Text(name string) string {
	if column := r.reader(name); column != nil {
		return column.text(r.index)
	}
	return ""
}

// Has reports whether the row has a value in the named column.
func (r Row) Has(name string) bool {
	column := r.reader(name)
	return column != nil && !column.isMissing(r.index)
}

// reader returns nil once the pass has failed.
func (c *cursor) reader(name string) *reader {
	if c.err == nil && c.readers[name] == nil {
		c.readers[name], c.err = c.table.open(name)
	}
	if c.err != nil {
		return nil
	}
	return c.readers[name]
}

// Filter returns a table of the rows for which keep returns true.
//
//	keck, err := table.Filter(func(r datasets.Row) bool { return r.Text("tel") == "k" && r.Number("err") < 2 })
//
// If keep asks for a number that is missing, [Options.Missing] decides: it is an
// error, or the row is dropped, or keep judges the NaN. It is also an error if
// no row is left.
func (t *Table) Filter(keep func(Row) bool) (*Table, error) {
	c := &cursor{table: t, readers: map[string]*reader{}}
	kept := make([]bool, t.Len())
	for i := range kept {
		c.index, c.sawMissing = i, false
		kept[i] = keep(Row{c})
		switch {
		case c.err != nil:
			return nil, c.err
		case c.sawMissing && t.options.Missing == RefuseMissing:
			return nil, fmt.Errorf("%s: %w: the filter asks for a number that this row lacks; test Row.Has first, or set Options.Missing",
				t.rowPlace(t.rows[i]), ErrMissing)
		case c.sawMissing && t.options.Missing == DropMissing:
			kept[i] = false
		}
	}
	if !slices.Contains(kept, true) {
		return nil, fmt.Errorf("%s: the filter keeps none of the %d rows", t.source, t.Len())
	}
	return t.subset(kept, "A filter"), nil
}

// Complete returns a table of the rows that have a value in each named column,
// or in every column if none is named. Those columns then stay in step, however
// they are asked for.
func (t *Table) Complete(names ...string) (*Table, error) {
	readers, err := t.openAll(names)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		names = t.Names()
		for j, c := range t.columns {
			if c.Unreadable == "" {
				readers = append(readers, t.reader(j))
			}
		}
	}
	kept := make([]bool, t.Len())
	for i := range kept {
		kept[i] = !slices.ContainsFunc(readers, func(r *reader) bool { return r.isMissing(i) })
	}
	if !slices.Contains(kept, true) {
		return nil, t.noCompleteRow(names)
	}
	return t.subset(kept, "Leaving out missing values"), nil
}

func (t *Table) subset(kept []bool, step string) *Table {
	s := *t
	s.rows, s.columns = choose(t.rows, kept), slices.Clone(t.columns)
	for j, c := range s.columns {
		s.columns[j].derived = choose(c.derived, kept)
	}
	s.steps = append(slices.Clip(t.steps), fmt.Sprintf("%s kept %d of %d rows.", step, s.Len(), t.Len()))
	return &s
}

func choose[T any](values []T, kept []bool) []T {
	var chosen []T
	for i, v := range values {
		if kept[i] {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// Derive returns the table with one more column, computed from each row. It
// replaces a column of the same name. A name such as "flux (mJy)" gives a unit.
//
//	table, err = table.Derive("log mass", func(r datasets.Row) float64 { return math.Log10(r.Number("mass")) })
//
// The new value is missing wherever value asks for a number that is missing, or
// returns NaN. An infinite value is an error.
func (t *Table) Derive(name string, value func(Row) float64) (*Table, error) {
	if name = strings.TrimSpace(name); name == "" {
		return nil, errors.New("a derived column needs a name")
	}
	c := &cursor{table: t, readers: map[string]*reader{}}
	values := make([]float64, t.Len())
	for i := range values {
		c.index, c.sawMissing = i, false
		values[i] = value(Row{c})
		switch {
		case c.err != nil:
			return nil, c.err
		case c.sawMissing:
			values[i] = math.NaN()
		case math.IsInf(values[i], 0):
			return nil, fmt.Errorf("%s: %s is %v; filter the row out first, or return NaN for a missing value",
				t.rowPlace(t.rows[i]), cell.Quote(name), values[i])
		}
	}
	d := *t
	d.columns = slices.Clone(t.columns)
	added := column{Column: sheet.Column{Name: name}, derived: values}
	if same := t.matching(func(c column) bool { return withoutUnit(c.Name) == withoutUnit(name) }); len(same) == 1 {
		d.columns[same[0]] = added
	} else {
		d.columns = append(d.columns, added)
	}
	d.steps = append(slices.Clip(t.steps), fmt.Sprintf("The column %s is derived.", cell.Quote(name)))
	return &d, nil
}
