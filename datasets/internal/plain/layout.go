package plain

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// FindLayout names the columns, and leaves only data among the rows.
func (t *Reader) FindLayout() error {
	if len(t.Rows) == 0 && t.options.HeaderLine <= 0 {
		return errors.New("there is no table: the file is empty, or all comments")
	}
	s := t.bodyShape()
	t.dropRules(s)
	h, commented, err := t.chooseHeading(s)
	if err != nil {
		return err
	}
	t.width = s.width
	if h.names >= 0 {
		t.nameColumns(h.names, s)
	} else if commented.named {
		t.names = make([]string, s.width)
		for j, c := range commented.columns {
			t.names[j] = c.Name
		}
	}
	t.Above, t.Rows = t.Rows[:h.body:h.body], t.Rows[h.body:]
	var remarks sheet.LineSet
	t.Rows = slices.DeleteFunc(t.Rows, func(r sheet.Row) bool {
		remark := t.isRemark(r, s)
		if remark {
			remarks.Add(r.Line())
		}
		return remark
	})
	if len(t.Rows) == 0 {
		return fmt.Errorf("there are no rows of data under the header on line %d", t.HeaderLine)
	}
	t.makeColumns(s, commented)
	t.applyHeading(h, s)
	if h.names >= 0 && h.units < 0 {
		t.unitsFromComment()
	}
	t.noteSkipped(h, remarks)
	return t.checkWidths()
}

// dropRules removes the lines drawn above the data, and one drawn under them.
func (t *Reader) dropRules(s shape) {
	isRule := func(r sheet.Row) bool {
		return sheet.IsRule(strings.Join(t.Cells(r), " ")) && r.Line() != t.options.HeaderLine
	}
	ruled := false
	if i := slices.IndexFunc(t.Rows[:min(len(t.Rows), maxDetails)], func(r sheet.Row) bool { return numbersColumns(t.Cells(r)) }); i > 0 && t.Rows[i].Line() != t.options.HeaderLine {
		t.rules, t.Rows = append(t.rules, t.Rows[i].Line()), slices.Delete(t.Rows, i, i+1)
	}
	for i := t.firstData(s) - 1; i >= 0; i-- {
		// A row of "--" may be missing values.
		if r := t.Rows[i]; isRule(r) && (t.Cell(r, 0) != "--" || !all(t.Cells(r), t.isMissing)) && (s.width > 1 || t.Cell(r, 0) != "---" || i > 0 && len(t.Cell(t.Rows[i-1], 0)) <= 3) {
			t.rules = append(t.rules, r.Line())
			t.Rows, ruled = slices.Delete(t.Rows, i, i+1), true
		}
	}
	slices.Sort(t.rules)
	if last := len(t.Rows) - 1; last > 0 && isRule(t.Rows[last]) && (ruled && s.width > 1 || !all(t.Cells(t.Rows[last]), t.isMissing)) {
		t.rules = append(t.rules, t.Rows[last].Line())
		t.Rows = t.Rows[:last]
	}
}

// numbersColumns matches the "(1) (2) (3)" that journals put under a header.
func numbersColumns(cells []string) bool {
	for j, text := range cells {
		if text != fmt.Sprintf("(%d)", j+1) {
			return false
		}
	}
	return len(cells) > 1
}

// chooseHeading decides which rows are names and units. Where no row has the
// names, it also returns what the comments say of the columns.
func (t *Reader) chooseHeading(s shape) (heading, naming, error) {
	h := heading{names: -1, units: -1, aliases: -1, doubtful: -1}
	switch line := t.options.HeaderLine; {
	case line == sheet.NoHeader:
		return h, naming{}, nil
	case line > 0:
		if h.names = slices.IndexFunc(t.Rows, func(r sheet.Row) bool { return r.Line() == line }); h.names < 0 {
			return h, naming{}, fmt.Errorf("the option HeaderLine is %d, but no row begins on that line", line)
		}
		h.body = h.names + 1
		return t.withUnitsBelow(h, s), naming{}, nil
	}
	h.names, h.body = t.findHeader(s)
	mixed := false
	if h.names >= 0 && t.firstData(s) >= 0 {
		numbers, words := t.tally(t.Rows[h.names], s)
		if mixed = numbers > 0 && words > 0; !mixed && words > 0 {
			h = t.climb(h.names, s)
		}
	}
	if mixed && h.body < len(t.Rows) && t.Rows[h.body].AfterGap() && t.Filled(t.Rows[h.names]) < s.width {
		h.names, mixed = -1, false // It is a title, such as "Run 12".
	}
	if mixed {
		return t.settleFirstRow(h, h.names, t.judgeMixed(h.names, s), s)
	}
	if h.names < 0 {
		return t.settleFirstRow(h, h.body, t.judgeNumbers(h.body, s), s)
	}
	if t.isCommented(t.Rows[h.names]) && h.body == h.names+1 {
		if n := t.nameFromComments(t.commentsAbove(h.body), s.width); n.named {
			return heading{names: -1, units: -1, aliases: -1, doubtful: -1, body: h.body}, n, nil
		}
	}
	if t.isSecondHeader(h.body, s) {
		return h, naming{}, fmt.Errorf("%w: line %d, %s, looks like a second row of names; set Options.HeaderLine to %d or %d, and list in SkipLines what is not data under it",
			sheet.ErrAmbiguous, t.Rows[h.body].Line(), t.quoteRow(t.Rows[h.body]), t.Rows[h.names].Line(), t.Rows[h.body].Line())
	}
	return t.withUnitsBelow(h, s), naming{}, nil
}

// settleFirstRow acts on the verdict for row i, which holds numbers. Names in
// the comments tip the balance towards data.
func (t *Reader) settleFirstRow(h heading, i int, verdict role, s shape) (heading, naming, error) {
	if verdict == isHeader {
		h.names, h.body = i, i+1
		return t.withUnitsBelow(h, s), naming{}, nil
	}
	n := t.nameFromComments(t.commentsAbove(i), s.width)
	if verdict == isEither && !n.named {
		return h, n, t.errEither(i)
	}
	h.names, h.body = -1, i
	return h, n, nil
}

// withUnitsBelow finds units that passed for data: under a header that was given,
// or because one of them is a factor, such as 1 or 1e-3.
func (t *Reader) withUnitsBelow(h heading, s shape) heading {
	if h.units < 0 && h.body == h.names+1 && h.body+1 < len(t.Rows) {
		r := t.Rows[h.body]
		isValue := func(text string) bool { return cell.IsNumber(text) && !isFactor(text) }
		words := t.words(r, s)
		if len(words) > 0 && !slices.ContainsFunc(t.Cells(r), isValue) && t.isUnits(r, s) && (t.Cell(r, 0) != "1" || len(words) > 1 && all(words, cell.IsUnit)) {
			h.units, h.body = h.body, h.body+1
		}
	}
	return h
}

func (t *Reader) nameColumns(header int, s shape) {
	t.HeaderLine, t.names = t.Rows[header].Line(), t.Cells(t.Rows[header])
	if first := t.names[0]; len(first) > 1 && first[0] == '#' {
		t.names[0] = strings.TrimSpace(first[1:])
	} else if withoutMark(first) == "" && first != "" && s.width > 0 && len(t.names) == s.width+1 && t.Separator == sheet.Whitespace {
		t.names = t.names[1:]
	}
	if t.isRowNamesHeader(header, s) {
		t.names = slices.Insert(t.names, 0, "")
	}
	t.RowNames = len(t.names) > 1 && t.names[0] == ""
	t.width = len(t.names)
	t.Note("Names: line %d.", t.HeaderLine)
}

func (t *Reader) makeColumns(s shape, commented naming) {
	if t.Kind == sheet.Workbook { // A sheet's cells cannot slip sideways, so any width is right.
		for _, r := range t.Rows {
			t.width = max(t.width, t.Filled(r))
		}
	} else if t.names == nil {
		t.width = max(t.width, t.commonRawWidth(), t.spans)
		t.Note("Names: none, so the columns are called by their positions.")
	}
	t.Numeric = s.numeric
	t.names = append(t.names, make([]string, max(0, t.width-len(t.names)))...)
	t.dropEmptyColumnsAtEnd()
	t.Columns = make([]sheet.Column, len(t.names))
	copy(t.Columns, commented.columns)
	for j, name := range t.names {
		if t.Columns[j].Name = name; name == "" {
			t.Columns[j].Name = strconv.Itoa(j + 1)
		}
	}
	t.Notes = append(t.Notes, commented.notes...)
	for name, reason := range commented.doubts {
		t.Doubt(name, reason)
	}
}

func (t *Reader) noteSkipped(h heading, remarks sheet.LineSet) {
	var rules sheet.LineSet
	for i, r := range t.Above {
		if i != h.names && i != h.units {
			t.titles.Add(r.Line())
		}
	}
	for _, line := range t.rules {
		rules.Add(line)
	}
	t.NoteLines("Comments", t.commentLines)
	t.NoteLines("Comments among the data", remarks)
	t.NoteLines("Passed over, above the table", t.titles)
	t.NoteLines("Passed over as rules", rules)
	t.NoteLines("Skipped by the options", t.skipped)
}

func (t *Reader) commonRawWidth() int {
	var widths []int
	for _, r := range t.sample() {
		widths = append(widths, t.Width(r))
	}
	return commonest(widths)
}

// dropEmptyColumnsAtEnd removes what a separator at the end of each line leaves.
func (t *Reader) dropEmptyColumnsAtEnd() {
	used := 1
	for j, name := range t.names {
		if name != "" {
			used = j + 1
		}
	}
	for _, r := range t.Rows {
		if used == len(t.names) {
			return
		}
		if t.Width(r) <= t.width {
			used = max(used, t.Filled(r))
		}
	}
	t.names = t.names[:used]
}

// checkWidths refuses rows whose values may have slipped into the wrong column.
func (t *Reader) checkWidths() error {
	if t.Widest <= t.width && t.Separator != sheet.Whitespace {
		return nil
	}
	for _, r := range t.Rows {
		switch width := t.Width(r); {
		case width > t.width && t.Filled(r) > len(t.names):
			return fmt.Errorf("line %d has %d cells but the table has %d columns: %s; quote any cell that holds the separator %q, or set Options.Separator, HeaderLine or SkipLines",
				r.Line(), t.Filled(r), len(t.names), t.quoteRow(r), t.Separator)
		case width < len(t.names) && t.Separator == sheet.Whitespace && t.spans == 0:
			return fmt.Errorf("%w: line %d has %d cells but the table has %d columns: %s; write NA for a missing value, quote names that hold spaces, or set Options.HeaderLine or SkipLines",
				sheet.ErrAmbiguous, r.Line(), width, len(t.names), t.quoteRow(r))
		}
	}
	return nil
}
