package archive

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// ecsvHeader is the part of the YAML in an ECSV file's comments that we use.
type ecsvHeader struct {
	Delimiter string
	Datatype  []struct{ Name, Unit, Datatype, Description string }
}

// readECSV reads astropy's enhanced CSV: YAML in comments, names, and rows.
func (t *table) readECSV(lines sheet.Lines) (bool, error) {
	if !strings.HasPrefix(strings.TrimLeft(head(lines), "# \n"), "%ECSV") {
		return false, nil
	}
	header, ok := parseECSVHeader(&lines)
	if !ok { // The rest is still CSV.
		t.Note("The ECSV description could not be read, so the file is taken as plain text, without units.")
		return false, nil
	}
	separator := sheet.Whitespace
	if len(header.Delimiter) == 1 && strings.Contains(",;|\t", header.Delimiter) {
		separator = rune(header.Delimiter[0])
	}
	names, err := lines.Record(nil, separator, true)
	if err != nil {
		return true, err
	}
	var described []string
	for _, c := range header.Datatype {
		described = append(described, strings.TrimSpace(c.Name))
		t.Columns = append(t.Columns, sheet.Column{Name: strings.TrimSpace(c.Name), Unit: c.Unit, Description: c.Description})
	}
	if !slices.Equal(names, described) {
		return true, fmt.Errorf("%w: line %d names the columns %s, but the ECSV description has %s; correct it, or set Options.HeaderLine to %d to ignore the description",
			sheet.ErrAmbiguous, lines.Number, cell.List(names), cell.List(described), lines.Number)
	}
	t.Note("Format: ECSV. Names and units: the description above line %d.", lines.Number)
	masks := maskColumns(header)
	return true, t.addRows(lines, t.text, func(cells []string, lines *sheet.Lines) ([]string, error) {
		if strings.HasPrefix(strings.TrimLeft(lines.Line, " "), "#") {
			return nil, nil
		}
		cells, err := lines.Record(cells, separator, true)
		for _, pair := range masks {
			if len(cells) == len(t.Columns) && cells[pair.mask] == "True" {
				cells[pair.values] = ""
			}
		}
		return cells, err
	})
}

// parseECSVHeader leaves lines at the first line that is no comment.
func parseECSVHeader(lines *sheet.Lines) (header ecsvHeader, ok bool) {
	var description strings.Builder
	wanted := false
	for lines.Next() && (lines.Line == "" || lines.Line[0] == '#') {
		line := strings.TrimPrefix(strings.TrimPrefix(lines.Line, "#"), " ")
		if line != "" && !strings.ContainsAny(line[:1], " -#") { // The metadata may be long, and have any tags.
			wanted = strings.HasPrefix(line, "datatype:") || strings.HasPrefix(line, "delimiter:")
		}
		if wanted && description.Len() < 8*headBytes {
			description.WriteString(line + "\n")
		}
	}
	err := yaml.Unmarshal([]byte(description.String()), &header)
	return header, err == nil && len(header.Datatype) > 0
}

type maskPair struct{ values, mask int }

// maskColumns finds the columns such as "x.mask", in which astropy can say which
// values of "x" are missing.
func maskColumns(header ecsvHeader) []maskPair {
	var pairs []maskPair
	seen := map[string]int{}
	for j, c := range header.Datatype {
		seen[c.Name] = j
		if name, isMask := strings.CutSuffix(c.Name, ".mask"); isMask && c.Datatype == "bool" {
			if values, ok := seen[name]; ok {
				pairs = append(pairs, maskPair{values, j})
			}
		}
	}
	return pairs
}
