package datasets

import (
	"fmt"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// decimalMark decides between '.' and ',' for column j: by the option, else by
// a value that fits only one, else by such values in the other numeric columns.
func (t *Table) decimalMark(j int) (byte, error) {
	if t.file.Kind >= sheet.Described {
		return '.', nil
	}
	if t.options.Decimal != 0 {
		return byte(t.options.Decimal), nil
	}
	mark, doubtful := t.markIn(t.file.Rows, j)
	if mark != 0 {
		return mark, nil
	}
	if doubtful < 0 {
		return '.', nil
	}
	others := map[byte]bool{}
	for k, numeric := range t.file.Numeric {
		if numeric && k != j {
			mark, _ := t.markIn(t.top(), k)
			others[mark] = true
		}
	}
	r := t.file.Rows[doubtful]
	text := t.file.Cell(r, j)
	hasPoint := strings.Contains(cell.Plain(text), ".")
	switch {
	case others['.'] && !others[',']:
		return '.', nil
	case others[','] && !others['.'] && !(hasPoint && t.file.Separator == ','):
		return ',', nil
	case hasPoint && !others[','] && t.file.Separator != ';':
		// 1.234 is an ordinary number, but for the semicolons that go with decimal commas.
		return '.', nil
	}
	withPoint, _, _ := cell.Measurement(text, '.')
	withComma, _, _ := cell.Measurement(text, ',')
	return 0, fmt.Errorf("%s: %w: %s is %v with a decimal point and %v with a decimal comma; set Options.Decimal to '.' or ','",
		t.place(r, j), ErrAmbiguous, cell.Quote(text), withPoint, withComma)
}

// markIn returns the first mark that a cell of column j implies, or 0, and the
// index of the first row before it whose cell depends on the mark, or -1.
func (t *Table) markIn(rows []sheet.Row, j int) (mark byte, doubtful int) {
	doubtful = -1
	for i, r := range rows {
		text := t.file.Cell(r, j)
		mark, ambiguous := cell.ImpliedMark(text)
		if mark == 0 && !ambiguous {
			continue
		}
		if _, stored := t.storedNumber(text); stored || cell.IsMissing(text, t.options.MissingCodes) {
			continue
		}
		if mark != 0 {
			return mark, doubtful
		}
		if ambiguous && doubtful < 0 {
			doubtful = i
		}
	}
	return 0, doubtful
}
