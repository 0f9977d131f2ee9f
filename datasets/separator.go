package datasets

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The layout is judged from the top of a file.
const (
	sampleRows  = 1000
	sampleBytes = 1 << 20
)

// reading is what the top of a file looks like under one separator.
type reading struct {
	separator rune
	data      []sampledLine // the lines that hold a number
	header    sampledLine   // the last line without one, above most of those
	width     int           // the commonest number of cells in data
	uniform   bool          // whether all of data has that width
	numeric   int           // how many bytes lie in cells that are numbers
}

type sampledLine struct {
	number int
	text   string
	cells  []string
}

func sampleLines(r lineReader, o *Options) []sampledLine {
	var lines []sampledLine
	skip := o.skipped()
	for size := 0; r.rest != "" && len(lines) < sampleRows && size < sampleBytes; {
		number := r.line
		var text string
		text, r = r.next()
		if strings.Trim(text, " \t,;") != "" && !skip[number] && number >= o.HeaderLine && (!isComment(text) || number == o.HeaderLine) {
			lines = append(lines, sampledLine{number: number, text: text[:min(len(text), sampleBytes)]})
			size += len(text)
		}
	}
	return lines
}

func readWith(separator rune, lines []sampledLine, o *Options) reading {
	r := reading{separator: separator}
	var widths []int
	var above sampledLine
	headers := map[int]sampledLine{} // by width: the line above the first row of that width
	for _, line := range lines {
		line.cells, _ = splitLine(nil, line.text, separator)
		numeric := 0
		for _, cell := range line.cells {
			if isNumber(cell) {
				numeric += len(cell)
			}
		}
		if numeric == 0 || line.number == o.HeaderLine {
			if slices.ContainsFunc(line.cells, func(cell string) bool { return !o.isMissing(cell) }) {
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

// detectSeparator picks the separator that turns most of the text into numbers.
func detectSeparator(text lineReader, o *Options) (rune, error) {
	lines := sampleLines(text, o)
	best := reading{separator: oneColumn}
	for _, separator := range "\t;|," {
		if r := readWith(separator, lines, o); r.width > 1 && r.numeric > best.numeric {
			best = r
		}
	}
	if spaced := readWith(whitespace, lines, o); spaced.width > 1 && prefersSpaces(spaced, best) {
		best = spaced
	}
	switch {
	case best.separator == ',' || best.separator == whitespace:
		return unlessInsideNumbers(best, o)
	case best.separator == oneColumn && len(readWith(oneColumn, lines, o).data) == 0:
		return separatorOfWords(lines), nil
	}
	return best.separator, nil
}

func prefersSpaces(spaced, other reading) bool {
	switch {
	case other.separator == oneColumn:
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
	return oneColumn
}

// unlessInsideNumbers decides whether lines such as "1,5" or "12 345" are
// several cells or one number.
func unlessInsideNumbers(r reading, o *Options) (rune, error) {
	var whole []sampledLine
	for _, line := range r.data {
		if !slices.ContainsFunc(line.cells, func(cell string) bool { return !isNumber(cell) }) {
			whole = append(whole, line)
		}
	}
	readable := func(mark rune) bool {
		return (o.Decimal == 0 || o.Decimal == mark) && !slices.ContainsFunc(whole, func(line sampledLine) bool {
			_, ok := parseNumber(strings.TrimSpace(line.text), byte(mark))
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
	case r.headed() && r.separator == whitespace && (padded || ragged):
		return oneColumn, nil
	case r.headed() && !doubtfulHeader:
		return r.separator, nil
	case o.Decimal != 0 && r.separator == ',':
		return oneColumn, nil
	case !r.headed() && (padded || ragged || r.header.cells != nil && !counting):
		return oneColumn, nil
	}
	example := whole[0]
	one := `Options.Separator to '\n'`
	if r.separator == ',' {
		one = "Options.Decimal to its decimal mark, ',' or '.',"
	}
	return 0, fmt.Errorf("%w: line %d, %s, may be one number or %d columns; set %s if it is one, or Options.Separator to %q if not",
		ErrAmbiguous, example.number, quote(example.text), len(example.cells), one, r.separator)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
