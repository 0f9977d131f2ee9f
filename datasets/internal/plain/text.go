// Package plain reads tables that do not describe themselves: separated or
// aligned text, and the rows of a workbook. It works out which lines are names,
// units, comments and data, and refuses where it cannot tell.
package plain

import (
	"fmt"
	"slices"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// A Reader gathers the rows of a table, and then finds its layout.
type Reader struct {
	*sheet.Sheet
	options sheet.Options

	comments                      []comment // those near the top
	commentLines, skipped, titles sheet.LineSet
	rules                         []int // the lines drawn across the table
	spans                         int   // the number of columns, if they were found by position
	names                         []string
	width                         int // of the header, with any empty cells at its end
}

// ReadText reads decoded text into s. It overwrites the text.
func ReadText(s *sheet.Sheet, text []byte, o sheet.Options) error {
	t := &Reader{Sheet: s, options: o}
	lines := sheet.Lines{Rest: sheet.View(text)}
	// Excel writes and obeys a first line such as "sep=;".
	if first := lines; first.Next() && len(first.Line) == len("sep=;") && strings.HasPrefix(first.Line, "sep=") && strings.Contains(",;|\t", first.Line[4:]) {
		if lines = first; o.Separator == 0 {
			o.Separator = rune(first.Line[4])
		}
	}
	d, err := detectDialect(lines, &o)
	if err != nil {
		return err
	}
	if d.tooManyCells(lines.Rest) {
		return sheet.ErrTooManyCells()
	}
	t.Separator, t.spans = d.separator, len(d.spans)
	t.Note("Format: %s.", d)
	t.Reserve(text, lines.Count())
	if err := t.addLines(lines, d); err != nil {
		return err
	}
	return t.FindLayout()
}

func (t *Reader) addLines(lines sheet.Lines, d dialect) error {
	var cells []string
	separated := d.separator != sheet.Whitespace
	for lines.Next() {
		number, line := lines.Number, sheet.Trim(lines.Line)
		switch {
		case line == "":
			t.AddGap()
		case len(t.options.Skip) > 0 && t.options.Skip[number] || number < t.options.HeaderLine:
			t.skipped.Add(number)
		case (d.isComment(lines.Line) || number < d.firstLine && line[0] == '#') && number != t.options.HeaderLine:
			t.addComment(number, line)
		case number < d.firstLine:
			t.titles.Add(number)
		case separated && t.AddPlain(number, lines.Line, byte(d.separator)):
		default:
			var err error
			if cells, err = d.cut(cells[:0], &lines); err == nil {
				err = t.addUnlessEmpty(number, cells, line[0] == '"')
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// addUnlessEmpty takes a lone "" for a missing value, and not for an empty row.
func (t *Reader) addUnlessEmpty(line int, cells []string, quoted bool) error {
	if quoted && len(cells) == 1 || slices.ContainsFunc(cells, func(text string) bool { return sheet.Trim(text) != "" }) {
		return t.Add(line, cells, quoted)
	}
	if len(cells) > sheet.MaxColumns {
		return fmt.Errorf("%w: line %d has over %d columns", sheet.ErrTooLarge, line, sheet.MaxColumns)
	}
	t.AddGap()
	return nil
}

// NewReader returns a Reader that puts the rows of a workbook's sheet into s.
func NewReader(s *sheet.Sheet, o sheet.Options) *Reader {
	s.Kind = sheet.Workbook
	return &Reader{Sheet: s, options: o}
}

// AddRow takes one row of a workbook. After the last, call FindLayout.
func (t *Reader) AddRow(line int, cells []string) error {
	switch {
	case t.options.Skip[line]:
		t.skipped.Add(line)
	case isHashComment(cells[0]) && line != t.options.HeaderLine:
		t.commentLines.Add(line)
	default:
		for j := range cells {
			cells[j] = sheet.Clean(cells[j])
		}
		return t.addUnlessEmpty(line, cells, false)
	}
	return nil
}

func (t *Reader) isMissing(text string) bool { return cell.IsMissing(text, t.options.MissingCodes) }

func (t *Reader) quoteRow(r sheet.Row) string {
	separator := t.Separator
	if t.Kind == sheet.Workbook {
		separator = ','
	}
	return cell.Quote(strings.Join(t.Cells(r), string(separator)))
}
