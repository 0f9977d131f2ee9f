package datasets

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
)

// lineReader hands out text no more than a line at a time. A csv.Reader on it
// never reads ahead, so comments can be taken out between its records.
type lineReader struct {
	rest string
	line int // the number of the line that rest begins in
}

func (r *lineReader) Read(p []byte) (int, error) {
	if r.rest == "" {
		return 0, io.EOF
	}
	chunk := r.rest[:min(len(p), len(r.rest))]
	if end := strings.IndexByte(chunk, '\n'); end >= 0 {
		chunk = chunk[:end+1]
		r.line++
	}
	r.rest = r.rest[len(chunk):]
	return copy(p, chunk), nil
}

// next returns a line, and a reader that starts after it.
func (r lineReader) next() (string, lineReader) {
	line, rest, _ := strings.Cut(r.rest, "\n")
	return line, lineReader{rest, r.line + 1}
}

// isComment matches the lines that can only be remarks. Others that begin with
// '#' may be data, such as #N/A or a label, and wait until the layout is known.
func isComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "```") ||
		strings.HasPrefix(line, "##") && !strings.HasPrefix(line, "###,")
}

func (t *Table) fillFromText(text string) error {
	r := &lineReader{text, 1}
	t.separator = t.options.Separator
	// Excel writes and obeys a first line such as "sep=;".
	if line, after := r.next(); len(line) == len("sep=;") && strings.HasPrefix(line, "sep=") && strings.Contains(",;|\t", line[4:]) {
		if *r = after; t.separator == 0 {
			t.separator = rune(line[4])
		}
	}
	if t.separator == 0 {
		var err error
		if t.separator, err = detectSeparator(*r, &t.options); err != nil {
			return err
		}
	}
	if t.separator != whitespace && strings.Count(text, string(t.separator)) > maxCells {
		return errTooManyCells()
	}
	t.text = make([]byte, 0, len(text))
	return t.addLines(r)
}

func (t *Table) addLines(r *lineReader) error {
	records := csv.NewReader(r)
	records.Comma, records.FieldsPerRecord, records.ReuseRecord = t.separator, -1, true
	delimited := t.separator != whitespace && t.separator != oneColumn
	skip := t.options.skipped()
	var cells []string
	for r.rest != "" {
		number := r.line
		line, after := r.next()
		trimmed := strings.TrimSpace(line)
		switch {
		case len(line) > maxLineBytes:
			return fmt.Errorf("%w: line %d is over %d MiB long; put each row on its own line", ErrTooLarge, number, maxLineBytes>>20)
		case skip[number] || number < t.options.HeaderLine:
			*r = after
			continue
		case trimmed == "":
			t.noteEmpty()
			*r = after
			continue
		case isComment(line) && number != t.options.HeaderLine:
			if len(t.rows) == 0 {
				t.comment = trimmed
			}
			*r = after
			continue
		}
		// encoding/csv takes well-formed records, which may span lines. It has no
		// notion of white space as a separator, or of spaces around quotes.
		wellFormed := false
		if delimited && !strings.Contains(line, ` "`) {
			record, err := records.Read()
			cells, wellFormed = append(cells[:0], record...), err == nil
		}
		if !wellFormed {
			var closed bool
			if cells, closed = splitLine(cells[:0], line, t.separator); closed {
				*r = after
			} else if cells, closed = readAcrossLines(records, r, number); !closed {
				return fmt.Errorf("line %d: a quotation mark is never closed in %s", number, quote(line))
			}
		}
		if err := t.add(number, cells, trimmed[0] == '"'); err != nil {
			return err
		}
	}
	return nil
}

// readAcrossLines reads the record that starts at the given line, unless
// records has already tried and failed.
func readAcrossLines(records *csv.Reader, r *lineReader, line int) ([]string, bool) {
	if r.line != line || records.Comma == whitespace || records.Comma == oneColumn {
		return nil, false
	}
	records.TrimLeadingSpace = records.Comma != '\t'
	record, err := records.Read()
	return append([]string(nil), record...), err == nil
}

// splitLine appends the cells of one line, tolerating spaces around quotes and
// quotes inside cells. It reports whether every quoted cell was closed.
func splitLine(cells []string, line string, separator rune) (_ []string, closed bool) {
	stops, padding := string(separator), " "
	if separator == whitespace {
		stops = " \t"
	}
	if separator != '\t' {
		padding = " \t"
	}
	undelimited := separator == whitespace || separator == oneColumn
	if undelimited && !strings.Contains(line, `"`) {
		line, _, _ = strings.Cut(line, " # ")
	}
	for len(cells) <= maxColumns {
		line = strings.TrimLeft(line, padding)
		if line == "" && separator == whitespace {
			break
		}
		quoted := ""
		if strings.HasPrefix(line, `"`) {
			if quoted, line, closed = cutQuoted(line[1:]); !closed {
				return append(cells, quoted), false
			}
		}
		end := strings.IndexAny(line, stops)
		if end < 0 {
			return append(cells, strings.TrimSpace(quoted+line)), true
		}
		cells, line = append(cells, strings.TrimSpace(quoted+line[:end])), line[end+1:]
	}
	return cells, true
}

// cutQuoted cuts s at the quote that closes it.
func cutQuoted(s string) (inside, rest string, closed bool) {
	for i := 0; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		if !strings.HasPrefix(s[i+1:], `"`) {
			return strings.ReplaceAll(s[:i], `""`, `"`), s[i+1:], true
		}
		i++
	}
	return s, "", false
}
