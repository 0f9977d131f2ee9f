package datasets_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"modehop/datasets"
	"modehop/internal/inputs"
)

// All the numbers in these files are invented.
const (
	vizier = "#\n#   VizieR Astronomical Server\n#INFO\t-out.max=50\t\n\n#RESOURCE=yCat_1\n#Name: J/X/1\n#Table\tJ_X_1_none:\n#Name: J/X/1/none\n" +
		"Seq\tz\n \t\n---\t-\n\n#Table\tJ_X_1_stars:\n#Name: J/X/1/stars\n#Column\tPer\t(F6.3)\t? Period\t[ucd=time.period]\n" +
		"Name\tRAJ2000\tPer\tf\n \t\"h:m:s\"\td\t \n------\t----------\t------\t-\n" +
		"#1    \t01 02 03.4\t 4.125\t \nV* A;B\t11 12 13.4\t      \t*\nV* C  \t21 22 23.4\t12.500\t \n\n" +
		"#Table\tJ_X_1_notes:\n#Name: J/X/1/notes\nPer\nh\n---\n7.5\n\n#INFO\tWarning\tresult truncated to 50 rows\n"

	cdsRule        = "--------------------------------------------------------------------------------\n"
	cdsDescription = "Byte-by-byte Description of file: stars.dat, more*.dat\n" + cdsRule + "   Bytes Format Units   Label  Explanations\n" + cdsRule +
		"   1-  6  A6    ---     Name   Name of the star,\n                                 2 words at most\n" +
		"       8  A1    ---   l_V      [<] Limit flag\n   9- 13  F5.2  mag     V      *[0/30]?=99.9 Magnitude (1)\n" +
		"  15- 18  F4.1  [cm/s2] logg   ? Gravity\n  20- 25  3I2   ---     N      Counts\n" + cdsRule
	cdsRows = "HD 1   <12.25  4.5  1 2 3\nHD 22   99.90      101112\nHD 333  -1.50 -0.5\n"
	mrt     = "Title: Stars\n" + cdsDescription + "Note (1): From 2 nights,\n    1- 2 hours each.\n" + cdsRule + cdsRows

	ipac = "\\fixlen = T\n\\ a comment\n|--name--|   speed|  n |\n|  char  |  doub  |  i |\n|        |   km/s |    |\n|  null  |   null | -9 |\n" +
		" NGC 1       12.5     3\n Pal 2       null    -9\n M 3     -1234.125\n"

	ecsv = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: note, datatype: string}\n# - name: '2020'\n#   unit: m / s\n#   datatype: float64\n" +
		"# meta: !!omap\n# - {when: !astropy.time.Time {jd1: 1}}\nnote 2020\n\"two\nlines\" 1.234\nTotal \"\"\n# later\nc nan\n"

	nistHead = "NIST/ITL StRD\nDataset Name:  Spring\n\nFile Format:   ASCII\n               Data  (lines 14 to 15)\n\nData:          1 Response  (y)\n" +
		"               2 Observations\n\n  b1 =   500   250   2.3E+02  2.7E+00\nResidual Sum of Squares:   1.2E-01\n\n"
	nist = nistHead + "Data:   y    x\n   3.25E0   10.5E0\n   4.75E0   .5\n  \n"
)

var archives = map[string]sample{
	"VizieR":                 {vizier, "Per", "4.125 NaN 12.5", "d"},
	"VizieR with semicolons": {strings.ReplaceAll(strings.Replace(vizier, "#1 ", "S1 ", 1), "\t", ";"), "Per", "4.125 NaN 12.5", "d"},
	"VizieR with bars":       {strings.ReplaceAll(vizier, "\t", "|"), "Per", "4.125 NaN 12.5", "d"},
	"VizieR without a top":   {"Seq;Per\n ;d\n---;-----\n  1;4.125\n  2;7.500\n  3;0.5\n", "Per", "4.125 7.5 0.5", "d"},
	"CDS":                    {mrt, "V", "12.25 NaN -1.5", "mag"},
	"CDS with blanks":        {mrt, "logg", "4.5 NaN -0.5", "[cm/s2]"},
	"CDS with repeats":       {mrt + cdsRule, "N[2]", "2 11 NaN", ""},
	"IPAC":                   {ipac, "speed", "12.5 NaN -1234.125", "km/s"},
	"IPAC's nulls":           {ipac, "n", "3 NaN NaN", ""},
	"IPAC with only names":   {"|  a |  b |\n  1.5   2\n  2.5   3\n", "b", "2 3", ""},
	"ECSV":                   {ecsv, "2020", "1.234 NaN NaN", "m / s"},
	"ECSV, damaged":          {"# %ECSV 1.0\n# ---\n# datatype: [\na b\n1 2.5\n", "b", "2.5", ""},
	"NIST regression":        {nist, "x", "10.5 0.5", ""},
	"NIST univariate":        {"File Name: Drift.dat\nDataset Name: Drift\nData:    \"Real World\"\n    1   Response : y\n\nData: Y\n------\n  -213\n  564\n", "y", "-213 564", ""},
	"NIST ANOVA":             {nistHead + "Data:  Instrument   Resistance\n    1    196.25\n    2    196.5\n", "Resistance", "196.25 196.5", ""},
	"FITS":                   {fitsTable("BINTABLE", 2, "\x00\x03\xff\xff\xff\xfe", "TFORM1='I'", "TSCAL1=5D-1", "TZERO1=10", "TNULL1=-1", "TUNIT1='m'"), "x", "11.5 NaN 9", "m"},
	"FITS in ASCII":          {fitsTable("TABLE", 8, "    1250  *       1.5-10        ", "TFORM1='E7.2'", "TBCOL1=2", "TNULL1='*'"), "x", "12.5 NaN 1.5e-10 NaN", ""},
}

// fitsTable returns a FITS file with one column, x, that the cards describe.
func fitsTable(kind string, rowBytes int, data string, cards ...string) string {
	header := func(cards ...string) (text string) {
		for _, card := range cards {
			keyword, value, _ := strings.Cut(card, "=")
			text += fmt.Sprintf("%-8s= %-70s", keyword, value+" / a comment")
		}
		return fmt.Sprintf("%-2880s", text+"END")
	}
	return header("SIMPLE=T", "BITPIX=8", "NAXIS=0") + header(append(append([]string{"XTENSION='" + kind + "'"}, cards...),
		"BITPIX=8", "NAXIS=2", fmt.Sprint("NAXIS1=", rowBytes), fmt.Sprint("NAXIS2=", len(data)/rowBytes), "TFIELDS=1", "TTYPE1='x'")...) + data
}

func TestArchivesFormats(t *testing.T) {
	checkSamples(t, archives)
	windows := map[string]sample{}
	for name, c := range archives {
		if !strings.HasPrefix(name, "FITS") {
			c.file = gzipped("\ufeff" + strings.ReplaceAll(c.file, "\n", "\r\n"))
			windows[name+", from Windows"] = c
		}
	}
	checkSamples(t, windows)
}

func TestVizieRsOtherTablesAndWarnings(t *testing.T) {
	table := read(t, vizier, options{Sheet: "J/X/1/notes"})
	if got := printed(table.Column("Per")) + table.Label("per"); got != "[7.5]Per (h)" {
		t.Errorf("got %s", got)
	}
	for _, want := range []string{"truncated to 50 rows", `"J/X/1/stars"`} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("no %s in\n%v", want, table)
		}
	}
}

func TestDamagedAndForeignFilesAreRefusedByName(t *testing.T) {
	binary := func(cards ...string) string { return fitsTable("BINTABLE", 2, "\x00\x01", cards...) }
	for want, file := range map[string]string{
		"runs beyond bytes":          strings.Replace(mrt, "HD 1   <12.25  4.5", "HD 1    <12.25 4.5", 1),
		`load one of "stars.dat"`:    cdsDescription + "(End)\n",
		"lacks a format":             strings.Replace(mrt, "F4.1", "", 1),
		"does not line up":           ipac + " M 4         12.5123456\n",
		"the ECSV description has":   strings.Replace(ecsv, "note 2020", "2020 note", 1),
		"describes 2 columns":        nist + " 1 2 3\n",
		"only 1 rows":                strings.Replace(nist, "   4.75E0   .5\n", "", 1),
		"FITS file is cut short":     binary("TFORM1='I'", "NAXIS2=99999999999999"),
		`TFORM1 is "D"`:              binary("TFORM1='D'"),
		`TSCAL1 is "big"`:            binary("TFORM1='I'", "TSCAL1=big"),
		"holds no table":             binary()[:2880],
		"funpack":                    binary("ZTABLE=T"),
		"pandas.read_parquet":        "PAR1\x15\x00PAR1",
		"an HDF5 file":               strings.Repeat(" ", 512) + "\x89HDF\r\n\x1a\n",
		"open it in a spreadsheet":   "\xd0\xcf\x11\xe0\x00",
		`"12 345" is not a number`:   strings.Replace(vizier, "12.500", "12 345", 1),
		`row 1, column 1 ("x"): "+I`: fitsTable("BINTABLE", 4, "\x7f\x80\x00\x00", "TFORM1='E'"),
	} {
		name := "x"
		if strings.Contains(file, "VizieR") {
			name = "Per"
		}
		if got, err := column(file, name, options{Missing: datasets.KeepMissing}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, %v; want an error with %s", got, err, want)
		}
	}
}

func TestAReadMeDescribesTheFilesBesideIt(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"ReadMe": "J/X/1\n" + cdsDescription + "(End)\n", "stars.dat": cdsRows, "more2.dat.gz": gzipped(cdsRows), "mine.csv": "V\n7\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"stars.dat": "[12.25 -1.5]", "more2.dat.gz": "[12.25 -1.5]", "mine.csv": "[7]"} {
		table, err := datasets.Load(filepath.Join(folder, name), options{Missing: datasets.DropMissing})
		if err != nil {
			t.Fatal(err)
		}
		if got := printed(table.Column("V")); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	if inputs.Files()[filepath.Join(folder, "ReadMe")] == "" {
		t.Error("a kept result would not notice a change to the ReadMe")
	}
}
