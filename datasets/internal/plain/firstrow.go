package plain

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// role is what a first row that holds numbers turns out to be.
type role int

const (
	isData role = iota
	isHeader
	isEither
)

// A probe is one number of the first row, compared with the column under it.
type probe struct {
	value      float64
	whole      bool // it is written as an integer
	far        bool // it lies far outside the column's range
	unlike     bool // it is whole, and the column's values are not
	amongYears bool // the column holds years
	inStep     bool // it continues by the same step, and in the same style
	continues  bool // the column is sorted, and it comes next
}

func (p probe) isOdd() bool { return !p.continues && (p.far || p.unlike) }

const firstYear, lastYear = 1700, 2200

// isYear reports whether the number could be a year that names its column.
func (p probe) isYear() bool {
	return p.whole && p.value >= firstYear && p.value <= lastYear && !p.amongYears
}

type probes []probe

func (ps probes) all(test func(probe) bool) bool {
	return !slices.ContainsFunc(ps, func(p probe) bool { return !test(p) })
}

func (ps probes) sorted() bool { return strictlySorted(ps.values()) }

func (ps probes) values() []float64 {
	values := make([]float64, len(ps))
	for i, p := range ps {
		values[i] = p.value
	}
	return values
}

func strictlySorted(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] || values[i] > values[i-1] != (values[1] > values[0]) {
			return false
		}
	}
	return true
}

// evenlySpaced reports whether there are three values or more, in equal steps.
func (ps probes) evenlySpaced() bool {
	for i := 2; i < len(ps); i++ {
		if step := ps[1].value - ps[0].value; math.Abs(ps[i].value-ps[i-1].value-step) > 0.01*math.Abs(step) {
			return false
		}
	}
	return len(ps) > 2 && ps.sorted()
}

// countsFromZero matches the names that pandas gives to unnamed columns.
func (ps probes) countsFromZero() bool {
	for i, p := range ps {
		if !p.whole || p.value != float64(i) {
			return false
		}
	}
	return true
}

func isWhole(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

// probeRow compares each number of row i with the rows under it.
func (t *Reader) probeRow(i int, s shape) probes {
	var ps probes
	below := t.below(i)
	for j, text := range t.Cells(t.Rows[i]) {
		v, ok := cell.Value(text)
		if !ok || !s.isNumeric(j) {
			continue
		}
		p := probe{value: v, whole: isWhole(text)}
		var column []float64
		wholes, padded := 0, false
		for _, r := range below {
			if other, ok := cell.Value(t.Cell(r, j)); ok && !t.isMissing(t.Cell(r, j)) {
				if column = append(column, other); isWhole(t.Cell(r, j)) {
					wholes++
				} else if strings.HasSuffix(t.Cell(r, j), "0") {
					padded = true
				}
			}
		}
		if n := len(column); n >= 2 {
			low, high := slices.Min(column), slices.Max(column)
			margin := (3 + 15/float64(n)) * max(high-low, 0.05*math.Abs(high)) // A few rows show less of the range.
			p.far = v < low-margin || v > high+margin || v > 0 && v < low/20
			p.amongYears = wholes == n && low >= firstYear && high <= lastYear
			p.unlike = p.whole && 4*wholes <= n
			step := math.Abs((column[0] - v) / (column[1] - column[0]))
			p.continues = strictlySorted(append([]float64{v}, column...)) && (step > 0.3 && step < 3 || n > 4 && !p.far)
			p.inStep = p.continues && math.Abs(step-1) < 0.01 && (!p.unlike || !padded)
		}
		ps = append(ps, p)
	}
	return ps
}

// judgeMixed decides on a first row with both words and numbers in its numeric
// columns. "id,2019,2020" is a header, and "10.5 14.21 sat" is data.
func (t *Reader) judgeMixed(i int, s shape) role {
	r, ps := t.Rows[i], t.probeRow(i, s)
	words := t.words(r, s)
	if len(ps) == 0 {
		return isHeader
	}
	recurs := slices.ContainsFunc(t.below(i), func(other sheet.Row) bool {
		return t.Cell(other, 0) != t.Cell(r, 0) && slices.ContainsFunc(t.words(other, s), func(word string) bool { return slices.Contains(words, word) })
	})
	// A table of responses has a word in its corner, and its levels to the right.
	corner := t.Cell(r, len(words)-1) == words[len(words)-1] || !cell.IsNumber(t.Cell(r, 0)) && !cell.IsNumber(t.Cell(r, 1))
	plausible := !slices.ContainsFunc(ps, probe.isOdd)
	switch {
	case all(words, isNoReading) || recurs || plausible && all(words, isFailure):
		return isData
	case corner && (ps.all(probe.isOdd) || ps.all(probe.isYear)):
		return isHeader
	case corner && len(ps) > 1 && ps.sorted() && (ps.evenlySpaced() || len(ps) > 2 && !plausible) && !t.probeRow(i+1, s).evenlySpaced():
		return isHeader
	case !corner && ps.all(probe.isOdd) && ps.all(func(p probe) bool { return p.whole && p.far }):
		return isHeader
	case plausible && (!corner || !ps.sorted()), !corner && !ps.all(func(p probe) bool { return p.whole || p.isOdd() }):
		return isData
	}
	return isEither
}

// judgeNumbers decides on a first row with only numbers in its numeric columns.
// It is data unless they look like labels, and unlike the values under them.
func (t *Reader) judgeNumbers(i int, s shape) role {
	ps := t.probeRow(i, s)
	if len(ps) == 0 || len(t.below(i)) == 0 {
		return isData
	}
	// "Run 12" above an empty line may be a title.
	if below := t.below(i); s.width == 2 && !s.isNumeric(0) && len(below) > 1 && below[0].AfterGap() && !slices.ContainsFunc(below[1:], sheet.Row.AfterGap) {
		return isEither
	}
	continues := func(p probe) bool { return p.continues }
	whole := ps.all(func(p probe) bool { return p.whole })
	years := ps.all(probe.isYear) && ps.sorted()
	switch {
	case years && len(ps) > 1 && ps.all(func(p probe) bool { return p.far }):
		return isHeader
	case t.beginsLikeHeader(i, s, ps):
		return isEither
	case len(ps) == 1:
		if p := ps[0]; p.isOdd() && (years && p.far || ps.countsFromZero() && p.unlike && s.width == 1 && !t.recursBelow(i)) {
			return isEither
		}
	case years && (ps.evenlySpaced() || math.Abs(ps[1].value-ps[0].value) <= 25 || slices.ContainsFunc(ps, probe.isOdd)),
		ps.countsFromZero() && len(ps) > 2 && !ps.all(continues) && (!ps[0].continues || ps[1:].all(probe.isOdd)),
		ps.countsFromZero() && slices.ContainsFunc(ps, probe.isOdd) && !slices.ContainsFunc(ps, func(p probe) bool { return p.inStep }),
		ps.all(probe.isOdd) && (whole && ps.sorted() || ps.evenlySpaced()),
		whole && len(ps) > 2 && ps.all(func(p probe) bool { return p.far && p.unlike && p.value > 0 }),
		ps[1:].evenlySpaced() && ps[1:].all(probe.isOdd):
		return isEither
	}
	return isData
}

// beginsLikeHeader matches "gene,0,6,12": a label that is a usual name for a column,
// or the only one without a digit, before numbers in order.
func (t *Reader) beginsLikeHeader(i int, s shape, ps probes) bool {
	label := t.Cell(t.Rows[i], 0)
	if s.isNumeric(0) || t.isMissing(label) || t.recursBelow(i) {
		return false
	}
	usual := []string{"id", "name", "label", "sample", "subject", "site", "station", "country", "region", "state", "city", "gene", "species",
		"group", "item", "object", "date", "time", "year", "treatment", "condition", "category", "variable", "index"}
	hasDigit := func(r sheet.Row) bool { return strings.ContainsAny(t.Cell(r, 0), "0123456789") }
	unlike := len(ps) > 2 && ps.sorted() && !hasDigit(t.Rows[i]) && !t.probeRow(i+1, s).sorted() &&
		!slices.ContainsFunc(t.below(i), func(r sheet.Row) bool { return !hasDigit(r) })
	return unlike || ps.sorted() && slices.Contains(usual, cell.Fold(label))
}

func (t *Reader) recursBelow(i int) bool {
	return slices.ContainsFunc(t.below(i), func(r sheet.Row) bool { return t.Cell(r, 0) == t.Cell(t.Rows[i], 0) })
}

// isSecondHeader matches ",1990,2000" under a header such as "region,people,people".
func (t *Reader) isSecondHeader(i int, s shape) bool {
	return i < len(t.Rows) && t.Cell(t.Rows[i], 0) == "" && len(t.below(i)) > 0 && t.Cell(t.Rows[i+1], 0) != "" && t.judgeNumbers(i, s) == isHeader
}

func (t *Reader) errEither(i int) error {
	r := t.Rows[i]
	return fmt.Errorf("%w: line %d, %s, may be the names of the columns or a row of data; set Options.HeaderLine to %d if it is names, or to datasets.NoHeader if it is data%s",
		sheet.ErrAmbiguous, r.Line(), t.quoteRow(r), r.Line(), t.skipAdvice(i))
}

// skipAdvice names the lines above row i, which NoHeader would take for data.
func (t *Reader) skipAdvice(i int) string {
	if i == 0 {
		return ""
	}
	var lines []string
	for _, r := range t.Rows[:min(i, cell.MaxListed)] {
		lines = append(lines, strconv.Itoa(r.Line()))
	}
	return fmt.Sprintf(", with SkipLines []int{%s}", strings.Join(lines, ", "))
}
