package plain

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// dialect says how the lines of a file are cut into cells.
type dialect struct {
	separator rune
	marks     []string // what begins a comment, besides '#'

	// The rest applies to white space.
	width     int          // the usual number of cells
	joinSigns bool         // whether "12.3 ± 0.4" is one cell
	wideGaps  bool         // whether it takes two spaces to end a cell
	spans     []sheet.Span // the columns, if they are found by position
	firstLine int          // where those columns begin
}

func (d dialect) String() string {
	switch {
	case d.spans != nil:
		return "text in fixed-width columns"
	case d.wideGaps:
		return "text separated by two spaces or more"
	case d.separator == sheet.Whitespace:
		return "text separated by white space"
	case d.separator == sheet.OneColumn:
		return "text with one value a line"
	}
	return fmt.Sprintf("text separated by %q", d.separator)
}

// isHashComment matches the lines that can only be remarks. Others that begin
// with '#' may be data, such as #N/A or a label, and wait until the layout is known.
func isHashComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	return line == "#" || strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "```") ||
		strings.HasPrefix(line, "##") && !strings.HasPrefix(line, "###,")
}

func (d *dialect) isComment(line string) bool {
	if line == "" || line[0] >= '0' && line[0] != '`' { // Most lines are settled here.
		return false
	}
	line = strings.TrimLeft(line, " ")
	return isHashComment(line) || slices.ContainsFunc(d.marks, func(mark string) bool { return strings.HasPrefix(line, mark) })
}

// cut appends the cells of the current line.
func (d *dialect) cut(cells []string, lines *sheet.Lines) ([]string, error) {
	if d.separator != sheet.Whitespace && d.separator != sheet.OneColumn {
		return lines.Record(cells, d.separator, true)
	}
	lines.Line = withoutRemark(lines.Line)
	for _, mark := range d.marks {
		lines.Line, _, _ = strings.Cut(lines.Line, " "+mark+" ")
	}
	line := lines.Line
	switch {
	case d.spans != nil && !sheet.IsRule(line) && !isTightComment(line):
		cells, ok := sheet.Align(cells, line, d.spans)
		if !ok {
			return nil, fmt.Errorf("%w: line %d does not line up with the columns above it: %s; align it, or list it in Options.SkipLines",
				sheet.ErrAmbiguous, lines.Number, cell.Quote(line))
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" { // A short line has no room for them.
			cells = cells[:len(cells)-1]
		}
		return cells, nil
	case d.wideGaps:
		return splitAtWideGaps(cells, line), nil
	}
	cells, err := lines.Record(cells, d.separator, false)
	if err != nil || d.separator == sheet.OneColumn {
		return cells, err
	}
	if d.joinSigns {
		cells = joinSigns(cells)
	}
	if len(cells) != d.width {
		cells = refit(cells, line, d.width)
	}
	return cells, nil
}

func withoutRemark(line string) string {
	if !strings.Contains(line, "#") || strings.Contains(line, `"`) {
		return line
	}
	line, _, _ = strings.Cut(line, " # ")
	return line
}

func isTightComment(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " "), "#") }

// refit looks for another way to cut a line that has the wrong number of cells:
// at no-break spaces, or as names that hold spaces.
func refit(cells []string, line string, width int) []string {
	if utf8.RuneCountInString(line) < len(line) {
		if other, _ := sheet.Split(nil, plainSpaces(line), sheet.Whitespace); len(other) == width {
			return other
		}
	}
	if len(cells) > width && !slices.ContainsFunc(cells, cell.IsNumber) {
		for _, other := range [][]string{splitAtWideGaps(nil, line), joinUnits(cells)} {
			if len(other) == width {
				return other
			}
		}
	}
	return cells
}

func plainSpaces(line string) string {
	return strings.Map(func(r rune) rune {
		if sheet.IsBlank(r) {
			return ' '
		}
		return r
	}, line)
}

func splitAtWideGaps(cells []string, line string) []string {
	for text := range strings.SplitSeq(strings.ReplaceAll(line, "\t", "  "), "  ") {
		if text = sheet.Trim(text); text != "" && len(cells) <= sheet.MaxColumns {
			cells = append(cells, text)
		}
	}
	return cells
}

// joinSigns makes one cell of "12.3", "±" and "0.4".
func joinSigns(words []string) []string {
	cells := words[:0]
	for i := 0; i < len(words); i++ {
		word := words[i]
		if i+2 < len(words) && cell.IsPlusMinus(words[i+1]) {
			word, i = strings.Join(words[i:i+3], " "), i+2
		} else if i+1 < len(words) && strings.HasPrefix(words[i+1], "±") {
			word, i = word+" "+words[i+1], i+1
		}
		cells = append(cells, word)
	}
	return cells
}

// joinUnits makes one cell of "speed" and "(km/s)", or of "W" and "m-2".
func joinUnits(words []string) []string {
	const longest = 200 // An unclosed bracket does not take the whole line.
	var cells []string
	for _, word := range words {
		if n := len(cells) - 1; n >= 0 && word != "" && len(cells[n]) < longest {
			last := cells[n]
			open := strings.Count(last, "(")+strings.Count(last, "[") > strings.Count(last, ")")+strings.Count(last, "]")
			bracket := (word[0] == '(' || word[0] == '[') && !cell.IsBracketed(last)
			if open || bracket || strings.Contains(word[1:], "-") && cell.IsUnit(word) && cell.IsUnit(last) {
				cells[n] += " " + word
				continue
			}
		}
		cells = append(cells, word)
	}
	return cells
}

// tooManyCells counts the cells of a huge text without storing them, so that the
// refusal is quick.
func (d *dialect) tooManyCells(text string) bool {
	if len(text) <= sheet.MaxCells || d.wideGaps || d.joinSigns || d.spans != nil {
		return false
	}
	spaced := d.separator == sheet.Whitespace
	if !spaced && strings.Count(text, string(d.separator))+strings.Count(text, "\n") < sheet.MaxCells {
		return false
	}
	count, separator, previous := 0, byte(d.separator), byte('\n')
	counting, quoted := true, false // Comments and the insides of quotes are passed over.
	for i := 0; i < len(text) && count <= sheet.MaxCells; i++ {
		switch b := text[i]; {
		case b == '\n':
			counting, quoted = true, false
		case b == '#' && previous <= ' ':
			counting = false
		case !counting || quoted && b != '"':
		case spaced:
			if b > ' ' && previous <= ' ' && !quoted {
				count++
			}
			quoted = quoted != (b == '"')
		default:
			if previous == '\n' {
				count++
			}
			if b == separator {
				count++
			}
			quoted = quoted != (b == '"')
		}
		previous = text[i]
	}
	return count > sheet.MaxCells
}
