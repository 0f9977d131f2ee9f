package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Column returns the numbers in the named column. Letter case and stray spaces
// in the name do not matter. A position such as "2" serves too, and "" means
// the only column.
//
// A cell that is no number is an error, which gives its place and text. So are
// missing values, unless [Options.Missing] says otherwise.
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
	columns := make([][]float64, len(names))
	incomplete := make([]bool, len(t.rows))
	for k, name := range names {
		j, err := t.find(name)
		if err != nil {
			return nil, err
		}
		if columns[k], err = t.numbers(j); err != nil {
			return nil, err
		}
		for i, v := range columns[k] {
			incomplete[i] = incomplete[i] || math.IsNaN(v)
		}
	}
	if t.options.Missing != DropMissing || len(names) == 0 {
		return columns, nil
	}
	if !slices.Contains(incomplete, false) {
		return nil, fmt.Errorf("%s: %w: no row has a value for %s", t.source, ErrMissing, list(names))
	}
	for k, column := range columns {
		columns[k] = column[:0]
		for i, v := range column {
			if !incomplete[i] {
				columns[k] = append(columns[k], v)
			}
		}
	}
	return columns, nil
}

// numbers converts column j, with NaN for each missing value that is allowed.
func (t *Table) numbers(j int) ([]float64, error) {
	mark, err := t.decimalMark(j)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(t.rows))
	missing, firstMissing := 0, row{}
	for i, r := range t.rows {
		cell := t.cell(r, j)
		if t.options.isMissing(cell) {
			if missing++; missing == 1 {
				firstMissing = r
			}
			values[i] = math.NaN()
			continue
		}
		var ok bool
		if values[i], ok = t.storedNumber(cell); !ok {
			values[i], ok = parseNumber(cell, mark)
		}
		if !ok {
			return nil, t.badCell(r, j, mark)
		}
	}
	if missing > 0 && t.options.Missing == RefuseMissing {
		return nil, fmt.Errorf("%s: %w: %d of %d, the first being %s; set Options.Missing to datasets.DropMissing to leave them out, or to datasets.KeepMissing for NaN",
			t.place(firstMissing, j), ErrMissing, missing, len(values), quote(t.cell(firstMissing, j)))
	}
	return values, t.checkForTotal(j, values)
}

// storedNumber reads a workbook's numeric cell, which has a point in any locale.
func (t *Table) storedNumber(cell string) (float64, bool) {
	if t.sheets == nil || strings.Trim(cell, "0123456789+-.Ee") != "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil
}

func (t *Table) place(r row, j int) string {
	return fmt.Sprintf("%s, line %d, column %d (%s)", t.source, r.line, j+1, quote(t.names[j]))
}

func (t *Table) badCell(r row, j int, mark byte) error {
	cell := t.cell(r, j)
	problem := "is not a number"
	switch {
	case isNumber(cell) && t.options.Decimal != 0:
		problem = fmt.Sprintf("is not a number with the decimal mark %q that Options.Decimal sets", mark)
	case isNumber(cell):
		problem = fmt.Sprintf("does not fit the decimal mark %q of the values above it", mark)
	case isInfinity(cell):
		problem = "is not a finite number"
	case isSheetError(cell):
		problem = "is a spreadsheet's error"
	}
	return fmt.Errorf("%s: %s %s; correct it, or list it in Options.MissingCodes, or its line in Options.SkipLines", t.place(r, j), quote(cell), problem)
}

// checkForTotal refuses a last row that is labelled as the sum or the mean of
// the others and is so, which would otherwise pass for one more measurement.
func (t *Table) checkForTotal(j int, values []float64) error {
	last := len(values) - 1
	if last < 3 {
		return nil
	}
	sum, count := 0.0, 0.0
	for _, v := range values[:last] {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	for _, label := range t.cells(t.rows[last]) {
		want := math.NaN()
		switch strings.TrimSuffix(fold(label), ":") {
		case "total", "totals", "grand total", "sum":
			want = sum
		case "mean", "average":
			want = sum / count
		}
		if math.Abs(values[last]-want) < 1e-3*math.Abs(want) {
			return fmt.Errorf("%s: this is the %s of the rows above, not a measurement; set Options.SkipLines to []int{%d}",
				t.place(t.rows[last], j), quote(label), t.rows[last].line)
		}
	}
	return nil
}
