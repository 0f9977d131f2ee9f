package datasets_test

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"modehop/datasets"
	"modehop/internal/inputs"
)

type options = datasets.Options

func column(file, name string, o options) ([]float64, error) {
	table, err := datasets.Read(strings.NewReader(file), o)
	if err != nil {
		return nil, err
	}
	return table.Column(name)
}

func gzipped(file string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(file))
	_ = w.Close()
	return b.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := []float64{1.5, -20, 3000.25}
	for name, c := range map[string]struct{ file, column string }{
		"clean":                   {"a,x\n1,1.5\n2,-20\n3,3000.25\n", "x"},
		"bare column":             {"1.5\n-20\n3000.25", ""},
		"bare decimal commas":     {"1,5\n-20\n3000,25", "1"},
		"no header":               {"7 1.5\n8 -20\n9 3000.25", "2"},
		"title, no header":        {"My own data\n7,1.5\n8,-20\n9,3000.25", "2"},
		"one column, commas":      {"x\n1,5\n-20,0\n3000,25\n", "x"},
		"one column, spaces":      {"Run 12\nspeed (km / s)\n1.5\n\n-20\n3 000.25\n", "Speed (km / s)"},
		"semicolons":              {"Größe, cm;b\n1,5;2\n−20;3\n3.000,25;4\n", "GRÖßE, CM"},
		"Windows-1252":            {"Gr\xf6\xdfe;b\r\n1,5;2\r\n\x9620;3\r\n3\xa0000,25;4\r\n", "Gro\u0308ße"},
		"spaces, decimal commas":  {"a x\n0,5 1,5\n0,5 -20\n0,5 3000,25\n", "x"},
		"aligned":                 {"  a       x\n  1     1.5\n  2     -20 # odd\n  3 3000.25\n", "x"},
		"aligned by tabs":         {"a\t\tx\n1\t\t1.5\n22222222\t-20\n3\t\t3000.25\n", "x"},
		"quoted":                  {"\"a\",\"x\"\n\"1\",\"1.5\"\n\"2\" , \"-20\" \n3,\"3,000.25\"\n", "x"},
		"Fortran":                 {"x\n1.5D0\n-2.0d+01\n3.00025E3\n", "x"},
		"Swiss":                   {"a;x\n1;+1.5\n2;-20.\n3;3’000.25\n", "x"},
		"R write.csv":             {"\"\",\"x\"\n\"1\",1.5\n\"2\",-20\n\"3\",3000.25\n", ""},
		"R write.table":           {"\"x\" \"y\"\n\"4\" 1.5 0\n\"7\" -20 0\n\"9\" 3000.25 0\n", "x"},
		"R write.table, one":      {"\"x\"\n\"1\" 1.5\n\"2\" -20\n\"3\" 3000.25\n", "x"},
		"R names, unquoted":       {"x\ty\nMazda RX4\t1.5\t0\nFiat 128\t-20\t1\nValiant\t3000.25\t1\n", "x"},
		"R print":                 {"        x y\n1    1.50 0\n2  -20.00 0\n3 3000.25 0\n", "x"},
		"NumPy":                   {"# made today\n# a x\n1 1.5\n2 -20\n3 3000.25\n", "x"},
		"pandas, unnamed":         {",0\n0,1.5\n1,-20\n2,3000.25\n", "0"},
		"comments":                {"# \"odd, 12\n#tight\na,x\n1,1.5\n# gap\n#9,9\n2,-20\n3,3000.25\n#end\n", "x"},
		"commented header":        {"#x,a\n1.5,1\n-20,2\n3000.25,3\n", "x"},
		"labels with #":           {"#,x\n#1,1.5\n#2,-20\n#3,3000.25\n", "x"},
		"title":                   {"Survey of 2024, part 3,\n,\na,x\n1,1.5\n,\n2,-20\n3,3000.25\n,\n", "x"},
		"details":                 {"Device:,Z9\nSamples:,3\nname,x\np,1.5\nq,-20\nr,3000.25\n", "x"},
		"details and a gap":       {"Samples,3\n\nname,x\np,1.5\nq,-20\nr,3000.25\n", "x"},
		"units":                   {"a,x\ns,km\n1,1.5\n2,-20\n3,3000.25\n", "x"},
		"units, one column":       {"x\n(km)\n1.5\n-20\n3000.25\n", "x"},
		"years as names":          {"id,2019\n1,1.5\n2,-20\n3,3000.25\n", "2019"},
		"Excel's hint":            {"sep=;\na;x\n1;1,5\n2;-20\n3;3000,25\n", "x"},
		"Markdown":                {"| a | x |\n|---|--:|\n| 1 | 1.5 |\n| 2 | -20 |\n| 3 | 3000.25 |\n", "x"},
		"separators in text":      {"note,x\nFlat 12345 High St;a,1.5\n5\" nail,-20\n\"two\n# lines\",3000.25\n", "x"},
		"quote after a space":     {"note,x\n\"say \"\"hi\"\"\nagain\",1.5\nb,-20\nc,3000.25\n", "x"},
		"other columns are dirty": {"a,x,b\nNA,1.5,?\noops,-20\n3,3000.25,1\n", "x"},
		"trailing separators":     {"a,x\n1,1.5,\n2,-20,\n3,3000.25,\n", "x"},
		"stray byte":              {"Größe_m,b\n1.5,\xff\n−20,é\n3000.25,c\n", "GRÖSSE M"},
		"gzip":                    {gzipped("\ufeffx\r1.5\r-20\r3000.25"), "x"},
	} {
		if got, err := column(c.file, c.column, options{}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAmbiguityNamesTheOptionThatSettlesIt(t *testing.T) {
	for _, c := range []struct {
		file, option string
		settled      options
		want         []float64
	}{
		{"x\n1,234\n5,678\n", "Options.Decimal", options{Decimal: ','}, []float64{1.234, 5.678}},
		{"x\n1,234\n5,678\n", "Options.Decimal", options{Decimal: '.'}, []float64{1234, 5678}},
		{"x,y\n\"1,234\",1\n12,2\n", "Options.Decimal", options{Decimal: '.'}, []float64{1234, 12}},
		{"x;y\n1.234;1\n12;2\n", "Options.Decimal", options{Decimal: ','}, []float64{1234, 12}},
		{"1,234\n5,678\n", "Options.Decimal", options{Decimal: '.'}, []float64{1234, 5678}},
		{"1,5\n2,5\n", "Options.Decimal", options{Decimal: ','}, []float64{1.5, 2.5}},
		{"1,5\n2,5\n", "Options.Separator", options{Separator: ','}, []float64{1, 2}},
		{"Length, cm\n1,5\n2,5\n", "Options.Decimal", options{Decimal: ','}, []float64{1.5, 2.5}},
		{"12 345\n13 456\n", "Options.Separator", options{Separator: '\n'}, []float64{12345, 13456}},
		{"x y\n1 2\n3\n5 6\n", "SkipLines", options{SkipLines: []int{3}}, []float64{1, 5}},
	} {
		if _, err := column(c.file, "1", options{}); !errors.Is(err, datasets.ErrAmbiguous) || !strings.Contains(err.Error(), c.option) {
			t.Errorf("%q: error %v, want one that names %s", c.file, err, c.option)
		}
		if got, err := column(c.file, "1", c.settled); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%q with %+v: got %v, %v; want %v", c.file, c.settled, got, err, c.want)
		}
	}
}

func TestTheRestOfTheFileSettlesADecimalMark(t *testing.T) {
	for file, want := range map[string]float64{
		"x\n1.234\n5.678\n":            1.234,
		"x\n1,234\n0,678\n":            1.234,
		"x\n1,234\n1,234,567\n":        1234,
		"x;y\n1.234;0,5\n":             1234,
		"x;y\n1,234;0,5\n":             1.234,
		"x,y\n\"1,234\",0.5\n":         1234,
		"x,y\n1,234\n5,678\n":          1,
		"speed in km\n1 234\n10 056\n": 1234,
	} {
		if got, err := column(file, "1", options{}); err != nil || got[0] != want {
			t.Errorf("%q: got %v, %v; want %v first", file, got, err, want)
		}
	}
}

func TestMissingValuesAreTheUsersChoice(t *testing.T) {
	for _, code := range []string{"", `""`, "NA", "NaN", "#N/A", "n/a", "-999"} {
		for _, file := range []string{"x,y\n%s,1\n2,2\n3,3\n", "x;y\n2;2\n3;3\n%s;1\n", "x\n%s\n2\n3\n", "%s\n2\n3\n"} {
			if code == "" && !strings.Contains(file, "y") {
				continue // an empty row
			}
			file = fmt.Sprintf(file, code)
			o := options{MissingCodes: []string{"-999"}}
			if _, err := column(file, "1", o); !errors.Is(err, datasets.ErrMissing) || !strings.Contains(err.Error(), "1 of 3") {
				t.Errorf("%q: error %v", file, err)
			}
			o.Missing = datasets.DropMissing
			if got, err := column(file, "1", o); err != nil || !slices.Equal(got, []float64{2, 3}) {
				t.Errorf("%q dropped: %v, %v", file, got, err)
			}
			o.Missing = datasets.KeepMissing
			if got, err := column(file, "1", o); err != nil || len(got) != 3 || !slices.ContainsFunc(got, math.IsNaN) {
				t.Errorf("%q kept: %v, %v", file, got, err)
			}
		}
	}
}

func TestErrorsSayWhereAndWhat(t *testing.T) {
	for _, c := range []struct{ file, column, want string }{
		{"# note\r\na,x\r\n1,2\r\n\r\n3,4o\r\n5,6\r\n", "x", `input, line 5, column 2 ("x"): "4o" is not a number`},
		{"a,x\n1,about 2\n3,4\n5,6\n", "x", `line 2, column 2 ("x"): "about 2"`},
		{"a,x\n\"two\nlines\",2\nb,0x10\nc,3\n", "x", `line 4, column 2 ("x"): "0x10"`},
		{"1.2.3\n4\n5\n", "", `line 1, column 1 ("1"): "1.2.3"`},
		{"x\n1\n2\noops\n3\n", "x", `line 4, column 1 ("x"): "oops"`},
		{"x\noops\n1\n2\n", "x", "set Options.HeaderLine to 1"},
		{"x\nInf\n1\n", "x", "not a finite number"},
		{"x\n1\n1e999\n", "x", `"1e999" is not a number`},
		{"x\n#DIV/0!\n1\n", "x", "spreadsheet's error"},
		{"x;y\n1.5;1\n2,5;1\n", "x", "does not fit the decimal mark"},
		{"a,b\n1,2\n", "c", `there is no column "c": the columns are "a", "b"`},
		{"x,X \n1,2\n", " x", "columns 1 and 2 are both called"},
		{"a,x\n1,5,3\n1,7,4\n2,5,4\n", "x", "line 2 has 3 cells"},
		{"a,x,\n1,3,\n1,7,4,\n2,4,\n", "x", "line 3 has 3 cells"},
		{"a,x\n1,\"2\n3,4\n", "x", "line 2: a quotation mark is never closed"},
		{"a,x\np,1\nq,2\nr,4\nTotal,7\n", "x", "SkipLines to []int{5}"},
		{"a,x\n", "x", "no rows of data"},
		{"", "x", "empty"},
		{"\xd0\xcf\x11\xe0\x00", "x", ".xls"},
		{"\x89PNG\x00\x00\x00\x00", "x", "not a text file"},
		{gzipped("x\n1\n2\n")[:20], "x", "cut short"},
	} {
		if got, err := column(c.file, c.column, options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, %v; want an error with %q", c.file, got, err, c.want)
		}
	}
}

func TestAHeaderThatIsOnlyAMark(t *testing.T) {
	if got := printed(column("#\nword\n", "1", options{Separator: ' ', HeaderLine: 1})); !strings.Contains(got, `"word" is not a number`) {
		t.Error(got)
	}
}

func TestBadOptions(t *testing.T) {
	for field, o := range map[string]options{
		"Decimal": {Decimal: ';'}, "Separator": {Separator: '"'}, "HeaderLine": {HeaderLine: 9},
		"Missing": {Missing: 7}, "MaxBytes": {MaxBytes: -1}, "Sheet": {Sheet: "Data"},
	} {
		if _, err := column("x\n1\n", "x", o); err == nil || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: error %v", field, err)
		}
	}
}

func TestLimitsCountAfterDecompression(t *testing.T) {
	file := "x\n" + strings.Repeat("1\n", 50_000)
	if got, err := column(gzipped(file), "x", options{MaxBytes: int64(len(file))}); err != nil || len(got) != 50_000 {
		t.Errorf("at the limit: %d values, %v", len(got), err)
	}
	for name, err := range map[string]error{
		"gzip":    second(column(gzipped(file), "x", options{MaxBytes: int64(len(file)) - 1})),
		"plain":   second(column(file, "x", options{MaxBytes: 1000})),
		"columns": second(column(strings.Repeat("1;", 200_000), "1", options{})),
	} {
		if !errors.Is(err, datasets.ErrTooLarge) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestLoadNamesAndRecordsItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "my data.csv")
	if _, err := datasets.Load(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no file: %v", err)
	}
	file := []byte("x\n1\nb\n2\n")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	table, err := datasets.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := table.Column("x"); err == nil || !strings.HasPrefix(err.Error(), path+", line 3") {
		t.Errorf("error %v", err)
	}
	if got := inputs.Files()[path]; got != fmt.Sprintf("%x", sha256.Sum256(file)) {
		t.Errorf("recorded digest %q", got)
	}
}
