package plain

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// maxDetails is how many rows like "Samples:,82" may stand above a header.
const maxDetails = 20

// shape is what the body of a table looks like.
type shape struct {
	width   int
	numeric []bool // for each column, whether it mostly holds numbers
}

func (s shape) isNumeric(j int) bool { return j < len(s.numeric) && s.numeric[j] }

func (t *Reader) sample() []sheet.Row {
	cells := 0
	for i, r := range t.Rows {
		if cells += t.Width(r); i == sampleRows || i > 2 && cells > sampleBytes {
			return t.Rows[:i]
		}
	}
	return t.Rows
}

// bodyShape judges by the rows that hold a number, which leaves out most titles.
func (t *Reader) bodyShape() shape {
	var widths, votes []int
	for _, r := range t.sample() {
		cells := t.Cells(r)
		if !slices.ContainsFunc(cells, cell.IsNumber) {
			continue
		}
		widths = append(widths, t.Filled(r))
		for j, text := range cells {
			if j == len(votes) {
				votes = append(votes, 0)
			}
			if cell.IsNumber(text) {
				votes[j]++
			} else if !t.isMissing(text) {
				votes[j]--
			}
		}
	}
	s := shape{width: commonest(widths), numeric: make([]bool, len(votes))}
	for j, v := range votes {
		s.numeric[j] = v > 0 || v == 0 && len(widths) == 2 && j < s.width && t.endsWithNumber(j)
	}
	return s
}

func (t *Reader) endsWithNumber(j int) bool {
	return cell.IsNumber(t.Cell(t.Rows[len(t.Rows)-1], j))
}

// tally counts the numbers and the words that r has in numeric columns.
func (t *Reader) tally(r sheet.Row, s shape) (numbers, words int) {
	for j, text := range t.Cells(r) {
		switch {
		case !s.isNumeric(j) || t.isMissing(text):
		case cell.IsNumber(text) || cell.IsInfinity(text) || cell.IsSheetError(text):
			numbers++
		case strings.ContainsFunc(text, unicode.IsLetter) || !strings.ContainsAny(text, "0123456789"):
			words++
		default: // "1.2.3" and "<5" are faulty values, not names.
			numbers++
		}
	}
	return numbers, words
}

// firstData returns the index of the first row that is plainly data, or -1.
func (t *Reader) firstData(s shape) int {
	return slices.IndexFunc(t.sample(), func(r sheet.Row) bool {
		numbers, words := t.tally(r, s)
		return numbers > 0 && words == 0 && !t.isRemark(r, s)
	})
}

// findHeader returns the index of the row above the data that could name them,
// or -1, and that of the row under it.
func (t *Reader) findHeader(s shape) (header, body int) {
	rows := t.sample()
	body = t.firstData(s)
	if body < 0 {
		return 0, 1
	}
	if i := t.headerBelowDetails(body, s); i >= 0 {
		return i, i + 1
	}
	if t.isPandasHeader(rows[body]) {
		return body, body + 1
	}
	// Walk up through faulty and missing values, to the first row of words alone.
	partial := -1
	for i := body - 1; i >= 0; i-- {
		numbers, words := t.tally(rows[i], s)
		switch {
		case numbers > 0 && rows[i+1].AfterGap() && partial >= 0:
			return partial, partial + 1
		case numbers > 0:
			partial = i
		case t.canName(i, body, s) && (words > 0 || t.isRowNamesHeader(i, s)):
			return i, i + 1
		case words > 0 || t.isTitle(rows[i]) && t.Filled(rows[i]) < s.width:
			return t.partialHeader(partial, i+1)
		}
	}
	return t.partialHeader(partial, 0)
}

// partialHeader takes a row such as "id,2019,2020" for the header, if there is one.
func (t *Reader) partialHeader(partial, top int) (header, body int) {
	if partial >= 0 {
		return partial, partial + 1
	}
	return -1, top
}

func (t *Reader) isTitle(r sheet.Row) bool {
	return t.Filled(r) == 1 && !t.isMissing(t.Cell(r, 0))
}

// canName tells a header from a title, by its width.
func (t *Reader) canName(i, body int, s shape) bool {
	r := t.Rows[i]
	switch filled := t.Filled(r); {
	case t.isRowNamesHeader(i, s):
		return true
	case t.Separator == sheet.Whitespace:
		return filled == s.width || i+1 == body && filled > 1 && !t.Rows[body].AfterGap()
	case filled == 1 && s.width > 1:
		return s.width == 2 && t.Width(r) > 1 && !t.Rows[i+1].AfterGap()
	}
	return true
}

// headerBelowDetails finds a header under labelled values, as instruments export
// them. Those would pass for data if the table too began with a column of words.
func (t *Reader) headerBelowDetails(body int, s shape) int {
	labelled := true
	for i := body; i < min(body+maxDetails, len(t.Rows)-1); i++ {
		r := t.Rows[i]
		numbers, words := t.tally(r, s)
		if next, _ := t.tally(t.Rows[i+1], s); numbers == 0 && words > 0 && next > 0 {
			repeated := body > 0 && slices.Equal(t.Cells(r), t.Cells(t.Rows[body-1]))
			if !repeated && t.Filled(r) >= s.width && (labelled || r.AfterGap() || t.Filled(t.Rows[body]) < s.width) {
				return i
			}
			return -1
		}
		label := t.Cell(r, 0)
		if numbers > 0 && (t.Filled(r) != 2 || cell.IsNumber(label)) {
			return -1
		}
		labelled = labelled && (numbers == 0 || strings.HasSuffix(label, ":"))
	}
	return -1
}

// isPandasHeader matches ",0,1": an index, and columns that were never named.
func (t *Reader) isPandasHeader(r sheet.Row) bool {
	for j := 1; j < t.Width(r); j++ {
		if t.Cell(r, j) != strconv.Itoa(j-1) {
			return false
		}
	}
	return r == t.Rows[0] && len(t.Rows) > 1 && t.Width(r) > 1 && t.Cell(r, 0) == "" && t.Cell(t.Rows[1], 0) == "0"
}

// isRowNamesHeader reports whether sheet.Row i is one name short because the rows
// under it begin with R's row names: distinct, and quoted, words or a count.
func (t *Reader) isRowNamesHeader(i int, s shape) bool {
	if t.Kind == sheet.Workbook || t.Width(t.Rows[i]) != s.width-1 || i+1 >= len(t.sample()) {
		return false
	}
	seen := map[string]bool{}
	named, counted := true, true
	start, _ := strconv.Atoi(t.Cell(t.Rows[i+1], 0))
	for k, r := range t.sample()[i+1:] {
		name := t.Cell(r, 0)
		if seen[name] || name == "" || t.Width(r) != s.width {
			return false
		}
		seen[name] = true
		named = named && (r.Quoted() && t.Rows[i].Quoted() || !cell.IsNumber(name) && s.width > 2)
		counted = counted && (start == 0 || start == 1) && name == strconv.Itoa(start+k)
	}
	return named || counted
}

// isRemark reports whether r is a comment that was not plain as one when it was
// read. In a full row whose first column holds words, the mark is part of a label.
func (t *Reader) isRemark(r sheet.Row, s shape) bool {
	if mark := t.FirstByte(r); mark != '#' && mark != '%' && mark != '!' {
		return false
	}
	first := t.Cell(r, 0)
	if r.Quoted() || cell.IsSheetError(first) {
		return false
	}
	if first[0] != '#' && (t.Kind == sheet.Workbook || cell.IsNumber(first[1:]) && t.Width(r) == s.width) {
		return false // "%5" and "!3.2" may be values with a flag.
	}
	labels := len(s.numeric) > 1 && !s.numeric[0]
	return !labels || t.Width(r) < s.width || first[0] != '#' && len(first) == 1 && t.Width(r) > s.width
}
