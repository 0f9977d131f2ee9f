package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
)

const (
	shownRows    = 5
	shownColumns = 30
	shownTexts   = 5 // the distinct texts that a summary lists
)

// Tables calls add with the table's first rows, a summary of each column, and an
// account of how the file was read. It is how nb.Show displays a Table.
func (t *Table) Tables(add func(title string, columns []string, rows [][]any)) {
	if t.Len() == 0 {
		add("An empty table", nil, nil)
		return
	}
	add(t.firstRows())
	add(t.summaries())
	sentences := [][]any{{"Data: " + t.extent() + "."}}
	for _, sentence := range t.account() {
		sentences = append(sentences, []any{sentence})
	}
	if t.options.Missing == DropMissing {
		sentences = append(sentences, []any{"Column drops missing values from each column on its own. Columns and Complete keep the rows in step."})
	}
	add("How the file was read", nil, sentences)
}

func (t *Table) firstRows() (title string, labels []string, rows [][]any) {
	rows = make([][]any, min(t.Len(), shownRows))
	for j, c := range t.columns[:min(len(t.columns), shownColumns)] {
		labels = append(labels, c.label())
		r := t.reader(j)
		for i := range rows {
			text := cell.Shorten(r.text(i))
			if c.derived != nil {
				text = rounded(c.derived[i], 7)
			}
			rows[i] = append(rows[i], text)
		}
	}
	title = fmt.Sprintf("%s: %s", t.source, firstOf(len(rows), t.Len(), "row"))
	if len(labels) < len(t.columns) {
		title += ", and " + firstOf(len(labels), len(t.columns), "column")
	}
	return title, labels, rows
}

func firstOf(shown, all int, noun string) string {
	if shown < all {
		return fmt.Sprintf("the first %d of %d %ss", shown, all, noun)
	}
	return count(all, noun)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (t *Table) summaries() (title string, headings []string, rows [][]any) {
	title = "Columns"
	if len(t.columns) > cell.MaxListed {
		title += ": " + firstOf(cell.MaxListed, len(t.columns), "column")
	}
	headings = []string{"column", "values", "missing", "min", "median", "max", "mean", "sd", "remarks"}
	remarks := false
	for j, c := range t.columns[:min(len(t.columns), cell.MaxListed)] {
		r := t.reader(j)
		s := r.summarize()
		row := append([]any{c.label(), t.Len() - s.missing, s.missing}, s.statistics()...)
		notes := []string{cell.Shorten(c.Description), strings.TrimLeft(strings.TrimPrefix(s.remark(), t.source), ",: ")}
		if r.hasErrors() {
			notes = append(notes, "its errors are the column "+cell.Quote(withoutUnit(c.Name)+" error"))
		}
		remark := strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
		rows, remarks = append(rows, append(row, remark)), remarks || remark != ""
	}
	if !remarks {
		headings = headings[:len(headings)-1]
		for i := range rows {
			rows[i] = rows[i][:len(headings)]
		}
	}
	return title, headings, rows
}

// summary is what one column holds.
type summary struct {
	numbers []float64
	missing int
	words   int      // cells that are neither
	texts   []string // the first distinct ones, and one more if there are others
	problem error    // why the numbers cannot be trusted
}

func (r *reader) summarize() summary {
	var s summary
	if s.problem = r.prepare(); s.problem == nil {
		s.numbers = make([]float64, 0, r.table.Len())
	}
	for i := range r.table.Len() {
		if r.isMissing(i) {
			s.missing++
		} else if s.problem != nil {
			continue
		} else if v, ok := r.parse(i); ok {
			s.numbers = append(s.numbers, v)
		} else if s.words++; len(s.texts) <= shownTexts && !slices.Contains(s.texts, r.text(i)) {
			s.texts = append(s.texts, r.text(i))
		}
	}
	return s
}

// statistics returns text, because a table of floats rounds to four digits,
// which would make all Julian dates alike.
func (s summary) statistics() []any {
	n := len(s.numbers)
	if n == 0 || n < s.words {
		return make([]any, 5)
	}
	slices.Sort(s.numbers)
	mean, sd := meanAndSD(s.numbers)
	low, high := s.numbers[0], s.numbers[n-1]
	digits := 7
	if sd > 0 { // Show the spread to three digits or so, however far it is from zero.
		digits = min(15, 4+int(math.Log10(max(1, math.Abs(mean)/sd))))
	}
	median := s.numbers[(n-1)/2]/2 + s.numbers[n/2]/2
	return []any{rounded(low, digits), rounded(median, digits), rounded(high, digits), rounded(mean, digits), rounded(sd, 3)}
}

// meanAndSD spares every notebook cell the linking of a statistics package.
func meanAndSD(values []float64) (mean, sd float64) {
	squares := 0.0
	for i, v := range values {
		step := v - mean
		mean += step / float64(i+1)
		squares += step * (v - mean)
	}
	return mean, math.Sqrt(squares / float64(len(values)-1))
}

func (s summary) remark() string {
	if s.problem != nil {
		return s.problem.Error()
	}
	if s.words == 0 {
		return ""
	}
	examples := cell.List(s.texts[:min(len(s.texts), shownTexts)])
	if len(s.texts) > shownTexts {
		examples += ", …"
	}
	if s.words > len(s.numbers) {
		return "text: " + examples
	}
	return fmt.Sprintf("no number in %s: %s", count(s.words, "row"), examples)
}

// rounded writes v to so many significant digits, and its whole part in full.
func rounded(v float64, digits int) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return ""
	case size >= 1e12 || size < 1e-4:
		return strconv.FormatFloat(v, 'g', digits, 64)
	default:
		text := strconv.FormatFloat(v, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
		if strings.Contains(text, ".") {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		return text
	}
}
