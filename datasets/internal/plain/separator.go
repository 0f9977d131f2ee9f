package plain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// The layout is judged from the top of a file.
const (
	sampleRows  = 1000
	sampleBytes = 1 << 20
)

// reading is what the top of a file looks like under one separator.
type reading struct {
	dialect
	data    []sampledLine // the lines that hold a number
	header  sampledLine   // the last line without one, above most of those
	uniform bool          // whether all of data has the commonest width
	numeric int           // how many bytes lie in cells that are numbers
}

type sampledLine struct {
	number int
	text   string
	cells  []string
}

func sampleLines(text sheet.Lines, d dialect, o *sheet.Options) []sampledLine {
	var lines []sampledLine
	for size := 0; len(lines) < sampleRows && size < sampleBytes && text.Next(); {
		line, number := text.Line, text.Number
		if strings.Trim(line, " \t,;") != "" && !o.Skip[number] && number >= o.HeaderLine && (!d.isComment(line) || number == o.HeaderLine) {
			for _, mark := range d.marks {
				if before, _, found := strings.Cut(line, " "+mark+" "); found && !strings.ContainsAny(before, ",;\t") {
					line = before
				}
			}
			lines = append(lines, sampledLine{number: number, text: line[:min(len(line), sampleBytes)]})
			size += len(line)
		}
	}
	return lines
}

func readWith(separator rune, lines []sampledLine, o *sheet.Options) reading {
	return readAs(dialect{separator: separator}, lines, o)
}

func readAs(d dialect, lines []sampledLine, o *sheet.Options) reading {
	r := reading{dialect: d}
	var widths []int
	var above sampledLine
	headers := map[int]sampledLine{} // by width: the line above the first row of that width
	for _, line := range lines {
		var err error
		if line.cells, err = d.cut(nil, &sheet.Lines{Line: line.text}); err != nil {
			line.cells, _ = sheet.Split(nil, line.text, d.separator)
		}
		numeric := 0
		for _, text := range line.cells {
			if cell.IsNumber(text) {
				numeric += len(text)
			}
		}
		if numeric == 0 || line.number == o.HeaderLine {
			if slices.ContainsFunc(line.cells, func(text string) bool { return !cell.IsMissing(text, o.MissingCodes) }) && !sheet.IsRule(line.text) {
				above = line
			}
			continue
		}
		if _, seen := headers[len(line.cells)]; !seen {
			headers[len(line.cells)] = above
		}
		r.data, r.numeric, widths = append(r.data, line), r.numeric+numeric, append(widths, len(line.cells))
	}
	r.width = commonest(widths)
	r.header = headers[r.width]
	r.uniform = !slices.ContainsFunc(widths, func(w int) bool { return w != r.width })
	return r
}

// commonest returns the most frequent value, the largest if there is a tie.
func commonest(values []int) int {
	counts, best := map[int]int{}, 0
	for _, v := range values {
		counts[v]++
		if counts[v] > counts[best] || counts[v] == counts[best] && v > best {
			best = v
		}
	}
	return best
}

func (r reading) headed() bool { return len(r.header.cells) == r.width }

// fitsHeader is headed and uniform, but overlooks a title with a number in it.
func (r reading) fitsHeader() bool {
	return r.headed() && !slices.ContainsFunc(r.data, func(line sampledLine) bool {
		return line.number > r.header.number && len(line.cells) != r.width
	})
}

// hasRowsOf reports whether r finds the same rows as other, and runs no numbers together.
func (r reading) hasRowsOf(other reading) bool {
	top := slices.IndexFunc(other.data, func(line sampledLine) bool { return line.number > other.header.number })
	return len(r.data) >= len(other.data)-max(top, 0) && !slices.ContainsFunc(r.data, func(line sampledLine) bool {
		return slices.ContainsFunc(line.cells, isSeveralValues)
	})
}

// detectDialect works out whatever the options leave open.
func detectDialect(text sheet.Lines, o *sheet.Options) (dialect, error) {
	marks := commentMarks(text, o)
	lines := sampleLines(text, dialect{marks: marks}, o)
	d := dialect{separator: o.Separator}
	if d.separator == 0 || d.separator == sheet.Whitespace {
		spaced := readSpaced(lines, lastComment(text, dialect{marks: marks}), o)
		if d.separator == 0 {
			var err error
			if d.separator, err = detectSeparator(lines, spaced, o); err != nil {
				return d, err
			}
		}
		if d.separator == sheet.Whitespace {
			d = withSpacesInCells(spaced, lines, o)
		}
	}
	d.marks = marks
	return d, nil
}

// readSpaced cuts at white space, which may be no-break spaces throughout, and
// keeps "12.3 ± 0.4" together if the names call for that.
func readSpaced(lines []sampledLine, comment string, o *sheet.Options) reading {
	r := readWith(sheet.Whitespace, lines, o)
	if r.width <= 1 {
		plain := slices.Clone(lines)
		for i := range plain {
			plain[i].text = plainSpaces(plain[i].text)
		}
		if other := readWith(sheet.Whitespace, plain, o); other.uniform && other.numeric > r.numeric {
			r = other
		}
	}
	signed := func(line sampledLine) bool {
		return strings.Contains(line.text, "±") || slices.ContainsFunc(line.cells, cell.IsPlusMinus)
	}
	if slices.ContainsFunc(r.data, signed) && (!r.headed() || !r.uniform) {
		joined := readAs(dialect{separator: sheet.Whitespace, joinSigns: true}, lines, o)
		if joined.header.cells != nil || !r.uniform || len(joinUnits(strings.Fields(comment))) == joined.width {
			return joined
		}
	}
	return r
}

// withSpacesInCells turns to the columns' positions, or to wider gaps, where
// cutting at every space gives ragged rows or puts values under the wrong names.
func withSpacesInCells(spaced reading, lines []sampledLine, o *sheet.Options) dialect {
	quoted := slices.ContainsFunc(spaced.data, func(line sampledLine) bool { return strings.HasPrefix(line.text, `"`) })
	if quoted || spaced.uniform && spaced.header.cells == nil {
		return spaced.dialect
	}
	a, aligned := findAlignment(lines)
	wide := readAs(dialect{separator: sheet.Whitespace, wideGaps: true}, lines, o)
	wideFits := wide.uniform && wide.width > 1 && (wide.headed() || wide.header.cells == nil) && wide.hasRowsOf(spaced)
	// A short title can lie over the columns by chance, but is not set out as they are.
	setOut := strings.Contains(spaced.header.text, "  ") || slices.ContainsFunc(lines, func(line sampledLine) bool { return sheet.IsRule(line.text) })
	switch {
	case spaced.uniform && !setOut:
	case spaced.uniform && aligned && (a.header == nil || !a.shifts()):
	case spaced.fitsHeader() && (!aligned || !wideFits || wide.width == spaced.width):
	case aligned && (o.HeaderLine <= 0 || a.firstLine == o.HeaderLine):
		return dialect{separator: sheet.Whitespace, spans: a.spans, firstLine: a.firstLine}
	case wideFits && (wide.width != spaced.width || !spaced.uniform):
		return wide.dialect
	}
	return spaced.dialect
}

// detectSeparator picks the separator that turns most of the text into numbers.
func detectSeparator(lines []sampledLine, spaced reading, o *sheet.Options) (rune, error) {
	best := reading{dialect: dialect{separator: sheet.OneColumn}}
	for _, separator := range "\t;|," {
		if r := readWith(separator, lines, o); r.width > 1 && r.numeric > best.numeric {
			best = r
		}
	}
	if spaced.width > 1 && prefersSpaces(spaced, best) {
		best = spaced
	} else if best.separator == ',' && !best.headed() && spaced.numeric > best.numeric {
		if a, ok := findAlignment(lines); ok && a.header != nil { // The commas are decimal marks.
			return sheet.Whitespace, nil
		}
	}
	switch {
	case best.separator == ',' || best.separator == sheet.Whitespace:
		return unlessInsideNumbers(best, o)
	case best.separator == sheet.OneColumn && len(readWith(sheet.OneColumn, lines, o).data) == 0:
		return separatorOfWords(lines), nil
	}
	return best.separator, nil
}

func prefersSpaces(spaced, other reading) bool {
	switch {
	case other.separator == sheet.OneColumn:
		return true
	case other.separator == '\t': // Tabs, or tabs and spaces, may only line columns up.
		aligned := spaced.uniform && (spaced.headed() || spaced.header.cells == nil)
		return aligned && (spaced.numeric > other.numeric && !other.headed() || !other.uniform && spaced.numeric == other.numeric)
	case other.headed() != spaced.headed():
		return spaced.headed() && spaced.numeric > other.numeric
	}
	return spaced.numeric > other.numeric && spaced.uniform
}

// separatorOfWords serves a table without numbers.
func separatorOfWords(lines []sampledLine) rune {
	for _, separator := range "\t;|," {
		count := 0
		for _, line := range lines {
			if strings.ContainsRune(line.text, separator) {
				count++
			}
		}
		if 2*count > len(lines) {
			return separator
		}
	}
	return sheet.OneColumn
}

// unlessInsideNumbers decides whether lines such as "1,5" or "12 345" are
// several cells or one number.
func unlessInsideNumbers(r reading, o *sheet.Options) (rune, error) {
	var whole []sampledLine
	for _, line := range r.data {
		if !slices.ContainsFunc(line.cells, func(text string) bool { return !cell.IsNumber(text) }) {
			whole = append(whole, line)
		}
	}
	readable := func(mark rune) bool {
		return (o.Decimal == 0 || o.Decimal == mark) && !slices.ContainsFunc(whole, func(line sampledLine) bool {
			_, ok := cell.Number(strings.TrimSpace(line.text), byte(mark))
			return !ok
		})
	}
	if 2*len(whole) <= len(r.data) || !readable('.') && !readable(',') {
		return r.separator, nil
	}
	padded, ragged, counting := false, false, len(whole) > 2
	for i, line := range whole {
		last := line.cells[len(line.cells)-1]
		padded = padded || len(line.cells) > 1 && len(last) > 1 && last[0] == '0' && isDigit(last[1])
		ragged = ragged || len(line.cells) != r.width
		counting = counting && line.cells[0] == strconv.Itoa(i+1)
	}
	// The header "Length, cm" may be one name, and "x" may follow R's row names.
	doubtfulHeader := r.separator == ',' && (padded || strings.Contains(r.header.text, ", "))
	switch {
	case r.headed() && r.separator == sheet.Whitespace && (padded || ragged):
		return sheet.OneColumn, nil
	case r.headed() && !doubtfulHeader:
		return r.separator, nil
	case o.Decimal != 0 && r.separator == ',':
		return sheet.OneColumn, nil
	case !r.headed() && (padded || ragged || r.header.cells != nil && !counting):
		return sheet.OneColumn, nil
	}
	example := whole[0]
	one := `Options.Separator to '\n'`
	if r.separator == ',' {
		one = "Options.Decimal to its decimal mark, ',' or '.',"
	}
	return 0, fmt.Errorf("%w: line %d, %s, may be one number or %d columns; set %s if it is one, or Options.Separator to %q if not",
		sheet.ErrAmbiguous, example.number, cell.Quote(example.text), len(example.cells), one, r.separator)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
