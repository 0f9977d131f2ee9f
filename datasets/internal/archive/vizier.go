package archive

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// vizierTable is one of the tables in a download from VizieR.
type vizierTable struct {
	name      string
	columns   []sheet.Column
	widths    []int // of the dashes under each name
	separator rune
	line      int         // of the names
	rows      sheet.Lines // and no more
}

// readVizieR reads the values that VizieR separates by tabs, ';', '|' or ','.
// Each table has comments, a line of names, one of units and one of dashes.
func (t *table) readVizieR(lines sheet.Lines) (bool, error) {
	top := head(lines)
	if !strings.HasPrefix(strings.TrimSpace(top), "#") || !strings.Contains(top, "#Column") && !strings.Contains(top, "#RESOURCE") && !strings.Contains(top, "VizieR") {
		return false, nil
	}
	tables, warnings := findVizierTables(lines)
	if tables == nil {
		return false, nil
	}
	var names []string
	for i, v := range tables {
		names = append(names, cmp.Or(v.name, fmt.Sprint(i+1)))
	}
	firstWithRows := slices.IndexFunc(tables, func(v vizierTable) bool { return strings.TrimSpace(v.rows.Rest) != "" })
	i, err := t.Choose(names, t.options.Sheet, max(0, firstWithRows))
	if err != nil {
		return true, err
	}
	v := tables[i]
	t.Columns = v.columns
	t.Note("Format: VizieR's values separated by %q. Names and units: lines %d to %d.", v.separator, v.line, v.rows.Number)
	for _, warning := range warnings {
		t.Note("VizieR warns: %s.", cell.Quote(warning))
	}
	return true, t.addRows(v.rows, t.text, func(cells []string, lines *sheet.Lines) ([]string, error) {
		return v.cut(cells, lines.Line), nil
	})
}

func findVizierTables(lines sheet.Lines) (tables []vizierTable, warnings []string) {
	name, descriptions := "", map[string]string{}
	var above []string // the lines since the last comment
	open := false      // whether the last table's rows are still going on
	for before := lines; lines.Next(); before = lines {
		line := lines.Line
		if !strings.HasPrefix(line, "#") {
			if open || line == "" && len(above) != 1 {
				continue
			}
			if v, ok := vizierHeader(above, line, descriptions); ok {
				v.name, v.line, v.rows = name, lines.Number-len(above), lines
				tables, open = append(tables, v), true
			} else if above = append(above, line); len(above) > 2 {
				return nil, nil // This is not how VizieR lays out a table.
			}
			continue
		}
		fields := pieces(line, "\t")
		if open && !isVizierKeyword(line) { // A row's first cell may begin with '#'.
			continue
		}
		if open {
			rows := &tables[len(tables)-1].rows
			rows.Rest, open = rows.Rest[:len(rows.Rest)-len(before.Rest)], false
			name, descriptions = "", map[string]string{}
		}
		switch above = nil; {
		case strings.HasPrefix(line, "#Name:"):
			name = strings.TrimSpace(strings.TrimPrefix(fields[0], "#Name:"))
		case fields[0] == "#Table" && len(fields) > 1:
			name = strings.TrimSuffix(fields[1], ":")
		case fields[0] == "#Column" && len(fields) > 3:
			descriptions[fields[1]] = fields[3]
		case strings.Contains(strings.ToLower(line), "truncated") && len(warnings) < 3:
			warnings = append(warnings, strings.TrimSpace(strings.Join(fields[min(1, len(fields)-1):], " ")))
		}
	}
	return tables, warnings
}

func isVizierKeyword(line string) bool {
	return line == "#" || slices.ContainsFunc([]string{"#RESOURCE", "#Table", "#Name:", "#Title:", "#Column", "#Coosys", "#INFO", "#END", "#++"},
		func(keyword string) bool { return strings.HasPrefix(line, keyword) })
}

// vizierHeader reads the names and units above a line, if that is the dashes.
func vizierHeader(above []string, rule string, descriptions map[string]string) (v vizierTable, ok bool) {
	between := strings.ReplaceAll(strings.TrimRight(rule, " "), "-", "")
	if len(above) == 0 || !strings.HasPrefix(rule, "-") || strings.Trim(between, "\t;|,") != "" {
		return v, false
	}
	if v.separator = '\t'; between != "" {
		v.separator = rune(between[0])
	}
	for _, dashes := range pieces(rule, string(v.separator)) {
		v.widths = append(v.widths, len(dashes))
	}
	names, _ := sheet.Split(nil, strings.Clone(above[0]), v.separator)
	if len(names) != len(v.widths) || between == "" && strings.Contains(names[0], " ") {
		return v, false
	}
	units := make([]string, len(names))
	if len(above) > 1 {
		copy(units, pieces(above[1], string(v.separator)))
	}
	for j, name := range names {
		v.columns = append(v.columns, sheet.Column{Name: name, Unit: cdsUnit(strings.Trim(units[j], `"`)), Description: descriptions[name]})
	}
	return v, true
}

// cut splits a row. VizieR quotes nothing, so where a cell holds the separator,
// the widths of the dashes have to tell.
func (v *vizierTable) cut(cells []string, line string) []string {
	if strings.Trim(line, " \t;|,") == "" || strings.HasPrefix(line, "# ") && !strings.ContainsRune(line, v.separator) {
		return nil
	}
	for text := range strings.SplitSeq(line, string(v.separator)) {
		if cells = append(cells, text); len(cells) > sheet.MaxColumns {
			break
		}
	}
	switch n := len(v.widths); {
	case len(cells) < n && v.separator == '\t' && len(cells) > 1: // An editor has trimmed the line's end.
		return append(cells, make([]string, n-len(cells))...)
	case len(cells) > n:
		byWidth := make([]string, n)
		for j, width := range v.widths[:n-1] {
			if len(line) <= width || rune(line[width]) != v.separator {
				return cells
			}
			byWidth[j], line = line[:width], line[width+1:]
		}
		if byWidth[n-1] = line; len(line) <= v.widths[n-1] {
			return byWidth
		}
	}
	return cells
}
