package sheet

// A Span is the characters From up to To of a line, counted from 0.
type Span struct{ From, To int }

// Align appends one cell for each span, which must be in order. A word belongs
// to the span that it overlaps, so one that juts out loses no sign or digit.
// Align fails if a word overlaps two spans, or none.
func Align(cells []string, line string, spans []Span) (_ []string, ok bool) {
	first := len(cells)
	for range spans {
		cells = append(cells, "")
	}
	j, from := 0, -1 // the current span, and the byte at which its cell begins
	place := func(word Span, start, end int) bool {
		for j < len(spans) && spans[j].To <= word.From {
			j, from = j+1, -1
		}
		if j == len(spans) || word.To <= spans[j].From || j+1 < len(spans) && word.To > spans[j+1].From {
			return false
		}
		if from < 0 {
			from = start
		}
		cells[first+j] = line[from:end]
		return true
	}
	position, wordFrom, start := 0, 0, -1
	for i, r := range line {
		switch blank := IsBlank(r); {
		case !blank && start < 0:
			wordFrom, start = position, i
		case blank && start >= 0:
			if !place(Span{wordFrom, position}, start, i) {
				return cells, false
			}
			start = -1
		}
		position++
	}
	return cells, start < 0 || place(Span{wordFrom, position}, start, len(line))
}

// IsBlank matches the characters that pad aligned columns.
func IsBlank(r rune) bool {
	return r == ' ' || r == '\t' || r == '\u00a0' || '\u2000' <= r && r <= '\u200a' || r == '\u202f' || r == '\u3000'
}
