package datasets

import (
	"fmt"
	"math"
	"slices"

	"modehop/datasets/internal/cell"
)

// Column returns the numbers in the named column. Letter case and stray spaces
// in the name do not matter. A position such as "2" serves too, and "" means
// the only column. Where cells are written as 12.3 ± 0.4, the name gives the
// values, and the name followed by " error" gives the errors.
//
// A cell that is no number is an error, which gives its place and text. So are
// missing values, unless [Options.Missing] says otherwise. [DropMissing] shortens
// each column on its own: to keep several in step, use [Table.Columns] or
// [Table.Complete].
func (t *Table) Column(name string) ([]float64, error) {
	columns, err := t.Columns(name)
	if err != nil {
		return nil, err
	}
	return columns[0], nil
}

// Columns returns several columns, as [Table.Column] does, and keeps them in
// step: [DropMissing] drops a row from all of them if any lacks its value.
func (t *Table) Columns(names ...string) ([][]float64, error) {
	readers, err := t.openAll(names)
	if err != nil {
		return nil, err
	}
	columns := make([][]float64, len(names))
	for k, r := range readers {
		if columns[k], err = r.numbers(); err != nil {
			return nil, err
		}
	}
	if t.options.Missing != DropMissing || len(names) == 0 {
		return columns, nil
	}
	kept := 0
	for i := range t.Len() {
		if !slices.ContainsFunc(columns, func(column []float64) bool { return math.IsNaN(column[i]) }) {
			for _, column := range columns {
				column[kept] = column[i]
			}
			kept++
		}
	}
	if kept == 0 {
		return nil, t.noCompleteRow(names)
	}
	for k := range columns {
		columns[k] = columns[k][:kept]
	}
	return columns, nil
}

func (t *Table) noCompleteRow(names []string) error {
	return fmt.Errorf("%s: %w: no row has a value for %s", t.source, ErrMissing, cell.List(names))
}
