package archive

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// readIPAC reads an IPAC table. After keywords that begin with '\' come up to
// four lines between bars: names, types, units and nulls. The rows have no bars.
func (t *table) readIPAC(lines sheet.Lines) (bool, error) {
	var header []string
	keywords := false
	for next := lines; next.Next() && len(header) <= 4; lines = next {
		line := strings.TrimRight(next.Line, " ")
		if strings.HasPrefix(line, "|") {
			header = append(header, line)
		} else if header != nil || line != "" && line[0] != '\\' {
			break
		} else if line != "" {
			keywords = true
		}
	}
	if header == nil || len(header) > 4 || strings.Count(header[0], "|") < 2 {
		return false, nil
	}
	rows := make([][]string, 4)
	for i, line := range header {
		rows[i] = pieces(strings.TrimSuffix(line[1:], "|"), "|")
	}
	typed := len(header) > 1 && !slices.ContainsFunc(rows[1], func(text string) bool { return !isIPACType(text) })
	if first := lines; !typed && !keywords && (len(header) > 1 || !first.Next() || strings.Contains(first.Line, "|")) {
		return false, nil // It is a table of Markdown, or some such.
	}
	for _, row := range rows[:len(header)] {
		if len(row) != len(rows[0]) {
			return true, fmt.Errorf("the IPAC header above line %d has %d names, but %d entries under them", lines.Number+1, len(rows[0]), len(row))
		}
	}
	var spans []sheet.Span
	from := 1
	for j, padded := range strings.Split(strings.TrimSuffix(header[0][1:], "|"), "|") {
		c := sheet.Column{Name: strings.Trim(rows[0][j], "- ")}
		if rows[2] != nil {
			c.Unit = cell.Unit(strings.Trim(rows[2][j], "- "))
		}
		if rows[3] != nil {
			c.Nulls = []string{rows[3][j]}
		}
		span := sheet.Span{From: from, To: from + utf8.RuneCountInString(padded)}
		t.Columns, spans, from = append(t.Columns, c), append(spans, span), span.To+1
	}
	t.Note("Format: an IPAC table. Names and units: the header above line %d.", lines.Number+1)
	return true, t.addRows(lines, t.text, func(cells []string, lines *sheet.Lines) ([]string, error) {
		if lines.Line[0] == '\\' {
			return nil, nil
		}
		cells, ok := sheet.Align(cells, lines.Line, spans)
		if !ok {
			return nil, fmt.Errorf("line %d does not line up with the bars of the IPAC header: %s; align it, or list it in Options.SkipLines", lines.Number, cell.Quote(lines.Line))
		}
		return cells, nil
	})
}

// isIPACType allows a type's name to be cut short, as the format does.
func isIPACType(text string) bool {
	text = strings.ToLower(strings.Trim(text, "- "))
	return text != "" && slices.ContainsFunc([]string{"integer", "long", "double", "float", "real", "character", "date"},
		func(name string) bool { return strings.HasPrefix(name, text) })
}
