package datasets

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxDetails is how many rows like "Samples:,82" may stand above a header.
const maxDetails = 20

// shape is what the body of a table looks like.
type shape struct {
	width   int
	numeric []bool // for each column, whether it mostly holds numbers
}

func (t *Table) sample() []row {
	cells := 0
	for i, r := range t.rows {
		if cells += int(r.width); i == sampleRows || i > 2 && cells > sampleBytes {
			return t.rows[:i]
		}
	}
	return t.rows
}

// bodyShape judges by the rows that hold a number, which leaves out most titles.
func (t *Table) bodyShape() shape {
	var widths, votes []int
	for _, r := range t.sample() {
		cells := t.cells(r)
		if !slices.ContainsFunc(cells, isNumber) {
			continue
		}
		widths = append(widths, t.filled(r))
		for j, cell := range cells {
			if j == len(votes) {
				votes = append(votes, 0)
			}
			if isNumber(cell) {
				votes[j]++
			} else if !t.options.isMissing(cell) {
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

func (t *Table) endsWithNumber(j int) bool { return isNumber(t.cell(t.rows[len(t.rows)-1], j)) }

// tally counts the numbers and the words that r has in numeric columns.
func (t *Table) tally(r row, s shape) (numbers, words int) {
	for j := range min(len(s.numeric), int(r.width)) {
		switch cell := t.cell(r, j); {
		case !s.numeric[j] || t.options.isMissing(cell):
		case isNumber(cell) || isInfinity(cell) || isSheetError(cell):
			numbers++
		case strings.ContainsFunc(cell, unicode.IsLetter) || !strings.ContainsAny(cell, "0123456789"):
			words++
		default: // "1.2.3" and "<5" are faulty values, not names.
			numbers++
		}
	}
	return numbers, words
}

// findHeader returns the index of the header, or -1, and of the first data row.
func (t *Table) findHeader(s shape) (header, body int) {
	rows := t.sample()
	body = slices.IndexFunc(rows, func(r row) bool {
		numbers, words := t.tally(r, s)
		return numbers > 0 && words == 0 && !t.isRemark(r, s)
	})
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
		case numbers > 0 && rows[i+1].afterGap && partial >= 0:
			return partial, partial + 1
		case numbers > 0:
			partial = i
		case t.canName(i, body, s) && (words > 0 || t.isRowNamesHeader(i, s)):
			return i, i + 1
		case words > 0 || t.isTitle(rows[i]) && t.filled(rows[i]) < s.width:
			return t.partialHeader(partial, i+1)
		}
	}
	return t.partialHeader(partial, 0)
}

// partialHeader takes a row such as "id,2019,2020" for the header, if there is one.
func (t *Table) partialHeader(partial, top int) (header, body int) {
	if partial >= 0 {
		return partial, partial + 1
	}
	return -1, top
}

func (t *Table) isTitle(r row) bool {
	return t.filled(r) == 1 && !t.options.isMissing(t.cell(r, 0))
}

// canName tells a header from a title, by its width.
func (t *Table) canName(i, body int, s shape) bool {
	r := t.rows[i]
	switch filled := t.filled(r); {
	case t.isRowNamesHeader(i, s):
		return true
	case t.separator == whitespace:
		return filled == s.width || i+1 == body && filled > 1 && !t.rows[body].afterGap
	case filled == 1 && s.width > 1:
		return s.width == 2 && r.width > 1 && !t.rows[i+1].afterGap
	}
	return true
}

// headerBelowDetails finds a header under labelled values, as instruments export
// them. Those would pass for data if the table too began with a column of words.
func (t *Table) headerBelowDetails(body int, s shape) int {
	labelled := true
	for i := body; i < min(body+maxDetails, len(t.rows)-1); i++ {
		r := t.rows[i]
		numbers, words := t.tally(r, s)
		if next, _ := t.tally(t.rows[i+1], s); numbers == 0 && words > 0 && next > 0 {
			repeated := body > 0 && slices.Equal(t.cells(r), t.cells(t.rows[body-1]))
			if !repeated && t.filled(r) >= s.width && (labelled || r.afterGap || t.filled(t.rows[body]) < s.width) {
				return i
			}
			return -1
		}
		label := t.cell(r, 0)
		if numbers > 0 && (t.filled(r) != 2 || isNumber(label)) {
			return -1
		}
		labelled = labelled && (numbers == 0 || strings.HasSuffix(label, ":"))
	}
	return -1
}

// isPandasHeader matches ",0,1": an index, and columns that were never named.
func (t *Table) isPandasHeader(r row) bool {
	for j := 1; j < int(r.width); j++ {
		if t.cell(r, j) != strconv.Itoa(j-1) {
			return false
		}
	}
	return r == t.rows[0] && len(t.rows) > 1 && r.width > 1 && t.cell(r, 0) == "" && t.cell(t.rows[1], 0) == "0"
}

// isRowNamesHeader reports whether row i is one name short because the rows
// under it begin with R's row names: distinct, and quoted, words or a count.
func (t *Table) isRowNamesHeader(i int, s shape) bool {
	if t.sheets != nil || int(t.rows[i].width) != s.width-1 || i+1 >= len(t.sample()) {
		return false
	}
	seen := map[string]bool{}
	named, counted := true, true
	start, _ := strconv.Atoi(t.cell(t.rows[i+1], 0))
	for k, r := range t.sample()[i+1:] {
		name := t.cell(r, 0)
		if seen[name] || name == "" || int(r.width) != s.width {
			return false
		}
		seen[name] = true
		named = named && (r.quoted && t.rows[i].quoted || !isNumber(name) && s.width > 2)
		counted = counted && (start == 0 || start == 1) && name == strconv.Itoa(start+k)
	}
	return named || counted
}

// isRemark reports whether r is a comment with no space after its '#'. In a
// full row whose first column holds words, '#' is part of a label instead.
func (t *Table) isRemark(r row, s shape) bool {
	first := t.bytes(r, 0)
	if len(first) == 0 || first[0] != '#' || r.quoted || isSheetError(string(first)) {
		return false
	}
	labels := len(s.numeric) > 1 && !s.numeric[0]
	return !labels || int(r.width) < s.width
}

// isUnits matches a row such as "(min),[km/s]", or a rule such as "---|---".
func (t *Table) isUnits(r row) bool {
	return !slices.ContainsFunc(t.cells(r), func(cell string) bool {
		bracketed := strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")
		return !bracketed && strings.Trim(cell, "-=:") != ""
	})
}
