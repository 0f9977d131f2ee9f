package nb

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"

	"modehop/internal/digits"
	"modehop/mcmc"
)

const (
	maxRows   = 500 // displayed; a browser stalls on many more
	shortCell = 20  // characters that are better not broken across lines
)

// A Table is rows of cells, for [Show].
//
// A float64 is shown to about four significant digits, with the decimal points
// of a column in line; an mcmc.Estimate as value ± standard error; a bool as yes
// or no; nil as an empty cell; and anything else as package fmt prints it. All
// text stays text: it is never read as HTML, Markdown or a formula. Only the
// first 500 rows are shown.
type Table struct {
	Title   string   // above the table; default none
	Columns []string // headings; default none
	Rows    [][]any  // a short row ends in empty cells
	Note    string   // below the table; default none
}

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, slices.Clone(cells)) }

// String returns the table as aligned text.
func (t Table) String() string { return t.layOut().text() }

func (t Table) output() (output, error) {
	for i, row := range t.Rows {
		if len(t.Columns) > 0 && len(row) > len(t.Columns) {
			return output{}, fmt.Errorf("row %d of the table has %d cells, but there are only %d columns: %q",
				i+1, len(row), len(t.Columns), t.Columns)
		}
	}
	return t.layOut().output(), nil
}

// A grid is a table whose cells have become text.
type grid struct {
	title, note string
	head        []string
	body        [][]string
	numeric     []bool // by column
}

func (t Table) layOut() grid {
	g := grid{title: t.Title, note: t.Note}
	rows := t.Rows[:min(len(t.Rows), maxRows)]
	if len(rows) < len(t.Rows) {
		g.note = strings.TrimSpace(fmt.Sprintf("The first %d rows of %d. %s", len(rows), len(t.Rows), t.Note))
	}
	width := len(t.Columns)
	for _, row := range rows {
		width = max(width, len(row))
	}
	if len(t.Columns) > 0 {
		g.head = make([]string, width)
		copy(g.head, t.Columns)
	}
	g.body = make([][]string, len(rows))
	for j := range width {
		cells := make([]any, len(rows))
		for i, row := range rows {
			if j < len(row) {
				cells[i] = row[j]
			}
		}
		texts, numeric := formatColumn(cells)
		g.numeric = append(g.numeric, numeric)
		for i, text := range texts {
			g.body[i] = append(g.body[i], text)
		}
	}
	return g
}

func formatColumn(cells []any) (texts []string, numeric bool) {
	var floats []float64
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			floats = append(floats, x)
		}
	}
	format := digits.Column(floats)
	numbers, words := 0, 0
	for _, cell := range cells {
		text := formatCell(cell, format)
		texts = append(texts, text)
		if looksNumeric(text) {
			numbers++
		} else if strings.ContainsFunc(text, unicode.IsLetter) {
			words++
		}
	}
	return texts, numbers > 0 && numbers >= words
}

func formatCell(cell any, format func(float64) string) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		return format(v)
	case float32:
		return digits.Significant(float64(v), 4)
	case mcmc.Estimate:
		return formatEstimate(v)
	case mcmc.Rate:
		return digits.Significant(v.Value(), 3)
	case []float64:
		texts := make([]string, len(v))
		for i, x := range v {
			texts[i] = digits.Significant(x, 4)
		}
		return strings.Join(texts, ", ")
	case bool:
		if v {
			return "yes"
		}
		return "no"
	}
	return fmt.Sprint(cell)
}

// looksNumeric goes by the text, so that numbers formatted by the caller align too.
func looksNumeric(text string) bool {
	return text == "NaN" || strings.ContainsAny(text, "0123456789∞") && strings.Trim(text, "0123456789∞.,+-−±e%()/?×<> ") == ""
}

// textWidth counts the characters that take up room: R̂ is one.
func textWidth(text string) int {
	width := 0
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			width++
		}
	}
	return width
}

func (g grid) output() output { return output{text: g.text(), html: g.html()} }

func (g grid) text() string {
	rows := g.body
	if g.head != nil {
		rows = append([][]string{g.head}, rows...)
	}
	widths := make([]int, len(g.numeric))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], textWidth(cell))
		}
	}
	lines := []string{g.title}
	for _, row := range rows {
		var line strings.Builder
		for j, cell := range row {
			padding := strings.Repeat(" ", widths[j]-textWidth(cell))
			if g.numeric[j] {
				line.WriteString(padding + cell + "  ")
			} else {
				line.WriteString(cell + padding + "  ")
			}
		}
		lines = append(lines, strings.TrimRight(line.String(), " "))
	}
	return strings.Trim(strings.Join(append(lines, g.note), "\n"), "\n")
}

// html sets no colour, so that the table takes the viewer's theme.
func (g grid) html() string {
	var b strings.Builder
	fmt.Fprintf(&b, `<div class="modehop-table %s" style="overflow-x:auto">`, plainText)
	if g.title != "" {
		fmt.Fprintf(&b, `<p class="modehop-title" style="margin:0.6em 0 0.3em"><b>%s</b></p>`, html.EscapeString(g.title))
	}
	b.WriteString(`<table style="margin-left:0;table-layout:auto;font-variant-numeric:tabular-nums">`)
	if g.head != nil {
		b.WriteString("<thead>")
		g.writeRow(&b, "th", g.head)
		b.WriteString("</thead>")
	}
	b.WriteString("<tbody>")
	for _, row := range g.body {
		g.writeRow(&b, "td", row)
	}
	b.WriteString("</tbody></table>")
	if g.note != "" {
		fmt.Fprintf(&b, `<p class="modehop-note" style="font-size:90%%;white-space:pre-wrap">%s</p>`, html.EscapeString(g.note))
	}
	return b.String() + "</div>"
}

func (g grid) writeRow(b *strings.Builder, tag string, cells []string) {
	b.WriteString("<tr>")
	for j, cell := range cells {
		style := "text-align:left;max-width:32em"
		if g.numeric[j] {
			style = "text-align:right"
		}
		if tag == "td" && looksNumeric(cell) {
			cell = strings.ReplaceAll(cell, "-", "−")
			if !strings.Contains(cell, ", ") {
				style += ";white-space:nowrap"
			}
		}
		if tag == "td" && !g.numeric[j] && textWidth(cell) <= shortCell {
			style += ";white-space:nowrap"
		}
		fmt.Fprintf(b, `<%s style="%s">%s</%[1]s>`, tag, style, html.EscapeString(cell))
	}
	b.WriteString("</tr>")
}
