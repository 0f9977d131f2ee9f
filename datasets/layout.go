package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// findLayout names the columns, and leaves only data in t.rows.
func (t *Table) findLayout() error {
	if len(t.rows) == 0 && t.options.HeaderLine <= 0 {
		return errors.New("there is no table: the file is empty, or all comments")
	}
	s := t.bodyShape()
	header, body, err := t.chooseHeader(s)
	if err != nil {
		return err
	}
	t.width = s.width
	if header >= 0 {
		t.headerLine = int(t.rows[header].line)
		t.nameColumns(header, s)
	} else {
		t.nameFromComment(s)
	}
	t.above, t.rows = t.rows[:body:body], t.rows[body:]
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return t.isRemark(r, s) })
	if len(t.rows) == 0 {
		return fmt.Errorf("there are no rows of data under the header on line %d", t.headerLine)
	}
	if t.sheets != nil { // A sheet's cells cannot slip sideways, so any width is right.
		for _, r := range t.rows {
			t.width = max(t.width, t.filled(r))
		}
	} else if t.names == nil {
		t.width = max(t.width, t.commonRawWidth())
	}
	t.numeric = s.numeric
	t.names = append(t.names, make([]string, max(0, t.width-len(t.names)))...)
	t.dropEmptyColumnsAtEnd()
	for j, name := range t.names {
		if name == "" {
			t.names[j] = strconv.Itoa(j + 1)
		}
	}
	return t.checkWidths()
}

func (t *Table) chooseHeader(s shape) (header, body int, err error) {
	switch line := t.options.HeaderLine; {
	case line == NoHeader:
		return -1, 0, nil
	case line > 0:
		header = slices.IndexFunc(t.rows, func(r row) bool { return int(r.line) == line })
		if header < 0 {
			return 0, 0, fmt.Errorf("the option HeaderLine is %d, but no row begins on that line", line)
		}
		return header, header + 1, nil
	}
	header, body = t.findHeader(s)
	if header > 0 && t.isUnits(t.rows[header]) && t.filled(t.rows[header-1]) >= s.width {
		header--
	}
	return header, body, nil
}

func (t *Table) nameColumns(header int, s shape) {
	t.names = t.cells(t.rows[header])
	if first := t.names[0]; len(first) > 1 && first[0] == '#' {
		t.names[0] = strings.TrimSpace(first[1:])
	} else if first == "#" && len(t.names) == s.width+1 && t.separator == whitespace {
		t.names = t.names[1:]
	}
	if t.isRowNamesHeader(header, s) {
		t.names = slices.Insert(t.names, 0, "")
	}
	t.rowNames = len(t.names) > 1 && t.names[0] == ""
	t.width = len(t.names)
}

// nameFromComment takes the names from a last comment such as NumPy's "# x y".
func (t *Table) nameFromComment(s shape) {
	if !strings.HasPrefix(t.comment, "#") || t.options.HeaderLine == NoHeader {
		return
	}
	text := strings.TrimLeft(t.comment, "# ")
	for _, separator := range []rune{t.separator, whitespace} {
		if names, _ := splitLine(nil, text, separator); len(names) == s.width && text != "" {
			t.names = names
			return
		}
	}
}

func (t *Table) commonRawWidth() int {
	var widths []int
	for _, r := range t.sample() {
		widths = append(widths, int(r.width))
	}
	return commonest(widths)
}

// dropEmptyColumnsAtEnd removes what a separator at the end of each line leaves.
func (t *Table) dropEmptyColumnsAtEnd() {
	used := 1
	for j, name := range t.names {
		if name != "" {
			used = j + 1
		}
	}
	if used == len(t.names) {
		return
	}
	for _, r := range t.rows {
		if int(r.width) <= t.width {
			used = max(used, t.filled(r))
		}
	}
	t.names = t.names[:used]
}

// checkWidths refuses rows whose values may have slipped into the wrong column.
func (t *Table) checkWidths() error {
	for _, r := range t.rows {
		switch width := int(r.width); {
		case width > t.width && t.filled(r) > len(t.names):
			return fmt.Errorf("line %d has %d cells but the table has %d columns: %s; quote any cell that holds the separator %q, or set Options.Separator, HeaderLine or SkipLines",
				r.line, t.filled(r), len(t.names), t.quoteRow(r), t.separator)
		case width < len(t.names) && t.separator == whitespace:
			return fmt.Errorf("%w: line %d has %d cells but the table has %d columns: %s; write NA for a missing value, quote names that hold spaces, or set Options.HeaderLine or SkipLines",
				ErrAmbiguous, r.line, width, len(t.names), t.quoteRow(r))
		}
	}
	return nil
}

func (t *Table) quoteRow(r row) string {
	return quote(strings.Join(t.cells(r), string(t.separator)))
}

// quote shows a user's text in an error, cut to a readable length.
func quote(text string) string {
	const limit = 60
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "…"
	}
	return strconv.Quote(text)
}
