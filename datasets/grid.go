package datasets

import (
	"fmt"
	"strings"
)

// grid stores the cells of a file end to end, in little more than its size.
type grid struct {
	text []byte
	ends []uint32 // where each cell ends in text
	rows []row
	gap  bool // whether an empty row has passed since the last row
}

type row struct {
	line, first, width uint32 // first indexes ends
	quoted             bool   // the first cell was in quotes
	afterGap           bool   // an empty row lies above
}

func errTooManyCells() error {
	return fmt.Errorf("%w: over %d cells; save only the columns needed", ErrTooLarge, maxCells)
}

func (g *grid) noteEmpty() { g.gap = true }

// add stores a row, unless it is empty. A lone "" is a missing value instead.
func (g *grid) add(line int, cells []string, quoted bool) error {
	switch {
	case len(cells) > maxColumns:
		return fmt.Errorf("%w: line %d has over %d columns; put each row on its own line", ErrTooLarge, line, maxColumns)
	case len(g.ends)+len(cells) > maxCells:
		return errTooManyCells()
	}
	first, start := len(g.ends), len(g.text)
	for _, cell := range cells {
		// A workbook can repeat one long text in every cell at no cost to its size.
		if int64(len(g.text))+int64(len(cell)) > 3*largestMaxBytes {
			return fmt.Errorf("%w: the cells hold over 3 GiB of text; save only the columns needed", ErrTooLarge)
		}
		g.text = append(g.text, strings.TrimSpace(cell)...)
		g.ends = append(g.ends, uint32(len(g.text)))
	}
	if len(g.text) == start && (!quoted || len(cells) > 1) {
		g.ends, g.gap = g.ends[:first], true
		return nil
	}
	g.rows = append(g.rows, row{uint32(line), uint32(first), uint32(len(cells)), quoted, g.gap})
	g.gap = false
	return nil
}

// bytes returns cell j of r, which is empty beyond the row's end.
func (g *grid) bytes(r row, j int) []byte {
	if j >= int(r.width) {
		return nil
	}
	i, start := int(r.first)+j, uint32(0)
	if i > 0 {
		start = g.ends[i-1]
	}
	return g.text[start:g.ends[i]]
}

func (g *grid) cell(r row, j int) string { return string(g.bytes(r, j)) }

func (g *grid) cells(r row) []string {
	cells := make([]string, r.width)
	for j := range cells {
		cells[j] = g.cell(r, j)
	}
	return cells
}

// filled returns the width of r without the empty cells at its end.
func (g *grid) filled(r row) int {
	width := int(r.width)
	for width > 0 && len(g.bytes(r, width-1)) == 0 {
		width--
	}
	return width
}
