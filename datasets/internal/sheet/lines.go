package sheet

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"modehop/datasets/internal/cell"
)

// Two separators have a special meaning.
const (
	Whitespace = ' '  // any run of spaces and tabs
	OneColumn  = '\n' // each line is one cell
)

// Lines is a position in a text. A copy of it moves on its own.
type Lines struct {
	Rest   string // the text after the current line
	Line   string
	Number int // of the current line, from 1
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	if l.Rest == "" {
		return false
	}
	if end := strings.IndexByte(l.Rest, '\n'); end >= 0 {
		l.Line, l.Rest = l.Rest[:end], l.Rest[end+1:]
	} else {
		l.Line, l.Rest = l.Rest, ""
	}
	l.Number++
	return true
}

// Count returns the most lines that can be left.
func (l Lines) Count() int { return strings.Count(l.Rest, "\n") + 1 }

// Record appends the cells of the current line. Where a quoted cell runs on, and
// mayRunOn allows it, it moves to the line on which the record ends.
func (l *Lines) Record(cells []string, separator rune, mayRunOn bool) ([]string, error) {
	if len(l.Line) > maxLineBytes {
		return nil, fmt.Errorf("%w: line %d is over %d MiB long; put each row on its own line", ErrTooLarge, l.Number, maxLineBytes>>20)
	}
	cells, closed := Split(cells, l.Line, separator)
	if closed {
		return cells, nil
	}
	if mayRunOn {
		// Only a well-formed record may, lest a stray quote swallow rows.
		first := l.Line + "\n"
		records := csv.NewReader(io.MultiReader(strings.NewReader(first), strings.NewReader(l.Rest)))
		records.Comma, records.TrimLeadingSpace = separator, separator != '\t'
		if record, err := records.Read(); err == nil {
			for end := len(l.Rest) + len(first) - int(records.InputOffset()); len(l.Rest) > end; {
				l.Next()
			}
			return record, nil
		}
	}
	return nil, fmt.Errorf("line %d: a quotation mark is never closed in %s", l.Number, cell.Quote(l.Line))
}

// Split appends the cells of one line, tolerating spaces around quotes and
// quotes inside cells. It reports whether every quoted cell was closed.
func Split(cells []string, line string, separator rune) (_ []string, closed bool) {
	stop := byte(separator)
	alsoStop := stop
	if separator == Whitespace {
		alsoStop = '\t'
	}
	for len(cells) <= MaxColumns {
		for line != "" && (line[0] == ' ' || line[0] == '\t' && stop != '\t') {
			line = line[1:]
		}
		if line == "" && separator == Whitespace {
			break
		}
		quoted := ""
		if line != "" && line[0] == '"' {
			if quoted, line, closed = cutQuoted(line[1:]); !closed {
				return append(cells, quoted), false
			}
		}
		end := 0
		for end < len(line) && line[end] != stop && line[end] != alsoStop {
			end++
		}
		text := line[:end]
		if quoted != "" {
			text = quoted + text
		}
		if cells = append(cells, Trim(text)); end == len(line) {
			break
		}
		line = line[end+1:]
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

// IsRule matches a line drawn across a table, such as "---- ----" or "|==+==|".
func IsRule(line string) bool {
	return strings.Trim(line, "-=+|:;, \t") == "" && (strings.Contains(line, "--") || strings.Contains(line, "=="))
}

// A LineSet gathers increasing line numbers for a note.
type LineSet struct {
	runs  [][2]int // the first few runs of consecutive lines
	count int
	more  int // how many lines the runs leave out
}

// Add puts a line in the set.
func (s *LineSet) Add(line int) {
	const maxRuns = 8
	switch s.count++; {
	case len(s.runs) > 0 && s.runs[len(s.runs)-1][1] == line-1:
		s.runs[len(s.runs)-1][1] = line
	case len(s.runs) < maxRuns:
		s.runs = append(s.runs, [2]int{line, line})
	default:
		s.more++
	}
}

// NoteLines adds a note such as "Comments: lines 1 to 3, 9.", unless there are none.
func (s *Sheet) NoteLines(what string, lines LineSet) {
	var parts []string
	for _, run := range lines.runs {
		if run[0] == run[1] {
			parts = append(parts, fmt.Sprint(run[0]))
		} else {
			parts = append(parts, fmt.Sprint(run[0], " to ", run[1]))
		}
	}
	if lines.more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", lines.more))
	}
	if lines.count == 1 {
		s.Note("%s: line %s.", what, parts[0])
	} else if lines.count > 1 {
		s.Note("%s: lines %s.", what, strings.Join(parts, ", "))
	}
}
