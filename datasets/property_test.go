package datasets_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"modehop/datasets"
)

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// style is one way of saving a table.
type style struct {
	separator, decimal, thousands, minus, exponent string
	quoted                                         bool
}

func (s style) format(v float64, digits int) string {
	text := strconv.FormatFloat(math.Abs(v), 'f', digits, 64)
	if s.exponent != "" {
		text = strings.Replace(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e", s.exponent, 1)
	}
	whole, fraction, hasFraction := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0 && s.exponent == ""; i -= 3 {
		whole = whole[:i] + s.thousands + whole[i:]
	}
	if text = whole; hasFraction {
		text += s.decimal + fraction
	}
	if v < 0 {
		text = s.minus + text
	}
	if s.quoted || strings.Contains(text, strings.TrimSpace(s.separator)) && strings.TrimSpace(s.separator) != "" || s.separator == "  " && s.thousands == " " {
		return `"` + text + `"`
	}
	return text
}

// randomFile returns a table saved in a random style, and its columns.
func randomFile(t *testing.T, rng *rand.Rand) (file string, s style, columns [][]float64) {
	s = style{separator: pick(rng, ",", ", ", ";", "\t", "  "), decimal: pick(rng, ".", ","), minus: pick(rng, "-", "–"),
		exponent: pick(rng, "", "", "", "E", "D"), quoted: rng.IntN(5) == 0}
	s.thousands = pick(rng, "", "", " ", "\u00a0", "'", map[string]string{".": ",", ",": "."}[s.decimal])
	columns = make([][]float64, 1+rng.IntN(4))
	labelled := rng.IntN(3) == 0
	lines := pick(rng, nil, nil, []string{"Measurements"}, []string{"# from the lab, 12 May", "# second; line"}, []string{"Résumé of results", ""})
	var cells []string
	if labelled {
		cells = append(cells, "label")
	}
	for j := range columns {
		cells = append(cells, fmt.Sprintf(pick(rng, "col%d", "COL%d", " Col%d ", `"col%d"`), j))
	}
	lines = append(lines, strings.Join(cells, s.separator))
	digits, scale := rng.IntN(5), math.Pow(10, float64(rng.IntN(8)))
	for i := range 2 + rng.IntN(20) {
		if cells = nil; labelled {
			cells = append(cells, fmt.Sprint("site_", i))
		}
		for j := range columns {
			v, _ := strconv.ParseFloat(strconv.FormatFloat(scale*rng.NormFloat64(), 'f', digits, 64), 64)
			columns[j], cells = append(columns[j], v), append(cells, s.format(v, digits))
		}
		if lines = append(lines, strings.Join(cells, s.separator)); rng.IntN(15) == 0 {
			lines = append(lines, "")
		}
	}
	file, err := pick(rng, encoding.Nop, unicode.UTF8BOM, encoding.Encoding(charmap.Windows1252),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	).NewEncoder().String(strings.Join(lines, pick(rng, "\n", "\r\n", "\r")))
	if err != nil {
		t.Fatal(err)
	}
	return file, s, columns
}

// However a table is saved, it gives its numbers, or is called ambiguous and
// gives them with the decimal mark stated. The one exception is by design:
// with no sign of decimal commas anywhere, 1.234 is not read as thousands.
func TestAnyStyleGivesTheSameNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	const files = 4000
	ambiguous := 0
	for range files {
		file, s, columns := randomFile(t, rng)
		j := rng.IntN(len(columns))
		name := fmt.Sprint("col", j)
		got, err := column(file, name, options{})
		onlyPoints := s.thousands == "." && !slices.ContainsFunc(columns[j], func(v float64) bool { return v != math.Trunc(v) })
		if errors.Is(err, datasets.ErrAmbiguous) || onlyPoints {
			ambiguous++
			got, err = column(file, name, options{Decimal: rune(s.decimal[0])})
		}
		if err != nil || !slices.Equal(got, columns[j]) {
			t.Fatalf("%s of %q in style %+v:\ngot  %v, %v\nwant %v", name, file, s, got, err, columns[j])
		}
	}
	if ambiguous > files/10 {
		t.Errorf("%d of %d files needed an option", ambiguous, files)
	}
}

// Rows share their memory with the file that they replace, and wide ones have an
// index of their own.
func TestEveryCellOfAWideTable(t *testing.T) {
	const rows, columns = 5, 200
	var file strings.Builder
	for i := range rows {
		for j := range columns - 40*(i%2) {
			fmt.Fprintf(&file, []string{"%d.5;", ` "%d.5" ;`}[j%2], 1000*(i%3)+j)
		}
		file.WriteString("\r\n")
	}
	table := read(t, file.String(), options{HeaderLine: datasets.NoHeader, Missing: datasets.KeepMissing})
	for j := range columns {
		values, err := table.Column(fmt.Sprint(j + 1))
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range values {
			if short := j >= columns-40*(i%2); short != math.IsNaN(v) || !short && v != float64(1000*(i%3)+j)+0.5 {
				t.Fatalf("row %d, column %d is %v", i, j, v)
			}
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		rng := rand.New(rand.NewPCG(1, 1))
		var file strings.Builder
		file.WriteString("id,site,x,y\n")
		for i := range rows {
			fmt.Fprintf(&file, "%d,north,%.6f,%.3f\n", i, rng.NormFloat64(), 100*rng.Float64())
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := column(file.String(), "x", options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
