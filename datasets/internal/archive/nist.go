package archive

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// nistHeaderLines bounds the search for the data. NIST's own headers have 60 lines.
const nistHeaderLines = 200

// readNIST reads one of NIST's Statistical Reference Datasets. Its header is
// prose and certified values, and ends with a line such as "Data:  y  x".
func (t *table) readNIST(lines sheet.Lines) (bool, error) {
	top := head(lines)
	if !strings.Contains(top, "Data:") {
		return false, nil
	}
	certain := strings.Contains(top, "StRD") || strings.Contains(top, "Dataset Name:") || strings.Contains(top, "Certified Values")
	for start := lines; lines.Next() && lines.Number < nistHeaderLines; {
		label, found := strings.CutPrefix(strings.TrimSpace(lines.Line), "Data:")
		if !found || !certain && lines.Number < 3 {
			continue
		}
		names, rows := nistColumns(label, lines, certain)
		if names == nil {
			continue
		}
		for _, name := range names {
			t.Columns = append(t.Columns, sheet.Column{Name: strings.Clone(name)})
		}
		first, last := statedLines(start.Rest[:len(start.Rest)-len(lines.Rest)])
		t.Note("Format: a NIST reference set. Names: line %d. The header above it is passed over.", lines.Number)
		err := t.addRows(rows, t.text, func(cells []string, lines *sheet.Lines) ([]string, error) {
			return lines.Record(cells, sheet.Whitespace, false)
		})
		if stated := last - first + 1; err == nil && first > 0 && len(t.options.Skip) == 0 && len(t.Rows) != stated {
			if len(t.Rows) < stated && t.Rows[0].Line() == first {
				return true, fmt.Errorf("the file is cut short: its header puts data on lines %d to %d, but there are only %d rows", first, last, len(t.Rows))
			}
			t.Note("The header puts data on lines %d to %d, which does not match the rows found.", first, last)
		}
		return true, err
	}
	return false, nil
}

// nistColumns returns the names after "Data:" and the lines of data, if numbers
// follow to match. The header also uses "Data:" to count its variables.
func nistColumns(label string, lines sheet.Lines, certain bool) (names []string, rows sheet.Lines) {
	names = strings.Fields(label)
	for rows = lines; lines.Next() && lines.Number < nistHeaderLines; rows = lines {
		words := strings.Fields(lines.Line)
		switch {
		case len(words) == 0 || sheet.IsRule(lines.Line):
		case len(names) == 0 && certain:
			names = words
		case len(words) == len(names) && !slices.ContainsFunc(names, cell.IsNumber) && cell.IsNumber(words[len(words)-1]) && (certain || cell.IsNumber(words[0])):
			return names, rows
		default:
			return nil, rows
		}
	}
	return nil, rows
}

// statedLines finds "Data (lines 61 to 96)" or "Data : lines 61 to 260".
func statedLines(header string) (first, last int) {
	if match := regexp.MustCompile(`Data\s*[:(]\s*lines\s+(\d{1,9})\s+to\s+(\d{1,9})`).FindStringSubmatch(header); match != nil {
		first, _ = strconv.Atoi(match[1])
		last, _ = strconv.Atoi(match[2])
	}
	return first, last
}
