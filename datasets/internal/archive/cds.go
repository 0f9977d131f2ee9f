package archive

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// A Description is a "Byte-by-byte Description" of fixed-width columns, as the
// standard of the Strasbourg data centre (CDS) and the AAS journals define it.
type Description struct {
	files   []string // the names of the files described, which may be patterns
	columns []sheet.Column
	spans   []sheet.Span
	numeric []bool
	end     sheet.Lines // at the rule under the last column
	err     error
}

// readCDS reads a machine-readable table: a description, notes, a rule, and rows.
func (t *table) readCDS(lines sheet.Lines) (bool, error) {
	if top := head(lines); !strings.Contains(top, "yte Description") && !strings.Contains(top, "yte description") {
		return false, nil
	}
	descriptions := findDescriptions(lines)
	if descriptions == nil {
		return false, nil
	}
	d := descriptions[len(descriptions)-1]
	if d.err != nil {
		return true, d.err
	}
	rows := d.end
	for lines = d.end; lines.Next(); {
		if isCDSRule(lines.Line) && strings.TrimSpace(lines.Rest) != "" || strings.HasPrefix(lines.Line, "(End)") {
			rows = lines
		}
	}
	if len(descriptions) > 1 || strings.TrimSpace(rows.Rest) == "" {
		var files []string
		for _, d := range descriptions {
			files = append(files, d.files...)
		}
		return true, fmt.Errorf("this is a CDS description with no rows of its own: name it ReadMe, put it in the folder of the data, and load one of %s", cell.List(files))
	}
	t.Note("Format: a CDS or AAS machine-readable table. Names and units: the description above line %d.", rows.Number+1)
	return true, t.addDescribed(d, rows)
}

// Describe returns what a CDS ReadMe says of the named file, or nil.
func Describe(readMe []byte, file string) *Description {
	file = strings.TrimSuffix(file, ".gz")
	whole := strings.TrimRight(file, "0123456789") // A long table comes as table.dat.00, table.dat.01, …
	whole = strings.TrimSuffix(whole, ".")
	descriptions := findDescriptions(sheet.Lines{Rest: string(readMe)})
	for _, exact := range []bool{true, false} {
		for _, d := range descriptions {
			for _, pattern := range d.files {
				matches, _ := path.Match(pattern, file)
				matches = matches && strings.Trim(pattern, "*?.") != "" // "*" would claim the user's own files too.
				if pattern == file || !exact && (matches || pattern == whole || pattern == file+".gz") {
					return d
				}
			}
		}
	}
	return nil
}

// Read reads decoded text into s, as d describes it.
func (d *Description) Read(s *sheet.Sheet, text []byte, o sheet.Options) error {
	if d.err != nil {
		return fmt.Errorf("in the ReadMe beside it, %w", d.err)
	}
	t := &table{Sheet: s, options: o}
	t.Note("Format: a CDS table. Names and units: the ReadMe beside it.")
	lines := sheet.Lines{Rest: sheet.View(text)}
	err := t.addDescribed(d, lines)
	if lines.Next() && len(strings.Fields(lines.Line)) != len(d.columns) {
		t.DoubtPositions("the ReadMe beside the file counts its columns otherwise than its spaces do; ask by name, or set Options.Separator to ' ' to ignore the ReadMe")
	}
	return t.finish(err)
}

func isCDSRule(line string) bool {
	line = strings.TrimSpace(line)
	return len(line) >= 10 && strings.Trim(line, line[:1]) == "" && (line[0] == '-' || line[0] == '=')
}

func findDescriptions(lines sheet.Lines) []*Description {
	title := regexp.MustCompile(`(?i)^\s*byte-(?:by|per)-byte description(?: of)?(?: files?)?:?(.*)`)
	var descriptions []*Description
	for lines.Next() {
		if !strings.Contains(lines.Line, "escription") {
			continue
		}
		match := title.FindStringSubmatch(lines.Line)
		if match == nil {
			continue
		}
		files := match[1]
		for count := 0; count < 100 && lines.Next() && !isCDSRule(lines.Line); count++ {
			files += " " + title.ReplaceAllString(lines.Line, "$1")
		}
		d := &Description{files: strings.Fields(strings.ReplaceAll(files, ",", " "))}
		d.err = d.parse(&lines)
		if d.end = lines; d.columns != nil || d.err != nil {
			descriptions = append(descriptions, d)
		}
	}
	return descriptions
}

// parse reads the lines such as "  7- 11 F5.1  km/s  Vlos  ?=-99 Speed", up to the
// rule under them.
func (d *Description) parse(lines *sheet.Lines) error {
	entry := regexp.MustCompile(`^\s*(\d{1,7})(?:\s*-\s*(\d{1,7}))?\s+(\d{0,5})([AaIiFfEeDd])(\d+)(?:\.\d+)?\s+(\S+)\s+(\S+)\s*(.*)$`)
	almost := regexp.MustCompile(`^\s{0,4}\d+\s*-\s*\d+\s`)
	null := regexp.MustCompile(`^\*?(?:[\[\]]\S*?[\[\]])?\s?\*?\?=(\S+)`)
	for lines.Next() && (!isCDSRule(lines.Line) || d.columns == nil) {
		line := strings.Clone(strings.TrimRight(lines.Line, " "))
		match := entry.FindStringSubmatch(line)
		if match == nil {
			if almost.MatchString(line) {
				return fmt.Errorf("line %d of the description lacks a format, a unit or a label: %s", lines.Number, cell.Quote(line))
			}
			if n := len(d.columns); n > 0 && len(d.columns[n-1].Description) < 200 {
				d.columns[n-1].Description += " " + strings.TrimSpace(line)
			}
			continue
		}
		from, _ := strconv.Atoi(match[1])
		to, err := strconv.Atoi(match[2])
		if err != nil {
			to = from
		}
		repeat, _ := strconv.Atoi(match[3])
		repeat = max(repeat, 1)
		if from < 1 || to < from || (to-from+1)%repeat != 0 || len(d.columns)+repeat > sheet.MaxColumns {
			return fmt.Errorf("line %d of the description has bytes that do not fit its format: %s", lines.Number, cell.Quote(line))
		}
		c := sheet.Column{Name: match[7], Unit: cdsUnit(match[6]), Description: match[8]}
		if found := null.FindStringSubmatch(c.Description); found != nil {
			c.Nulls = []string{strings.Trim(found[1], `"`)}
		}
		for k, width := 0, (to-from+1)/repeat; k < repeat; k++ {
			if repeat > 1 {
				c.Name = fmt.Sprintf("%s[%d]", match[7], k+1)
			}
			d.columns, d.numeric = append(d.columns, c), append(d.numeric, !strings.EqualFold(match[4], "A"))
			d.spans = append(d.spans, sheet.Span{From: from - 1 + k*width, To: from - 1 + (k+1)*width})
		}
	}
	return nil
}

// cdsUnit keeps the brackets of "[cm/s2]", which mean the logarithm.
func cdsUnit(unit string) string {
	if strings.Trim(unit, "-") == "" {
		return ""
	}
	return unit
}

func (t *table) addDescribed(d *Description, rows sheet.Lines) error {
	t.Columns = d.columns
	length, total := 0, 0
	for _, span := range d.spans {
		length, total = max(length, span.To), total+span.To-span.From
	}
	if total > 2*length {
		return errors.New("the columns of the description overlap: correct their bytes")
	}
	described := make([]bool, length+1)
	for _, span := range d.spans {
		for i := span.From; i < span.To; i++ {
			described[i] = true
		}
	}
	if slices.ContainsFunc(d.columns, func(c sheet.Column) bool { return c.Name == "DE-" }) {
		t.Note(`The sign of the declination is in the column "DE-", and not in its degrees.`)
	}
	// Columns may touch, so the cells can take more room than the text.
	buffer := make([]byte, 0, len(rows.Rest)+min(rows.Count()*len(d.spans), sheet.MaxCells))
	return t.addRows(rows, buffer, func(cells []string, lines *sheet.Lines) ([]string, error) {
		if isCDSRule(lines.Line) {
			return nil, nil
		}
		line := newCharacters(lines.Line)
		for j, span := range d.spans {
			text := line.slice(span.From, span.To)
			if d.numeric[j] && text != "" {
				before, after := line.slice(span.From-1, span.From), line.slice(span.To, span.To+1)
				// A dash after a digit is part of a date, and no sign.
				signed := before == "-" && strings.TrimSpace(line.slice(span.From-2, span.From-1)) == ""
				if text[0] != ' ' && (isDigit(before) || signed) && !described[span.From-1] || text[len(text)-1] != ' ' && isDigit(after) && !described[span.To] {
					return nil, fmt.Errorf("line %d does not fit the description: the number in %s runs beyond bytes %d to %d; download the file again, or realign the line",
						lines.Number, cell.Quote(d.columns[j].Name), span.From+1, span.To)
				}
			}
			cells = append(cells, text)
		}
		return cells, nil
	})
}

func isDigit(s string) bool { return s >= "0" && s <= "9" }

// characters is a line that can be cut by position, even if it is not ASCII.
type characters struct {
	text  string
	runes []rune // nil if it is
}

func newCharacters(line string) characters {
	if utf8.RuneCountInString(line) < len(line) {
		return characters{runes: []rune(line)}
	}
	return characters{text: line}
}

func (c characters) slice(from, to int) string {
	n := len(c.text) + len(c.runes)
	from, to = min(max(from, 0), n), min(max(to, 0), n)
	if c.runes != nil {
		return string(c.runes[from:to])
	}
	return c.text[from:to]
}
