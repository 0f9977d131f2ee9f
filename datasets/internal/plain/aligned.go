package plain

import (
	"slices"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// maxAlignedLine bounds the lines in which columns are sought by position.
const maxAlignedLine = 4096

// alignment is a table whose columns are found by position, so that its names
// and its cells may hold spaces, and cells may be blank.
type alignment struct {
	spans     []sheet.Span
	firstLine int
	header    []string // nil if there is none
	firstRow  []string
}

// findAlignment tries each of the top lines as the header, and then none.
func findAlignment(lines []sampledLine) (a alignment, ok bool) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line sampledLine) bool { return isTightComment(line.text) })
	headerless := -1
	for i, line := range lines[:min(len(lines), maxDetails)] {
		switch {
		case sheet.IsRule(line.text):
		case !holdsNumber(line.text):
			if a, ok = align(lines[i:], true); ok {
				return a, true
			}
		case headerless < 0:
			headerless = i
		}
	}
	if headerless != 0 { // A header that does not line up may still be a header.
		return a, false
	}
	if len(lines) > 1 && lines[1].number > lines[0].number+1 { // The first line may be a title with a number in it.
		return a, false
	}
	return align(lines, false)
}

func holdsNumber(line string) bool { return slices.ContainsFunc(strings.Fields(line), cell.IsNumber) }

func holdsNames(line string) bool {
	return len(slices.DeleteFunc(splitAtWideGaps(nil, line), func(text string) bool { return cell.IsMissing(text, nil) })) > 1
}

// What a position holds, in any line.
const (
	inName = 1 << iota
	inData
	inRule
)

// align finds the columns between the positions that are blank in every line.
func align(lines []sampledLine, headed bool) (a alignment, ok bool) {
	var used []byte
	var data []string
	for i, line := range lines {
		text, role := strings.TrimRight(withoutRemark(line.text), " "), byte(inData)
		switch {
		case len(text) > maxAlignedLine || strings.Contains(text, "\t"):
			return a, false
		case sheet.IsRule(text) && len(strings.Fields(text)) == 1:
			continue
		case sheet.IsRule(text):
			role = inRule
		case headed && i == 0:
			role = inName
		case holdsNumber(text) || data != nil && headed && !holdsNames(text):
			data = append(data, text)
		case data != nil: // This may be the header of a second table.
			return a, false
		}
		for position, r := range []rune(text) {
			if position == len(used) {
				used = append(used, 0)
			}
			if !sheet.IsBlank(r) {
				used[position] |= role
			}
		}
	}
	a = alignment{spans: spansOf(used, headed, data), firstLine: lines[0].number}
	if len(a.spans) < 2 || len(data) < 2 || !plausibleColumns(a.spans, data, headed) {
		return a, false
	}
	a.firstRow, _ = sheet.Align(nil, data[0], a.spans)
	if headed {
		a.header, _ = sheet.Align(nil, withoutRemark(lines[0].text), a.spans)
	}
	return a, !headed || !slices.Contains(a.header[1:], "")
}

// spansOf returns the runs of used positions. It joins two that are one space
// apart if they are the words of one name or of one label.
func spansOf(used []byte, headed bool, data []string) []sheet.Span {
	var runs []sheet.Span
	var roles []byte
	for position, role := range used {
		if role == 0 {
			continue
		}
		if position == 0 || used[position-1] == 0 {
			runs, roles = append(runs, sheet.Span{From: position}), append(roles, 0)
		}
		runs[len(runs)-1].To = position + 1
		roles[len(roles)-1] |= role
	}
	numeric := numericColumns(runs, data)
	padded := slices.ContainsFunc(data, func(line string) bool { return strings.Contains(line, "  ") })
	if !padded && !slices.Contains(used, inRule|inName|inData) {
		return nil // Single spaces line up by chance.
	}
	var spans []sheet.Span
	var role byte // of the last span
	for j, run := range runs {
		if j > 0 && run.From-runs[j-1].To == 1 && role&roles[j]&inRule == 0 {
			partial := headed && role&roles[j] != inName|inData
			if roles[j] == inName && used[run.From-2]&inName == 0 { // The word begins the next name.
				spans, role = append(spans, run), roles[j]
				continue
			}
			label := !numeric[j-1] && (!numeric[j] || !headed && j+1 < len(runs) && runs[j+1].From-run.To > 1)
			if partial || label {
				spans[len(spans)-1].To = run.To
				role |= roles[j]
				continue
			}
		}
		spans, role = append(spans, run), roles[j]
	}
	return spans
}

// numericColumns reports, for each span, whether most of its values are numbers.
func numericColumns(spans []sheet.Span, data []string) []bool {
	votes, numeric := make([]int, len(spans)), make([]bool, len(spans))
	for _, line := range data {
		cells, _ := sheet.Align(nil, line, spans)
		for j, text := range cells {
			if cell.IsNumber(text) {
				votes[j]++
			} else if !cell.IsMissing(text, nil) {
				votes[j]--
			}
			numeric[j] = votes[j] > 0
		}
	}
	return numeric
}

// plausibleColumns rejects spans that run several columns together. Without names,
// many blanks are more likely records that take several lines.
func plausibleColumns(spans []sheet.Span, data []string, headed bool) bool {
	complete := 0
	for _, line := range data {
		if strings.HasSuffix(line, `\`) { // The record goes on in the next line.
			return false
		}
		cells, _ := sheet.Align(nil, line, spans)
		if !slices.Contains(cells, "") {
			complete++
		}
		if slices.ContainsFunc(cells, isSeveralValues) {
			return false
		}
	}
	return (headed || 2*complete > len(data)) && slices.Contains(numericColumns(spans, data), true)
}

// isSeveralValues matches "1.5 2.5" and "NA 3", but not "NGC 7001" or an angle.
func isSeveralValues(text string) bool {
	words := strings.Fields(text)
	if len(words) < 2 || cell.HasError(text) {
		return false
	}
	if len(words) > 2 && strings.Contains(text, "  ") && slices.ContainsFunc(words, cell.IsNumber) {
		return true
	}
	sexagesimal := len(words) <= 3 && isWhole(words[0]) && all(words[1:], func(word string) bool {
		whole, _, _ := strings.Cut(word, ".")
		return len(whole) == 2 && whole >= "00" && whole < "60"
	})
	return !sexagesimal && all(words, func(word string) bool { return cell.IsNumber(word) || cell.IsMissing(word, nil) })
}

// shifts reports whether cutting at every space would put some value under the
// wrong name.
func (a alignment) shifts() bool {
	for j, name := range a.header {
		words := max(len(strings.Fields(name)), 1) // R's row names have no name of their own.
		if words != len(strings.Fields(a.firstRow[j])) {
			return true
		}
	}
	return false
}
