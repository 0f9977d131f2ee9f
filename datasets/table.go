package datasets

import (
	"fmt"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// Table is a file's rows and named columns. Cells become numbers only when
// their column is asked for, so the others may hold anything. A Table never
// changes, and is safe for concurrent use.
type Table struct {
	source  string
	options Options
	file    sheet.Sheet // all that was read

	rows    []sheet.Row // those that the filters have kept
	columns []column
	steps   []string // what has been done to the table since it was read
}

type column struct {
	sheet.Column
	derived []float64 // nil if the column is the file's
}

func (c column) label() string {
	if _, unit := cell.SplitUnit(c.Name); c.Unit == "" || c.Unit == unit {
		return c.Name
	}
	if cell.IsBracketed(c.Unit) {
		return c.Name + " " + c.Unit
	}
	return c.Name + " (" + c.Unit + ")"
}

// Names returns the names of the columns. One without a name in the file is
// called by its position: "1", "2" and so on.
func (t *Table) Names() []string {
	var names []string
	for _, c := range t.columns {
		names = append(names, c.Name)
	}
	return names
}

// Len returns the number of rows of data, missing values included.
func (t *Table) Len() int { return len(t.rows) }

// Unit returns the unit that the file gives for a column: in its description, in
// a row of units, or in a name such as "speed (km/s)". It is "" if there is
// none, or no such column.
func (t *Table) Unit(name string) string {
	r, err := t.open(name)
	if err != nil {
		return ""
	}
	if _, unit := cell.SplitUnit(r.Name); r.Unit == "" && t.file.Kind < sheet.Described || r.derived != nil {
		return unit
	}
	return r.Unit
}

// Label returns a column's name and unit for an axis, as in "speed (km/s)". If
// there is no such column, it returns name.
func (t *Table) Label(name string) string {
	r, err := t.open(name)
	if err != nil {
		return name
	}
	if r.errors {
		return "error of " + r.label()
	}
	if cell.IsNumber(r.Name) && name != "" && !cell.IsNumber(name) { // It was found by a word of a comment.
		r.Name = name
	}
	return r.label()
}

// Text returns the cells of a column as they are written, one for every row.
func (t *Table) Text(name string) ([]string, error) {
	r, err := t.open(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(t.rows))
	for i := range cells {
		cells[i] = strings.Clone(r.text(i)) // A cell would keep the whole file in memory.
	}
	return cells, nil
}

// String says how the file was read: its format, the lines taken as names, units,
// comments and data, and what is missing or was passed over.
func (t *Table) String() string {
	if len(t.rows) == 0 {
		return "an empty table"
	}
	var labels []string
	for _, c := range t.columns {
		labels = append(labels, c.label())
	}
	lines := append([]string{fmt.Sprintf("%s: %s, with columns %s.", t.source, t.extent(), cell.List(labels))}, t.account()...)
	for j, c := range t.columns[:min(len(t.columns), cell.MaxListed)] {
		r, missing := t.reader(j), 0
		for i := range t.rows {
			if r.isMissing(i) {
				missing++
			}
		}
		if missing > 0 && c.Unreadable == "" {
			lines = append(lines, fmt.Sprintf("Missing values in %s: %d.", cell.Quote(c.Name), missing))
		}
	}
	return strings.Join(lines, "\n")
}

func (t *Table) extent() string {
	if t.file.Kind == sheet.Binary {
		return count(len(t.rows), "row")
	}
	return fmt.Sprintf("%s on lines %d to %d", count(len(t.rows), "row"), t.rows[0].Line(), t.rows[len(t.rows)-1].Line())
}

// account returns sentences on how the file was read, and what was done since.
func (t *Table) account() []string {
	sentences := append([]string(nil), t.file.Notes...)
	if rows := t.file.Rows; rows[len(rows)-1].Line()-rows[0].Line() >= len(rows) {
		sentences = append(sentences, fmt.Sprintf("Lines among the data that begin no row (empty, comments or skipped): %d.",
			rows[len(rows)-1].Line()-rows[0].Line()+1-len(rows)))
	}
	if len(t.file.Tables) > 1 {
		sentences = append(sentences, fmt.Sprintf("Options.Sheet chooses among the %ss %s.", t.tableWord(), cell.List(t.file.Tables)))
	}
	return append(sentences, t.steps...)
}

func (t *Table) tableWord() string {
	if t.file.Kind == sheet.Workbook {
		return "sheet"
	}
	return "table"
}

// rowPlace says where a row is, for an error.
func (t *Table) rowPlace(r sheet.Row) string {
	if t.file.Kind == sheet.Binary {
		return fmt.Sprintf("%s, row %d", t.source, r.Line())
	}
	return fmt.Sprintf("%s, line %d", t.source, r.Line())
}

func (t *Table) place(r sheet.Row, j int) string {
	return fmt.Sprintf("%s, column %d (%s)", t.rowPlace(r), j+1, cell.Quote(t.columns[j].Name))
}

// top returns the rows by which the look of a whole column is judged.
func (t *Table) top() []sheet.Row { return t.file.Rows[:min(len(t.file.Rows), 1000)] }
