package datasets_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
)

func seedFiles() []string {
	files := []string{
		"a,b\n1,2\n", "x\n1,5\nNA\n", "# a b\n1 2\n", "\"x\"\n\"1\" 2\n", "t\n\na;b\n(s);(m)\n1.234,5;−1D3\n",
		"\xff\xfex\x00\n\x001\x00", "k:,1\nn,x\n#1,2\n", "n,x\n1,2\n2,3\n3,4\n\nMean,3\nSD,1\n",
	}
	for _, samples := range []map[string]sample{firstRows, unitsAndComments, alignedColumns, valuesWithErrors, rowsLikeTotals, archives} {
		for _, name := range slices.Sorted(maps.Keys(samples)) {
			files = append(files, samples[name].file)
		}
	}
	return files
}

// checkAnyFile asks that whatever loads is a whole table.
func checkAnyFile(t *testing.T, file string, o options) {
	defer func() {
		if p := recover(); p != nil {
			t.Errorf("%q with %+v", file, o)
			panic(p)
		}
	}()
	o.Missing, o.MaxBytes = datasets.KeepMissing, 1<<16
	table, err := datasets.Read(strings.NewReader(file), o)
	if err != nil {
		return
	}
	if table.Len() == 0 || table.String() == "" {
		t.Fatalf("%q gives an empty table without an error", file)
	}
	table.Tables(func(string, []string, [][]any) {})
	names := table.Names()
	for _, name := range append(names[:min(len(names), 20)], "unknown", "", names[0]+" error") {
		values, err := table.Column(name)
		if err == nil && (len(values) != table.Len() || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })) {
			t.Fatalf("in %q, column %q of %d rows is %v", file, name, table.Len(), values)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range seedFiles() {
		f.Add(file, byte(0), int8(0))
	}
	f.Fuzz(func(t *testing.T, file string, separator byte, header int8) {
		checkAnyFile(t, file, options{Separator: rune(separator), HeaderLine: int(header)})
	})
}

// Changes to whole lines and cells reach further into the readers than the
// fuzzer's changes to bytes.
func TestMangledFilesLoadOrAreRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(stattest.Seed(), 19))
	files := seedFiles()
	for range 10_000 {
		lines := strings.SplitAfter(pick(rng, files...), "\n")
		for range 1 + rng.IntN(4) {
			i := rng.IntN(len(lines))
			from := rng.IntN(len(lines[i]) + 1)
			to := min(len(lines[i]), from+rng.IntN(4))
			switch rng.IntN(6) {
			case 0:
				lines[i] = ""
			case 1:
				lines = slices.Insert(lines, i, pick(rng, strings.SplitAfter(pick(rng, files...), "\n")...))
			case 2:
				lines[i] = pick(rng, lines...)
			case 3:
				lines = lines[:i+1]
			default:
				lines[i] = lines[i][:from] + pick(rng, "", " ", "  ", "\t", "\n", ",", "|", "#", "%", `"`, `""`, "-", "---", "(", ")", "[]", "±", "\u00a0", "0", "99", "1e308", "Total", "NA") + lines[i][to:]
			}
		}
		o := options{}
		if rng.IntN(4) == 0 {
			o = options{Separator: pick(rng, 0, ' ', ',', '\n'), HeaderLine: rng.IntN(4) - 1, SkipLines: []int{rng.IntN(5)}}
		}
		checkAnyFile(t, strings.Join(lines, ""), o)
	}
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

// FuzzFITS changes the cards and the data of a table, which FuzzRead would seldom
// do among all its padding.
func FuzzFITS(f *testing.F) {
	f.Add(false, uint8(2), "\x00\x03\xff\xff", "TFORM1='I'", "TNULL1=-1", "TSCAL1=2")
	f.Add(false, uint8(8), "01234567", "TFORM1='2E'", "PCOUNT=0", "THEAP=8")
	f.Add(false, uint8(3), "012345", "TFORM1='11X'", "TFORM2='L'", "TFIELDS=2")
	f.Add(true, uint8(4), " 125-3.5", "TFORM1='F4.1'", "TBCOL1=1", "TZERO1=3")
	f.Fuzz(func(t *testing.T, ascii bool, rowBytes uint8, data, a, b, c string) {
		kind := map[bool]string{true: "TABLE", false: "BINTABLE"}[ascii]
		checkAnyFile(t, fitsTable(kind, max(1, int(rowBytes)), data, a, b, c), options{})
	})
}

func TestFITSWithAnyCardsLoadsOrIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(stattest.Seed(), 20))
	size := func() string {
		return pick(rng, "", "0", "1", "1", "2", "3", "9", "-1", "999999999", "9223372036854775807")
	}
	form := func() string {
		return "'" + size() + string("LXBAIJEKDCPMQFZ"[rng.IntN(15)]) + size() + pick(rng, "", ".2", ".999") + "'"
	}
	for range 5000 {
		data := make([]byte, rng.IntN(40))
		for i := range data {
			data[i] = pick(rng, byte(rng.Uint32()), '1', ' ', '-', 0)
		}
		odd := pick(rng, "NAXIS", "NAXIS1", "NAXIS2", "PCOUNT", "GCOUNT", "BITPIX", "TFIELDS", "TSCAL1", "TZERO1", "TNULL1", "TBCOL1") + "=" + size()
		file := fitsTable(pick(rng, "TABLE", "BINTABLE"), 1+rng.IntN(20), string(data), odd, "TFORM1="+form(), "TFORM2="+form(), "TBCOL1=1", "TBCOL2=2", pick(rng, "TFIELDS=1", "TFIELDS=2"))
		checkAnyFile(t, file, options{})
	}
}
