package datasets

import (
	"fmt"
	"strings"
)

// decimalMark decides between '.' and ',' for column j: by the option, else by
// a value that fits only one, else by such values in the other numeric columns.
func (t *Table) decimalMark(j int) (byte, error) {
	if t.options.Decimal != 0 {
		return byte(t.options.Decimal), nil
	}
	mark, doubtful := t.markIn(t.rows, j)
	if mark != 0 {
		return mark, nil
	}
	if doubtful < 0 {
		return '.', nil
	}
	others := map[byte]bool{}
	for k, numeric := range t.numeric {
		if numeric && k != j {
			mark, _ := t.markIn(t.sample(), k)
			others[mark] = true
		}
	}
	r := t.rows[doubtful]
	cell := t.cell(r, j)
	hasPoint := strings.Contains(plainCharacters(cell), ".")
	switch {
	case others['.'] && !others[',']:
		return '.', nil
	case others[','] && !others['.'] && !(hasPoint && t.separator == ','):
		return ',', nil
	case hasPoint && !others[','] && t.separator != ';':
		// 1.234 is an ordinary number, but for the semicolons that go with decimal commas.
		return '.', nil
	}
	withPoint, _ := parseNumber(cell, '.')
	withComma, _ := parseNumber(cell, ',')
	return 0, fmt.Errorf("%s: %w: %s is %v with a decimal point and %v with a decimal comma; set Options.Decimal to '.' or ','",
		t.place(r, j), ErrAmbiguous, quote(cell), withPoint, withComma)
}

// markIn returns the first mark that a cell of column j implies, or 0, and the
// index of the first row before it whose cell depends on the mark, or -1.
func (t *Table) markIn(rows []row, j int) (mark byte, doubtful int) {
	doubtful = -1
	for i, r := range rows {
		cell := t.cell(r, j)
		if _, stored := t.storedNumber(cell); stored || t.options.isMissing(cell) {
			continue
		}
		mark, ambiguous := impliedMark(cell)
		if mark != 0 {
			return mark, doubtful
		}
		if ambiguous && doubtful < 0 {
			doubtful = i
		}
	}
	return 0, doubtful
}
