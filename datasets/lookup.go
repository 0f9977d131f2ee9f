package datasets

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// open returns a reader of the column that name means.
func (t *Table) open(name string) (*reader, error) {
	found := t.byName(name)
	position, err := strconv.Atoi(name)
	if err == nil && found == nil && position >= 1 && position <= len(t.columns) {
		found = []int{position - 1}
	} else if err == nil && len(found) == 1 && found[0] != position-1 {
		return t.reader(found[0]), nil // The number is a name, so doubts about positions do not apply.
	}
	if found == nil {
		found = t.byAlias(name)
	}
	if name == "" && (len(t.columns) == 1 || len(t.columns) == 2 && t.file.RowNames) {
		found, name = []int{len(t.columns) - 1}, strconv.Itoa(len(t.columns))
	}
	if reason, ok := t.file.Doubts[cell.Fold(name)]; ok && (len(found) != 1 || t.columns[found[0]].derived == nil) {
		return nil, fmt.Errorf("%s: %w: %s", t.source, ErrAmbiguous, reason)
	}
	switch len(found) {
	case 0:
		if r := t.errorsOf(name); r != nil {
			return r, nil
		}
		return nil, fmt.Errorf("%s: there is no column %s: the columns are %s%s", t.source, cell.Quote(name), cell.List(t.Names()), t.hint(name))
	case 1:
		return t.reader(found[0]), nil
	}
	return nil, fmt.Errorf("%s: %w: columns %d and %d are both called %s; ask for one by its position, as in Column(\"%d\")",
		t.source, ErrAmbiguous, found[0]+1, found[1]+1, cell.Quote(name), found[0]+1)
}

func (t *Table) openAll(names []string) ([]*reader, error) {
	readers := make([]*reader, len(names))
	for k, name := range names {
		var err error
		if readers[k], err = t.open(name); err != nil {
			return nil, err
		}
	}
	return readers, nil
}

func withoutUnit(name string) string {
	name, _ = cell.SplitUnit(name)
	return name
}

// loosely also drops what may or may not be the mark of a comment.
func loosely(name string) string { return cell.Fold(strings.TrimLeft(name, "#%! ")) }

// byName returns the columns that match name most closely.
func (t *Table) byName(name string) []int {
	folded, loose := cell.Fold(name), loosely(name)
	for _, matches := range []func(c column) bool{
		func(c column) bool { return c.Name == name },
		func(c column) bool { return withoutUnit(c.Name) == name || c.label() == name },
		func(c column) bool { return cell.Fold(c.Name) == folded },
		func(c column) bool {
			return loose != "" && (loosely(c.Name) == loose || loosely(withoutUnit(c.Name)) == loose)
		},
	} {
		if found := t.matching(matches); found != nil {
			return found
		}
	}
	return nil
}

func (t *Table) byAlias(name string) []int {
	folded := cell.Fold(name)
	return t.matching(func(c column) bool {
		return folded != "" && slices.ContainsFunc(c.Aliases, func(alias string) bool {
			return cell.Fold(alias) == folded || cell.Fold(withoutUnit(alias)) == folded
		})
	})
}

func (t *Table) matching(matches func(column) bool) []int {
	var found []int
	for j, c := range t.columns {
		if matches(c) {
			found = append(found, j)
		}
	}
	return found
}

// errorsOf serves "speed error", if the column "speed" has cells such as 12.3 ± 0.4.
func (t *Table) errorsOf(name string) *reader {
	const suffix = len(" error")
	if len(name) <= suffix || cell.Fold(name[len(name)-suffix:]) != "error" {
		return nil
	}
	r, err := t.open(name[:len(name)-suffix])
	if err != nil || r.errors || !r.hasErrors() {
		return nil
	}
	r.errors = true
	return r
}

// hint says where else a name may be: in another row near the top, or another table.
func (t *Table) hint(name string) string {
	const nearTop = 20
	f, folded := &t.file, cell.Fold(name)
	for _, r := range slices.Concat(f.Above, f.Rows[:min(len(f.Rows), nearTop)]) {
		if f.Kind >= sheet.Described || name == "" || !slices.ContainsFunc(f.Cells(r), func(text string) bool { return cell.Fold(text) == folded }) {
			continue
		}
		hint := fmt.Sprintf("; if line %d is the header, set Options.HeaderLine to %d", r.Line(), r.Line())
		if r.Line() < f.HeaderLine {
			return fmt.Sprintf(", from line %d%s, and correct or skip what is not data under it", f.HeaderLine, hint)
		}
		return hint
	}
	switch {
	case len(f.Tables) > 1:
		return fmt.Sprintf("; Options.Sheet chooses among the %ss %s", t.tableWord(), cell.List(f.Tables))
	case len(t.columns) > 0 && t.columns[0].Name == "1" && f.HeaderLine == 0:
		return " (the file has no header; if a comment holds the names, set Options.HeaderLine to its line)"
	}
	return ""
}
