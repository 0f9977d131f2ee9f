package datasets

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Table is a file's rows and named columns. Cells become numbers only when
// their column is asked for, so the others may hold anything. A Table is safe
// for concurrent use.
type Table struct {
	grid
	source    string
	options   Options
	separator rune     // 0 in a workbook
	sheets    []string // nil in a text file

	comment    string // the last comment above the first row
	above      []row  // the header and whatever else precedes the data
	headerLine int    // 0 if there is none
	names      []string
	numeric    []bool
	width      int  // of the header, with any empty cells at its end
	rowNames   bool // whether the first column only labels the rows
}

// Names returns the names of the columns. One without a name in the file is
// called by its position: "1", "2" and so on.
func (t *Table) Names() []string { return slices.Clone(t.names) }

// Len returns the number of rows of data, missing values included.
func (t *Table) Len() int { return len(t.rows) }

// Text returns the cells of a column as they are written, one for every row.
func (t *Table) Text(name string) ([]string, error) {
	j, err := t.find(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(t.rows))
	for i, r := range t.rows {
		cells[i] = t.cell(r, j)
	}
	return cells, nil
}

// String says how the file was read: its columns, the lines taken as data, and
// what is missing or was passed over.
func (t *Table) String() string {
	if len(t.rows) == 0 {
		return "an empty table"
	}
	first, last := t.rows[0].line, t.rows[len(t.rows)-1].line
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %d rows on lines %d to %d, with columns %s.", t.source, len(t.rows), first, last, list(t.names))
	if skipped := int(last-first) + 1 - len(t.rows); skipped > 0 {
		fmt.Fprintf(&b, "\nLines among them that begin no row (empty, comments or skipped): %d.", skipped)
	}
	for j, name := range t.names[:min(len(t.names), maxListed)] {
		missing := 0
		for _, r := range t.rows {
			if t.options.isMissing(t.cell(r, j)) {
				missing++
			}
		}
		if missing > 0 {
			fmt.Fprintf(&b, "\nMissing values in %s: %d.", quote(name), missing)
		}
	}
	if len(t.sheets) > 1 {
		fmt.Fprintf(&b, "\nThe workbook's sheets are %s.", list(t.sheets))
	}
	return b.String()
}

// find returns the index of the column that name means.
func (t *Table) find(name string) (int, error) {
	exactly := func(s string) string { return s }
	for _, key := range []func(string) string{exactly, fold} {
		switch found := matches(t.names, name, key); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return 0, fmt.Errorf("%s: %w: columns %d and %d are both called %s; ask for one by its position, as in Column(\"%d\")",
				t.source, ErrAmbiguous, found[0]+1, found[1]+1, quote(name), found[0]+1)
		}
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(t.names) {
		return position - 1, nil
	}
	if name == "" && (len(t.names) == 1 || len(t.names) == 2 && t.rowNames) {
		return len(t.names) - 1, nil
	}
	return t.findElsewhere(name)
}

// findElsewhere looks in the rows around the header, since a row of units or of
// group names is hard to tell from the header itself.
func (t *Table) findElsewhere(name string) (int, error) {
	hint := ""
	for i, r := range slices.Concat(t.above, t.rows[:min(len(t.rows), maxDetails)]) {
		found := matches(t.cells(r), name, fold)
		if len(found) != 1 || name == "" {
			continue
		}
		if j := found[0]; i == len(t.above)-2 && t.options.HeaderLine == 0 && len(t.names) > 1 && t.filled(r) == len(t.names) {
			if unit := t.cell(t.above[i+1], j); !strings.ContainsAny(unit, "0123456789") {
				return j, nil
			}
		}
		hint = fmt.Sprintf("; if line %d is the header, set Options.HeaderLine to %d", r.line, r.line)
		if int(r.line) < t.headerLine {
			hint = fmt.Sprintf(", from line %d", t.headerLine) + hint + ", and correct or skip what is not data under it"
		}
		break
	}
	if hint == "" && len(t.sheets) > 1 {
		hint = "; Options.Sheet chooses among the sheets " + list(t.sheets)
	} else if hint == "" && t.headerLine == 0 && t.comment == "" {
		hint = " (the file has no header)"
	}
	return 0, fmt.Errorf("%s: there is no column %s: the columns are %s%s", t.source, quote(name), list(t.names), hint)
}

func matches(names []string, name string, key func(string) string) []int {
	var found []int
	want := key(name)
	for j, candidate := range names {
		if key(candidate) == want {
			found = append(found, j)
		}
	}
	return found
}

// fold removes differences of case, spacing and Unicode form.
func fold(name string) string {
	name = strings.ToLower(strings.ToUpper(norm.NFKC.String(plainCharacters(name))))
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.ReplaceAll(name, "ß", "ss"), "_", " ")), " ")
}

const maxListed = 100

func list(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), maxListed)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > maxListed {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-maxListed))
	}
	return strings.Join(quoted, ", ")
}
