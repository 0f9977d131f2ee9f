package nb

import (
	"fmt"
	"strings"
	"testing"

	"modehop/datasets"
	"modehop/nb/internal/codec"
)

func TestATableOfDataCanBeKeptAndShown(t *testing.T) {
	table := Must(datasets.Read(strings.NewReader("t,<b>v\ns,km/s\n1,2.5\n2,3.5\n")))
	table = Must(table.Derive("twice", func(r datasets.Row) float64 { return 2 * r.Number("t") }))
	var kept *datasets.Table
	if err := codec.New().Decode(Must(codec.New().Encode(&table)), &kept); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(Must(kept.Columns("<b>v", "twice"))); got != "[[2.5 3.5] [2 4]]" {
		t.Errorf("the kept table has %s", got)
	}
	var page string
	tabled(kept).Tables(func(title string, columns []string, rows [][]any) {
		page += Must(Table{Title: title, Columns: columns, Rows: rows}.output()).html
	})
	for _, want := range []string{"&lt;b&gt;v (km/s)", "median", "Units: line 2.", "is derived"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in %s", want, page)
		}
	}
}
