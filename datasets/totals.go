package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// A statistic is what a row's label says of the other rows.
type statistic int

const (
	none statistic = iota
	sum
	mean
	median
	spread
	minor // such as Max and N, which are as likely to be ordinary names
)

// statisticNamed goes by the first word, so that "Mean (n = 5)" is a mean.
func statisticNamed(label string) statistic {
	if len(label) > 40 || label == "" || '0' <= label[0] && label[0] <= '9' {
		return none
	}
	words := strings.FieldsFunc(strings.ReplaceAll(cell.Fold(label), ".", ""), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) > 1 && slices.Contains([]string{"grand", "overall", "weighted", "sub", "column", "sample", "arithmetic"}, words[0]) {
		words = words[1:]
	}
	if len(words) == 0 {
		return none
	}
	switch words[0] {
	case "total", "totals", "subtotal", "sum", "all", "overall", "σ", "summe", "gesamt", "insgesamt", "somme", "suma", "soma", "totale", "totaal", "summa", "итого", "всего", "合計", "合计":
		return sum
	case "mean", "means", "average", "averages", "avg", "ave", "mittelwert", "mittel", "durchschnitt", "moyenne", "media", "média", "promedio", "gemiddelde", "среднее", "平均":
		return mean
	case "median", "médiane", "mediana":
		return median
	case "stdev", "stddev", "std", "stderr", "variance", "standardabweichung", "écart":
		return spread
	case "standard", "st":
		if len(words) > 1 && (strings.HasPrefix(words[1], "dev") || strings.HasPrefix(words[1], "err")) {
			return spread
		}
	case "sd", "se", "sem", "var", "cv", "rsd", "rms", "sigma", "min", "max", "minimum", "maximum", "range", "n", "count":
		if len(words) == 1 && !strings.ContainsAny(label, "0123456789") {
			return minor
		}
	}
	return none
}

// totalsCheck looks for rows that sum up the others, and would otherwise pass
// for more measurements.
type totalsCheck struct {
	*Table
	asked *reader
}

const (
	footRows      = 15     // how many rows at the foot of a table may be summaries
	searchedCells = 10_000 // how far from the top subtotals are sought
)

// checkForTotals refuses a column if the table has such rows at its foot, or
// totals near its top.
func (t *Table) checkForTotals(r *reader) error {
	c := totalsCheck{t, r}
	if !c.isNumeric(r.j) || t.Len() < 3 {
		return nil
	}
	var lines []string
	first := -1
	found := func(i int) {
		if lines = append(lines, strconv.Itoa(t.rows[i].Line())); first < 0 {
			first = i
		}
	}
	foot, from := max(2, t.Len()-footRows), 0
	isSubtotal := func(i int) bool {
		s, j := c.label(i)
		label := cell.Fold(t.file.Cell(t.rows[i], j))
		return s == sum && isBare(label) && strings.Contains(label, "total") && (i == 0 && c.isSum(0, 1, t.Len()) || c.isSum(i, from, i))
	}
	for i := range min(foot, len(t.top()), searchedCells/len(t.file.Columns)) {
		if isSubtotal(i) {
			found(i)
			from = i + 1
		}
	}
	inFoot := false
	for i := foot; i < t.Len(); i++ {
		s, j := c.label(i)
		if inFoot && (s != none || c.breaksColumn(i)) || isSubtotal(i) || s != none && c.isSummary(i, s, j) || c.isUnlabelledTotal(i) {
			found(i)
			from, inFoot = i+1, true
		}
	}
	if first < 0 {
		return nil
	}
	what := "total or the mean"
	if s, j := c.label(first); s != none {
		what = cell.Quote(t.file.Cell(t.rows[first], j))
	}
	return fmt.Errorf("%s: this is the %s of the other rows, not a measurement; set Options.SkipLines to []int{%s}",
		t.place(t.rows[first], r.j), what, strings.Join(append(c.alreadySkipped(), lines...), ", "))
}

func (c totalsCheck) alreadySkipped() []string {
	var lines []string
	for _, line := range c.options.SkipLines {
		lines = append(lines, strconv.Itoa(line))
	}
	return lines
}

// label returns the statistic that row i is labelled as, and the label's column.
// Beyond the row's first words, as in a column of remarks, only a bare one counts.
func (c totalsCheck) label(i int) (statistic, int) {
	first := true
	for j, text := range c.file.Cells(c.rows[i]) {
		if text == "" || cell.IsNumber(text) {
			continue
		}
		if s := statisticNamed(text); s != none && (first || s != minor && isBare(text)) {
			return s, j
		}
		first = false
	}
	return none, 0
}

// isBare tells "Std. dev. (n = 5)" from "Total nitrogen".
func isBare(label string) bool {
	label, _, _ = strings.Cut(cell.Fold(label), "(")
	words := strings.Fields(label)
	return len(words) == 1 || len(words) == 2 && (strings.HasPrefix(words[1], "dev") || strings.HasPrefix(words[1], "err") || statisticNamed(words[1]) == sum || statisticNamed(words[1]) == mean)
}

// isSummary decides on a row at the foot whose cell j names a statistic. The label
// alone is not enough: Total is a company, and SD a state.
func (c totalsCheck) isSummary(i int, s statistic, j int) bool {
	label := c.file.Cell(c.rows[i], j)
	sameLabel := func(r sheet.Row) bool { return c.file.Cell(r, j) == label }
	if top, _ := c.label(0); top != none && top != sum || slices.ContainsFunc(c.rows[:min(i, len(c.top()))], sameLabel) && !c.isNumeric(j) {
		return false // The table is one of statistics.
	}
	if c.isNumeric(j) && j != c.asked.j && (s != minor || i+1 == c.Len()) {
		return true
	}
	// Only summaries and notes may follow a summary.
	var others []statistic
	for k := i + 1; k < c.Len(); k++ {
		if other, _ := c.label(k); other != none && isBare(c.file.Cell(c.rows[k], j)) && c.file.Cell(c.rows[k], j) != label {
			others = append(others, other)
		} else if v, ok := c.asked.parse(k); ok && !math.IsNaN(v) && (s == sum || s == minor || others == nil && c.Len()-k > 3) {
			return false
		}
	}
	telling := func(s statistic) bool { return s == mean || s == median || s == spread }
	several := len(others) == c.Len()-i-1 && slices.ContainsFunc(others, func(other statistic) bool { return other != s && (telling(s) || telling(other)) })
	if isBare(label) && (several || s != minor && c.rows[i].AfterGap() && len(others) == c.Len()-i-1) {
		return true
	}
	// Another column may show it, where this one has a weighted mean or a rate.
	const enough = 20
	for k := range min(len(c.file.Columns), enough) {
		if r := c.reader(k); k != c.asked.j && s != minor && c.isNumeric(k) && r.derived == nil {
			if r.mark = c.asked.mark; matchesStatistic(r, i, s, label, others != nil) {
				return true
			}
		}
	}
	return matchesStatistic(c.asked, i, s, label, others != nil)
}

func (c totalsCheck) isNumeric(j int) bool { return j < len(c.file.Numeric) && c.file.Numeric[j] }

// breaksColumn reports whether row i begins with a word, under numbers, or with nothing.
func (c totalsCheck) breaksColumn(i int) bool {
	first := c.file.Cell(c.rows[i], 0)
	if first == "" {
		return !slices.ContainsFunc(c.rows[:min(i, len(c.top()))], func(r sheet.Row) bool { return c.file.Cell(r, 0) == "" })
	}
	return c.isNumeric(0) && !cell.IsNumber(first) && !cell.IsMissing(first, c.options.MissingCodes)
}

// isUnlabelledTotal matches a row that stands apart near the end, with no label
// that we know, and holds the sum or the mean.
func (c totalsCheck) isUnlabelledTotal(i int) bool {
	apart := c.rows[i].AfterGap() && i >= c.Len()-2 && !slices.ContainsFunc(c.rows[1:min(i, len(c.top()))], sheet.Row.AfterGap)
	if i < 3 || i < c.Len()-3 || !apart && (c.asked.j == 0 || !c.breaksColumn(i)) {
		return false
	}
	above := summaryOf(c.asked, 0, i)
	// A mean that is rounded like the data is an ordinary value too.
	return above.sd > 0 && (above.sum != 0 && agrees(c.asked, i, above.sum, 0) || lastPlace(c.asked.text(i)) < above.sd/30 && agrees(c.asked, i, above.mean, 0))
}

// isSum reports whether row i holds the sum of the rows from up to to.
func (c totalsCheck) isSum(i, from, to int) bool {
	m := summaryOf(c.asked, from, to)
	return m.sd > 0 && m.sum != 0 && agrees(c.asked, i, m.sum, 1e-3)
}

func matchesStatistic(r *reader, i int, s statistic, label string, followed bool) bool {
	above := summaryOf(r, 0, i)
	n := float64(len(above.values))
	if n < 2 {
		return false
	}
	var candidates []float64
	switch word := cell.Fold(label); {
	case s == sum:
		candidates = []float64{above.sum}
	case s == mean:
		candidates = []float64{above.mean}
	case s == median:
		slices.Sort(above.values)
		candidates = []float64{(above.values[int(n-1)/2] + above.values[int(n)/2]) / 2}
	case word == "n" || word == "count":
		candidates = []float64{n}
	case strings.HasPrefix(word, "min") || strings.HasPrefix(word, "max"):
		if followed || len(word) > len("max") {
			candidates = []float64{slices.Min(above.values), slices.Max(above.values)}
		}
	default:
		population := above.sd * math.Sqrt((n-1)/n)
		candidates = []float64{above.sd, population, above.sd / math.Sqrt(n), above.sd * above.sd, population * population}
	}
	// The last row may be a weighted mean, or a total of more than is listed.
	if v, ok := r.parse(i); ok && n > 2 && i+1 == r.table.Len() && isBare(label) && (s == sum || s == mean) {
		if s == mean && math.Abs(v-above.mean) < above.sd/3 || s == sum && slices.Min(above.values) > 0 && v > 0.9*above.sum {
			return true
		}
	}
	return slices.ContainsFunc(candidates, func(want float64) bool {
		// Far from zero, as among Julian dates, every value is within 0.1% of the mean.
		return agrees(r, i, want, min(1e-3, 0.1*above.sd/math.Abs(want)))
	})
}

type moments struct {
	values        []float64
	sum, mean, sd float64
}

func summaryOf(r *reader, from, to int) moments {
	m := moments{values: make([]float64, 0, to-from)}
	for i := from; i < to; i++ {
		if v, ok := r.parse(i); ok && !math.IsNaN(v) {
			m.values, m.sum = append(m.values, v), m.sum+v
		}
	}
	m.mean, m.sd = meanAndSD(m.values)
	return m
}

// agrees reports whether row i holds want, as far as its digits or the relative
// tolerance can tell.
func agrees(r *reader, i int, want, tolerance float64) bool {
	v, ok := r.parse(i)
	miss := math.Abs(v - want)
	return ok && (miss <= 0.501*lastPlace(r.text(i))+1e-12*math.Abs(want) || miss <= tolerance*math.Abs(want))
}

// lastPlace returns the value of a 1 in the last digit of a number as it is written.
func lastPlace(text string) float64 {
	digits, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	power, _ := strconv.Atoi(exponent)
	if mark := strings.LastIndexAny(digits, ".,"); mark >= 0 {
		power -= len(digits) - mark - 1
	}
	return math.Pow10(power)
}
