// Package archive reads the text formats of data archives, which describe their
// own columns: VizieR, CDS, IPAC, ECSV and NIST's reference sets.
package archive

import (
	"fmt"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// headBytes is how far into a file the marks of its format are sought.
const headBytes = 1 << 20

// A table gathers the rows of a file whose columns are known.
type table struct {
	*sheet.Sheet
	options sheet.Options
	text    []byte
	skipped sheet.LineSet
}

// Read reads decoded text into s, if it is in one of this package's formats. It
// may then overwrite the text. If it is not, Read changes neither.
func Read(s *sheet.Sheet, text []byte, o sheet.Options) (recognised bool, err error) {
	t := &table{Sheet: s, options: o, text: text}
	for _, read := range []func(sheet.Lines) (bool, error){t.readECSV, t.readVizieR, t.readCDS, t.readIPAC, t.readNIST} {
		if recognised, err := read(sheet.Lines{Rest: sheet.View(text)}); recognised {
			return true, t.finish(err)
		}
	}
	return false, nil
}

func head(lines sheet.Lines) string { return lines.Rest[:min(len(lines.Rest), headBytes)] }

func (t *table) finish(err error) error {
	t.Kind = sheet.Described
	t.NoteLines("Skipped by the options", t.skipped)
	if err == nil && len(t.Rows) == 0 {
		return fmt.Errorf("the file describes %d columns, but has no rows of data", len(t.Columns))
	}
	return err
}

// addRows stores each line that is left, as cut divides it. A line for which cut
// returns no cells is no row.
func (t *table) addRows(lines sheet.Lines, buffer []byte, cut func(cells []string, lines *sheet.Lines) ([]string, error)) error {
	if len(t.Columns) > sheet.MaxColumns {
		return fmt.Errorf("%w: over %d columns", sheet.ErrTooLarge, sheet.MaxColumns)
	}
	count := lines.Count()
	if most := sheet.MaxCells / len(t.Columns); count > most && count-1-2*strings.Count(lines.Rest, "\n\n") > most {
		return sheet.ErrTooManyCells()
	}
	t.Reserve(buffer, count)
	var cells []string
	for lines.Next() {
		number, line := lines.Number, lines.Line
		if strings.TrimLeft(line, " ") == "" {
			continue
		}
		if t.options.Skip[number] {
			t.skipped.Add(number)
			continue
		}
		var err error
		switch cells, err = cut(cells[:0], &lines); {
		case err != nil:
			return err
		case len(cells) == 0:
			continue
		case len(cells) != len(t.Columns):
			return fmt.Errorf("line %d has %d cells but the file describes %d columns: %s; correct it, or list it in Options.SkipLines",
				number, len(cells), len(t.Columns), cell.Quote(line))
		}
		for len(cells) > 1 && cells[len(cells)-1] == "" { // A short line has no room for them.
			cells = cells[:len(cells)-1]
		}
		if err := t.Add(number, cells, false); err != nil {
			return err
		}
	}
	return nil
}

// pieces splits a line of a file's description, which must outlive the text.
func pieces(line, separator string) []string {
	parts := strings.Split(strings.Clone(line), separator)
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	return parts
}
