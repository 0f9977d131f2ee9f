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

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", "x\n1,5\nNA\n", "# a b\n1 2\n", "\"x\"\n\"1\" 2\n", "t\n\na;b\n(s);(m)\n1.234,5;−1D3\n", "\xff\xfex\x00\n\x001\x00", "k:,1\nn,x\n#1,2\n"} {
		f.Add(seed, byte(0), int8(0))
	}
	f.Fuzz(func(t *testing.T, file string, separator byte, header int8) {
		table, err := datasets.Read(strings.NewReader(file), options{Separator: rune(separator), HeaderLine: int(header), Missing: datasets.KeepMissing, MaxBytes: 1 << 16})
		if err != nil {
			return
		}
		if table.Len() == 0 || table.String() == "" {
			t.Fatal("an empty table without an error")
		}
		for _, name := range append(table.Names(), "unknown") {
			values, err := table.Column(name)
			if err == nil && (len(values) != table.Len() || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })) {
				t.Fatalf("column %q of %d rows is %v", name, table.Len(), values)
			}
		}
	})
}

// Whatever is read as a number with no grouping is the number that Go reads.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1.5", "-2e-3", ".5", "1_000", "0x10", "1e", "1e1_0", "+7."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		if cell == "" || strings.Trim(cell, "0123456789+-.eEx_") != "" {
			return
		}
		want, parseErr := strconv.ParseFloat(cell, 64)
		valid := parseErr == nil && !strings.ContainsAny(cell, "x_")
		got, err := column("x\n"+cell, "x", options{Decimal: '.', HeaderLine: 1})
		if valid != (err == nil) || valid && got[0] != want {
			t.Fatalf("%q gives %v, %v; Go reads %v, %v", cell, got, err, want, parseErr)
		}
	})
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
