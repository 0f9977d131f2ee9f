package plain

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// heading is the part that each row above the data plays, by index, or -1.
type heading struct {
	names, units int
	aliases      int // a row that may name the columns too
	doubtful     int // a row that is the header if the row of names is really data
	body         int
}

// climb starts from the row of words just above the data. That may be the header,
// but also units under it, or data with a word for each number.
func (t *Reader) climb(i int, s shape) heading {
	h := heading{names: i, units: -1, aliases: -1, doubtful: -1, body: i + 1}
	for t.isDataWithWords(h.names, s) {
		if h.body = h.names; !t.hasRowAbove(h.names, s) {
			h.names = -1
			return h
		}
		h.names--
	}
	switch i := h.names; {
	case t.isUnitsUnderNames(i, s):
		h.names, h.units = i-1, i
		return h
	case t.hasRowAbove(i, s) && t.repeatsWord(t.Rows[i]) && t.isUnitsUnderNames(i-1, s):
		// Loggers write a further row under the units, such as the kind of average.
		h.names, h.units = i-2, i-1
		return h
	}
	if !t.hasRowAbove(h.names, s) || t.isDetail(t.Rows[h.names-1]) {
		return h
	}
	above := t.Rows[h.names-1]
	switch words := t.words(t.Rows[h.names], s); {
	case t.Filled(above) != t.Filled(t.Rows[h.names]) || isTitleOver(t.Cells(above), t.Cells(t.Rows[h.names])):
	case len(slices.Compact(slices.Sorted(slices.Values(words)))) > 1 || len(words) == 1 && cell.IsUnit(words[0]):
		h.aliases = h.names - 1
	case t.Separator != sheet.Whitespace && !slices.ContainsFunc(t.Cells(above), holdsSpace) || t.repeatsWord(t.Rows[h.names]):
		h.doubtful = h.names - 1
	}
	return h
}

func (t *Reader) isUnitsUnderNames(i int, s shape) bool {
	return t.hasRowAbove(i, s) && t.isUnits(t.Rows[i], s) &&
		!t.isDetail(t.Rows[i-1]) && !isTitleOver(t.Cells(t.Rows[i-1]), t.Cells(t.Rows[i]))
}

// mayBeName is false for the units that nobody would call a column by.
func mayBeName(text string) bool {
	common := []string{"count", "counts", "mag", "min", "year", "month", "week", "day", "hour", "ratio", "fraction", "cycle", "unit", "mjd", "jd", "bjd", "hjd", "ph"}
	return len(text) == 1 || !cell.IsUnit(text) || slices.Contains(common, strings.ToLower(text))
}

func isFactor(text string) bool {
	power, isPower := strings.CutPrefix(strings.ToLower(text), "1e")
	return text == "1" || isPower && isWhole(power)
}

// isTitleOver tells a title above names such as m and count from names above units.
func isTitleOver(upper, lower []string) bool {
	if !all(lower, mayBeName) {
		return false
	}
	titles := []string{"results", "data", "measurements", "observations", "table", "my"}
	return len(upper) == 1 && holdsSpace(upper[0]) && !strings.HasSuffix(upper[0], ")") || slices.Contains(titles, strings.TrimRight(cell.Fold(upper[0]), ","))
}

func holdsSpace(text string) bool { return strings.Contains(text, " ") }

// hasRowAbove reports whether a row of words that could name every column lies
// directly above row i.
func (t *Reader) hasRowAbove(i int, s shape) bool {
	if i <= 0 || t.Rows[i].AfterGap() {
		return false
	}
	above := t.Rows[i-1]
	_, words := t.tally(above, s)
	if t.Separator == sheet.Whitespace && t.Filled(above) > s.width {
		return false
	}
	return words > 0 && t.Filled(above) >= s.width
}

// isDetail matches a row such as "Device:,Z9".
func (t *Reader) isDetail(r sheet.Row) bool { return strings.HasSuffix(t.Cell(r, 0), ":") }

// words returns what r has in the numeric columns, other than numbers and gaps.
func (t *Reader) words(r sheet.Row, s shape) []string {
	var words []string
	for j, text := range t.Cells(r) {
		if s.isNumeric(j) && !t.isMissing(text) && !cell.IsNumber(text) {
			words = append(words, text)
		}
	}
	return words
}

func (t *Reader) repeatsWord(r sheet.Row) bool {
	cells := slices.DeleteFunc(t.Cells(r), t.isMissing)
	return len(cells) > 1 && 2*len(slices.Compact(slices.Sorted(slices.Values(cells)))) <= len(cells)
}

// isUnits reports whether most of r is known as units. A word in a column of text
// suggests a label or a name, and calls for more evidence.
func (t *Reader) isUnits(r sheet.Row, s shape) bool {
	if t.Separator == '\t' && all(t.Cells(r), isRDBType) {
		return true
	}
	known, unknown := 0, 0
	labelled, plain := false, false // plain: some cell can only be a unit
	for j, text := range t.Cells(r) {
		switch text = strings.TrimPrefix(text, "#"); {
		case text == "-" && !s.isNumeric(j): // No header has a dash for a name.
			known, plain = known+1, true
		case cell.Unit(text) == "" || j == 0 && strings.HasPrefix(cell.Fold(text), "unit"):
		case isFactor(text):
		case cell.IsUnit(text):
			known++
			plain = plain || !mayBeName(text)
		case !s.isNumeric(j) && j < len(s.numeric) && !isTypeName(text):
			labelled = true
		case s.isNumeric(j):
			unknown++
		}
	}
	return (known > unknown || known == unknown && plain) && (!labelled || known > 1 && unknown == 0)
}

// isTypeName matches what a row of units says of a column of text.
func isTypeName(text string) bool {
	return slices.Contains([]string{"text", "string", "str", "char", "date", "ts", "no unit"}, cell.Fold(text))
}

// isRDBType matches N, S, 5s or 14n, which RDB files have where others have units.
func isRDBType(text string) bool {
	letter := strings.TrimLeft(text, "0123456789")
	return letter == "N" || letter == "S" || letter != text && (letter == "n" || letter == "s" || letter == "d")
}

func allUnits(words []string) bool {
	known := 0
	for _, word := range words {
		if cell.IsUnit(word) {
			known++
		} else if cell.Unit(word) != "" {
			known -= 2
		}
	}
	return known > 0
}

// isDataWithWords reports whether row i is data although it has no number, as
// "S1,lost" is above "S2,2.5".
func (t *Reader) isDataWithWords(i int, s shape) bool {
	r, below := t.Rows[i], t.below(i)
	words := t.words(r, s)
	if len(words) == 0 || len(below) == 0 || t.Width(r) != t.Width(below[0]) {
		return false
	}
	headed := t.hasRowAbove(i, s) && !isTitleOver(t.Cells(t.Rows[i-1]), t.Cells(r))
	if all(words, isNoReading) || headed && slices.ContainsFunc(words, isFailure) {
		return true
	}
	cells := t.Cells(r)
	for j, text := range cells[:min(len(cells), maxDetails)] {
		if t.isMissing(text) {
			continue
		}
		pattern, alike := withoutDigits(text), 0
		for _, other := range below {
			// A header that is repeated further down proves nothing.
			if headed && t.Cell(other, j) == text && !slices.Equal(t.Cells(other), cells) && len(t.words(other, s)) <= 1 {
				return true
			}
			if withoutDigits(t.Cell(other, j)) == pattern {
				alike++
			}
		}
		if !s.isNumeric(j) && strings.ContainsFunc(text, unicode.IsDigit) && 2*alike > len(below) && (len(words) == 1 || words[0] == words[1]) {
			return true
		}
	}
	return false
}

// below returns enough of the rows under row i to compare it with.
func (t *Reader) below(i int) []sheet.Row {
	const enough = 200
	rows := t.sample()
	return rows[min(len(rows), i+1):min(len(rows), i+1+enough)]
}

func all(words []string, test func(string) bool) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !test(word) })
}

// withoutDigits gives S1 and S27, or any two dates, the same form.
func withoutDigits(text string) string {
	return strings.Join(strings.FieldsFunc("^"+text+"$", unicode.IsDigit), "\x00")
}

// isNoReading matches what stands in for a number, and never names a column.
func isNoReading(word string) bool {
	switch strings.ToLower(word) {
	case "n.d.", "n/d", "bdl", "b.d.l.", "<lod", "<loq", "<dl", "tbd", "nodata", "no data", "not measured", "not detected", "undefined", "indef", "nil":
		return true
	}
	return word == "ND" || strings.Trim(word, "*") == ""
}

// isFailure matches what stands in for a number, but could name a column too.
func isFailure(word string) bool {
	switch strings.ToLower(word) {
	case "lost", "failed", "fail", "broken", "bad", "invalid", "unknown", "pending", "absent", "missing", "none", "nd", "saturated",
		"overflow", "overload", "censored", "excluded", "skipped", "rejected", "void", "empty", "blank", "dead", "trace", "spilled", "timeout":
		return true
	}
	return isNoReading(word)
}

// applyHeading gives the columns their units and other names.
func (t *Reader) applyHeading(h heading, s shape) {
	if h.units >= 0 {
		r := t.Above[h.units]
		units := t.Cells(r)
		units[0] = strings.TrimPrefix(units[0], "#")
		if t.Separator == '\t' && all(units, isRDBType) {
			t.Note("Line %d holds the columns' types, and is not used.", r.Line())
		} else if t.Separator == sheet.Whitespace && t.spans == 0 && len(units) != len(t.Columns) {
			t.Note("Line %d holds units, but not one for each column, and is not used.", r.Line())
		} else {
			t.Note("Units: line %d.", r.Line())
			for j, unit := range units[:min(len(units), len(t.Columns))] {
				if t.Columns[j].Aliases = []string{unit}; s.isNumeric(j) || !isTypeName(unit) && !strings.HasPrefix(cell.Fold(unit), "unit") {
					t.Columns[j].Unit = cell.Unit(unit)
				}
			}
		}
	}
	if h.aliases >= 0 {
		r := t.Above[h.aliases]
		t.Note("Line %d may name the columns too, so its words also find them.", r.Line())
		for j := range t.Columns {
			t.Columns[j].Aliases = []string{withoutMark(t.Cell(r, j))}
		}
	}
	if h.doubtful >= 0 {
		t.DoubtPositions(fmt.Sprintf("line %d, %s, may be the header, or data under the header on line %d; set Options.HeaderLine to the line of the names",
			t.HeaderLine, t.quoteRow(t.Above[h.names]), t.Above[h.doubtful].Line()))
	}
}

// unitsFromComment takes a comment of units between the header and the data.
func (t *Reader) unitsFromComment() {
	for _, c := range t.comments {
		if c.line < t.HeaderLine || c.line > t.Rows[0].Line() {
			continue
		}
		if words, _ := t.splitComment(c.text, len(t.Columns)); allUnits(words) {
			t.Note("Units: the comment on line %d.", c.line)
			for j, word := range words {
				t.Columns[j].Unit = cell.Unit(word)
			}
			return
		}
	}
}
