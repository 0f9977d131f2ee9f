// Package mistakes turns what the compiler or a failing cell prints into a few
// lines that name the cell, the line and the remedy. It is compiled into GoNB,
// so it imports only the standard library.
package mistakes

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Mistake is the lines that the user sees.
type Mistake []string

func (m Mistake) Error() string { return strings.Join(m, "\n") }

// The kernel runs one cell at a time.
var (
	cells   = map[int][]string{}
	current int
)

// Remember notes the cell that is about to run, by the number in its prompt.
func Remember(number int, lines []string) {
	cells[number], current = slices.Clone(lines), number
}

// An origin is a cell's number, and a line of it counted from 0. It is laid out as GoNB's.
type origin = struct{ Id, Line int }

// A Program is the Go file that the kernel has composed from cells.
type Program struct {
	origins  []origin // by line of the file
	position *regexp.Regexp
}

// NewProgram returns the program in the file at path.
func NewProgram[T ~origin](path string, origins []T) Program {
	slash := strings.LastIndexByte(path, '/') + 1
	p := Program{position: regexp.MustCompile(
		`(?:` + regexp.QuoteMeta(path[:slash]) + `|\B\./)` + regexp.QuoteMeta(path[slash:]) + `:(\d+)(?::\d+)?`)}
	for _, o := range origins {
		p.origins = append(p.origins, origin(o))
	}
	return p
}

// A place is a line of a cell. The zero place is unknown.
type place struct {
	cell, line int // from 1
	source     string
}

func (at place) String() string {
	if at.line == 0 {
		return fmt.Sprintf("cell [%d]", current)
	}
	return fmt.Sprintf("cell [%d], line %d", at.cell, at.line)
}

// place looks up the first position that a text holds.
func (p Program) place(text string) place {
	match := p.position.FindStringSubmatch(text)
	if match == nil {
		return place{}
	}
	return p.line(match[1])
}

// line looks up a line of the file, given in decimal.
func (p Program) line(number string) place {
	line, _ := strconv.Atoi(number) // too large a number is out of range below
	if line < 1 || line > len(p.origins) {
		return place{}
	}
	o := p.origins[line-1]
	if o.Line < 0 || o.Line >= len(cells[o.Id]) {
		return place{}
	}
	return place{o.Id, o.Line + 1, strings.TrimSpace(cells[o.Id][o.Line])}
}

// inCells rewrites the positions in a text as places in cells.
func (p Program) inCells(text string) string {
	return p.position.ReplaceAllStringFunc(text, func(position string) string { return p.place(position).String() })
}

// A remedy is advice for the messages that match a pattern, whose groups it may quote.
type remedy struct {
	pattern *regexp.Regexp
	advice  string
}

func when(pattern, advice string) remedy { return remedy{regexp.MustCompile(pattern), advice} }

func advise(remedies []remedy, message string) string {
	for _, r := range remedies {
		if match := r.pattern.FindStringSubmatchIndex(message); match != nil {
			return string(r.pattern.ExpandString(nil, r.advice, message, match))
		}
	}
	return ""
}

// describe lays out one fault.
func describe(at place, message, advice string) Mistake {
	m := Mistake(strings.Split("In "+at.String()+": "+message, "\n"))
	if at.source != "" {
		m = append(m, "    "+at.source)
	}
	if advice != "" {
		m = append(m, advice)
	}
	return m
}
