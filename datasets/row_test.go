package datasets_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"modehop/datasets"
)

const nights = "tel,t (d),v [m/s]\nk,1,10\nj,NA,20\nk,3,\nk,4,40\n"

func read(t *testing.T, file string, o options) *datasets.Table {
	t.Helper()
	table, err := datasets.Read(strings.NewReader(file), o)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// printed shows a result and its error, in a form in which NaN equals NaN.
func printed[T any](value T, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(value)
}

func TestFilterFollowsTheChoiceForMissingValues(t *testing.T) {
	notFast := func(r datasets.Row) bool { return !(r.Number("v") > 30) }
	if _, err := read(t, nights, options{}).Filter(notFast); !errors.Is(err, datasets.ErrMissing) || !strings.Contains(err.Error(), "line 4") {
		t.Errorf("refusing: %v", err)
	}
	for missing, want := range map[datasets.Missing]string{datasets.DropMissing: "[k j]", datasets.KeepMissing: "[k j k]"} {
		table, err := read(t, nights, options{Missing: missing}).Filter(notFast)
		if err != nil {
			t.Fatal(err)
		}
		if got := printed(table.Text("tel")); got != want {
			t.Errorf("choice %d: %s, want %s", missing, got, want)
		}
	}
	table, err := read(t, nights, options{}).Filter(func(r datasets.Row) bool { return r.Text("tel") == "k" && r.Has("v") })
	if err != nil || printed(table.Columns("t", "v")) != "[[1 4] [10 40]]" {
		t.Errorf("guarded: %v, %v", table, err)
	}
}

func TestDerivedColumnsStayInStep(t *testing.T) {
	whole := read(t, nights, options{Missing: datasets.KeepMissing})
	// The comparison would turn a missing value into a 0.
	table, err := whole.Derive("fast (flag)", func(r datasets.Row) float64 {
		if r.Number("v") > 15 {
			return 1
		}
		return 0
	})
	if err != nil || printed(table.Column("fast")) != "[0 1 NaN 1]" || len(whole.Names()) != 3 {
		t.Fatalf("derived: %v, %v", table, err)
	}
	if table, err = table.Complete("t", "fast"); err != nil {
		t.Fatal(err)
	}
	if table, err = table.Derive("t (h)", func(r datasets.Row) float64 { return 24 * r.Number("t") }); err != nil {
		t.Fatal(err)
	}
	got := printed(table.Text("tel")) + printed(table.Column("t")) + printed(table.Column("fast")) + table.Label("t") + table.Unit("v")
	if want := "[k k][24 96][0 1]t (h)m/s"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAFilterDoesNotChangeTheDecimalMark(t *testing.T) {
	table, err := read(t, "n\tx\n1\t1.234\n2\t0,5\n", options{}).Filter(func(r datasets.Row) bool { return r.Number("n") == 1 })
	if err != nil || printed(table.Column("x")) != "[1234]" {
		t.Errorf("%v, %v", table, err)
	}
}

func TestMistakesInARowsFunctionAreErrors(t *testing.T) {
	table := read(t, nights, options{})
	for want, err := range map[string]error{
		`no column "w"`:          second(table.Filter(func(r datasets.Row) bool { return r.Number("w") > 0 })),
		`"k" is not a number`:    second(table.Derive("x", func(r datasets.Row) float64 { return r.Number("tel") })),
		"none of the 4 rows":     second(table.Filter(func(r datasets.Row) bool { return r.Text("tel") == "K" })),
		`line 2: "log" is -Inf`:  second(table.Derive("log", func(r datasets.Row) float64 { return math.Log(r.Number("t") - 1) })),
		"needs a name":           second(table.Derive(" ", func(datasets.Row) float64 { return 0 })),
		`there is no column "u"`: second(table.Complete("u")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func TestSummaryOfEachColumn(t *testing.T) {
	var got []string
	file := "jd,v,tel\n2450001.25,1,k\n2450002.25,NA,j\n2450006.25,3,k\n2450002.5,oops,k\n"
	read(t, file, options{}).Tables(func(_ string, _ []string, rows [][]any) {
		for _, row := range rows {
			got = append(got, strings.TrimSpace(fmt.Sprintln(row...)))
		}
	})
	for _, want := range []string{
		"2450002.25 NA j",
		"jd 4 0 2450001.25 2450002.375 2450006.25 2450003.062 2.19",
		`v 3 1 1 2 3 2 1.41 no number in 1 row: "oops"`,
		`tel 4 0 <nil> <nil> <nil> <nil> <nil> text: "k", "j"`,
	} {
		if !slices.Contains(got, want) {
			t.Errorf("no row %q among %q", want, got)
		}
	}
}
