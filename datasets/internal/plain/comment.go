package plain

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// comment is a line of comment, without its mark.
type comment struct {
	line int
	text string
}

func withoutMark(line string) string { return strings.TrimLeft(line, "#%!/` \t") }

func (t *Reader) addComment(number int, line string) {
	t.commentLines.Add(number)
	if len(t.Rows) < sampleRows && len(t.comments) < 2*sheet.MaxColumns && len(line) < sampleBytes && line[0] != '`' {
		t.comments = append(t.comments, comment{number, strings.Clone(withoutMark(line))})
	}
}

// commentMarks returns the marks other than '#' that open comments at the top of
// the file. A lone line such as "% water,depth" above numbers is a header.
func commentMarks(text sheet.Lines, o *sheet.Options) []string {
	var marks, marked []string
	for text.Next() && text.Number < sampleRows {
		line := strings.TrimSpace(text.Line)
		if line == "" || isHashComment(line) || o.Skip[text.Number] {
			continue
		}
		known := []string{"%", "!", "//"}
		if i := slices.IndexFunc(known, func(mark string) bool { return strings.HasPrefix(line, mark) }); i >= 0 {
			if marked = append(marked, line); !slices.Contains(marks, known[i]) {
				marks = append(marks, known[i])
			}
			continue
		}
		if len(marked) == 1 && marks[0] != "//" && namesRow(marked[0], line) {
			return nil
		}
		break
	}
	return marks
}

// namesRow reports whether a line that begins with a mark is the header of row.
func namesRow(line, row string) bool {
	for _, separator := range "\t;|, " {
		names, _ := sheet.Split(nil, line, separator)
		cells, _ := sheet.Split(nil, row, separator)
		if len(names) == len(cells) && len(names) > 1 && len(names[0]) > 1 && slices.ContainsFunc(cells, cell.IsNumber) {
			return true
		}
	}
	return false
}

// lastComment returns the last of the comments with which the text begins.
func lastComment(text sheet.Lines, d dialect) (last string) {
	for text.Next() && (d.isComment(text.Line) || text.Line == "") {
		last = cmp.Or(withoutMark(text.Line), last)
	}
	return last
}

// commentsAbove returns the comments before the given row, in order, with those
// that had no space after their '#' and so were stored as rows.
func (t *Reader) commentsAbove(body int) []comment {
	if body >= len(t.Rows) {
		return nil
	}
	above := slices.DeleteFunc(slices.Clone(t.comments), func(c comment) bool { return c.line > t.Rows[body].Line() })
	for _, r := range t.Rows[:body] {
		if t.isCommented(r) {
			above = append(above, comment{r.Line(), withoutMark(strings.Join(t.Cells(r), string(t.Separator)))})
		}
	}
	slices.SortFunc(above, func(a, b comment) int { return a.line - b.line })
	return above
}

func (t *Reader) isCommented(r sheet.Row) bool {
	first := t.Cell(r, 0)
	return len(first) > 1 && first[0] == '#' && !r.Quoted() && t.Kind == sheet.Text
}

// naming is what the comments say of the columns.
type naming struct {
	columns []sheet.Column
	named   bool // whether the columns have names, and not only aliases
	notes   []string
	doubts  map[string]string
}

// nameFromComments takes the names from the last comment, such as NumPy's "# x y",
// or from the one above a comment of units. Any other comment with one word for
// each column gives aliases, since a short remark looks just like names.
func (t *Reader) nameFromComments(comments []comment, width int) naming {
	if columns := numberedColumns(comments, width); columns != nil {
		return naming{columns: columns, named: true, notes: []string{"Names: the numbered comments."}}
	}
	n := naming{columns: make([]sheet.Column, width), doubts: map[string]string{}}
	type place struct{ line, column int }
	seen := map[string]place{}
	last := true // whether only units, rules and remarks of the same width lie below
	for i := len(comments) - 1; i >= max(0, len(comments)-maxDetails); i-- {
		c := comments[i]
		if c.text == "" || sheet.IsRule(c.text) {
			continue
		}
		words, prose := t.splitComment(c.text, width)
		if numbersColumns(words) {
			continue
		}
		if words == nil || prose || misleadsByPosition(words) {
			last = last && words != nil
			continue
		}
		isUnits := false
		if last && !n.named && i > 0 && allUnits(words) {
			above, prose := t.splitComment(comments[i-1].text, width)
			isUnits = above != nil && !prose && !isTitleOver(above, words) && !sheet.IsRule(comments[i-1].text) && comments[i-1].text != ""
		}
		switch {
		case isUnits:
			n.notes = append(n.notes, fmt.Sprintf("Units: the comment on line %d.", c.line))
			for j, word := range words {
				n.columns[j].Unit, n.columns[j].Aliases = cell.Unit(word), append(n.columns[j].Aliases, word)
			}
			continue
		case last && !n.named && !t.numbersAreNoNames(words):
			n.named, n.notes = true, slices.Insert(n.notes, 0, fmt.Sprintf("Names: the comment on line %d.", c.line))
			for j, word := range words {
				n.columns[j].Name = word
			}
		default:
			n.notes = append(n.notes, fmt.Sprintf("The comment on line %d may name the columns, so its words find them too.", c.line))
			for j, word := range words {
				n.columns[j].Aliases = append(n.columns[j].Aliases, word)
			}
		}
		for j, word := range words {
			if other, ok := seen[cell.Fold(word)]; ok && other.column != j && other.line != c.line {
				n.doubts[word] = fmt.Sprintf("the comment on line %d makes %s column %d, and that on line %d makes it column %d; set Options.HeaderLine to the line of the names",
					c.line, cell.Quote(word), j+1, other.line, other.column+1)
			}
			seen[cell.Fold(word)] = place{c.line, j}
		}
	}
	return n
}

// splitComment cuts a comment into one piece for each column, or returns nil.
func (t *Reader) splitComment(text string, width int) (words []string, prose bool) {
	if label, rest, ok := strings.Cut(text, ":"); ok {
		switch cell.Fold(label) {
		case "columns", "column names", "cols", "fields", "names", "header", "format", "units":
			text = strings.TrimSpace(rest)
		}
	}
	for _, separator := range []rune{t.Separator, ',', '|', '\t'} {
		if words, _ = sheet.Split(nil, text, separator); len(words) == width && separator != sheet.Whitespace {
			return words, width > 1 && strings.Contains(words[0], ": ")
		}
	}
	words, _ = sheet.Split(nil, text, sheet.Whitespace)
	if len(words) == width && (len(joinUnits(words)) == width || !slices.ContainsFunc(words, isBracketedUnit) || allUnits(words)) {
		return words, isProse(words) && len(splitAtWideGaps(nil, text)) < 3 // Prose is not set out in columns.
	}
	if words = refit(words, text, width); len(words) != width || t.Separator != sheet.Whitespace && width > 2 || len(words) == len(strings.Fields(text)) {
		return nil, false
	}
	return words, isProse(words)
}

func isBracketedUnit(word string) bool { return cell.IsBracketed(word) && cell.IsUnit(cell.Unit(word)) }

// isProse tells a remark such as "measured by Anna" or "seed = 7" from names.
func isProse(words []string) bool {
	if strings.HasSuffix(words[0], ":") && !strings.HasSuffix(words[len(words)-1], ":") {
		return true
	}
	switch strings.ToLower(words[0]) {
	case "by", "made", "created", "generated", "written", "exported", "produced", "saved", "downloaded", "copyright":
		return true
	}
	for i, word := range words {
		inside := i > 0 && i < len(words)-1
		switch strings.ToLower(word) {
		case "the", "this", "these", "of", "with", "and", "for", "are", "was", "were", "using", "versus", "against", "=":
			return true
		case "by", "from", "is", "on", "at", "per", "vs", "vs.", "in":
			// Bx By Bz and vp vs rho are names.
			component := inside && len(words[i-1]) == 2 && strings.EqualFold(words[i-1][:1], word[:1])
			if inside && !component && word == strings.ToLower(word) && words[i+1] != "to" && (word != "in" || cell.IsUnit(words[i+1])) {
				return true
			}
		}
	}
	return false
}

// numbersAreNoNames matches "seed 42" and "400 450", but not "t 400 450".
func (t *Reader) numbersAreNoNames(words []string) bool {
	others := len(slices.DeleteFunc(slices.Clone(words), cell.IsNumber))
	return others == 0 && words[0] != "0" || others == len(words)-1 && t.Separator == sheet.Whitespace
}

// misleadsByPosition matches a comment such as "2 runs", or a row that has been
// commented out, under which Column("2") would not be the second column.
func misleadsByPosition(words []string) bool {
	misleads, counting := false, true
	for j, word := range words {
		position, err := strconv.Atoi(word)
		misleads = misleads || err == nil && position >= 1 && position <= len(words) && position != j+1
		counting = counting && err == nil && position == j
	}
	return misleads && !counting
}
