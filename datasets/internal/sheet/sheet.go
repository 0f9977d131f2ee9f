// Package sheet holds a table as the reader of any format leaves it: cells of
// text, described columns, and notes on how the file was read. It also has the
// ways of cutting lines into cells that those readers share.
package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
)

// The errors that package datasets exports.
var (
	ErrAmbiguous = errors.New("ambiguous")
	ErrTooLarge  = errors.New("too large")
)

// Options is what the readers need of datasets.Options.
type Options struct {
	Sheet              string
	Separator, Decimal rune
	HeaderLine         int
	Skip               map[int]bool
	MissingCodes       []string
}

// NoHeader is the HeaderLine of a table whose first row is data.
const NoHeader = -1

// A Sheet is a table that has been read. It holds no function or interface, so
// that a notebook can keep it.
type Sheet struct {
	Grid    // only the data
	Columns []Column
	Kind    Kind
	Notes   []string // whole sentences

	Name   string   // of this table among those of the file
	Tables []string // the names of them all

	// Doubts has the folded names and the positions that cannot safely be taken
	// to mean a column, each with the reason and the remedy.
	Doubts map[string]string

	// The rest is known only where the layout had to be worked out.
	Separator  rune
	HeaderLine int    // 0 if there is none
	Above      []Row  // the header and whatever else precedes the data
	Numeric    []bool // for each column, whether it mostly holds numbers
	RowNames   bool   // whether the first column only labels the rows
}

// A Kind is a family of formats.
type Kind int

// The kinds of Sheet.
const (
	Text      Kind = iota // as people write it, with numbers in any style
	Workbook              // cells that may be numbers or text
	Described             // text whose format describes its columns
	Binary                // described too, and with rows in place of lines
)

// A Column is what a file says about one of its columns.
type Column struct {
	Name, Unit, Description string

	Aliases    []string // other names that the file gives it
	Nulls      []string // texts that mean a missing value in this column
	Single     bool     // whether its text stands for 32-bit floats
	Unreadable string   // if not empty, what it holds in place of numbers
}

// Note adds a sentence to the account of how the file was read.
func (s *Sheet) Note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// Doubt has a request for the named column refused, for the given reason.
func (s *Sheet) Doubt(name, reason string) {
	if s.Doubts == nil {
		s.Doubts = map[string]string{}
	}
	s.Doubts[cell.Fold(name)] = reason
}

// DoubtPositions does so for every request by position.
func (s *Sheet) DoubtPositions(reason string) {
	for j := range s.Columns {
		s.Doubt(strconv.Itoa(j+1), reason)
	}
}

// Choose sets Name and Tables, and returns the index of the table that the
// option Sheet asks for by name or position, or else of the default.
func (s *Sheet) Choose(names []string, option string, byDefault int) (int, error) {
	i := byDefault
	if option != "" {
		i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, strings.TrimSpace(option)) })
		if position, err := strconv.Atoi(option); i < 0 && err == nil && position <= len(names) {
			i = position - 1
		}
		if i < 0 {
			return 0, fmt.Errorf("the option Sheet is %q, but the file's tables are %s", option, cell.List(names))
		}
	}
	if s.Tables = names; len(names) > 1 {
		s.Name = names[i]
	}
	return i, nil
}
