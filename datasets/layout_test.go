package datasets_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"modehop/datasets"
)

// A sample is a file, and what one of its columns must be.
type sample struct{ file, column, values, unit string }

func checkSamples(t *testing.T, samples map[string]sample) {
	t.Helper()
	for name, c := range samples {
		table, err := datasets.Read(strings.NewReader(c.file), options{Missing: datasets.KeepMissing})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got, unit := printed(table.Column(c.column)), table.Unit(c.column); got != "["+c.values+"]" || unit != c.unit {
			t.Errorf("%s: got %s in %q, want [%s] in %q\n%v", name, got, unit, c.values, c.unit, table)
		}
	}
}

var firstRows = map[string]sample{
	"a flag":                   {"10.5 14.21 INDEF\n11.5 14.35 0.02\n12.5 14.18 0.03\n", "2", "14.21 14.35 14.18", ""},
	"an unknown flag":          {"10.5 14.21 sat\n11.5 14.35 0.02\n12.5 14.18 0.03\n", "1", "10.5 11.5 12.5", ""},
	"a flag among integers":    {"1,7,x\n2,9,4\n3,6,5\n4,8,4\n", "2", "7 9 6 8", ""},
	"a flag first":             {"lost,2.5\n1.5,3.5\n1.25,2.25\n", "2", "2.5 3.5 2.25", ""},
	"a flag under comments":    {"# a b\nfoo 2.5\n1.5 3.5\n1.25 2.25\n", "b", "2.5 3.5 2.25", ""},
	"no-break spaces":          {"star epoch speed n\nMira\u00a02020-01-05\u00a031.5\u00a04\nAlgol 2020-02-11 -8.25 6\nVega 2020-03-19 12.75 9\n", "speed", "31.5 -8.25 12.75", ""},
	"only no-break spaces":     {"a\u00a0b\n1.5\u00a02.5\n3.5\u00a04.5\n", "b", "2.5 4.5", ""},
	"no-break space in a name": {"star v\nNGC\u00a07001 1.5\nVega 2.5\n", "v", "1.5 2.5", ""},
	"a curve from zero":        {"0 1\n0.1 0.995\n0.2 0.98\n0.3 0.955\n", "2", "1 0.995 0.98 0.955", ""},
	"a start at rest":          {"0 0 0\n0.5 0.25 1.5\n1.5 0.75 0.5\n", "3", "0 1.5 0.5", ""},
	"counting":                 {"0,1,2\n3,4,5\n6,7,8\n", "3", "2 5 8", ""},
	"years as data":            {"1990;1995\n1971;2003\n1985;1999\n", "2", "1995 2003 1999", ""},
	"years as names":           {"region,1990,2000,2010\nCoast,4.5,5.25,6.5\nHills,1.5,1.75,2.25\n", "2000", "5.25 1.75", ""},
	"levels as names":          {"t,10,20,30\n1,14,35,22\n2,12,18,31\n3,25,11,28\n", "20", "35 18 11", ""},
	"a name like a failure":    {"year,lost\n2001,3\n2002,5\n", "lost", "3 5", ""},
}

var unitsAndComments = map[string]sample{
	"units":                     {"t,accel,power\ns,m/s2,W m-2\n1,2.25,0.5\n2,3.25,0.75\n", "power", "0.5 0.75", "W m-2"},
	"units with a 1":            {"t,ratio,v\ns,1,km/s\n1,2.25,0.5\n2,3.25,0.75\n", "ratio", "2.25 3.25", ""},
	"units with gaps":           {"star,T,n\n,°C,\na,2.5,1\nb,3.5,2\n", "T", "2.5 3.5", "°C"},
	"units and a remark":        {"t,v,note\ns,km/s,checked\n1,2.5,ok\n2,3.5,ok\n", "v", "2.5 3.5", "km/s"},
	"units with a factor":       {"t,T,p\ns,1e-3,%\n1,2.5,1\n2,3.5,1\n", "T", "2.5 3.5", "1e-3"},
	"an unknown unit":           {"t,load\nsec,widgets\n1,2.5\n2,3.5\n", "load", "2.5 3.5", "widgets"},
	"solar units":               {"name,mass\n-,M_sun\na,2.5\nb,3.5\n", "mass", "2.5 3.5", "M_sun"},
	"numbered columns":          {"t,v\nd,km/s\n(1),(2)\n1,2.5\n2,3.5\n", "v", "2.5 3.5", "km/s"},
	"a remark after a row":      {"% x y\n1 2.5 % odd\n2 3.5\n", "y", "2.5 3.5", ""},
	"units in brackets":         {"t x\n[s] [furlong]\n1 2.5\n2 3.5\n", "x", "2.5 3.5", "furlong"},
	"units with spaces":         {"t v\ns m s-1\n1 2.5\n2 3.5\n", "v", "2.5 3.5", "m s-1"},
	"units of one column":       {"mass\nkg\n2.5\n3.5\n", "mass", "2.5 3.5", "kg"},
	"units and a rule":          {"t;v\ns;km/s\n--;----\n1;2.5\n2;3.5\n", "v", "2.5 3.5", "km/s"},
	"units of a logger":         {"TIMESTAMP,Temp,Rain\nTS,degC,mm\n,Avg,Avg\n2020-01-01,2.5,0.5\n2020-01-02,3.5,1.5\n", "Temp", "2.5 3.5", "degC"},
	"units in a comment":        {"t,v\n# s,km/s\n1,2.5\n2,3.5\n", "v", "2.5 3.5", "km/s"},
	"units in the names":        {"Time (s) Speed (km/s)\n1 2.5\n2 3.5\n", "speed", "2.5 3.5", "km/s"},
	"names like units":          {"m,s\n1,2.5\n2,3.5\n", "s", "2.5 3.5", ""},
	"two rows of names":         {"t,x\nelapsed,position\n1,2.5\n2,3.5\n", "x", "2.5 3.5", ""},
	"a long rule":               {"t   x\n--------\n1   2.5\n2   3.5\n--------\n", "x", "2.5 3.5", ""},
	"commented units":           {"# phase flux sigma\n# cycles mJy mJy\n0.25 5.5 0.25\n0.5 6.5 0.5\n", "flux", "5.5 6.5", "mJy"},
	"tight comments":            {"#t flux\n#d mJy\n0.25 5.5\n0.5 6.5\n", "flux", "5.5 6.5", "mJy"},
	"a remark last":             {"# t flux err\n# flux and error\n1 5.5 0.25\n2 6.5 0.5\n", "flux", "5.5 6.5", ""},
	"a longer remark last":      {"# t flux\n# reduced again in May\n1 5.5\n2 6.5\n", "flux", "5.5 6.5", ""},
	"a short remark last":       {"# t flux\n# second night\n1 5.5\n2 6.5\n", "flux", "5.5 6.5", ""},
	"a rule last":               {"# t flux\n# - ----\n#\n1 5.5\n2 6.5\n", "flux", "5.5 6.5", ""},
	"a row commented out":       {"# t flux\n# 2 7\n1 5.5\n3 6.5\n", "2", "5.5 6.5", ""},
	"a labelled comment":        {"# Columns: t (d), flux (mJy)\n1 5.5\n2 6.5\n", "flux", "5.5 6.5", "mJy"},
	"components":                {"# Bx By Bz\n1 5.5 2\n2 6.5 3\n", "By", "5.5 6.5", ""},
	"percent comments":          {"% exported, today\n% x temp\n0.5 291.5\n% gap\n1.5 293.25\n", "temp", "291.5 293.25", ""},
	"exclamation comments":      {"! it's 5\" wide\nx,y\n0.5,291.5\n!end\n", "y", "291.5", ""},
	"a comment among the rows":  {"x y\n1 2.5\n% paused 5\n2 3.5\n", "y", "2.5 3.5", ""},
	"a name with percent":       {"% water,depth\n1.5,2\n2.5,3\n", "% water", "1.5 2.5", ""},
	"SExtractor":                {"#   1 NUMBER  Object number\n#   2 FLUX_AUTO  Flux   [count]\n1 512.5\n2 88.25\n", "FLUX_AUTO", "512.5 88.25", "count"},
	"SExtractor's vectors":      {"# 1 X_IMAGE [pixel]\n# 2 MAG_APER Vector [mag]\n# 4 FLUX_APER Vector [count]\n1 2 3 4 5\n6 7 8 9 10\n", "FLUX_APER_1", "5 10", "count"},
	"numbered comments":         {"# Column 1: time (d)\n# Column 2: radial speed (m/s)\n1 2.5\n2 3.5\n", "radial speed", "2.5 3.5", "m/s"},
	"numbered steps and a name": {"# 1. calibrate\n# 2. measure\nx y\n1 2.5\n2 3.5\n", "y", "2.5 3.5", ""},
}

var alignedColumns = map[string]sample{
	"a rule":           {"cluster    speed  error\n---------  -----  -----\nNGC 7001    12.5    0.5\nPal 91     -44.5    1.5\nTerzan      80.5    2.5\n", "speed", "12.5 -44.5 80.5", ""},
	"narrow gaps":      {"cluster  speed error\nNGC 7001  12.5   0.5\nPal 91   -44.5   1.5\nTerzan    80.5   2.5\n", "speed", "12.5 -44.5 80.5", ""},
	"no rule":          {"cluster    speed  error\nNGC 7001    12.5    0.5\nPal 91     -44.5    1.5\nTerzan      80.5    2.5\n", "speed", "12.5 -44.5 80.5", ""},
	"a title":          {"Survey of 2024\n\nStar name   Radial speed\nAlpha Cen A         12.5\nVega               -44.5\n", "radial speed", "12.5 -44.5", ""},
	"counts that tie":  {"name      speed  std err\nNGC 7001   12.5      0.5\nPal 91    -44.5      1.5\n", "speed", "12.5 -44.5", ""},
	"blank cells":      {"t     a     b\n1   2.5   3.5\n2         4.5\n3   1.5\n", "b", "3.5 4.5 NaN", ""},
	"units":            {"name      speed  n\n           km/s\nNGC 7001   12.5  1\nVega      -44.5  2\n", "speed", "12.5 -44.5", "km/s"},
	"no header":        {"NGC 7001   12.5  1\nVega      -44.5  2\nM 3         8.5  3\n", "2", "12.5 -44.5 8.5", ""},
	"a comment header": {"# name    speed  n\nNGC 7001   12.5  1\nVega      -44.5  2\nM 3         8.5  3\n", "speed", "12.5 -44.5 8.5", ""},
	"angles":           {"RA           V\n12 34 56.7   9.5\n01 02 03.4  10.5\n", "V", "9.5 10.5", ""},
	"accents":          {"lieu         x\nSão Tomé   1.5\nÅre        2.5\n", "x", "1.5 2.5", ""},
	"decimal commas":   {"Ort          x\nBad Ems    1,5\nUlm        2,5\n", "x", "1.5 2.5", ""},
	"only wide gaps":   {"star name  speed\nAlpha Cen A  1.5\nVega  2.5\n", "speed", "1.5 2.5", ""},
}

var valuesWithErrors = map[string]sample{
	"values":         {"star,v\nu,12.5 ± 0.3\nw,11.5±0.4\n", "v", "12.5 11.5", ""},
	"errors":         {"star,v (km/s)\nu,12.5 ± 0.3\nw,11.5 +/- 0.4\nx,3\ny,-20 ± 5%\n", "v error", "0.3 0.4 NaN 1", "km/s"},
	"white space":    {"t v n\n1 12.5 ± 0.3 7\n2 11.5 +- 0.4 8\n", "n", "7 8", ""},
	"named apart":    {"v ± e\n12.5 ± 0.3\n11.5 ± 0.4\n", "e", "0.3 0.4", ""},
	"one column":     {"v\n12.5 ± 0.3\n11.5 ± 0.4\n", "v_error", "0.3 0.4", ""},
	"decimal commas": {"t;v\n1;12 ± 0,3\n2;11,5 ± 0,4\n", "v error", "0.3 0.4", ""},
	"exponents":      {"t,v\n1,(1.5 ± 0.25)e3\n2,1.234(56)\n3,6.67(12)e-2\n4,123(4)\n", "v error", "250 0.056 0.0012 4", ""},
	"a column wins":  {"v,v error\n1 ± 2,3\n4 ± 5,6\n", "v error", "3 6", ""},
}

var rowsLikeTotals = map[string]sample{
	"a company":           {"firm,x\nShell,5\nBP,7\nEni,2\nTotal,6\n", "x", "5 7 2 6", ""},
	"a person":            {"name,x\nAnn,5\nBo,7\nCy,2\nMax,7\n", "x", "5 7 2 7", ""},
	"states":              {"state,x\nRI,5\nSC,7\nSD,2\nTN,6\n", "x", "5 7 2 6", ""},
	"analytes":            {"what,x\npH,7.5\nIron,2.5\nTotal nitrogen,1.5\nMean depth,9\n", "x", "7.5 2.5 1.5 9", ""},
	"statistics":          {"stat,x\nmin,1\nmax,5\nmean,3\nsd,1\n", "x", "1 5 3 1", ""},
	"remarks":             {"id,x,note\na,1,fine\nb,2,fine\nc,3,all good\n", "x", "1 2 3", ""},
	"a sum by chance":     {"t,x\n1,1\n2,2\n3,3\n4,6\n", "x", "1 2 3 6", ""},
	"a category and more": {"t,kind,x\n1,mean,2\n1,sd,1\n2,mean,4\n2,sd,1\n", "x", "2 1 4 1", ""},
}

func TestFirstRowsOfData(t *testing.T)     { checkSamples(t, firstRows) }
func TestUnitsAndComments(t *testing.T)    { checkSamples(t, unitsAndComments) }
func TestAlignedColumns(t *testing.T)      { checkSamples(t, alignedColumns) }
func TestValuesWithErrors(t *testing.T)    { checkSamples(t, valuesWithErrors) }
func TestRowsThatAreNoTotals(t *testing.T) { checkSamples(t, rowsLikeTotals) }

func TestAWordInTheFirstRowIsReported(t *testing.T) {
	for _, c := range []struct{ file, column, word string }{
		{"sample,mass\nS1,lost\nS2,2.5\nS3,3.75\n", "mass", "lost"},
		{"sample,mass\nS1,oops\nS2,2.5\nS3,3.75\n", "2", "oops"},
		{"S1,oops\nS2,2.5\nS3,3.75\n", "2", "oops"},
		{"star,mass\nMira,oops\nVega,2.5\nAlgol,3.75\n", "mass", "oops"},
		{"star,mass\nMira,oops\nVega,2.5\nAlgol,3.75\n", "2", "oops"},
		{"day,a,b\n2020-01-01,off,off\n2020-01-02,1,2\n2020-01-03,3,4\n", "b", "off"},
		{"mass\nfailed\n2.5\n3.75\n", "", "failed"},
		{"mass\noops\n2.5\n3.75\n", "", "oops"},
		{"star,a,b\nMira,lost,oops\nVega,1,2\nAlgol,3,4\n", "b", "oops"},
		{"n.d.\n2.5\n3.75\n", "", "n.d."},
		{"# flux and phase\n1 2 3\n4 5 6\n", "phase", "HeaderLine"},
	} {
		if got, err := column(c.file, c.column, options{}); err == nil || !strings.Contains(err.Error(), c.word) {
			t.Errorf("%q: got %v, %v; want an error with %q", c.file, got, err, c.word)
		}
	}
}

func TestDoubtfulHeadersAreRefusedUntilSettled(t *testing.T) {
	for _, c := range []struct {
		file, column string
		line         int
		want         string
	}{
		{"0,1,2\n7.5,0.25,91.5\n8.5,0.75,88.25\n6.25,0.5,93.5\n", "2", 1, "[91.5 88.25 93.5]"},
		{"0,1,2\n5,3,8\n2,9,4\n7,1,1\n", "0", 1, "[5 2 7]"},
		{"0,1\n0.5,3.25\n1.0,1.5\n1.5,2.5\n", "1", 1, "[3.25 1.5 2.5]"},
		{"gene,0,6,12\nabc,5,61,7\ndef,51,6,77\nghi,9,62,11\n", "6", 1, "[61 6 62]"},
		{"land,2019,2020\nA,15000,17000\nB,2100,1900\nC,800,950\n", "2020", 1, "[17000 1900 950]"},
		{"0\n0.37\n-1.25\n0.5\n", "0", 1, "[0.37 -1.25 0.5]"},
		{"400,450,500\n0.5,0.25,0.75\n0.25,0.5,0.5\n0.3,0.1,0.6\n", "450", 1, "[0.25 0.5 0.1]"},
		{"site,1990,2000,2010\nA,1500,2300,900\nB,2500,1200,4100\n", "2000", 1, "[2300 1200]"},
		{"dose,0.5\n1,0.7\n2,0.25\n3,0.6\n", "0.5", 1, "[0.7 0.25 0.6]"},
		{"site,people,people\n,1990,2000\nA,1.5,2.5\nB,2.5,3.5\n", "2000", 2, "[2.5 3.5]"},
		{"# t flux\n# flux calibrated\n1 5.5\n2 6.5\n", "flux", 1, "[5.5 6.5]"},
	} {
		if got, err := column(c.file, c.column, options{}); !errors.Is(err, datasets.ErrAmbiguous) || !strings.Contains(err.Error(), "HeaderLine") {
			t.Errorf("%q: got %v, %v", c.file, got, err)
		}
		if got := printed(column(c.file, c.column, options{HeaderLine: c.line})); got != c.want {
			t.Errorf("%q, settled: got %s, want %s", c.file, got, c.want)
		}
	}
}

func TestSummariesAreRefusedWithTheLinesToSkip(t *testing.T) {
	const numbered, named = "trial,x\n1,2.5\n2,3.5\n3,4.5\n4,5.5\n5,9\n", "site,x\na,2.5\nb,3.5\nc,4.5\nd,5.5\ne,9\n"
	for file, lines := range map[string][]int{
		numbered + "Mean,5\nSD,2.5\n":          {7, 8},
		numbered + "Weighted mean,4.2\n":       {7},
		numbered + "Mean,5\nSkewness,1.2\n":    {7, 8},
		numbered + ",25\n":                     {7},
		numbered + "Yhteensä,25\n":             {7},
		named + "Mean (n=5),5.0\n":             {7},
		named + "Average,5.4\n":                {7},
		named + "Total,31\n":                   {7},
		named + "Median,4.5\n":                 {7},
		named + "Std. dev.,2.5\n":              {7},
		named + "Min,2.5\nMax,9\n":             {7, 8},
		named + "\nAverage,4.4\n":              {8},
		named + "Summe,25\nMittelwert,5\n":     {7, 8},
		named + "TOTAL:,25\nSource: our lab\n": {7},
		"site,x\nTotal,25\n" + named[7:]:       {2},
		"site,x\na,2.5\nb,3.5\nSubtotal,6\nc,4.5\nd,5.5\ne,9\nSubtotal,19\nTotal,25\n": {4, 8, 9},
	} {
		want := strings.ReplaceAll(fmt.Sprintf("%#v", lines), "[]int", "SkipLines to []int")
		if got, err := column(file, "x", options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %s", file, got, err, want)
		}
		if got := printed(column(file, "x", options{SkipLines: lines, Missing: datasets.DropMissing})); got != "[2.5 3.5 4.5 5.5 9]" {
			t.Errorf("%q, skipping: %s", file, got)
		}
	}
}

func TestTheTableSaysHowItWasRead(t *testing.T) {
	got := read(t, "Trial run\n# by hand\nt,v\ns,km/s\n---,---\n1,2.5\n# pause\n9,9\n2,NA\n", options{SkipLines: []int{8}}).String()
	want := `input: 2 rows on lines 6 to 9, with columns "t (s)", "v (km/s)".
Format: text separated by ','.
Names: line 3.
Units: line 4.
Comments: lines 2, 7.
Passed over, above the table: line 1.
Passed over as rules: line 5.
Skipped by the options: line 8.
Lines among the data that begin no row (empty, comments or skipped): 2.
Missing values in "v": 1.`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
