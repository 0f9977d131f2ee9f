package sheet

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// The limits on a table's size.
const (
	MaxCells     = 100_000_000
	MaxColumns   = 100_000
	maxLineBytes = 16 << 20
	maxTextBytes = 3 << 30 // Offsets have 32 bits.
)

const (
	endOfCell = 0    // No decoded text holds this byte,
	endOfRow  = '\r' // or this one.
	stride    = 32   // Every so many cells of a row, a Grid notes where one begins.
)

// A Grid stores the cells of a table end to end, in the size of their text and
// eight bytes a row.
type Grid struct {
	Rows   []Row
	Widest int // the most cells in any row that has been added

	text  []byte
	wide  map[uint32][]uint32 // by the start of a row, the starts of its cells stride, 2·stride, …
	cells int
	gap   bool // whether an empty row has passed since the last row
}

// A Row is a place in a Grid.
type Row struct {
	start uint32
	tag   uint32 // the line, and then two bits
}

const (
	quotedBit = 1 << iota
	afterGapBit
	lineShift = iota
)

// Line returns the number of the line on which the row begins.
func (r Row) Line() int { return int(r.tag >> lineShift) }

// Quoted reports whether the first cell was in quotes.
func (r Row) Quoted() bool { return r.tag&quotedBit != 0 }

// AfterGap reports whether an empty row lies above.
func (r Row) AfterGap() bool { return r.tag&afterGapBit != 0 }

// ErrTooManyCells returns the refusal of a table beyond MaxCells.
func ErrTooManyCells() error {
	return fmt.Errorf("%w: over %d cells; save only the columns needed", ErrTooLarge, MaxCells)
}

// View returns the bytes as a string, without copying them.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Reserve makes room for so many rows, and gives the grid a buffer for their text.
//
// The buffer may be the very file whose [View] is being read, which halves the
// memory needed: a row takes no more room than its line, so Add overwrites only
// what has been read. Whatever is kept from such a file must then be cloned.
func (g *Grid) Reserve(buffer []byte, rows int) {
	g.text, g.Rows = buffer[:0], make([]Row, 0, min(rows, MaxCells))
}

// Size returns the number of bytes of text stored.
func (g *Grid) Size() int { return len(g.text) }

// Clean makes a cell from a binary file fit for Add.
func Clean(text string) string {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return strings.ReplaceAll(text, "\x00", " ")
}

// AddGap notes an empty row.
func (g *Grid) AddGap() { g.gap = true }

func (g *Grid) newRow(line int, quoted bool) Row {
	r := Row{uint32(len(g.text)), uint32(line) << lineShift}
	if quoted {
		r.tag |= quotedBit
	}
	if g.gap {
		r.tag |= afterGapBit
	}
	return r
}

// Add stores a row of one cell or more, without the space around each.
func (g *Grid) Add(line int, cells []string, quoted bool) error {
	switch g.cells += len(cells); {
	case len(cells) > MaxColumns:
		return fmt.Errorf("%w: line %d has over %d columns; put each row on its own line", ErrTooLarge, line, MaxColumns)
	case g.cells > MaxCells:
		return ErrTooManyCells()
	}
	r := g.newRow(line, quoted)
	var starts []uint32
	for j, text := range cells {
		// A workbook can repeat one long text in every cell at no cost to its size.
		if int64(len(g.text))+int64(len(text)) > maxTextBytes {
			return fmt.Errorf("%w: the cells hold over 3 GiB of text; save only the columns needed", ErrTooLarge)
		}
		if j > 0 && j%stride == 0 {
			starts = append(starts, uint32(len(g.text)))
		}
		g.text = append(append(g.text, Trim(text)...), endOfCell)
	}
	g.text[len(g.text)-1] = endOfRow
	if starts != nil {
		if g.wide == nil {
			g.wide = map[uint32][]uint32{}
		}
		g.wide[r.start] = starts
	}
	g.Rows, g.Widest, g.gap = append(g.Rows, r), max(g.Widest, len(cells)), false
	return nil
}

// Trim is strings.TrimSpace, made quick for text that needs none.
func Trim(s string) string {
	const printable = utf8.RuneSelf - '!'
	if s == "" || s[0]-'!' < printable && s[len(s)-1]-'!' < printable {
		return s
	}
	return strings.TrimSpace(s)
}

// Cell returns cell j of r, which is empty beyond the row's end.
func (g *Grid) Cell(r Row, j int) string {
	start := r.start
	if j >= stride {
		starts := g.wide[r.start]
		if j/stride > len(starts) {
			return ""
		}
		start, j = starts[j/stride-1], j%stride
	}
	for text := g.text[start:]; ; j-- {
		end := cellEnd(text)
		if j == 0 {
			return View(text[:end])
		}
		if text[end] == endOfRow {
			return ""
		}
		text = text[end+1:]
	}
}

// FirstByte returns the byte with which the first cell of r begins, if it has any.
func (g *Grid) FirstByte(r Row) byte { return g.text[r.start] }

func (g *Grid) row(r Row) string {
	text := g.text[r.start:]
	return View(text[:bytes.IndexByte(text, endOfRow)])
}

// Cells returns all the cells of r.
func (g *Grid) Cells(r Row) []string { return strings.Split(g.row(r), "\x00") }

// Width returns the number of cells in r.
func (g *Grid) Width(r Row) int { return strings.Count(g.row(r), "\x00") + 1 }

// Filled returns the width of r without the empty cells at its end.
func (g *Grid) Filled(r Row) int {
	if text := strings.TrimRight(g.row(r), "\x00"); text != "" {
		return strings.Count(text, "\x00") + 1
	}
	return 0
}
