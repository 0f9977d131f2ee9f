package sheet

import (
	"encoding/binary"
	"math/bits"
)

// The loops that a large file spends its time in work on eight bytes at once. A
// test of each byte in a word leaves its answer in the byte's top bit.
const (
	ones    = 0x0101010101010101
	topBits = 0x80 * ones
)

// below marks the bytes that are less than limit, which is at most 128.
func below(word uint64, limit byte) uint64 {
	return ^((word | topBits) - ones*uint64(limit)) &^ word & topBits
}

func equal(word uint64, b byte) uint64 { return below(word^(ones*uint64(b)), 1) }

func wordAt(s string, i int) uint64 {
	return binary.LittleEndian.Uint64([]byte(s[i : i+8]))
}

// AddPlain is a quick Add for the bulk of a large file. It stores the line only if
// that is a few cells of printable ASCII, with no quotes or spaces to remove.
func (g *Grid) AddPlain(number int, line string, separator byte) (added bool) {
	const firstPlain = '"' + 1
	separators, i := 0, 0
	for ; i+8 <= len(line); i += 8 {
		word := wordAt(line, i)
		stops := equal(word, separator)
		if (below(word, firstPlain)|word&topBits)&^stops != 0 {
			return false
		}
		separators += bits.OnesCount64(stops)
	}
	for _, b := range []byte(line[i:]) {
		if b == separator {
			separators++
		} else if b < firstPlain || b >= 0x80 {
			return false
		}
	}
	if separators == len(line) || separators >= stride || len(line) > maxLineBytes || g.cells+separators >= MaxCells {
		return false
	}
	r := g.newRow(number, false)
	for i = 0; i+8 <= len(line); i += 8 {
		word := wordAt(line, i)
		g.text = binary.LittleEndian.AppendUint64(g.text, word&^(equal(word, separator)>>7*0xff)) // endOfCell is 0.
	}
	for ; i < len(line); i++ {
		b := line[i]
		if b == separator {
			b = endOfCell
		}
		g.text = append(g.text, b)
	}
	g.text = append(g.text, endOfRow)
	g.Rows, g.Widest, g.gap = append(g.Rows, r), max(g.Widest, separators+1), false
	g.cells += separators + 1
	return true
}

// cellEnd finds the first endOfCell or endOfRow.
func cellEnd(text []byte) int {
	i := 0
	for ; i+8 <= len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[i:])
		if ends := equal(word, endOfCell) | equal(word, endOfRow); ends != 0 {
			return i + bits.TrailingZeros64(ends)/8
		}
	}
	for text[i] != endOfCell && text[i] != endOfRow {
		i++
	}
	return i
}

// IsASCII reports whether no byte of text is beyond 127.
func IsASCII(text []byte) bool {
	var seen uint64
	for ; len(text) >= 8; text = text[8:] {
		seen |= binary.LittleEndian.Uint64(text)
	}
	for _, b := range text {
		seen |= uint64(b)
	}
	return seen&topBits == 0
}
